"""A table's clock: a count, a time of day, a date and time, or these spread over columns."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from sparlog._arrays import Floats
from sparlog._errors import SparlogError
from sparlog._logs.formats import columns
from sparlog._logs.signals import held, known, median
from sparlog._tables.dates import DAY, SERIAL_DAYS
from sparlog._tables.field import Field
from sparlog._tables.names import key
from sparlog._units import HOUR, MINUTE

_STEP_S = (1e-5, 10.0)
_FEW_DAYS = 0.02
"""A hundred rows at the slowest rate span less than this."""
_SINCE_1970_S = (1e9, 2.5e9)
"""2001 to 2049. A count outside these more likely starts from 2000, 1904 or 1900."""
_PARTS_S = {"hour": HOUR, "minute": MINUTE, "second": 1.0, "millisecond": 1e-3}
_CALENDAR = ("year", "month", "day")


class Clock(NamedTuple):
    stamps: Floats
    calendar_s: Floats | None
    """The same since 1970, if the table gives dates."""
    is_utc: bool


def read_clock(found: Mapping[str, Field], warnings: list[str]) -> Clock:
    """From the columns of a table, by channel."""
    if "time" not in found:
        seconds = np.sum(
            [
                columns.numbers(found[name], warnings) * size
                for name, size in _PARTS_S.items()
                if name in found
            ],
            axis=0,
        )
        clock = on_days(seconds, _days(found), _says_utc(found.get("hour", found["second"])))
    else:
        clock = _of_one_column(found, warnings)
    _check_step(found.get("time") or found["second"], clock.stamps)
    return clock


def on_days(seconds: Floats, days: Floats | None, is_utc: bool) -> Clock:
    """From times of day, and each row's midnight in seconds since 1970."""
    if days is None or not len(known(days)):
        return Clock(columns.past_midnight(seconds), None, False)
    is_one_day = len(np.unique(known(days))) == 1
    stamps = held(days) + (columns.past_midnight(seconds) if is_one_day else seconds)
    return Clock(stamps, stamps, is_utc)


def midnights(year: Floats, month: Floats, day: Floats) -> Floats:
    """In seconds since 1970, and NaN for what is no date. A short year is of this century."""
    year = np.where(year < 100, year + 2000, year)
    is_date = (year >= 1970) & (year < 2200) & (month >= 1) & (month <= 12) & (day >= 1)
    is_date &= day <= 31
    months = np.where(is_date, (year - 1970) * 12 + month - 1, 0).astype(np.int64)
    firsts = months.astype("datetime64[M]").astype("datetime64[D]").astype(np.float64)
    return np.where(is_date, (firsts + day - 1) * DAY, np.nan)


def _says_utc(field: Field) -> bool:
    return any(word in key(field.heading) for word in ("utc", "zulu", "gmt"))


def _days(found: Mapping[str, Field]) -> Floats | None:
    if "date" in found:
        return columns.by_change(
            found["date"], lambda cells: columns.epoch_seconds(cells.datetimes())
        )
    if all(name in found for name in _CALENDAR):
        return midnights(*(found[name].numbers(lenient=True) for name in _CALENDAR))
    return None


def _of_one_column(found: Mapping[str, Field], warnings: list[str]) -> Clock:
    time = found["time"]
    top = time.at(np.arange(min(len(time.rows), 100)))
    has_colons = 2 * sum(":" in text for text in top.texts()) > sum(map(bool, top.texts()))
    if not has_colons and not _counts_days(top):
        stamps = columns.in_si("time", time, warnings)
        is_dated = _SINCE_1970_S[0] < median(stamps) < _SINCE_1970_S[1]
        return Clock(stamps, stamps if is_dated else None, is_dated)
    if any(top.datetimes(lenient=True)):
        stamps, has_zone = time.instants()
        return Clock(stamps, stamps, _says_utc(time) or has_zone)
    seconds = time.times(lenient=bool(len(known(top.times(lenient=True)))))
    return on_days(seconds, _days(found), _says_utc(time))


def _counts_days(time: Field) -> bool:
    """Whether these are a spreadsheet's dates, saved as the numbers behind them."""
    if time.scale is not None:
        return False
    days = known(time.numbers(lenient=True))
    return bool(SERIAL_DAYS[0] <= median(days) < SERIAL_DAYS[1] and 0 < np.ptp(days) < _FEW_DAYS)


def _check_step(time: Field, stamps: Floats) -> None:
    steps = np.diff(known(stamps))
    step = median(steps[steps > 0])
    if step < _STEP_S[0] or median(steps) >= _STEP_S[1]:
        raise SparlogError(
            f"{time.cells.name}: samples {step:.3g} s apart are implausible, or too slow to show "
            f"loads. Write times as hh:mm:ss, or give their unit with "
            f"--column time={time.heading or time.index + 1}:UNIT."
        )
