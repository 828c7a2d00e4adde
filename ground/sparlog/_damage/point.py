"""The damage of one flight at one critical point: Turner's figure, and rainflow beside it."""

from dataclasses import dataclass

import numpy as np

from sparlog._aircraft.model import AircraftType, Point
from sparlog._arrays import Floats, Ints
from sparlog._damage.model import Counted, PointDamage, sum_by_condition
from sparlog._damage.sequence import LoadSequence
from sparlog._damage.stress import Coefficients, gust_cycles, manoeuvre_cycles
from sparlog._fatigue.cycles import Curve, Cycles
from sparlog._fatigue.pairing import pair_reversals
from sparlog._fatigue.rainflow import cycles_between, join_cycles

_Placed = tuple[Cycles, Ints]
"""Cycles, and the position of each one's flight condition."""


@dataclass(frozen=True)
class BinnedCycles:
    """Gusts or manoeuvres, with one entry for each condition and bin that has any."""

    increment_g: Floats
    count: Floats
    condition: Ints


@dataclass(frozen=True)
class Loads:
    """What a flight gives every point alike."""

    gusts: BinnedCycles
    manoeuvres: BinnedCycles
    highs: LoadSequence
    """The peaks above 1 g, from which Turner takes the GAG cycle."""
    turning_points: LoadSequence | None
    unseen_landings: int


def point_damage(
    loads: Loads, point: Point, stress: Coefficients, aircraft: AircraftType
) -> PointDamage:
    factor = aircraft.method.data_handling_factor
    gusts, manoeuvres = loads.gusts, loads.manoeuvres
    gust = gust_cycles(
        gusts.increment_g, gusts.count, stress.take(gusts.condition), factor * point.dynamic_factor
    )
    manoeuvre = manoeuvre_cycles(
        manoeuvres.increment_g,
        manoeuvres.count,
        stress.take(manoeuvres.condition),
        factor,
        aircraft.method.manoeuvre_trough_ratio,
    )
    gag = _gag_cycles(loads.highs, stress)
    unseen = [_typical(gag, loads.unseen_landings)] if loads.unseen_landings else []
    parts = [(gust, gusts.condition), (manoeuvre, manoeuvres.condition), _joined([gag, *unseen])]
    if loads.turning_points is not None:
        within, across = rainflow_cycles(loads.turning_points, stress, point.dynamic_factor)
        parts += [within, _joined([across, *unseen])]
    counted = _counted(parts, aircraft.curves[point.curve], len(stress.at_1g))
    if loads.turning_points is None:
        return PointDamage(counted[0], counted[1], counted[2], None, None)
    return PointDamage(*counted)


def _gag_cycles(highs: LoadSequence, stress: Coefficients) -> _Placed:
    """One cycle for each landing, between the extreme stresses of its leg (Turner 1962, eq. 4-5).

    These include the stresses of his six extreme words. A worse one in a lighter weight range,
    which he would pass over, is taken too.
    """
    stresses = stress.take(highs.condition).stress(highs.nz)
    starts = np.concatenate(((0,), highs.landed[:-1]))
    high, low = np.maximum.reduceat(stresses, starts), np.minimum.reduceat(stresses, starts)
    return cycles_between(high, low, np.ones(len(starts))), highs.condition[highs.landed]


def _typical(gag: _Placed, count: int) -> _Placed:
    """The median GAG cycle, for the landings that the crew reported and the words do not show."""
    cycles, condition = gag
    middle = cycles.amplitude.argsort()[len(condition) // 2 :][:1]
    typical = Cycles(cycles.amplitude[middle], cycles.mean[middle], np.array([float(count)]))
    return typical, condition[middle]


def stress_sequence(sequence: LoadSequence, stress: Coefficients, dynamic_factor: float) -> Floats:
    """Rainflow cannot tell a gust from a manoeuvre, so the dynamic factor scales both."""
    nz = sequence.nz
    if dynamic_factor != 1:
        nz = np.where(sequence.in_air, 1 + (nz - 1) * dynamic_factor, nz)
    return stress.take(sequence.condition).stress(nz)


def rainflow_damage(
    sequence: LoadSequence, point: Point, stress: Coefficients, aircraft: AircraftType
) -> Floats:
    """The damage of a sequence in each condition, and last that of its GAG cycles."""
    parts = list(rainflow_cycles(sequence, stress, point.dynamic_factor))
    within, gag = _counted(parts, aircraft.curves[point.curve], len(stress.at_1g))
    return np.append(within.by_condition, gag.total)


def rainflow_cycles(
    sequence: LoadSequence, stress: Coefficients, dynamic_factor: float
) -> tuple[_Placed, _Placed]:
    """The cycles that stay in the air or on the ground, and those that cross between the two."""
    stresses = stress_sequence(sequence, stress, dynamic_factor)
    first, second, count = pair_reversals(stresses)
    increment_g = np.abs(sequence.nz - 1)
    harder_end = np.where(increment_g.take(first) >= increment_g.take(second), first, second)
    cycles = cycles_between(stresses.take(first), stresses.take(second), count)
    condition = sequence.condition.take(harder_end)
    crosses = sequence.in_air.take(first) != sequence.in_air.take(second)
    within, across = (
        (Cycles(cycles.amplitude[kept], cycles.mean[kept], count[kept]), condition[kept])
        for kept in (~crosses, crosses)
    )
    return within, across


def _joined(parts: list[_Placed]) -> _Placed:
    if len(parts) == 1:
        return parts[0]
    return join_cycles(part[0] for part in parts), np.concatenate([part[1] for part in parts])


def _counted(parts: list[_Placed], curve: Curve, condition_count: int) -> list[Counted]:
    """Miner's sum of each part. One pass through the curve serves all of them."""
    result = curve.damage(_joined(parts)[0])
    # An overload is always outside too, and most flights have neither.
    outside = result.damage * result.outside if result.outside.any() else None
    counted, start = [], 0
    for cycles, condition in parts:
        rows = slice(start, start + len(condition))
        counted.append(
            Counted(
                cycles,
                result.damage[rows],
                condition,
                by_condition=sum_by_condition(result.damage[rows], condition, condition_count),
                outside_damage=0.0 if outside is None else float(outside[rows].sum()),
                overloads=0 if outside is None else int(np.count_nonzero(result.overload[rows])),
            )
        )
        start = rows.stop
    return counted
