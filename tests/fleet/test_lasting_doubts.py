"""A reason why a figure may be low stays in the ranking and in `attention`."""

import re
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from sparlog._fleet.actions.intake import add_bytes
from sparlog._logs.options import LogOptions
from sparlog._words.from_log import words_of_log
from tests.support.avionics import g1000
from tests.support.downloads import blocks_of, file_of, with_identity
from tests.support.fleets import gusty, make_fleet
from tests.support.loggers import igc
from tests.support.logs import circuits, make_log, plain_csv, thinned, with_values
from tests.support.types import make_type


def restless(log):
    noise = np.random.default_rng(1).normal(size=(3, len(log.nz)))
    return replace(
        log,
        nz=log.nz + 0.005 * noise[0],
        airspeed=np.abs(log.airspeed + 0.1 * noise[1]),
        altitude=log.altitude + 0.3 * noise[2],
    )


# The one touch-and-go rolls from 295 to 315 s, and the full stop is at 535 s.
GOOD = restless(make_log(circuits(1), [(110, 1.8, 4), (180, 2.2, 4), (500, 2, 4)], rate_hz=10))
LULL = np.clip(np.abs(GOOD.time_s - 230) / 5, 0, 1) ** 2
STEP = np.where(GOOD.time_s < 300, 100.0, 500.0)
STUCK_ALTITUDE = with_values(GOOD, "altitude", 190, 400, GOOD.altitude[1900])


def late(channel, delay_s):
    values = np.interp(GOOD.time_s - delay_s, GOOD.time_s, getattr(GOOD, channel))
    return plain_csv(replace(GOOD, **{channel: values}))


def shifted_gusts(delay_s):
    """Light gusts in the air alone, none of them large enough to be a load of flight."""
    slow = np.convolve(np.random.default_rng(3).normal(size=len(GOOD.nz)), np.hanning(20), "same")
    nz = 1 + 0.05 * slow / slow.std() * (GOOD.airspeed > 25)
    nz = np.interp(GOOD.time_s - delay_s, GOOD.time_s, nz)
    return plain_csv(restless(replace(GOOD, nz=nz)))


def untimed(data):
    return re.sub(rb"\d\d:\d\d:\d\d", b"", data)


def lines_in_a_part(rows, reach_s, gusts_g):
    nz = GOOD.nz + np.random.default_rng(4).normal(0, gusts_g, len(GOOD.nz))
    lines = np.interp(GOOD.time_s, GOOD.time_s[::rows], nz[::rows])
    return plain_csv(replace(GOOD, nz=np.where(np.abs(GOOD.time_s - 230) < reach_s, lines, nz)))


def steps_through_a_load():
    rows = np.arange(len(GOOD.nz))
    held = np.where(np.abs(GOOD.time_s - 500) < 1.3, rows - rows % 6, rows)
    return plain_csv(replace(GOOD, nz=GOOD.nz[held]))


def without_rows(start_s, end_s):
    return plain_csv(thinned(GOOD, np.abs(2 * GOOD.time_s - start_s - end_s) > end_s - start_s))


def joined(rows, until_s=np.inf):
    nz = np.interp(GOOD.time_s, GOOD.time_s[::rows], gusty(GOOD, 1, 0.05).nz[::rows])
    return plain_csv(replace(GOOD, nz=np.where(GOOD.time_s < until_s, nz, GOOD.nz)))


def download(spoil):
    words = with_identity(words_of_log(GOOD, make_type()), tail="N1")
    return spoil(blocks_of([words, words, words]))


def of_recordings(blocks, *numbers):
    each = len(blocks) // 3
    return [block for number in numbers for block in blocks[number * each : (number + 1) * each]]


def doubts(fleet):
    """What the ranking's table says, and what `attention` says of other things than forms."""
    ranked = fleet.rank()
    flags = [*ranked["warnings"], *(flag for one in ranked["aircraft"] for flag in one["flags"])]
    items = [one["text"] for one in fleet.attention()["items"] if one["topic"] != "forms"]
    return " ".join(flags), " ".join(items)


def fleet_of(folder, data, tail="N1"):
    fleet = make_fleet(folder)
    fleet.set_aircraft("N1")
    add_bytes(fleet, "a.csv", data, tail)
    return fleet


