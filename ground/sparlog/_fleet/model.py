"""What the fleet tells its callers. Times are in seconds, and damage is a Miner sum."""

from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Any, Literal, NamedTuple

from sparlog._damage.methods import Method
from sparlog._flights.names import flight_name
from sparlog._happenings import Event, Exceedance
from sparlog._rates.interval import Interval
from sparlog._rates.missing_data import Flying
from sparlog._rates.totals import Totals
from sparlog._tables.result import percent_text
from sparlog._units import HOUR

FlightStatus = Literal["counted", "duplicate", "excluded"]
IN_DOUBT = "in doubt: "
"""Starts the note of a counted flight whose damage may be low."""
UNREAD = "unread"
"""The action of the audit entry for a file that was refused, or read only in part."""
_NOTABLE_GAPS = 0.001
"""Of the recorded time. It is also the chance that they hold the aircraft's largest load."""


class PartDamage(NamedTuple):
    """One critical point of one aircraft, since its part was last replaced."""

    measured: float
    filled_gaps: float
    filled_fallback: float
    filled_missed_cycles: float
    """What slow logs could not see. `moved_by_pairs` is a part of it."""
    moved_by_pairs: float
    filled_unrecorded: float
    filled_earlier: float
    low: float
    """With `high`, the 90 % interval of `damage`."""
    high: float
    pooled: float
    """Turner's Step 7A over the recorded flights. NaN while the type has no rates."""
    known: bool
    """False if some flying had no rate to fill it, so that `damage` is only a lower bound."""
    scatter_factor: float
    recorded_s: float
    """The airborne time of the part's recorded flights."""
    total_s: float
    """With its earlier and unrecorded hours, as `total_landings` is with their landings."""
    total_landings: int
    replaced_on: date | None
    outside_share: float
    """Of `measured`: what came from cycles beyond the valid range of the point's curve."""
    since_inspections: dict[str, Interval]
    """By the name of each inspection done on this part: the damage since it last was."""
    flown_since_inspections_s: dict[str, float]

    @property
    def filled(self) -> float:
        recorded = self.filled_gaps + self.filled_fallback + self.filled_missed_cycles
        return recorded + self.filled_unrecorded + self.filled_earlier

    @property
    def damage(self) -> float:
        return self.measured + self.filled

    @property
    def interval(self) -> Interval:
        return Interval(self.damage, min(self.low, self.damage), max(self.high, self.damage))

    @property
    def missed_share(self) -> float:
        return self.filled_missed_cycles / self.damage if self.damage else 0.0

    @property
    def filled_per_s(self) -> float:
        """What gaps, fall-backs and unrecorded flying have added for each recorded second."""
        filled = self.filled_gaps + self.filled_fallback + self.filled_unrecorded
        return filled / self.recorded_s if self.recorded_s else 0.0

    @property
    def life_interval(self) -> Interval:
        return self.interval.scaled(self.scatter_factor)

    @property
    def life_used(self) -> float:
        """The share of the safe life."""
        return self.damage * self.scatter_factor


class AircraftSummary(NamedTuple):
    """What one aircraft has flown, and the damage at each of its points."""

    tail: str
    type_name: str
    flights: int
    landings: int
    airborne_s: float
    """Of the recorded flights, as are `flights` and `landings`."""
    total_s: float
    """With the earlier and unrecorded hours."""
    total_landings: int
    capture_rate: float | None
    """Airborne time with recorded loads, over all airborne time since monitoring began."""
    method: Literal["rainflow", "turner", "mixed"] | None
    points: dict[str, PartDamage]
    first_flight: date | None
    last_flight: date | None
    flags: tuple[str, ...]
    """Each reason to doubt the figures that someone can put right, as a sentence."""
    slow_s: float
    """The part of `airborne_s` that slow logs recorded."""
    gaps_s: float = 0.0
    """The part of `airborne_s` in which no loads were recorded."""

    @property
    def gap_note(self) -> str:
        if self.gaps_s <= _NOTABLE_GAPS * self.airborne_s:
            return ""
        return (
            f"Loads are missing for {100 * self.gaps_s / self.airborne_s:.1f} % of its recorded "
            "flights' time. That is filled as usual flying, so a hard load then would be missed."
        )

    @property
    def doubts(self) -> tuple[str, ...]:
        """The flags, after the doubts that no one can put right."""
        return (*filter(None, [self.slow_log_note, self.gap_note]), *self.flags)

    @property
    def slow_log_note(self) -> str:
        if not self.slow_s:
            return ""
        point = self.points[self.worst_point]
        low, high = point.interval.spread
        share = point.filled_missed_cycles / (point.measured + point.filled_missed_cycles or 1)
        return (
            f"{self.slow_s / HOUR:,.1f} h come from slow logs, which miss short gusts. The "
            f"estimate for those makes up {percent_text(share)} of the recorded flights' damage "
            f"at {self.worst_point}. The truth may be {low:.2f} to {high:.2f} times that shown."
        )

    @property
    def airborne_hours(self) -> float:
        return self.airborne_s / HOUR

    @property
    def damage(self) -> dict[str, float]:
        """Measured plus filled, at each point."""
        return {name: point.damage for name, point in self.points.items()}

    @property
    def known(self) -> bool:
        return all(point.known for point in self.points.values())

    @property
    def worst_point(self) -> str:
        return max(self.points, key=lambda name: self.points[name].life_used)


