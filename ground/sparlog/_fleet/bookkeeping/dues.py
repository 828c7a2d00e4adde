"""The limits and inspections of one point of one aircraft, each with its date."""

from collections.abc import Iterator
from typing import NamedTuple

from sparlog._aircraft.model import Point
from sparlog._fleet.model import PartDamage
from sparlog._forecast.due import Due, earlier_of, forecast
from sparlog._forecast.trend import Pace, Trend
from sparlog._rates.interval import Interval
from sparlog._units import HOUR

SAFE_LIFE = "safe life"
PUBLISHED_LIFE = "published life"
REFERENCE_HOURS = "reference h"


class Wear(NamedTuple):
    """How far a part has come, and how fast it goes on."""

    point: Point
    figures: PartDamage
    trend: Trend | None
    pace: Pace | None
    spread: tuple[float, float]
    capture_rate: float | None

    def by_damage(
        self, what: str, done: Interval, allowed: float, per_hour: float, unit: str = "equivalent h"
    ) -> Due:
        known = self.figures.known
        remaining, (used, low, high) = allowed - done.best, (end / allowed for end in done)
        left = remaining / per_hour if per_hour and known else None
        doubt = used - low, high - used
        due = Due(
            self.point.name, what, used, left, unit, known=known, doubt=doubt, damage_left=remaining
        )
        return forecast(due, remaining, self.pace, self.trend, self.spread)

    def by_count(self, what: str, unit: str, done: float, limit: float) -> Due:
        """In hours or landings, which take no account of how they were flown."""
        pace = None
        if self.trend is not None:
            each = self.trend.airborne_s.scaled(1 / HOUR) if unit == "h" else self.trend.landings
            pace = each.scaled(1 / self.capture_rate if self.capture_rate else 1.0)
        undated = Due(self.point.name, what, done / limit, limit - done, unit)
        return forecast(undated, limit - done, pace, self.trend)

    def inspections(self) -> Iterator[tuple[str, float, Interval, float]]:
        """Each that is to come: its name and hours, and the damage and hours that count to it."""
        figures = self.figures
        for one in self.point.life.inspections:
            if one.name not in figures.since_inspections:
                yield one.name, one.first_equivalent_hours, figures.interval, figures.total_s / HOUR
            elif one.repeat_equivalent_hours is not None:
                flown = figures.flown_since_inspections_s[one.name] / HOUR
                yield (
                    one.name,
                    one.repeat_equivalent_hours,
                    figures.since_inspections[one.name],
                    flown,
                )


def damage_dues(wear: Wear, average_per_hour: float) -> Iterator[Due]:
    """For a type whose stresses are known. The average stands in for a safe life in hours."""
    life = wear.point.life
    per_hour = life.safe_damage / life.safe_life_hours if life.safe_life_hours else average_per_hour
    yield wear.by_damage(SAFE_LIFE, wear.figures.interval, life.safe_damage, per_hour)
    for name, hours, done, _ in wear.inspections():
        yield wear.by_damage(name, done, hours * per_hour, per_hour)


def published_dues(wear: Wear, reference_per_hour: float | None) -> Iterator[Due]:
    """For a type with assumed stresses. Flight hours always count, so nothing is put off."""
    figures, life_hours = wear.figures, wear.point.life.safe_life_hours
    whole = (
        [(PUBLISHED_LIFE, life_hours, figures.interval, figures.total_s / HOUR)]
        if life_hours
        else []
    )
    for name, hours, done, flown in (*whole, *wear.inspections()):
        due = wear.by_count(name, "h", flown, hours)
        if reference_per_hour:
            allowed = hours * reference_per_hour
            due = earlier_of(
                due, wear.by_damage(name, done, allowed, reference_per_hour, REFERENCE_HOURS)
            )
        yield due


def plain_dues(wear: Wear) -> Iterator[Due]:
    life, figures = wear.point.life, wear.figures
    if life.max_hours is not None:
        yield wear.by_count("hours limit", "h", figures.total_s / HOUR, life.max_hours)
    if life.max_landings is not None:
        yield wear.by_count("landings limit", "landings", figures.total_landings, life.max_landings)
