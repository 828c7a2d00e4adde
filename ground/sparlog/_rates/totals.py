"""What flights add up to. One flight, a month, an aircraft and a type all have this one shape.

A condition is found by a key made from its bounds, so that totals made on different machines, or
under different ranges, add up without a shared numbering. Totals are only ever added, never
subtracted, so a condition that nobody flew cannot keep a residue of time.
"""

from __future__ import annotations

import hashlib
import math
import struct
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import TYPE_CHECKING, Self

import numpy as np

from sparlog._arrays import Floats, Ints
from sparlog._damage.growth_sums import GrowthByPoint, packed, sum_growth, unpacked
from sparlog._flights.conditions import Condition
from sparlog._rates.interval import End, Interval
from sparlog._rates.pairs import Adjustment, mixture

if TYPE_CHECKING:
    from sparlog._damage.model import Estimate, FlightDamage, PointDamage

_HEADER = struct.Struct("<II")
_COUNTS = 9
_POINT_FIGURES = 15
_TIME_ROWS = 2
_DAMAGE_BLOCKS = 3
_FIRST_LAYOUT = 7, 9, 2
"""The counts, figures and blocks that release 1 stored. They are the first of today's."""
_BLIND_GAG, _MISSED_GAG, _BELOW, _ABOVE, _FALLBACK_BELOW, _FALLBACK_ABOVE, _MOVED = 2, *range(9, 15)
_KEY_DIGITS = 5
"""Limits that agree to this many digits are one limit, in whatever unit they were stored."""


@lru_cache(maxsize=1 << 14)
def condition_key(condition: Condition) -> int:
    limits = (*condition.airspeed, *condition.altitude, *condition.weight)
    parts = [str(bool(condition.in_air)), condition.configuration, condition.mission]
    parts += [f"{limit + 0.0:.{_KEY_DIGITS}g}" for limit in limits]
    digest = hashlib.blake2b("\n".join(parts).encode(), digest_size=8).digest()
    return int.from_bytes(digest, "little", signed=True)


