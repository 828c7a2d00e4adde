"""The keys of an assumed crack: a file of its own, or a table within a type file.

A crack declares its own units, so these blocks need no context and hold what was written.
`CrackKeys.crack` is the same in SI.
"""

import math
from functools import cached_property
from itertools import pairwise
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import AfterValidator, Field, model_validator

from sparlog._aircraft.fields import Block, Number, Positive, unit_name
from sparlog._fatigue.cracks import geometries
from sparlog._fatigue.cracks.laws import MPA_ROOT_M, Forman, Law, RateTable, Walker
from sparlog._fatigue.cracks.model import Crack
from sparlog._units import KSI, STRESS

CRACK_LENGTH = {"mm": 1e-3, "m": 1.0, "in": 0.0254}
INTENSITY = {
    "MPa sqrt(m)": MPA_ROOT_M,
    "MPa sqrt(mm)": MPA_ROOT_M * math.sqrt(CRACK_LENGTH["mm"]),
    "ksi sqrt(in)": KSI * math.sqrt(CRACK_LENGTH["in"]),
}

# Wrong units move a constant by powers of ten, and so beyond what any metal has.
_PROBE_DELTA_K = 10 * MPA_ROOT_M
_POSSIBLE_RATES = (1e-13, 5e-5)
_USUAL_RATES = (1e-9, 2e-6)
_MOST_TOUGHNESS = 400 * MPA_ROOT_M
_MOST_THRESHOLD = 20 * MPA_ROOT_M
_MOST_YIELD_STRESS = 3e9
_LEAST_SIZE = 1e-6
_USUAL_LEAST_SIZE = 5e-5
_CHECK_UNITS = "Check it against rate_unit and intensity_unit"
_ROUNDING = 1e-9


def _rising(values: tuple[float, ...]) -> tuple[float, ...]:
    if any(low >= high for low, high in pairwise(values)):
        raise ValueError("each value must be above the one before it")
    return values


_LengthUnit = Annotated[str, unit_name(CRACK_LENGTH)]
_NotNegative = Annotated[Number, Field(ge=0)]
_Share = Annotated[Positive, Field(le=1)]
_Rising = Annotated[tuple[Positive, ...], Field(min_length=2), AfterValidator(_rising)]


class CrackUnits(Block):
    stress: Annotated[str, unit_name(STRESS)]
    length: _LengthUnit


class _Plate(Block):
    width: Positive | None = None
    """Without one, the plate is so wide that its edges do not matter."""

    @property
    def has_section(self) -> bool:
        return self.width is not None

    def _width(self, length: float) -> float:
        return (self.width or math.inf) * length


class _Centre(_Plate):
    model: Literal["centre-crack"]

    def build(self, length: float) -> geometries.Geometry:
        return geometries.CentreCrack(self._width(length))


class _Edge(_Plate):
    model: Literal["edge-crack"]

    def build(self, length: float) -> geometries.Geometry:
        return geometries.EdgeCrack(self._width(length))


class _AtHole(_Plate):
    diameter: Positive
    cracks: Annotated[int, Field(strict=True, ge=1, le=2)]

    @model_validator(mode="after")
    def _hole_fits(self) -> Self:
        if self.diameter > (self.width or math.inf) / 2:
            raise ValueError("the solution needs a diameter of at most half the width. Use a table")
        return self

    def _through(self, length: float) -> geometries.HoleCracks:
        return geometries.HoleCracks(self._width(length), self.diameter / 2 * length, self.cracks)


class _Through(_AtHole):
    model: Literal["hole-through-crack"]

    def build(self, length: float) -> geometries.Geometry:
        return self._through(length)


class _Corner(_AtHole):
    model: Literal["hole-corner-crack"]
    thickness: Positive

    @model_validator(mode="after")
    def _was_analysed(self) -> Self:
        if not 1 <= self.diameter / self.thickness <= 4:
            raise ValueError(
                "the solution needs a diameter of 1 to 4 times the thickness. "
                "Use hole-through-crack, or a table"
            )
        return self

    def build(self, length: float) -> geometries.Geometry:
        return geometries.CornerCracks(self._through(length), self.thickness * length)


