"""Pairs at once the reversals of swings that shrink steadily and then grow again, as beats do.

Such a funnel has one enclosed pair, at its neck, so plain passes would take one pair off it each
time. But on both of its sides the peaks rise and the troughs fall outwards from the neck. So a
merge of the two sides says how far out on the left each reversal of the right side reaches.

A right reversal that passes an odd number of further left ones has closed a cycle between the first
of them and its own predecessor. All the others pair with a neighbour on their own side.
"""

import numpy as np

from sparlog._arrays import Bools, Floats, Ints


def pairs_in_funnels(
    heights: Floats, shrinks: Bools, grows: Bools, necks: Ints
) -> tuple[Ints, Ints, Bools]:
    """The two ends of the cycles around the enclosed pairs that start at `necks`, and all others.

    `shrinks` and `grows` compare each swing with the next. Both ends of a funnel stay unpaired,
    so neighbours, which share their widest swing, never claim the same reversal.
    """
    firsts, _ = _runs_around(shrinks, necks - 1)
    _, lasts = _runs_around(grows, necks)
    reach, lasts = _reach(heights, firsts, necks, lasts + 1)

    counts = lasts - necks
    (right,) = _within(necks + 1, lasts + 1, len(heights)).nonzero()
    reach, ends = reach.take(right), counts.cumsum() - 1
    reach[ends] += 2 * (reach[ends] == firsts)
    reach[1:] = np.minimum(reach[1:], reach[:-1])
    reach[ends - counts + 1] = necks + 1
    is_odd = (reach.astype(np.int8) & 1).view(np.bool_)
    is_crossing = is_odd[1:] != is_odd[:-1]
    is_crossing[ends[:-1]] = False
    (crossing,) = is_crossing.nonzero()
    earlier, later = reach.take(crossing) - 1, right.take(crossing)

    starts = reach[ends]
    is_plain = _within(starts, lasts - ((lasts - starts) & 1), len(heights))
    others = ~is_plain
    is_plain[earlier] = is_plain[later] = False
    (plain,) = is_plain.nonzero()
    return np.concatenate((earlier, plain[0::2])), np.concatenate((later, plain[1::2])), others


def _within(starts: Ints, ends: Ints, size: int) -> Bools:
    """Marks the positions from each start up to its end."""
    edges = np.empty(2 * len(starts) + 2, np.int64)
    edges[0], edges[1:-1:2], edges[2:-1:2], edges[-1] = 0, starts, ends, size
    is_inside = np.zeros(len(edges) - 1, np.bool_)
    is_inside[1::2] = True
    return is_inside.repeat(edges[1:] - edges[:-1])


def _runs_around(marked: Bools, places: Ints) -> tuple[Ints, Ints]:
    """The start and the end of the run of marks that holds each place."""
    padded = np.concatenate(((False,), marked, (False,)))
    (edges,) = (padded[1:] != padded[:-1]).nonzero()
    starts, ends = edges[0::2], edges[1::2]
    chosen = starts.searchsorted(places, "right") - 1
    return starts[chosen], ends[chosen]


def _spans(starts: Ints, counts: Ints, step: int) -> Ints:
    """So many positions from each start, one span after another."""
    ends = counts.cumsum()
    positions: Ints = (starts - step * (ends - counts)).repeat(counts)
    positions += np.arange(0, step * len(positions), step)
    return positions


def _reach(heights: Floats, firsts: Ints, necks: Ints, lasts: Ints) -> tuple[Ints, Ints]:
    """By position: the farthest left reversal of its own kind that each right one passes.

    Also where each funnel ends. What follows a reversal that gets past the first depends on what
    lies beyond the funnel, and is left for the next pass.
    """
    # Each funnel's peaks are one group and its troughs another, listed from the neck outwards.
    outer_left = np.column_stack((firsts, firsts + 1)).ravel()
    necks = necks.repeat(2)
    inner_left = necks - ((necks ^ outer_left) & 1)
    lefts, rights = (inner_left - outer_left + 2) >> 1, (lasts.repeat(2) - inner_left) >> 1
    right = _spans(inner_left + 2, rights, 2)

    # Complex numbers sort by their real part first, and a stable sort merges two sorted halves.
    keys = np.empty(len(right) + lefts.sum(), np.complex128)
    split, groups = len(keys) - len(right), np.arange(len(necks), dtype=np.float64)
    keys.real[:split], keys.imag[:split] = (
        groups.repeat(lefts),
        heights[_spans(inner_left, lefts, -2)],
    )
    keys.real[split:], keys.imag[split:] = groups.repeat(rights), heights[right]
    (passed,) = (keys.argsort(kind="stable") >= split).nonzero()
    passed -= np.arange(len(right))

    ends = lefts.cumsum()
    beyond = rights.cumsum()[0::2] - passed.searchsorted(ends[0::2])
    passed *= -2
    passed += (outer_left + 2 * ends).repeat(rights)
    reach = np.empty(len(heights), np.int64)
    reach[right] = passed
    return reach, np.where(beyond > 0, (inner_left + 2 * rights)[0::2] - 2 * (beyond - 1), lasts)
