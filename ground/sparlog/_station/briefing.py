"""What a crew is told of a download or a drop. Exceedances and faults always stand first."""

from collections.abc import Iterable

from sparlog._api.fleet import Fleet
from sparlog._fleet.answers.added import tallied
from sparlog._fleet.answers.attention import attention
from sparlog._fleet.answers.overview import overview_of
from sparlog._fleet.answers.types import type_of
from sparlog._fleet.bookkeeping.lives import life_of, lives
from sparlog._happenings import Event
from sparlog._report.document import Block, Listing, Notice, counted, distinct
from sparlog._report.findings import exceedance_lines
from sparlog._report.stored_flight import title_of
from sparlog._station.arrivals import Arrival, places
from sparlog._station.wording import in_page_words
from sparlog._tables.result import Cell, Column, Table

_MOST_LINES = 12
_MOST_OVERVIEWS = 3
_ALL_RECORDED = 0.99
"""With less of a flight's loads, finding no exceedance says little."""
_CHANGE_COLUMNS = (
    Column("tail", "Tail"),
    Column("rank_before", "Rank before"),
    Column("rank", "Rank now"),
    Column("life_used_before_percent", "Life used before", "%", ".4g", usual=(None,)),
    Column("life_used_percent", "Life used now", "%", ".4g", usual=(None,)),
    Column("reference_hours_before", "Reference hours before", "", ",.1f", usual=(None,)),
    Column("reference_hours", "Reference hours now", "", ",.1f", usual=(None,)),
    Column("next_due", "Next due"),
    Column("due", "When"),
)


def opening(fleet: Fleet, arrival: Arrival) -> list[Block]:
    alarms, flights = _alarms(fleet, arrival), arrival.new_flights
    blocks: list[Block] = [*alarms, *_outstanding(fleet, arrival)]
    blocks += [overview_of(fleet, life_of(fleet, tail)) for tail in tails_of(arrival)]
    lines = [*(f"{one.name}: {one.message}." for one in arrival.added), *arrival.lines]
    if lines:
        title = f"{counted(len(flights), 'new flight')} stored" if flights else "No new flights"
        is_whole = all(flight.capture_rate >= _ALL_RECORDED for flight in flights)
        is_whole &= not any(flight.possible_exceedance for flight in flights)
        if flights and is_whole and not alarms and not _unchecked(fleet, arrival):
            title += ". No exceedance or fault was found"
        blocks.append(Notice("good" if flights else "note", title, _few(lines)))
    return blocks


def tails_of(arrival: Arrival) -> list[str]:
    """The first few aircraft with new flights."""
    return distinct(flight.tail for flight in arrival.new_flights)[:_MOST_OVERVIEWS]


def warnings(fleet: Fleet, arrival: Arrival) -> list[str]:
    of_files = (line for one in arrival.added for line in one.warnings)
    lines = (*_unchecked(fleet, arrival), *arrival.warnings, *of_files)
    others = ", ".join(_few(arrival.passed_over)).rstrip(".")
    passed = (
        f"Passed over, as they are no logs that Sparlog knows: {others}. Add one alone to see why."
    )
    return distinct([*map(in_page_words, lines), *[passed] * bool(others)])


def _unchecked(fleet: Fleet, arrival: Arrival) -> list[str]:
    tails = sorted({flight.tail for flight in arrival.new_flights})
    return [
        f"Type {aircraft.name} sets no load limit, so loads were not checked against one."
        for aircraft in (type_of(fleet, tail) for tail in tails)
        if aircraft.limits.max_nz is None
    ]


def closing(fleet: Fleet, arrival: Arrival) -> list[Block]:
    ranked = lives(fleet)
    now, tails = places(ranked), {flight.tail for flight in arrival.new_flights}
    rows: list[list[Cell]] = []
    for life in (life for life in ranked if life.tail in tails):
        rank_before, used_before = arrival.before.get(life.tail, (None, None))
        (rank, used), due = now[life.tail], life.next_due
        wear, blank = [used_before, used], [None, None]
        figures = [*wear, *blank] if life.aircraft.has_absolute_life else [*blank, *wear]
        next_due = [due.what, due.when] if due else [None, None]
        rows.append([life.tail, rank_before, rank, *figures, *next_due])
    table = Table("In the ranking", _CHANGE_COLUMNS, rows, ["Rank 1 is the most worn."])
    refused = _few(distinct(reason for _, reason in arrival.refused))
    left = [Notice("alarm", "Not added", refused)] * bool(refused)
    return [*_alarms(fleet, arrival), *_outstanding(fleet, arrival), *left, Listing(table)]


def _alarms(fleet: Fleet, arrival: Arrival) -> list[Notice]:
    exceedances = [
        f"{title_of(flight)}: {line}"
        for flight in arrival.new_flights
        for line in exceedance_lines(flight.exceedances, type_of(fleet, flight.tail).units)
    ]
    faults = [fault for one in arrival.added if one.status == "added" for fault in one.faults]
    # The recorder may hold other limits than the type file, or have seen one outside any flight.
    exceedances = exceedances or tallied(
        f"The recorder reports: {fault.detail}" for fault in faults if fault.name == "exceedance"
    )
    title = "A limit was exceeded. Tell the engineer before the aircraft flies again"
    return [Notice("alarm", title, exceedances)] * bool(exceedances) + _faults(faults)


def _outstanding(fleet: Fleet, arrival: Arrival) -> list[Notice]:
    """What is overdue, and any exceedance of an earlier download, which nobody may have seen."""
    tails = {flight.tail for one in arrival.added for flight in one.flights}
    told = {flight.id for flight in arrival.new_flights}
    lines = [
        f"{item.tail}: {item.text}"
        for item in attention(fleet)
        if item.urgency == "now" and item.tail in tails and item.flight not in told
    ]
    return [Notice("alarm", "This awaits the engineer", _few(lines))] * bool(lines)


def _faults(events: Iterable[Event]) -> list[Notice]:
    """One notice, or none. An exceedance is the aircraft's doing, and is told apart."""
    lines = tallied(
        ": ".join(filter(None, (event.name.replace("_", " ").capitalize(), event.detail)))
        for event in events
        if event.fault and event.name != "exceedance"
    )
    title = "The recorder had faults. Tell its installer"
    return [Notice("alarm", title, _few(lines))] if lines else []


def _few(lines: list[str]) -> list[str]:
    more = len(lines) - _MOST_LINES
    return [*lines[:_MOST_LINES], f"And {more:,} more."] if more > 1 else lines
