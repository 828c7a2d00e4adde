"""Several timelines, one after another, so that each step of the analysis serves all at once.

A flight has only some thousands of loads, and calling numpy costs more than its work on so few.
"""

from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise

import numpy as np

from sparlog._arrays import Bools, Floats, Ints
from sparlog._damage.timeline import Timeline


class Batch:
    """Each timeline keeps its own conditions, which are numbered through."""

    def __init__(self, timelines: Sequence[Timeline]) -> None:
        self.timelines = timelines
        self.conditions = [condition for one in timelines for condition in one.conditions]
        sizes = [len(one.conditions) for one in timelines]
        self.own_conditions = slices(sizes)
        self.first_conditions: Ints = np.array([own.start for own in self.own_conditions])
        self.owner: Ints = np.arange(len(sizes)).repeat(sizes)
        """For each condition, as is `is_air`."""
        self.is_air: Bools = np.array([condition.in_air for condition in self.conditions])

        lengths = [len(one.condition) for one in timelines]
        self.first_segments: Ints = np.array([own.start for own in slices(lengths)])
        self.condition: Ints = np.concatenate([one.condition for one in timelines])
        """For each segment, as is `in_air`."""
        self.condition += self.first_conditions.repeat(lengths)
        self.in_air: Bools = self.is_air[self.condition]

    def count_by_segment(self, times_s: Iterable[Floats]) -> Ints:
        """From each timeline's own times."""
        both = zip(self.timelines, times_s, strict=True)
        return np.concatenate([one.count_by_segment(time_s) for one, time_s in both])


def slices(sizes: Iterable[int]) -> list[slice]:
    """Where parts of these sizes lie once they are joined."""
    return [slice(*ends) for ends in pairwise(accumulate(sizes, initial=0))]
