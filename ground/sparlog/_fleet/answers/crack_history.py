"""The size of an assumed crack through time, and its forecast, from the sums of months.

Filled growth has no date, so it is spread over the recorded hours. Earlier hours come first.
"""

import math
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from sparlog._aircraft.life import CRACK_INSPECTION
from sparlog._arrays import Floats
from sparlog._fleet.answers.history import last_day_of_month
from sparlog._fleet.bookkeeping.cracks import AssumedCrack
from sparlog._fleet.bookkeeping.lives import AircraftLife
from sparlog._fleet.storage.connection import Folder
from sparlog._fleet.storage.database import reading
from sparlog._forecast.due import HORIZON_DAYS, Due, growth

_FORECAST_STEPS = 24
_SHORTEST_FORECAST_DAYS = 30
_MOST_TIMES_THE_PAST = 10

_Steps = list[tuple[date, Floats]]


@dataclass(frozen=True)
class CrackHistory:
    """Sizes are in m. Each day has a row: the best figure, and its low and high end."""

    crack: AssumedCrack
    due: Due
    days: list[date]
    sizes: Floats
    forecast_days: list[date]
    forecast: Floats


def crack_history(fleet: Folder, life: AircraftLife, crack: AssumedCrack) -> CrackHistory:
    due = next(one for one in life.dues if (one.point, one.what) == (crack.point, CRACK_INSPECTION))
    past = _past(fleet, life, crack)
    ahead = _ahead(life, crack, due, past[0][0]) if past else []

    def drawn(steps: _Steps) -> tuple[list[date], Floats]:
        sizes = [[crack.course.size_after(sums) for sums in ends] for _, ends in steps]
        return [day for day, _ in steps], np.array(sizes).reshape(-1, 3)

    return CrackHistory(crack, due, *drawn(past), *drawn(ahead))


def _past(fleet: Folder, life: AircraftLife, crack: AssumedCrack) -> _Steps:
    """Backwards from the present, since the period may start within a month."""
    start, grown = crack.period.since or life.summary.first_flight, crack.grown
    if start is None:
        return []
    last = max(life.summary.last_flight or start, start)
    with reading(fleet) as db:
        months = list(zip(db.sums.months(life.tail), db.sums.month_totals(life.tail), strict=True))
    filled_per_s = (grown.gaps + grown.unrecorded) / (crack.period.totals.airborne_s or math.inf)
    steps, sums = [], grown.total
    for month, totals in reversed(months):
        if month.first_day is None or last_day_of_month(month.first_day) < start:
            continue
        steps.append((min(last_day_of_month(month.first_day), last), sums))
        added = crack.filler.recorded(totals) + filled_per_s * totals.airborne_s
        sums = np.maximum(sums - added, grown.earlier)
        if month.first_day > start:
            steps.append((month.first_day, sums))
    return [(start, grown.earlier), *(reversed(steps) if steps else [(last, grown.total)])]


def _ahead(life: AircraftLife, crack: AssumedCrack, due: Due, start: date) -> _Steps:
    """To the inspection, but not so far that the past shrinks to nothing."""
    trend, pace = life.trend, crack.flown_s
    if trend is None or pace is None or not due.has_forecast:
        return []
    first = max(trend.last_day, start)
    to_due = HORIZON_DAYS if due.day is None else (due.day - first).days
    longest = _MOST_TIMES_THE_PAST * (first - start).days or to_due
    span = min(max(min(to_due, longest), _SHORTEST_FORECAST_DAYS), (date.max - first).days)
    steps = []
    for step in range(_FORECAST_STEPS + 1):
        days = math.ceil(span * step / _FORECAST_STEPS)
        flown_s = np.array(growth(days, pace, trend))[:, np.newaxis]
        steps.append((first + timedelta(days=days), crack.grown.total + flown_s * crack.per_s))
    return steps
