"""Takes an aircraft's damage at a point apart. Every table adds up to the figure in the ranking."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Annotated

import numpy as np

from sparlog._aircraft.cautions import require_metal
from sparlog._damage.causes import by_cause
from sparlog._damage.methods import METHOD_NAMES
from sparlog._damage.tables import ConditionRow, condition_cells, condition_columns
from sparlog._errors import SparlogError
from sparlog._fleet.answers.explain_flight import FlightExplanation, explain_flight
from sparlog._fleet.answers.records import flight_record, flights_since
from sparlog._fleet.answers.shares import SHOWN, Part, Share, interval_note, largest, shares_table
from sparlog._fleet.answers.sums import aircraft_totals, flight_conditions, type_rates
from sparlog._fleet.answers.types import known_tail, type_of
from sparlog._fleet.bookkeeping.lives import life_of
from sparlog._fleet.bookkeeping.staleness import stale_warnings
from sparlog._fleet.model import PartDamage
from sparlog._fleet.storage.connection import Folder
from sparlog._flights.conditions import ANY, Band, band_text
from sparlog._rates.pooled import scaled_gag, scaled_within
from sparlog._rates.totals import Totals
from sparlog._reference.display import suited_to
from sparlog._tables.answer import Answer, Explained
from sparlog._tables.result import Column, Table
from sparlog._tables.rows import DAMAGE_FORMAT, Show, columns_of, show_damage
from sparlog._units import HOUR

_FILLED = "filled"
_WORDS = {
    _FILLED: "not recorded",
    "GAG": "take-offs and landings",
    "GAG cycles": "take-offs and landings",
    "measured, by rainflow": "counted from every load",
    "measured, by Turner's method": "counted from peaks only",
    "filled: cycles that slow logs missed": "estimated: loads that slow logs missed",
    "filled: Turner's figure raised to rainflow": "estimated: what peaks alone miss",
    "filled: gaps and dead sensors": "estimated: gaps and dead sensors",
    "filled: unrecorded flying": "estimated: flights with no recording",
    "filled: hours before monitoring": "estimated: hours before monitoring",
}
"""What people read for the names that programs know these rows by."""


class OriginShare(Share):
    origin: Annotated[str, Show("Origin", words=_WORDS)]


class CauseShare(Share):
    cause: Annotated[str, Show("Cause", words=_WORDS)]


class ConditionShare(Share, ConditionRow):
    hours: Annotated[float | None, Show("Time", "h", ",.2f")]


class FlightShare(Share):
    flight: Annotated[str, Show("Flight id", words=_WORDS)]
    take_off: Annotated[str | None, Show("Take-off")]
    airborne_hours: Annotated[float | None, Show("Airborne", "h", ".2f")]
    landings: Annotated[int | None, Show("Landings")]
    max_nz: Annotated[float | None, Show("Highest load", "g", ".2f")]
    method: Annotated[str | None, Show("Method", detail=True, words=METHOD_NAMES)]
    source: Annotated[str | None, Show("File", detail=True)]
    counted: Annotated[float | None, show_damage("Counted", detail=True)]


class AircraftExplanation(Explained):
    origins: list[OriginShare]
    causes: list[CauseShare]
    conditions: list[ConditionShare]
    flights: list[FlightShare]


class _Subject:
    """One point of one aircraft, since its part was last replaced."""

    def __init__(self, fleet: Folder, tail: str, point: str | None) -> None:
        life = life_of(fleet, tail)
        self.tail, self.aircraft, self.point = life.tail, life.aircraft, life.point(point).name
        self.flags = life.summary.doubts
        self.figures: PartDamage = life.summary.points[self.point]
        self.index = [each.name for each in self.aircraft.points].index(self.point)
        self.totals: Totals = aircraft_totals(fleet, self.tail, self.point)
        self._ratio = type_rates(fleet, self.aircraft.name).rainflow_ratio

    def table(
        self, by: str, columns: Sequence[Column], parts: Sequence[Part], notes: Sequence[str] = ()
    ) -> Table:
        table = shares_table(f"{self.tail}, {self.point}: damage by {by}", columns, parts, notes)
        return suited_to([self.aircraft], table, cautions=by == "origin")

    @property
    def gag(self) -> float:
        return float(scaled_gag(self.totals, self._ratio)[self.index])

    @property
    def within(self) -> list[float]:
        by_condition = scaled_within(self.totals, self._ratio)
        return [float(damage) for damage in by_condition[self.index]]

    @property
    def filled(self) -> list[Part]:
        """The flying with no recorded loads. All else belongs to a flight and a condition."""
        figures = self.figures
        filled = figures.filled_gaps + figures.filled_unrecorded + figures.filled_earlier
        return [([_FILLED], filled)] if filled else []


def origins_table(fleet: Folder, tail: str, point: str | None = None) -> Table:
    """What was measured, and each kind of damage that was filled in."""
    subject = _Subject(fleet, tail, point)
    figures, totals, at = subject.figures, subject.totals, subject.index
    gaps_s = max(totals.airborne_s - totals.measured_airborne_s, 0.0)
    parts: list[Part] = [
        (["measured, by rainflow"], float(totals.rainflow[at])),
        (["measured, by Turner's method"], float(totals.fallback[at])),
        (["filled: cycles that slow logs missed"], figures.filled_missed_cycles),
        (["filled: Turner's figure raised to rainflow"], figures.filled_fallback),
        (["filled: gaps and dead sensors"], figures.filled_gaps),
        (["filled: unrecorded flying"], figures.filled_unrecorded),
        (["filled: hours before monitoring"], figures.filled_earlier),
    ]
    curve = subject.aircraft.curves[subject.aircraft.points[at].curve]
    notes = [
        f"With a scatter factor of {figures.scatter_factor:.3g}, that is "
        f"{100 * figures.life_used:.3g} % of the safe life.",
        f"Of {figures.total_s / HOUR:,.1f} h in the air, {figures.recorded_s / HOUR:,.1f} h were "
        f"recorded, with {gaps_s / HOUR:,.2f} h of gaps. Missing time is taken to do "
        f"{subject.aircraft.method.missing_data_penalty:g} times the damage of recorded flying.",
        f"Curve: {curve.describe()}",
        *subject.flags,
    ]
    if not figures.interval.is_exact:
        notes.insert(0, interval_note(figures.interval))
    if figures.moved_by_pairs:
        notes.append(
            "Flights that a fast instrument recorded as well have moved the estimate for slow "
            f"logs by {figures.moved_by_pairs:+{DAMAGE_FORMAT}}."
        )
    if figures.replaced_on is not None:
        notes.append(f"The part was replaced on {figures.replaced_on}, and counts from then.")
    return subject.table("origin", columns_of(OriginShare), parts, notes)


def damage_by_cause(fleet: Folder, tail: str, point: str | None = None) -> dict[str, float]:
    """Of the recorded flying."""
    subject = _Subject(fleet, tail, point)
    conditions = flight_conditions(fleet)
    in_air = [conditions[key].in_air for key in subject.totals.keys.tolist()]
    air = float(np.dot(subject.within, in_air))
    ground = float(np.dot(subject.within, np.logical_not(in_air)))
    gust = float(subject.totals.turner_gust[subject.index])
    manoeuvre = float(subject.totals.turner_manoeuvre[subject.index])
    return by_cause(air=air, ground=ground, gag=subject.gag, gust=gust, manoeuvre=manoeuvre)


def causes_table(fleet: Folder, tail: str, point: str | None = None) -> Table:
    subject, causes = _Subject(fleet, tail, point), damage_by_cause(fleet, tail, point)
    parts: list[Part] = [*(([cause], damage) for cause, damage in causes.items()), *subject.filled]
    note = (
        "Each landing ends one swing of the wing from standing to flying and back: the damage of "
        "take-offs and landings. Gusts and manoeuvres are told apart by Turner's method."
    )
    return subject.table("cause", columns_of(CauseShare), parts, [note])


def conditions_table(
    fleet: Folder, tail: str, point: str | None = None, limit: int | None = SHOWN
) -> Table:
    subject = _Subject(fleet, tail, point)
    conditions, units, totals = flight_conditions(fleet), subject.aircraft.units, subject.totals
    flown = [
        ([*condition_cells(conditions[key], units), time_s / HOUR], damage)
        for key, time_s, damage in zip(
            totals.keys.tolist(), totals.time_s.tolist(), subject.within, strict=True
        )
    ]
    parts = [*largest(flown, limit, "conditions"), (["GAG cycles"], subject.gag), *subject.filled]
    columns = condition_columns(units, ConditionShare)
    return subject.table("condition", columns, parts)


def _flights_table(
    fleet: Folder, tail: str, point: str | None = None, limit: int | None = SHOWN
) -> Table:
    subject = _Subject(fleet, tail, point)
    flown: list[Part] = [
        (
            [
                *(f.id, f.take_off, f.airborne_s / HOUR, f.landings, f.max_nz, f.method),
                *(f.source, f.damage.get(subject.point, 0.0)),
            ],
            f.estimate(subject.point).best,
        )
        for f in flights_since(fleet, subject.tail, subject.figures.replaced_on)
    ]
    parts = [*largest(flown, limit, "flights"), *subject.filled]
    return subject.table("flight", columns_of(FlightShare), parts)


def explain(
    fleet: Folder, tail: str | None, flight: str | None, point: str | None, limit: int | None
) -> Answer[AircraftExplanation | FlightExplanation]:
    """The flight where one is named, and else the aircraft."""
    if flight is not None:
        owner = flight_record(fleet, flight).tail
        if tail is not None and known_tail(fleet, tail) != owner:
            raise SparlogError(f"flight {flight} is {owner}'s. Check it, or leave out the tail.")
        require_metal(type_of(fleet, owner))
        return explain_flight(fleet, flight, point, limit)
    if tail is None:
        raise SparlogError("there is nothing to explain. Give a tail, or --flight.")
    require_metal(type_of(fleet, tail))
    tables = {
        "origins": origins_table(fleet, tail, point),
        "causes": causes_table(fleet, tail, point),
        "conditions": conditions_table(fleet, tail, point, limit),
        "flights": _flights_table(fleet, tail, point, limit),
    }
    return Answer(tables, stale_warnings(fleet))


def time_table(fleet: Folder, tail: str) -> Table:
    """The aircraft's recorded hours in the air, by altitude and airspeed."""
    life, conditions = life_of(fleet, tail), flight_conditions(fleet)
    totals, units = aircraft_totals(fleet, life.tail), life.aircraft.units
    hours: dict[tuple[Band, Band], float] = defaultdict(float)
    for key, time_s in zip(totals.keys.tolist(), totals.time_s.tolist(), strict=True):
        if conditions[key].in_air:
            hours[conditions[key].altitude, conditions[key].airspeed] += time_s / HOUR
    altitudes = sorted({band for band, _ in hours}, key=lambda band: (band != ANY, band))[::-1]
    airspeeds = sorted({band for _, band in hours}, key=lambda band: (band == ANY, band))
    titles = [
        band_text(band, units.airspeed_size) + f" {units.airspeed}" * (band != ANY)
        for band in airspeeds
    ]
    columns = [Column("altitude_range", "Altitude", units.altitude)]
    columns += [Column(f"hours at {title}", title, number_format=",.2f") for title in titles]
    rows = [
        (band_text(altitude, units.altitude_size), *(hours.get((altitude, a)) for a in airspeeds))
        for altitude in altitudes
    ]
    return Table(f"{life.tail}: hours by altitude and airspeed", columns, rows)
