"""A chart as it lies on the page, in points from its top left corner."""

import unicodedata
from collections.abc import Sequence
from typing import Literal, NamedTuple

from sparlog._arrays import Floats
from sparlog._report.charts.model import Fill, Marker, Pen
from sparlog._report.style import FONT_PT, INK

_LETTER_WIDTHS = {
    **dict.fromkeys(" .,:;'!|ijlI", 0.32),
    **dict.fromkeys("()[]-/frt⁻⁰¹²³⁴⁵⁶⁷⁸⁹", 0.41),
    **dict.fromkeys("mwMW%@…×−", 0.98),
}
"""In font sizes. The reader's font is not known, so these are those of a wide one."""


class Frame(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float


class Stroke(NamedTuple):
    x: Floats
    y: Floats
    pen: Pen
    within: Frame | None = None


class Polygon(NamedTuple):
    x: Floats
    y: Floats
    fill: Fill
    within: Frame | None = None


class Dots(NamedTuple):
    x: Floats
    y: Floats
    marker: Marker


class Text(NamedTuple):
    """`y` is that of its middle."""

    x: float
    y: float
    text: str
    anchor: Literal["start", "middle", "end"] = "middle"
    colour: str = INK
    is_upright: bool = False


Shape = Stroke | Polygon | Dots | Text


class Drawing(NamedTuple):
    width: float
    height: float
    shapes: Sequence[Shape]


def text_width(text: str) -> float:
    return FONT_PT * sum(map(_letter_width, text))


def _letter_width(letter: str) -> float:
    if unicodedata.east_asian_width(letter) in "WF":
        return 1.0
    return _LETTER_WIDTHS.get(letter, 0.74 if letter.isupper() else 0.63)
