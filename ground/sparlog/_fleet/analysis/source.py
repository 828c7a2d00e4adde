"""Turns a source's bytes into flight records. It does no I/O, so it can run on any machine.

A source is one stored file, or the pieces of several files that hold one flight between them.
"""

import hashlib
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime

from sparlog._damage.flight import flight_damage
from sparlog._damage.model import FlightDamage
from sparlog._damage.repeated import repeat_warnings
from sparlog._errors import SparlogError
from sparlog._fleet.analysis.decoding import decode
from sparlog._fleet.analysis.flights import Found, analysed, outline_of, with_form
from sparlog._fleet.analysis.inputs import Piece
from sparlog._fleet.analysis.job import Job, Outcome, Result
from sparlog._fleet.duplicates.compare import Candidate
from sparlog._fleet.duplicates.outline import Outline
from sparlog._fleet.duplicates.outlining import profile_of
from sparlog._fleet.model import FlightRecord
from sparlog._fleet.tails import tail_key
from sparlog._flights.conditions import Condition
from sparlog._flights.find import find_flights, no_flight_reason
from sparlog._flights.model import Flight
from sparlog._forms.form import MatchedForm
from sparlog._logs.formats.unsupported import UnsupportedError
from sparlog._rates.pairs import interval_of
from sparlog._rates.totals import condition_key, flight_totals
from sparlog._spectra.statistics import flight_statistics, level_nz
from sparlog._words.model import Identity, Recording

_ID_DIGITS = 12


def outcome_of(job: Job) -> Outcome:
    try:
        return _Source(job).outcome()
    except SparlogError as error:
        return Outcome(error=str(error), is_unsupported=isinstance(error, UnsupportedError))


def damage_of(job: Job, flight_id: str) -> FlightDamage:
    """One flight in full, with its form applied."""
    if job.error:
        raise SparlogError(job.error)
    for found in _Source(job).found():
        if found.id == flight_id:
            flight = with_form(found, job.inputs.matched_forms.get(flight_id))
            return flight_damage(flight, found.aircraft)
    raise SparlogError(f"flight {flight_id} is no longer in its file. Run `sparlog recompute`.")


