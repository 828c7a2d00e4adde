"""Turner's stress cycles at every point: gusts, manoeuvres and ground-air-ground (GAG) cycles."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sparlog._aircraft.model import AircraftType
from sparlog._arrays import Floats, Ints
from sparlog._damage.batch import Batch
from sparlog._damage.sequence import load_sequences
from sparlog._damage.stress import Coefficients, gust_cycles, manoeuvre_cycles
from sparlog._fatigue.cycles import Cycles
from sparlog._fatigue.rainflow import cycles_between
from sparlog._logs.signals import runs
from sparlog._words.model import Peaks, Series


@dataclass(frozen=True)
class BinnedCycles:
    """Gusts or manoeuvres, with one entry for each condition and bin that has any."""

    increment_g: Floats
    count: Floats
    condition: Ints


Placed = tuple[Cycles, Ints]
"""Cycles with a row for each point, and the flight condition of each column."""


def binned_cycles(
    gusts: BinnedCycles, manoeuvres: BinnedCycles, stress: Coefficients, aircraft: AircraftType
) -> tuple[Placed, Placed]:
    factor, ratio = aircraft.method.data_handling_factor, aircraft.method.manoeuvre_trough_ratio
    dynamic = np.array([[factor * point.dynamic_factor] for point in aircraft.points])
    gust_count, manoeuvre_count = (
        one.count[None].repeat(len(dynamic), 0) for one in (gusts, manoeuvres)
    )
    gust = gust_cycles(gusts.increment_g, gust_count, stress.take(gusts.condition), dynamic)
    manoeuvre = manoeuvre_cycles(
        manoeuvres.increment_g, manoeuvre_count, stress.take(manoeuvres.condition), factor, ratio
    )
    return (gust, gusts.condition), (manoeuvre, manoeuvres.condition)


def gag_cycles(peaks: Sequence[Peaks], batch: Batch, stress: Coefficients) -> Placed:
    """One cycle for each landing, between the extreme stresses of its leg (Turner 1962, eq. 4-5).

    These include the stresses of his six extreme words. A worse one in a lighter weight range,
    which he would pass over, is taken too.
    """
    places = [(one.nz > 1).nonzero()[0] for one in peaks]
    highs = load_sequences(
        [Series(one.time_s[at], one.nz[at]) for one, at in zip(peaks, places, strict=True)], batch
    )
    landed = highs.condition[highs.landed]
    # A flight's first leg begins with the flight, and its last goes on to the end.
    legs = np.concatenate(((0,), highs.landed[:-1]))
    legs[highs.landed.searchsorted(highs.starts)] = highs.starts
    edges, _ = runs(highs.condition)
    own, legs = stress.take(highs.condition[edges]), edges.searchsorted(legs)
    ends = [own.stress(extreme.reduceat(highs.nz, edges)) for extreme in (np.maximum, np.minimum)]
    high, low = (extreme.reduceat(extreme(*ends), legs, 1) for extreme in (np.maximum, np.minimum))
    return cycles_between(high, low, np.ones(high.shape)), landed
