"""The range of an axis, the place of a value on it, and its ticks."""

import math
from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

import numpy as np

from sparlog._arrays import Floats
from sparlog._report.charts.model import Axis, Values
from sparlog._report.style import logarithmic_label, power_label

_MARGIN = 0.05
_LEAST_SPAN = 1e-9
"""As a share of their size, values that are closer than this are one value."""
_LEAST_DAYS = 14
_MOST_DECIMALS, _MOST_PLAIN = 5, 1e7
_DAY_STEPS = (1, 2, 7, 14)
_MONTH_STEPS = (1, 2, 3, 6)
_MONTH_DAYS, _YEAR_DAYS = 30.4, 365.25

Tick = tuple[float, str]
"""A value and its label. A minor tick has none."""


class Scale(NamedTuple):
    axis: Axis
    low: float
    high: float
    """Both are logarithms, on such an axis."""

    def shares(self, values: Values) -> Floats:
        """How far along the axis each value lies, from 0 to 1."""
        shares = (_straightened(self.axis, values) - self.low) / (self.high - self.low)
        return np.where(np.isinf(shares), shares > 0, shares)

    def ticks(self, most: int) -> list[Tick]:
        """With about `most` labels, or fewer."""
        if self.axis.names is not None:
            return [(float(at), name) for at, name in enumerate(self.axis.names)]
        kinds = {"linear": _linear_ticks, "logarithmic": _decade_ticks, "days": _day_ticks}
        return kinds[self.axis.kind](min(self.low, self.high), max(self.low, self.high), most)


def scale_of(axis: Axis, data: Iterable[Values]) -> Scale:
    """It holds all the data, unless the axis has ends of its own."""
    ends = [math.nan if end is None else end for end in (axis.low, axis.high)]
    given = _straightened(axis, ends)
    values = np.concatenate([given, *(_straightened(axis, each) for each in data)])
    values = values[np.isfinite(values)]
    low, high = (float(values.min()), float(values.max())) if len(values) else (0.0, 1.0)
    margin = _MARGIN * (high - low)
    if axis.kind == "days":
        margin = max(margin, (_LEAST_DAYS - (high - low)) / 2)
    elif high - low <= _LEAST_SPAN * abs(high):
        margin = 0.5 if axis.kind == "logarithmic" else _MARGIN * abs(high) or 1.0
    found = np.array([low - margin, high + margin + axis.headroom * (high - low)])
    if given[0] != given[1]:
        found = np.where(np.isnan(given), found, given)
    return Scale(axis, *found.tolist())


def _straightened(axis: Axis, values: Values) -> Floats:
    plain = np.asarray(values, dtype=float)
    if axis.kind != "logarithmic":
        return plain
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(np.isinf(plain), plain, np.log10(plain))


def _round_step(least: float) -> float:
    """The first of 1, 2, 5, 10, 20 and so on that is no smaller."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * times for times in (1, 2, 5, 10) if power * times >= least * (1 - 1e-9))


def _multiples(low: float, high: float, step: float) -> range:
    return range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)


def _linear_ticks(low: float, high: float, most: int) -> list[Tick]:
    step = _round_step((high - low) / most)
    while len(_multiples(low, high, step)) < 2:  # One tick gives no scale.
        step = _round_step(0.4 * step)
    values = [step * times for times in _multiples(low, high, step)]
    decimals = max(-math.floor(math.log10(step) + 1e-9), 0)
    labels = [f"{value:,.{decimals}f}" for value in values]
    if decimals > _MOST_DECIMALS or max(-low, high) >= _MOST_PLAIN:
        powers = [power_label(value) if value else "0" for value in values]
        if step >= max(-low, high) / 100:  # Their three figures tell them apart.
            labels = powers
    return [(value, label.replace("-", "−")) for value, label in zip(values, labels, strict=True)]


def _decade_ticks(low: float, high: float, most: int) -> list[Tick]:
    least, greatest = 10.0**low, 10.0**high
    stride = math.ceil((high - low) / most)
    values = [
        digit * 10.0**power
        for power in range(math.floor(low), math.floor(high) + 1)
        if power % stride == 0
        for digit in (range(1, 10) if stride == 1 else (1,))
    ]
    ticks = [
        (at, logarithmic_label(at, least, greatest)) for at in values if least <= at <= greatest
    ]
    has_scale = sum(bool(label) for _, label in ticks) > 1
    return ticks if has_scale else _linear_ticks(least, greatest, most)


def _day_ticks(low: float, high: float, most: int) -> list[Tick]:
    first, last = max(math.ceil(low), 1), min(math.floor(high), date.max.toordinal())
    apart = (high - low) / most
    if step := next((days for days in _DAY_STEPS if days >= apart), 0):
        # Day 1 was a Monday, so weeks start on one.
        days = map(date.fromordinal, range(first + (1 - first) % step, last + 1, step))
        return [(day.toordinal(), f"{day.day} {day:%b} {day.year}") for day in days]
    step = next((months for months in _MONTH_STEPS if months * _MONTH_DAYS >= apart), 0)
    step = step or 12 * round(_round_step(max(apart / _YEAR_DAYS, 1)))
    months = _multiples(
        12 * date.fromordinal(first).year, 12 * date.fromordinal(last).year + 11, step
    )
    starts = (date(step * times // 12, step * times % 12 + 1, 1) for times in months)
    return [
        (day.toordinal(), f"{day:%b} {day.year}" if step < 12 else str(day.year))
        for day in starts
        if first <= day.toordinal() <= last
    ]
