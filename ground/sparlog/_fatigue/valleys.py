"""Pairs at once the reversals of swings that shrink steadily and then grow again, as beats do.

Such swings enclose one pair, so plain passes would take one pair off them each time. Instead, look
at every other reversal, and call those the tops. A top that is lower than both of its neighbours
closes a cycle with the lesser of the two reversals beside it, and leaves the greater one.

So a valley in the tops empties from its bottom upwards, as far as its lower rim, and one sort gives
that order. Of two equal heights the later counts as the greater, as it does in plain passes.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sparlog._arrays import Bools, Floats, Ints


def pairs_in_valleys(heights: Floats, necks: Ints) -> tuple[Ints, Ints, Bools] | None:
    """The positions of the tops that close cycles and of their partners, and what stays.

    `necks` are where the enclosed pairs start. None if there is no valley.
    """
    bottoms = _bottoms(heights, necks)
    if not len(bottoms):
        return None
    starts, ends = _below_the_rims(heights, bottoms)
    stays = _filled(starts - 1, ends, np.False_, np.True_, len(heights))
    lefts, rights = (bottoms - starts) // 2 + 1, (ends - bottoms) // 2 - 1
    tops = _spans(np.append(bottoms, bottoms + 2), np.append(lefts, rights), len(bottoms))

    # Complex numbers compare by their real part first, which keeps the valleys apart here. And a
    # stable sort merges the left sides with the right ones, as each half is in order already.
    keys, valleys = np.empty(len(tops), np.complex128), np.arange(len(bottoms), dtype=np.float64)
    keys.real = np.append(valleys, valleys).repeat(np.append(lefts, rights))
    keys.imag = heights.take(tops, mode="clip")
    order = keys.argsort(kind="stable")
    tops, is_right = tops.take(order, mode="clip"), order >= lefts.sum()

    # Each top meets the reversal on its outer side, and the greatest of those met before.
    firsts = (lefts + rights).cumsum() - lefts - rights
    to_greater = np.where(heights[bottoms - 1] > heights[bottoms + 1], -1, 1)
    partners = tops + (2 * is_right.view(np.int8) - 1)
    partners[firsts] = bottoms + to_greater
    keys.real, keys.imag = valleys.repeat(lefts + rights), heights.take(partners, mode="clip")
    met, greatest = keys.imag[1:], np.maximum.accumulate(keys).imag[:-1]
    is_greatest = np.append(True, (met > greatest) | (met == greatest) & is_right[1:])
    is_greatest[firsts] = True
    (taking_over,) = is_greatest.nonzero()
    holders = partners.take(taking_over, mode="clip")
    partners[taking_over[1:]] = holders[:-1]
    stays[partners[firsts[1:]]] = stays[holders[-1]] = True
    partners[firsts] = bottoms - to_greater
    return tops, partners, stays


def _bottoms(heights: Floats, necks: Ints) -> Ints:
    """Each lies in an enclosed pair. The tops are those that have more, and a pass halves them."""
    places = np.column_stack((necks, necks + 1)).ravel()
    places = places[(places >= 2) & (places < len(heights) - 2)]
    own = heights[places]
    places = places[(heights[places - 2] > own) & (own <= heights[places + 2])]
    is_odd = (places & 1).astype(np.bool_)
    return places[is_odd if 2 * np.count_nonzero(is_odd) > len(places) else ~is_odd]


def _below_the_rims(heights: Floats, bottoms: Ints) -> tuple[Ints, Ints]:
    """In each valley, the first top that lies below both rims, and the top after the last."""
    first = bottoms[0] % 2
    tops, bottoms = heights[first::2].copy(), bottoms // 2
    is_open = ~np.isnan(heights[first + 1 : -1 : 2])
    fall_starts = _edges((tops[:-1] > tops[1:]) & is_open)[0::2]
    rise_ends = _edges((tops[:-1] <= tops[1:]) & is_open)[1::2]
    left = fall_starts[fall_starts.searchsorted(bottoms) - 1]
    right = rise_ends[rise_ends.searchsorted(bottoms, "right")]
    brims = np.minimum(np.nextafter(tops[left], -np.inf), tops[right])
    edges = _edges(tops <= _filled(left + 1, right, brims, np.float64(np.nan), len(tops)))
    return 2 * edges[0::2] + first, 2 * edges[1::2] + first


def _edges(marked: Bools) -> Ints:
    """The start and the end of each run of marks, by turns."""
    padded = np.concatenate(((False,), marked, (False,)))
    edges: Ints = (padded[1:] != padded[:-1]).nonzero()[0]
    return edges


def _filled(
    starts: Ints, ends: Ints, inside: ArrayLike, outside: np.generic, size: int
) -> NDArray[Any]:
    """One value from each start up to its end, and another elsewhere."""
    edges = np.empty(2 * len(starts) + 2, np.int64)
    edges[0], edges[1:-1:2], edges[2:-1:2], edges[-1] = 0, starts, ends, size
    values = np.full(len(edges) - 1, outside)
    values[1::2] = inside
    return values.repeat(edges[1:] - edges[:-1])


def _spans(starts: Ints, counts: Ints, backwards: int) -> Ints:
    """So many tops from each start, one span after another. The first few spans run backwards."""
    steps = np.where(np.arange(len(starts)) < backwards, -2, 2)
    starts, counts, steps = starts[counts > 0], counts[counts > 0], steps[counts > 0]
    moves = steps.repeat(counts)
    moves[counts.cumsum() - counts] = starts - np.append(0, starts + steps * (counts - 1))[:-1]
    positions: Ints = moves.cumsum(out=moves)
    return positions
