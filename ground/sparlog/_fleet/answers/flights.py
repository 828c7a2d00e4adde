"""The list of flights, and their damage month by month."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime
from typing import Annotated, TypedDict

from sparlog._damage.methods import METHOD_NAMES
from sparlog._damage.tables import clock_cells
from sparlog._fleet.answers.records import flight_records
from sparlog._fleet.answers.sums import months_of
from sparlog._fleet.answers.types import type_of
from sparlog._fleet.bookkeeping.staleness import stale_warnings
from sparlog._fleet.bookkeeping.yardsticks import yardstick
from sparlog._fleet.model import FlightRecord, Month
from sparlog._fleet.storage.connection import Folder
from sparlog._reference.display import show_hours, suited_to
from sparlog._reference.hours import Yardstick
from sparlog._tables.answer import Answer, Explained
from sparlog._tables.result import Table
from sparlog._tables.rows import Show, iso, show_damage, table_from, with_keys
from sparlog._units import HOUR

_ESTIMATE_NOTE = (
    "At a damage of 1, a typical part would crack. The estimate adds what a slow log missed, and "
    "the truth should be in its range 9 times in 10. Nothing is added here for gaps."
)


class FlightRow(TypedDict):
    """Also has `damage_POINT` as counted, `estimate_POINT`, `low_POINT` and `high_POINT`."""

    id: Annotated[str, Show("Flight id")]
    tail: Annotated[str, Show("Tail")]
    take_off: Annotated[str | None, Show("Take-off", moment=datetime)]
    clock: Annotated[str | None, Show("Clock", once=True)]
    airborne_hours: Annotated[float, Show("Airborne", "h", ".2f")]
    landings: Annotated[int, Show("Landings")]
    max_nz: Annotated[float, Show("Highest load", "g", ".2f")]
    min_nz: Annotated[float, Show("Lowest load", "g", ".2f")]
    reference_hours: Annotated[float | None, show_hours("Reference hours", "", ",.2f")]
    """At the point where they are most."""
    reference_hours_low: Annotated[
        float | None, Show("Likely range", "", ",.2f", detail=True, up_to="reference_hours_high")
    ]
    reference_hours_high: Annotated[float | None, show_hours("High")]
    capture_rate_percent: Annotated[float, Show("Loads recorded", "%", ".0f", usual=(100,))]
    method: Annotated[str, Show("Method", detail=True, words=METHOD_NAMES)]
    instrument: Annotated[str | None, Show("Slow instrument", detail=True, usual=(None,))]
    source: Annotated[str, Show("File", detail=True)]
    status: Annotated[str, Show("Status", usual=("counted",))]
    note: Annotated[str, Show("Why", usual=("",))]


class Flights(Explained):
    flights: list[FlightRow]


class _MonthRow(TypedDict):
    tail: Annotated[str, Show("Tail")]
    month: Annotated[str | None, Show("Month", moment=date)]
    flights: Annotated[int, Show("Flights")]
    landings: Annotated[int, Show("Landings")]
    airborne_hours: Annotated[float, Show("Airborne", "h", ",.1f")]


def list_flights(
    fleet: Folder, tail: str | None = None, everything: bool = False, limit: int | None = None
) -> Answer[Flights]:
    records = flight_records(fleet, tail, status=None if everything else "counted", limit=limit)
    return Answer({"flights": flights_table(fleet, records)}, stale_warnings(fleet))


def flights_table(fleet: Folder, records: Sequence[FlightRecord], title: str = "Flights") -> Table:
    types = {tail: type_of(fleet, tail) for tail in {one.tail for one in records}}
    usual = {tail: yardstick(fleet, aircraft) for tail, aircraft in types.items()}
    rows = [with_keys(_flight_row(one, usual[one.tail]), _point_figures(one)) for one in records]
    notes = [_ESTIMATE_NOTE] if rows else []
    if any(one.form_id for one in records):
        notes.append("Landings include those that only a form gives.")
    several = any(len(one.per_hour) > 1 for one in usual.values())
    table = table_from(
        title,
        FlightRow,
        rows,
        ["Reference hours are those of each flight's worst point."] * several,
        detail_notes=notes,
        more=_point_keys(records),
        after="method",
    )
    return suited_to(types.values(), table, cautions=False)


def _flight_row(one: FlightRecord, usual: Yardstick) -> FlightRow:
    at_points = (usual.hours(point, one.estimate(point)) for point in one.damage)
    hours, low, high = max(filter(None, at_points), default=None) or (None, None, None)
    take_off, clock = clock_cells(one.take_off)
    return FlightRow(
        id=one.id,
        tail=one.tail,
        take_off=iso(take_off),
        clock=clock,
        airborne_hours=one.airborne_s / HOUR,
        landings=one.landings,
        max_nz=one.max_nz,
        min_nz=one.min_nz,
        reference_hours=hours,
        reference_hours_low=low,
        reference_hours_high=high,
        capture_rate_percent=100 * one.capture_rate,
        method=one.method,
        instrument=one.instrument,
        source=one.source,
        status=one.status,
        note=one.note or _missing_ends(one),
    )


def _missing_ends(one: FlightRecord) -> str:
    ends = ["start"] * (not one.start_recorded) + ["end"] * (not one.end_recorded)
    return f"no record of its {' or '.join(ends)}" if ends else ""


def months_table(fleet: Folder, tails: Iterable[str]) -> Table:
    months = [(tail, month) for tail in tails for month in months_of(fleet, tail)]
    rows = [with_keys(_month_row(tail, one), _point_figures(one)) for tail, one in months]
    more = _point_keys([month for _, month in months])
    return table_from("Damage by month", _MonthRow, rows, more=more)


def _month_row(tail: str, month: Month) -> _MonthRow:
    return _MonthRow(
        tail=tail,
        month=iso(month.first_day),
        flights=month.flights,
        landings=month.landings,
        airborne_hours=month.airborne_s / HOUR,
    )


def _point_keys(flown: Iterable[FlightRecord | Month]) -> dict[str, Show]:
    keys: dict[str, Show] = {}
    for point in dict.fromkeys(point for one in flown for point in one.damage):
        keys |= {
            f"damage_{point}": show_damage(f"Counted at {point}", detail=True),
            f"estimate_{point}": show_damage(f"Estimate at {point}", detail=True),
            f"low_{point}": show_damage("Its range", detail=True, up_to=f"high_{point}"),
            f"high_{point}": show_damage("High"),
        }
    return keys


def _point_figures(one: FlightRecord | Month) -> dict[str, float]:
    return {
        f"{key}_{point}": figure
        for point, counted in one.damage.items()
        for key, figure in zip(
            ("damage", "estimate", "low", "high"), (counted, *one.estimate(point)), strict=True
        )
    }
