"""Files to damage, with no fleet."""

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from sparlog._aircraft.model import AircraftType
from sparlog._damage.flight import flight_damages
from sparlog._damage.model import Analysis, FlightDamage
from sparlog._damage.repeated import place_and_text, repeat_warnings, said_once
from sparlog._errors import SparlogError
from sparlog._flights.find import find_flights, no_flight_reason
from sparlog._flights.level import level_of, refusal_of
from sparlog._flights.model import Flight
from sparlog._logs.options import LogOptions
from sparlog._logs.sources import walk
from sparlog._progress import Progress, no_progress
from sparlog._words.log_identity import first_stamp_s
from sparlog._words.model import Reading, Recording
from sparlog._words.source import read_source

_AS_DETECTED = LogOptions()


@dataclass(frozen=True)
class _Found:
    """The flights of one file, or of several that hold a flight between them."""

    names: tuple[str, ...]
    reading: Reading
    flights: list[Flight]
    warnings: list[str]

    @property
    def is_open(self) -> bool:
        return any(not (one.start_recorded and one.end_recorded) for one in self.flights)


@dataclass(frozen=True)
class _Part:
    flights: tuple[FlightDamage, ...] = ()
    warnings: tuple[tuple[str, str], ...] = ()
    """Each with its place."""
    refusal: SparlogError | None = None


def analyse(
    paths: Iterable[str | os.PathLike[str]],
    aircraft: AircraftType,
    options: LogOptions = _AS_DETECTED,
    progress: Progress = no_progress,
) -> Analysis:
    """A file that cannot be read becomes a warning, unless no file can."""
    sources = list(walk([Path(path) for path in paths]))
    parts: dict[int, _Part] = {}
    unfinished: dict[int, _Found] = {}
    for place, source in enumerate(sources):
        progress(place, len(sources))
        try:
            reading = read_source(source.name, source.read(), aircraft, options)
        except SparlogError as error:
            parts[place] = _Part(refusal=error)
            continue
        found = _find((source.name,), reading, aircraft)
        if found.is_open:
            unfinished[place] = found
        else:
            parts[place] = _part(found, aircraft)
    parts |= {place: _part(found, aircraft) for place, found in _joined(unfinished, aircraft)}
    return _analysis([parts[place] for place in sorted(parts)])


def analyse_bytes(
    name: str, data: bytes, aircraft: AircraftType, options: LogOptions = _AS_DETECTED
) -> Analysis:
    reading = read_source(name, data, aircraft, options)
    return _analysis([_part(_find((name,), reading, aircraft), aircraft)])


def _find(names: tuple[str, ...], reading: Reading, aircraft: AircraftType) -> _Found:
    return _Found(names, reading, *find_flights(reading.recordings, aircraft))


def _order(recording: Recording) -> tuple[str, str, str, float]:
    """Puts the files of each instrument together, and in the order of their clocks."""
    identity = recording.identity
    counted = identity.recording_number or first_stamp_s(recording) or 0
    start = identity.start.timestamp() if identity.start and identity.origin == "log" else counted
    return identity.recorder or "", recording.log_format, identity.tail or "", start


def _joined(files: dict[int, _Found], aircraft: AircraftType) -> Iterator[tuple[int, _Found]]:
    """The files, with those that carry on one another's flight as one, in the first one's place."""
    waiting: list[tuple[int, _Found]] = []
    for place, found in sorted(
        files.items(), key=lambda pair: _order(pair[1].reading.recordings[0])
    ):
        for at, (earlier_place, earlier) in reversed([*enumerate(waiting)][-2:]):
            if both := _continued(earlier, found, aircraft):
                waiting[at] = min(place, earlier_place), both
                break
        else:
            waiting.append((place, found))
    return iter(waiting)


def _continued(earlier: _Found, later: _Found, aircraft: AircraftType) -> _Found | None:
    if earlier.flights[-1].end_recorded or later.flights[0].start_recorded:
        return None
    reading = Reading(
        (*earlier.reading.recordings, *later.reading.recordings),
        (*earlier.reading.warnings, *later.reading.warnings),
    )
    both = _find((*earlier.names, *later.names), reading, aircraft)
    return both if len(both.flights) < len(earlier.flights) + len(later.flights) else None


def _part(found: _Found, aircraft: AircraftType) -> _Part:
    name = " + ".join(found.names)
    warnings = [*found.reading.warnings, *found.warnings]
    warnings += [f"{name}: {text}" for text in repeat_warnings(found.flights)]
    if not found.flights:
        warnings.append(f"{name}: {no_flight_reason(found.reading.recordings, aircraft)}")
    placed = [place_and_text(text, (name, *found.names)) for text in warnings]
    sound, refusals = {}, []
    for number, flight in enumerate(found.flights, 1):
        place = f"{name}, flight {number}" if len(found.flights) > 1 else name
        is_log = flight.words.identity.origin == "log"
        if is_log and (refusal := refusal_of(flight, level_of(flight))):
            refusals.append(f"{place}: {refusal}")
        else:
            sound[place] = flight
    flights = flight_damages([*sound.values()], aircraft)
    for (place, flight), damage in zip(sound.items(), flights, strict=True):
        for warning in damage.warnings:
            own, text = place_and_text(warning, found.names)
            placed.append((place if warning not in flight.words.warnings or not own else own, text))
    if refusals and not flights:
        return _Part(refusal=SparlogError(refusals[0]))
    return _Part(tuple(flights), (*(("", f"NOT READ: {text}") for text in refusals), *placed))


def _analysis(parts: Sequence[_Part]) -> Analysis:
    refusals = [part.refusal for part in parts if part.refusal]
    if len(refusals) == len(parts):
        raise refusals[0] if refusals else SparlogError("no files were given. Name at least one.")
    warnings = [
        warning
        for part in parts
        for warning in ([("", f"NOT READ: {part.refusal}")] if part.refusal else part.warnings)
    ]
    flights = tuple(flight for part in parts for flight in part.flights)
    return Analysis(flights, (*said_once(warnings), *dict.fromkeys(_overlaps(parts))))


def _overlaps(parts: Sequence[_Part]) -> Iterator[str]:
    """Without tails, only the user can tell two logs of one flight from two aircraft."""
    spans = sorted(
        (
            start.timestamp(),
            start.timestamp() + one.flight.airborne_s,
            one.flight.words.identity.source,
            number,
        )
        for number, part in enumerate(parts)
        for one in part.flights
        if (start := one.flight.clock_at(one.flight.take_off_s)) and start.tzinfo
    )
    for (start_s, end_s, first, part), (next_s, _, second, next_part) in pairwise(spans):
        if next_s < end_s and part != next_part:
            yield (
                f"{first} and {second} hold flights at the same time. If they are one flight, it "
                "is listed twice here; a fleet counts it once"
            )
        elif start_s + 1 < next_s < end_s:
            yield f"{first}: two of its flights overlap in time. Check its clock"
