"""What every S-N curve does with its model's lives: cut-off, valid range and static overload.

Damage is always finite and never negative. A cycle beyond the valid range is marked, never dropped.
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from sparlog._arrays import Bools, Floats
from sparlog._errors import SparlogError
from sparlog._fatigue.cycles import CycleDamage, Cycles

OVERLOAD_DAMAGE = 2.0
"""The damage of a cycle that reaches the ultimate strength: half of one ends the life."""
_LEAST_LG_LIFE = -12.0
"""Keeps sums of damage finite, however wild the stress."""
_LN_10 = np.log(10)
ROUNDING = 1e-12
"""A stress that is on a limit in the file's unit must still be on it after conversion to Pa."""


def beyond(values: Floats, limits: tuple[float, float]) -> Bools:
    """Which values lie outside the limits by more than rounding."""
    low, high = limits
    return (values < low - abs(low) * ROUNDING) | (values > high + abs(high) * ROUNDING)


@dataclass(frozen=True)
class StressUnit:
    """The unit in which a curve was given, and in which it describes itself."""

    name: str
    size: float

    def text(self, stress: float) -> str:
        return f"{stress / self.size:,.5g} {self.name}"


class LifeModel(Protocol):
    def lg_life(self, amplitude: Floats, mean: Floats) -> tuple[Floats, Bools]:
        """lg of the cycles to failure at stresses in Pa, and which lie outside the valid range."""
        ...

    def describe(self, unit: StressUnit) -> str: ...


@dataclass(frozen=True)
class FatigueCurve:
    """An S-N curve as a type file gives it. Stresses are in Pa."""

    model: LifeModel
    unit: StressUnit
    cutoff: float = 0.0
    """Cycles of a smaller amplitude, before any mean-stress correction, do no damage."""
    ultimate_strength: float = np.inf
    valid_lives: tuple[float, float] | None = None

    def damage(self, cycles: Cycles) -> CycleDamage:
        """The damage of each entry of the cycles, and whether the curve is valid for it."""
        amplitude, mean = cycles.amplitude, cycles.mean
        if not (amplitude.min(initial=0) >= 0 and cycles.count.min(initial=0) >= 0):
            raise SparlogError("cycles: an amplitude or count is negative or missing. Correct it.")
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            lg_life, outside = self.model.lg_life(amplitude, mean)
        # fmax also turns a life that is not a number into the shortest one.
        lg_life = np.fmax(lg_life, _LEAST_LG_LIFE)
        counted = (amplitude > self.cutoff * (1 - ROUNDING)) & (lg_life < np.inf)
        lg_life *= -_LN_10
        each = np.exp(lg_life, out=np.zeros(lg_life.shape), where=counted)
        if self.valid_lives is not None:
            shortest, longest = self.valid_lives
            outside = outside | beyond(each, (1 / longest, 1 / shortest))
        overload = np.abs(mean) + amplitude >= self.ultimate_strength * (1 - ROUNDING)
        if self.ultimate_strength < np.inf and (overload | (each > OVERLOAD_DAMAGE)).any():
            # Capped, so that no smaller cycle does more damage than an overload.
            each = np.where(overload, OVERLOAD_DAMAGE, np.minimum(each, OVERLOAD_DAMAGE))
        return CycleDamage(each * cycles.count, (outside & (each > 0)) | overload, overload)

    def describe(self) -> str:
        """One sentence for a report's list of assumptions."""
        parts = [self.model.describe(self.unit)]
        if self.cutoff:
            parts.append(f"amplitudes below {self.unit.text(self.cutoff)} left out")
        if self.ultimate_strength < np.inf:
            parts.append(f"ultimate strength {self.unit.text(self.ultimate_strength)}")
        if self.valid_lives is not None:
            parts.append("valid from {:.3g} to {:.3g} cycles".format(*self.valid_lives))
        return "; ".join(parts) + "."
