"""One aircraft's report, which is also its page in the station."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from sparlog._aircraft.cautions import type_caution
from sparlog._aircraft.model import AircraftType
from sparlog._damage.model import FlightDamage
from sparlog._fleet.answers import explain
from sparlog._fleet.answers.aircraft import points_table
from sparlog._fleet.answers.attention import attention, attention_table
from sparlog._fleet.answers.audit import audit_entries, audit_table
from sparlog._fleet.answers.crack_history import crack_history
from sparlog._fleet.answers.due import due_table
from sparlog._fleet.answers.exceedances import exceedances_table
from sparlog._fleet.answers.flights import flights_table
from sparlog._fleet.answers.history import history
from sparlog._fleet.answers.overview import overview_of
from sparlog._fleet.answers.records import analysed_again, count_flights, flight_records
from sparlog._fleet.answers.spectra import spectrum
from sparlog._fleet.bookkeeping.lives import AircraftLife, life_of
from sparlog._fleet.bookkeeping.summaries import rank
from sparlog._fleet.model import FlightRecord
from sparlog._fleet.storage.connection import Folder
from sparlog._report.assumptions import fleet_assumptions
from sparlog._report.charts.model import Chart
from sparlog._report.crack_plot import crack_block
from sparlog._report.document import (
    Block,
    Document,
    Fact,
    Facts,
    Listing,
    Notice,
    Section,
    counted,
)
from sparlog._report.flight_plots import profile, vn_diagram
from sparlog._report.flights import MOST_CONDITIONS
from sparlog._report.render import report_html
from sparlog._report.usage_plots import history_plot, shares_plot, spectrum_plot
from sparlog._spectra.curves import Split
from sparlog._tables.result import Table
from sparlog._units import HOUR

_WORST_FLIGHTS = 10
"""Each is analysed again from its bytes, so a report cannot draw them all."""
_REPORTED_FLIGHTS = 100
_MOST_ROWS = 25
_TAIL = frozenset({"tail"})
_ROUTINE = ("add", "form")
"""The actions in the audit trail that only take in files and forms."""
_ROUTINE_ROWS = 5


def aircraft_report(fleet: Folder, tail: str, point: str | None = None) -> str:
    life = life_of(fleet, tail)
    recent = flight_records(fleet, life.tail, status=None, limit=_REPORTED_FLIGHTS)
    document = aircraft_document(fleet, life, point, recent, most_rows=None)
    worst = worst_flights(fleet, life, point)
    closing = [Section("Most damaging flights", flight_plots(worst, life.aircraft))] * bool(worst)
    closing.append(fleet_assumptions([life.aircraft], worst))
    return report_html(replace(document, sections=[*document.sections, *closing]))


def aircraft_document(
    fleet: Folder,
    life: AircraftLife,
    point: str | None,
    flights: Sequence[FlightRecord],
    *,
    most_rows: int | None = _MOST_ROWS,
    most_conditions: int | None = MOST_CONDITIONS,
) -> Document:
    """`flights` are those to list. `point` is the one to explain, or None for the worst."""
    tail, summary, name = life.tail, life.summary, life.point(point).name

    def own(table: Table) -> Listing:
        return Listing(table, hidden=_TAIL, most_rows=most_rows)

    lead: list[Block] = [*staleness(fleet), overview_of(fleet, life), _headline(life)]
    if items := attention(fleet, tail):
        lead.append(own(attention_table(items)))
    due = replace(own(due_table([life])), bars={"used_percent": 100})
    points = replace(own(points_table(life)), bars={"life_used_percent": 100})
    is_metal = life.aircraft.is_metal
    cracks = [crack_block(crack_history(fleet, life, crack)) for crack in life.cracks]
    blocks = [life_history(fleet, life, name), *cracks, due, points] if is_metal else [due]
    sections = [Section("Life", blocks)]
    if summary.flights and is_metal:
        sections.append(Section("Causes", _causes(fleet, life, name, most_conditions)))
    if summary.flights:
        sections.append(
            Section("Loads", [*_curves(fleet, tail), own(exceedances_table(fleet, tail))])
        )
    total = count_flights(fleet, tail, status=None)
    sections += [
        Section("Flights", [_flights_listing(fleet, flights, name, total)]),
        Section("Audit trail", _audit_listings(fleet, tail, most_rows)),
    ]
    subtitle = f"Type {summary.type_name} · {counted(summary.flights, 'recorded flight')}"
    if summary.last_flight:
        subtitle += f", the last on {summary.last_flight}"
    return Document(tail, subtitle, lead, sections, life.aircraft.illustrative)


def staleness(fleet: Folder) -> list[Notice]:
    warnings = rank(fleet).warnings
    return [Notice("caution", "These figures need care", warnings)] if warnings else []


def wear_fact(life: AircraftLife, note: str, *, is_most: bool = False) -> Fact:
    """Life used, or reference hours for a type with assumed stresses."""
    label = "life used" if life.aircraft.has_absolute_life else "reference hours"
    label = f"Most {label}" if is_most else label.capitalize()
    if not life.aircraft.has_absolute_life:
        if (hours := life.worst.reference_hours) and not hours.is_exact:
            note = f"likely {hours.low:,.1f} to {hours.high:,.1f}; {note}"
        return Fact.of(label, hours and hours.best, "h", ",.1f", note)
    if not life.summary.known:
        return Fact(label, "unknown", note=note)
    used = life.summary.points[life.worst.name].life_interval
    if not used.is_exact:
        note = f"likely {100 * used.low:.3g} to {100 * used.high:.3g}\xa0%; {note}"
    return Fact.of(label, 100 * used.best, "%", note=note)


def filled_percent(life: AircraftLife) -> float | None:
    """The share of the worst point's damage that was estimated, and not measured."""
    figures = life.summary.points[life.worst.name]
    return 100 * figures.filled / figures.damage if figures.damage and figures.known else None


