"""A power cut at any moment loses at most 30 s, marks the gap, and harms nothing older.

One run is cut again and again, with torn pages and half-done erases. By default a sample of the
cuts is tried. SPARLOG_ALL_CUTS=1 tries every flash operation and 1,000 random moments.
"""

import os
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
import pytest

from hil_tests.support.sortie import (
    CLIMB,
    DESCENT,
    LANDING_S,
    LEGS,
    LOADS,
    TAKE_OFF_S,
    bench_for,
    faults_of,
    flights_of,
    flown,
    missing_loads,
    recordings_of,
    sortie,
    spans_of,
    times_of,
    trouble,
)
from sparlog._recorder.settings import recorder_settings
from sparlog._words.model import Lost
from sparlog_bench.desktop import Bench
from sparlog_bench.scenario import Trouble
from sparlog_protocol.blocks import BLOCK_HEADER, find_blocks
from tests.support.types import make_type

pytestmark = pytest.mark.usefixtures("needs_micropython")

TRIES_ALL = os.environ.get("SPARLOG_ALL_CUTS") == "1"
MOST_LOST_S = 30
SEGMENT_BYTES = 65_408
BUSY_LOADS = [(time_s, 1 + (-1) ** time_s * time_s / 300, 1) for time_s in range(40, 220)]


@dataclass
class Run:
    """An older flight, then one with a crew entry, a download, an erase and new settings."""

    bench: Bench
    older: list[bytes]
    entered_s: float
    erasing_s: float
    erased_s: float
    operations: list
    cuts: dict


@contextmanager
def flown_run():
    with bench_for() as bench:
        bench.fly(sortie(), trouble())
        older = list(find_blocks(bench.download()))
        bench.play(sortie(loads=BUSY_LOADS), trouble())
        bench.power_on()
        bench.run_until(10)
        with bench.connect() as recorder:
            recorder.crew_entry(weight=1000.0, form="F-1")
        entered_s = bench.time_s
        bench.run_until(255)
        bench.download()
        erasing_s = bench.time_s
        bench.download(erase=True)
        erased_s = bench.time_s
        with bench.connect() as recorder:
            recorder.set_settings(recorder_settings(make_type(), "G-NEXT"))
        bench.run_until(268)
        moments_s = np.random.default_rng(4).uniform(0, 268, 1000 if TRIES_ALL else 25)
        operations = bench.cuts()
        assert len(operations) > 150
        cuts = {
            "flash operations": operations[:: 1 if TRIES_ALL else 4],
            "random moments": [bench.cut_at(at_s, seed) for seed, at_s in enumerate(moments_s)],
        }
        yield Run(bench, older, entered_s, erasing_s, erased_s, operations, cuts)


@pytest.fixture(scope="module")
def run():
    with flown_run() as flown_once:
        yield flown_once


def check_after(run, cut_s):
    """Gives the seconds of flying that the cut lost."""
    run.bench.run_for(2)
    download = run.bench.download()
    assert not {"crash", "repl"} & {note.name for note in run.bench.notes}
    assert [note.name for note in run.bench.notes].count("format") == 1
    blocks, recordings = list(find_blocks(download)), recordings_of(download)
    numbers = [BLOCK_HEADER.parse(block).sequence for block in blocks]
    assert numbers == list(range(numbers[0], numbers[0] + len(numbers)))
    assert all(one.identity.tail in ("G-TEST", "G-NEXT") and not one.warnings for one in recordings)
    by_number = {one.identity.recording_number: one for one in recordings}
    if 1 not in by_number:  # The erase is all or nothing, and numbers go on from before it.
        assert cut_s > run.erasing_s
        assert min(by_number) == 5
        return 0
    assert cut_s < run.erased_s
    assert blocks[: len(run.older)] == run.older
    if cut_s > 1:
        check_the_cut_recording(by_number[3], cut_s, run.entered_s)
    headers = map(BLOCK_HEADER.parse, blocks)
    saved_s = max((one.end / 10 for one in headers if one.recording == 3), default=0)
    return min(cut_s, run.erasing_s) - saved_s


def check_the_cut_recording(recording, cut_s, entered_s):
    lost_s = [time_s for time_s in missing_loads(recording, BUSY_LOADS) if time_s < cut_s]
    assert min(lost_s, default=cut_s) >= cut_s - MOST_LOST_S
    assert len(set(recording.peaks.time_s.round())) == len(recording.peaks.time_s)
    assert bool(recording.forms) or cut_s < entered_s
    if TAKE_OFF_S + 2 < cut_s < LANDING_S:
        ((start_s, end_s),) = spans_of(recording, Lost.LOADS)
        assert all(start_s - 0.6 <= time_s <= end_s for time_s in lost_s)
        assert end_s >= cut_s - 0.3
        assert faults_of(recording) == ["the recorder stopped in the air"]


@pytest.mark.parametrize("kind", ["flash operations", "random moments"])
def test_a_cut_loses_at_most_30_s_and_harms_nothing_older(run, kind):
    losses_s = []
    for cut in run.cuts[kind]:
        run.bench.restart_from(cut)
        losses_s.append(check_after(run, cut.time_s))
    print(f"{len(losses_s)} cuts at {kind} lost at most {max(losses_s):.1f} s")
    assert max(losses_s) <= MOST_LOST_S


