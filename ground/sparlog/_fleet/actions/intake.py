"""Takes downloads and logs into the fleet.

A file is analysed first, and stored only if it can be read. Its bytes reach the disk before the
transaction that records it. A file that the fleet already holds changes nothing. One that is
refused, or read only in part, is noted in the audit trail, since it may hold a flight.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from sparlog._damage.repeated import said_once
from sparlog._errors import SparlogError
from sparlog._fleet.actions.recompute import TypeSource, bring_in, catch_up
from sparlog._fleet.analysis.inputs import Piece, Types, new_inputs
from sparlog._fleet.analysis.job import Job, Outcome
from sparlog._fleet.analysis.workers import Workers, in_batches
from sparlog._fleet.bookkeeping.change import Change, changing
from sparlog._fleet.bookkeeping.corrections import carried_to
from sparlog._fleet.bookkeeping.dates import date_warning
from sparlog._fleet.bookkeeping.doubts import loss_among, note_unread
from sparlog._fleet.bookkeeping.estimates import estimated
from sparlog._fleet.model import IN_DOUBT, AddedFile, FlightRecord
from sparlog._fleet.storage import store
from sparlog._fleet.storage.audit import storable
from sparlog._fleet.storage.connection import Folder
from sparlog._fleet.storage.database import Database, reading
from sparlog._fleet.tails import tail_key
from sparlog._logs.doubts import LOST_FLIGHT, NO_ROWS
from sparlog._logs.options import LogOptions
from sparlog._logs.sources import Source
from sparlog._progress import Progress, no_progress

_RECORDINGS = (".spl", ".csv", ".ulg", ".mat", ".zip", ".igc", ".bin")
"""A file so named that cannot be read may be a lost flight, wherever it lay."""
_HELD = "held"
"""Stands as the error of a job that needs no work, as the fleet already has its file."""


@dataclass(frozen=True)
class Terms:
    """What the user said of the files."""

    tail: str | None
    type: TypeSource | None
    options: LogOptions


def add_bytes(
    folder: Folder,
    name: str,
    data: bytes,
    tail: str | None = None,
    *,
    type_name: TypeSource | None = None,
    options: LogOptions | None = None,
) -> AddedFile:
    """Take in one file from memory. Unless it is refused, it is safely on disk on return."""
    terms = Terms(tail, type_name, options or LogOptions())
    return add_files(folder, [Source(name, data)], terms, Workers(1), no_progress)[0]


def add_files(
    folder: Folder, offers: Sequence[Source], terms: Terms, workers: Workers, progress: Progress
) -> list[AddedFile]:
    terms = replace(terms, tail=None if terms.tail is None else tail_key(terms.tail))
    type_name = None if terms.type is None else bring_in(folder, terms.type)
    with reading(folder) as db:
        db.settings.method_is_behind()
        _check_type(db, terms.tail, type_name)
        types = db.types.for_analysis()
    added: list[AddedFile] = []
    left_stale = False
    jobs = _jobs(folder, offers, terms, type_name, types)
    for batch in in_batches(workers.run(jobs, len(offers))):
        batch = [(job, _unless_refused(job, outcome)) for job, outcome in batch]
        for job, outcome in batch:
            if not outcome.error:
                store.keep(folder, job.data[0])
        with changing(folder) as change:
            for job, outcome in batch:
                one = _take(change, job, outcome, terms)
                added.append(one if one.sha256 else _unread(one, offers[len(added)]))
                _note_loss(change.db, added[-1], job, outcome, terms)
        progress(len(added), len(offers))
        left_stale |= change.left_stale
    if left_stale:
        catch_up(folder, workers)
    with reading(folder) as db:
        return [_reported(db, one, terms) if one.sha256 else one for one in added]


def _unless_refused(job: Job, outcome: Outcome) -> Outcome:
    if not outcome.refusal:
        return outcome
    return Outcome(error=f"{job.inputs.name}: {outcome.refusal}", tail=outcome.tail)


def _unread(added: AddedFile, offer: Source) -> AddedFile:
    """A card or a zip holds other things beside logs. Those are only warned of."""
    if not offer.found or offer.name.lower().endswith(_RECORDINGS) or LOST_FLIGHT in added.message:
        return added
    return added._replace(status="skipped", warnings=(added.message,))


def _note_loss(db: Database, added: AddedFile, job: Job, outcome: Outcome, terms: Terms) -> None:
    (piece,) = job.inputs.pieces
    cause = added.message if added.status == "refused" else loss_among(outcome.warnings)
    if cause and NO_ROWS not in cause:
        # A file that could not even be opened has only its name.
        key = piece.sha256 if job.data else store.sha256_of(piece.name.encode())
        note_unread(db, key, outcome.tail or terms.tail, cause)


def _check_type(db: Database, tail: str | None, type_name: str | None) -> None:
    known = db.aircraft.type_name(tail)
    if None not in (known, type_name) and known != type_name:
        raise SparlogError(
            f"{tail} is of the type {known}, not {type_name}. Leave out --type, or "
            "change the aircraft's type with `sparlog aircraft set`."
        )


def _jobs(
    folder: Folder, offers: Sequence[Source], terms: Terms, type_name: str | None, types: Types
) -> Iterator[Job]:
    for offer in offers:
        name, data, error = storable(offer.name), b"", ""
        try:
            data = offer.read()
        except SparlogError as refusal:
            error = str(refusal)
        piece = Piece(store.sha256_of(data), name, terms.options)
        if not error and _is_held(folder, piece):
            store.keep(folder, data)
            error = _HELD
        inputs = new_inputs(piece, terms.tail, type_name, types)
        yield Job(inputs, () if error else (data,), error)


def _is_held(folder: Folder, piece: Piece) -> bool:
    if not store.path_of(folder, piece.sha256).parent.is_dir():
        return False
    with reading(folder) as db:
        options = db.files.options(piece.sha256)
    return options is not None and not _are_new(piece.options, options)


def _are_new(options: LogOptions, stored: LogOptions) -> bool:
    """Options given with a file that the fleet holds correct how it is read. No options do not."""
    return options not in (LogOptions(), stored)


def _take(change: Change, job: Job, outcome: Outcome, terms: Terms) -> AddedFile:
    db, (piece,) = change.db, job.inputs.pieces
    if outcome.error not in ("", _HELD):
        return AddedFile(piece.name, "refused", outcome.error)
    options = db.files.options(piece.sha256)
    if options is not None and not _are_new(piece.options, options):
        if (source := db.sources.get(piece.sha256)) and source.state == "failed":
            change.mark_stale(piece.sha256)
        return AddedFile(piece.name, "duplicate", "already in the fleet", piece.sha256)
    details = {
        "files": {piece.name: piece.sha256},
        "tail": terms.tail,
        "type": outcome.type_name,
        "options": piece.options.to_json(),
    }
    summary = f"added {piece.name}" + ("" if options is None else " again, with other options")
    db.audit.record("add", summary, tail=outcome.tail, subject=piece.sha256, details=details)
    db.files.register(piece.sha256)
    if options is None:
        db.sources.mark_stale(piece.sha256)
        change.take(job.inputs, outcome)
    else:
        change.mark_stale(piece.sha256)
    return AddedFile(piece.name, "added", "", piece.sha256)


def _reported(db: Database, added: AddedFile, terms: Terms) -> AddedFile:
    """The file as it stands once the whole batch is in."""
    assert added.sha256 is not None
    source = db.sources.get(added.sha256)
    assert source is not None
    flights = tuple(estimated(db, one) for one in db.flights.of_file(added.sha256))
    warnings = [*source.warnings, *filter(None, [source.error])]
    added = added._replace(flights=flights, faults=source.faults)
    if added.status == "duplicate":
        return added._replace(warnings=_other_tail(added, terms))
    doubts = (
        (flight.name, text.removeprefix(f"{flight.source}: "))
        for flight in flights
        for text in (*_followed(db, flight), *_doubts(db, flight))
    )
    warnings += [f"{added.name}: {line}" for line in said_once(doubts)]
    counted = len(added.counted)
    parts = sum(_is_part(db, flight) for flight in flights)
    return added._replace(
        status="added" if counted or not flights else "duplicate",
        message=_summary(counted, len(flights) - parts) + _joining(added) + _displacing(db, added),
        warnings=tuple(warnings),
    )


def _summary(counted: int, found: int) -> str:
    if not found:
        return "no flights"
    if counted == found:
        return f"{counted} flight{'s' * (counted != 1)}"
    return f"{counted} new of {found} flights" if counted else "its flights count from other files"


def _is_part(db: Database, flight: FlightRecord) -> bool:
    """Whether it gave way only to a flight that was joined from it and another file."""
    return flight.status == "duplicate" and any(
        other.status == "counted" and set(flight.files) < set(other.files)
        for other in _linked(db, flight, clashes=False)
    )


def _joining(added: AddedFile) -> str:
    count = sum(len(flight.files) > 1 for flight in added.counted)
    return f"; {count} joined with its other part" if count else ""


def _linked(db: Database, flight: FlightRecord, *, clashes: bool) -> list[FlightRecord]:
    return [db.flights.record(other) for other in db.links.of(flight.id, clashes=clashes)]


def _displacing(db: Database, added: AddedFile) -> str:
    count = sum(
        any(
            other.status == "duplicate" and not set(other.files) <= set(flight.files)
            for other in _linked(db, flight, clashes=False)
        )
        for flight in added.counted
    )
    return f"; {count} in place of another file's record" if count else ""


def _other_tail(added: AddedFile, terms: Terms) -> tuple[str, ...]:
    tails = sorted({flight.tail for flight in added.flights})
    if terms.tail is None or not tails or terms.tail in tails:
        return ()
    return (
        f"{added.name}: it was added before for {', '.join(tails)}, and does not count for "
        f"{terms.tail} as well. If that was wrong, use `sparlog flight move`.",
    )


def _followed(db: Database, flight: FlightRecord) -> list[str]:
    return [
        f"an earlier correction holds for it too: {entry.summary}; {entry.reason}"
        for entry in carried_to(db, flight.id)
    ]


def _doubts(db: Database, flight: FlightRecord) -> list[str]:
    if flight.status == "excluded" and flight.note in flight.warnings:
        return [f"{flight.note} Until then, the flight is filled as unrecorded flying."]
    if flight.status != "counted":
        counts_elsewhere = any(
            other.tail != flight.tail or (other.recorder is None and flight.origin == "download")
            for other in _linked(db, flight, clashes=True)
            if other.status == "counted"
        )
        return [flight.note] if counts_elsewhere else []
    doubts = list(flight.warnings)
    if flight.note and not flight.note.startswith(IN_DOUBT):
        doubts.append(flight.note)
    doubts += [
        date_warning(one) for one in db.settings.date_doubts(flight.tail) if one.flight == flight.id
    ]
    if other := db.links.other_tail_with_same_loads(flight.id):
        doubts.append(f"{other} has a flight with the same time and loads. Check the tail.")
    return doubts
