"""What a flight adds to its aircraft's exceedance curves and missions. Records add in any order.

Only time in the air with working load sensors counts. Peaks are kept in fixed classes, whatever the
type's bins, so that records made decades apart still add.
"""

from __future__ import annotations

import json
import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

from sparlog._aircraft.gusts import increment_per_gust_velocity
from sparlog._aircraft.model import AircraftType
from sparlog._arrays import Floats, Ints
from sparlog._atmosphere import SEA_LEVEL_DENSITY, density, true_airspeed
from sparlog._errors import SparlogError
from sparlog._flights.conditions import Band

if TYPE_CHECKING:
    from sparlog._damage.model import FlightDamage
    from sparlog._flights.model import Flight

FORMAT = 1
NZ_CLASS_G = 0.05
GUST_VELOCITY_CLASS = 0.5
MANOEUVRE_S = 2.0
"""The two-second rule: an excursion that lasts this long is a manoeuvre, a shorter one a gust."""
_ROUNDING = 1e-9
"""Keeps a peak that lies on a class's edge, such as 1.15 g, in that class."""

Kind = Literal["gust", "manoeuvre", "gust velocity"]
_KINDS: tuple[Kind, ...] = ("gust", "manoeuvre", "gust velocity")


class Segment(NamedTuple):
    mission: str
    altitude: Band


@dataclass
class Tally:
    """The flying of one segment."""

    measured_s: float = 0.0
    distance: float = 0.0
    peaks: Counter[tuple[Kind, int]] = field(default_factory=Counter)
    """By kind and class. Class n holds sizes of n - 1 to n steps, and is negative downwards."""
    slow_s: float = 0.0
    """The part of `measured_s` from slow logs, which miss short peaks and shave the others."""

    def add(self, other: Tally) -> None:
        self.measured_s += other.measured_s
        self.distance += other.distance
        self.slow_s += other.slow_s
        self.peaks.update(other.peaks)


@dataclass
class Sorties:
    """The flights of one mission. A flight of several counts in each, by its share of the time."""

    flights: float = 0.0
    landings: float = 0.0
    gag: dict[str, float] = field(default_factory=dict)
    """The damage of their GAG cycles at each point, which holds each flight's highest peak."""

    def add(self, other: Sorties) -> None:
        self.flights += other.flights
        self.landings += other.landings
        for point, damage in other.gag.items():
            self.gag[point] = self.gag.get(point, 0.0) + damage


@dataclass(frozen=True)
class Statistics:
    segments: dict[Segment, Tally] = field(default_factory=dict)
    threshold_g: float = 0.0
    """The highest peak threshold of the flights: smaller peaks were not all counted."""
    missions: dict[str, Sorties] = field(default_factory=dict)

    def to_json(self) -> str:
        segments = [
            [
                mission,
                [None if math.isinf(limit) else limit for limit in altitude],
                tally.measured_s,
                tally.distance,
                [[_KINDS.index(kind), size, n] for (kind, size), n in sorted(tally.peaks.items())],
                tally.slow_s,
            ]
            for (mission, altitude), tally in sorted(self.segments.items())
        ]
        tallies = self.segments.values()
        fields = {
            "format": FORMAT,
            "threshold_g": self.threshold_g,
            # These sums let a query compare a whole fleet without decoding its segments.
            "measured_s": math.fsum(tally.measured_s for tally in tallies),
            "slow_s": math.fsum(tally.slow_s for tally in tallies),
            "gusts": sum(n for t in tallies for (kind, _), n in t.peaks.items() if kind == "gust"),
            "segments": segments,
            "missions": {name: vars(each) for name, each in sorted(self.missions.items())},
        }
        return json.dumps(fields, separators=(",", ":"))

    @classmethod
    def from_json(cls, text: str) -> Statistics:
        fields = json.loads(text)
        if fields["format"] > FORMAT:
            raise SparlogError(
                f"stored flight statistics have format {fields['format']}, and this Sparlog reads "
                f"up to {FORMAT}. Upgrade Sparlog."
            )
        segments = {}
        for mission, (low, high), measured_s, distance, peaks, *slow_s in fields["segments"]:
            altitude = (-math.inf if low is None else low, math.inf if high is None else high)
            counts = Counter({(_KINDS[kind], size): n for kind, size, n in peaks})
            segments[Segment(mission, altitude)] = Tally(measured_s, distance, counts, *slow_s)
        missions = {name: Sorties(**each) for name, each in fields["missions"].items()}
        return cls(segments, fields["threshold_g"], missions)


def combined(records: Iterable[Statistics]) -> Statistics:
    segments: dict[Segment, Tally] = {}
    missions: dict[str, Sorties] = {}
    threshold_g = 0.0
    for record in records:
        threshold_g = max(threshold_g, record.threshold_g)
        for segment, tally in record.segments.items():
            segments.setdefault(segment, Tally()).add(tally)
        for name, sorties in record.missions.items():
            missions.setdefault(name, Sorties()).add(sorties)
    return Statistics(segments, threshold_g, missions)


