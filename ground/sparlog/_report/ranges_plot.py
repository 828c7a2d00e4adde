"""Turner's figure A-1: the damage rate, and the limits that cut it into equal steps."""

import numpy as np
from matplotlib.figure import Figure

from sparlog._aircraft.model import AircraftType
from sparlog._ranges import Design, unit_of
from sparlog._report.canvas import Plot, line_style, point_style
from sparlog._report.style import MUTED

_DRAWN_EVERY = 20


def ranges_plot(design: Design, aircraft: AircraftType) -> Plot:
    unit, size = unit_of(aircraft, design.varied)
    values, percent = design.values / size, 100 * design.rates / design.rates.max()
    limits = design.limits / size

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        at_limits = np.interp(limits, values, percent)
        axes.plot(values[::_DRAWN_EVERY], percent[::_DRAWN_EVERY], **line_style(0))
        axes.vlines(limits, 0, at_limits, color=MUTED, linewidth=0.7)
        axes.plot(limits, at_limits, label="limits", **point_style(1))
        axes.set_yticks(np.linspace(0, 100, design.steps + 1).round(1))
        axes.set_ylim(bottom=0)
        axes.set_xlabel(f"{design.varied.capitalize()} ({unit})")
        axes.set_ylabel("Damage rate (% of the largest)")
        axes.legend()

    description = f"The damage that one set of gusts does at each {design.varied}."
    return Plot(f"Damage rate at {design.point}", description, draw)
