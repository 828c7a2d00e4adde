"""Rainflow counting of one signal (ASTM E1049), exact and unbinned.

A pair that is enclosed within a piece of the signal is enclosed in the whole of it, so pieces are
thinned alone and only what is left of them is joined. No position here is out of range: `take` is
told to clip them only because that is faster than checking them.
"""

import warnings
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from sparlog._arrays import Floats, Ints
from sparlog._errors import SparlogError
from sparlog._fatigue.cycles import Cycles
from sparlog._fatigue.pairing import is_poor, outside_pairs
from sparlog._fatigue.valleys import pairs_in_valleys

_PIECE = 1 << 17
"""This many samples and their working arrays stay in the processor's cache."""
_FEW_POINTS_IN_PIECE, _FEW_FOR_VALLEYS = 2000, 30_000
"""Fewer are thinned faster together with what is left of the other pieces."""


def count_cycles(samples: ArrayLike) -> Cycles:
    """Count the rainflow cycles of a signal, with its residue as half cycles.

    The result has the arrays `range`, `mean` and `count`, in no set order. Samples that are
    NaN are skipped with a warning.

    >>> cycles = count_cycles([0, 3, 1, 2, -1])
    >>> sorted(zip(cycles.range.tolist(), cycles.count.tolist()))
    [(1.0, 1.0), (3.0, 0.5), (4.0, 0.5)]
    """
    signal = _as_signal(samples)
    tally = _Tally(len(signal))
    return tally.finish(tally.thin(signal))


class _Tally:
    """Writes cycles straight into the result: gathering them afterwards is slower.

    Room is reserved for the most that the samples could hold, which costs nothing until it is used.
    """

    def __init__(self, samples: int) -> None:
        self._amplitude, self._mean = np.empty(samples), np.empty(samples)
        self._size = 0

    def thin(self, signal: Floats) -> Floats:
        """Count most of the whole cycles, and return the signal without them."""
        left, missing = [np.empty(0)], 0
        for start in range(0, len(signal), _PIECE):
            piece = signal[start : start + _PIECE]
            present = _present(piece)
            missing += len(piece) - len(present)
            values = _at_reversals(present)
            # A constant piece has no reversals, but its level may be one of the whole signal.
            left.append(self._thinned(values, _FEW_POINTS_IN_PIECE) if len(values) else present[:1])
        if missing:
            warnings.warn(f"skipped {missing} missing samples", stacklevel=3)
        return np.concatenate(left)

    def finish(self, left: Floats) -> Cycles:
        """Count what is left, residue included, and hand over all cycles."""
        residue = self._thinned(_at_reversals(left), 0)
        whole = self._size
        self._write(np.maximum(residue[:-1], residue[1:]), -np.minimum(residue[:-1], residue[1:]))
        count = np.ones(self._size)
        count[whole:] = 0.5
        self._amplitude.resize(self._size, refcheck=False)
        self._mean.resize(self._size, refcheck=False)
        return Cycles(self._amplitude, self._mean, count)

    def _thinned(self, values: Floats, fewest: int) -> Floats:
        """The passes of `closed_pairs`, without the cost of positions and walls."""
        if len(values) <= max(fewest, 3):
            return values
        first_trough = int(values[0] > values[1])
        heights = _flipped(values, first_trough)
        while len(heights) > max(fewest, 3):
            shrinks = heights[:-2] > heights[2:]
            is_neck = shrinks[:-1] > shrinks[1:]
            necks = is_neck.nonzero()[0] + 1
            poor = is_poor(len(necks), len(heights))
            if not len(necks) or (poor and fewest and len(heights) < _FEW_FOR_VALLEYS):
                break
            if poor and (found := pairs_in_valleys(heights, necks)):
                tops, partners, stays = found
                peaks, troughs = (
                    (partners, tops) if tops[0] % 2 == first_trough else (tops, partners)
                )
                left = heights[stays]
            else:
                odd, even = necks | 1, (necks + 1) & -2
                peaks, troughs = (even, odd) if first_trough else (odd, even)
                left = heights.take(outside_pairs(is_neck), mode="clip")
            self._write(heights.take(peaks, mode="clip"), heights.take(troughs, mode="clip"))
            heights = left
        return _flipped(heights, first_trough)

    def _write(self, peaks: Floats, depths: Floats) -> None:
        """A depth is a trough with its sign turned."""
        place = slice(self._size, self._size + len(peaks))
        amplitude, mean = self._amplitude[place], self._mean[place]
        np.add(peaks, depths, out=amplitude)
        np.subtract(peaks, depths, out=mean)
        amplitude *= 0.5
        mean *= 0.5
        self._size = place.stop


def _flipped(values: Floats, first: int) -> Floats:
    """With the sign of every other one turned, which makes heights of reversals, or the reverse."""
    flipped = values.copy()
    flipped[first::2] *= -1
    return flipped


def cycles_between(first: Floats, second: Floats, count: Floats) -> Cycles:
    """The cycles that swing between pairs of values."""
    return Cycles(amplitude=np.abs(first - second) / 2, mean=(first + second) / 2, count=count)


def join_cycles(parts: Iterable[Cycles]) -> Cycles:
    """All entries of the parts, in order."""
    columns = [np.empty((3, 0)), *((part.amplitude, part.mean, part.count) for part in parts)]
    return Cycles(*(np.concatenate(column) for column in zip(*columns, strict=True)))


def _as_signal(samples: ArrayLike) -> Floats:
    try:
        if isinstance(samples, np.ma.MaskedArray):
            samples = np.where(samples.mask, np.nan, samples.data)
        signal = np.asarray(samples, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise SparlogError(f"samples: {error}. Give a sequence of numbers.") from error
    if signal.ndim != 1:
        raise SparlogError(f"samples: the shape is {signal.shape}. Give one signal at a time.")
    return signal


def _present(piece: Floats) -> Floats:
    if np.isfinite(piece).all():
        return piece
    if np.isinf(piece).any():
        raise SparlogError("samples: one is infinite. Correct it, or mark it as missing with NaN.")
    return piece[~np.isnan(piece)]


def reversals(samples: Floats) -> Ints:
    """The positions of the reversals. A constant signal has none."""
    positions = _reversals(samples)
    return np.arange(len(samples)) if positions is None else positions


def _reversals(samples: Floats) -> Ints | None:
    """None where every sample is one."""
    rising = samples[1:] > samples[:-1]
    moving = samples[1:] != samples[:-1]
    if len(moving) and moving.all():
        turning = np.ones(len(samples), dtype=bool)
        np.not_equal(rising[1:], rising[:-1], out=turning[1:-1])
        return None if turning.all() else np.flatnonzero(turning)
    moves: Ints = moving.nonzero()[0]
    if not len(moves):
        return moves
    rising = rising.take(moves)
    turns = (rising[1:] != rising[:-1]).nonzero()[0]
    positions: Ints = np.concatenate([[0], moves.take(turns) + 1, moves[-1:] + 1])
    return positions


def _at_reversals(samples: Floats) -> Floats:
    positions = _reversals(samples)
    return samples if positions is None else samples.take(positions, mode="clip")
