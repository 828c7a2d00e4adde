"""A slow log's estimate and its interval reach every answer of a fleet."""

import shutil
from dataclasses import replace
from datetime import UTC, date, datetime

import numpy as np
import pytest

from sparlog import Fleet, analyse
from sparlog._fleet.actions.intake import add_bytes
from tests.support.fleet_fixture import FIXTURES
from tests.support.fleets import FAST_HZ, flight_log, log_bytes, make_fleet, one_peak
from tests.support.logs import thinned
from tests.support.station import Crew
from tests.support.types import root_point

LIFE = {
    "scatter_factor": 4,
    "safe_life_hours": 100,
    "inspections": [{"name": "visual", "first_equivalent_hours": 5, "repeat_equivalent_hours": 5}],
}
DAYS = (1, 2, 3, 4)


def on(day):
    return datetime(2020, 3, day, 10, tzinfo=UTC)


def rough(seed, size_g=0.3, smooth_s=0.5):
    """Gusts in the air, as white noise under a window of that length."""
    log, window = one_peak(1.0), np.hanning(round(2 * smooth_s * FAST_HZ))
    noise = np.convolve(np.random.default_rng(seed).normal(size=len(log.nz)), window, "same")
    return replace(log, nz=1 + size_g * noise / noise.std() * (log.airspeed > 30))


def slow(log):
    return thinned(log, slice(None, None, FAST_HZ))


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    logs = {
        "SLOW": [log_bytes(slow(rough(day)), on(day)) for day in DAYS],
        "FAST": [log_bytes(rough(day), on(day)) for day in DAYS],
    }
    folder = tmp_path_factory.mktemp("slow")
    return make_fleet(folder, logs, points=[root_point(life=LIFE)], limits={"max_nz": 3.8})


@pytest.fixture
def fleet(original, tmp_path):
    return Fleet(shutil.copytree(original.path, tmp_path / "fleet"))


def ranked(fleet, tail="SLOW"):
    """One aircraft's row of the ranking, with each figure at the one point."""
    (row,) = (one for one in fleet.rank()["aircraft"] if one["tail"] == tail)
    return {key: value["root"] if isinstance(value, dict) else value for key, value in row.items()}


def add_pair(fleet, tail, day, **air):
    add_bytes(fleet, f"{tail}-{day}-slow.csv", log_bytes(slow(rough(day, **air)), on(day)), tail)
    add_bytes(fleet, f"{tail}-{day}-fast.csv", log_bytes(rough(day, **air), on(day)), tail)


def test_the_ranking_adds_up_the_estimates_of_analyse_end_by_end(fleet, tmp_path):
    for day in DAYS:
        (tmp_path / f"{day}.csv").write_bytes(log_bytes(slow(rough(day)), on(day)))
    paths = sorted(tmp_path.glob("*.csv"))
    flights = analyse(paths, next(fleet.path.glob("types/*/*.toml")))["flights"]
    row = ranked(fleet)
    keys = {
        "measured": "rainflow",
        "damage": "estimate",
        "damage_low": "low",
        "damage_high": "high",
    }
    for ours, theirs in keys.items():
        assert row[ours] == pytest.approx(sum(one["damage"]["root"][theirs] for one in flights))
    assert row["damage"] == pytest.approx(row["measured"] + row["filled"])
    assert row["filled"] == row["filled_missed_cycles"] > 0
    assert row["capture_rate"] == 1
    assert "slow logs" in row["flags"][0]


def test_the_same_flying_ranks_alike_from_a_slow_and_a_fast_log(fleet):
    row, fast = ranked(fleet), ranked(fleet, "FAST")
    assert row["measured"] < fast["damage"]
    assert 0.6 < row["damage"] / fast["damage"] < 1.7
    assert fast["damage_low"] == fast["damage"] == fast["damage_high"] == fast["measured"]
    assert fast["flags"] == []


