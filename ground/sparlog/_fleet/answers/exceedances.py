"""The fleet's exceedances of limit load and speed and its hard landings, and their review.

An exceedance needs attention until someone records that it was looked into. It stays listed.
"""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime
from functools import cache
from typing import Annotated, TypedDict

from sparlog._aircraft.fields import Units
from sparlog._damage.tables import exceedance_cells
from sparlog._fleet.answers.records import flight_records
from sparlog._fleet.answers.types import all_types, type_of
from sparlog._fleet.bookkeeping.duplicates import with_heirs
from sparlog._fleet.bookkeeping.staleness import stale_warnings
from sparlog._fleet.bookkeeping.summaries import rank
from sparlog._fleet.model import FlightRecord
from sparlog._fleet.storage.connection import Folder
from sparlog._fleet.storage.database import reading
from sparlog._fleet.tails import tail_key
from sparlog._happenings import Event, Exceedance
from sparlog._tables.answer import Answer, Explained
from sparlog._tables.result import Table
from sparlog._tables.rows import Show, iso, table_from


class ExceedanceRow(TypedDict):
    tail: Annotated[str, Show("Tail")]
    flight: Annotated[str, Show("Flight id")]
    take_off: Annotated[str | None, Show("Take-off", moment=datetime)]
    time_s: Annotated[float, Show("Into the recording", "s", ",.0f", detail=True)]
    kind: Annotated[str, Show("Kind")]
    value: Annotated[float, Show("Value", number_format=",.2f")]
    limit: Annotated[float, Show("Limit", number_format=",.2f")]
    unit: Annotated[str, Show("Unit")]
    review: Annotated[str, Show("Review")]


class Exceedances(Explained):
    exceedances: list[ExceedanceRow]


def news_among(faults: Iterable[Event], has_exceedance: bool) -> list[Event]:
    """A recorder's own note of an exceedance matters only where the fleet has found none."""
    return [fault for fault in faults if fault.name != "exceedance" or not has_exceedance]


def reviews(fleet: Folder) -> dict[str, str]:
    """What was said of each reviewed flight."""
    with reading(fleet) as db:
        entries = db.audit.in_force("review")
        return with_heirs(db, {entry.details["flight"]: entry.reason for entry in entries})


def possible_exceedance_text(flight: FlightRecord) -> str:
    text = flight.possible_exceedance.rstrip(".")
    text = text[:1].lower() + text[1:]
    when = f"On {flight.take_off:%Y-%m-%d}" if flight.take_off else "In an undated flight"
    return f"{when}, {text}."


def awaiting_review(fleet: Folder, *, possible: bool = False) -> dict[str, list[str]]:
    """By tail, the flights with exceedances that no one has looked into, newest first.

    With `possible`, instead those with none recorded, whose slow log may well have missed one.
    """
    reviewed, waiting = reviews(fleet), defaultdict(list)
    with reading(fleet) as db:
        for flight_id, tail in db.flights.needing_review(only_possible=possible):
            if flight_id not in reviewed:
                waiting[tail].append(flight_id)
    return dict(waiting)


def list_exceedances(fleet: Folder, tail: str | None = None) -> Answer[Exceedances]:
    return Answer({"exceedances": exceedances_table(fleet, tail)}, stale_warnings(fleet))


def _row(flight: FlightRecord, exceedance: Exceedance, units: Units, review: str) -> ExceedanceRow:
    kind, value, limit, unit = exceedance_cells(exceedance, units)
    return ExceedanceRow(
        tail=flight.tail,
        flight=flight.id,
        take_off=iso(flight.take_off),
        time_s=exceedance.time_s,
        kind=kind,
        value=value,
        limit=limit,
        unit=unit,
        review=review,
    )


def exceedances_table(fleet: Folder, tail: str | None = None) -> Table:
    """Newest first."""
    types, said = all_types(fleet), reviews(fleet)
    flights = flight_records(fleet, tail, with_exceedances=True)
    units = cache(lambda tail: type_of(fleet, tail).units)
    rows = [
        _row(flight, exceedance, units(flight.tail), said.get(flight.id, ""))
        for flight in flights
        for exceedance in flight.exceedances
    ]
    notes = [
        f"Type {aircraft.name} sets no {', '.join(unset)} under [limits], so that is not checked."
        for aircraft in types.values()
        if (
            unset := [
                name for name, limit in aircraft.limits if limit is None and "weight" not in name
            ]
        )
    ]
    notes += [
        f"{flight.name}: {flight.possible_exceedance}"
        + (f" Review: {said[flight.id]}" if flight.id in said else "")
        for flight in flights
        if flight.possible_exceedance
    ]
    if any(
        one.slow_s for one in rank(fleet).aircraft if tail is None or one.tail == tail_key(tail)
    ):
        notes.append("These are the loads as recorded. A slow log can miss a short peak or a jolt.")
    return table_from("Exceedances", ExceedanceRow, rows, notes)
