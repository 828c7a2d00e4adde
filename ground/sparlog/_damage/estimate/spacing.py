"""The time between a log's samples, which may change as it goes."""

from dataclasses import dataclass

import numpy as np

from sparlog._arrays import Bools, Floats, Ints
from sparlog._flights.model import Flight
from sparlog._words.model import Lost

FAST_STEP_S = 0.135
"""Samples this close, which is 8 Hz with some jitter, are taken to hold every turning point."""
_TICK_S, _FINE_TICK_S, _FINE_BELOW_S = 1 / 12, 1 / 24, 0.6
"""The time between the points that are filled in. A log with shorter steps needs the finer."""
_RATE_SAMPLES, _MOSTLY = 31, 0.7
_JITTER_SAMPLES, _JITTER_RATIO = 7, 2.6


@dataclass(frozen=True)
class Spacing:
    """`in_air` has an entry for each sample, and the others one for each step to the next."""

    step_s: Floats
    """With the jitter of time stamps evened out, and 0 across a gap."""
    ticks: Ints
    """The parts into which the step is cut. At 1, nothing is filled in."""
    tick_s: float
    in_air: Bools

    @property
    def slow_s(self) -> float:
        """The airborne time between samples that are too far apart."""
        return float(self.step_s[(self.ticks > 1) & self.in_air[1:]].sum())

    @property
    def usual_step_s(self) -> float:
        """The step at the middle of the airborne time, of the slow part if there is one."""
        steps = self.step_s[self.in_air[1:] & ((self.ticks > 1) | (not self.slow_s))]
        steps = np.sort(steps)
        elapsed = steps.cumsum()
        return float(steps[elapsed.searchsorted(elapsed[-1] / 2)]) if len(steps) else 0.0


def spacing_of(flight: Flight) -> Spacing:
    time_s = flight.words.samples.time_s
    steps = np.diff(time_s)
    recorded = np.ones(len(steps), np.bool_)
    for gap in flight.words.gaps:
        if gap.lost == Lost.LOADS:
            first = max(int(time_s.searchsorted(gap.start_s + 1e-6)) - 1, 0)
            recorded[first : time_s.searchsorted(gap.end_s - 1e-6)] = False
    nearby = local_mean(steps, np.ones(_JITTER_SAMPLES), recorded)
    is_jitter = (steps < _JITTER_RATIO * nearby) & (nearby < _JITTER_RATIO * steps)
    # A fast log that drops a sample here and there is still fast.
    is_fast = (steps <= FAST_STEP_S).astype(np.float64)
    mostly_fast = local_mean(is_fast, np.ones(_RATE_SAMPLES)) > _MOSTLY
    nearby = np.where(mostly_fast, np.minimum(nearby, FAST_STEP_S), nearby)
    steps = np.where(is_jitter, nearby, steps) * recorded
    tick_s = _FINE_TICK_S if (steps**2).sum() < _FINE_BELOW_S * steps.sum() else _TICK_S
    # The small addition keeps a step of exactly half a tick more from turning on rounding.
    ticks = np.where(steps > FAST_STEP_S, np.rint(steps / tick_s + 1e-3), 1).astype(np.int64)
    return Spacing(steps, ticks, tick_s, np.ravel(flight.airborne).searchsorted(time_s) % 2 == 1)


def local_mean(values: Floats, window: Floats, used: Bools | None = None) -> Floats:
    """The weighted mean around each value, of those that are used. It is 0 where none is.

    The window has an odd length.
    """
    size, half = len(values), len(window) // 2
    if used is None:
        # Only near the ends is part of the window empty.
        total = np.full(size, window.sum())
        total[:half] -= window[:half:-1].cumsum()[::-1][:size]
        total[::-1][:half] -= window[:half].cumsum()[::-1][:size]
    else:
        values, total = values * used, np.convolve(used, window)[half : half + size]
    return np.asarray(np.convolve(values, window)[half : half + size] / np.maximum(total, 1e-12))