def test_earlier_hours_are_filled_from_estimates_and_share_their_interval(tmp_path):
    fleet = make_fleet(tmp_path, {"SLOW": [log_bytes(slow(rough(1)), on(1))]})
    before = ranked(fleet)
    fleet.set_aircraft("SLOW", earlier_hours=10 * before["airborne_hours"], earlier_landings=10)
    after = ranked(fleet)
    for key in ("damage", "damage_low", "damage_high"):
        assert after[key] == pytest.approx((1 + 1.5 * 10) * before[key])


def test_every_table_of_explain_adds_up_to_the_estimate(fleet):
    fleet.set_aircraft("SLOW", earlier_hours=1, earlier_landings=2)
    explained = fleet.explain("SLOW")
    for name in ("origins", "causes", "conditions", "flights"):
        total = sum(row["damage"] for row in explained[name])
        assert total == pytest.approx(ranked(fleet)["damage"]), name
    flight = fleet.flights("SLOW")["flights"][0]
    for name in ("conditions", "cycles"):
        total = sum(row["damage"] for row in fleet.explain(flight=flight["id"])[name])
        assert total == pytest.approx(flight["estimate_root"]), name


def test_the_earliest_date_allows_for_the_high_end(fleet):
    row = ranked(fleet)
    (due,) = (one for one in fleet.due("SLOW")["due"] if one["what"] == "safe life")
    assert due["used_high_percent"] == pytest.approx(400 * row["damage_high"])
    days_at_high = (0.25 - row["damage_high"]) / (row["damage_high"] / len(DAYS))
    earliest = date.fromisoformat(due["earliest"])
    assert (earliest - on(DAYS[-1]).date()).days <= days_at_high
    assert due["earliest"] < due["due"] < due["latest"]


def test_a_limit_within_the_interval_may_be_overdue(tmp_path):
    logs = {"SLOW": [log_bytes(slow(rough(1)))]}
    row = ranked(make_fleet(tmp_path / "first", logs))
    life = {"scatter_factor": 2 / (row["damage"] + row["damage_high"])}
    fleet = make_fleet(tmp_path / "second", logs, points=[root_point(life=life)])
    assert fleet.due()["due"][0]["remark"] == "may be overdue already"
    assert any("may be overdue" in item["text"] for item in fleet.attention()["items"])
    assert "fall due" in fleet.plan_mission("general", 0.01)["aircraft"][0]["objection"]


def test_the_average_mission_has_the_fleets_estimate_and_interval(fleet):
    (point,) = fleet.average_mission()["points"]
    for key in ("damage", "damage_low", "damage_high"):
        total = ranked(fleet)[key] + ranked(fleet, "FAST")[key]
        assert point[key] == pytest.approx(total / (2 * len(DAYS)))


def test_outputs_that_stay_as_recorded_say_that_they_are_low(fleet):
    assert any(
        "too low. Their share of the hours: SLOW (100 %)" in note
        for note in fleet.spectrum("SLOW")["notes"]
    )
    assert not any("low: FAST" in note for note in fleet.spectrum("FAST")["notes"])
    assert "too few and too small" in fleet.measured_loads("SLOW").warnings[0]
    assert fleet.measured_loads("FAST").warnings == ()


def test_pages_show_the_interval(fleet):
    used = 400 * ranked(fleet)["damage_high"]
    for address in ("/", "/aircraft?tail=SLOW"):
        text = Crew(fleet).open(address).text
        assert f"{used:#.3g}" in text
        assert "slow logs" in text


def test_a_peak_just_under_the_limit_may_have_passed_it(fleet):
    log = slow(rough(9))
    log.nz[200] = 3.75
    (flight,) = add_bytes(fleet, "near.csv", log_bytes(log, on(9)), "SLOW").flights

    def items():
        return [one["urgency"] for one in fleet.attention()["items"] if one["flight"] == flight.id]

    listed = fleet.exceedances()
    assert (listed["exceedances"], items()) == ([], ["soon"])
    assert any(flight.id in note for note in listed["notes"])
    fleet.review_exceedances(flight.id, "the g meter showed 3.76")
    assert items() == []