@dataclass(frozen=True)
class Totals:
    """Recorded flying only. Damage has one row for each point, in the order of the type file.

    The three arrays are packed so that a sum is three additions. Read them by the properties.
    """

    keys: Ints
    """The `condition_key` of each condition, rising."""
    counts: Floats
    by_point: Floats
    by_condition: Floats
    growth: GrowthByPoint = field(default_factory=dict)
    """Of the type's assumed cracks. It is stored behind the other figures."""

    @classmethod
    def zero(cls, points: int) -> Self:
        return cls(
            keys=np.empty(0, np.int64),
            counts=np.zeros(_COUNTS),
            by_point=np.zeros((_POINT_FIGURES, points)),
            by_condition=np.zeros((_TIME_ROWS + _DAMAGE_BLOCKS * points, 0)),
        )

    @classmethod
    def counted_only(
        cls, keys: Ints, counts: Floats, by_point: Floats, by_condition: Floats
    ) -> Self:
        """From the rows that hold what was counted, with nothing estimated beyond that."""
        points = by_point.shape[1]
        return cls(
            keys,
            np.pad(counts, (0, _COUNTS - len(counts))),
            np.pad(by_point, ((0, _POINT_FIGURES - len(by_point)), (0, 0))),
            np.pad(by_condition, ((0, points), (0, 0))),
        )

    @property
    def points(self) -> int:
        return int(self.by_point.shape[1])

    @property
    def flights(self) -> int:
        return int(self.counts[0])

    @property
    def landings(self) -> int:
        return int(self.counts[1])

    @property
    def airborne_s(self) -> float:
        return float(self.counts[2])

    @property
    def measured_airborne_s(self) -> float:
        return float(self.counts[3])

    @property
    def fallback_flights(self) -> int:
        """Flights with only Turner's figure."""
        return int(self.counts[4])

    @property
    def open_flights(self) -> int:
        """Flights whose start or end was not recorded."""
        return int(self.counts[5])

    @property
    def blind_landings(self) -> float:
        """Each flight's landings, times the share of its airborne time without loads."""
        return float(self.counts[6])

    @property
    def slow_flights(self) -> int:
        """Flights from an instrument too slow to see every cycle."""
        return int(self.counts[7])

    @property
    def slow_s(self) -> float:
        """Their airborne time."""
        return float(self.counts[8])

    @property
    def time_s(self) -> Floats:
        return self.by_condition[0, :]

    @property
    def measured_s(self) -> Floats:
        return self.by_condition[1, :]

    @property
    def rainflow_within(self) -> Floats:
        """By point and condition: the damage of rainflow flights, without their GAG cycles."""
        return self.by_condition[_TIME_ROWS : _TIME_ROWS + self.points]

    @property
    def fallback_within(self) -> Floats:
        """The same for flights with only Turner's figure."""
        return self.by_condition[_TIME_ROWS + self.points : -self.points]

    @property
    def missed_within(self) -> Floats:
        """What the estimates add to both, for the cycles that the instruments missed."""
        return self.by_condition[-self.points :]

    @property
    def missed_gag(self) -> Floats:
        return self.by_point[_MISSED_GAG, :]

    @property
    def missed(self) -> Floats:
        total: Floats = self.missed_within.sum(axis=1) + self.missed_gag
        return total

    @property
    def moved_by_pairs(self) -> Floats:
        """The part of `missed`, up or down, that is owed to flights recorded twice."""
        return self.by_point[_MOVED, :]

    @property
    def is_exact(self) -> bool:
        return not self.by_point[_BELOW:_MOVED].any()

    @property
    def rainflow_gag(self) -> Floats:
        return self.by_point[0, :]

    @property
    def fallback_gag(self) -> Floats:
        return self.by_point[1, :]

    @property
    def blind_gag(self) -> Floats:
        """The GAG damage of `blind_landings`, which lacks the peaks that were not seen."""
        return self.by_point[_BLIND_GAG, :]

    @property
    def turner_gust(self) -> Floats:
        """Turner's figure over all flights, as are `turner_manoeuvre` and the GAG row after it."""
        return self.by_point[3, :]

    @property
    def turner_manoeuvre(self) -> Floats:
        return self.by_point[4, :]

    @property
    def turner_of_rainflow_flights(self) -> Floats:
        return self.by_point[6, :]

    @property
    def overloads(self) -> Floats:
        """Cycles that reached the ultimate strength."""
        return self.by_point[7, :]

    @property
    def outside(self) -> Floats:
        """The damage of cycles beyond the valid range of the point's curve."""
        return self.by_point[8, :]

    @property
    def rainflow(self) -> Floats:
        total: Floats = self.rainflow_within.sum(axis=1) + self.rainflow_gag
        return total

    @property
    def fallback(self) -> Floats:
        total: Floats = self.fallback_within.sum(axis=1) + self.fallback_gag
        return total

    @property
    def measured(self) -> Floats:
        """By point: the sum of each flight's default figure."""
        return self.rainflow + self.fallback

    def estimates(self) -> list[Interval]:
        """By point, with Turner's figures as they are."""
        best = self.measured + self.missed
        below, above = self.by_point[_BELOW:_MOVED].reshape(2, 2, -1).sum(axis=0)
        ends = np.column_stack((best, best - below, best + above))
        return [Interval(*row) for row in ends.tolist()]

    def at(self, end: End, rainflow_ratio: Floats) -> Totals:
        """As if every flight had done the damage at one end of its interval.

        The difference goes to the conditions in which cycles were missed, or else to all.
        """
        sign, step = (-1, 0) if end == "low" else (1, 1)
        missed = np.column_stack((self.missed_within, self.missed_gag))
        rainflow = np.column_stack((self.rainflow_within, self.rainflow_gag))
        fallback = np.column_stack((self.fallback_within, self.fallback_gag))
        places = np.where(missed.any(axis=1, keepdims=True), missed, rainflow)
        missed = missed + sign * (
            _shared(self.by_point[_BELOW + step], places)
            + _shared(rainflow_ratio * self.by_point[_FALLBACK_BELOW + step], fallback)
        )
        return self._with_missed(missed, self.by_point.copy())

    def adjusted(self, adjustments: Sequence[Adjustment]) -> Totals:
        """One slow log's totals, as its instrument's pairs correct them at each point."""
        counted = np.column_stack((self.rainflow_within, self.rainflow_gag))
        missed = np.column_stack((self.missed_within, self.missed_gag))
        by_point, growth = self.by_point.copy(), dict(self.growth)
        for at, adjustment in enumerate(adjustments):
            count, best = float(counted[at].sum()), float(counted[at].sum() + missed[at].sum())
            below, above = by_point[_BELOW:_FALLBACK_BELOW, at].tolist()
            new = adjustment.applied(count, Interval(best, best - below, best + above))
            of_count, of_estimate = mixture(count, best, new.best)
            gag = counted[at, -1] + missed[at, -1]
            missed[at] = (of_count + of_estimate - 1) * counted[at] + of_estimate * missed[at]
            by_point[_BLIND_GAG, at] *= (counted[at, -1] + missed[at, -1]) / gag if gag else 1
            by_point[_BELOW:_FALLBACK_BELOW, at] = new.best - new.low, new.high - new.best
            by_point[_MOVED, at] = new.best - best
            for key in (key for key in self.growth if key[0] == at and best):
                growth[key] = growth[key].raised(new.best / best, new.high / (best + above))
        return replace(self._with_missed(missed, by_point), growth=growth)

    def _with_missed(self, missed: Floats, by_point: Floats) -> Totals:
        """`missed` has a column for each condition, and a last one for the GAG cycles."""
        by_point[_MISSED_GAG] = missed[:, -1]
        by_condition = np.vstack((self.by_condition[: -self.points], missed[:, :-1]))
        return replace(self, by_point=by_point, by_condition=by_condition)

    def to_bytes(self) -> bytes:
        parts = self.counts, self.by_point.ravel(), self.by_condition.ravel(), *packed(self.growth)
        figures = np.concatenate(parts)
        header = _HEADER.pack(self.points, len(self.keys))
        return header + self.keys.astype("<i8").tobytes() + figures.astype("<f8").tobytes()

    @classmethod
    def from_bytes(cls, data: bytes) -> Self:
        points, conditions = _HEADER.unpack_from(data)
        keys = np.frombuffer(data, "<i8", conditions, _HEADER.size)
        figures = np.frombuffer(data, "<f8", offset=_HEADER.size + keys.nbytes)
        counts, rows, blocks = _COUNTS, _POINT_FIGURES, _DAMAGE_BLOCKS
        is_old = len(figures) < counts + rows * points + (_TIME_ROWS + blocks * points) * conditions
        if is_old:
            counts, rows, blocks = _FIRST_LAYOUT
        split = counts + rows * points
        end = split + (_TIME_ROWS + blocks * points) * conditions
        parts = (
            keys,
            figures[:counts],
            figures[counts:split].reshape(rows, points),
            figures[split:end].reshape(_TIME_ROWS + blocks * points, conditions),
        )
        return cls.counted_only(*parts) if is_old else cls(*parts, unpacked(figures[end:]))


