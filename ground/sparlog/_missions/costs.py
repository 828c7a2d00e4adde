"""Turner's Steps 7B to 7D: the average mission, a test in missions, and the cost of a plan.

Turner counts ground-air-ground (GAG) cycles only in 7B. Here every step has them, shown apart.
Damage has one entry for each point. A condition never flown has the rate NaN, and so has any sum
that takes it in.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from sparlog._arrays import Bools, Floats
from sparlog._flights.conditions import ANY, Band, Condition
from sparlog._rates.pooled import Rates, per
from sparlog._spectra.statistics import Sorties

_ON_A_LIMIT = 1e-9
"""A value on a limit is in the range above, even where a change of units left it a hair below."""


@dataclass(frozen=True)
class AverageMission:
    time_s: Floats
    """In each condition of the rates."""
    by_condition: Floats
    """By point and condition."""
    landings: float
    gag: Floats

    @property
    def damage(self) -> Floats:
        total: Floats = self.by_condition.sum(axis=1) + self.gag
        return total


@dataclass(frozen=True)
class Leg:
    """A stretch of a planned mission. What is None is as the fleet usually has it."""

    time_s: float
    mission: str | None = None
    configuration: str | None = None
    airspeed: float | None = None
    altitude: float | None = None
    weight: float | None = None
    in_air: bool | None = True
    """None for airborne time together with the taxiing that usually goes with it."""


@dataclass(frozen=True)
class Cost:
    by_leg: Floats
    """By point and leg."""
    measured_s: Floats
    """The recorded time that stands behind each leg's rate."""
    gag: Floats

    @property
    def damage(self) -> Floats:
        total: Floats = self.by_leg.sum(axis=1) + self.gag
        return total

    @property
    def at_least(self) -> Floats:
        """The damage of the legs whose rate is known."""
        total: Floats = np.nansum(self.by_leg, axis=1) + np.nan_to_num(self.gag)
        return total


def with_gag_of(
    rates: Rates, names: Collection[str], missions: Mapping[str, Sorties], points: Sequence[str]
) -> Rates:
    """The rates, with the GAG damage of the most severe of the named missions that were flown.

    A GAG cycle runs from the ground to a flight's highest peak, so it differs much by mission. The
    type's rate is scaled, which keeps its allowance for dead sensors and for fall-back flights.
    """

    def per_landing(flown: Collection[Sorties]) -> Floats:
        gag = np.array([sum(each.gag.get(point, 0.0) for each in flown) for point in points])
        return per(gag, sum(each.landings for each in flown))

    own = [per_landing([missions[name]]) for name in names if name in missions]
    if not own:
        return rates
    factor = per(np.max(own, axis=0), per_landing(missions.values()))
    return rates._replace(gag_per_landing=rates.gag_per_landing * np.nan_to_num(factor, nan=1.0))


def average_mission(
    rates: Rates, time_s: Floats, flights: float, landings: float
) -> AverageMission:
    """Step 7B. Time in a condition whose loads were never recorded takes the others' mean rate."""
    flown = time_s > 0
    per_s = np.where(rates.measured_s > 0, rates.per_s, rates.mean_per_s(flown)[:, np.newaxis])
    return AverageMission(
        time_s=time_s / flights,
        by_condition=np.where(flown, per_s, 0.0) * time_s / flights,
        landings=landings / flights,
        gag=rates.gag_per_landing * landings / flights,
    )


def life_in_missions(test_damage: Floats, average: AverageMission) -> Floats:
    """Step 7C. NaN where the average mission does no damage."""
    return per(test_damage, average.damage)


def cost_of(rates: Rates, legs: Sequence[Leg], landings: int) -> Cost:
    """Step 7D."""
    by_leg = np.empty((len(rates.damage), len(legs)))
    measured_s = np.empty(len(legs))
    for index, leg in enumerate(legs):
        chosen: Bools = np.array([_is_of(leg, each) for each in rates.conditions], np.bool_)
        timed = chosen & rates.in_air if leg.in_air is None else chosen
        measured_s[index] = rates.measured_s[timed].sum()
        by_leg[:, index] = per(rates.damage[:, chosen].sum(axis=1), measured_s[index]) * leg.time_s
    gag = rates.gag_per_landing * landings if landings else np.zeros(len(by_leg))
    return Cost(by_leg, measured_s, gag)


def _is_of(leg: Leg, condition: Condition) -> bool:
    return (
        leg.in_air in (None, condition.in_air)
        and leg.mission in (None, condition.mission)
        and leg.configuration in (None, condition.configuration)
        and _holds(condition.airspeed, leg.airspeed)
        and _holds(condition.altitude, leg.altitude)
        and _holds(condition.weight, leg.weight)
    )


def _holds(band: Band, value: float | None) -> bool:
    if value is None:
        return True
    return band != ANY and band[0] <= value + abs(value) * _ON_A_LIMIT < band[1]