def _headline(life: AircraftLife) -> Facts:
    summary, worst, due = life.summary, life.worst, life.next_due
    capture = None if summary.capture_rate is None else 100 * summary.capture_rate
    landings = counted(summary.total_landings, "landing")
    filled = filled_percent(life)
    place = f"at {worst.name}" + (f"; {filled:.0f}\xa0% of it is estimated" if filled else "")
    facts = [
        Fact("Next due", due.when, note=due.what) if due else Fact.of("Next due", None),
        Fact.of("Flown", summary.total_s / HOUR, "h", ",.1f", landings),
    ]
    if life.aircraft.has_absolute_life:
        facts.append(Fact.of("Equal to", worst.equivalent_hours, "h", ",.1f", "of usual flying"))
    elif each := worst.reference_per_hour:
        facts.append(Fact.of("Each hour costs", each.best, "h", ".2f", f"of {life.yardstick.name}"))
    if life.aircraft.is_metal:
        facts.insert(0, wear_fact(life, place))
        facts.append(Fact.of("Severity", worst.severity, "× fleet", ".2f", "wear in each hour"))
    return Facts(
        [*facts, Fact.of("Loads recorded", capture, "%", ".0f", "of its monitored flying")]
    )


def life_history(fleet: Folder, life: AircraftLife, point: str | None = None) -> Block:
    if not life.aircraft.is_metal:
        return type_caution(life.aircraft)
    past = history(fleet, life.tail, point)
    return history_plot(past) if past.days else "No dated flights yet, so no history or forecast."


def causes_plot(fleet: Folder, bars: Mapping[str, tuple[str, str]], description: str) -> Chart:
    """`bars` gives the tail and the point behind each label."""
    damage = {label: explain.damage_by_cause(fleet, *subject) for label, subject in bars.items()}
    return shares_plot("Shares of the recorded damage", description, damage)


def _causes(
    fleet: Folder, life: AircraftLife, point: str, most_conditions: int | None
) -> list[Block]:
    tail, share = life.tail, {"share_percent": 100.0}
    return [
        Listing(explain.causes_table(fleet, tail, point), share, half=True),
        causes_plot(fleet, {name: (tail, name) for name in life.points}, "At each point."),
        Listing(explain.origins_table(fleet, tail, point), share),
        Listing(explain.conditions_table(fleet, tail, point, most_conditions), share),
        Listing(explain.time_table(fleet, tail), shaded=True),
    ]


def _curves(fleet: Folder, tail: str) -> list[Chart]:
    titles = {Split.AIRCRAFT: "Against the fleet", Split.KIND: "Gusts and manoeuvres"}
    return [
        spectrum_plot(spectrum(fleet, tail=tail, by=split)._replace(title=title))
        for split, title in titles.items()
    ]


def _flights_listing(
    fleet: Folder, flights: Sequence[FlightRecord], point: str, total: int
) -> Listing:
    table = flights_table(fleet, flights)
    figures = ("damage_", "estimate_", "low_")
    others = {column.key for column in table.columns if column.key.startswith(figures)}
    hidden = {"tail", "source", "instrument", *others} - {key + point for key in figures}
    if len(flights) < total:
        shown = f"{len(flights)} of {total:,} records are listed, newest first."
        table = replace(table, notes=[*table.notes, shown])
    return Listing(table, hidden=frozenset(hidden))


def _audit_listings(fleet: Folder, tail: str, most_rows: int | None) -> list[Block]:
    """Corrections stand apart, as daily downloads would soon bury them."""
    entries, hidden = audit_entries(fleet, tail), frozenset({"tail", "id", "action"})
    corrections = [one for one in entries if one.action not in _ROUTINE]
    routine = [one for one in entries if one.action in _ROUTINE]
    return [
        Listing(audit_table(corrections, "Corrections made"), hidden=hidden, most_rows=most_rows),
        Listing(audit_table(routine, "Files and forms"), hidden=hidden, most_rows=_ROUTINE_ROWS),
    ]


def worst_flights(
    fleet: Folder, life: AircraftLife, point: str | None = None
) -> list[FlightDamage]:
    name = life.point(point).name
    records = flight_records(fleet, life.tail, worst_at=name, limit=_WORST_FLIGHTS)
    return [analysed_again(fleet, record.id) for record in records]


def flight_plots(worst: Sequence[FlightDamage], aircraft: AircraftType) -> list[Block]:
    """The profile of the first of an aircraft's most damaging flights, and the V-n of them all."""
    if not worst:
        return []
    flight = worst[0].flight
    title = f"The most damaging flight, from {flight.words.identity.source}"
    scope = f"Each peak in the air of the {counted(len(worst), 'most damaging flight')}."
    return [
        replace(profile(flight, aircraft), title=title),
        replace(vn_diagram(worst, aircraft, wide=True), description=scope),
    ]
