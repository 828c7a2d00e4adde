"""The fleet's report, and the parts of it that the station's front page shows."""

from collections.abc import Sequence
from dataclasses import replace

from sparlog._aircraft.model import AircraftType
from sparlog._fleet.answers import explain
from sparlog._fleet.answers.aircraft import points_table
from sparlog._fleet.answers.attention import attention, attention_table
from sparlog._fleet.answers.due import due_table
from sparlog._fleet.answers.overview import overview_of
from sparlog._fleet.answers.pairs import pair_rows, pairs_table
from sparlog._fleet.answers.ranking import rank_fleet
from sparlog._fleet.answers.sums import load_statistics
from sparlog._fleet.answers.types import all_types
from sparlog._fleet.bookkeeping.lives import AircraftLife, lives
from sparlog._fleet.storage.connection import Folder
from sparlog._report import aircraft as aircraft_parts
from sparlog._report.assumptions import fleet_assumptions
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
from sparlog._report.render import report_html
from sparlog._report.style import COLOURS
from sparlog._report.usage_plots import spectrum_plot
from sparlog._spectra.curves import Quantity, Split, spectrum_of
from sparlog._tables.result import Table

_MOST_PLOTTED = len(COLOURS)
_MOST_ROWS = 100


def fleet_report(fleet: Folder) -> str:
    ranked = lives(fleet)
    types = {life.aircraft.name: life.aircraft for life in ranked}
    sections, flights = [], []
    if ranked:
        points = points_table(*ranked)
        sections += [
            Section("Ranking", [ranking(fleet)]),
            Section("Needs attention", [_long(attention_table(attention(fleet)))]),
            Section("Limits and inspections due", [_long(due_table(ranked))]),
            Section(points.title, [Listing(points, {"life_used_percent": 100})]),
        ]
    sections += pairs_sections(fleet)
    for aircraft in types.values():
        flown = [
            one for one in ranked if one.aircraft.name == aircraft.name and one.summary.flights
        ]
        if flown:
            worst = aircraft_parts.worst_flights(fleet, flown[0])
            flights += worst
            details = [
                aircraft_parts.life_history(fleet, flown[0]),
                Listing(explain.time_table(fleet, flown[0].tail), shaded=True),
                *aircraft_parts.flight_plots(worst, aircraft),
            ]
            sections += [
                Section(f"Usage of type {aircraft.name}", _usage(fleet, flown, aircraft)),
                Section(f"Most worn of its type: {flown[0].tail}", details),
            ]
    sections.append(fleet_assumptions(types.values(), flights))
    return report_html(replace(fleet_document(fleet, sections), title="Fleet report"))


def pairs_sections(fleet: Folder) -> list[Section]:
    pairs = pairs_table(pair_rows(fleet))
    return [Section(pairs.title, [Listing(pairs)])] if pairs.rows else []


def fleet_document(fleet: Folder, sections: Sequence[Section]) -> Document:
    ranked, types = lives(fleet), all_types(fleet)
    lead: list[Block] = [*aircraft_parts.staleness(fleet)]
    first = "First in the ranking: " * (len(ranked) > 1)
    lead += [first + overview_of(fleet, life, from_sums=True) for life in ranked[:1]]
    lead.append(_headline(ranked) if ranked else Notice("note", "This fleet has no aircraft yet"))
    kinds = f"{'type' if len(types) == 1 else 'types'} {', '.join(types)}"
    subtitle = f"{counted(len(ranked), 'aircraft', 'aircraft')} · {kinds}"
    illustrative = any(aircraft.illustrative for aircraft in types.values())
    return Document("Fleet", subtitle, lead, sections, illustrative)


def _headline(ranked: Sequence[AircraftLife]) -> Facts:
    worst = ranked[0]
    dues = [(life.next_due, life.tail) for life in ranked if life.next_due]
    facts = [
        Fact.of("Recorded flights", float(sum(one.summary.flights for one in ranked)), "", ",.0f"),
        Fact.of("Recorded time", sum(one.summary.airborne_hours for one in ranked), "h", ",.1f"),
    ]
    if dues:
        due, tail = min(dues, key=lambda pair: pair[0].order)
        facts.insert(0, Fact("Next due", due.when, note=f"{tail}, {due.what}"))
    if worst.aircraft.is_metal:
        where = f"{worst.tail}, {worst.worst.name}"
        facts.insert(0, aircraft_parts.wear_fact(worst, where, is_most=True))
    return Facts(facts)


def ranking(fleet: Folder) -> Listing:
    table = rank_fleet(fleet).tables["aircraft"]
    severest = max((life.worst.severity or 0.0 for life in lives(fleet)), default=0.0)
    return Listing(table, {"life_used_percent": 100.0, "severity": max(severest, 1.0)})


def _long(table: Table) -> Listing:
    return Listing(table, most_rows=_MOST_ROWS)


def _usage(fleet: Folder, flown: Sequence[AircraftLife], aircraft: AircraftType) -> list[Block]:
    shown = flown[:_MOST_PLOTTED]
    subjects = {life.tail: load_statistics(fleet, tail=life.tail) for life in shown}
    spectrum = spectrum_of(subjects, aircraft.units, Split.AIRCRAFT, Quantity.NZ)
    bars = {life.tail: (life.tail, life.worst.name) for life in shown}
    blocks: list[Block] = [
        spectrum_plot(shown[0].yardstick.beside(spectrum)._replace(title="Exceedance curves"))
    ]
    if aircraft.is_metal:
        blocks.append(aircraft_parts.causes_plot(fleet, bars, "At each aircraft's worst point."))
    if len(shown) < len(flown):
        blocks.insert(0, f"These are the {len(shown)} most worn of {len(flown)} aircraft.")
    return blocks
