"""Corrects the estimates of slow logs by flights that a fast instrument recorded as well.

Each pair gives the logarithm of the fast record's damage over the slow log's estimate. The model
itself counts as one more pair that found it right, so a single flight moves it only half way.
A dull or softly mounted sensor reads low and reports no fault. Pairs may therefore always raise an
estimate, but lower it only if several agree, and no one aircraft can lower another's.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from sparlog._rates.interval import Interval

if TYPE_CHECKING:
    from sparlog._damage.model import Estimate, FlightDamage, PointDamage

LEAST_PAIRS_TO_LOWER = 5
OTHER_AIRCRAFT = ""
"""Stands for the tail of every aircraft that has flown no pair."""
_DULL_SHARE = 0.9
"""A sound fast sensor sees at least what the slow one does, give or take their calibration."""
_MOST_LOG_RATIO = math.log(8)
"""One wild pair, such as a phone that rattled, counts as no more than this."""
_NORMAL_QUANTILE = 1.6449
_LEAST_SIGMA = 0.1
_MODEL_WEIGHT = 4
"""The model's own interval is trusted as much as the scatter of this many pairs."""
_WIDEST = 2.0
_FACTOR_STEP, _WIDTH_STEP = 0.01, 0.05
"""Results are rounded, so that most new pairs leave a fleet's sums as they are."""


@dataclass(frozen=True)
class Comparison:
    """One point of one pair, with both records taken at the same weight."""

    counted: float
    """By the slow log."""
    estimate: Interval
    fast: float

    @property
    def is_sound(self) -> bool:
        return self.estimate.low > 0 and self.fast >= _DULL_SHARE * self.counted

    @property
    def log_ratio(self) -> float:
        ratio = math.log(self.fast / self.estimate.best)
        return max(-_MOST_LOG_RATIO, min(ratio, _MOST_LOG_RATIO))

    @property
    def sigma(self) -> float:
        """The scatter of `log_ratio` that the model's interval expects."""
        width = math.log(self.estimate.high / self.estimate.low)
        return max(width / (2 * _NORMAL_QUANTILE), _LEAST_SIGMA)


@dataclass(frozen=True)
class Pair:
    tail: str
    points: Mapping[str, Comparison]


@dataclass(frozen=True)
class Adjustment:
    """What the pairs make of one instrument's estimates at one point."""

    factor: float = 1.0
    width: float = 1.0
    """Of the interval, in logarithms, as a share of the model's."""
    pairs: int = 0

    def applied(self, counted: float, estimate: Interval) -> Interval:
        """Never below what was counted."""
        if not self.pairs or not estimate.best:
            return estimate
        best = max(self.factor * estimate.best, counted)
        low, high = (best * end**self.width for end in estimate.spread)
        return Interval(best, max(low, min(counted, estimate.low)), high)


Adjustments = Mapping[str, Adjustment]
"""By point."""


def adjustments_by_tail(pairs: Sequence[Pair]) -> dict[str, dict[str, Adjustment]]:
    """From the pairs of one kind of instrument on one type. Their order makes no difference."""
    found: dict[str, dict[str, Adjustment]] = {}
    for point in sorted({point for pair in pairs for point in pair.points}):
        by_tail: dict[str, list[Comparison]] = {}
        for pair in pairs:
            if point in pair.points and pair.points[point].is_sound:
                by_tail.setdefault(pair.tail, []).append(pair.points[point])
        if by_tail:
            for tail, adjustment in _adjustments(by_tail).items():
                found.setdefault(tail, {})[point] = adjustment
    others = found.get(OTHER_AIRCRAFT, {})
    return {tail: others | own for tail, own in sorted(found.items())}


def _adjustments(by_tail: Mapping[str, Sequence[Comparison]]) -> dict[str, Adjustment]:
    every = [(one.log_ratio, one.sigma) for own in by_tail.values() for one in own]
    total, count = math.fsum(ratio for ratio, _ in every), len(every)
    shift = _shift(total, count)
    without = {
        tail: _shift(total - math.fsum(one.log_ratio for one in own), count - len(own))
        for tail, own in by_tail.items()
    }
    found = {}
    for tail in (OTHER_AIRCRAFT, *by_tail):
        # Lowering must hold whichever other aircraft's sensor is taken to be the dull one.
        safest = max([shift, *(min(rest, 0.0) for name, rest in without.items() if name != tail)])
        factor = round(math.exp(safest) / _FACTOR_STEP) * _FACTOR_STEP
        found[tail] = Adjustment(factor, _width(every, safest), count)
    return found


def _shift(total: float, count: int) -> float:
    shift = total / (count + 1)
    return shift if count >= LEAST_PAIRS_TO_LOWER else max(shift, 0.0)


def _width(ratios: Sequence[tuple[float, float]], shift: float) -> float:
    """Half the model's variance is taken as scatter between flights, and half as its bias."""
    count = len(ratios)
    squares = math.fsum(((ratio - shift) / sigma) ** 2 for ratio, sigma in ratios)
    scatter = (_MODEL_WEIGHT / 2 + squares) / (_MODEL_WEIGHT + count)
    width = min(math.sqrt(scatter + 0.5 / (count + 1)), _WIDEST)
    return math.ceil(round(width / _WIDTH_STEP, 6)) * _WIDTH_STEP


def mixture(counted: float, estimate: float, wanted: float) -> tuple[float, float]:
    """The weights on the count's parts and on the estimate's parts that add up to `wanted`."""
    if wanted >= estimate or estimate <= counted:
        return 0.0, wanted / estimate if estimate else 1.0
    share = (wanted - counted) / (estimate - counted)
    return 1 - share, share


def interval_of(estimate: Estimate) -> Interval:
    return Interval(estimate.damage, estimate.low, estimate.high)


def with_estimates(damage: FlightDamage, wanted: Mapping[str, Interval]) -> FlightDamage:
    """The flight with a fleet's own figures for it, shared among its conditions."""

    def shared(count: PointDamage, estimate: Estimate, new: Interval) -> Estimate:
        if new == interval_of(estimate):
            return estimate
        of_count, of_estimate = mixture(count.damage, estimate.damage, new.best)
        by_condition = of_count * count.by_condition + of_estimate * estimate.by_condition
        gag = of_count * count.parts[-1].total + of_estimate * estimate.gag
        return type(estimate)(by_condition, gag, new.low, new.high)

    estimates = {
        name: shared(count, damage.estimates[name], wanted[name])
        for name, count in damage.points.items()
    }
    return replace(damage, estimates=estimates)