def level_nz(flight: Flight) -> float | None:
    """What the recorder takes for 1 g, from its running means before take-off.

    Without those, the lower quartile of the means in flight stands in: turns only raise a mean.
    """
    means = flight.words.mean_nz
    known = np.isfinite(means.value)
    on_ground = np.sort(means.value[known & (means.time_s <= flight.take_off_s)])
    if len(on_ground):
        return float(on_ground[len(on_ground) // 2])
    values = np.sort(means.value[known])
    return float(values[len(values) // 4]) if len(values) else None


def _segments(damage: FlightDamage) -> tuple[dict[Segment, Tally], list[int]]:
    """The time and distance of each segment, and each condition's segment, or -1 on the ground."""
    from sparlog._damage.sort import distance_by_condition

    times = damage.sorted
    segments: dict[Segment, Tally] = {}
    positions = []
    distances = distance_by_condition(damage)
    figures = times.time_s.tolist(), times.measured_s.tolist(), distances.tolist()
    for condition, time_s, measured_s, distance in zip(times.conditions, *figures, strict=True):
        if not condition.in_air:
            positions.append(-1)
            continue
        segment = Segment(condition.mission, condition.altitude)
        if segment not in segments:
            segments[segment] = Tally()
        segments[segment].measured_s += measured_s
        segments[segment].slow_s += measured_s if damage.instrument else 0.0
        segments[segment].distance += distance * measured_s / time_s if time_s else 0.0
        positions.append(list(segments).index(segment))
    return segments, positions


def _missions(damage: FlightDamage) -> dict[str, Sorties]:
    time_s: dict[str, float] = defaultdict(float)
    for condition, seconds in zip(
        damage.sorted.conditions, damage.sorted.time_s.tolist(), strict=True
    ):
        if condition.in_air and seconds:
            time_s[condition.mission] += seconds
    gag = {name: estimate.gag for name, estimate in damage.estimates.items()}
    shares = {mission: seconds / sum(time_s.values()) for mission, seconds in time_s.items()}
    landings = damage.flight.landing_count
    return {
        mission: Sorties(share, share * landings, {name: share * gag[name] for name in gag})
        for mission, share in shares.items()
    }


def flight_statistics(damage: FlightDamage, aircraft: AircraftType) -> Statistics:
    segments, positions = _segments(damage)
    peaks = damage.flight.words.peaks
    tallies = list(segments.values())
    position = np.array(positions, np.int64)[damage.sorted.peak_condition]
    increment_g = peaks.nz - 1
    gusts = (position >= 0) & (peaks.length_s < MANOEUVRE_S)
    manoeuvres = (position >= 0) & ~gusts
    _count(tallies, "gust", position[gusts], increment_g[gusts] / NZ_CLASS_G)
    _count(tallies, "manoeuvre", position[manoeuvres], increment_g[manoeuvres] / NZ_CLASS_G)
    if aircraft.wing is not None and len(damage.flight.words.air.time_s):
        velocity = increment_g[gusts] / _response(damage.flight, peaks.time_s[gusts], aircraft)
        known = np.isfinite(velocity)
        steps = velocity[known] / GUST_VELOCITY_CLASS
        _count(tallies, "gust velocity", position[gusts][known], steps)
    return Statistics(segments, damage.flight.words.identity.peak_threshold_g, _missions(damage))


def _count(tallies: list[Tally], kind: Kind, position: Ints, steps: Floats) -> None:
    classes = np.copysign(np.floor(np.abs(steps) + _ROUNDING) + 1, steps).astype(np.int64)
    for (index, size), n in Counter(zip(position.tolist(), classes.tolist(), strict=True)).items():
        tallies[index].peaks[kind, size] = n


def _response(flight: Flight, time_s: Floats, aircraft: AircraftType) -> Floats:
    """In g for each m/s of gust at each time. NaN without air data or below flying speed."""
    assert aircraft.wing is not None
    air, weights = flight.words.air, flight.words.weights
    altitude = np.interp(time_s, air.time_s, air.altitude)
    airspeed = np.interp(time_s, air.time_s, air.airspeed)
    airspeed[airspeed < aircraft.flight.landing_airspeed] = np.nan
    equivalent = true_airspeed(airspeed, altitude) * np.sqrt(density(altitude) / SEA_LEVEL_DENSITY)
    if len(weights.time_s):
        weight = np.interp(time_s, weights.time_s, weights.value)
    else:
        weight = np.full(len(time_s), aircraft.flight.default_weight)
    return increment_per_gust_velocity(aircraft.wing, weight, equivalent, altitude)
