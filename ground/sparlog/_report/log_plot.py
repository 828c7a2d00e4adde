"""A log as it was read, by which a user can see whether its columns are the right ones."""

import numpy as np

from sparlog._arrays import Floats
from sparlog._logs.model import Log
from sparlog._report.charts.model import (
    Axis,
    Chart,
    Line,
    Note,
    Panel,
    Pen,
)
from sparlog._report.flight_plots import envelope
from sparlog._report.style import (
    HALF,
)
from sparlog._units import FOOT, KNOT, MINUTE


def log_plot(log: Log) -> Chart:
    traces = {
        "Load factor (g)": log.nz,
        "Airspeed (kt)": log.airspeed / KNOT,
        "Altitude (ft)": log.altitude / FOOT,
    }
    panels = [_panel(title, log.time_s, values) for title, values in traces.items()]
    description = "The load should stay near 1 g. Check the speeds, the heights and the length too."
    return Chart("Preview", description, Axis("Time (min)"), panels, (HALF[0], 4.4))


def _panel(title: str, time_s: Floats, values: Floats) -> Panel:
    kept = envelope(time_s, values)
    trace = Line(time_s[kept] / MINUTE, values[kept], Pen(width=0.8))
    if np.isfinite(values).any():
        return Panel(Axis(title), [trace])
    middle = (time_s[0] + time_s[-1]) / 2 / MINUTE
    return Panel(Axis(title, names=()), [trace, Note(middle, 0.5, "None")])
