"""A chart as an `<svg>` element, for a page that holds others and forbids inline styles."""

import itertools
import math
import re
from html import escape

from sparlog._arrays import Floats
from sparlog._report.charts.layout import lay_out
from sparlog._report.charts.model import Chart, Marker
from sparlog._report.charts.shapes import Dots, Frame, Polygon, Shape, Stroke, Text
from sparlog._report.style import FONT_PT

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_MIDDLE_TO_BASELINE = 0.35 * FONT_PT
_OUTLINES = {
    "o": "m-1 0a1 1 0 1 0 2 0a1 1 0 1 0-2 0",
    "s": "m-1-1h2v2h-2z",
    "^": "m0-1l1 2h-2z",
    "v": "m0 1l1-2h-2z",
    "D": "m0-1.3l1.3 1.3-1.3 1.3-1.3-1.3z",
    "P": "m-.3-1h.6v.7h.7v.6h-.7v.7h-.6v-.7h-.7v-.6h.7z",
    "X": "m-1-.5l.5-.5.5.5.5-.5.5.5-.5.5.5.5-.5.5-.5-.5-.5.5-.5-.5.5-.5z",
    "x": "m-1-1l2 2m0-2l-2 2",
}
"""Of each marker, from its centre, with a radius of 1."""
_HATCH_TILES = {
    "/": "M0 12L12 0M-1 1l2-2M11 13l2-2",
    "\\": "M0 0L12 12M-1 11l2 2M11-1l2 2",
    "x": "M0 12L12 0M0 0L12 12",
    "-": "M0 6h12",
    ".": "M3 3h.1M9 9h.1",
}
_TILE = 12
_TILE_PT = 22
"""Of a hatch whose sign stands once. One with four signs is four times as close."""
_HATCH_PT, _EDGE_PT = 0.6, 0.8
_serial_numbers = itertools.count(1)


def inline_svg(chart: Chart) -> str:
    drawing, writer = lay_out(chart), _Writer(f"plot{next(_serial_numbers)}-")
    body = "".join(map(writer.element, drawing.shapes))
    return _element(
        "svg",
        _element("defs", writer.definitions()) + body,
        viewBox=f"0 0 {drawing.width:.1f} {drawing.height:.1f}",
        role="img",
        aria_label=f"{chart.title}. {chart.description}",
        font_size=FONT_PT,
        stroke_linejoin="round",
    )


def _safe(text: str) -> str:
    return escape(_NOT_XML.sub("?", text))


def _value(value: str | float) -> str:
    return _safe(value) if isinstance(value, str) else f"{value:g}"


def _element(tag: str, markup: str = "", **attributes: str | float | None) -> str:
    written = "".join(
        f' {name.replace("_", "-")}="{_value(value)}"'
        for name, value in attributes.items()
        if value is not None
    )
    return f"<{tag}{written}>{markup}</{tag}>"


def _path(x: Floats, y: Floats) -> str:
    parts, command = [], "M"
    for across, down in zip(x.tolist(), y.tolist(), strict=True):
        if math.isnan(across + down):
            command = "M"
        else:
            parts.append(f"{command}{across:.1f} {down:.1f}")
            command = "L"
    return "".join(parts)


class _Writer:
    """Writes shapes, and collects what they refer to under identifiers of this chart's own."""

    def __init__(self, prefix: str) -> None:
        self._prefix = prefix
        self._defined: dict[str, str] = {}

    def definitions(self) -> str:
        return "".join(
            markup.replace(" ", f' id="{name}" ', 1) for markup, name in self._defined.items()
        )

    def _name(self, markup: str) -> str:
        return self._defined.setdefault(markup, f"{self._prefix}{len(self._defined)}")

    def element(self, shape: Shape) -> str:
        if isinstance(shape, Text):
            return _text(shape)
        if not len(shape.x):
            return ""
        if isinstance(shape, Dots):
            return self._dots(shape)
        return self._stroke(shape) if isinstance(shape, Stroke) else self._polygon(shape)

    def _clip(self, frame: Frame | None) -> str | None:
        if frame is None:
            return None
        left, top, right, bottom = frame
        area = _element("rect", x=left, y=top, width=right - left, height=bottom - top)
        return f"url(#{self._name(_element('clipPath', area, clipPathUnits='userSpaceOnUse'))})"

    def _stroke(self, stroke: Stroke) -> str:
        pen = stroke.pen
        return _element(
            "path",
            d=_path(stroke.x, stroke.y),
            fill="none",
            stroke=pen.colour,
            stroke_width=pen.width,
            stroke_dasharray=" ".join(f"{pen.width * each:.3g}" for each in pen.dashes) or None,
            stroke_linecap=None if pen.dashes else "round",
            opacity=pen.opacity if pen.opacity < 1 else None,
            clip_path=self._clip(stroke.within),
        )

    def _polygon(self, polygon: Polygon) -> str:
        fill = polygon.fill
        paints = [fill.colour or "none"]
        if fill.hatch and fill.edge:
            paints.append(self._hatch(fill.hatch, fill.edge))
        return "".join(
            _element(
                "path",
                d=_path(polygon.x, polygon.y) + "Z",
                fill=paint,
                stroke=fill.edge,
                stroke_width=fill.edge and _EDGE_PT,
                opacity=fill.opacity if fill.opacity < 1 else None,
                clip_path=self._clip(polygon.within),
            )
            for paint in paints
        )

    def _hatch(self, hatch: str, colour: str) -> str:
        size = _TILE_PT / len(hatch)
        tile = _element(
            "path",
            d=_HATCH_TILES[hatch[0]],
            stroke=colour,
            stroke_width=_HATCH_PT * _TILE / size * (2 if "." in hatch else 1),
            stroke_linecap="round",
        )
        view = f"0 0 {_TILE} {_TILE}"
        pattern = _element(
            "pattern", tile, width=size, height=size, viewBox=view, patternUnits="userSpaceOnUse"
        )
        return f"url(#{self._name(pattern)})"

    def _dots(self, dots: Dots) -> str:
        name = self._name(_marker(dots.marker))
        return "".join(
            f'<use href="#{name}" x="{x:.1f}" y="{y:.1f}"/>'
            for x, y in zip(dots.x.tolist(), dots.y.tolist(), strict=True)
        )


def _marker(marker: Marker) -> str:
    return _element(
        "path",
        d="M0 0" + _OUTLINES[marker.shape],
        transform=f"scale({marker.size / 2:g})",
        fill=marker.colour,
        stroke=marker.colour,
        stroke_width=0.4,
    )


def _text(text: Text) -> str:
    x, y = round(text.x, 1), round(text.y, 1)
    return _element(
        "text",
        _safe(text.text),
        x=x,
        y=round(y + _MIDDLE_TO_BASELINE, 1),
        fill=text.colour,
        text_anchor=text.anchor,
        transform=f"rotate(-90 {x:g} {y:g})" if text.is_upright else None,
    )
