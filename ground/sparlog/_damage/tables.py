"""Flights' results as tables, for commands, exports and reports. Flights are numbered from 1."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import PurePath
from typing import Annotated, TypedDict

import numpy as np

from sparlog._aircraft.fields import Units
from sparlog._aircraft.model import AircraftType
from sparlog._damage.methods import METHOD_NAMES
from sparlog._damage.model import FlightDamage
from sparlog._flights.conditions import ANY, Band, Condition, band_text
from sparlog._happenings import Exceedance
from sparlog._tables.result import Cell, Column, Table
from sparlog._tables.rows import DAMAGE_FORMAT, Show, columns_of
from sparlog._units import HOUR, MINUTE

_FLIGHT = Column("flight", "Flight")
_POINT = Column("point", "Point")
_TIME = Column("time_min", "Time", "min", ".1f")


def damage_column(key: str, title: str) -> Column:
    return Column(key, title, number_format=DAMAGE_FORMAT)


class ConditionRow(TypedDict):
    """A flight condition. Its ranges are text, in the type's units."""

    where: Annotated[
        str, Show("Where", words={"GAG cycles": "take-offs, landings", "filled": "not recorded"})
    ]
    airspeed: Annotated[str | None, Show("Airspeed")]
    altitude: Annotated[str | None, Show("Altitude")]
    weight: Annotated[str | None, Show("Weight")]
    configuration: Annotated[str | None, Show("Configuration", once=True)]
    mission: Annotated[str | None, Show("Mission", once=True)]


def condition_columns(units: Units, shape: type = ConditionRow) -> list[Column]:
    """`shape` may add keys to those of `ConditionRow`."""
    named = {"airspeed": units.airspeed, "altitude": units.altitude, "weight": units.weight}
    return [replace(one, unit=named.get(one.key, one.unit)) for one in columns_of(shape)]


def condition_cells(condition: Condition, units: Units) -> list[Cell]:
    return [
        "air" if condition.in_air else "ground",
        band_text(condition.airspeed, units.airspeed_size),
        band_text(condition.altitude, units.altitude_size),
        band_text(condition.weight, units.weight_size),
        condition.configuration,
        condition.mission,
    ]


def clock_cells(time: datetime | None) -> tuple[datetime | None, str | None]:
    if time is None:
        return None, None
    if time.tzinfo is None:
        return time.replace(microsecond=0), "local"
    return time.astimezone(UTC).replace(tzinfo=None, microsecond=0), "UTC"


def flights_table(flights: Sequence[FlightDamage]) -> Table:
    columns = [
        _FLIGHT,
        Column("source", "File", once=True),
        Column("take_off", "Take-off"),
        Column("clock", "Clock", once=True),
        Column("airborne_hours", "Airborne", "h", ".2f"),
        Column("landings", "Landings"),
        Column("max_nz", "Highest load", "g", ".2f"),
        Column("min_nz", "Lowest load", "g", ".2f"),
        Column("peaks_in_air", "Peaks", detail=True),
        Column("valid_percent", "Loads recorded", "%", ".0f", usual=(100,)),
    ]
    short = _without_shared_folder([one.flight.words.identity.source for one in flights])
    rows = [
        [
            number,
            short[one.flight.words.identity.source],
            *clock_cells(one.flight.clock_at(one.flight.take_off_s)),
            one.flight.airborne_s / HOUR,
            one.flight.landing_count,
            one.max_nz,
            one.min_nz,
            one.peaks_in_air,
            100 * one.valid_share,
        ]
        for number, one in enumerate(flights, 1)
    ]
    return Table("Flights", columns, rows)


def _without_shared_folder(sources: Sequence[str]) -> dict[str, str]:
    is_shared = len({PurePath(source).parent for source in sources}) == 1
    return {source: PurePath(source).name if is_shared else source for source in sources}


_FIGURES = [
    damage_column("gust", "Gust"),
    damage_column("manoeuvre", "Manoeuvre"),
    damage_column("gag", "GAG"),
    damage_column("turner", "Turner"),
    damage_column("rainflow", "Rainflow"),
]
_FIGURES_NOTE = (
    "As counted. At 1, a typical part would crack. Rainflow counts every load. Turner's figure "
    "uses peaks only: it is the sum of gusts, manoeuvres and ground-air-ground (GAG) cycles."
)


