"""Each aircraft's assumed cracks: how far they have grown, and when to look for them.

A crack starts at the size that an inspection can find, on the day of the last one or of a new part.
The next is due when its life, divided by the safety factor, is used. This is one more limit beside
those that the type states, and moves none of them. It reads only the sums of periods and months.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

import numpy as np

from sparlog._aircraft.crack import CRACK_LENGTH
from sparlog._aircraft.life import CRACK_INSPECTION
from sparlog._aircraft.limit_stress import limit_stress
from sparlog._aircraft.model import AircraftType
from sparlog._arrays import Floats
from sparlog._fatigue.cracks.course import Course, course_of
from sparlog._fatigue.cracks.model import END_TEXTS
from sparlog._fatigue.cracks.sums import sums_length
from sparlog._fleet.bookkeeping.rates import rates_in, type_totals_in
from sparlog._fleet.model import Period
from sparlog._fleet.storage.database import Database
from sparlog._forecast.due import Due, forecast
from sparlog._forecast.trend import WINDOW, Pace, Trend
from sparlog._rates.growth import FilledGrowth, GrowthFiller
from sparlog._rates.interval import Interval
from sparlog._rates.missing_data import ENOUGH_FOR_AVERAGE_S, Filler, Flying, total_flying
from sparlog._rates.totals import Totals, sum_totals
from sparlog._units import HOUR

_LONGEST_S = 1e6 * HOUR
"""No airframe flies so long."""
_CLOSE, _MOST_STEPS = 1e-3, 40
_LEAST_OF_HIGH = 1e-6
"""Where only the high end grows the crack, the best figure keeps a pace, to give an early date."""


@dataclass(frozen=True)
class AssumedCrack:
    point: str
    safety_factor: float
    course: Course
    filler: GrowthFiller
    period: Period
    """Since the last inspection or new part, or else the aircraft's whole life."""
    grown: FilledGrowth
    per_s: Floats
    """The growth in a second of flying at current usage, with its ends. Zero if not known."""
    flown_s: Pace | None
    """The pace of that flying, with the scatter of its severity."""
    known: bool

    @property
    def size(self) -> Interval:
        """In m, with no safety factor."""
        return Interval(*map(self.course.size_after, self.grown.total))

    def used(self, sums: Floats) -> float:
        """The share of the inspection's interval."""
        return 1.0 if self.course.is_critical else self.safety_factor * self.course.life_share(sums)

    def size_text(self, size: float) -> str:
        unit = self.course.crack.length_unit
        return f"{size / CRACK_LENGTH[unit]:.3g} {unit}"


def assumed_cracks(
    db: Database, tail: str, aircraft: AircraftType, trend: Trend | None
) -> Iterator[AssumedCrack]:
    periods = {(one.point, one.inspection): one for one in db.sums.periods(tail)}
    whole, fleet = periods["", ""], type_totals_in(db, aircraft.name)
    penalty = aircraft.method.missing_data_penalty
    damage = db.cached(
        ("filler", aircraft.name), lambda: Filler.of(rates_in(db, aircraft.name), penalty)
    )
    is_waiting = tail in db.cached("waiting", db.sources.waiting_tails)
    recent = _recent(db, tail, whole.totals, trend)
    for index, point in enumerate(aircraft.points):
        keys = point.crack
        if keys is None:
            continue
        filler = GrowthFiller(index, sums_length(keys.crack), whole.totals, fleet, damage)
        period = periods.get((point.name, CRACK_INSPECTION), periods.get((point.name, ""), whole))
        grown = filler.fill(period.totals, period.unrecorded, period.earlier)
        stress = max(limit_stress(aircraft, point) or 0.0, filler.peak_stress)
        yield AssumedCrack(
            point.name,
            keys.safety_factor,
            course_of(keys.crack, stress),
            filler,
            period,
            grown,
            np.nan_to_num(_per_s(filler, whole, recent)),
            _flown_s(trend, point.name, whole),
            known=grown.known and not is_waiting,
        )


