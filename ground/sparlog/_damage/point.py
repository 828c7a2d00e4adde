"""The damage of a batch of flights at each critical point: Turner's figure, and rainflow."""

from collections.abc import Iterator, Sequence
from itertools import repeat

import numpy as np

from sparlog._aircraft.model import AircraftType
from sparlog._arrays import Floats, Ints
from sparlog._damage.batch import Batch
from sparlog._damage.counting import Rainflow, rainflow_cycles, rainflow_parts
from sparlog._damage.ledger import Counted, Kind, Ledger
from sparlog._damage.model import PointDamage
from sparlog._damage.sequence import load_sequences, turning_points_of
from sparlog._damage.stress import Coefficients, with_dynamic_factors
from sparlog._damage.timeline import Timeline
from sparlog._damage.turner import BinnedCycles, Placed, binned_cycles, gag_cycles
from sparlog._fatigue.cycles import Cycles, part_of
from sparlog._fatigue.rainflow import join_cycles
from sparlog._flights.model import Flight
from sparlog._words.model import Series


def point_damages(
    flights: Sequence[Flight],
    batch: Batch,
    binned: tuple[BinnedCycles, BinnedCycles],
    stress: Coefficients,
    aircraft: AircraftType,
) -> Iterator[dict[str, PointDamage]]:
    """For each flight."""
    width = len(batch.conditions)
    gag = gag_cycles([one.words.peaks for one in flights], batch, stress)
    kinds = zip(Kind, (*binned_cycles(*binned, stress, aircraft), gag), strict=False)
    turner = [(cycles, kind * width + condition) for kind, (cycles, condition) in kinds]
    unseen = _unseen(gag, flights, batch)
    turns = [turning_points_of(one.words) for one in flights]
    sequence = load_sequences([one or Series() for one in turns], batch)
    dynamic = with_dynamic_factors(stress, aircraft.points, batch.is_air)
    shared, counts = rainflow_parts(sequence, dynamic)
    by_point = []
    for row, (point, count) in enumerate(zip(aircraft.points, counts, strict=True)):
        parts = [(part_of(cycles, row), cells) for cycles, cells in turner]
        parts.append((count.cycles, _cells(count, width)))
        parts += [
            (part_of(cycles, row), kind * width + condition[row])
            for cycles, condition in unseen
            for kind in (Kind.GAG, Kind.RAINFLOW_GAG)
        ]
        own = join_cycles(part[0] for part in parts), np.concatenate([part[1] for part in parts])
        ledger = Ledger(shared, dynamic.row(row), own, aircraft.curves[point.curve])
        by_point.append(_by_flight(ledger, batch, turns))
    names = [point.name for point in aircraft.points]
    return (dict(zip(names, own, strict=True)) for own in zip(*by_point, strict=True))


def _cells(count: Rainflow, width: int) -> Ints:
    cells = count.condition + Kind.RAINFLOW_WITHIN * width
    cells[count.crosses] += (Kind.RAINFLOW_GAG - Kind.RAINFLOW_WITHIN) * width
    return cells


def _unseen(gag: Placed, flights: Sequence[Flight], batch: Batch) -> list[tuple[Cycles, Ints]]:
    """The median GAG cycle, for the landings that the crew reported and the words do not show.

    It may be another landing's at each point, so its condition has a row for each too.
    """
    (cycles, condition), typical = gag, []
    for owner, flight in enumerate(flights):
        if flight.unseen_landings:
            (own,) = (batch.owner[condition] == owner).nonzero()
            middle = own[cycles.amplitude[:, own].argsort(axis=1)[:, [len(own) // 2]]]
            amplitude, mean = (
                np.take_along_axis(one, middle, 1) for one in (cycles.amplitude, cycles.mean)
            )
            count = np.full(middle.shape, float(flight.unseen_landings))
            typical.append((Cycles(amplitude, mean, count), condition[middle]))
    return typical


def _by_flight(ledger: Ledger, batch: Batch, turns: list[Series | None]) -> list[PointDamage]:
    figures = np.add.reduceat(ledger.sums, batch.first_conditions, -1).tolist()
    by_kind = (
        map(Counted._make, zip(*own, repeat(ledger), repeat(kind), batch.own_conditions))
        for kind, *own in zip(Kind, *figures, strict=True)
    )
    return [
        PointDamage._make(counted)
        if has_turns
        else PointDamage._make((*counted[: Kind.RAINFLOW_WITHIN], None, None))
        for counted, has_turns in zip(zip(*by_kind, strict=True), turns, strict=True)
    ]


def rainflow_damages(
    traces: Sequence[Series], timeline: Timeline, stress: Coefficients, aircraft: AircraftType
) -> dict[str, Floats]:
    """By point, a row for each trace: its damage in each condition, then in its GAG cycles."""
    batch, size = Batch([timeline] * len(traces)), len(timeline.conditions)
    stress = stress.take(np.arange(len(batch.conditions)) % size)
    stress = with_dynamic_factors(stress, aircraft.points, batch.is_air)
    counts, damages = rainflow_cycles(load_sequences(traces, batch), stress), {}
    for point, count in zip(aircraft.points, counts, strict=True):
        damage = aircraft.curves[point.curve].damage(count.cycles).damage
        sums = np.bincount(
            _cells(count, size * len(traces)), damage, len(Kind) * size * len(traces)
        )
        within, gag = sums.reshape(len(Kind), -1, size)[Kind.RAINFLOW_WITHIN :]
        damages[point.name] = np.column_stack((within, gag.sum(axis=1)))
    return damages
