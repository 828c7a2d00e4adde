"""Plots of curves, programmes, comparisons and cracks."""

from collections.abc import Sequence
from datetime import date, timedelta

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from sparlog._arrays import Floats
from sparlog._fatigue.curve import FatigueCurve, StressUnit
from sparlog._fatigue.cycles import Cycles
from sparlog._fleet.answers.cracks import CrackRisk
from sparlog._report.canvas import Plot, area_style, line_style, point_style, say_empty
from sparlog._report.method_plots_fits import SINGLE
from sparlog._report.style import MUTED, WIDE, number_label
from sparlog.methods._compare import Comparison
from sparlog.methods._curves import amplitude_at_life
from sparlog.methods._first_crack import FirstCrack, size_effect
from sparlog.methods._programme import MinerSum, Programme
from sparlog.methods._sequence import FlightSequence

_POINTS = 200
_SHOWN_LIVES = (1e2, 1e9)
_SHOWN_FLIGHTS = 5
_MOST_LINES = 6
_LEAST_CHANCE = 1e-9
_LEAST_SPAN = timedelta(days=365)


def _curve_line(
    axes: Axes, curve: FatigueCurve, at: Cycles, xy: tuple[Floats, Floats], index: int, label: str
) -> None:
    """Bold where the curve is valid, and faint where it is not."""
    x, y = xy
    outside = curve.damage(Cycles(np.nan_to_num(at.amplitude), at.mean, at.count)).outside
    axes.plot(x, y, **line_style(index), alpha=0.3)
    axes.plot(x, np.where(outside, np.nan, y), **line_style(index), label=label)


def curve_plot(name: str, curve: FatigueCurve, means: Floats, unit: StressUnit) -> Plot:
    def draw(figure: Figure) -> None:
        axes, lives = figure.subplots(), np.geomspace(*_SHOWN_LIVES, _POINTS)
        for index, mean in enumerate(means):
            amplitude = amplitude_at_life(curve, lives, mean)
            at = Cycles(amplitude, np.full(_POINTS, mean), np.ones(_POINTS))
            label = f"mean {unit.text(mean)}"
            _curve_line(axes, curve, at, (lives, amplitude / unit.size), index, label)
        if not any(np.isfinite(line.get_ydata()).any() for line in axes.lines):
            say_empty(axes, "Even the smallest cycle has a shorter life than any shown.")
            return
        axes.set(xscale="log", yscale="log", xlabel="Cycles", ylabel=f"Amplitude ({unit.name})")
        axes.legend(title="Faint: outside the valid range")

    return Plot(name, "The S-N curve at each mean stress.", draw, SINGLE)


def haigh_plot(
    name: str, curve: FatigueCurve, lives: Sequence[float], means: Floats, unit: StressUnit
) -> Plot:
    def draw(figure: Figure) -> None:
        axes, mean = figure.subplots(), np.linspace(means.min(), means.max(), _POINTS)
        for index, life in enumerate(lives):
            at = Cycles(amplitude_at_life(curve, life, mean), mean, np.ones(_POINTS))
            xy = mean / unit.size, at.amplitude / unit.size
            _curve_line(axes, curve, at, xy, index, f"{number_label(life)} cycles")
        axes.set(xlabel=f"Mean ({unit.name})", ylabel=f"Amplitude ({unit.name})", ylim=(0, None))
        figure.legend(title="Faint: not valid", loc="outside right center")

    return Plot(f"Haigh diagram of {name}", "Lines of constant life.", draw, SINGLE)


def sum_plot(miner: MinerSum) -> Plot:
    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        axes.bar(np.arange(len(miner.rows)) + 1, 100 * miner.rows, **area_style(0))
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        axes.set(xlabel="Level", ylabel="Life used by one programme (%)")

    return Plot("Miner's sum by level", "The damage of each level.", draw, SINGLE)


def programme_plot(programme: Programme, spectrum: Cycles, unit: StressUnit) -> Plot:
    def draw(figure: Figure) -> None:
        left, right = figure.subplots(1, 2)
        order = spectrum.amplitude.argsort()[::-1]
        exceeded = programme.length * spectrum.count[order].cumsum()
        shown = exceeded >= 0.1
        amplitude = spectrum.amplitude[order][shown] / unit.size
        left.plot(exceeded[shown], amplitude, **line_style(1), label="spectrum")
        levels = programme.levels
        edges = np.append(min(exceeded[shown][0], 0.5), levels.count[::-1].cumsum())
        heights = levels.amplitude[::-1] / unit.size
        left.stairs(heights, edges, **line_style(0), linewidth=1.5, label="programme")
        left.set(xscale="log", xlabel="Cycles at or above", ylabel=f"Amplitude ({unit.name})")
        left.legend()
        steps = programme.steps()
        low, size = (steps.mean - steps.amplitude) / unit.size, steps.range / unit.size
        right.use_sticky_edges = False
        bars = right.bar(np.arange(len(low)) + 1, size, bottom=low, width=1, **area_style(0))
        counts = [f"{count:,.0f}" for count in steps.count]
        right.bar_label(bars, counts, padding=3, rotation=90, fontsize=7)
        right.margins(y=0.2)
        right.xaxis.set_major_locator(MaxNLocator(integer=True))
        right.set(xlabel="Step, with its cycles", ylabel=f"Stress ({unit.name})")

    return Plot("Block programme", "The levels against the spectrum, and in order.", draw, WIDE)


