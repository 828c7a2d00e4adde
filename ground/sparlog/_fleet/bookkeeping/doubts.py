"""Keeps in view the warnings which say that a figure may be too low, or a flight lost.

A counted flight's doubt becomes its note. A file that was refused, or read only in part, gets an
audit entry, since the fleet may hold nothing else of it.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from datetime import date
from typing import TYPE_CHECKING

from sparlog._fleet.model import IN_DOUBT, UNREAD, AuditEntry, FlightRecord
from sparlog._fleet.storage.database import Database
from sparlog._logs import doubts

if TYPE_CHECKING:
    from sparlog._fleet.duplicates.choose import Verdict


_OF_A_RECORDING = (doubts.LOST_BLOCKS, doubts.FULL_FLASH)
_OF_A_FLIGHT = (doubts.MAY_BE_LOW, doubts.HIDDEN_LANDINGS, *_OF_A_RECORDING)
_OF_A_FILE = (
    doubts.LOST_FLIGHT,
    doubts.MISSED_FLIGHT,
    doubts.CUT_SHORT,
    doubts.STRAY_BYTES,
    doubts.MISSING_RECORDINGS,
    *_OF_A_RECORDING,
)
_FILES_SHOWN = 3


def doubts_of(record: FlightRecord) -> list[str]:
    return [
        text.removeprefix(f"{record.source}: ")
        for text in record.warnings
        if any(phrase in text for phrase in _OF_A_FLIGHT)
    ]


def with_doubt(db: Database, flight: str, verdict: Verdict) -> Verdict:
    from sparlog._fleet.duplicates.choose import Verdict

    if verdict != Verdict("counted"):
        return verdict
    for doubt in doubts_of(db.flights.record(flight)):
        if doubts.HIDDEN_LANDINGS not in doubt or not _has_crews_landings(db, flight):
            return Verdict("counted", IN_DOUBT + doubt.rstrip("."), disputed=True)
    return verdict


def _has_crews_landings(db: Database, flight: str) -> bool:
    matched = db.forms.matched_in(db.flights.source(flight)).get(flight)
    return matched is not None and matched.form.landings is not None


def loss_among(warnings: Iterable[str]) -> str:
    return next((text for text in warnings if any(loss in text for loss in _OF_A_FILE)), "")


def note_unread(db: Database, sha256: str, tail: str | None, cause: str) -> None:
    """Once for each file and tail, so that a card can be added again and again."""
    if all(tail not in (None, entry.tail) for entry in db.audit.about(f"{UNREAD} {sha256}")):
        db.audit.record(UNREAD, cause, tail=tail, subject=f"{UNREAD} {sha256}")


def unread_files(db: Database) -> list[AuditEntry]:
    """The entries of files that are still not read, and that no later logbook reading covers."""
    entries = db.audit.unread()
    logged_until = {
        tail: reading.day
        for tail in {entry.tail for entry in entries}
        if tail is not None
        for reading in db.aircraft.record(tail).logbook[-1:]
    }
    return [
        entry
        for entry in entries
        if logged_until.get(entry.tail or "", date.min) < entry.time.astimezone().date()
    ]


def unread_flags(entries: list[AuditEntry]) -> Iterator[str]:
    for entry in sorted(entries, key=lambda entry: entry.summary)[:_FILES_SHOWN]:
        yield (
            f"Flying may be missing, as a file was not read whole. "
            f"{entry.summary.rstrip('.')}. If that cannot be mended, give the logbook's hours as "
            "of the day of adding it, or later. If nothing is missing, give the id of its `unread` "
            "entry in `sparlog audit --details` to `sparlog aircraft withdraw`."
        )
    if len(entries) > _FILES_SHOWN:
        more = len(entries) - _FILES_SHOWN
        yield f"More files that were not read whole: {more}. `sparlog audit` lists them."
