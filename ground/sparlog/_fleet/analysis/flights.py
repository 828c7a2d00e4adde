"""Analyses the flights that a source holds, in each of the ways that a fleet compares them."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import groupby
from typing import NamedTuple

from sparlog._aircraft.model import AircraftType
from sparlog._damage.flight import flight_damages, worst_damage
from sparlog._damage.model import FlightDamage
from sparlog._fleet.analysis.inputs import Correction
from sparlog._fleet.duplicates.outline import Outline
from sparlog._fleet.duplicates.outlining import fingerprints_of, landmarks_in, measured_spans
from sparlog._flights.level import level_doubt, level_of, refusal_of
from sparlog._flights.model import Flight
from sparlog._forms.form import MatchedForm
from sparlog._forms.words import apply_form
from sparlog._words.log_identity import first_stamp_s
from sparlog._words.model import Series, Steps


@dataclass(frozen=True)
class Found:
    id: str
    flight: Flight
    position: int
    tail: str
    aircraft: AircraftType
    corrections: tuple[Correction, ...]
    last_position: int


class Damages(NamedTuple):
    full: FlightDamage
    bare: FlightDamage
    """Without its form."""
    plain: FlightDamage
    """Without its crew's entries on the recorder either."""


def with_form(found: Found, matched: MatchedForm | None) -> Flight:
    return found.flight if matched is None else apply_form(found.flight, matched, found.aircraft)


def _plain(flight: Flight) -> Flight:
    words, none = flight.words, Steps()
    if len(words.weights.value) or words.configuration.value.any() or words.mission.value.any():
        words = replace(
            words, weights=Series(), weight_range=none, configuration=none, mission=none
        )
        return replace(flight, words=words)
    return flight


def analysed(
    flights: Iterable[Found], forms: Mapping[str, MatchedForm]
) -> Iterator[tuple[Found, Damages]]:
    """The flights of each type go through together, and no variant that is the same goes twice."""
    for _, of_type in groupby(flights, lambda found: found.aircraft.name):
        own = list(of_type)
        ways = [(with_form(one, forms.get(one.id)), one.flight, _plain(one.flight)) for one in own]
        counted = {id(way): way for full, *others in ways for way in others if way is not full}
        damages = {
            id(way): damage
            for chosen, estimate in (([*counted.values()], False), ([way[0] for way in ways], True))
            for way, damage in zip(
                chosen, flight_damages(chosen, own[0].aircraft, estimate=estimate), strict=True
            )
        }
        for found, its_ways in zip(own, ways, strict=True):
            yield found, Damages(*(damages[id(way)] for way in its_ways))


def outline_of(found: Found, damages: Damages, file_end: tuple[int, float]) -> Outline:
    flight, bare = found.flight, damages.bare
    verdicts = [
        correction
        for correction in found.corrections
        if correction.action in ("exclude", "restore")
    ]
    exclusion = verdicts[-1] if verdicts and verdicts[-1].action == "exclude" else None
    level = level_of(flight)
    refusal = refusal_of(flight, level)
    return Outline(
        start=flight.words.identity.start,
        airborne=flight.airborne,
        measured=measured_spans(flight),
        ground_s=flight.end_s - flight.start_s - flight.airborne_s,
        start_recorded=flight.start_recorded,
        end_recorded=flight.end_recorded,
        capture_rate=bare.capture_rate,
        has_rainflow=bare.method == "rainflow",
        life_used=worst_damage(bare),
        has_exceedance=bool(bare.exceedances),
        recorder=flight.words.identity.recorder,
        recording_numbers=flight.recording_numbers,
        clock_recording=flight.words.identity.recording_number,
        file_end=file_end,
        fingerprints=fingerprints_of(flight),
        position=found.position,
        moved=any(correction.action == "move" for correction in found.corrections),
        excluded=exclusion.reason if exclusion else refusal or None,
        flown=exclusion.flown if exclusion else True,
        instrument=bare.instrument,
        plain_damage={name: point.damage for name, point in damages.plain.points.items()},
        log_format=flight.words.log_format,
        last_position=found.last_position,
        first_stamp_s=first_stamp_s(flight.words),
        landmarks=landmarks_in(flight),
        doubt=refusal or level_doubt(flight, level),
    )