def sequence_plot(sequence: FlightSequence, unit: StressUnit) -> Plot:
    def draw(figure: Figure) -> None:
        axes, shown = figure.subplots(), sequence.flight <= _SHOWN_FLIGHTS
        axes.plot(sequence.stress[shown] / unit.size, **line_style(0), linewidth=0.6)
        for start in np.flatnonzero(np.diff(sequence.flight[shown])):
            axes.axvline(start + 0.5, color=MUTED, linestyle=":", linewidth=0.8)
        axes.set(xlabel="Peak or valley", ylabel=f"Stress ({unit.name})")

    return Plot("The first flights of the sequence", "Stress at each reversal.", draw, WIDE)


def _comparison_label(comparison: Comparison) -> str:
    share = round(comparison.rainflow.outside_share, 2)
    return comparison.curve + (f" ({share:.0%} outside)" if share else "")


def comparison_plot(comparisons: Sequence[Comparison]) -> Plot:
    def draw(figure: Figure) -> None:
        axes, rows = figure.subplots(), np.arange(len(comparisons))
        rainflow = np.array([one.rainflow.damage for one in comparisons])
        turner = np.array([one.turner.damage for one in comparisons])
        axes.plot(rainflow, rows, **point_style(0), markersize=6, label="rainflow")
        axes.plot(turner, rows, **point_style(1), markersize=7, fillstyle="none", label="Turner")
        axes.set_yticks(rows, list(map(_comparison_label, comparisons)))
        axes.invert_yaxis()
        axes.set(xscale="log" if rainflow.all() and turner.all() else "linear", xlabel="Damage")
        figure.legend(loc="outside lower center", ncols=2)

    size = (8.0, 1.8 + 0.28 * len(comparisons))
    return Plot("Damage by curve and method", "The same loads on each curve.", draw, size)


def zone_plot(zone: FirstCrack, names: Sequence[str]) -> Plot:
    def draw(figure: Figure) -> None:
        axes, lives = figure.subplots(), np.geomspace(zone.life(1e-4), zone.life(0.999), _POINTS)
        hazards = np.array([zone.hazards(life) for life in lives]).T
        axes.plot(lives, -np.expm1(-hazards.sum(axis=0)), **line_style(0), label="the zone")
        worst = zone.hazards(zone.life(0.5)).argsort()[::-1][: _MOST_LINES - 1]
        for index, segment in enumerate(worst if len(worst) > 1 else (), 1):
            chance = -np.expm1(-hazards[segment])
            axes.plot(lives, chance, **line_style(index), label=f"segment {names[segment]}")
        axes.set(xscale="log", yscale="log", xlabel="Life", ylabel="Chance", ylim=(1e-4, 1.2))
        axes.legend()

    return Plot(
        "The first crack", "Its chance in the zone and in its worst segments.", draw, SINGLE
    )


def size_plot(most_details: int) -> Plot:
    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        details = np.unique(np.geomspace(2, max(most_details, 1000), 40).round())
        for index, (label, exact) in enumerate((("exact", True), ("by formula", False))):
            effects = [size_effect(int(count), exact=exact) for count in details]
            axes.plot(
                details, [one.shift for one in effects], **line_style(index), label=f"k_a, {label}"
            )
            spreads = [one.spread for one in effects]
            axes.plot(details, spreads, **line_style(index + 2), label=f"k_σ, {label}")
        axes.set(xscale="log", xlabel="Details", ylabel="Factor")
        axes.legend()

    return Plot("Size effect", "The two factors against the number of details.", draw, SINGLE)


def equivalent_plot(stresses: Floats, unit: StressUnit) -> Plot:
    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        axes.plot(np.arange(len(stresses)) + 1, stresses / unit.size, **point_style(0))
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        axes.set(xlabel="Flight", ylabel=f"Equivalent peak ({unit.name})", ylim=(0, None))

    return Plot("Equivalent zero-to-tension stress", "One value for each flight.", draw, SINGLE)


def risk_plot(risks: Sequence[CrackRisk], day: date) -> Plot:
    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        worst = sorted(risks, key=lambda risk: -risk.chance_by(day))[:_MOST_LINES]
        known = [risk.life.trend.last_day for risk in worst if risk.life.trend]
        start = min([*known, day - _LEAST_SPAN])
        days = [start + (day - start) * share for share in np.linspace(0, 1, _POINTS)]
        for index, risk in enumerate(worst):
            chances = [max(risk.chance_by(one), _LEAST_CHANCE) for one in days]
            label = f"{risk.life.tail}, {risk.point}"
            axes.plot(np.array(days), chances, **line_style(index), label=label)
        label = f"Chance, shown down to {number_label(_LEAST_CHANCE)}"
        axes.set(yscale="log", ylabel=label, ylim=(_LEAST_CHANCE / 2, 1.5))
        axes.legend()

    return Plot("Chance of a first crack", "For the aircraft most at risk.", draw, SINGLE)