def _shared(amounts: Floats, weights: Floats) -> Floats:
    """Each point's amount, divided along its row of weights."""
    weights = np.abs(weights)
    sums = weights.sum(axis=1, keepdims=True)
    shares: Floats = amounts[:, np.newaxis] * weights / np.where(sums > 0, sums, 1)
    return shares


def _gathered(keys: Ints, rows: Floats) -> tuple[Ints, Floats]:
    """The distinct keys, and the sum of the columns that share each."""
    distinct, position = np.unique(keys, return_inverse=True)
    sums = [np.bincount(position, row, len(distinct)) for row in rows]
    return distinct, np.array(sums, np.float64)


def sum_totals(parts: Sequence[Totals], points: int) -> Totals:
    if len(parts) <= 1:
        return parts[0] if parts else Totals.zero(points)
    keys, by_condition = _gathered(
        np.concatenate([part.keys for part in parts]),
        np.concatenate([part.by_condition for part in parts], axis=1),
    )
    counts = np.sum([part.counts for part in parts], axis=0)
    by_point = np.sum([part.by_point for part in parts], axis=0)
    return Totals(keys, counts, by_point, by_condition, sum_growth(part.growth for part in parts))


def _point_figures(point: PointDamage, estimate: Estimate, blind_share: float) -> list[float]:
    gag = point.parts[-1].total
    has_rainflow = point.rainflow is not None
    reach = [estimate.damage - estimate.low, estimate.high - estimate.damage]
    return [
        gag if has_rainflow else 0.0,
        0.0 if has_rainflow else gag,
        estimate.gag * blind_share,
        point.gust.total,
        point.manoeuvre.total,
        point.gag.total,
        point.turner if has_rainflow else 0.0,
        sum(part.overloads for part in point.parts),
        sum(part.outside_damage for part in point.parts),
        estimate.gag - gag,
        *([*reach, 0.0, 0.0] if has_rainflow else [0.0, 0.0, *reach]),
        0.0,
    ]


def flight_totals(damage: FlightDamage) -> Totals:
    flight, times = damage.flight, damage.sorted
    blind_share = 0.0 if math.isclose(damage.capture_rate, 1) else 1 - damage.capture_rate
    is_fallback = damage.method == "turner"
    within = [point.by_condition for point in damage.points.values()]
    nothing = [np.zeros_like(times.time_s)] * len(within)
    rows = [times.time_s, times.measured_s]
    rows += nothing + within if is_fallback else within + nothing
    estimates = [damage.estimates[name] for name in damage.points]
    rows += [estimate.by_condition - own for estimate, own in zip(estimates, within, strict=True)]
    is_slow = damage.instrument is not None
    keys = np.array([condition_key(condition) for condition in times.conditions], np.int64)
    keys, by_condition = _gathered(keys, np.array(rows))
    counts = [
        1,
        flight.landing_count,
        flight.airborne_s,
        flight.airborne_s * (1 - blind_share),
        is_fallback,
        not (flight.start_recorded and flight.end_recorded),
        flight.landing_count * blind_share,
        is_slow,
        flight.airborne_s * is_slow,
    ]
    both = zip(damage.points.values(), estimates, strict=True)
    by_point = np.array([_point_figures(point, estimate, blind_share) for point, estimate in both])
    return Totals(keys, np.array(counts, np.float64), by_point.T, by_condition, damage.growth)
