"""One list of what needs a person's attention, the most urgent first.

An item leaves the list when its cause is dealt with. No aircraft adds more than a few items of one
topic, so the list stays readable and cheap for a large fleet. A new check of one aircraft's figures
goes in `_of_aircraft`, and one that reads the database joins the list in `_items`.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import islice
from typing import Annotated, Literal, TypedDict, cast, get_args

from sparlog._damage.tables import exceedance_cells
from sparlog._fleet.answers.exceedances import awaiting_review, news_among, possible_exceedance_text
from sparlog._fleet.answers.sensor_checks import fleet_doubts, level_doubt
from sparlog._fleet.answers.types import known_tail
from sparlog._fleet.bookkeeping.dues import REFERENCE_HOURS
from sparlog._fleet.bookkeeping.lives import AircraftLife, lives
from sparlog._fleet.bookkeeping.staleness import stale_warnings
from sparlog._fleet.bookkeeping.summaries import unread_by_no_aircraft
from sparlog._fleet.days import is_future
from sparlog._fleet.storage.connection import Folder
from sparlog._fleet.storage.database import Database, cached, reading
from sparlog._forecast.due import Due
from sparlog._tables.answer import Answer, Explained
from sparlog._tables.result import Table
from sparlog._tables.rows import Show, table_from

Urgency = Literal["now", "soon", "note"]
Topic = Literal["due", "exceedance", "figures", "capture", "recorder", "forms"]

DUE_SOON = timedelta(days=90)
"""Time to order parts and book a hangar."""
NEARLY_USED = 0.95
HALF_USED = 0.5
"""Below this, a date that has passed more likely means an idle aircraft than a missed limit."""
SETTLED_FLYING_DAYS = 10
"""With fewer, the interval is too wide for its early end to warn of a limit that is far off."""
RECENT = timedelta(days=30)
"""A recorder's fault leaves the list after this much flying without another."""
SILENT = timedelta(days=90)
LOW_CAPTURE_RATE = 0.9
_FLIGHTS_SHOWN = 3
_REVIEW = "Review it on its page, or with `sparlog exceedances --review`."

_Lives = Mapping[str, AircraftLife]


@dataclass(frozen=True)
class Item:
    tail: str
    """Empty for the fleet as a whole."""
    urgency: Urgency
    topic: Topic
    text: str
    flight: str | None = None


class AttentionRow(TypedDict):
    urgency: Annotated[Urgency, Show("Urgency")]
    tail: Annotated[str, Show("Tail")]
    topic: Annotated[Topic, Show("Topic", detail=True)]
    flight: Annotated[str | None, Show("Flight id", usual=(None,))]
    text: Annotated[str, Show("What")]


class Attention(Explained):
    items: list[AttentionRow]


def attention(fleet: Folder, tail: str | None = None, today: date | None = None) -> list[Item]:
    day = today or date.today()
    items = cached(fleet, ("attention", day), lambda: _items(fleet, day))
    chosen = None if tail is None else known_tail(fleet, tail)
    stale = [Item("", "now", "figures", warning) for warning in stale_warnings(fleet)]
    return stale + [item for item in items if chosen in (None, item.tail)]


def list_attention(fleet: Folder, tail: str | None = None) -> Answer[Attention]:
    return Answer({"items": attention_table(attention(fleet, tail))}, stale_warnings(fleet))


def attention_table(items: Iterable[Item]) -> Table:
    rows = (cast(AttentionRow, vars(item)) for item in items)
    return table_from("Needs attention", AttentionRow, rows)


def _items(fleet: Folder, today: date) -> list[Item]:
    every = {life.tail: life for life in lives(fleet)}
    items = [item for life in every.values() for item in _of_aircraft(life, today)]
    with reading(fleet) as db:
        for check in (_exceedances, _possible_exceedances, _faults, _odd_recorders, _forms):
            items += check(db, every)
        items += [Item("", "soon", "figures", text) for text in unread_by_no_aircraft(db)]
    order = get_args(Urgency)
    place = {tail: index for index, tail in enumerate(every)}
    return sorted(items, key=lambda item: (order.index(item.urgency), place.get(item.tail, 0)))


def _of_aircraft(life: AircraftLife, today: date) -> Iterator[Item]:
    summary, tail = life.summary, life.tail
    is_settled = life.trend is not None and life.trend.flying_days >= SETTLED_FLYING_DAYS
    for due in life.dues:
        counts = filter(None, (due, due.later))
        yield from islice((x for one in counts for x in _of_due(tail, one, today, is_settled)), 1)
    for crack in life.cracks:
        if summary.known and not crack.known:
            text = f"The growth of the assumed crack at {crack.point} is not known."
            remedy = "Add a flight that was recorded whole, or run `sparlog recompute`."
            yield Item(tail, "now", "figures", f"{text} {remedy}")
    for flag in summary.flags:
        yield Item(tail, "soon" if summary.known else "now", "figures", flag)
    if summary.slow_log_note and life.aircraft.is_metal:
        remedy = "A fast record of some of the same flights would narrow that."
        yield Item(tail, "note", "figures", f"{summary.slow_log_note} {remedy}")
    if life.trend is not None and (doubt := level_doubt(life.trend.level)):
        yield Item(tail, "soon", "recorder", doubt)
    if summary.capture_rate is not None and summary.capture_rate < LOW_CAPTURE_RATE:
        text = f"Loads were recorded for only {100 * summary.capture_rate:.0f} % of its flying."
        yield Item(tail, "note", "capture", f"{text} The rest is estimated, on the harsh side.")
    elif summary.gap_note:
        yield Item(tail, "note", "capture", summary.gap_note)
    if summary.last_flight is not None and is_future(summary.last_flight, today):
        text = f"Its last flight is dated {summary.last_flight}, so its forecasts are late."
        yield Item(tail, "now", "figures", f"{text} Check the clock, and exclude the flight.")
    if summary.last_flight is not None and today - summary.last_flight > SILENT:
        text = f"Its last known flight was on {summary.last_flight}."
        yield Item(tail, "note", "capture", f"{text} If it has flown since, add those flights.")


