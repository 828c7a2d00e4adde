"""Hangartner's (1974) curves for whole aluminium structures, with the mean stress built in.

    lg N = constant + mean_term * lg(Sm + 5) + a polynomial in Sa or lg Sa,  stresses in ksi

The polynomials turn outside the data. There the life is never allowed to rise with the amplitude.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sparlog._arrays import Bools, Floats
from sparlog._fatigue.curve import StressUnit, beyond
from sparlog._units import KSI

MEAN_OFFSET = 5 * KSI
VALID_LIVES = (1e3, 1e7)
AMPLITUDE_TERMS = {1: 1, 2: 2, 3: 2, 4: 3}
"""The degree of each form's polynomial."""
ALLOYS = ("Al-Cu-Mg", "Al-Zn-Mg")

_LOGARITHMIC_FORMS = (1, 2)
# Table 2: the constant, the mean term, the amplitude terms, and what Al-Zn-Mg adds.
_PUBLISHED = {
    1: (8.74689, -1.08497, -2.93236, -0.577039),
    2: (8.22984, -1.11834, -1.46396, -0.882192, -0.555914),
    3: (7.99274, -1.11862, -0.259901, 0.00503694, -0.532048),
    4: (8.37374, -1.11813, -0.389103, 0.0164425, -0.000280037, -0.547449),
}
_EXPONENT_PAST_TURN = -_PUBLISHED[1][2]
"""Where a polynomial would rise again, the life goes on falling as on Curve 1."""
_TYPICAL_AMPLITUDE = 5 * KSI


def terms(form: int, amplitude: Floats, mean: Floats) -> Floats:
    """What each coefficient multiplies, with one row for each cycle."""
    variable = _variable(form, amplitude)
    powers = [variable**power for power in range(1, AMPLITUDE_TERMS[form] + 1)]
    return np.column_stack([np.ones(len(mean)), np.log10((mean + MEAN_OFFSET) / KSI), *powers])


def _variable(form: int, amplitude: Floats) -> Floats:
    return np.log10(amplitude / KSI) if form in _LOGARITHMIC_FORMS else amplitude / KSI


@dataclass(frozen=True)
class Hangartner:
    form: int
    coefficients: tuple[float, ...]
    origin: str
    valid_amplitudes: tuple[float, float] = (0.0, np.inf)
    valid_means: tuple[float, float] = (0.0, np.inf)

    def formula(self, amplitude: Floats, mean: Floats) -> Floats:
        """lg N as printed, with no guard."""
        return terms(self.form, amplitude, mean) @ self.coefficients

    @cached_property
    def falling_amplitudes(self) -> tuple[float, float] | None:
        """The stretch round the middle of the data over which life falls. None if it rises."""
        low, high = self.valid_amplitudes
        middle = (low + high) / 2 if high < np.inf else _TYPICAL_AMPLITUDE
        polynomial = np.polynomial.polynomial  # numpy imports it only now
        slope = polynomial.polyder([0.0, *self.coefficients[2:]])
        if polynomial.polyval(_variable(self.form, np.array([middle])), slope)[0] >= 0:
            return None
        roots = polynomial.polyroots(slope)
        turns = roots[np.isreal(roots)].real
        with np.errstate(over="ignore"):
            turns = (10**turns if self.form in _LOGARITHMIC_FORMS else turns) * KSI
        below, above = turns[turns < middle], turns[turns > middle]
        return float(below.max(initial=0.0)), float(above.min(initial=np.inf))

    def lg_life(self, amplitude: Floats, mean: Floats) -> tuple[Floats, Bools]:
        assert self.falling_amplitudes is not None
        low, high = self.falling_amplitudes
        held_mean = np.maximum(mean, self.valid_means[0])
        lg_life = self.formula(np.clip(amplitude, low, high), held_mean)
        lg_life -= _EXPONENT_PAST_TURN * np.log10(np.maximum(amplitude / high, 1.0))
        outside = beyond(amplitude, self.valid_amplitudes) | beyond(amplitude, (low, high))
        return lg_life, outside | beyond(mean, self.valid_means)

    def describe(self, unit: StressUnit) -> str:
        return f"Hangartner's Curve {self.form} {self.origin}; mean stress built in; Miner's rule"


def published(form: int, alloy: str) -> Hangartner:
    constant, *others, zinc = _PUBLISHED[form]
    return Hangartner(form, (constant + zinc * ALLOYS.index(alloy), *others), f"for {alloy}")