SPOILT = {
    "late nz": (lambda: late("nz", 60), "a load at 560 s looks like flight"),
    "early nz": (lambda: late("nz", -60), "a load at 50 s looks like flight"),
    "late gusts": (lambda: shifted_gusts(60), "nz shows gusts at 545 s"),
    "early gusts": (lambda: shifted_gusts(-60), "nz shows gusts at 50 s"),
    "no heading of times": (lambda: g1000().replace(b"Lcl Time", b"Zeit"), "rows have no time"),
    "blank times": (lambda: untimed(g1000()), "400 rows have no time"),
    "blank times in a joined log": (lambda: g1000() + untimed(g1000()), "400 rows have no time"),
    "blank times in a plain log": (lambda: re.sub(rb"\n[\d.]+", b"\n", plain_csv(GOOD)), "time"),
    "indented fixes": (lambda: igc().replace(b"\nB", b"\n B"), "rows have no time"),
    "altitude stuck after the roll": (
        lambda: plain_csv(with_values(GOOD, "altitude", 318, 900, 170)),
        "slow at the height of an airfield at 30",
    ),
    "airspeed stuck through the roll alone": (
        lambda: plain_csv(with_values(GOOD, "airspeed", 289, 316, 34)),
        "the airspeed stands still",
    ),
    "lines in a part of the log": (lambda: lines_in_a_part(4, 10, 0.1), "readings 0.4 s apart"),
    "long lines in calm air": (lambda: lines_in_a_part(20, 100, 0.01), "readings 2 s apart"),
    "steps through a load": (steps_through_a_load, "nz stands still or runs dead straight at 499"),
    "gust on the ground": (
        lambda: plain_csv(restless(make_log(loads=[(200, 1.4), (600, 1.5, 0.8)], rate_hz=10))),
        "a load at 600 s looks like flight",
    ),
    "late altitude": (lambda: late("altitude", 60), "airspeed and altitude disagree"),
    "late airspeed": (lambda: late("airspeed", 60), "airspeed and altitude disagree"),
    "stuck altitude": (lambda: plain_csv(STUCK_ALTITUDE), "the altitude stands still"),
    "altitude stuck throughout": (
        lambda: plain_csv(with_values(GOOD, "altitude", 0, 900, 150)),
        "the altitude stands still",
    ),
    "no altitude": (
        lambda: plain_csv(with_values(GOOD, "altitude", 190, 400, np.nan)),
        "there is no altitude while",
    ),
    "stuck airspeed": (
        lambda: plain_csv(with_values(GOOD, "airspeed", 250, 350, 40)),
        "the airspeed stands still",
    ),
    "clipped nz": (lambda: plain_csv(replace(GOOD, nz=np.minimum(GOOD.nz, 1.7))), "clipped"),
    "frozen nz": (
        lambda: plain_csv(with_values(GOOD, "nz", 179.5, 180.5, 1.9)),
        "nz stands still or runs dead straight at 180 s",
    ),
    "joined nz": (lambda: joined(20), "straight lines between readings 2 s apart"),
    "nz joined from the start": (lambda: joined(40, 124), "runs dead straight"),
    "hole at a peak": (lambda: without_rows(179.6, 180.4), "amid a large load at 180 s"),
    "gap": (lambda: without_rows(175, 185), "Loads are missing for 2.2 %"),
    "wrong time unit": (lambda: plain_csv(GOOD).replace(b"time_s", b"time_ms"), "unit of time"),
    "refused": (lambda: plain_csv(replace(GOOD, nz=GOOD.nz - 1)), "a.csv: nz rests at 0"),
    "cut download": (lambda: download(lambda blocks: file_of(blocks)[:1500]), "is cut short"),
    "lost recording": (
        lambda: download(lambda blocks: file_of(of_recordings(blocks, 0, 2))),
        "1 recordings are missing",
    ),
    "erased end": (
        lambda: download(lambda blocks: file_of([*of_recordings(blocks, 0), b"\xff" * 900])),
        "900 bytes are damaged",
    ),
    "blocked pitot": (
        lambda: plain_csv(with_values(replace(GOOD, altitude=STEP), "airspeed", 0, 900, 0)),
        "a flight is missed",
    ),
    "lost blocks": (
        lambda: download(lambda blocks: file_of(blocks[:2] + blocks[3:])),
        "are lost with damaged or missing blocks",
    ),
}


@pytest.mark.parametrize("name", SPOILT)
def test_a_doubt_reaches_the_ranking_and_attention(tmp_path, name):
    data, text = SPOILT[name]
    in_ranking, in_attention = doubts(fleet_of(tmp_path, data()))
    assert text in in_ranking
    assert text in in_attention


@pytest.mark.parametrize(
    "data",
    [
        lambda: plain_csv(GOOD),
        lambda: download(file_of),
        lambda: plain_csv(restless(make_log(loads=[(200, 1.4), (600, 1.5, 0.3)], rate_hz=10))),
        lambda: without_rows(230, 230.5),
        lambda: plain_csv(replace(GOOD, nz=1 + (GOOD.nz - 1) * LULL)),
        lambda: plain_csv(thinned(GOOD, GOOD.time_s < 60)),
        lambda: plain_csv(thinned(GOOD, np.s_[:1])),
        lambda: untimed(b"\n".join(g1000().split(b"\n")[:20])),
    ],
    ids=[
        "log",
        "download",
        "bump",
        "hole in calm air",
        "lull",
        "parked",
        "one row",
        "switched on briefly",
    ],
)
def test_a_sound_file_raises_none(tmp_path, data):
    assert doubts(fleet_of(tmp_path, data())) == ("", "")


