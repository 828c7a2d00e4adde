"""An hour of flying as cycles of nz, and the damage that it does to any type."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sparlog._aircraft.model import AircraftType, Point
from sparlog._aircraft.reference import ExceedanceCurve
from sparlog._arrays import Floats
from sparlog._damage.stress import coefficients, standing_weights
from sparlog._fatigue.cycles import Cycles
from sparlog._fatigue.rainflow import cycles_between, join_cycles
from sparlog._flights.conditions import Band, Condition, bands
from sparlog._units import FOOT

_STEPS_IN_A_CLASS = 32
_CRUISE = 2.0
"""Times the take-off speed."""
_CRUISE_ALTITUDE = 3000 * FOOT


class Usage(NamedTuple):
    """Each row holds the nz at both ends of a cycle, and how many such cycles an hour has."""

    air: Floats
    ground: Floats
    landings: Floats
    """The first end is in the air, and the second on the ground."""


def usage_from(curves: Sequence[ExceedanceCurve], landings_per_hour: float) -> Usage:
    """Pairs each peak with the trough that is as frequent, and else with 1 g.

    Each landing adds one cycle, from standing to the load that is reached once for each landing.
    """
    air = np.concatenate([np.empty((0, 3)), *map(_paired, curves)])
    air = air[np.argsort(-air[:, 0])]
    reached = air[air[:, 2].cumsum() >= landings_per_hour, 0]
    highest = float(reached[0]) if len(reached) else float(air[-1, 0]) if len(air) else 1.0
    return Usage(air, np.empty((0, 3)), np.array([[highest, 1.0, landings_per_hour]]))


def _paired(curve: ExceedanceCurve) -> Floats:
    nz, per_hour = np.array(curve.nz), np.array(curve.per_hour)
    rates = np.unique(per_hour[per_hour > 0])
    if not len(rates):
        return np.empty((0, 3))
    steps = np.arange((len(rates) - 1) * _STEPS_IN_A_CLASS + 1) / _STEPS_IN_A_CLASS
    edges = np.exp(np.interp(steps, np.arange(len(rates)), np.log(rates)))
    middles = np.append(edges[0] / 2, np.sqrt(edges[1:] * edges[:-1]))

    def levels(sign: int) -> Floats:
        """Rates fall by equal factors between two levels. Rarer loads stand at the last level."""
        side = (sign * (nz - 1) > 0) & (per_hour > 0)
        if not side.any():
            return np.ones(len(middles))
        inwards = slice(None, None, -sign)
        rising = np.log(per_hour[side][inwards])
        return np.asarray(np.interp(np.log(middles), rising, nz[side][inwards], right=1))

    return np.column_stack((levels(1), levels(-1), np.diff(edges, prepend=0.0)))


def stress_cycles(usage: Usage, aircraft: AircraftType, point: Point) -> Cycles:
    """In cruise at the type's default weight, and in its first configuration and mission."""
    ranges, weight = aircraft.ranges, aircraft.flight.default_weight
    conditions = [
        Condition(
            in_air,
            _band(ranges.airspeed, in_air * _CRUISE * aircraft.flight.takeoff_airspeed),
            _band(ranges.altitude, in_air * _CRUISE_ALTITUDE),
            _band(ranges.weight, weight),
            ranges.configurations[0],
            ranges.missions[0],
        )
        for in_air in (False, True)
    ]
    both = coefficients(point, conditions, standing_weights(conditions, aircraft), ranges)

    def stress(nz: Floats, in_air: int) -> Floats:
        increment = (nz - 1) * (point.dynamic_factor if in_air else 1)
        total: Floats = both.at_1g[in_air] + both.per_g[in_air] * increment
        return total

    return join_cycles(
        cycles_between(stress(rows[:, 0], first), stress(rows[:, 1], second), rows[:, 2])
        for rows, first, second in ((usage.air, 1, 1), (usage.ground, 0, 0), (usage.landings, 1, 0))
    )


def _band(limits: tuple[float, ...], value: float) -> Band:
    return bands(limits)[int(np.searchsorted(limits, value, side="right"))]


def damage_per_hour(usage: Usage, aircraft: AircraftType, point: Point) -> float:
    cycles = stress_cycles(usage, aircraft, point)
    return float(aircraft.curves[point.curve].damage(cycles).damage.sum())
