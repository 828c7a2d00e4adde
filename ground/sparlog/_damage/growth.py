"""What one flight does to each assumed crack, with the cycles that its instrument missed.

Growth goes with a lower power of stress than damage does, so small cycles count for more. It is
therefore summed over the estimated cycles themselves, and not scaled from the damage.
"""

from collections.abc import Iterable, Mapping

import numpy as np

from sparlog._aircraft.model import AircraftType, Point
from sparlog._arrays import Bools, Floats, Ints
from sparlog._damage import growth_sums as row
from sparlog._damage.counting import rainflow_cycles
from sparlog._damage.estimate.flight import Drawn
from sparlog._damage.estimate.interval import TURNER_RATIOS, bounds
from sparlog._damage.estimate.small_cycles import tallied_cycles
from sparlog._damage.growth_sums import GrowthByPoint, GrowthSums
from sparlog._damage.model import PointDamage
from sparlog._damage.sequence import load_sequence
from sparlog._damage.stress import Coefficients, with_dynamic_factors
from sparlog._damage.timeline import Timeline
from sparlog._fatigue.cracks.model import Crack
from sparlog._fatigue.cracks.sums import growth_sums, peak_stress, sums_length
from sparlog._fatigue.cycles import Cycles, part_of
from sparlog._fatigue.rainflow import join_cycles
from sparlog._flights.model import Flight


def flight_growth(
    flight: Flight,
    timeline: Timeline,
    points: Mapping[str, PointDamage],
    stress: Coefficients,
    drawn: Drawn | None,
    aircraft: AircraftType,
) -> GrowthByPoint:
    growth = {}
    for index, point in enumerate(aircraft.points):
        if point.crack is not None:
            crack = point.crack.crack
            summing = _Summing(crack, point, stress.row(index), flight, timeline)
            growth[index, sums_length(crack)] = summing.of(points[point.name], drawn)
    return growth


class _Summing:
    """Sums one point's cycles, and notes the largest stress among them."""

    def __init__(
        self, crack: Crack, point: Point, stress: Coefficients, flight: Flight, timeline: Timeline
    ) -> None:
        self._crack, self._point, self._stress = crack, point, stress
        self._flight, self._timeline = flight, timeline
        self._is_air: Bools = np.array([condition.in_air for condition in timeline.conditions])
        self._peak = 0.0

    def of(self, count: PointDamage, drawn: Drawn | None) -> GrowthSums:
        rows = GrowthSums.zero(sums_length(self._crack)).rows
        *within, gag = count.parts
        best = self._parts([(one.cycles, one.condition) for one in within], gag.cycles)
        low = high = counted = best.sum(axis=0)
        if count.rainflow is None:
            rows[row.TURNER_ONLY] = counted
            high, low = (counted / ratio for ratio in TURNER_RATIOS)
        else:
            turner = join_cycles(one.cycles for one in (count.gust, count.manoeuvre, count.gag))
            rows[row.RAINFLOW_OF_BOTH] = counted
            rows[row.TURNER_OF_BOTH] = growth_sums(self._crack, turner)
            if len(self._flight.words.small_cycles.count):
                best, low, high = self._with_tallies(best)
            elif drawn is not None:
                best, low, high = self._with_draws(best, drawn)
        rows[: row.LOW], total = best, best.sum(axis=0)
        rows[row.LOW], rows[row.HIGH] = np.minimum(low, total), np.maximum(high, total)
        return GrowthSums(rows, 1, self._peak, self._flight.airborne_s * (count.rainflow is None))

    def _sums(self, cycles: Cycles) -> Floats:
        self._peak = max(self._peak, peak_stress(cycles))
        return growth_sums(self._crack, cycles)

    def _parts(self, within: Iterable[tuple[Cycles, Ints]], gag: Cycles | None = None) -> Floats:
        """The rows for the air, the ground and the GAG cycles."""
        parts = np.zeros((row.LOW, sums_length(self._crack)))
        for cycles, condition in within:
            in_air = self._is_air[condition]
            for place, kept in ((row.AIR, in_air), (row.GROUND, ~in_air)):
                parts[place] += self._sums(part_of(cycles, kept))
        if gag is not None:
            parts[row.GAG] = self._sums(gag)
        return parts

    def _with_tallies(self, counted: Floats) -> tuple[Floats, Floats, Floats]:
        small = self._flight.words.small_cycles
        ways, condition = tallied_cycles(small, self._timeline, self._point, self._stress)
        low, best, high = (counted + self._parts([(cycles, condition)]) for cycles in ways)
        return best, low.sum(axis=0), high.sum(axis=0)

    def _with_draws(self, counted: Floats, drawn: Drawn) -> tuple[Floats, Floats, Floats]:
        each, stress = [], Coefficients(self._stress.at_1g[None], self._stress.per_g[None])
        stress = with_dynamic_factors(stress, [self._point], self._is_air)
        for trace in drawn.traces:
            sequence = load_sequence(trace.time_s, trace.value, self._timeline)
            ((cycles, condition, crosses),) = rainflow_cycles(sequence, stress)
            within = part_of(cycles, ~crosses), condition[~crosses]
            each.append(self._parts([within], part_of(cycles, crosses)))
            each[-1][row.GAG] *= 1 + self._flight.unseen_landings / len(sequence.landed)
        best = np.maximum(np.mean(each[:-1], axis=0), counted)
        harsher = np.maximum((each[-1] - each[0]).sum(axis=0), 0)
        figures = np.column_stack((counted.sum(axis=0), (best - counted).sum(axis=0), harsher))
        low, high = np.transpose([bounds(a, b, c, drawn.coarseness) for a, b, c in figures])
        return best, low, high
