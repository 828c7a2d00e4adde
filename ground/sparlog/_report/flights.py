"""The report on some flights with no fleet, and the sections that describe any flight."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

from sparlog._aircraft.cautions import type_caution
from sparlog._aircraft.model import AircraftType
from sparlog._damage import tables
from sparlog._damage.estimate_tables import estimate_totals_table, estimates_table, has_interval
from sparlog._damage.methods import METHOD_NAMES
from sparlog._damage.model import Analysis, FlightDamage, PointDamage
from sparlog._reference.flights import flights_overview, hours_table
from sparlog._reference.hours import Yardstick, yardstick_of
from sparlog._report.assumptions import flight_assumptions
from sparlog._report.charts.model import Chart
from sparlog._report.document import (
    Block,
    Document,
    Fact,
    Facts,
    Listing,
    Notice,
    Section,
    counted,
    distinct,
)
from sparlog._report.findings import without_source
from sparlog._report.flight_plots import profile, vn_diagram
from sparlog._report.render import report_html
from sparlog._report.usage_plots import shares_plot, spectrum_plot
from sparlog._report.words import gaps_table
from sparlog._spectra.curves import Quantity, Split, spectrum_of
from sparlog._spectra.statistics import combined, flight_statistics
from sparlog._tables.result import Table
from sparlog._units import HOUR

MOST_PROFILES = 20
"""Each costs about 60 kB and half a page."""
MOST_CONDITIONS = 10
_MOST_DETAILS = 100
_MOST_WARNINGS_AHEAD = 6
"""More would push the figures off the first page, so they get a section at the end."""


def flights_report(analysis: Analysis, aircraft: AircraftType) -> str:
    flights, warnings = analysis.flights, analysis.warnings
    sources = distinct(one.flight.words.identity.source for one in flights)
    if len(sources) == 1:
        warnings = without_source(warnings, sources[0])
    lead: list[Block] = []
    if exceeded := sum(len(one.exceedances) for one in flights):
        title = f"{counted(exceeded, 'exceedance')} of the type's limits"
        lead += [
            Notice("alarm", title),
            listing(tables.exceedances_table(flights, aircraft), flights),
        ]
    usual = yardstick_of(aircraft)
    if flights:
        lead += [
            flights_overview(flights, aircraft, usual, doubts=bool(warnings)),
            headline(flights),
        ]
    else:
        lead.append(Notice("caution", "No flight was found"))
    sections = analysis_sections(flights, aircraft, usual) if flights else []
    if len(warnings) > _MOST_WARNINGS_AHEAD:
        title = counted(len(warnings), "warning")
        lead.append(Notice("caution", title, ["Read them under Warnings before using a figure."]))
        sections.append(Section("Warnings", [Notice("caution", title, warnings)]))
    elif warnings:
        lead.append(Notice("caution", counted(len(warnings), "warning"), warnings))
    sections.append(flight_assumptions(flights, aircraft))
    origin = sources[0] if len(sources) == 1 else counted(len(sources), "file")
    subtitle = f"{counted(len(flights), 'flight')} from {origin}" if flights else "No flights"
    days = sorted({f"{at:%Y-%m-%d}" for one in flights if (at := _take_off(one))})
    if days:
        subtitle += f" · flown {' to '.join(distinct((days[0], days[-1])))}"
    subtitle += f" · type {aircraft.name}"
    return report_html(Document("Damage report", subtitle, lead, sections, aircraft.illustrative))


def _take_off(damage: FlightDamage) -> datetime | None:
    return damage.flight.clock_at(damage.flight.take_off_s)


def headline(flights: Sequence[FlightDamage]) -> Facts:
    airborne_s = sum(one.flight.airborne_s for one in flights)
    recorded_s = sum(one.flight.airborne_s * one.capture_rate for one in flights)
    lowest, highest = min(one.min_nz for one in flights), max(one.max_nz for one in flights)
    methods = distinct(METHOD_NAMES[one.method] for one in flights)
    facts = [
        Fact.of("Airborne", airborne_s / HOUR, "h", ",.2f"),
        Fact.of("Landings", sum(one.flight.landing_count for one in flights)),
        Fact.of("Highest load", highest, "g", ".2f"),
        Fact.of("Lowest load", lowest, "g", ".2f"),
        Fact.of("Loads recorded", 100 * recorded_s / airborne_s, "%", ".1f"),
        Fact("Default figure", methods[0].capitalize() if len(methods) == 1 else "Mixed"),
    ]
    if any(one.instrument for one in flights):
        facts[-1] = Fact("Default figure", "Estimate")
    return Facts(facts)


def listing(table: Table, flights: Sequence[FlightDamage], most_rows: int | None = None) -> Listing:
    """A lone flight needs no number."""
    hidden = frozenset({"flight"} if len(flights) == 1 else ())
    return Listing(table, hidden=hidden, most_rows=most_rows)


def analysis_sections(
    flights: Sequence[FlightDamage], aircraft: AircraftType, usual: Yardstick
) -> list[Section]:
    """For one flight or more."""
    damage: list[Block] = (
        [listing(hours_table(flights, aircraft, usual), flights)] if usual.per_hour else []
    )
    if aircraft.has_absolute_life:
        totals = [estimate_totals_table(flights)] * has_interval(flights) + [
            _totals(flights, aircraft)
        ]
        damage[:0] = map(Listing, totals)
    damage += _shares(flights, aircraft) if aircraft.is_metal else [type_caution(aircraft)]
    conditions = [
        Listing(tables.conditions_table(flights, aircraft, point.name), most_rows=MOST_CONDITIONS)
        for point in aircraft.points
        if aircraft.has_absolute_life
    ]
    counts = [tables.separation_table(flights), tables.extremes_table(flights, aircraft)]
    landings = listing(tables.landings_table(flights), flights, _MOST_DETAILS)
    profiles = _profiles(flights, aircraft)
    if (gaps := gaps_table([one.flight for one in flights])).rows:
        profiles.append(listing(gaps, flights, _MOST_DETAILS))
    sections = [
        Section("Damage", damage),
        Section("Profile" if len(flights) == 1 else "Profiles", profiles),
        Section(
            "Loads", [_exceedance_curve(flights, aircraft, usual), vn_diagram(flights, aircraft)]
        ),
        Section(
            "Flight conditions",
            [Listing(tables.time_table(flights, aircraft), shaded=True), *conditions],
        ),
        Section("Counts", [*(listing(table, flights) for table in counts), landings]),
    ]
    if len(flights) > 1:
        each = [Listing(tables.flights_table(flights))]
        if aircraft.has_absolute_life:
            each += [Listing(estimates_table(flights))] * has_interval(flights)
            each.append(Listing(tables.damage_table(flights)))
        sections.insert(1, Section("Flights", each))
    return sections


def _totals(flights: Sequence[FlightDamage], aircraft: AircraftType) -> Table:
    return replace(tables.totals_table(flights, aircraft), title="Damage as counted")


def _shares(flights: Sequence[FlightDamage], aircraft: AircraftType) -> list[Block]:
    by_point = {
        point.name: [one.points[point.name] for one in flights] for point in aircraft.points
    }
    turner = {name: _turner_shares(damages) for name, damages in by_point.items()}
    plots: list[Block] = [shares_plot("Shares of Turner's figure", "At each point.", turner)]
    if any(one.method == "rainflow" for one in flights):
        rainflow = {name: _rainflow_shares(damages) for name, damages in by_point.items()}
        description = "GAG cycles have one end on the ground."
        plots.append(shares_plot("Shares of the rainflow figure", description, rainflow))
    return plots


def _turner_shares(damages: Sequence[PointDamage]) -> dict[str, float]:
    return {
        "GAG": sum(one.gag.total for one in damages),
        "manoeuvres": sum(one.manoeuvre.total for one in damages),
        "gusts": sum(one.gust.total for one in damages),
    }


def _rainflow_shares(damages: Sequence[PointDamage]) -> dict[str, float]:
    return {
        "GAG": sum(one.rainflow_gag.total for one in damages if one.rainflow_gag),
        "other cycles": sum(one.rainflow_within.total for one in damages if one.rainflow_within),
    }


def _exceedance_curve(
    flights: Sequence[FlightDamage], aircraft: AircraftType, usual: Yardstick
) -> Chart:
    statistics = combined(flight_statistics(one, aircraft) for one in flights)
    spectrum = spectrum_of({"All peaks": statistics}, aircraft.units, Split.AIRCRAFT, Quantity.NZ)
    return spectrum_plot(usual.beside(spectrum)._replace(title="Exceedance curve"))


def _profiles(flights: Sequence[FlightDamage], aircraft: AircraftType) -> list[Block]:
    if len(flights) == 1:
        return [profile(flights[0].flight, aircraft)]

    def concern(index: int) -> tuple[bool, float]:
        one = flights[index]
        life = (one.estimates[at.name].damage * at.life.scatter_factor for at in aircraft.points)
        return bool(one.exceedances), max(life)

    blocks: list[Block] = []
    if len(flights) > MOST_PROFILES:
        blocks.append(
            f"These are {MOST_PROFILES} of the {len(flights):,} flights: those with exceedances, "
            "then the most damaging. A report on fewer files shows every profile."
        )
    for index in sorted(sorted(range(len(flights)), key=concern, reverse=True)[:MOST_PROFILES]):
        flight = flights[index].flight
        title = f"Flight {index + 1}, from {flight.words.identity.source}"
        blocks.append(replace(profile(flight, aircraft), title=title))
    return blocks
