"""Measured flights as a sequence of stress peaks and valleys, for a rig or a crack-growth program.

Omission takes out whole rainflow cycles, so every other cycle keeps its size and its place.
"""

from dataclasses import dataclass

import numpy as np

from sparlog._arrays import Floats, Ints
from sparlog._damage.model import FlightDamage
from sparlog._damage.sequence import load_sequence
from sparlog._damage.stress import all_coefficients, standing_weights, with_dynamic_factors
from sparlog._damage.timeline import known_weights
from sparlog._errors import SparlogError
from sparlog._fatigue.pairing import pair_reversals
from sparlog._fatigue.rainflow import count_cycles, reversals
from sparlog._units import HOUR
from sparlog.methods._loads import MeasuredLoads

MOST_POINTS = 5_000_000


@dataclass(frozen=True)
class FlightSequence:
    """`stress` in Pa rises and falls by turns. `flight` numbers each point's flight from 1."""

    stress: Floats
    flight: Ints
    flights: int
    hours: float
    measured_damage: float
    lost_by_omission: float
    lost_by_truncation: float

    @property
    def damage(self) -> float:
        return self.measured_damage - self.lost_by_omission - self.lost_by_truncation


def flight_sequence(
    loads: MeasuredLoads,
    *,
    omit_below: float = 0.0,
    max_stress: float = np.inf,
    flights: int | None = None,
    seed: int = 0,
) -> FlightSequence:
    """The flights that have turning points, in their order, or so many `flights` shuffled.

    Shuffling uses every flight once before it uses any again. `omit_below` is an amplitude.
    """
    measured = loads._with_turning_points
    if not measured:
        raise SparlogError("the flights: none has complete turning points. Give some that have.")
    stresses = [_stresses(one, loads) for one in measured]
    order = np.arange(len(measured))
    if flights is not None:
        most = MOST_POINTS * len(stresses) // sum(map(len, stresses))
        if not 1 <= flights <= most:
            raise SparlogError(f"flights: {flights} is not from 1 to {most:,}. Correct it.")
        rounds = np.tile(order, (-(-flights // len(order)), 1))
        order = np.random.default_rng(seed).permuted(rounds, axis=1).ravel()[:flights]
    whole = np.concatenate([stresses[index] for index in order])
    flight = np.repeat(np.arange(len(order)) + 1, [len(stresses[index]) for index in order])
    kept = _without_small_cycles(whole, omit_below)
    clipped = np.minimum(whole[kept], max_stress)
    turns = reversals(clipped)
    if not len(turns):
        raise SparlogError("the sequence: nothing is left of it. Omit and truncate less.")
    before, omitted, after = (
        float(loads.curve.damage(count_cycles(signal)).damage.sum())
        for signal in (whole, whole[kept], clipped)
    )
    return FlightSequence(
        clipped[turns],
        flight[kept][turns],
        len(order),
        sum(measured[index].flight.airborne_s for index in order) / HOUR,
        measured_damage=before,
        lost_by_omission=before - omitted,
        lost_by_truncation=omitted - after,
    )


def _stresses(one: FlightDamage, loads: MeasuredLoads) -> Floats:
    timeline = one.timeline
    turns, points = one.flight.words.turning_points, [loads._point]
    sequence = load_sequence(turns.time_s, turns.value, timeline)
    known = known_weights(one.flight, loads.aircraft)
    weights = standing_weights(timeline.conditions, loads.aircraft, known)
    stress = all_coefficients(points, timeline.conditions, weights, loads.aircraft.ranges)
    stress = with_dynamic_factors(stress.take(sequence.condition), points, sequence.in_air)
    return stress.row(0).stress(sequence.nz)


def _without_small_cycles(stress: Floats, least_amplitude: float) -> Ints:
    first, second, _ = pair_reversals(stress)
    large = np.abs(stress[first] - stress[second]) >= 2 * least_amplitude
    return np.union1d(first[large], second[large])
