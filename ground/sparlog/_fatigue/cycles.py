"""Stress cycles, and what a curve must say about them."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from sparlog._arrays import Bools, Floats
from sparlog._errors import SparlogError


@dataclass(frozen=True)
class Cycles:
    """Cycles of stress in Pa, or of whatever was counted. A half cycle has a count of 0.5.

    >>> Cycles(amplitude=[20e6, 50e6], mean=90e6, count=[1000, 10]).mean.tolist()
    [90000000.0, 90000000.0]
    """

    amplitude: Floats
    mean: Floats
    count: Floats

    def __post_init__(self) -> None:
        """Lists become arrays, and one number stands for all entries."""
        columns = self.amplitude, self.mean, self.count
        if type(self.amplitude) is type(self.mean) is type(self.count) is np.ndarray and (
            self.amplitude.shape == self.mean.shape == self.count.shape
        ):
            return
        try:
            arrays = np.broadcast_arrays(*(np.array(one, np.float64, ndmin=1) for one in columns))
        except (TypeError, ValueError) as error:
            raise SparlogError("cycles: give three rows of numbers, of one length.") from error
        for name, array in zip(("amplitude", "mean", "count"), arrays, strict=True):
            object.__setattr__(self, name, array.copy())

    @property
    def range(self) -> Floats:
        return 2 * self.amplitude


@dataclass(frozen=True)
class CycleDamage:
    """One entry for each entry of the cycles, with its count multiplied in. Always finite."""

    damage: Floats
    outside: Bools
    """Beyond the range for which the curve is valid."""
    overload: Bools
    """Reaches the ultimate strength: a static overload, which fatigue curves do not cover."""


class Curve(Protocol):
    """An S-N curve together with its mean-stress correction and its rule for summing damage."""

    def damage(self, cycles: Cycles) -> CycleDamage: ...

    def describe(self) -> str:
        """One sentence for a report's list of assumptions."""
        ...


def part_of(cycles: Cycles, chosen: Bools | slice | int) -> Cycles:
    return Cycles(cycles.amplitude[chosen], cycles.mean[chosen], cycles.count[chosen])
