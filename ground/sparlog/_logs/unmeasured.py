"""Finds stretches of a fast log that look recorded, but in which a peak could have passed unseen.

An export may join slow readings by straight lines, a sensor may freeze for a moment, and a few rows
may be lost. The samples count as they are, and the flight says that its damage may be low.
"""

from collections.abc import Iterator

import numpy as np

from sparlog._arrays import Bools, Floats, Ints
from sparlog._logs.doubts import MAY_BE_LOW
from sparlog._logs.notes import Notes
from sparlog._logs.signals import dropouts, known, median, runs

_ROUNDING_STEPS, _FLOAT_ROUNDING_G = 2.5, 1e-6
"""Rounding bends a straight line by up to two of its steps."""
_RESTLESS = 10.0
"""A log whose usual bend is so many times that is restless."""
_LEAST_SAMPLES, _LEAST_S, _LONG_LINE_S = 6, 0.5, 1.5
_EDGE, _NEAR, _FALSE_ALARMS = 8, 32, 1e-3
_FEWEST_LINES, _SHORTEST_LINE_S = 24, 0.2
_CORNER_BENDS = 2
"""A corner that lies between two samples bends the trace at both."""
_STRAIGHT_SHARE, _REGULAR_SHARE, _SHARP = 0.4, 0.75, 2.5
_HELD_G = 0.5
_HOLE_S, _BESIDE_S = 0.3, 0.5
_LARGE_SHARE, _LARGE_G = 1 / 3, 0.2
"""A load this large beside a hole may be the foot of the flight's largest."""


def note_unmeasured(nz: Floats, time_s: Floats, step_s: float, in_air: Bools, notes: Notes) -> None:
    _note_lines(np.where(in_air, nz, np.nan), time_s, step_s, notes)
    _note_holes(nz, time_s, in_air, notes)


def _note_lines(nz: Floats, time_s: Floats, step_s: float, notes: Notes) -> None:
    moves, bends = np.abs(np.diff(nz)), np.abs(np.diff(nz, 2))
    finest = moves.min(where=moves > 0, initial=np.inf)
    rounding = max(_ROUNDING_STEPS * finest, _FLOAT_ROUNDING_G)
    is_straight = bends <= rounding
    starts, lengths = runs(is_straight)
    starts, lengths = starts[is_straight[starts]], lengths[is_straight[starts]]
    count = np.count_nonzero(bends >= 0)
    is_joined = (
        len(starts) >= _FEWEST_LINES
        and lengths.sum() >= _STRAIGHT_SHARE * count
        and median(bends[bends > rounding]) > _SHARP * rounding
    )
    for lines in (*[starts] * bool(is_joined), *_chains(bends, rounding, starts, lengths)):
        if _note_joined(nz, lines, step_s, notes):
            return
    if 2 * np.count_nonzero(bends > _RESTLESS * rounding) > count:
        long = lengths + 2 >= max(_LEAST_SAMPLES, round(_LEAST_S / step_s))
        starts, lengths = starts[long], lengths[long]
        slopes = np.abs(nz[starts + lengths] - nz[starts]) > _RESTLESS * rounding
        # No sensor at rest, and no calm air, gives a long and sloping line.
        sides_needed = np.where(slopes & (lengths * step_s >= _LONG_LINE_S), 1, 2)
        # Calm air may hold a live signal still, but only near 1 g.
        is_held = (nz[starts] == nz[starts + lengths + 1]) & (np.abs(nz[starts] - 1) >= _HELD_G)
        notes.add(
            starts[is_held | (_abrupt_sides(bends, rounding, starts, lengths) >= sides_needed)],
            lambda own: (
                f"nz stands still or runs dead straight at {time_s[own[0]]:.0f} s, though it is "
                f"restless elsewhere. If it was not measured then, {MAY_BE_LOW}."
            ),
        )


def _chains(bends: Floats, rounding: float, starts: Ints, lengths: Ints) -> Iterator[Ints]:
    """The starts of many lines that follow one another at sharp corners."""
    is_next = starts[1:] - (starts + lengths)[:-1] <= _CORNER_BENDS
    firsts, counts = runs(is_next)
    is_long = is_next[firsts] & (counts >= _FEWEST_LINES)
    for first, count in zip(firsts[is_long].tolist(), counts[is_long].tolist(), strict=True):
        chain = starts[first + 1 : first + count + 1]
        # Short lines come about by chance in a coarse signal, but then with blunt corners.
        is_short = np.median(lengths[first : first + count]) < _LEAST_SAMPLES
        if median(bends[chain - 1]) > (_RESTLESS if is_short else _SHARP) * rounding:
            yield chain


def _note_joined(nz: Floats, starts: Ints, step_s: float, notes: Notes) -> bool:
    """Whether these lines join even readings, and so were noted."""
    line_s = _regular_rows(nz, starts) * step_s
    if line_s < _SHORTEST_LINE_S:
        return False
    text = (
        f"nz runs in straight lines between readings {line_s:.2g} s apart, so "
        f"{MAY_BE_LOW}. Export the log at the rate at which it was measured."
    )
    notes.add(starts, lambda _: text)
    return True


def _abrupt_sides(bends: Floats, rounding: float, starts: Ints, lengths: Ints) -> Ints:
    """On how many sides each line meets unrest at once, or 0 if it is short enough for chance.

    A live signal fades into calm air, and there lines up a few samples now and then.
    """
    among_others = starts - (np.cumsum(lengths) - lengths)
    others = np.delete(bends, among_others.repeat(lengths) + np.arange(lengths.sum()))
    near = others.take(among_others[:, None] + np.arange(-_NEAR, _NEAR), mode="clip")
    sides = near[:, _NEAR - _EDGE : _NEAR + _EDGE].reshape(-1, 2, _EDGE).mean(axis=2)
    chance = ((near <= rounding).sum(axis=1) + 1) / (2 * _NEAR + 1)
    is_rare = chance**lengths * len(bends) < _FALSE_ALARMS
    return np.asarray(is_rare * (sides > _RESTLESS * rounding).sum(axis=1))


def _regular_rows(nz: Floats, starts: Ints) -> float:
    """The rows from one reading to the next, if sloping lines join varied readings evenly."""
    rows = np.diff(starts)
    usual = float(np.median(rows))
    is_joined = (
        np.mean(np.abs(rows - usual) <= 1) >= _REGULAR_SHARE
        and np.mean(nz[starts] != nz[starts + 2]) >= _REGULAR_SHARE
        and len(np.unique(nz[starts])) >= _FEWEST_LINES
    )
    return usual if is_joined else 0.0


def _note_holes(nz: Floats, time_s: Floats, in_air: Bools, notes: Notes) -> None:
    before, lost_s = dropouts(time_s, nz)
    chosen = (lost_s >= _HOLE_S) & in_air[before]
    if not chosen.any():
        return
    before, lost_s, size = before[chosen], lost_s[chosen], np.abs(nz - 1)
    large_s = time_s[size >= max(_LARGE_SHARE * known(size[in_air]).max(), _LARGE_G)]
    first = large_s.searchsorted(time_s[before] - _BESIDE_S)
    last = large_s.searchsorted(time_s[before] + lost_s + _BESIDE_S)
    notes.add(
        before[last > first],
        lambda own: (
            f"nz is missing for a moment amid a large load at {time_s[own[0]]:.0f} s. If the peak "
            f"fell then, {MAY_BE_LOW}."
        ),
    )
