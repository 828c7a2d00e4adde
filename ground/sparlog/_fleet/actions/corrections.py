"""Users' decisions about flights. Each is an audit entry that another can undo."""

from sparlog._errors import SparlogError
from sparlog._fleet.answers.records import flight_record
from sparlog._fleet.bookkeeping.change import Change, changing
from sparlog._fleet.bookkeeping.corrections import enter_correction
from sparlog._fleet.duplicates.compare import Candidate
from sparlog._fleet.storage.audit import needs_reason
from sparlog._fleet.storage.connection import Folder
from sparlog._fleet.storage.database import Database, reading, writing
from sparlog._fleet.tails import tail_key


def _copies(db: Database, flight: str, *kinds: str) -> list[Candidate]:
    """The record, and those linked with it in these ways."""
    links = db.links.of(flight, clashes=False)
    names = [flight, *(other for other, link in links.items() if link.kind in kinds)]
    return [db.flights.candidate(name) for name in names]


def _correct(
    change: Change, one: Candidate, action: str, reason: str, tail: str | None = None, **more: bool
) -> None:
    enter_correction(change.db, one, action, reason, tail, **more)
    change.mark_stale(one.source)


def _outcome(folder: Folder, flight: str) -> str:
    with reading(folder) as db:
        if (source := db.sources.get(db.flights.source(flight))) is None:
            return f"The file of flight {flight} has been read again for its new type."
        if source.error:
            return f"The correction is recorded, but cannot take effect yet: {source.error}"
        record = db.flights.record(flight)
        if record.status == "counted":
            return f"{record.name} counts for {record.tail}."
        if record.status == "duplicate":
            return f"{record.name} is {record.note}."
        text = f"{record.name} is excluded."
        for other in sorted(db.links.group(flight, clashes=False)):
            if db.flights.record(other).status == "counted":
                return f"{text} Another record of it, {other}, counts."
            if db.flights.is_filled(other):
                return f"{text} Its hours and landings still count, as flying with no recording."
        return text


def exclude_flight(folder: Folder, flight: str, reason: str, flown: bool) -> str:
    """Bad data excludes one instrument's record. A flight that was never flown has none left."""
    needs_reason(reason)
    with changing(folder) as change:
        flight = change.db.flights.find(flight)
        copies = _copies(change.db, flight, *(() if flown else ("same words", "same flight")))
        for one in copies:
            _correct(change, one, "exclude", reason, flown=flown)
    others = ", ".join(one.id for one in copies[1:])
    also = f" So are its other records: {others}. If it was flown, restore it." * bool(others)
    return _outcome(folder, flight) + also


def restore_flight(folder: Folder, flight: str, reason: str) -> str:
    needs_reason(reason)
    with changing(folder) as change:
        flight = change.db.flights.find(flight)
        copies = _copies(change.db, flight, "same words")
        excluded = [one for one in copies if one.outline.excluded is not None]
        if not excluded:
            raise SparlogError(f"flight {flight} is not excluded. Check the id.")
        for one in excluded:
            _correct(change, one, "restore", reason)
    return _outcome(folder, flight)


def move_flight(folder: Folder, flight: str, tail: str, reason: str) -> str:
    """Every record of the flight moves. An aircraft that is new takes the type of the old one."""
    needs_reason(reason)
    tail = tail_key(tail)
    with changing(folder) as change:
        db, flight = change.db, change.db.flights.find(flight)
        copies = _copies(db, flight, "same words", "same flight")
        if all(one.tail == tail for one in copies):
            raise SparlogError(f"flight {flight} already belongs to {tail}. Check the tail.")
        change.ensure_aircraft(tail, db.aircraft.record(copies[0].tail).type_name)
        forms = [
            f" Its form {form} stays with {one.tail}, as flying with no recording. "
            f"Withdraw it, and enter it for {tail}."
            for one in copies
            if one.tail != tail and (form := db.flights.record(one.id).form_id)
        ]
        for one in copies:
            _correct(change, one, "move", reason, tail)
    return _outcome(folder, flight) + "".join(forms)


def review_exceedances(fleet: Folder, flight_id: str, reason: str) -> str:
    needs_reason(reason)
    flight = flight_record(fleet, flight_id)
    if not flight.needs_review:
        raise SparlogError(
            f"flight {flight.id} has no exceedances. `sparlog exceedances` lists those that have."
        )
    summary = f"reviewed the exceedances of flight {flight.id}"
    with writing(fleet) as db:
        details = {"flight": flight.id}
        db.audit.record("review", summary, tail=flight.tail, reason=reason, details=details)
    return f"{flight.tail}: {summary}."
