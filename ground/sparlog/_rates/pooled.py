"""Damage rates pooled over a type's flights (Turner 1962, Steps 5 and 6).

Every rate has one entry for each point. A rate that was never measured is NaN, not zero.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from sparlog._arrays import Bools, Floats, Ints
from sparlog._flights.conditions import Condition
from sparlog._rates.interval import End
from sparlog._rates.totals import Totals


class Rates(NamedTuple):
    """Slow logs are in these rates at their estimates, and fall-back flights scaled."""

    keys: Ints
    conditions: tuple[Condition, ...]
    in_air: Bools
    measured_s: Floats
    """The time with recorded loads that stands behind each condition's rate."""
    damage: Floats
    """By point and condition, without GAG cycles."""
    gag_per_landing: Floats
    rainflow_ratio: Floats
    """Rainflow over Turner's figure on the flights that have both, and never below 1."""

    @property
    def per_s(self) -> Floats:
        """By point and condition."""
        return per(self.damage, self.measured_s)

    def mean_per_s(self, chosen: Bools) -> Floats:
        """The rate over some conditions taken together, such as those of one mission."""
        return per(self.damage[:, chosen].sum(axis=1), self.measured_s[chosen].sum())

    @property
    def per_airborne_s(self) -> Floats:
        """The rate of an average hour in the air, with the taxiing that goes with it."""
        return per(self.damage.sum(axis=1), self.measured_s[self.in_air].sum())


def per(damage: Floats, amount: Floats | float) -> Floats:
    """Damage for each unit of time or each landing, or NaN where there was none."""
    rate = np.full(damage.shape, np.nan)
    np.divide(damage, amount, out=rate, where=np.greater(amount, 0))
    return rate


def scaled_within(totals: Totals, rainflow_ratio: Floats) -> Floats:
    """Estimated damage by point and condition, with fall-back flights at the rainflow level."""
    fallback = rainflow_ratio[:, np.newaxis] * totals.fallback_within
    return totals.rainflow_within + fallback + totals.missed_within


def scaled_gag(totals: Totals, rainflow_ratio: Floats) -> Floats:
    """The same for the GAG cycles."""
    return totals.rainflow_gag + rainflow_ratio * totals.fallback_gag + totals.missed_gag


def gag_per_landing(totals: Totals, rainflow_ratio: Floats) -> Floats:
    """Landings of flights with dead sensors are left out, as their cycles are too small."""
    seen = totals.rainflow_gag + totals.fallback_gag + totals.missed_gag - totals.blind_gag
    scaled = np.maximum(seen, 0) + (rainflow_ratio - 1) * totals.fallback_gag * _seen_share(totals)
    return per(scaled, totals.landings - totals.blind_landings)


def _seen_share(totals: Totals) -> float:
    return 1 - totals.blind_landings / totals.landings if totals.landings else 0.0


def pooled_rates(
    totals: Totals, conditions: Mapping[int, Condition], end: End | None = None
) -> Rates:
    """The rates of `totals`, whose keys `conditions` explains: the best, or those at one end."""
    ratio = np.fmax(per(totals.rainflow, totals.turner_of_rainflow_flights), 1.0)
    if end is not None:
        totals = totals.at(end, ratio)
    named = tuple(conditions[key] for key in totals.keys.tolist())
    return Rates(
        keys=totals.keys,
        conditions=named,
        in_air=np.array([condition.in_air for condition in named], np.bool_),
        measured_s=totals.measured_s,
        damage=scaled_within(totals, ratio),
        gag_per_landing=gag_per_landing(totals, ratio),
        rainflow_ratio=ratio,
    )
