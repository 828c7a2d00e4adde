"""Plots of fits and of scatter. Stress is drawn upwards and life to the right, as is usual."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from scipy import special

from sparlog._arrays import Bools, Floats
from sparlog._fatigue.maler import Measure
from sparlog._report.canvas import Plot, line_style, point_style
from sparlog._report.style import MUTED, WIDE
from sparlog.methods._findings.fits import Design
from sparlog.methods._hangartner import HangartnerFit
from sparlog.methods._lives import LivesFit
from sparlog.methods._maler import MalerFit
from sparlog.methods._power_law import PowerLawFit
from sparlog.methods._read_tests import CycleStresses, Levels
from sparlog.methods._scatter import LifeRatios, pooled_sigma
from sparlog.methods._specimens import Specimens
from sparlog.methods._turner import TurnerFit

SINGLE = (6.4, 4.2)
_BAND_POINTS = 15
_MOST_RATIOS = 6
_MOST_MARKERS = 2000
_PAPER_TICKS = (1e-5, 1e-4, 0.001, 0.01, 0.1, 0.5, 0.9, 0.99, 0.999)


def _tests(axes: Axes, x: Floats, y: Floats, run_out: Bools, index: int, label: str | None) -> None:
    axes.plot(x[~run_out], y[~run_out], **point_style(index), label=label)
    if run_out.any():
        hollow = point_style(index)
        hollow.update(marker=">", markerfacecolor="none", markersize=7)
        axes.plot(
            x[run_out], y[run_out], **hollow, label="run-outs" if label == "failures" else None
        )


def _residuals(axes: Axes, specimens: Specimens, residuals: Floats) -> None:
    axes.axhline(0, color=MUTED, linestyle="-", linewidth=0.8)
    _tests(axes, specimens.cycles / 10**residuals, residuals, specimens.run_out, 0, "failures")
    axes.set(xscale="log", xlabel="Fitted life (cycles)", ylabel="Residual in lg N")
    if specimens.run_outs:
        axes.legend(frameon=True)


def _probability_paper(axes: Axes, low: float, high: float) -> None:
    ticks = [tick for tick in _PAPER_TICKS if low <= special.ndtri(tick) <= high]
    axes.set_yticks(special.ndtri(ticks), [f"{100 * tick:g} %" for tick in ticks])
    axes.set(xscale="log", ylim=(low, high))


def power_law_plot(fit: PowerLawFit, tests: Specimens, levels: Levels, design: Design) -> Plot:
    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        stress = np.geomspace(levels.stress.min(), levels.stress.max(), _BAND_POINTS)
        low, high = fit.life_bounds(stress, design.confidence).T
        label = f"{100 * design.confidence:g} % bounds"
        axes.fill_betweenx(stress, low, high, color=MUTED, alpha=0.2, linewidth=0, label=label)
        axes.plot(fit.life(stress), stress, **line_style(0), label="median")
        if design.survival is not None:
            lives = fit.design_life(stress, design.survival, design.confidence)
            axes.plot(lives, stress, **line_style(1), label=f"{100 * design.survival:g} % survival")
        _tests(axes, tests.cycles, levels.stress, tests.run_out, 0, "failures")
        unit = f" ({levels.unit})" if levels.unit else ""
        axes.set(xscale="log", yscale="log", xlabel="Cycles", ylabel=levels.kind.title() + unit)
        axes.legend()

    return Plot("S-N fit", "The tests, with the fitted line and its bounds.", draw, SINGLE)


def hangartner_plot(fit: HangartnerFit, tests: Specimens, stresses: CycleStresses) -> Plot:
    unit = stresses.unit

    def draw(figure: Figure) -> None:
        left, right = figure.subplots(1, 2)
        _residuals(left, tests, fit.residuals)
        right.axhline(0, color=MUTED, linestyle="-", linewidth=0.8)
        _tests(right, stresses.mean / unit.size, fit.residuals, tests.run_out, 0, None)
        right.set(xlabel=f"Mean stress ({unit.name})", ylabel="Residual in lg N")

    description = "Residuals against the fitted life and against the mean stress."
    return Plot(f"Residuals of Hangartner's form {fit.form}", description, draw, WIDE)


def maler_plot(fit: MalerFit, tests: Specimens, stresses: CycleStresses, measure: Measure) -> Plot:
    tested_ratio, tested_stress = stresses.ratio_and_stress(measure)

    def draw(figure: Figure) -> None:
        left, right = figure.subplots(1, 2)
        ratios = np.unique(tested_ratio.round(2))
        if len(ratios) > _MOST_RATIOS:
            ratios = np.linspace(ratios[0], ratios[-1], _MOST_RATIOS)
        nearest = np.abs(tested_ratio[:, np.newaxis] - ratios).argmin(axis=1)
        lives = np.geomspace(*tests.failure_lives, 100)
        for index, ratio in enumerate(ratios):
            stress = fit.stress_at(ratio, lives)
            left.plot(lives, stress, **line_style(index), label=f"R = {ratio + 0.0:.2g}")
            own = nearest == index
            _tests(left, tests.cycles[own], tested_stress[own], tests.run_out[own], index, None)
        advice = fit.next_test()
        left.plot(advice.life, advice.stress, "k*", markersize=11, label="test next")
        label = f"{measure.title()} ({stresses.unit.name})"
        left.set(xscale="log", yscale="log", xlabel="Cycles", ylabel=label)
        left.legend()
        _residuals(right, tests, fit.residuals)

    return Plot("Maléř's surface", "The S-N curve of each ratio, and the residuals.", draw, WIDE)


def lives_plot(fit: LivesFit, confidence: float) -> Plot:
    def draw(figure: Figure) -> None:
        axes, johnson = figure.subplots(), fit.johnson
        scores = special.ndtri(johnson.probabilities)
        line = np.linspace(min(scores[0], -2) - 0.5, max(scores[-1], 0) + 0.5, _BAND_POINTS)
        low, high = np.transpose([fit.life_bounds(p, confidence) for p in special.ndtr(line)])
        label = f"{100 * confidence:g} % bounds"
        axes.fill_betweenx(line, low, high, color=MUTED, alpha=0.2, linewidth=0, label=label)
        lives = 10 ** (fit.mean_lg_life + line * fit.sigma)
        axes.plot(lives, line, **line_style(0), label="maximum likelihood")
        lives = 10 ** (johnson.mean_lg_life + line * johnson.sigma)
        axes.plot(lives, line, **line_style(1), label="Johnson")
        shown = slice(None, None, len(scores) // _MOST_MARKERS + 1)
        axes.plot(johnson.lives[shown], scores[shown], **point_style(0), label="failures, ranked")
        _probability_paper(axes, line[0], line[-1])
        axes.set(xlabel="Life", ylabel="Share failed")
        axes.legend()

    return Plot("Lives", "The failures on log-normal probability paper.", draw, SINGLE)


def turner_plot(fit: TurnerFit) -> Plot:
    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        axes.axhline(1, color=MUTED, linestyle="-", linewidth=0.8)
        shown = fit.rainflow > 0
        series = {"the type's factors": fit.turner, "measured on other flights": fit.held_out}
        for index, (label, damage) in enumerate(series.items()):
            ratios = damage[shown] / fit.rainflow[shown]
            axes.plot(fit.rainflow[shown], ratios, **point_style(index), label=label)
        axes.set(xscale="log", xlabel="Rainflow damage of a flight", ylabel="Turner over rainflow")
        figure.legend(loc="outside lower center", ncols=2)

    description = "Turner's damage over rainflow's for each flight, before and after."
    return Plot("Turner's factors on held-out flights", description, draw, SINGLE)


def ratios_plot(ratios: LifeRatios) -> Plot:
    def draw(figure: Figure) -> None:
        axes, count = figure.subplots(), len(ratios.ratios)
        line = np.array([-3.2, 3.2])
        axes.axvline(1, color=MUTED, linestyle="-", linewidth=0.8)
        axes.plot(10 ** (ratios.mean_lg + line * ratios.sigma), line, **line_style(0))
        scores = special.ndtri(np.arange(1, count + 1) / (count + 1))
        axes.plot(np.sort(ratios.ratios), scores, **point_style(0))
        _probability_paper(axes, *line)
        axes.set(xlabel="Test life over calculated life", ylabel="Share of tests below")

    description = "The ratios on log-normal probability paper."
    return Plot("Tests against calculation", description, draw, SINGLE)


def pooled_plot(groups: Sequence[str], sigmas: Floats, sizes: Floats) -> Plot:
    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        axes.axhline(pooled_sigma(sigmas, sizes), **line_style(1), label="pooled")
        axes.plot(sizes, sigmas, **point_style(0), label="groups")
        for group, size, sigma in zip(groups, sizes, sigmas, strict=True):
            axes.annotate(group, (size, sigma), (4, 3), textcoords="offset points", color=MUTED)
        axes.set(xlabel="Tests in the group", ylabel="Sigma of lg life")
        axes.set_ylim(0, 1.2 * sigmas.max() or 1)
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        figure.legend(loc="outside lower center", ncols=2)

    return Plot("Pooled scatter", "The scatter of each group against its size.", draw, SINGLE)
