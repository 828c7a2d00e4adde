"""S-N curves made of straight lines in lg S against lg N, and the rules for their small cycles."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from sparlog._arrays import Bools, Floats
from sparlog._fatigue.curve import ROUNDING, StressUnit
from sparlog._fatigue.mean_stress import MeanStress

_LG_E = np.log10(np.e)


@dataclass(frozen=True)
class Summation:
    """Miner's rule, or one of the two that let cycles below the endurance limit do damage.

    Haibach (1970) continues the curve below the limit with the exponent 2k - 1. Corten and Dolan
    (1956) draw a line of their own exponent down from the highest amplitude in service, `pivot`.
    """

    rule: Literal["miner", "haibach", "corten-dolan"] = "miner"
    pivot: float = 0.0
    exponent: float = 0.0


@dataclass(frozen=True)
class Lines:
    """Lines that each pass through one point and hold from there up to the next point.

    The points rise in amplitude. The lowest line also holds down to the endurance limit.
    """

    amplitudes: tuple[float, ...]
    lives: tuple[float, ...]
    exponents: tuple[float, ...]
    endurance_limit: float = 0.0
    highest_valid: float = np.inf
    mean_stress: MeanStress = field(default_factory=MeanStress)
    summation: Summation = field(default_factory=Summation)

    @cached_property
    def _table(self) -> tuple[Floats, Floats, Floats]:
        lg_amplitudes, exponents = np.log10(self.amplitudes), np.array(self.exponents)
        return lg_amplitudes[1:], np.log10(self.lives) + exponents * lg_amplitudes, exponents

    def lg_life(self, amplitude: Floats, mean: Floats) -> tuple[Floats, Bools]:
        amplitude = self.mean_stress.reversed_amplitude(amplitude, mean)
        if self.endurance_limit and self.summation.rule == "miner":  # Most cycles lie below.
            (above,) = (~(amplitude < self.endurance_limit * (1 - ROUNDING))).ravel().nonzero()
            lg_life = np.full(amplitude.shape, np.inf)
            lg_life.put(above, self._summed(amplitude.take(above)))
        else:
            lg_life = self._summed(amplitude)
        outside = amplitude > self.highest_valid * (1 + ROUNDING)
        if self.mean_stress.rule == "soderberg":
            outside |= mean >= self.mean_stress.strength
        return lg_life, outside

    def _summed(self, amplitude: Floats) -> Floats:
        """lg of the life on the lines, as the rule for small cycles changes it."""
        lg_amplitude = np.log(amplitude) * _LG_E  # nearly twice as fast as log10
        lg_life = self._on_lines(lg_amplitude)
        if self.summation.rule == "corten-dolan":
            lg_pivot = np.log10(self.summation.pivot)
            line = self._on_lines(lg_pivot) + self.summation.exponent * (lg_pivot - lg_amplitude)
            lg_life = np.where(lg_amplitude < lg_pivot, np.minimum(line, lg_life), lg_life)
        elif self.endurance_limit and self.summation.rule == "haibach":
            below = amplitude < self.endurance_limit * (1 - ROUNDING)
            lg_life = np.where(below, self._by_haibach(lg_amplitude), lg_life)
        return lg_life

    def _on_lines(self, lg_amplitude: Floats) -> Floats:
        knees, intercepts, exponents = self._table
        line = knees.searchsorted(lg_amplitude) if len(knees) else 0
        return intercepts.take(line) - exponents.take(line) * lg_amplitude

    def _by_haibach(self, lg_amplitude: Floats) -> Floats:
        lg_limit = np.log10(self.endurance_limit)
        exponent = 2 * self.exponents[0] - 1
        lg_life: Floats = self._on_lines(lg_limit) + exponent * (lg_limit - lg_amplitude)
        return lg_life

    def describe(self, unit: StressUnit) -> str:
        if self.highest_valid == np.inf:
            shape = (
                f"Power law of exponent {self.exponents[0]:.4g} through {self.lives[0]:.4g} "
                f"cycles at an amplitude of {unit.text(self.amplitudes[0])}"
            )
        else:
            shape = (
                f"Piecewise curve through {len(self.amplitudes) + 1} points, up to an amplitude "
                f"of {unit.text(self.highest_valid)}"
            )
        return f"{shape}; {self.mean_stress.describe()}; {self._describe_summation(unit)}"

    def _describe_summation(self, unit: StressUnit) -> str:
        limit = unit.text(self.endurance_limit)
        if self.summation.rule == "haibach":
            return f"Haibach's rule below {limit}"
        if self.summation.rule == "corten-dolan":
            pivot, exponent = unit.text(self.summation.pivot), self.summation.exponent
            return f"Corten and Dolan's rule with exponent {exponent:.4g} below {pivot}"
        return "Miner's rule" + (f" with no damage below {limit}" if self.endurance_limit else "")


def power_law(amplitude: float, life: float, exponent: float, endurance_limit: float = 0) -> Lines:
    return Lines((amplitude,), (life,), (exponent,), endurance_limit)


def piecewise(points: list[tuple[float, float]]) -> Lines:
    """Joins points of amplitude and life. The lowest is the endurance limit."""
    amplitudes, lives = zip(*sorted(points), strict=True)
    exponents = -np.diff(np.log10(lives)) / np.diff(np.log10(amplitudes))
    return Lines(
        amplitudes[:-1],
        lives[:-1],
        tuple(exponents.tolist()),
        endurance_limit=amplitudes[0],
        highest_valid=amplitudes[-1],
    )
