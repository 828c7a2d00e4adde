"""Settles the day on which a flight was flown, where its clock was wrong or is in doubt."""

from datetime import date

from sparlog._errors import SparlogError
from sparlog._fleet.bookkeeping.change import changing
from sparlog._fleet.bookkeeping.corrections import enter_correction
from sparlog._fleet.days import past_day
from sparlog._fleet.storage.audit import needs_reason
from sparlog._fleet.storage.connection import Folder


def date_flight(folder: Folder, flight: str, day: date | str, reason: str) -> str:
    """Every record of the flight takes the day, and keeps its time of day."""
    needs_reason(reason)
    day = past_day(day)
    with changing(folder) as change:
        db = change.db
        record = db.flights.record(db.flights.find(flight))
        if record.take_off is None:
            raise SparlogError(
                f"{record.name} has no clock to correct. Give its date on a form that names it."
            )
        for one in map(db.flights.candidate, db.links.group(record.id, clashes=False)):
            enter_correction(db, one, "date", reason, day=day.isoformat())
            change.mark_stale(one.source)
    return f"{record.name} counts as flown on {day}."
