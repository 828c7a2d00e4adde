"""The rule of rainflow counting (ASTM E1049), applied to whole arrays.

A pair of neighbouring reversals is a whole cycle when the swings on both sides of it are at least
as large. Each pass removes all such pairs at once. The swing before must be strictly larger, so
that two pairs never share a point.

The work is done on heights: a peak's value, and a trough's with its sign turned. Two neighbouring
swings then compare as their outer ends do. NaN is a wall, which parts one signal from the next.
"""

import numpy as np

from sparlog._arrays import Bools, Floats, Ints
from sparlog._fatigue.valleys import pairs_in_valleys

_LEAST_SHARE_REMOVED = 0.06
"""Below this a plain pass is poor: beats and ring-downs would lose one pair each time."""
_FEW_POINTS, _POOR_PASSES = 8000, 8
"""On so few points, a pass through the valleys takes as long as so many plain ones."""


def is_poor(pairs: int, points: int) -> bool:
    return 2 * pairs < _LEAST_SHARE_REMOVED * points


def outside_pairs(is_neck: Bools) -> Ints:
    """The positions that stay. `is_neck` marks, from the second reversal on, where pairs start."""
    keep = np.ones(len(is_neck) + 3, np.bool_)
    np.logical_not(is_neck, out=keep[1:-2])
    keep[2:-1] ^= is_neck
    return keep.nonzero()[0]


def closed_pairs(samples: Floats) -> tuple[Ints, Ints, Ints]:
    """The positions of the earlier and later end of each whole cycle, and of what is left.

    That is the residue, with the walls. The first and last sample between two walls are reversals,
    and a plateau is one point.
    """
    positions, heights = _heights(samples)
    firsts, seconds, poor_passes = [positions[:0]], [positions[:0]], 0
    while True:
        shrinks, grows = heights[:-2] > heights[2:], heights[:-2] <= heights[2:]
        is_neck = shrinks[:-1] & grows[1:]
        first = is_neck.nonzero()[0] + 1
        if not len(first):
            return np.concatenate(firsts), np.concatenate(seconds), positions
        poor = is_poor(len(first), len(heights))
        poor_passes += poor
        is_stuck = poor and poor_passes > (_POOR_PASSES if len(heights) < _FEW_POINTS else 1)
        if is_stuck and (found := pairs_in_valleys(heights, first)):
            tops, partners, stays = found
            first, second = np.minimum(tops, partners), np.maximum(tops, partners)
            (kept,) = stays.nonzero()
        else:
            second, kept = first + 1, outside_pairs(is_neck)
        firsts.append(positions.take(first))
        seconds.append(positions.take(second))
        heights, positions = heights.take(kept, mode="clip"), positions.take(kept, mode="clip")


def _heights(samples: Floats) -> tuple[Ints, Floats]:
    """The positions of the reversals and walls, and their heights."""
    keep = np.ones(len(samples), np.bool_)
    np.not_equal(samples[1:], samples[:-1], out=keep[1:])
    (positions,) = keep.nonzero()
    values = samples.take(positions, mode="clip")
    rises, falls = values[1:] > values[:-1], values[1:] < values[:-1]
    keep, is_trough = np.ones(len(values), np.bool_), np.zeros(len(values), np.bool_)
    keep[1:-1] = ~(rises[1:] & rises[:-1] | falls[1:] & falls[:-1])
    is_trough[:-1] = rises
    is_trough[1:] |= falls
    values *= 1 - 2 * is_trough.view(np.int8)
    (turns,) = keep.nonzero()
    return positions.take(turns, mode="clip"), values.take(turns, mode="clip")


def pair_reversals(samples: Floats) -> tuple[Ints, Ints, Floats]:
    """The positions of the earlier and later end of each cycle, and its count.

    The residue counts as half cycles.
    """
    first, second, left = closed_pairs(samples)
    is_point = ~np.isnan(samples.take(left))
    (halves,) = (is_point[:-1] & is_point[1:]).nonzero()
    count = np.ones(len(first) + len(halves))
    count[len(first) :] = 0.5
    return np.concatenate((first, left[halves])), np.concatenate((second, left[halves + 1])), count