def _recent(db: Database, tail: str, whole: Totals, trend: Trend | None) -> Totals:
    """The months of current usage."""
    if trend is None:
        return whole
    before = date.fromordinal(max(trend.last_day.toordinal() - WINDOW.days, 1))
    months = db.sums.month_totals(tail, after=before.isoformat()[: len("YYYY-MM")])
    recent = sum_totals(months, whole.points)
    return recent if recent.measured_airborne_s >= ENOUGH_FOR_AVERAGE_S else whole


def _flown_per_recorded(whole: Period) -> float:
    return 1 + total_flying(whole.unrecorded).airborne_s / (whole.totals.airborne_s or math.inf)


def _per_s(filler: GrowthFiller, whole: Period, recent: Totals) -> Floats:
    """Flying will go on being missed as it has been so far."""
    if not recent.airborne_s:
        usual = filler.fleet
        return filler.cost(Flying(usual.airborne_s, usual.landings)) / (usual.airborne_s or 1)
    missed = filler.fill(whole.totals, whole.unrecorded, Flying()).unrecorded
    seen = filler.fill(recent, [], Flying()).total
    return (seen / recent.airborne_s + missed / whole.totals.airborne_s) / _flown_per_recorded(
        whole
    )


def _flown_s(trend: Trend | None, point: str, whole: Period) -> Pace | None:
    """Growth varies from day to day no more than the wider of the hours and the damage does."""
    if trend is None:
        return None
    hours = trend.airborne_s
    if (damage := trend.damage.get(point)) and damage.per_day:
        alike = damage.scaled(hours.per_day / damage.per_day)
        variance = max(hours.variance_per_day, alike.variance_per_day)
        hours = Pace(hours.per_day, variance, max(hours.recent_per_day, alike.recent_per_day))
    return hours.scaled(_flown_per_recorded(whole))


def crack_due(crack: AssumedCrack, trend: Trend | None) -> Due:
    used, low, high = map(crack.used, crack.grown.total)
    due = Due(
        crack.point,
        CRACK_INSPECTION,
        used,
        None,
        "h",
        known=crack.known,
        doubt=(used - low, high - used),
        remark=_remark(crack),
    )
    if not crack.known or crack.course.is_critical:
        return due
    per_s, slowest, fastest = _used_per_s(crack, Interval(used, low, high))
    if due.overdue or per_s * _LONGEST_S >= 1 - used:
        due = due._replace(left=(1 - used) / per_s / HOUR if per_s else None)
    basis = crack.filler.basis
    if due.left is not None and (damage := basis.estimates()[crack.filler.point].best):
        due = due._replace(damage_left=due.left * HOUR * damage / basis.airborne_s)
    per_s = max(per_s, _LEAST_OF_HIGH * fastest)
    spread = Interval(per_s, min(slowest, per_s), max(fastest, per_s)).spread
    return forecast(due, 1 - used, crack.flown_s and crack.flown_s.scaled(per_s), trend, spread)


def _used_per_s(crack: AssumedCrack, used: Interval) -> Interval:
    """On average until the inspection is due.

    Shares do not simply add: flying that is too gentle to start a crack may still grow one that
    harsher flying has started. So the flying to come is added to the sums, until they use it up.
    """
    past, ahead_s = crack.grown.total, _LONGEST_S

    def pace(end: int) -> float:
        return max(crack.used(past[end] + ahead_s * crack.per_s[end]) - used[end], 0) / ahead_s

    for _ in range(_MOST_STEPS if used.best < 1 else 0):
        if (per_s := pace(0)) * ahead_s <= (1 - used.best) * (1 + _CLOSE):
            break
        ahead_s = (1 - used.best) / per_s
    return Interval(pace(0), pace(1), pace(2))


def _remark(crack: AssumedCrack) -> str:
    course = crack.course
    if course.is_critical:
        return (
            f"no interval is safe: at the {crack.size_text(course.sizes[0])} that an inspection "
            f"can find, {END_TEXTS[course.end]}"
        )
    if not crack.known:
        return ""
    size, last = crack.course.size_after(crack.grown.total[0]), course.sizes[-1]
    if size >= last:
        return f"assumed size has reached its end of {crack.size_text(last)}"
    return f"assumed size {crack.size_text(size)}, ending at {crack.size_text(last)}"
