"""The recorder's filter and detectors, over whole arrays of finite samples."""

import numpy as np

from sparlog._arrays import Bools, Floats, Ints
from sparlog._logs.signals import HOLE_STEPS, usual_step_s
from sparlog._words.model import UNKNOWN, Steps
from sparlog._words.upsampling import is_rough, upsampled

_SHORTEST_STRETCH = 8
"""Fewer samples end before the filter has caught up with them."""
_FEW_REVERSALS, _LEAST_SHARE_DROPPED = 200, 0.05
"""Below either, a pass over arrays costs more than it saves."""
_ROUNDING = 1e-9
"""Lets a decimal sample that stands exactly on a threshold compare as equal to it."""


def filtered(
    time_s: Floats, nz: Floats, cutoff_hz: float, recorder_rate_hz: float | None = None
) -> tuple[Floats, Floats]:
    """The times and values after a second-order Butterworth filter.

    Samples too slow to hold the cut-off pass unchanged. That holds for each stretch of a log whose
    rate varies, because a filter made for the fast samples would flatten the slow ones.

    With `recorder_rate_hz`, a vibrating log is filtered as that recorder would: at about its rate.
    At the log's own rate the filter would cut harder, and peaks would fall between the samples.
    """
    step_s, slow_s = usual_step_s(time_s), 1 / (2 * cutoff_hz * (1 + 1e-3))
    if step_s >= slow_s or not len(nz):
        return time_s, nz
    from scipy.signal import butter, lfilter  # slow to import, and most logs do not need it

    longest_s = max(slow_s, HOLE_STEPS * step_s)
    if recorder_rate_hz and is_rough(nz):
        return _as_recorded(time_s, nz, longest_s, step_s, cutoff_hz, recorder_rate_hz)
    time_s, nz = _evenly_spaced(time_s, nz, step_s, longest_s)
    design, result = butter(2, cutoff_hz, fs=1 / step_s), nz.copy()
    for first, last in _stretches(time_s, longest_s):
        result[first:last] = nz[first] + lfilter(*design, nz[first:last] - nz[first])
    return time_s, result


def _stretches(time_s: Floats, longest_s: float) -> Ints:
    """The first sample and the end of each stretch that can be filtered."""
    borders = np.concatenate(
        ((0,), np.flatnonzero(np.diff(time_s) > longest_s) + 1, (len(time_s),))
    )
    return np.column_stack((borders[:-1], borders[1:]))[np.diff(borders) >= _SHORTEST_STRETCH]


def _as_recorded(
    time_s: Floats, nz: Floats, longest_s: float, step_s: float, cutoff_hz: float, rate_hz: float
) -> tuple[Floats, Floats]:
    from scipy.signal import butter, lfilter

    step_s /= max(round(rate_hz * step_s), 1)
    design = butter(2, cutoff_hz, fs=1 / step_s)
    times: list[Floats] = []
    loads: list[Floats] = []
    done = 0
    for first, last in _stretches(time_s, longest_s):
        fine_s, fine = upsampled(time_s[first:last], nz[first:last] - nz[first], step_s)
        times += time_s[done:first], fine_s
        loads += nz[done:first], nz[first] + lfilter(*design, fine)
        done = last
    return np.concatenate((*times, time_s[done:])), np.concatenate((*loads, nz[done:]))


def _evenly_spaced(
    time_s: Floats, nz: Floats, step_s: float, longest_s: float
) -> tuple[Floats, Floats]:
    """Fills in where steps are longer than usual. One that the next makes up for is jitter."""
    steps = np.diff(time_s)
    if not (steps > 1.5 * step_s).any():
        return time_s, nz
    steady_s = np.minimum(steps, (steps + np.append(steps[1:], step_s)) / 2)
    parts = np.where(steps > longest_s, 1, np.maximum(np.rint(steady_s / step_s), 1))
    places = np.concatenate(((0.0,), parts.cumsum()))
    every = np.arange(places[-1] + 1)
    return np.interp(every, places, time_s), np.interp(every, places, nz)