class _Factors(Block):
    model: Literal["table"]
    sizes: Annotated[tuple[_NotNegative, ...], Field(min_length=2), AfterValidator(_rising)]
    factors: tuple[Positive, ...]
    net_shares: tuple[_Share, ...] = ()

    @model_validator(mode="after")
    def _one_for_each_size(self) -> Self:
        if {len(self.factors), len(self.net_shares or self.sizes)} != {len(self.sizes)}:
            raise ValueError("give as many factors, and net_shares if any, as sizes")
        return self

    @property
    def has_section(self) -> bool:
        return bool(self.net_shares)

    def build(self, length: float) -> geometries.Geometry:
        sizes = tuple(size * length for size in self.sizes)
        return geometries.FactorTable(sizes, self.factors, self.net_shares)


class _Constants(Block):
    """The format's own units hold unless both others are declared."""

    rate_unit: _LengthUnit = "m"
    intensity_unit: Annotated[str, unit_name(INTENSITY)] = "MPa sqrt(m)"
    threshold: _NotNegative = 0.0
    toughness: Positive | None = None

    @model_validator(mode="after")
    def _units_are_whole(self) -> Self:
        if len(self.model_fields_set & {"rate_unit", "intensity_unit"}) == 1:
            raise ValueError("give both rate_unit and intensity_unit, so that units are not mixed")
        for name, most in (("toughness", _MOST_TOUGHNESS), ("threshold", _MOST_THRESHOLD)):
            if (value := getattr(self, name) or 0) * self.intensity_size > most:
                raise ValueError(
                    f"no metal has a {name} of {value:g} {self.intensity_unit}. "
                    "Convert it, or give intensity_unit"
                )
        if self.threshold >= (self.toughness or math.inf):
            raise ValueError("threshold must be below toughness")
        return self

    @property
    def intensity_size(self) -> float:
        return INTENSITY[self.intensity_unit]

    @property
    def toughness_si(self) -> float:
        return (self.toughness or math.inf) * self.intensity_size


class _Formula(_Constants):
    c: Positive
    n: Annotated[Number, Field(ge=1, le=12)]

    def _c(self, power: float) -> float:
        """For m and MPa √m, where the rate goes with this power of the intensity's unit."""
        per_unit = math.pow(MPA_ROOT_M / self.intensity_size, power)
        return self.c * CRACK_LENGTH[self.rate_unit] * per_unit


class _Paris(_Formula):
    model: Literal["paris"]

    def build(self) -> Law:
        return Walker(self._c(self.n), self.n)


class _Walker(_Formula):
    model: Literal["walker"]
    walker_exponent: Annotated[_NotNegative, Field(le=1)]

    def build(self) -> Law:
        return Walker(self._c(self.n), self.n, self.walker_exponent)


class _Forman(_Formula):
    model: Literal["forman"]
    toughness: Positive

    def build(self) -> Law:
        return Forman(self._c(self.n - 1), self.n, self.toughness_si)


class _Rates(_Constants):
    model: Literal["table"]
    delta_k: _Rising
    ratios: Annotated[
        tuple[Annotated[_NotNegative, Field(lt=1)], ...],
        Field(min_length=1),
        AfterValidator(_rising),
    ]
    rates: tuple[_Rising, ...]

    @model_validator(mode="after")
    def _is_full(self) -> Self:
        if [len(row) for row in self.rates] != [len(self.delta_k)] * len(self.ratios):
            raise ValueError("rates needs a row for each of ratios, with a rate for each delta_k")
        return self

    def build(self) -> Law:
        size = CRACK_LENGTH[self.rate_unit]
        return RateTable(
            tuple(value * self.intensity_size for value in self.delta_k),
            self.ratios,
            tuple(tuple(rate * size for rate in row) for row in self.rates),
        )


class CrackSizes(Block):
    initial: Positive
    final: Positive | None = None


class CrackStrength(Block):
    yield_stress: Positive | None = None
    limit_stress: Positive | None = None


