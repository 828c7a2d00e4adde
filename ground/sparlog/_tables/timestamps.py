"""Reads ISO timestamps in bulk, for a log that dates every row. `dates` reads the rest."""

import re

import numpy as np

from sparlog._arrays import Bools, Floats, Ints
from sparlog._tables.cells import Letters

_SHAPE = re.compile(
    rb" *(?P<year>0000)-(?P<month>00)-(?P<day>00)[T ](?P<hour>00):(?P<minute>00):(?P<second>00)"
    rb"(?:\.(?P<part>0{1,6}))?(?P<zone>Z|(?P<sign>[-+])(?P<zone_hour>00):(?P<zone_minute>00))?"
)
"""A timestamp whose digits have all been made 0."""
_MOST_SHAPES = 12
_YEARS = (1900, 2200)
"""A float holds every microsecond between these exactly, so the seconds are rounded only once."""
_ZERO = ord("0")


def parse_timestamps(letters: Letters) -> tuple[Floats, Bools]:
    """Seconds since 1970, or NaN, and which cells name a zone. One that does not counts as UTC."""
    seconds, has_zone = np.full(len(letters), np.nan), np.zeros(len(letters), bool)
    digits = letters - np.uint8(_ZERO)
    shapes = (letters - digits * (digits < 10)).view(f"S{letters.shape[1]}").ravel()
    left = np.arange(len(letters))
    for _ in range(_MOST_SHAPES):
        if not len(left):
            break
        shape = shapes[left[0]]
        is_alike = shapes[left] == shape
        rows, left = left[is_alike], left[~is_alike]
        if match := _SHAPE.fullmatch(shape):
            seconds[rows], has_zone[rows] = _seconds(digits[rows], match), bool(match["zone"])
    return seconds, has_zone & ~np.isnan(seconds)


def _seconds(digits: Letters, shape: re.Match[bytes]) -> Floats:
    def number(name: str) -> Ints:
        value = np.zeros(len(digits), np.int64)
        for place in range(*shape.span(name)):
            value = 10 * value + digits[:, place]
        return value

    year, month, day, hour, minute, second, zone_hour, zone_minute = map(
        number, ("year", "month", "day", "hour", "minute", "second", "zone_hour", "zone_minute")
    )
    months = (12 * (year - 1970) + month - 1).astype("M8[M]")
    first, next_first = ((months + ahead).astype("M8[D]").astype(np.int64) for ahead in (0, 1))
    is_real = (year >= _YEARS[0]) & (year <= _YEARS[1]) & (month >= 1) & (month <= 12)
    is_real &= (day >= 1) & (day <= next_first - first)
    is_real &= (hour < 24) & (minute < 60) & (second < 60) & (zone_hour < 24) & (zone_minute < 60)
    zone = (60 * zone_hour + zone_minute) * (-1 if shape["sign"] == b"-" else 1)
    minutes = ((first + day - 1) * 24 + hour) * 60 + minute - zone
    part = number("part") * 10 ** (6 - len(shape["part"] or b""))
    return np.where(is_real, ((60 * minutes + second) * 10**6 + part) / 1e6, np.nan)
