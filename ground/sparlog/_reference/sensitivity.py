"""How far reference hours move if the type's stresses or its curve are wrong.

A fleet's sums keep no cycles. So the flying is rebuilt from its peaks and its landings, and each of
those two parts is weighted to do the share of the damage that it really did.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from sparlog._aircraft.model import AircraftType, Point
from sparlog._aircraft.reference import ExceedanceCurve
from sparlog._fatigue.cycles import Cycles
from sparlog._fatigue.rainflow import join_cycles
from sparlog._reference.hours import Yardstick
from sparlog._reference.usage import damage_per_hour, stress_cycles, usage_from
from sparlog._spectra.curves import whole_curve
from sparlog._spectra.statistics import Statistics

STRESS_FACTORS = (0.75, 1.25)
EXPONENTS = (3, 6)
"""Of the other curves. Those of riveted and bolted joints mostly lie between."""


class Sensitivity(NamedTuple):
    """The least and the greatest factor on the reference hours."""

    stress: tuple[float, float]
    curve: tuple[float, float]


def sensitivity_of(
    flown: Statistics,
    landings_share: float,
    aircraft: AircraftType,
    point: Point,
    yardstick: Yardstick,
) -> Sensitivity | None:
    """`landings_share` is the part of the flying's damage that its GAG cycles did."""
    if (peaks := whole_curve("", flown)) is None or yardstick.usage is None:
        return None
    landings = sum(one.landings for one in flown.missions.values()) / peaks.hours
    rebuilt = usage_from([ExceedanceCurve(*peaks.per_hour)], landings)
    parts = []
    for part, share in (
        (rebuilt._replace(landings=rebuilt.landings[:0]), 1 - landings_share),
        (rebuilt._replace(air=rebuilt.air[:0]), landings_share),
    ):
        weight = share / (damage_per_hour(part, aircraft, point) or float("inf"))
        cycles = stress_cycles(part, aircraft, point)
        parts.append(replace(cycles, count=weight * cycles.count))
    own, usual = join_cycles(parts), stress_cycles(yardstick.usage, aircraft, point)

    def ratio(damage: Callable[[Cycles], float]) -> float:
        return damage(own) / (damage(usual) or float("inf"))

    def stressed(factor: float) -> float:
        def damage(cycles: Cycles) -> float:
            scaled = replace(cycles, amplitude=factor * cycles.amplitude, mean=factor * cycles.mean)
            return float(aircraft.curves[point.curve].damage(scaled).damage.sum())

        return ratio(damage)

    def on_line(exponent: int) -> float:
        return ratio(lambda cycles: float(cycles.count @ cycles.amplitude**exponent))

    if not (given := stressed(1.0)):
        return None
    stress = [1.0, *(moved / given for moved in map(stressed, STRESS_FACTORS) if moved)]
    curve = [1.0, *(on_line(exponent) / given for exponent in EXPONENTS)]
    return Sensitivity((min(stress), max(stress)), (min(curve), max(curve)))
