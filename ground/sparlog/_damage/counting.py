"""The rainflow cycles of a load sequence at every point, with most of them found only once.

While no point's coefficients change, each stress is a straight line in nz. So the cycles that close
within such a stretch are the same at all points. Only what they leave is counted point by point.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sparlog._arrays import Bools, Ints
from sparlog._damage.batch import slices
from sparlog._damage.sequence import LoadSequence
from sparlog._damage.stress import Coefficients
from sparlog._fatigue.cycles import Cycles, part_of
from sparlog._fatigue.pairing import closed_pairs, pair_reversals
from sparlog._fatigue.rainflow import cycles_between, join_cycles


class Rainflow(NamedTuple):
    """One point's cycles. Their order is the same whatever else is in the batch."""

    cycles: Cycles
    condition: Ints
    """At the end that lies farther from 1 g."""
    crosses: Bools
    """Whether one end is in the air and the other on the ground."""


class SharedCycles(NamedTuple):
    """The whole cycles that all points feel, as increments of nz. None of them crosses."""

    increments: Cycles
    condition: Ints

    def in_stress(self, stress: Coefficients) -> Cycles:
        """At one point."""
        per_g = stress.per_g.take(self.condition, mode="clip")
        mean = per_g * self.increments.mean
        mean += stress.at_1g.take(self.condition, mode="clip")
        amplitude = np.abs(per_g, out=per_g)
        amplitude *= self.increments.amplitude
        return Cycles(amplitude, mean, self.increments.count)


def rainflow_cycles(sequence: LoadSequence, stress: Coefficients) -> Iterator[Rainflow]:
    """For each row of coefficients, which must hold the dynamic factor."""
    shared, by_point = rainflow_parts(sequence, stress)
    within = np.zeros(len(shared.condition), np.bool_)
    for row, own in enumerate(by_point):
        yield Rainflow(
            join_cycles((shared.in_stress(stress.row(row)), own.cycles)),
            np.concatenate((shared.condition, own.condition)),
            np.concatenate((within, own.crosses)),
        )


def rainflow_parts(
    sequence: LoadSequence, stress: Coefficients
) -> tuple[SharedCycles, Iterator[Rainflow]]:
    """The same cycles before they are joined: those of all points, and then each one's own."""
    walled = sequence.nz.copy()
    walled[_changes(sequence, stress)] = np.nan
    first, second, left = closed_pairs(walled)
    first, second = _in_order(first, second, len(walled))
    ends = [sequence.nz.take(places, mode="clip") - 1 for places in (first, second)]
    farther = first + (np.abs(ends[0]) < np.abs(ends[1])) * (second - first)
    shared = SharedCycles(
        cycles_between(ends[0], ends[1], np.broadcast_to(1.0, len(first))),
        sequence.condition.take(farther, mode="clip"),
    )
    return shared, _own_cycles(sequence, left, stress)


def _changes(sequence: LoadSequence, stress: Coefficients) -> Ints:
    """Where a flight starts, takes off or lands, or any coefficient changes."""
    condition = sequence.condition
    places = (condition[1:] != condition[:-1]).nonzero()[0] + 1
    before, after = stress.take(condition[places - 1]), stress.take(condition[places])
    differs = ((before.at_1g != after.at_1g) | (before.per_g != after.per_g)).any(axis=0)
    differs |= sequence.in_air[places - 1] != sequence.in_air[places]
    return np.concatenate((sequence.starts, places[differs]))


def _in_order(first: Ints, second: Ints, size: int) -> tuple[Ints, Ints]:
    """Sums then round alike, so that two records of the same words have the same damage."""
    is_first, partner = np.zeros(size, np.bool_), np.empty(size, np.int64)
    is_first[first], partner[first] = True, second
    (first,) = is_first.nonzero()
    return first, partner.take(first)


def _own_cycles(sequence: LoadSequence, left: Ints, stress: Coefficients) -> Iterator[Rainflow]:
    """All points' stresses at what is left are counted as one signal, with walls between."""
    repeats = np.ones(len(left), np.int64)
    starts = left.searchsorted(sequence.starts)
    repeats[starts] = 2
    left = left.repeat(repeats)
    nz, condition, in_air = sequence.nz[left], sequence.condition[left], sequence.in_air[left]
    nz[starts + np.arange(len(starts))] = np.nan
    stresses = stress.take(condition).stress(nz).ravel()
    first, second, count = pair_reversals(stresses)
    order = first.argsort()
    first, second = first[order], second[order]
    cycles = cycles_between(stresses[first], stresses[second], count[order])
    (row, first), second = np.divmod(first, len(left)), second % len(left)
    condition = condition[np.where(np.abs(nz[first] - 1) >= np.abs(nz[second] - 1), first, second)]
    crosses = in_air[first] != in_air[second]
    for own in slices(np.bincount(row, minlength=len(stress.at_1g)).tolist()):
        yield Rainflow(part_of(cycles, own), condition[own], crosses[own])