def damage_figures(result: FlightDamage, point: str) -> dict[str, float | None]:
    damage = result.points[point]
    return {
        "gust": damage.gust.total,
        "manoeuvre": damage.manoeuvre.total,
        "gag": damage.gag.total,
        "turner": damage.turner,
        "rainflow": damage.rainflow,
    }


def damage_table(flights: Sequence[FlightDamage]) -> Table:
    rows: list[list[Cell]] = [
        [number, point, *damage_figures(one, point).values(), METHOD_NAMES[one.method]]
        for number, one in enumerate(flights, 1)
        for point in one.points
    ]
    columns = [_FLIGHT, _POINT, *_FIGURES, Column("method", "Default")]
    return Table("Damage by flight", columns, rows, [_FIGURES_NOTE])


def export_damage_table(flights: Sequence[FlightDamage]) -> Table:
    """The damage table, with the estimates and their intervals too."""
    counted = damage_table(flights)
    estimates = [estimate for one in flights for estimate in one.estimates.values()]
    rows = [
        [*row, one.damage, one.low, one.high]
        for row, one in zip(counted.rows, estimates, strict=True)
    ]
    added = (damage_column(key, key.capitalize()) for key in ("estimate", "low", "high"))
    return Table(counted.title, [*counted.columns, *added], rows, counted.notes)


def totals_table(flights: Sequence[FlightDamage], aircraft: AircraftType) -> Table:
    """The rainflow total is blank unless every flight has that figure."""
    hours = sum(one.flight.airborne_s for one in flights) / HOUR
    rows: list[list[Cell]] = []
    for point in aircraft.points if flights else ():
        figures = np.array([[*damage_figures(one, point.name).values()] for one in flights], float)
        default = sum(one.points[point.name].damage for one in flights)
        rows.append([point.name, *figures.sum(axis=0).tolist(), default, default / hours])
    columns = [
        _POINT,
        *_FIGURES,
        damage_column("damage", "Default"),
        damage_column("damage_per_hour", "Per hour"),
    ]
    note = "The default takes rainflow where a flight's turning points are complete, else Turner."
    return Table("Damage of all flights", columns, rows, [_FIGURES_NOTE, note])


def conditions_table(flights: Sequence[FlightDamage], aircraft: AircraftType, point: str) -> Table:
    """Turner's Step 6, most damaging condition first."""
    sums: dict[Condition, list[float]] = defaultdict(lambda: [0.0] * 5)
    for one in flights:
        by, damage = one.sorted, one.points[point]
        peaks = by.peaks_above.sum(axis=1) + by.peaks_below.sum(axis=1)
        turner = damage.gust.by_condition + damage.manoeuvre.by_condition
        amounts = np.column_stack((by.time_s, by.measured_s, peaks, turner, damage.by_condition))
        for condition, row in zip(by.conditions, amounts.tolist(), strict=True):
            sums[condition] = [a + b for a, b in zip(sums[condition], row, strict=True)]
    rows = [
        [
            *condition_cells(condition, aircraft.units),
            time_s / MINUTE,
            int(peaks),
            turner,
            default,
            default / measured_s * HOUR if measured_s >= 1 else None,
        ]
        for condition, (time_s, measured_s, peaks, turner, default) in sorted(
            sums.items(), key=lambda item: (-item[1][-1], -item[1][0])
        )
        if time_s >= 1 or default
    ]
    columns = [
        *condition_columns(aircraft.units),
        _TIME,
        Column("peaks", "Peaks"),
        damage_column("turner", "Turner"),
        damage_column("damage", "Default"),
        damage_column("damage_per_hour", "Per hour"),
    ]
    note = "As counted. GAG cycles belong to no condition, and are left out here."
    return Table(f"Damage by flight condition at {point}", columns, rows, [note])


def time_table(flights: Sequence[FlightDamage], aircraft: AircraftType) -> Table:
    """Airborne minutes, with a row for each altitude range and a column for each airspeed range."""
    minutes: dict[tuple[Band, Band], float] = defaultdict(float)
    for one in flights:
        for condition, time_s in zip(
            one.sorted.conditions, one.sorted.time_s.tolist(), strict=True
        ):
            if condition.in_air:
                minutes[condition.altitude, condition.airspeed] += time_s / MINUTE
    units = aircraft.units
    airspeeds = sorted({band for _, band in minutes}, key=lambda band: (band == ANY, band))
    altitudes = sorted({band for band, _ in minutes}, key=lambda band: (band != ANY, band))
    titles = [
        band_text(band, units.airspeed_size) + ("" if band == ANY else f" {units.airspeed}")
        for band in airspeeds
    ]
    rows: list[list[Cell]] = [
        [band_text(band, units.altitude_size), *(minutes.get((band, one)) for one in airspeeds)]
        for band in reversed(altitudes)
    ]
    columns = [
        Column("altitude", "Altitude", units.altitude),
        *(Column(title, title, number_format=".1f") for title in titles),
    ]
    return Table("Airborne minutes by airspeed and altitude", columns, rows)