def _of_due(tail: str, due: Due, today: date, is_settled: bool) -> Iterator[Item]:
    what = f"{due.what[:1].upper()}{due.what[1:]} at {due.point}"
    used = f"{100 * due.used:.1f} % used" + ", in reference hours" * (due.unit == REFERENCE_HOURS)
    used += f"; {due.remark}" * bool(due.remark)
    is_near = due.used >= HALF_USED
    first = (due.earliest if is_near or is_settled else None) or due.day
    if due.overdue:
        yield Item(tail, "now", "due", f"{what} is overdue: {used}.")
    elif is_near and due.day is not None and due.day <= today:
        text = f"{what} fell due on {due.day} if the aircraft has flown on as before: {used}."
        yield Item(tail, "now", "due", f"{text} Download it to find out.")
    elif due.may_be_overdue:
        most = f"{100 * due.used_interval.high:.1f} % at the high end of the estimate"
        yield Item(tail, "soon", "due", f"{what} may be overdue already: {used}, and {most}.")
    elif first is not None and first <= today + DUE_SOON:
        yield Item(tail, "soon", "due", f"{what} may fall due as early as {first}: {used}.")
    elif due.used >= NEARLY_USED:
        yield Item(tail, "soon", "due", f"{what} is nearly due: {used}.")


def _exceedances(db: Database, every: _Lives) -> Iterator[Item]:
    waiting = awaiting_review(db.folder)
    for tail in every:
        flight_ids = waiting.get(tail, [])
        for flight_id in flight_ids[:_FLIGHTS_SHOWN]:
            flight = db.flights.record(flight_id)
            worst = max(
                flight.exceedances, key=lambda each: abs(each.value / (each.limit or 1) - 1)
            )
            kind, value, limit, unit = exceedance_cells(worst, every[tail].aircraft.units)
            when = f" on {flight.take_off:%Y-%m-%d}" if flight.take_off else ""
            text = (
                f"{kind.capitalize()} of {value:.3g} {unit}{when}; the limit is {limit:.3g} {unit}."
            )
            if len(flight.exceedances) > 1:
                text += f" The flight has {len(flight.exceedances)} exceedances."
            yield Item(tail, "now", "exceedance", f"{text} {_REVIEW}", flight_id)
        if (more := len(flight_ids) - _FLIGHTS_SHOWN) > 0:
            yield Item(tail, "now", "exceedance", f"Earlier flights that await review: {more}.")


def _possible_exceedances(db: Database, every: _Lives) -> Iterator[Item]:
    waiting = awaiting_review(db.folder, possible=True)
    for tail in every:
        flight_ids = waiting.get(tail, [])
        for flight_id in flight_ids[:_FLIGHTS_SHOWN]:
            text = possible_exceedance_text(db.flights.record(flight_id))
            yield Item(tail, "soon", "exceedance", f"{text} {_REVIEW}", flight_id)
        if (more := len(flight_ids) - _FLIGHTS_SHOWN) > 0:
            text = f"Earlier flights whose slow log may have missed a limit: {more}."
            yield Item(tail, "soon", "exceedance", text)


def _faults(db: Database, every: _Lives) -> Iterator[Item]:
    for tail, name, faults, has_exceedance, day in db.sources.latest_faults():
        last_flight = every[tail].summary.last_flight if tail and tail in every else None
        if day and last_flight and last_flight - day > RECENT:
            continue
        told = news_among(faults, has_exceedance)
        counts = Counter(event.name.replace("_", " ") for event in told)
        listed = ", ".join(f"{fault} ({count})" for fault, count in counts.items())
        if listed:
            yield Item(tail or "", "soon", "recorder", f"{name} reports: {listed}.")


def _odd_recorders(db: Database, _: _Lives) -> Iterator[Item]:
    """Slow logs count far fewer gusts, so aircraft that mostly have those are compared apart."""
    alike: dict[tuple[str, bool], dict[str, tuple[int, float]]] = defaultdict(dict)
    for one in db.sums.gust_counts():
        alike[one.type_name, one.slow_s > one.measured_s / 2][one.tail] = one.gusts, one.measured_s
    for gusts_by_tail in alike.values():
        for tail, doubt in fleet_doubts(gusts_by_tail).items():
            yield Item(tail, "soon", "recorder", doubt)


def _forms(db: Database, _: _Lives) -> Iterator[Item]:
    for tail, count in db.forms.count_unrecorded().items():
        text = f"Forms with flying that no recording holds: {count:,}."
        remedy = "Add its download or log, or withdraw a form that is another aircraft's."
        yield Item(tail, "soon", "forms", f"{text} {remedy}")
    for tail, count in db.forms.count_short_of_landings().items():
        text = f"Forms with fewer landings than were recorded: {count:,}."
        yield Item(tail, "note", "forms", f"{text} The recorded number counts.")
    for tail, count in db.aircraft.flights_without_forms().items():
        text = f"Flights without a form: {count:,}. Their mission and weight may be assumed."
        yield Item(tail, "note", "forms", text)