class _Source:
    def __init__(self, job: Job) -> None:
        self._job = job
        self._inputs = job.inputs
        self._read: dict[str, tuple[list[Recording], list[str]]] = {}
        self._words: dict[str, bytes] = {}
        self._last_named: str | None = None
        self._recordings, self._warnings = self._first_reading()

    def outcome(self) -> Outcome:
        results, conditions = [], dict[int, Condition]()
        last = self._recordings[-1] if self._recordings else None
        file_end = (last.identity.recording_number or 0, last.end_s) if last else (0, 0.0)
        for found, damages in analysed(self.found(), self._inputs.matched_forms):
            damage, matched = damages.full, self._inputs.matched_forms.get(found.id)
            conditions.update((condition_key(one), one) for one in damage.sorted.conditions)
            results.append(
                self._result(found, outline_of(found, damages, file_end), damage, matched)
            )
        tail = self._inputs.tail or self._last_named
        if last is not None and tail is None:
            # It shows no flight today, but a corrected type may find one in it.
            raise self._no_tail()
        return Outcome(
            tail=tail,
            type_name=self._type_of(tail, last) if tail else None,
            results=tuple(results),
            conditions=conditions,
            faults=tuple(event for one in self._recordings for event in one.events if event.fault),
            warnings=tuple(dict.fromkeys(self._warnings)),
            words=self._words,
        )

    def found(self) -> Iterator[Found]:
        """Words and take-offs depend on the type, so the file is read for each type it serves."""
        tails: list[tuple[str | None, Recording | None]]
        tails = [(self._tail_of(one), one) for one in self._recordings]
        tails += [(correction.tail, None) for correction in self._inputs.corrections]
        names = {self._type_of(tail, one) for tail, one in tails if tail}
        used = set()
        for name in sorted(names or self._read):
            for found in self._found_as(name):
                if found.id in used:
                    found = replace(found, id=_name_of(found.id, name))
                used.add(found.id)
                yield found

    def _first_reading(self) -> tuple[list[Recording], list[str]]:
        """Before a file is read its tail may be unknown, and with it the type to read it for."""
        inputs, errors = self._inputs, []
        likely = inputs.tail_types.get(inputs.tail or "", inputs.type_name)
        for name in [likely] if likely and inputs.tail else inputs.types:
            try:
                recordings, warnings = self._reading(name)
            except SparlogError as error:
                errors.append(error)
            else:
                return recordings, list(warnings)
        raise errors[0]

    def _reading(self, type_name: str) -> tuple[list[Recording], list[str]]:
        if type_name not in self._read:
            aircraft, recordings, warnings = self._inputs.types[type_name], [], []
            for piece, data in zip(self._inputs.pieces, self._job.data, strict=True):
                reading, words = decode(
                    piece, data, self._job.words.get(piece.sha256, b""), aircraft
                )
                self._words |= {piece.sha256: words} if words else {}
                real = [one for one in reading.recordings if not one.identity.bench]
                if len(real) < len(reading.recordings):
                    warnings.append(f"{piece.name}: recordings made on a bench do not count.")
                named = [tail for one in real if (tail := _named_tail(one))]
                self._last_named = self._last_named or (named[-1] if named else None)
                recordings += [one for place, one in enumerate(real) if _is_in(piece, one, place)]
                warnings += reading.warnings
            self._read[type_name] = recordings, warnings
        return self._read[type_name]

    def _tail_of(self, recording: Recording) -> str | None:
        """A given tail names the last aircraft in a file, not those the recorder was in before."""
        named = _named_tail(recording)
        if named is None or named == self._last_named:
            return self._inputs.tail or self._last_named
        return named

    def _type_of(self, tail: str, recording: Recording | None) -> str:
        inputs = self._inputs
        named = recording.identity.type_name if recording else None
        only = next(iter(inputs.types)) if len(inputs.types) == 1 else None
        is_last = tail == (inputs.tail or self._last_named)
        guesses = (inputs.type_name, named) if is_last else (named, inputs.type_name)
        for name in (only, inputs.tail_types.get(tail), *guesses):
            if name is not None and name in inputs.types:
                return name
        raise SparlogError(
            f"{inputs.name}: {tail} is new, and the fleet has several types. Give --type with one "
            f"of: {', '.join(inputs.types)}."
        )

    def _found_as(self, type_name: str) -> Iterator[Found]:
        inputs, aircraft = self._inputs, self._inputs.types[type_name]
        recordings, warnings = self._reading(type_name)
        flights, find_warnings = find_flights(recordings, aircraft)
        self._warnings += [*warnings, *find_warnings]
        if recordings and not flights:
            self._warnings.append(f"{inputs.name}: {no_flight_reason(recordings, aircraft)}")
        self._warnings += [f"{inputs.name}: {text}" for text in repeat_warnings(flights)]
        ordinals = Counter[int]()
        for flight in flights:
            position = _position(flight.words.identity, recordings)
            ordinals[position] += 1
            if not _spans(flight, inputs.pieces, recordings):
                continue
            corrections = tuple(one for one in inputs.corrections if one.means(position, flight))
            moves = [correction.tail for correction in corrections if correction.tail]
            tail = moves[-1] if moves else self._tail_with_warning(recordings[position])
            if self._type_of(tail, recordings[position]) == type_name:
                name = _name_of(inputs.source, position, ordinals[position])
                last = _position(flight.parts[-1], recordings)
                yield Found(name, flight, position, tail, aircraft, corrections, last)

    def _no_tail(self) -> SparlogError:
        return SparlogError(f"{self._inputs.name}: the file names no tail. Give it with --tail.")

    def _tail_with_warning(self, recording: Recording) -> str:
        name, tail, named = self._inputs.name, self._tail_of(recording), _named_tail(recording)
        if tail is None:
            raise self._no_tail()
        if named not in (None, tail):
            self._warnings.append(f"{name}: the file names {named}, but counts for {tail} as told.")
        elif named not in (None, self._last_named):
            self._warnings.append(f"{name}: its earlier flights name {tail}, and count for it.")
        return tail

    def _result(
        self, found: Found, outline: Outline, damage: FlightDamage, matched: MatchedForm | None
    ) -> Result:
        flight, identity = damage.flight, damage.flight.words.identity
        flown = (condition.mission for condition in damage.sorted.conditions if condition.in_air)
        take_off = flight.clock_at(flight.take_off_s)
        days = [correction.day for correction in found.corrections if correction.day]
        record = FlightRecord(
            id=found.id,
            tail=found.tail,
            take_off=datetime.combine(days[-1], take_off.timetz())
            if days and take_off
            else take_off,
            airborne_s=flight.airborne_s,
            landings=flight.landing_count,
            status="counted",
            note="",
            origin=identity.origin,
            source=self._inputs.name,
            files=tuple(piece.sha256 for piece in self._inputs.pieces),
            recorder=identity.recorder,
            recording_numbers=flight.recording_numbers,
            method=damage.method,
            capture_rate=damage.capture_rate,
            start_recorded=flight.start_recorded,
            end_recorded=flight.end_recorded,
            max_nz=damage.max_nz,
            min_nz=damage.min_nz,
            missions=tuple(dict.fromkeys(flown)),
            damage={name: point.damage for name, point in damage.points.items()},
            turner={name: point.turner for name, point in damage.points.items()},
            exceedances=damage.exceedances,
            warnings=damage.warnings,
            form_names=tuple(dict.fromkeys(name for _, name in found.flight.words.forms)),
            form_id=matched.form.id if matched else None,
            level_nz=level_nz(flight),
            estimates={name: interval_of(one) for name, one in damage.estimates.items()},
            instrument=damage.instrument,
            possible_exceedance=damage.possible_exceedance,
            is_date_settled=bool(days),
        )
        return Result(
            candidate=Candidate(
                found.id, self._inputs.source, found.tail, outline, profile_of(found.flight)
            ),
            record=record,
            type_name=found.aircraft.name,
            found_landings=len(flight.landings),
            totals=flight_totals(damage).to_bytes(),
            statistics=flight_statistics(damage, found.aircraft).to_json(),
        )


