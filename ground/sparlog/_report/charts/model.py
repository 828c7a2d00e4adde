"""What a chart shows, in the units of its data.

An infinite coordinate stands for that edge of the panel, and NaN breaks a line.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from math import inf
from typing import Literal, NamedTuple

import numpy as np

from sparlog._arrays import Floats
from sparlog._report.style import COLOURS, HALF, INK, SOLID, Dashes

Values = Floats | Sequence[float]


class Pen(NamedTuple):
    colour: str = COLOURS[0]
    width: float = 1.5
    dashes: Dashes = SOLID
    opacity: float = 1.0


class Fill(NamedTuple):
    colour: str | None
    hatch: str = ""
    edge: str | None = None
    """The colour of the outline and of the hatch."""
    opacity: float = 1.0


class Marker(NamedTuple):
    shape: str = "o"
    size: float = 4.0
    colour: str = COLOURS[0]


class Line(NamedTuple):
    """With no pen, it is its markers alone. A `label` puts it in the legend."""

    x: Values
    y: Values
    pen: Pen | None = Pen()
    label: str = ""
    marker: Marker | None = None
    marked: Sequence[int] | None = None
    """The positions that get a marker, if not all do."""


class Area(NamedTuple):
    """The corners of its outline."""

    x: Values
    y: Values
    fill: Fill
    label: str = ""


class Note(NamedTuple):
    """Text on a white ground, which is moved as far as it must be to lie within the panel."""

    x: float
    y: float
    text: str
    colour: str = INK


Mark = Line | Area | Note


class Axis(NamedTuple):
    """An end that is not given follows the data. With `low` above `high`, it runs backwards."""

    title: str = ""
    kind: Literal["linear", "logarithmic", "days"] = "linear"
    low: float | None = None
    high: float | None = None
    names: Sequence[str] | None = None
    """They stand at 0, 1, 2 and so on, in place of numbers."""
    headroom: float = 0.0
    """Kept free above the data, as a share of their span."""


class Panel(NamedTuple):
    """Later marks lie over earlier ones."""

    y: Axis
    marks: Sequence[Mark]
    height: float = 1.0
    """Against the chart's other panels."""


@dataclass(frozen=True)
class Chart:
    """Panels above one another, which share `x`.

    `description` says in a sentence what is shown, as a caption and for a screen reader.
    """

    title: str
    description: str
    x: Axis
    panels: Sequence[Panel]
    size_in: tuple[float, float] = HALF
    has_grid: bool = True

    @property
    def legend(self) -> dict[str, Line | Area]:
        """Each label once."""
        marks = (mark for panel in self.panels for mark in panel.marks)
        return {mark.label: mark for mark in marks if not isinstance(mark, Note) and mark.label}


def across(y: float, pen: Pen, label: str = "") -> Line:
    return Line((-inf, inf), (y, y), pen, label)


def upright(x: float, pen: Pen, label: str = "") -> Line:
    return Line((x, x), (-inf, inf), pen, label)


def box(x: tuple[float, float], y: tuple[float, float], fill: Fill, label: str = "") -> Area:
    return Area((x[0], x[1], x[1], x[0]), (y[0], y[0], y[1], y[1]), fill, label)


def band(x: Floats, low: Floats, high: Floats, fill: Fill, label: str = "") -> Area:
    return Area(np.concatenate((x, x[::-1])), np.concatenate((low, high[::-1])), fill, label)


def day_numbers(days: Iterable[date]) -> Floats:
    """As an axis of days takes them."""
    return np.array([day.toordinal() for day in days], dtype=float)
