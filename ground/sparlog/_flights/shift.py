"""Sees that a log's nz is early or late, even where all of its large loads stay in the air.

Gusts move nz for a second or more, whereas bumps and vibration average out within one. A late nz
has its gusts after the landing and none after the take-off, and an early one the reverse.
"""

import numpy as np

from sparlog._flights.model import Flight
from sparlog._flights.trace import between
from sparlog._logs.signals import median
from sparlog._words.model import Series

_WINDOW_S = 20
_ROLL_S = 10.0
"""The wing still feels gusts for so long before a take-off, and after a landing."""
_FEWEST_A_SECOND = 4
"""A slower log cannot average out vibration."""
_LEAST_GUSTS_G = 0.015
_TIMES_CALM = 4.0


def gusts_on_the_ground_s(flight: Flight) -> float | None:
    """When the ground was far rougher than the air and the ground at the other end."""
    samples, up_s, down_s = flight.words.samples, flight.take_off_s, flight.airborne[-1][1]
    if not (len(samples.value) and flight.start_recorded and flight.end_recorded):
        return None
    starts_s = up_s - _ROLL_S - _WINDOW_S, up_s, down_s - _WINDOW_S, down_s + _ROLL_S
    before, climb, approach, after = (_roughness_g(samples, one) for one in starts_s)
    for start_s, rough, calm in (
        (starts_s[0], before, (approach, after)),
        (starts_s[-1], after, (before, climb)),
    ):
        if rough >= _LEAST_GUSTS_G and all(rough >= _TIMES_CALM * one for one in calm):
            return start_s
    return None


def _roughness_g(samples: Series, start_s: float) -> float:
    """How far the mean of a second usually lies from the others. NaN where too few are known."""
    near = between(samples, start_s, start_s + _WINDOW_S)
    second = (near.time_s - start_s).astype(np.int64)
    counts = np.bincount(second)
    if np.count_nonzero(full := counts >= _FEWEST_A_SECOND) < _WINDOW_S / 2:
        return np.nan
    means = np.bincount(second, near.value)[full] / counts[full]
    return median(np.abs(means - median(means)))
