"""All cycles of a batch of flights at one critical point, and their damage."""

from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sparlog._arrays import Bools, Floats, Ints
from sparlog._damage.counting import SharedCycles
from sparlog._damage.stress import Coefficients
from sparlog._fatigue.cycles import Curve, Cycles, part_of
from sparlog._fatigue.rainflow import join_cycles


class Kind(IntEnum):
    """Of cycles, in the order of `PointDamage`."""

    GUST = 0
    MANOEUVRE = 1
    GAG = 2
    RAINFLOW_WITHIN = 3
    RAINFLOW_GAG = 4


Filed = tuple[Cycles, Ints]
"""Cycles, and each one's cell: its kind times the batch's conditions, plus its own condition."""


class _Entries(NamedTuple):
    cycles: Cycles
    cells: Ints
    damage: Floats


class Ledger:
    """Most cycles are shared by all points, so their stresses are kept only once asked for.

    `sums` holds the three figures of `Counted`, each by kind and condition.
    """

    def __init__(
        self, shared: SharedCycles, stress: Coefficients, own: Filed, curve: Curve
    ) -> None:
        self._shared, self._stress, self._own, self._curve = shared, stress, own, curve
        sums = np.zeros((3, len(Kind), len(stress.per_g)))
        self._add(sums[:, Kind.RAINFLOW_WITHIN], shared.in_stress(stress), shared.condition)
        self._add(sums.reshape(3, -1), *own)
        self.sums: Floats = sums

    def _add(self, sums: Floats, cycles: Cycles, cells: Ints) -> None:
        result = self._curve.damage(cycles)
        amounts = [result.damage]
        if np.count_nonzero(result.outside):  # An overload is always outside too.
            amounts += result.damage * result.outside, result.overload.astype(np.float64)
        for row, amount in zip(sums, amounts, strict=False):
            row += np.bincount(cells, amount, len(row))

    @cached_property
    def entries(self) -> _Entries:
        (own, own_cells), width = self._own, len(self._stress.per_g)
        cycles = join_cycles((self._shared.in_stress(self._stress), own))
        cells = np.concatenate((self._shared.condition + Kind.RAINFLOW_WITHIN * width, own_cells))
        return _Entries(cycles, cells, self._curve.damage(cycles).damage)


class Counted(NamedTuple):
    """One flight's stress cycles of one kind at one point."""

    total: float
    outside_damage: float
    """The part of the total that came from beyond the curve's valid range."""
    overloads: float
    ledger: Ledger
    kind: Kind
    conditions: slice
    """The flight's, among those of its batch."""

    @property
    def by_condition(self) -> Floats:
        return self.ledger.sums[0, self.kind, self.conditions]

    @property
    def cycles(self) -> Cycles:
        """Picked from the ledger at each call, as are the `damage` and `condition` of each."""
        return part_of(self.ledger.entries.cycles, self._is_own)

    @property
    def damage(self) -> Floats:
        return self.ledger.entries.damage[self._is_own]

    @property
    def condition(self) -> Ints:
        return self.ledger.entries.cells[self._is_own] - self._first_cell

    @property
    def _first_cell(self) -> int:
        return int(self.kind * self.ledger.sums.shape[-1] + self.conditions.start)

    @property
    def _is_own(self) -> Bools:
        cells, first = self.ledger.entries.cells, self._first_cell
        return (cells >= first) & (cells < first + len(self.by_condition))
