"""Whatever the stamps do, every load stays in order and the hours stay right."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from sparlog._errors import SparlogError
from tests.support import avionics as made
from tests.support.avionics import NZ, SECONDS, read, read_one, warned


def during(start, end):
    return (start <= SECONDS) & (end > SECONDS)


FAULTS = {
    "repeat then skip": np.where(SECONDS % 7 == 3, SECONDS - 1, SECONDS),
    "blank at the start": np.where(during(0, 10), np.nan, SECONDS),
    "blank in the air": np.where(during(150, 190), np.nan, SECONDS),
    "blank at the end": np.where(during(380, 400), np.nan, SECONDS),
    "back 71 s on the ground": SECONDS + 1000 + 71 * during(0, 20),
    "back 71 s in the air": SECONDS - 71 * during(250, 400),
    "back an hour in the air": SECONDS + 7200 - 3600 * during(250, 400),
    "forward an hour in the air": SECONDS + 3600 * during(220, 400),
    "frozen, then catching up": np.where(during(150, 190), 150, SECONDS),
    "frozen, then going on": SECONDS - np.clip(SECONDS - 150, 0, 40),
    "one stamp far ahead": SECONDS + 90_000 * during(150, 151),
    "one stamp far behind": SECONDS - 140 * during(150, 151),
    "two stamps swapped": SECONDS + during(150, 151) - during(151, 152),
}


@pytest.mark.parametrize("stamps", FAULTS.values(), ids=FAULTS)
@pytest.mark.parametrize("write", [made.g1000, lambda stamps: made.plain(time_s=stamps)])
def test_faulty_stamps_lose_no_load_and_no_time(write, stamps):
    log = read_one(write(stamps))
    assert_allclose(log.nz, NZ)
    assert (np.diff(log.time_s) > 0).all()
    assert_allclose(log.time_s, SECONDS, atol=1.1)


def test_a_clock_step_in_the_air_is_reported():
    assert warned(read_one(made.g1000(FAULTS["back 71 s in the air"])), "-71 s")


@pytest.mark.parametrize("error_s", [-40, 71, -86_400 * 900, 86_400])
def test_the_jump_at_the_first_gps_fix_is_no_gap_and_the_start_follows_gps(error_s):
    log = read_one(made.g1000(SECONDS + error_s * during(0, 100), fix_from=100))
    assert_allclose(log.time_s, SECONDS)
    assert log.start == made.START


@pytest.mark.parametrize("lost_s", [30, 1000])
def test_time_that_was_not_recorded_in_the_air_stays_a_gap(lost_s):
    stamps = SECONDS + lost_s * during(150, 400)
    assert_allclose(read_one(made.g1000(stamps)).time_s, stamps)


def test_stamps_coarser_than_the_samples_are_spread():
    assert_allclose(read_one(made.plain(time_s=SECONDS // 10)).time_s, SECONDS / 10)


def test_time_that_starts_again_on_the_ground_is_a_new_power_up():
    logs = read(made.plain() + made.plain())
    assert [log.time_s[-1] for log in logs] == [399, 399]


@pytest.mark.parametrize("stamps", [SECONDS[::-1], np.zeros(400)])
def test_time_that_does_not_advance_is_refused(stamps):
    with pytest.raises(SparlogError, match="time does not advance"):
        read(made.plain(time_s=stamps))


@given(
    st.lists(
        st.tuples(st.integers(1, 399), st.sampled_from([0, -1, -2, -5, -500, 2, 9, 4000, np.nan]))
    )
)
def test_any_stamps_keep_every_load_in_order(faults):
    steps = np.ones(400)
    for at, step in faults:
        steps[at] = step
    stamps = np.where(np.isnan(steps), np.nan, np.nancumsum(steps))
    logs = read(made.plain(time_s=stamps))
    assert_allclose(np.concatenate([log.nz for log in logs]), NZ)
    for log in logs:
        assert log.time_s[0] == 0
        assert (np.diff(log.time_s) > 0).all()


def test_times_too_far_apart_to_keep_their_steps_are_refused():
    """Beside 1e18 s, a float cannot hold a step of 1 s."""
    wild = np.where(during(200, 210), -1e18 * (SECONDS - 199), SECONDS)
    with pytest.raises(SparlogError, match="the steps between rows are lost"):
        read(made.plain(time_s=wild))


@pytest.mark.parametrize("write", [made.g1000, made.plain])
def test_garbage_with_more_lines_than_the_rows_it_replaced_adds_no_time(write):
    lines = write().splitlines(keepends=True)
    first = len(lines) - len(SECONDS) + 200
    log = read_one(b"".join([*lines[:first], b"~x\n" * 70, *lines[first + 20 :]]))
    assert_allclose(log.time_s, SECONDS[~during(200, 220)])
    assert not warned(log, "the clock was reset")
