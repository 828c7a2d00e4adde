"""When a limit will be reached at current usage.

Over t days a sum grows by r t, with a variance of v t (1 + t / T): the scatter of the days to come,
and the doubt in a rate r that was measured over T days. Forecasts start at the last flight that the
fleet knows of, not today, because the aircraft may have flown since without a download.

Where the damage is an estimate, the earliest date takes the high end of both the damage so far and
its pace, and the latest date the low end.
"""

import math
from datetime import date, timedelta
from typing import NamedTuple

from sparlog._forecast.trend import Pace, Trend
from sparlog._rates.interval import Interval

CONFIDENCE_PERCENT = 90
HORIZON_DAYS = 36_525
"""A date more than a century away is not given."""
LEAST_FLYING_DAYS = 3
"""Fewer say nothing of scatter, so their forecast has no interval."""
_NORMAL_QUANTILE = 1.6449


class Due(NamedTuple):
    """A limit or an inspection of one point."""

    point: str
    what: str
    used: float
    """The share of the limit, or of the inspection's interval."""
    left: float | None
    unit: str
    day: date | None = None
    """None where it is overdue, has no forecast, or lies beyond the horizon."""
    earliest: date | None = None
    latest: date | None = None
    has_forecast: bool = False
    known: bool = True
    """False while some of the aircraft's damage is not known."""
    doubt: tuple[float, float] = (0.0, 0.0)
    """How far `used` may be too high, and how far too low."""
    damage_left: float | None = None
    """For a limit that is counted in damage."""
    later: "Due | None" = None
    """The same limit counted another way, which falls due no sooner."""
    remark: str = ""
    """What must be said wherever it is listed in full."""

    @property
    def used_interval(self) -> Interval:
        return Interval(self.used, self.used - self.doubt[0], self.used + self.doubt[1])

    @property
    def may_be_overdue(self) -> bool:
        return not self.overdue and self.used_interval.high >= 1

    @property
    def overdue(self) -> bool:
        return self.used >= 1

    @property
    def when(self) -> str:
        if self.overdue:
            return "overdue"
        if not self.known:
            return "unknown"
        if not self.has_forecast:
            return "may be overdue" if self.may_be_overdue else "no forecast"
        return "over 100 years" if self.day is None else self.day.isoformat()

    @property
    def order(self) -> tuple[bool, date, float]:
        """Sorts the most pressing first."""
        return not self.overdue, self.day or date.max, -self.used


def earlier_of(*counts: Due) -> Due:
    """Of two counts of one limit. Neither can put off a date or a doubt that the other gives."""
    first, later = sorted(counts, key=lambda due: due.order)
    if first.overdue:
        return first._replace(later=later)
    highest = max(due.used_interval.high for due in counts)
    starts = [day for due in counts if (day := due.earliest or due.day)]
    ends = [due.latest for due in counts if due.latest]
    return first._replace(
        earliest=min(starts) if any(due.earliest for due in counts) else None,
        latest=min(ends, default=None),
        doubt=(first.doubt[0], highest - first.used),
        later=later,
    )


def forecast(
    due: Due,
    remaining: float,
    pace: Pace | None,
    trend: Trend | None,
    spread: tuple[float, float] = (1.0, 1.0),
) -> Due:
    """`due` with its dates, for a sum that has `remaining` to go. `spread` is that of the pace."""
    if due.overdue or not due.known or pace is None or trend is None or not trend.has_pace:
        return due
    expected = remaining / pace.per_day if pace.per_day else math.inf
    most, least = (remaining * (1 - used) / (1 - due.used) for used in due.used_interval[1:])
    slowest, fastest = (pace.scaled(factor) for factor in spread)
    earliest = _interval_days(least, fastest, trend)[0] if least > 0 else 0.0
    latest = _interval_days(most, slowest, trend)[1]
    if math.isinf(earliest) and fastest.per_day and (least < remaining or spread[1] > 1):
        earliest = least / fastest.per_day

    def day(days: float) -> date | None:
        room = min(HORIZON_DAYS, (date.max - trend.last_day).days)
        return trend.last_day + timedelta(days=math.floor(days)) if days <= room else None

    return due._replace(
        day=day(expected), earliest=day(earliest), latest=day(latest), has_forecast=True
    )


def growth(
    days: float, pace: Pace, trend: Trend, spread: tuple[float, float] = (1.0, 1.0)
) -> Interval:
    """The growth of the sum in so many days. `spread` is that of the pace."""
    expected = low = high = pace.per_day * days
    if trend.flying_days >= LEAST_FLYING_DAYS:
        variance = pace.variance_per_day * days * (1 + days / trend.days)
        scatter = _quantile(trend) * math.sqrt(variance)
        low, high = max(low - scatter, 0.0), max(high + scatter, pace.recent_per_day * days)
    return Interval(expected, spread[0] * low, spread[1] * high)


def _interval_days(remaining: float, pace: Pace, trend: Trend) -> tuple[float, float]:
    """The days in which the two bounds of `growth` reach `remaining`: a quadratic's roots."""
    if trend.flying_days < LEAST_FLYING_DAYS or not pace.per_day:
        return math.inf, math.inf
    scatter = _quantile(trend) ** 2 * pace.variance_per_day
    middle = 2 * remaining * pace.per_day + scatter
    root = math.sqrt(scatter * (4 * remaining * (pace.per_day + remaining / trend.days) + scatter))
    earliest = 2 * remaining**2 / (middle + root)
    if pace.recent_per_day:
        earliest = min(earliest, remaining / pace.recent_per_day)
    return earliest, 2 * remaining**2 / (middle - root) if middle > root else math.inf


def _quantile(trend: Trend) -> float:
    """Student's t by Fisher's expansion, within 3 % from two degrees of freedom on.

    The fleet page needs it for every aircraft, and must not wait for scipy to load.
    """
    z, freedom = _NORMAL_QUANTILE, trend.flying_days - 1
    return z + (z**3 + z) / (4 * freedom) + (5 * z**5 + 16 * z**3 + 3 * z) / (96 * freedom**2)