@pytest.mark.parametrize("order", [1, -1])
def test_of_a_pair_the_fast_record_counts(tmp_path, order):
    logs = [log_bytes(one, on(1)) for one in (slow(rough(1)), rough(1))][::order]
    fleet = make_fleet(tmp_path, {"N1": logs})
    (flight,) = fleet.flights()["flights"]
    assert (flight["instrument"], ranked(fleet, "N1")["filled"]) == (None, 0)
    assert fleet.rank()["pairs"][0]["pairs"] == 1


def test_pairs_raise_every_aircrafts_estimates_and_say_by_how_much(fleet):
    before = ranked(fleet)
    for day in (11, 12, 13):
        add_pair(fleet, "PAIRED", day, smooth_s=0.15)
    after, (found,) = ranked(fleet), fleet.rank()["pairs"]
    assert found["factor"] > 1.1
    assert after["damage"] == pytest.approx(found["factor"] * before["damage"])
    assert after["moved_by_pairs"] == pytest.approx(after["damage"] - before["damage"])
    assert after["measured"] == before["measured"]
    flights = fleet.flights("SLOW")["flights"]
    for ours, theirs in (("estimate_root", "damage"), ("high_root", "damage_high")):
        assert sum(one[ours] for one in flights) == pytest.approx(after[theirs])
    conditions = fleet.explain(flight=flights[0]["id"])["conditions"]
    assert sum(row["damage"] for row in conditions) == pytest.approx(flights[0]["estimate_root"])
    assert fleet.verify(deep=True)["problems"] == []

    for flight in fleet.flights("PAIRED")["flights"]:
        fleet.exclude_flight(flight["id"], "the phone was loose")
    assert fleet.rank()["pairs"] == []
    assert ranked(fleet)["damage"] == pytest.approx(before["damage"])


def test_a_dull_sensor_lowers_no_other_aircraft(fleet):
    before = ranked(fleet)
    for day in range(11, 17):
        log = rough(day)
        add_bytes(fleet, f"{day}-slow.csv", log_bytes(slow(log), on(day)), "DULL")
        dull = replace(log, nz=1 + 0.9 * (log.nz - 1))
        add_bytes(fleet, f"{day}-fast.csv", log_bytes(dull, on(day)), "DULL")
    factors = {row["aircraft"]: row["factor"] for row in fleet.rank()["pairs"]}
    assert factors["DULL"] < factors["any"] == 1
    assert ranked(fleet)["damage"] == pytest.approx(before["damage"])


def test_a_crews_weight_on_the_fast_record_is_not_taken_for_missed_cycles(tmp_path):
    point = root_point(air={"stress_at_1g": 10, "stress_per_g": 10, "reference_weight": 2300})
    factors = []
    for weight in (None, np.full(len(rough(1).nz), 1130.0)):
        fast = replace(rough(1, smooth_s=0.15), weight=weight)
        logs = [log_bytes(one, on(1)) for one in (slow(rough(1, smooth_s=0.15)), fast)]
        fleet = make_fleet(tmp_path / str(len(factors)), {"N1": logs}, points=[point])
        factors.append(fleet.rank()["pairs"][0]["factor"])
    assert factors[0] == factors[1] > 1


def test_a_fleet_of_release_1_keeps_its_ids_and_says_what_moved(tmp_path, sparlog):
    fleet = Fleet(shutil.copytree(FIXTURES / "fleet-v1", tmp_path / "fleet"))
    ids = {one["id"] for one in fleet.flights()["flights"]}
    assert "older method" in fleet.rank()["warnings"][0]
    shown = sparlog("rank", "--fleet", fleet.path)
    assert "N2: the damage at root moved" in shown.err
    assert {one["id"] for one in fleet.flights()["flights"]} == ids
    assert ranked(fleet, "N2")["filled_missed_cycles"] > 0
    assert add_bytes(fleet, "second.csv", flight_log(3, minutes=4, rate_hz=1)).status == "duplicate"
