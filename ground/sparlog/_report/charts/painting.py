"""A chart's shapes on a figure of matplotlib, which can write them in any format of file."""

from typing import Any, Literal

import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon as Patch
from matplotlib.text import Text as Label
from matplotlib.transforms import Affine2D, Bbox, TransformedBbox

from sparlog._report.charts.shapes import Dots, Drawing, Polygon, Shape, Stroke, Text
from sparlog._report.style import Dashes

_INCH = 72
_ALIGNMENTS: dict[str, Literal["left", "center", "right"]] = {
    "start": "left",
    "middle": "center",
    "end": "right",
}


def paint(drawing: Drawing) -> Figure:
    figure = Figure(figsize=(drawing.width / _INCH, drawing.height / _INCH))
    from_top_left = Affine2D().scale(1 / drawing.width, -1 / drawing.height).translate(0, 1)
    to_figure = from_top_left + figure.transFigure
    for order, shape in enumerate(drawing.shapes):
        if not isinstance(shape, Text) and np.isnan(shape.x + shape.y).all():
            continue
        artist = _artist(shape)
        artist.set(transform=to_figure, zorder=order)
        if isinstance(shape, Stroke | Polygon) and shape.within:
            left, top, right, bottom = shape.within
            artist.set_clip_box(TransformedBbox(Bbox([[left, bottom], [right, top]]), to_figure))
        figure.add_artist(artist)
    return figure


def line_dashes(dashes: Dashes) -> Any:
    """As matplotlib's `linestyle`."""
    return (0, dashes) if dashes else "-"


def _artist(shape: Shape) -> Artist:
    if isinstance(shape, Stroke):
        colour, width, dashes, opacity = shape.pen
        style = line_dashes(dashes)
        return Line2D(shape.x, shape.y, color=colour, lw=width, ls=style, alpha=opacity)
    if isinstance(shape, Dots):
        marker, size, colour = shape.marker
        return Line2D(shape.x, shape.y, color=colour, ls="none", marker=marker, markersize=size)
    if isinstance(shape, Polygon):
        fill = shape.fill
        return Patch(
            np.column_stack((shape.x, shape.y)),
            facecolor=fill.colour or "none",
            edgecolor=fill.edge or "none",
            hatch=fill.hatch,
            alpha=fill.opacity,
        )
    return Label(
        shape.x,
        shape.y,
        shape.text,
        color=shape.colour,
        horizontalalignment=_ALIGNMENTS[shape.anchor],
        verticalalignment="center" if shape.is_upright else "center_baseline",
        rotation=90 * shape.is_upright,
    )
