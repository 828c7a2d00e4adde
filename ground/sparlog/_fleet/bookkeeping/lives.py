"""Each aircraft's life used, its severity, and the dates on which its limits fall due.

It works from the ranking and from each aircraft's stored trend, never from single flights, so its
cost does not grow with the years.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from sparlog._aircraft.model import AircraftType, Point
from sparlog._aircraft.names import point_named
from sparlog._fleet.bookkeeping.dues import Wear, damage_dues, plain_dues, published_dues
from sparlog._fleet.bookkeeping.summaries import rank
from sparlog._fleet.bookkeeping.yardsticks import yardstick
from sparlog._fleet.model import AircraftSummary, PartDamage
from sparlog._fleet.storage.connection import Folder
from sparlog._fleet.storage.database import Database, cached, reading
from sparlog._forecast.due import Due
from sparlog._forecast.trend import Pace, Trend
from sparlog._rates.interval import Interval
from sparlog._reference.hours import Yardstick
from sparlog._units import HOUR

if TYPE_CHECKING:
    from sparlog._fleet.bookkeeping.cracks import AssumedCrack


class PointLife(NamedTuple):
    name: str
    damage: float
    life_used: float
    """The share of the safe life."""
    equivalent_hours: float | None
    severity: float | None
    """Damage for each recorded hour, over the same for all aircraft of the type."""
    known: bool
    pace: Pace | None
    """Of its damage, filled damage included."""
    interval: Interval
    """Of `damage`."""
    pace_spread: tuple[float, float]
    reference_hours: Interval | None
    """Of all the part's flying. None where its damage is not known, or has no reference."""
    reference_per_hour: Interval | None
    """Of its recorded flying."""


class AircraftLife(NamedTuple):
    summary: AircraftSummary
    aircraft: AircraftType
    trend: Trend | None
    points: dict[str, PointLife]
    dues: tuple[Due, ...]
    """The most pressing first. A type with assumed stresses may have none."""
    yardstick: Yardstick
    cracks: tuple["AssumedCrack", ...] = ()

    @property
    def tail(self) -> str:
        return self.summary.tail

    @property
    def worst(self) -> PointLife:
        return self.points[self.summary.worst_point]

    @property
    def next_due(self) -> Due | None:
        return self.dues[0] if self.dues else None

    def next_due_at(self, point: str) -> Due | None:
        return next((due for due in self.dues if due.point == point), None)

    def point(self, name: str | None) -> PointLife:
        """The named point, or the worst."""
        return self.worst if name is None else self.points[point_named(self.aircraft, name).name]


def lives(fleet: Folder, tail: str | None = None) -> list[AircraftLife]:
    """One aircraft, or every aircraft in the order of the ranking."""
    if tail is not None:
        return [life_of(fleet, tail)]
    return list(cached(fleet, "lives", lambda: _lives(fleet)).values())


def life_of(fleet: Folder, tail: str) -> AircraftLife:
    with reading(fleet) as db:
        return db.cached("lives", lambda: _lives(fleet))[db.aircraft.known(tail)]


def _lives(fleet: Folder) -> dict[str, AircraftLife]:
    summaries = rank(fleet).aircraft
    with reading(fleet) as db:
        types, trends = db.types.in_force(), db.aircraft.trends()
        cracks_by_tail = {
            one.tail: _cracks(db, one.tail, types[one.type_name], trends.get(one.tail))
            for one in summaries
            if types[one.type_name].has_cracks
        }
    fleet_per_s = _fleet_rates(summaries)
    found = {}
    for summary in summaries:
        aircraft, trend = types[summary.type_name], trends.get(summary.tail)
        points, dues, usual = {}, list[Due](), yardstick(fleet, aircraft)
        for point in aircraft.points:
            if (figures := summary.points.get(point.name)) is None:
                continue
            per_s = fleet_per_s[summary.type_name, point.name]
            life = points[point.name] = _point_life(point, figures, trend, per_s, usual)
            wear = Wear(point, figures, trend, life.pace, life.pace_spread, summary.capture_rate)
            if aircraft.has_absolute_life:
                dues += damage_dues(wear, per_s * HOUR)
            else:
                points[point.name] = life._replace(equivalent_hours=None)
                dues += published_dues(wear, usual.per_hour.get(point.name))
            dues += plain_dues(wear)
        cracks, crack_dues = cracks_by_tail.get(summary.tail, ((), []))
        dues += crack_dues
        dues.sort(key=lambda due: due.order)
        found[summary.tail] = AircraftLife(
            summary, aircraft, trend, points, tuple(dues), usual, cracks
        )
    return found


def _cracks(
    db: Database, tail: str, aircraft: AircraftType, trend: Trend | None
) -> tuple[tuple["AssumedCrack", ...], list[Due]]:
    """With their inspections. Few types have a crack, so the others are spared the import."""
    from sparlog._fleet.bookkeeping.cracks import assumed_cracks, crack_due

    cracks = tuple(assumed_cracks(db, tail, aircraft, trend))
    return cracks, [crack_due(crack, trend) for crack in cracks]


def _recorded_damage(figures: PartDamage) -> float:
    estimated = figures.filled_fallback + figures.filled_missed_cycles
    return figures.measured + figures.filled_gaps + estimated


def _fleet_rates(summaries: Sequence[AircraftSummary]) -> Mapping[tuple[str, str], float]:
    """By type and point: the damage of an average recorded second. 0 where there is none."""
    damage: dict[tuple[str, str], float] = defaultdict(float)
    time_s: dict[tuple[str, str], float] = defaultdict(float)
    for summary in summaries:
        for name, figures in summary.points.items():
            damage[summary.type_name, name] += _recorded_damage(figures)
            time_s[summary.type_name, name] += figures.recorded_s
    return {key: damage[key] / time_s[key] if time_s[key] else 0.0 for key in damage}


def _point_life(
    point: Point, figures: PartDamage, trend: Trend | None, fleet_per_s: float, usual: Yardstick
) -> PointLife:
    equivalent_hours = severity = pace = per_hour = None
    if point.life.safe_life_hours is not None:
        equivalent_hours = figures.life_used * point.life.safe_life_hours
    elif fleet_per_s:
        equivalent_hours = figures.damage / fleet_per_s / HOUR
    if fleet_per_s and figures.recorded_s:
        severity = _recorded_damage(figures) / figures.recorded_s / fleet_per_s
    if figures.recorded_s:
        each = Interval(1.0, *figures.interval.spread).scaled(HOUR / figures.recorded_s)
        per_hour = usual.hours(point.name, each.scaled(_recorded_damage(figures)))
    if trend is not None and trend.has_pace and point.name in trend.damage:
        # The trend holds recorded flights. Flying will go on being missed as it has been so far.
        pace = trend.damage[point.name].plus(trend.airborne_s.scaled(figures.filled_per_s))
    return PointLife(
        name=point.name,
        damage=figures.damage,
        life_used=figures.life_used,
        equivalent_hours=equivalent_hours if figures.known else None,
        severity=severity,
        known=figures.known,
        pace=pace,
        interval=figures.interval,
        pace_spread=trend.spread.get(point.name, (1.0, 1.0)) if trend else (1.0, 1.0),
        reference_hours=usual.hours(point.name, figures.interval) if figures.known else None,
        reference_per_hour=per_hour,
    )
