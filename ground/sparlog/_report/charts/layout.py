"""Places a chart's legend, axes and marks."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from sparlog._arrays import Floats
from sparlog._report.charts.model import Area, Chart, Fill, Line, Mark, Note, Pen, Values
from sparlog._report.charts.scales import Scale, Tick, scale_of
from sparlog._report.charts.shapes import (
    Dots,
    Drawing,
    Frame,
    Polygon,
    Shape,
    Stroke,
    Text,
    text_width,
)
from sparlog._report.style import MUTED, RULE

# Lengths are in points.
_INCH = 72
_LINE = 13
"""The height of a line of text."""
_PAD = 4
_TICK, _MINOR_TICK = 3.5, 2
_SAMPLE, _BETWEEN_ENTRIES = 18, 12
_BETWEEN_PANELS = 9
_RIGHT_MARGIN = 10
_ROOM_FOR_Y_TICK, _ROOM_FOR_X_TICK, _ROOM_FOR_DAY = 20, 44, 68
_MOST_TICKS = 10
_AXIS_PEN, _GRID_PEN = Pen(MUTED, 0.7), Pen(RULE, 0.6)
_NOTE_GROUND = Fill("#ffffff", opacity=0.9)


def lay_out(chart: Chart) -> Drawing:
    """A legend of several rows makes the chart taller, so that it never squeezes the data."""
    width, height = (_INCH * inches for inches in chart.size_in)
    rows = _legend_rows(chart.legend, width)
    height += _LINE * max(len(rows) - 1, 0)
    top = _LINE * len(rows) + 2 * _PAD
    bottom = height - _TICK - _PAD - _LINE * (2 if chart.x.title else 1)
    spans = _spans(top, bottom, [panel.height for panel in chart.panels])
    y_scales = [scale_of(panel.y, _data(panel.marks, "y")) for panel in chart.panels]
    y_ticks = [
        scale.ticks(_tick_count(lower - upper, _ROOM_FOR_Y_TICK))
        for scale, (upper, lower) in zip(y_scales, spans, strict=True)
    ]
    left = max((text_width(label) for ticks in y_ticks for _, label in ticks), default=0)
    left += _TICK + 2 * _PAD + (_LINE + _PAD) * any(panel.y.title for panel in chart.panels)
    right = width - _RIGHT_MARGIN
    x_scale = scale_of(chart.x, _data([one for each in chart.panels for one in each.marks], "x"))
    room = _ROOM_FOR_DAY if chart.x.kind == "days" else _ROOM_FOR_X_TICK
    x_ticks = x_scale.ticks(_tick_count(right - left, room))

    shapes = list(_legend(rows, right))
    for panel, y_scale, ticks, span in zip(chart.panels, y_scales, y_ticks, spans, strict=True):
        place = _Place(Frame(left, span[0], right, span[1]), x_scale, y_scale)
        shapes += place.axes(x_ticks, ticks, has_grid=chart.has_grid)
        shapes += (shape for mark in panel.marks for shape in place.mark(mark))
        shapes.append(Text(_LINE / 2, sum(span) / 2, panel.y.title, is_upright=True))
    shapes += place.x_labels(x_ticks)
    shapes.append(Text((left + right) / 2, height - _LINE / 2, chart.x.title))
    return Drawing(width, height, [one for one in shapes if not isinstance(one, Text) or one.text])


def _data(marks: Sequence[Mark], along: str) -> list[Values]:
    return [getattr(mark, along) for mark in marks if not isinstance(mark, Note)]


def _tick_count(length: float, room: float) -> int:
    return min(max(int(length / room), 2), _MOST_TICKS)


def _spans(top: float, bottom: float, heights: Sequence[float]) -> list[tuple[float, float]]:
    """The top and the bottom of each panel."""
    unit = (bottom - top - _BETWEEN_PANELS * (len(heights) - 1)) / sum(heights)
    spans = []
    for height in heights:
        spans.append((top, top + unit * height))
        top += unit * height + _BETWEEN_PANELS
    return spans


def _entry_width(label: str) -> float:
    return _BETWEEN_ENTRIES + _SAMPLE + _PAD + text_width(label)


def _legend_rows(legend: Mapping[str, Line | Area], width: float) -> list[list[Line | Area]]:
    rows: list[list[Line | Area]] = []
    used = width
    for label, mark in legend.items():
        used += _entry_width(label)
        if used > width:
            rows.append([])
            used = _entry_width(label)
        rows[-1].append(mark)
    return rows


def _legend(rows: Sequence[Sequence[Line | Area]], right: float) -> Iterator[Shape]:
    widest = max((sum(_entry_width(mark.label) for mark in row) for row in rows), default=0)
    for number, row in enumerate(rows):
        x, y = right - widest + _BETWEEN_ENTRIES, _LINE * (number + 0.5)
        for mark in row:
            if isinstance(mark, Area):
                yield _rectangle(Frame(x, y - 3.5, x + _SAMPLE, y + 3.5), mark.fill)
            if isinstance(mark, Line) and mark.pen:
                yield Stroke(np.array([x, x + _SAMPLE]), np.array([y, y]), mark.pen)
            if isinstance(mark, Line) and mark.marker:
                yield Dots(np.array([x + _SAMPLE / 2]), np.array([y]), mark.marker)
            yield Text(x + _SAMPLE + _PAD, y, mark.label, "start")
            x += _entry_width(mark.label)


def _rectangle(frame: Frame, fill: Fill) -> Polygon:
    left, top, right, bottom = frame
    return Polygon(np.array([left, right, right, left]), np.array([top, top, bottom, bottom]), fill)


def _segments(ends: Sequence[tuple[float, float, float, float]], pen: Pen) -> Stroke:
    """Each runs from one x and y to another."""
    points = np.array([(*each, np.nan, np.nan) for each in ends]).reshape(-1, 2)
    return Stroke(points[:, 0], points[:, 1], pen)


class _Place:
    """One panel on the page."""

    def __init__(self, frame: Frame, x_scale: Scale, y_scale: Scale) -> None:
        self._frame, self._x_scale, self._y_scale = frame, x_scale, y_scale

    def _x(self, values: Values) -> Floats:
        frame = self._frame
        return frame.left + (frame.right - frame.left) * self._x_scale.shares(values)

    def _y(self, values: Values) -> Floats:
        frame = self._frame
        return frame.bottom - (frame.bottom - frame.top) * self._y_scale.shares(values)

    def axes(self, x_ticks: list[Tick], y_ticks: list[Tick], *, has_grid: bool) -> Iterator[Shape]:
        left, top, right, bottom = self._frame
        grid, lines = [], [(left, top, left, bottom), (left, bottom, right, bottom)]
        for value, label in x_ticks:
            (x,) = self._x([value])
            lines.append((x, bottom, x, bottom + (_TICK if label else _MINOR_TICK)))
            grid += [(x, top, x, bottom)] * bool(label)
        for value, label in y_ticks:
            (y,) = self._y([value])
            lines.append((left - (_TICK if label else _MINOR_TICK), y, left, y))
            grid += [(left, y, right, y)] * bool(label)
            yield Text(left - _TICK - _PAD, y, label, "end", MUTED)
        if has_grid:
            yield _segments(grid, _GRID_PEN)
        yield _segments(lines, _AXIS_PEN)

    def x_labels(self, ticks: list[Tick]) -> Iterator[Shape]:
        y = self._frame.bottom + _TICK + _LINE / 2 + 1
        for value, label in ticks:
            yield Text(self._x([value])[0], y, label, colour=MUTED)

    def mark(self, mark: Mark) -> Iterator[Shape]:
        if isinstance(mark, Note):
            yield from self._note(mark)
            return
        x, y = self._x(mark.x), self._y(mark.y)
        if isinstance(mark, Area):
            known = ~np.isnan(x + y)
            yield Polygon(x[known], y[known], mark.fill, self._frame)
            return
        if mark.pen:
            yield Stroke(x, y, mark.pen, self._frame)
        if mark.marker:
            chosen = slice(None) if mark.marked is None else list(mark.marked)
            x, y = x[chosen], y[chosen]
            # A marker on the frame is drawn whole, and so is not cut off as a line is.
            left, top, right, bottom = self._frame
            inside = (left - 1 <= x) & (x <= right + 1) & (top - 1 <= y) & (y <= bottom + 1)
            yield Dots(x[inside], y[inside], mark.marker)

    def _note(self, note: Note) -> Iterator[Shape]:
        left, top, right, bottom = self._frame
        half_width, half_height = text_width(note.text) / 2 + 2, _LINE / 2
        x = np.clip(self._x([note.x])[0], left + half_width + 2, right - half_width)
        y = np.clip(self._y([note.y])[0], top + half_height, bottom - half_height)
        ground = Frame(x - half_width, y - half_height, x + half_width, y + half_height)
        yield _rectangle(ground, _NOTE_GROUND)
        yield Text(x, y, note.text, colour=note.colour)