def latched(opens: Bools, closes: Bools) -> tuple[Ints, Ints]:
    """Where a latch opens, and where it closes again. One left open closes at the length."""
    if not np.count_nonzero(opens):
        return np.empty(0, np.int64), np.empty(0, np.int64)
    (marks,) = (opens | closes).nonzero()
    is_open = np.zeros(len(marks) + 2, np.bool_)
    is_open[1:-1] = opens[marks]
    edges = np.concatenate((marks, (len(opens),)))[is_open[1:] != is_open[:-1]]
    return edges[0::2], edges[1::2]


def excursions(nz: Floats, threshold_g: float, release_g: float) -> tuple[Ints, Ints, Ints]:
    """The sample at which each excursion peaks, opens and closes, in order of time."""
    found = []
    for increment in (nz - 1, 1 - nz):
        opens, closes = latched(
            increment >= threshold_g - _ROUNDING, increment <= release_g + _ROUNDING
        )
        found.append(np.stack((_first_maxima(increment, opens), opens, closes)))
    both = np.concatenate(found, axis=1)
    peak, opened, closed = both[:, both[0].argsort()]
    return peak, opened, closed


def _first_maxima(values: Floats, starts: Ints) -> Ints:
    """Where the values are first at their highest between each start and the next."""
    if not len(starts):
        return starts
    highest = np.repeat(np.maximum.reduceat(values, starts), np.diff(starts, append=len(values)))
    hits: Ints = starts[0] + np.flatnonzero(values[starts[0] :] == highest)
    return hits[hits.searchsorted(starts)]


def turning_points(nz: Floats, gate_g: float) -> Ints:
    """Each reversal that is followed by a move of more than the gate, and the last extreme."""
    if not len(nz):
        return np.empty(0, np.int64)
    steps = nz[1:] - nz[:-1]
    (moves,) = (steps != 0).nonzero()
    rises = steps[moves] > 0
    reversals = np.concatenate(((-1,), moves[:-1][rises[1:] != rises[:-1]], moves[-1:])) + 1
    gate_g += _ROUNDING
    reversals = without_ripples(nz, reversals, gate_g)
    values = nz[reversals]
    # The first move of more than the gate sets the direction.
    spread = np.maximum.accumulate(values) - np.minimum.accumulate(values)
    start = int((spread > gate_g).argmax())
    if not start:
        return reversals[[values.argmin()]]
    rising = bool(values[start] > values[0])
    kept = [int(values[:start].argmin() if rising else values[:start].argmax())]
    best, extreme = start, float(values[start])
    for index, value in enumerate(values[start:].tolist(), start):
        gain = value - extreme if rising else extreme - value
        if gain > 0:
            best, extreme = index, value
        elif gain < -gate_g:
            kept.append(best)
            best, extreme, rising = index, value, not rising
    return reversals.take([*kept, best])


def without_ripples(nz: Floats, reversals: Ints, gate_g: float) -> Ints:
    """Drops at once most of the small swings that lie within larger ones, which cannot count."""
    while len(reversals) > _FEW_REVERSALS:
        swing = np.abs(np.diff(nz[reversals]))
        inner = swing[1:-1]
        (first,) = ((inner <= gate_g) & (inner <= swing[:-2]) & (inner < swing[2:])).nonzero()
        if len(first) < _LEAST_SHARE_DROPPED * len(reversals):
            break
        keep = np.ones(len(reversals), np.bool_)
        keep[first + 1] = keep[first + 2] = False
        reversals = reversals[keep]
    return reversals


def range_steps(
    time_s: Floats, values: Floats, limits: tuple[float, ...], hysteresis: float
) -> Steps:
    """A range is entered upwards at its limit, and left downwards `hysteresis` below it.

    The values may hold NaN, which is the unknown range.
    """
    lowest = np.searchsorted(limits, values + _ROUNDING, side="right")
    highest = np.searchsorted(limits, values + hysteresis, side="right")
    lowest[np.isnan(values)] = highest[np.isnan(values)] = UNKNOWN
    changed = np.flatnonzero(np.diff(lowest, prepend=-2) | np.diff(highest, prepend=-2))
    samples, entered = [], []
    state = -2
    for sample, low, high in zip(
        changed.tolist(), lowest[changed].tolist(), highest[changed].tolist(), strict=True
    ):
        if not low <= state <= high:
            state = low if state < low else high
            samples.append(sample)
            entered.append(state)
    return Steps(time_s[samples], np.array(entered, np.int64))