class CrackKeys(Block):
    format: Literal[1] = 1
    units: CrackUnits
    geometry: Annotated[
        _Centre | _Edge | _Through | _Corner | _Factors, Field(discriminator="model")
    ]
    growth: Annotated[_Paris | _Walker | _Forman | _Rates, Field(discriminator="model")]
    sizes: CrackSizes
    strength: CrackStrength = Field(default_factory=CrackStrength)

    @cached_property
    def crack(self) -> Crack:
        length, stress = CRACK_LENGTH[self.units.length], STRESS[self.units.stress]
        return Crack(
            self.geometry.build(length),
            self.growth.build(),
            initial=self.sizes.initial * length,
            final=None if self.sizes.final is None else self.sizes.final * length,
            threshold=self.growth.threshold * self.growth.intensity_size,
            toughness=self.growth.toughness_si,
            yield_stress=(self.strength.yield_stress or math.inf) * stress,
            limit_stress=(self.strength.limit_stress or 0.0) * stress,
            stress_unit=self.units.stress,
            length_unit=self.units.length,
            warnings=self._doubts(),
        )

    @model_validator(mode="after")
    def _sizes_are_covered(self) -> Self:
        unit, crack = self.units.length, self.crack
        least, most = (size / CRACK_LENGTH[unit] for size in crack.geometry.valid_sizes)
        least = max(least, _LEAST_SIZE / CRACK_LENGTH[unit])
        for name, size in (("initial", self.sizes.initial), ("final", self.sizes.final)):
            if size is not None and not least * (1 - _ROUNDING) <= size <= most * (1 + _ROUNDING):
                raise ValueError(
                    f"sizes.{name}: {size:g} {unit} is outside the {least:.4g} to "
                    f"{max(most, least):.4g} {unit} that the geometry covers. Correct one of them"
                )
        if math.isinf(crack.last_size):
            raise ValueError("growth has no end. Give sizes.final, or geometry.width")
        if crack.initial >= crack.last_size:
            raise ValueError("sizes: the crack starts at or beyond its final size. Correct one")
        return self

    @model_validator(mode="after")
    def _has_an_end(self) -> Self:
        strength = self.strength.yield_stress
        if strength and not self.geometry.has_section:
            raise ValueError("strength.yield_stress needs the geometry's width or net_shares")
        if strength and self.crack.yield_stress > _MOST_YIELD_STRESS:
            raise ValueError(
                f"strength.yield_stress: no metal yields at {strength:g} {self.units.stress}. "
                "Give it in units.stress"
            )
        if not (self.sizes.final or self.growth.toughness or strength):
            raise ValueError(
                "growth has no end. Give sizes.final, growth.toughness or strength.yield_stress"
            )
        return self

    @model_validator(mode="after")
    def _rate_is_possible(self) -> Self:
        if not _POSSIBLE_RATES[0] <= self._probe_rate() <= _POSSIBLE_RATES[1]:
            raise ValueError(f"{self._probe_text()}, which no metal does. {_CHECK_UNITS}")
        return self

    def _probe_rate(self) -> float:
        delta_k = min(_PROBE_DELTA_K, self.growth.toughness_si / 2)
        return float(self.growth.build().rate(np.array([delta_k]), np.zeros(1))[0])

    def _probe_text(self) -> str:
        delta_k = min(_PROBE_DELTA_K, self.growth.toughness_si / 2) / MPA_ROOT_M
        return (
            f"growth: the law gives {self._probe_rate():.2g} m a cycle at {delta_k:g} MPa sqrt(m)"
        )

    def _doubts(self) -> tuple[str, ...]:
        doubts = []
        if not _USUAL_RATES[0] <= self._probe_rate() <= _USUAL_RATES[1]:
            doubts.append(f"{self._probe_text()}, which is unusual for a metal. {_CHECK_UNITS}")
        if self.sizes.initial * CRACK_LENGTH[self.units.length] < _USUAL_LEAST_SIZE:
            doubts.append(
                f"sizes.initial: a crack of {self.sizes.initial:g} {self.units.length} grows "
                "faster than laws for long cracks say. Check it against units.length"
            )
        if self.growth.toughness is None:
            doubts.append("the crack has no growth.toughness, so the part may break before the end")
        return tuple(doubts)


class PointCrack(CrackKeys):
    """The crack of a critical point. `sizes.initial` is the size that an inspection can find."""

    safety_factor: Annotated[Number, Field(ge=1)]
    """Divides the crack's life, to give the interval between inspections."""
