"""Plots of crack growth."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import LogFormatter

from sparlog._aircraft.crack import CRACK_LENGTH, CrackKeys
from sparlog._fatigue.cracks.model import END_TEXTS, Crack
from sparlog._report.canvas import Plot, line_style, point_style, say_empty
from sparlog._report.method_plots_fits import SINGLE
from sparlog._report.style import MUTED
from sparlog.methods._crack_growth import CrackGrowth
from sparlog.methods._growth_fit import GrowthFit

_POINTS = 200


def growth_plot(growth: CrackGrowth, crack: Crack, hours: float | None) -> Plot:
    """`hours` is the flying in one pass, where the loads are flights."""

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        if len(growth.sizes) == 1:
            say_empty(axes, "The assumed crack never grows under these loads.")
            return
        life, sizes = growth.repeats * (hours or 1), growth.sizes / CRACK_LENGTH[crack.length_unit]
        axes.plot(life, sizes, **line_style(0))
        axes.plot(life[-1], sizes[-1], **point_style(1))
        axes.set(xlim=(0, None), ylim=(0, 1.2 * sizes[-1]))
        doubt = " (too long: loads are missing)" * bool(growth.missing)
        axes.set_xlabel(("Flying hours" if hours else "Passes through the loads") + doubt)
        axes.set_ylabel(f"Size of the assumed crack ({crack.length_unit})")
        why = END_TEXTS[growth.end].capitalize()
        axes.annotate(why, (life[-1], sizes[-1]), (0, 9), textcoords="offset points", ha="right")

    return Plot("Growth of an assumed crack", "Typical, with no safety factor.", draw, SINGLE)


def growth_fit_plot(fit: GrowthFit, keys: CrackKeys) -> Plot:
    def draw(figure: Figure) -> None:
        axes, steps, growth = figure.subplots(), fit._steps, keys.growth
        length, middles = CRACK_LENGTH[growth.rate_unit], steps.delta_k.mean(axis=1)
        rates = steps.length / steps.cycles / length
        (dots,) = axes.plot(middles / growth.intensity_size, rates, ".", label="Between readings")
        dots.set(color=MUTED, markersize=3, alpha=0.5, rasterized=True)
        delta_k = np.geomspace(middles.min(), middles.max(), _POINTS)
        for index, (label, law) in enumerate(
            (("Fitted", fit._law), ("The file's", keys.crack.law))
        ):
            rate = law.rate(delta_k, np.full(_POINTS, steps.ratio)) / length
            axes.plot(delta_k / growth.intensity_size, rate, **line_style(index), label=label)
        axes.set(xscale="log", yscale="log", ylabel=f"Growth ({growth.rate_unit} a cycle)")
        axes.set_xlabel(f"Range of stress intensity ({growth.intensity_unit})")
        axes.xaxis.set_major_formatter(LogFormatter())
        axes.xaxis.set_minor_formatter(LogFormatter(minor_thresholds=(2, 0.7)))
        axes.legend()

    return Plot("Rate of crack growth", "Measured, and by the law.", draw, SINGLE)