class Ranking(NamedTuple):
    """Worst first, by life used. Aircraft whose damage is not known stand above all others."""

    aircraft: tuple[AircraftSummary, ...]
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class LogbookReading:
    """The airframe's totals at the end of a day."""

    day: date
    airborne_s: float
    landings: int | None


@dataclass(frozen=True)
class Restart:
    """A day from which a point's damage is counted afresh: a new part, or an inspection."""

    point: str
    day: date
    airborne_s: float | None
    """With `landings`, the flying that counts towards it and precedes monitoring, where given."""
    landings: int
    inspection: str = ""
    """Its name. Empty for a new part."""


@dataclass(frozen=True)
class AircraftRecord:
    """What users have said about an aircraft."""

    tail: str
    type_name: str
    earlier_s: float = 0.0
    earlier_landings: int = 0
    logbook: tuple[LogbookReading, ...] = ()
    """Oldest first, as are `replacements` and `inspections`."""
    replacements: tuple[Restart, ...] = ()
    inspections: tuple[Restart, ...] = ()


@dataclass(frozen=True)
class FlightRecord:
    """One record of a flight, with its form applied. `damage` is as counted."""

    id: str
    tail: str
    take_off: datetime | None
    """Aware for UTC, naive for a log's local time, None for an undated flight."""
    airborne_s: float
    landings: int
    status: FlightStatus
    note: str
    """Why it does not count, or what is odd about how it counts."""
    origin: Literal["download", "log"]
    source: str
    """The file's name."""
    files: tuple[str, ...]
    """The SHA-256 of its file, or of each file where it was split between files."""
    recorder: str | None
    recording_numbers: tuple[int, ...]
    method: Method
    capture_rate: float
    start_recorded: bool
    end_recorded: bool
    max_nz: float
    min_nz: float
    missions: tuple[str, ...]
    damage: dict[str, float]
    turner: dict[str, float]
    exceedances: tuple[Exceedance, ...]
    warnings: tuple[str, ...]
    form_names: tuple[str, ...]
    """The Type 4 words that the crew entered on the recorder."""
    form_id: str | None
    """The stored form that is applied to it."""
    level_nz: float | None
    """What its recorder read for 1 g."""
    estimates: dict[str, Interval] = field(default_factory=dict)
    """Empty in a record that release 1 stored, until it is recomputed."""
    instrument: str | None = None
    """The kind of slow instrument that it comes from, if it does."""
    possible_exceedance: str = ""
    is_date_settled: bool = False
    """Whether a user gave the day of `take_off`."""

    def estimate(self, point: str) -> Interval:
        return self.estimates.get(point) or Interval.exact(self.damage.get(point, 0.0))

    @property
    def name(self) -> str:
        return flight_name(self.tail, self.take_off, self.id)

    @property
    def day(self) -> date | None:
        return self.take_off.date() if self.take_off else None

    @property
    def needs_review(self) -> bool:
        return bool(self.exceedances or self.possible_exceedance)


@dataclass(frozen=True)
class DateDoubt:
    """Why a flight's date cannot be right."""

    flight: str
    reason: str


@dataclass(frozen=True)
class Month:
    """An aircraft's counted flights in one month. `damage` is as counted."""

    first_day: date | None
    """None for the undated flights."""
    flights: int
    landings: int
    airborne_s: float
    measured_s: float
    damage: dict[str, float]
    estimates: dict[str, Interval] = field(default_factory=dict)

    def estimate(self, point: str) -> Interval:
        return self.estimates.get(point) or Interval.exact(self.damage.get(point, 0.0))


class AuditEntry(NamedTuple):
    """One thing that a user did. Entries are never changed or removed."""

    id: str
    time: datetime
    user: str
    action: str
    tail: str | None
    subject: str
    """What it is about: a file, a form, a type or another entry."""
    summary: str
    reason: str
    details: dict[str, Any]


class AddedFile(NamedTuple):
    """What became of one file.

    A duplicate changed nothing that counts. A file that cannot be read is refused, or skipped if
    it merely lay in a folder or a zip and is not named like a log or a download.
    """

    name: str
    status: Literal["added", "duplicate", "refused", "skipped"]
    message: str
    sha256: str | None = None
    flights: tuple[FlightRecord, ...] = ()
    """Every flight in the file, each with its own status."""
    faults: tuple[Event, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def counted(self) -> tuple[FlightRecord, ...]:
        return tuple(flight for flight in self.flights if flight.status == "counted")


class Period(NamedTuple):
    """The sums of a whole aircraft's flying, or of that since a part was replaced or inspected."""

    point: str
    """Empty for the whole aircraft."""
    inspection: str
    since: date | None
    totals: Totals
    unrecorded: list[Flying]
    earlier: Flying
