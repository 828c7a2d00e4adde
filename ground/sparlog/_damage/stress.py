"""Turner's Steps 4 and 5: from load factors to stress cycles."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from sparlog._aircraft.model import AircraftType, Point, RangeLimits
from sparlog._aircraft.stress_table import StressTable
from sparlog._arrays import Bools, Floats, Ints
from sparlog._fatigue.cycles import Cycles
from sparlog._flights.conditions import Condition


@dataclass(frozen=True)
class Coefficients:
    """The stress at 1 g and the stress per g in each of some conditions.

    They are one point's, or have a row for each of several points.
    """

    at_1g: Floats
    per_g: Floats

    def take(self, positions: Ints) -> "Coefficients":
        return Coefficients(self.at_1g.take(positions, -1), self.per_g.take(positions, -1))

    def row(self, index: int) -> "Coefficients":
        return Coefficients(self.at_1g[index], self.per_g[index])

    def stress(self, nz: Floats) -> Floats:
        return self.at_1g + self.per_g * (nz - 1)


def gust_cycles(
    increment_g: Floats, count: Floats, stress: Coefficients, factor: float | Floats
) -> Cycles:
    """A gust swings equally above and below the 1 g stress (Turner 1962, eqs 4-3 and 4-4)."""
    return Cycles(np.abs(stress.per_g) * increment_g * factor, stress.at_1g, count)


def manoeuvre_cycles(
    increment_g: Floats, count: Floats, stress: Coefficients, factor: float, trough_ratio: float
) -> Cycles:
    """A manoeuvre swings from its peak to a smaller trough (Turner 1962, eqs 4-1 and 4-2)."""
    rise = stress.per_g * increment_g * factor
    return Cycles(
        amplitude=np.abs(rise) * (1 + trough_ratio) / 2,
        mean=stress.at_1g + rise * (1 - trough_ratio) / 2,
        count=count,
    )


def standing_weights(
    conditions: Sequence[Condition], aircraft: AircraftType, known: Sequence[float] = ()
) -> Floats:
    """The weight that stands for each condition's range (Turner 1962, Appendix A).

    That is its middle, except on the ground in the top range, where it is the upper limit. The
    type's maximum and the `known` weights close the two open ranges. In the top one, which may be
    wide, no weight stands below the lightest known.
    """
    lightest = min(known, default=0.0)
    known = known or (aircraft.flight.default_weight,)
    heaviest = max(*known, aircraft.limits.max_weight or 0)

    def standing(in_air: bool, low: float, high: float) -> float:
        is_top = math.isinf(high)
        high = max(heaviest, low) if is_top else high
        low = min(*known, high) if math.isinf(low) else low
        if is_top:
            return max((low + high) / 2, lightest) if in_air else high
        return (low + high) / 2

    cases = [(condition.in_air, *condition.weight) for condition in conditions]
    weights = {case: standing(*case) for case in set(cases)}
    return np.array([weights[case] for case in cases])


def _listed(name: str, names: tuple[str, ...]) -> str | None:
    """None for a name that the type has since dropped, which could stand for any other."""
    return name if name.casefold() in map(str.casefold, names) else None


def coefficients(
    point: Point, conditions: Sequence[Condition], weights: Floats, ranges: RangeLimits
) -> Coefficients:
    """The point's coefficients in each condition, at the weight that stands for it."""
    return all_coefficients([point], conditions, weights, ranges).row(0)


def all_coefficients(
    points: Sequence[Point], conditions: Sequence[Condition], weights: Floats, ranges: RangeLimits
) -> Coefficients:
    both = np.empty((2, len(points), len(conditions)))
    is_air = np.array([condition.in_air for condition in conditions], np.bool_)
    for in_air in (True, False):
        (places,) = (is_air == in_air).nonzero()
        own, own_weights = [conditions[place] for place in places.tolist()], weights[places]
        for row, point in enumerate(points):
            model = point.air if in_air else point.ground
            pairs = [model.coefficients]
            if isinstance(table := model.coefficients, StressTable):
                pairs = [
                    _looked_up(table, one, ranges.configurations, ranges.missions) for one in own
                ]
            scale = own_weights / model.reference_weight if model.reference_weight else 1.0
            both[:, row, places] = np.array(pairs).reshape(-1, 2).T * scale
    return Coefficients(*both)


@lru_cache(maxsize=1 << 16)
def _looked_up(
    table: StressTable,
    condition: Condition,
    configurations: tuple[str, ...],
    missions: tuple[str, ...],
) -> tuple[float, float]:
    return table.look_up(
        (condition.airspeed, condition.altitude, condition.weight),
        (_listed(condition.configuration, configurations), _listed(condition.mission, missions)),
    )


def with_dynamic_factors(
    stress: Coefficients, points: Sequence[Point], is_air: Bools
) -> Coefficients:
    """Rainflow cannot tell a gust from a manoeuvre, so the dynamic factor scales both."""
    factors = np.array([[point.dynamic_factor] for point in points])
    return Coefficients(stress.at_1g, stress.per_g * np.where(is_air, factors, 1.0))
