"""What the analysis of one flight gives. Damage is a Miner sum: 1 is failure on the curve."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from sparlog._arrays import Floats, Ints
from sparlog._damage.growth_sums import GrowthByPoint
from sparlog._damage.ledger import Counted
from sparlog._damage.methods import Method
from sparlog._damage.timeline import Timeline
from sparlog._flights.conditions import Condition
from sparlog._flights.model import Flight
from sparlog._happenings import Exceedance


def sum_by_condition(amounts: Floats, condition: Ints, condition_count: int) -> Floats:
    return np.bincount(condition, amounts, condition_count).astype(np.float64, copy=False)


@dataclass(frozen=True)
class Extreme:
    """One of Turner's six words: the largest nz in a weight range, in the air or on the ground."""

    time_s: float
    nz: float
    condition: Condition


class Sorted(NamedTuple):
    """Turner's Step 2. The arrays of time have one entry for each condition."""

    conditions: tuple[Condition, ...]
    time_s: Floats
    measured_s: Floats
    """The part of `time_s` in which loads were recorded."""
    peak_condition: Ints
    """For each of the flight's peaks, its position in `conditions`."""
    bin_edges_g: Floats
    """Edges of the bins of |nz - 1|, from the peak threshold outwards."""
    peaks_above: Ints
    """Counts by condition and bin, as is `peaks_below`."""
    peaks_below: Ints


class Separation(NamedTuple):
    """Turner's Step 3, with one entry for each bin."""

    first_gust: Ints
    first_manoeuvre: Ints
    correction: Ints
    gust: Ints
    manoeuvre: Ints
    unpaired_troughs: Ints
    """Troughs with no peak to match, which do no damage in Turner's scheme."""
    shortfall: Ints
    """Troughs that the manoeuvres imply but that were not seen."""
    in_dead_band: Ints
    """The manoeuvres' troughs that are too small to be peaks, in a bin of their own."""

    @property
    def troughs_in_dead_band(self) -> int:
        return int(self.in_dead_band.sum())


class PointDamage(NamedTuple):
    """Both figures at one critical point."""

    gust: Counted
    manoeuvre: Counted
    gag: Counted
    rainflow_within: Counted | None
    """Rainflow cycles that stay in the air or on the ground. None without all turning points."""
    rainflow_gag: Counted | None
    """Rainflow cycles with one end in the air and the other on the ground."""

    @property
    def turner(self) -> float:
        return self.gust.total + self.manoeuvre.total + self.gag.total

    @property
    def rainflow(self) -> float | None:
        if self.rainflow_within is None or self.rainflow_gag is None:
            return None
        return self.rainflow_within.total + self.rainflow_gag.total

    @property
    def parts(self) -> tuple[Counted, ...]:
        """The parts of the default figure, with its GAG cycles last."""
        if self.rainflow_within is None or self.rainflow_gag is None:
            return self.gust, self.manoeuvre, self.gag
        return self.rainflow_within, self.rainflow_gag

    @property
    def damage(self) -> float:
        """The default figure: rainflow where turning points are complete, else Turner's."""
        return self.turner if (rainflow := self.rainflow) is None else rainflow

    @property
    def by_condition(self) -> Floats:
        """The default figure in each condition, without its GAG cycles."""
        if self.rainflow_within is None:
            return self.gust.by_condition + self.manoeuvre.by_condition
        return self.rainflow_within.by_condition


class Estimate(NamedTuple):
    """What the aircraft most likely felt at one point, with a 90 % interval."""

    by_condition: Floats
    """The best figure in each of the flight's conditions, without GAG cycles."""
    gag: float
    low: float
    high: float
    counted: float | None = None
    """The count, where nothing is added to it. Summing it in another order would round it."""

    @property
    def damage(self) -> float:
        return float(self.by_condition.sum()) + self.gag if self.counted is None else self.counted


@dataclass(frozen=True)
class FlightDamage:
    """The recorded time only: filling the gaps is the fleet's job. Extremes are for the air."""

    flight: Flight
    timeline: Timeline
    sorted: Sorted
    separation: Separation
    method: Method
    points: dict[str, PointDamage]
    """As counted."""
    estimates: dict[str, Estimate]
    instrument: str | None
    """The kind of slow instrument, such as "Garmin G1000 at 1 Hz". None where it missed nothing."""
    possible_exceedance: str
    """A sentence on the limit that a slow log may well have missed, or empty."""
    max_nz: float
    min_nz: float
    peaks_in_air: int
    capture_rate: float
    """The share of the airborne time with no gap in the loads."""
    valid_share: float
    """The capture rate, less the dropouts that were bridged."""
    exceedances: tuple[Exceedance, ...]
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]
    growth: GrowthByPoint = field(default_factory=dict)
    """Of the type's assumed cracks, as estimated."""


@dataclass(frozen=True)
class Analysis:
    """The flights of some files, and every warning about the files and the flights."""

    flights: tuple[FlightDamage, ...]
    warnings: tuple[str, ...]
