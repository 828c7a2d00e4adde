"""Finds a fleet's flight records, and analyses one again from its stored bytes."""

from dataclasses import replace
from datetime import date

from sparlog._damage.model import FlightDamage
from sparlog._errors import SparlogError
from sparlog._fleet.bookkeeping.change import job_of
from sparlog._fleet.bookkeeping.estimates import estimated
from sparlog._fleet.bookkeeping.periods import doubted_days, flown_by
from sparlog._fleet.model import FlightRecord, FlightStatus
from sparlog._fleet.storage import store
from sparlog._fleet.storage.connection import Folder
from sparlog._fleet.storage.database import reading
from sparlog._fleet.storage.decoded import with_kept_words
from sparlog._fleet.storage.flights import FlightFilter
from sparlog._rates.pairs import interval_of, with_estimates


def flight_records(
    fleet: Folder,
    tail: str | None = None,
    *,
    status: FlightStatus | None = "counted",
    without_form: bool = False,
    with_exceedances: bool = False,
    worst_at: str | None = None,
    offset: int = 0,
    limit: int | None = None,
) -> list[FlightRecord]:
    """Newest first and undated last, or with `worst_at` the most damaging at that point first."""
    with reading(fleet) as db:
        chosen = FlightFilter(
            db.aircraft.known_or_any(tail), status, without_form, with_exceedances
        )
        return [estimated(db, one) for one in db.flights.records(chosen, worst_at, offset, limit)]


def flights_since(fleet: Folder, tail: str, day: date | None) -> list[FlightRecord]:
    """Those that count against a part that was fitted on that day."""
    with reading(fleet) as db:
        doubted = doubted_days(db, db.aircraft.known(tail))
        return [
            estimated(db, one)
            for one, source in db.flights.with_sources(db.aircraft.known(tail))
            if not day or max(flown_by(db, one.day, source), doubted.get(one.id, date.min)) >= day
        ]


def count_flights(
    fleet: Folder, tail: str | None = None, *, status: FlightStatus | None = "counted"
) -> int:
    with reading(fleet) as db:
        return db.flights.count(FlightFilter(db.aircraft.known_or_any(tail), status))


def count_without_forms(fleet: Folder) -> int:
    with reading(fleet) as db:
        return sum(db.aircraft.flights_without_forms().values())


def flight_record(fleet: Folder, flight_id: str) -> FlightRecord:
    """The start of an id is enough, where only one flight has it."""
    with reading(fleet) as db:
        return estimated(db, db.flights.record(db.flights.find(flight_id)))


def analysed_again(fleet: Folder, flight_id: str) -> FlightDamage:
    """The flight's whole analysis, from its stored bytes, with its form applied."""
    from sparlog._fleet.analysis.source import damage_of  # slow to import

    with reading(fleet) as db:
        name = db.flights.find(flight_id)
        inputs = db.sources.inputs(db.flights.source(name), db.types.for_analysis())
        damage = damage_of(with_kept_words(fleet, job_of(fleet, inputs)), name)
        fresh = replace(
            db.flights.record(name),
            method=damage.method,
            instrument=damage.instrument,
            damage={point: one.damage for point, one in damage.points.items()},
            estimates={point: interval_of(one) for point, one in damage.estimates.items()},
        )
        return with_estimates(damage, estimated(db, fresh).estimates)


def source_file(fleet: Folder, sha256: str) -> tuple[str, bytes]:
    """The name and the bytes of a download or a log."""
    with reading(fleet) as db:
        name = db.files.name(sha256)
    if name is None:
        raise SparlogError(f"the fleet has no file {sha256!r}. Give a whole SHA-256.")
    return name, store.fetch(fleet, sha256, name)
