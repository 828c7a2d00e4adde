"""The damage of flying that was not measured, and Turner's Step 7A.

Missing time takes the first of these rates that rests on enough measured time: its condition's,
its mission's, its aircraft's, its type's. Hours known only from a logbook have no condition or
mission, so they start at the aircraft's. The type's penalty multiplies all of them. Where no rate
exists the damage is unknown, and the result says so.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from sparlog._arrays import Floats, Ints
from sparlog._rates.pooled import Rates, gag_per_landing, per, scaled_within
from sparlog._rates.totals import Totals
from sparlog._units import HOUR, MINUTE

ENOUGH_FOR_CONDITION_S = 10 * MINUTE
"""Damage comes in rare large cycles, so a rate from less time is too often near zero."""
ENOUGH_FOR_AVERAGE_S = 1 * HOUR
"""The same for a mission or an aircraft, whose rate must take in a whole flight's phases."""
_NEGLIGIBLE_S = 1e-3
"""Time and measured time are summed apart, and differ by rounding even with nothing missing."""


@dataclass(frozen=True)
class Flying:
    """An amount of flying."""

    airborne_s: float = 0.0
    landings: int = 0
    mission: str | None = None


def total_flying(items: Sequence[Flying], mission: str | None = None) -> Flying:
    airborne_s = math.fsum(flying.airborne_s for flying in items)
    return Flying(airborne_s, sum(flying.landings for flying in items), mission)


class Fill(NamedTuple):
    """Filled damage by its cause, and the Step 7A figure. One entry for each point."""

    gaps: Floats
    fallback: Floats
    """What scaling the fall-back flights to the rainflow level adds."""
    missed_cycles: Floats
    """What the estimates add to the counts of slow logs."""
    unrecorded: Floats
    earlier: Floats
    pooled: Floats
    """Step 7A: the type's rates times the aircraft's recorded times and landings."""
    known: bool
    """False if some flying had no rate at all, and so stands here as nothing."""

    @property
    def total(self) -> Floats:
        return self.gaps + self.fallback + self.missed_cycles + self.unrecorded + self.earlier


class Filler(NamedTuple):
    """A type's rates, made ready to fill many aircraft."""

    rates: Rates
    penalty: float
    measured_per_s: Floats
    trusted_per_s: Floats
    """By point and condition: the condition's rate, else its mission's, else NaN."""
    air_per_s: Floats
    ground_per_s: Floats
    per_airborne_s: Floats
    missions: dict[str, Floats]
    """For an airborne second of each mission that has been flown enough, with its taxiing."""

    @classmethod
    def of(cls, rates: Rates, penalty: float) -> Self:
        measured = rates.per_s
        trusted = np.where(
            rates.measured_s >= ENOUGH_FOR_CONDITION_S, measured, _mission_per_s(rates)
        )
        air, ground = rates.mean_per_s(rates.in_air), rates.mean_per_s(~rates.in_air)
        average = rates.per_airborne_s
        return cls(rates, penalty, measured, trusted, air, ground, average, _missions(rates))

    def fill(self, own: Totals, unrecorded: Sequence[Flying], earlier: Flying) -> Fill:
        """Fill one aircraft, whose flights must be among those behind the rates."""
        rates = self.rates
        place = rates.keys.searchsorted(own.keys)
        per_s, per_airborne_s, per_landing = self._best_rates(own, place)
        missing_s = own.time_s - own.measured_s
        missing = missing_s > _NEGLIGIBLE_S
        gaps = self.penalty * (per_s[:, missing] @ missing_s[missing])
        if own.blind_landings:
            gaps += np.maximum(self.penalty * per_landing * own.blind_landings - own.blind_gag, 0)

        def cost(flying: Flying) -> Floats:
            damage = np.zeros(own.points)
            if flying.airborne_s:
                damage += (
                    self.missions.get(flying.mission or "", per_airborne_s) * flying.airborne_s
                )
            if flying.landings:
                damage += per_landing * flying.landings
            return self.penalty * damage

        measured = self.measured_per_s[:, place]
        pooled = np.where(np.isnan(measured), per_s, measured) @ own.time_s
        if own.landings:
            pooled += rates.gag_per_landing * own.landings
        filled = np.array([gaps, sum(map(cost, unrecorded), np.zeros(own.points)), cost(earlier)])
        unknown = np.isnan(filled)
        filled[unknown] = 0
        return Fill(
            gaps=filled[0],
            fallback=(rates.rainflow_ratio - 1) * own.fallback,
            missed_cycles=own.missed,
            unrecorded=filled[1],
            earlier=filled[2],
            pooled=pooled,
            known=not unknown.any(),
        )

    def _best_rates(self, own: Totals, place: Ints) -> tuple[Floats, Floats, Floats]:
        """The rates for a second in each condition, for an airborne second, and for a landing."""
        rates = self.rates
        in_air = rates.in_air[place]
        air, per_airborne_s = self.air_per_s, self.per_airborne_s
        per_landing = rates.gag_per_landing
        if own.measured_airborne_s >= ENOUGH_FOR_AVERAGE_S:
            damage = scaled_within(own, rates.rainflow_ratio)
            air = per(damage @ in_air, own.measured_airborne_s)
            per_airborne_s = per(damage.sum(axis=1), own.measured_airborne_s)
            per_landing = gag_per_landing(own, rates.rainflow_ratio)
        # Taxiing that no aircraft has measured is taken to be no worse than flying.
        ground = np.where(np.isnan(self.ground_per_s), air, self.ground_per_s)
        average = np.where(in_air, air[:, np.newaxis], ground[:, np.newaxis])
        trusted = self.trusted_per_s[:, place]
        return np.where(np.isnan(trusted), average, trusted), per_airborne_s, per_landing


def _missions(rates: Rates) -> dict[str, Floats]:
    names = np.array([condition.mission for condition in rates.conditions], np.str_)
    missions = {}
    for name in set(names.tolist()):
        airborne_s = rates.measured_s[(names == name) & rates.in_air].sum()
        if airborne_s >= ENOUGH_FOR_AVERAGE_S:
            missions[name] = rates.damage[:, names == name].sum(axis=1) / airborne_s
    return missions


def _mission_per_s(rates: Rates) -> Floats:
    """By point and condition: the rate of its mission, in the air or on the ground as it is."""
    members = defaultdict(list)
    for index, condition in enumerate(rates.conditions):
        members[condition.mission, condition.in_air].append(index)
    per_s = np.full(rates.damage.shape, np.nan)
    for chosen in members.values():
        measured_s = rates.measured_s[chosen].sum()
        if measured_s >= ENOUGH_FOR_AVERAGE_S:
            per_s[:, chosen] = rates.damage[:, chosen].sum(axis=1, keepdims=True) / measured_s
    return per_s
