"""Plots as files, through matplotlib, which nothing that makes a report or a page may import.

A `Plot` only says how to draw. Matplotlib keeps its style in a global, so drawing happens here,
under a lock. Text is never read as mathtext: it may be a user's.
"""

import io
import threading
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import matplotlib.style
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogFormatter

from sparlog._errors import SparlogError
from sparlog._files import write_atomically
from sparlog._report.charts.layout import lay_out
from sparlog._report.charts.model import Chart
from sparlog._report.charts.painting import line_dashes, paint
from sparlog._report.style import (
    COLOURS,
    FONT_PT,
    HALF,
    INK,
    MUTED,
    RULE,
    area_look,
    logarithmic_label,
    series_look,
)

_FILE_FORMATS = (".svg", ".png", ".pdf")
_STYLE: dict[str, Any] = {
    "axes.axisbelow": True,
    "axes.edgecolor": MUTED,
    "axes.formatter.limits": (-4, 7),
    "axes.formatter.useoffset": False,
    "axes.grid": True,
    "axes.labelcolor": INK,
    "axes.linewidth": 0.7,
    "axes.prop_cycle": cycler(color=COLOURS)
    + cycler(linestyle=[line_dashes(series_look(at)[1]) for at in range(len(COLOURS))]),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 9.5,
    "font.size": FONT_PT,
    "grid.color": RULE,
    "grid.linewidth": 0.6,
    "hatch.linewidth": 0.6,
    "legend.fontsize": FONT_PT,
    "legend.frameon": False,
    "lines.linewidth": 1.5,
    "lines.markersize": 4,
    "svg.fonttype": "none",
    "svg.hashsalt": "sparlog",
    "text.color": INK,
    "text.parse_math": False,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
}
_LOCK = threading.Lock()


@dataclass(frozen=True)
class Plot:
    """`description` says in a sentence what is shown, as a caption and for a screen reader."""

    title: str
    description: str
    draw: Callable[[Figure], None]
    size_in: tuple[float, float] = HALF


def line_style(index: int, *, marked: bool = False) -> dict[str, Any]:
    """Keywords of `Axes.plot` for the series with this number."""
    colour, dashes, marker = series_look(index)
    style = {"color": colour, "linestyle": line_dashes(dashes)}
    return style | {"marker": marker} if marked else style


def point_style(index: int) -> dict[str, Any]:
    """Keywords of `Axes.plot` for markers with no line between them."""
    return line_style(index, marked=True) | {"linestyle": "none"}


def area_style(index: int) -> dict[str, Any]:
    """Keywords of `Axes.bar` or `Axes.fill_between`."""
    colour, hatch = area_look(index)
    return {"facecolor": colour, "hatch": hatch, "edgecolor": "white"}


def say_empty(axes: Axes, reason: str) -> None:
    axes.set(xticks=[], yticks=[])
    axes.text(0.5, 0.5, reason, color=MUTED, ha="center", transform=axes.transAxes)


def save_plot(plot: Plot | Chart, path: Path) -> None:
    suffix = path.suffix.lower()
    if suffix not in _FILE_FORMATS:
        raise SparlogError(f"{path}: not a plot's file name. End it in .svg, .png or .pdf.")
    write_atomically(path, _render(plot, suffix))


def _render(plot: Plot | Chart, suffix: str) -> bytes:
    output = io.BytesIO()
    with _LOCK, matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        # A name in a script that the bundled font lacks is still right in SVG, which holds text.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        if isinstance(plot, Chart):
            figure = paint(lay_out(plot))
        else:
            figure = Figure(figsize=plot.size_in, layout="constrained")
            plot.draw(figure)
            _label_logarithmic_axes(figure)
        # Above the figure, where no legend can be. The tight box takes it in.
        figure.text(0.01, 1.01, plot.title, fontsize=10.5, fontweight="bold", va="bottom")
        figure.savefig(output, format=suffix[1:], dpi=160, bbox_inches="tight")
    return output.getvalue()


def _label_logarithmic_axes(figure: Figure) -> None:
    """Matplotlib's own labels for these are mathtext, which is off."""
    for axis in (axis for axes in figure.axes for axis in (axes.xaxis, axes.yaxis)):
        low, high = sorted(axis.get_view_interval())
        if low > 0 and isinstance(axis.get_major_formatter(), LogFormatter):
            axis.set_major_formatter(_labels(low, high))
        if low > 0 and isinstance(axis.get_minor_formatter(), LogFormatter):
            axis.set_minor_formatter(_labels(low, high))


def _labels(low: float, high: float) -> FuncFormatter:
    return FuncFormatter(lambda at, _: logarithmic_label(at, low, high))
