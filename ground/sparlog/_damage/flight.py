"""Takes flights through Turner's Steps 1 to 6, with rainflow beside them."""

from collections.abc import Iterator, Sequence

import numpy as np

from sparlog._aircraft.model import AircraftType
from sparlog._arrays import Floats
from sparlog._damage.batch import Batch
from sparlog._damage.estimate.flight import estimate_flight
from sparlog._damage.growth import flight_growth
from sparlog._damage.model import FlightDamage, Separation
from sparlog._damage.notes import (
    assumptions_of,
    estimate_assumptions,
    estimate_warnings,
    warnings_of,
)
from sparlog._damage.point import point_damages
from sparlog._damage.separation import separate_flights
from sparlog._damage.sequence import turning_points_of
from sparlog._damage.sort import sort_flights, sorted_by_flight
from sparlog._damage.stress import Coefficients, all_coefficients, standing_weights
from sparlog._damage.timeline import build_timeline, known_weights
from sparlog._damage.vibration import vibration_warnings
from sparlog._flights.exceedances import find_exceedances
from sparlog._flights.level import level_of, level_warnings, scaled_up
from sparlog._flights.model import Flight
from sparlog._flights.trace import rows_within

_WORDS_IN_BATCH = 60_000
"""Few enough for the working arrays to stay in the processor's cache."""
_WORDS_OF_A_FLIGHT = 500
"""What a flight's conditions add to the batch, however few its loads."""


def flight_damage(flight: Flight, aircraft: AircraftType, *, estimate: bool = True) -> FlightDamage:
    return flight_damages([flight], aircraft, estimate=estimate)[0]


def flight_damages(
    flights: Sequence[Flight], aircraft: AircraftType, *, estimate: bool = True
) -> list[FlightDamage]:
    """Without `estimate`, that work is skipped and the estimates equal the counts."""
    levels, damages = [level_of(flight) for flight in flights], list[FlightDamage]()
    notes = [tuple(level_warnings(*both)) for both in zip(flights, levels, strict=True)]
    for own in _batches(flights):
        damages += _damages(flights[own], notes[own], aircraft, estimate)
    for index, (flight, level) in enumerate(zip(flights, levels, strict=True)):
        if scaled := scaled_up(flight, level, aircraft):
            ways = damages[index], *_damages([scaled], [notes[index]], aircraft, estimate)
            damages[index] = max(ways, key=worst_damage)
    return damages


def _batches(flights: Sequence[Flight]) -> Iterator[slice]:
    start, size = 0, 0
    for index, flight in enumerate(flights):
        words = flight.words
        threshold_g = flights[start].words.identity.peak_threshold_g
        if size > _WORDS_IN_BATCH or words.identity.peak_threshold_g != threshold_g:
            yield slice(start, index)
            start, size = index, 0
        size += len(words.turning_points.value) + len(words.peaks.nz) + _WORDS_OF_A_FLIGHT
    if flights:
        yield slice(start, None)


def worst_damage(damage: FlightDamage) -> float:
    """As counted. No scatter factor weighs the points, so that a life table moves no flight."""
    return max(point.damage for point in damage.points.values())


def _damages(
    flights: Sequence[Flight],
    notes: Sequence[tuple[str, ...]],
    aircraft: AircraftType,
    estimate: bool,
) -> Iterator[FlightDamage]:
    batch = Batch([build_timeline(flight, aircraft) for flight in flights])
    whole = sort_flights(flights, batch, aircraft)
    separation, binned = separate_flights(whole, batch, aircraft.method.manoeuvre_trough_ratio)
    weights = [
        standing_weights(timeline.conditions, aircraft, known_weights(flight, aircraft))
        for flight, timeline in zip(flights, batch.timelines, strict=True)
    ]
    stresses = all_coefficients(
        aircraft.points, batch.conditions, np.concatenate(weights), aircraft.ranges
    )
    times_s = np.add.reduceat(
        (whole.time_s, whole.measured_s) * batch.is_air, batch.first_conditions, 1
    )
    by_point = point_damages(flights, batch, binned, stresses, aircraft)
    for index, by_condition in enumerate(sorted_by_flight(whole, flights, batch)):
        flight, timeline, points = flights[index], batch.timelines[index], next(by_point)
        own, bins = batch.own_conditions[index], len(by_condition.bin_edges_g) - 1
        stress = Coefficients(stresses.at_1g[:, own], stresses.per_g[:, own])
        estimated = estimate_flight(flight, timeline, points, stress, aircraft, fill=estimate)
        peaks, turns, dropouts = (
            flight.words.peaks,
            flight.words.turning_points,
            flight.words.dropouts,
        )
        air_peaks = _in_air(peaks.time_s, peaks.nz, flight)
        air_nz = np.concatenate((*air_peaks, *_in_air(turns.time_s, turns.value, flight), (1.0,)))
        airborne_s, measured_s = times_s[:, index].tolist()
        dropped_s = sum(
            float(one.sum()) for one in _in_air(dropouts.time_s, dropouts.value, flight)
        )
        yield FlightDamage(
            flight,
            timeline,
            by_condition,
            Separation(*(column[index, :bins] for column in separation)),
            method="turner" if turning_points_of(flight.words) is None else "rainflow",
            points=points,
            estimates=estimated.estimates,
            instrument=estimated.instrument,
            possible_exceedance=estimated.possible_exceedance,
            max_nz=float(air_nz.max()),
            min_nz=float(air_nz.min()),
            peaks_in_air=sum(map(len, air_peaks)),
            capture_rate=measured_s / airborne_s,
            valid_share=max(measured_s - dropped_s, 0) / airborne_s,
            exceedances=find_exceedances(flight, aircraft.limits),
            assumptions=(
                *assumptions_of(flight, aircraft),
                *estimate_assumptions(estimated),
            ),
            warnings=(
                *notes[index],
                *warnings_of(flight, points, aircraft, dropped_s / airborne_s),
                *vibration_warnings(flight, timeline, points, stress, aircraft),
                *estimate_warnings(estimated),
            ),
            growth=flight_growth(flight, timeline, points, stress, estimated.drawn, aircraft)
            if estimate
            else {},
        )


def _in_air(time_s: Floats, values: Floats, flight: Flight) -> list[Floats]:
    return [
        values[rows_within(time_s, start_s, end_s)]
        for start_s, end_s in (flight.airborne if len(values) else ())
    ]