def _name_of(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:_ID_DIGITS]


def _named_tail(recording: Recording) -> str | None:
    tail = (recording.identity.tail or "").strip()
    return tail_key(tail) if tail and tail.isprintable() else None


def _is_in(piece: Piece, recording: Recording, position: int) -> bool:
    identity = recording.identity
    number = position if identity.origin == "log" else identity.recording_number
    return piece.recordings is None or number in piece.recordings


def _spans(flight: Flight, pieces: Sequence[Piece], recordings: Sequence[Recording]) -> bool:
    """A joined source gives only the flight that it was joined for."""
    if len(pieces) > 1 and flight.words.identity.origin == "log":
        first, last = (_position(flight.parts[end], recordings) for end in (0, -1))
        in_first, in_last = (len(pieces[end].recordings or ()) for end in (0, -1))
        return first < in_first and last >= len(recordings) - in_last
    return all(
        piece.recordings is None or piece.recordings[0] in flight.recording_numbers
        for piece in pieces
    )


def _position(wanted: Identity, recordings: Sequence[Recording]) -> int:
    """Undated logs may have equal identities, so the very same object is looked for first."""
    identities = [one.identity for one in recordings]
    same = [place for place, identity in enumerate(identities) if identity is wanted]
    return same[0] if same else identities.index(wanted)