def test_a_cut_as_a_file_of_the_log_is_begun_or_deleted_harms_nothing():
    log = sortie([*CLIMB, (2000, 100, 0)], loads=[], rate_hz=48)
    log.nz[:] = 1 + 0.4 * np.sin(2 * np.pi * 6 * log.time_s)
    with bench_for() as bench:
        bench.fly(log)
        whole = list(find_blocks(bench.download()))
        erasing_s = bench.time_s
        bench.download(erase=True)
        sizes = np.cumsum([len(block) for block in whole])
        second_file_s = BLOCK_HEADER.parse(whole[sizes.searchsorted(SEGMENT_BYTES)]).end / 10
        cuts = [
            cut
            for cut in bench.cuts()
            if abs(cut.time_s - second_file_s) < 1 or cut.time_s > erasing_s
        ]
        assert "log/00000000" not in bench.read_files()
        for cut in cuts[:: 1 if TRIES_ALL else 4]:
            bench.restart_from(cut)
            kept = list(find_blocks(bench.download()))
            headers = [BLOCK_HEADER.parse(block) for block in kept]
            assert set(np.diff([one.sequence for one in headers])) == {1}
            if headers[0].recording == 1:
                saved = [one.end / 10 for one in headers if one.recording == 1]
                assert saved[-1] >= min(cut.time_s, erasing_s) - MOST_LOST_S
                assert kept[: len(saved) - 1] == whole[: len(saved) - 1]
            else:
                assert (cut.time_s > erasing_s, headers[0].recording) == (True, 3)
    print(f"{len(cuts)} cuts as a file was begun or deleted")


def test_a_second_cut_during_the_recovery_loses_nothing_more(run):
    in_air = [cut for cut in run.cuts["flash operations"] if 100 < cut.time_s < 200]
    for first in in_air[:: len(in_air) // (6 if TRIES_ALL else 1)]:
        run.bench.restart_from(first)
        run.bench.run_for(1)
        seconds = [cut for cut in run.bench.cuts() if cut.time_s > first.time_s + 1]
        assert len(seconds) > 5
        for second in seconds:
            run.bench.restart_from(second)
            check_after(run, first.time_s)


def test_a_restart_in_the_air_continues_the_same_flight_with_its_entries():
    with bench_for() as bench:
        bench.play(sortie(), trouble((Trouble.POWER_CUT, 120, 128)))
        bench.power_on()
        bench.run_until(10)
        with bench.connect() as recorder:
            recorder.crew_entry(weight=1000.0, mission=1, configuration=1, form="F-1")
        bench.run_until(270)
        download = bench.download()
    _, after = recordings_of(download)
    assert (after.forms, after.weights.value.tolist()) == (((0, "F-1"),), [1000])
    assert after.mission.value.tolist() == after.configuration.value.tolist() == [1]
    assert (times_of(after, "take_off"), len(times_of(after, "landing"))) == ([], 1)
    (flight,) = flights_of(download)
    assert len(flight.flight.landings) == 1
    assert flight.flight.airborne_s == pytest.approx(LANDING_S - TAKE_OFF_S, abs=2)
    assert 1 - (MOST_LOST_S + 9) / 200 < flight.capture_rate < 1 - 8 / 200


def cut_at(time_s, log, aircraft=None):
    scenario = trouble((Trouble.POWER_CUT, time_s, time_s + 1))
    return recordings_of(flown(scenario, log, aircraft))[0]


def test_a_turn_that_is_still_held_is_not_lost():
    log = sortie([*CLIMB, (80, 100, 0), *DESCENT], loads=[])
    log.nz[:] = np.interp(log.time_s, [95, 98, 101, 165, 168], [1, 2.2, 2.0, 2.0, 1])
    recording = cut_at(160, log)
    assert recording.peaks.nz == pytest.approx([2.2], abs=0.01)
    assert recording.peaks.length_s[0] > 160 - 95 - MOST_LOST_S
    assert recording.turning_points.value == pytest.approx([1, 2.2, 2.0], abs=0.01)


@pytest.mark.parametrize(
    ("limits", "nz"),
    [({"max_nz": 1.8}, 1.9), ({"min_nz": 0.2}, 0.1), ({}, 3.0)],
    ids=["above", "below", "no limit given"],
)
def test_an_exceedance_is_saved_at_once(limits, nz):
    recording = cut_at(110.6, sortie(loads=[(110, nz)]), make_type(limits=limits))
    assert missing_loads(recording, [(110, nz)]) == []
    assert len(times_of(recording, "exceedance")) == len(limits)


def test_an_overspeed_is_saved_at_once():
    log = sortie([*CLIMB, (15, 130, 0), (15, 100, 0), *DESCENT], loads=[])
    recording = cut_at(106, log, make_type(limits={"never_exceed_airspeed": 125}))
    assert recording.air.airspeed.max() * 3600 / 1852 == pytest.approx(130, abs=1.3)


def test_a_landing_is_saved_at_once():
    log = sortie(LEGS, [*LOADS, (226, 1.7)])
    assert missing_loads(cut_at(LANDING_S + 1, log), [*LOADS, (226, 1.7)]) == []
    landed = cut_at(LANDING_S + 4, log)
    assert times_of(landed, "landing") == [pytest.approx(LANDING_S, abs=0.5)]
    assert (landed.gaps, faults_of(landed)) == ((), [])
    assert len(times_of(landed, "power_off")) == 1