def separation_table(flights: Sequence[FlightDamage]) -> Table:
    """Turner's Step 3: each flight is separated alone, and the counts are then added."""
    sums: dict[tuple[float, float], list[int]] = defaultdict(lambda: [0] * 6)
    for one in flights:
        by, split = one.sorted, one.separation
        is_air = np.array([condition.in_air for condition in by.conditions])
        counts = np.column_stack(
            (
                by.peaks_above[is_air].sum(axis=0),
                by.peaks_below[is_air].sum(axis=0),
                split.gust,
                split.manoeuvre,
                split.unpaired_troughs,
                split.shortfall,
            )
        )
        edges = by.bin_edges_g.round(6).tolist()
        for index, row in enumerate(counts.tolist()):
            key = (edges[index], edges[index + 1])
            sums[key] = [a + b for a, b in zip(sums[key], row, strict=True)]
    columns = [
        Column("increment_from_g", "From", "g", ".3f"),
        Column("increment_to_g", "To", "g", ".3f"),
        Column("peaks", "Peaks"),
        Column("troughs", "Troughs"),
        Column("gusts", "Gusts"),
        Column("manoeuvres", "Manoeuvres"),
        Column("unpaired_troughs", "Unpaired troughs"),
        Column("shortfall", "Shortfall"),
    ]
    rows = [[*edges, *counts] for edges, counts in sorted(sums.items()) if any(counts)]
    note = (
        "Bins are distances from 1 g. Unpaired troughs do no damage in Turner's figure. "
        "A shortfall is troughs that the manoeuvres imply and that were not seen."
    )
    return Table("Gusts and manoeuvres", columns, rows, [note])


def extremes_table(flights: Sequence[FlightDamage], aircraft: AircraftType) -> Table:
    from sparlog._damage.sort import extreme_words

    rows = [
        [number, word.time_s / MINUTE, word.nz, *condition_cells(word.condition, aircraft.units)]
        for number, one in enumerate(flights, 1)
        for word in extreme_words(one)
    ]
    columns = [_FLIGHT, _TIME, Column("nz", "nz", "g", ".2f"), *condition_columns(aircraft.units)]
    note = (
        "The largest nz in each of the three heaviest weight ranges, in the air and on the ground."
    )
    return Table("Extreme words", columns, rows, [note])


def landings_table(flights: Sequence[FlightDamage]) -> Table:
    rows: list[list[Cell]] = []
    for number, one in enumerate(flights, 1):
        rows += [
            [number, landing.time_s / MINUTE, landing.kind, landing.doubt]
            for landing in one.flight.landings
        ]
        rows += [[number, None, "reported by the crew", ""]] * one.flight.unseen_landings
    columns = [_FLIGHT, _TIME, Column("kind", "Kind"), Column("doubt", "Uncertain because")]
    return Table("Landings", columns, rows)


def exceedance_cells(exceedance: Exceedance, units: Units) -> tuple[str, float, float, str]:
    """The kind, value, limit and unit, as they are shown."""
    is_speed = exceedance.kind == "overspeed"
    size, unit = (units.airspeed_size, units.airspeed) if is_speed else (1.0, "g")
    return exceedance.kind, exceedance.value / size, exceedance.limit / size, unit


def exceedances_table(flights: Sequence[FlightDamage], aircraft: AircraftType) -> Table:
    rows: list[list[Cell]] = [
        [number, exceedance.time_s / MINUTE, *exceedance_cells(exceedance, aircraft.units)]
        for number, one in enumerate(flights, 1)
        for exceedance in one.exceedances
    ]
    columns = [
        _FLIGHT,
        _TIME,
        Column("kind", "Kind"),
        Column("value", "Value"),
        Column("limit", "Limit"),
        Column("unit", "Unit"),
    ]
    return Table("Exceedances", columns, rows)