def test_only_a_form_with_the_landings_settles_hidden_ones(tmp_path):
    fleet = fleet_of(tmp_path, plain_csv(STUCK_ALTITUDE))
    (flight,) = fleet.flights()["flights"]
    assert "landings may be missing" in flight["note"]
    form = {"tail": "N1", "flight": flight["id"], "mission": "training"}
    fleet.enter_form(form)
    assert "landings may be missing" in doubts(fleet)[0]
    fleet.enter_form(form | {"landings": "2"})
    assert doubts(fleet) == ("", "")


@pytest.mark.parametrize("remedy", ["read", "logbook", "withdraw"])
def test_a_refused_file_is_flagged_until_it_is_dealt_with(tmp_path, remedy):
    data = plain_csv(replace(GOOD, nz=GOOD.nz - 1))
    fleet = fleet_of(tmp_path, data)
    fleet.record_logbook("N1", date(2025, 1, 1), 0)
    assert "not read whole" in doubts(fleet)[0]
    if remedy == "read":
        add_bytes(fleet, "a.csv", data, "N1", options=LogOptions(nz_offset=1))
    elif remedy == "logbook":
        fleet.record_logbook("N1", date.today(), 0.2)
    else:
        (entry,) = (one for one in fleet.audit()["entries"] if one["action"] == "unread")
        fleet.withdraw_entry(entry["id"], "not a flight")
    add_bytes(fleet, "a.csv", data, "N1")
    assert "not read whole" not in "".join(doubts(fleet))


def test_a_file_of_no_known_aircraft_is_a_doubt_of_the_whole_fleet(tmp_path):
    fleet = fleet_of(tmp_path, plain_csv(GOOD), tail=None)
    assert "the file names no tail" in fleet.rank()["warnings"][0]
    assert "the file names no tail" in doubts(fleet)[1]
    fleet.withdraw_entry(fleet.audit()["entries"][0]["id"], "another club's")
    assert doubts(fleet) == ("", "")


def test_a_file_that_is_refused_again_with_a_tail_is_that_aircrafts_doubt_alone(tmp_path):
    fleet = fleet_of(tmp_path, data := plain_csv(replace(GOOD, nz=GOOD.nz - 1)), tail=None)
    for tail in ("N1", None, "N1"):
        add_bytes(fleet, "a.csv", data, tail)
    assert doubts(fleet)[0].count("not read whole") == 1
    assert fleet.rank()["warnings"] == []


def test_gusts_in_step_and_a_rough_taxiway_raise_no_doubt(tmp_path):
    bumps = 0.15 * np.sin(2 * np.pi * 2.3 * GOOD.time_s) * (GOOD.time_s > 540)
    for name, data in (
        ("a", shifted_gusts(0)),
        ("b", plain_csv(replace(GOOD, nz=GOOD.nz + bumps))),
    ):
        assert "out of step" not in " ".join(doubts(fleet_of(tmp_path / name, data)))


def test_the_flight_that_a_cut_log_flags_is_marked_in_the_list(tmp_path):
    fleet = fleet_of(tmp_path, without_rows(450, 900))
    assert "`sparlog flight list` marks them" in doubts(fleet)[0]
    assert [one["note"] for one in fleet.flights()["flights"]] == ["no record of its end"]


def test_an_aircraft_with_one_day_of_flying_is_told_why_it_has_no_forecast(tmp_path):
    notes = fleet_of(tmp_path, plain_csv(GOOD)).due()["notes"]
    assert any("no forecast for N1" in note and "two days" in note for note in notes)


def test_a_log_with_no_times_is_flagged_whatever_its_name_on_the_card(tmp_path):
    (card := tmp_path / "card").mkdir()
    (card / "flight.txt").write_bytes(untimed(g1000()))
    fleet = fleet_of(tmp_path / "fleet", plain_csv(GOOD))
    fleet.add(card, "N1", workers=1)
    assert "400 rows have no time" in doubts(fleet)[0]


def test_a_glitch_in_the_altitude_hides_no_touch_and_go(tmp_path):
    fleet = fleet_of(tmp_path, plain_csv(with_values(GOOD, "altitude", 318, 321, 0)))
    assert [one["landings"] for one in fleet.flights()["flights"]] == [2]
