"""Plots of how aircraft are used: exceedance curves, shares of damage, and life through time."""

from collections.abc import Iterator, Mapping
from math import inf

import numpy as np

from sparlog._fleet.answers.history import History
from sparlog._forecast.due import CONFIDENCE_PERCENT
from sparlog._report.charts.model import (
    Axis,
    Chart,
    Fill,
    Line,
    Mark,
    Marker,
    Note,
    Panel,
    Pen,
    across,
    band,
    box,
    day_numbers,
)
from sparlog._report.style import (
    ALARM,
    COLOURS,
    DASH_DOT,
    DASHED,
    HALF,
    INK,
    MUTED,
    WIDE,
    area_look,
    series_look,
)
from sparlog._spectra.curves import Spectrum

CAUSES = ("GAG", "manoeuvres", "gusts", "taxiing", "other cycles")
"""Each has the same colour and hatching in every plot."""
_CAUSE_WORDS = {"GAG": "landings"}
_LEAST_LABELLED_PERCENT = 15
"""A narrower part of a bar has no room for its figure."""
_LONGEST_LABEL = 24
"""A longer name would squeeze the axes to nothing."""
_BAR_HEIGHT = 0.62
_ROOM_FOR_CAUTION = 0.07
_BEHIND = Pen(INK, 3.5, opacity=0.25)
FORECAST_PEN = Pen(INK, 1.1, DASHED)
END_PEN = Pen(ALARM, 1.0, DASH_DOT)
INTERVAL = Fill(COLOURS[0], opacity=0.13), f"{CONFIDENCE_PERCENT} % interval"
_TODAYS_INTERVAL = Pen(COLOURS[0], 4.0, opacity=0.25)
_LIMIT_IN_VIEW_PERCENT = 50
"""Below this, drawing the safe life would flatten the aircraft's own curve."""


def spectrum_plot(spectrum: Spectrum, per_nm: bool = False) -> Chart:
    x = Axis(f"{spectrum.level_title} ({spectrum.level_unit})")
    y = Axis(f"Exceedances per {'nautical mile' if per_nm else '1,000 h'}", "logarithmic")
    marks: list[Mark] = [*_curves(spectrum, per_nm)]
    if not marks:
        x, y = (Axis(axis.title, names=()) for axis in (x, y))
        marks.append(Note(0.5, 0.5, "No peaks were recorded in the air.", MUTED))
    else:
        marks[:0] = () if per_nm else _reference_curves(spectrum)
        if spectrum.caution:
            marks.append(Note(inf, inf, "Too low: slow logs miss peaks"))
            y = y._replace(headroom=_ROOM_FOR_CAUTION)
    description = f"How often a peak in the air reaches each level. {spectrum.caution}"
    return Chart(spectrum.title, description.strip(), x, [Panel(y, marks)])


def _curves(spectrum: Spectrum, per_nm: bool) -> Iterator[Line]:
    for index, curve in enumerate(spectrum.curves):
        colour, dashes, shape = series_look(index)
        pen, marker = Pen(colour, 1.2, dashes), Marker(shape, 3, colour)
        for branch in (curve.up, curve.down):
            rate = curve.per_nm(branch) if per_nm else curve.per_1000_h(branch)
            if np.isfinite(rate).any():
                steps = np.flatnonzero(np.diff(rate, append=0.0)).tolist()
                yield Line(branch.level, rate, pen, _shortened(curve.name), marker, steps)


def _reference_curves(spectrum: Spectrum) -> Iterator[Line]:
    for curve in spectrum.reference:
        nz, rate = np.array(curve.nz), 1000 * np.array(curve.per_hour)
        for side in ((nz > 1) & (rate > 0), (nz < 1) & (rate > 0)):
            yield Line(nz[side], rate[side], _BEHIND, _shortened(spectrum.reference_name))


def shares_plot(title: str, description: str, bars: Mapping[str, Mapping[str, float]]) -> Chart:
    """One bar for each subject, from its damage by each of `CAUSES`."""
    causes = [cause for cause in CAUSES if any(cause in own for own in bars.values())]
    parts: list[Mark] = []
    notes: list[Mark] = []
    for row, own in enumerate(bars.values()):
        total, start = sum(own.get(cause, 0.0) for cause in causes), 0.0
        for cause in causes:
            width = 100 * own.get(cause, 0.0) / total if total > 0 else 0.0
            fill = Fill(*area_look(CAUSES.index(cause)), edge="#ffffff")
            rows = row - _BAR_HEIGHT / 2, row + _BAR_HEIGHT / 2
            parts.append(box((start, start + width), rows, fill, _CAUSE_WORDS.get(cause, cause)))
            if width >= _LEAST_LABELLED_PERCENT:
                notes.append(Note(start + width / 2, row, f"{width:.0f} %"))
            start += width
        if total == 0:
            notes.append(Note(0, row, "no damage"))
    x = Axis("Share of the damage (%)", low=0, high=100)
    y = Axis(low=len(bars) - 0.5, high=-0.5, names=[_shortened(name) for name in bars])
    size = HALF[0], 0.95 + 0.4 * len(bars)
    return Chart(title, description, x, [Panel(y, parts + notes)], size, has_grid=False)


def _shortened(name: str) -> str:
    """The middle goes, as names most often differ at an end."""
    half = _LONGEST_LABEL // 2
    return name if len(name) <= _LONGEST_LABEL else f"{name[: half - 1]}…{name[-half:]}"


def history_plot(history: History) -> Chart:
    """For a history of one day or more."""
    name, scale = ("Reference hours", 1) if history.in_reference_hours else ("Life used", 100)
    used, expected, low, high = (
        scale * np.array(shares)
        for shares in (history.life_used, history.forecast, history.low, history.high)
    )
    # Each figure holds until the next day of flying.
    past, used = day_numbers(history.days).repeat(2)[1:], used.repeat(2)[:-1]
    ahead = day_numbers(history.forecast_days)
    marks: list[Mark] = [
        Line(past, used, label=name),
        Line(past[-1:], used[-1:], None, marker=Marker()),
    ]
    if len(ahead):
        marks.append(Line(ahead, expected, FORECAST_PEN, "At current usage"))
    least, most = (factor * used for factor in history.spread)
    if most[-1] > least[-1]:
        marks.append(band(past, least, most, *INTERVAL))
        # The last step has no width, so the band would not show today's interval.
        marks.append(Line(past[[-1, -1]], np.array((least[-1], most[-1])), _TODAYS_INTERVAL))
    if (high > low).any():
        marks.append(band(ahead, low, high, *INTERVAL))
    if not history.in_reference_hours and high.max(initial=most.max()) >= _LIMIT_IN_VIEW_PERCENT:
        marks.append(across(100, END_PEN, "Safe life"))
    panel = Panel(Axis(name if history.in_reference_hours else "Safe life used (%)"), marks)
    forecast = ", with its forecast" * bool(len(ahead))
    description = f"Through time{forecast}. Undated flying stands at the start."
    title = f"{name} at {history.point}"
    return Chart(title, description, Axis(kind="days"), [panel], (WIDE[0], 3.0))
