"""Garmin logs: G1000, NXi, Perspective, TXi, G3X and G5.

A line of metadata comes first. Below it, the G1000 family has a row of units and a row of short
names; the G3X and G5 have a row of long names with units, and mostly the short names too.
Files that were joined repeat all of these, perhaps with other columns.
"""

import re
import unicodedata
from dataclasses import replace
from itertools import pairwise

import numpy as np

from sparlog._arrays import Floats, Ints
from sparlog._errors import SparlogError
from sparlog._logs.channels import CHANNEL_UNITS, FUEL
from sparlog._logs.formats import columns
from sparlog._logs.samples import Samples
from sparlog._logs.signals import flaps_down, held, known, median, missing, pressure_altitude
from sparlog._tables.cells import Cells
from sparlog._tables.field import Field
from sparlog._tables.layout import with_units
from sparlog._tables.limits import MAX_POWER_UPS, check_limit
from sparlog._tables.names import find_unit, key, split_heading
from sparlog._tables.options import DateOrder, TableOptions
from sparlog._tables.read import InputTable
from sparlog._units import FOOT, HOUR, KNOT, LENGTH, MINUTE

STARTS = (b"#airframe_info", b"#info")
_METADATA = re.compile(rb"#(?:airframe_)?info\b")
_TITLE_ROWS = 10
_CLOCKS = (("Lcl Date", "Lcl Time"), ("Date", "Time"), ("UTC Date", "UTC Time"))
_TIME_HEADING = re.compile(r",(?:lcl|utc)?[ _]?time *[,(\[]")
_UNITS = re.compile(r",(?:#yy|hh:mm:ss)")
_OFFSET = re.compile(r"([-+]?)(\d\d?):(\d\d)(?::00)?")
_STATED_DAY = re.compile(r"(?:_20|log_)(\d\d)(\d\d)(\d\d)_\d{4}")
"""In the metadata, and in the name that the unit gave the file."""
_TANK = re.compile(r"(?:fqty|fuelqty|fuelquantity)(.*?)(lbs|kgs?)?")
_INCH_OF_MERCURY = 3386.389
_HECTOPASCAL = 100.0
_SETTINGS = (85_000.0, 110_000.0)
_NO_FIX = ("", "nosoln", "nofix", "none", "0")


def recognises(cells: Cells) -> bool:
    top = cells.data[: cells.offset(_TITLE_ROWS)] if len(cells) > _TITLE_ROWS else cells.data
    return bool(_METADATA.search(top)) or (b"lcl date" in top.lower() and b"normac" in top.lower())


def read(cells: Cells, options: TableOptions) -> list[Samples]:
    """One `Samples` for each header."""
    filled = cells.filled_rows()
    found = _METADATA.finditer(cells.data, 0, cells.data.rfind(b"#") + len(STARTS[0]) + 1)
    headers = sorted(set(cells.rows_at([match.start() for match in found]).tolist()))
    check_limit(cells.name, len(headers), MAX_POWER_UPS, "power-ups")
    edges = filled.searchsorted([*(headers or [0]), len(cells)])
    sections = [_tables(cells, filled[begin:end], options) for begin, end in pairwise(edges)]
    return [_samples(*section) for section in sections if len(section[1][0]) > 1]


def _tables(cells: Cells, rows: Ints, options: TableOptions) -> tuple[str, list[InputTable]]:
    """The metadata, and the same rows under each row of names."""
    names: list[list[str]] = []
    units: list[str] = []
    metadata, count = "", 0
    for texts in map(cells.row, rows[:_TITLE_ROWS]):
        line = unicodedata.normalize("NFKC", f",{','.join(texts)},").lower()
        if not names and ("=" in line or texts[0].endswith("info")):
            metadata = ",".join(texts)
        elif _UNITS.search(line):
            units = texts
        elif _TIME_HEADING.search(line):
            names.append(with_units(texts, units))
            units = [split_heading(text)[1] for text in texts]
        elif names:
            break
        count += 1
    table = columns.whole_rows(InputTable(cells, (), rows[count:], options))
    return metadata, [replace(table, headings=tuple(row)) for row in names] or [table]


def _find(tables: list[InputTable], *names: str) -> Field | None:
    return next(filter(None, (table.find(name) for name in names for table in tables)), None)


def _samples(metadata: str, tables: list[InputTable]) -> Samples:
    table = tables[0]
    stamps, dated, is_utc = _clock(metadata, tables)
    nz = columns.channel(tables, ("Normal Acceleration", "NormAc"), {}, 1.0)
    nz = columns.or_missing(nz, table)
    # Under one header and one name, level flight is 0 on a G1000 or TXi and 1 on a G3X or G5.
    level_is_zero = abs(median(nz)) < 0.5
    speeds = CHANNEL_UNITS["airspeed"]
    airspeed = columns.channel(tables, ("Indicated Airspeed", "IAS"), speeds, KNOT)
    flaps = columns.channel(tables, ("Flap Position", "Flaps"), {}, 1.0)
    fix = _find(tables, "GPS Fix Status", "GPSfix")
    tail = re.search(r'aircraft_ident="?([^",]+)', metadata)
    fuel_mass, fuel_volume = columns.total_fuel(_tanks(tables[-1]) or _tanks(table))
    return Samples(
        format=_format(metadata, table),
        stamps=stamps,
        nz=nz + 1 if level_is_zero else nz,
        airspeed=columns.or_missing(airspeed, table),
        altitude=_altitude(tables),
        calendar_s=stamps if dated else None,
        calendar_is_utc=is_utc,
        has_fix=columns.by_change(fix, _fixes) > 0 if fix else None,
        tail=tail[1].strip() or None if tail else None,
        fuel_mass=fuel_mass,
        fuel_volume=fuel_volume,
        flaps_down=None if flaps is None else flaps_down(flaps),
        warnings=table.warnings,
    )


def _format(metadata: str, table: InputTable) -> str:
    if "#info" in metadata:
        return "Garmin G5"
    return "Garmin G3X" if table.find("Normal Acceleration") else "Garmin G1000"


def _fixes(field: Field) -> list[bool]:
    return [key(text) not in _NO_FIX for text in field.texts()]


def _clock(metadata: str, tables: list[InputTable]) -> tuple[Floats, bool, bool]:
    """The stamps, whether they count from 1970, and whether they are UTC."""
    for day_name, time_name in _CLOCKS:
        day, time = _find(tables, day_name), _find(tables, time_name)
        if time and len(known(seconds := time.times(lenient=True))):
            break
    else:
        return missing(len(tables[0])), False, False
    days = columns.by_change(day, lambda cells: _days(metadata, cells)) if day else seconds * np.nan
    offset = _find(tables, "UTCOfst", "UTC Offset")
    if not len(known(days)):
        return columns.past_midnight(seconds), False, False
    if time_name.startswith("UTC"):
        return days + seconds, True, True
    if offset and len(known(offsets := columns.by_change(offset, _offsets))):
        return days + seconds - held(offsets), True, True
    return days + seconds, True, False


def _days(metadata: str, field: Field) -> Floats:
    """A spreadsheet may have respelt the dates, but not the one in the metadata."""
    try:
        return columns.epoch_seconds(field.datetimes(lenient=True))
    except SparlogError:
        stated = _STATED_DAY.search(metadata) or _STATED_DAY.search(field.cells.name)
        orders: tuple[DateOrder, ...] = ("day-first", "month-first")
        for order in orders if stated else ():
            days = replace(field, date_order=order).datetimes(lenient=True)
            if stated and any(day and f"{day:%y%m%d}" == "".join(stated.groups()) for day in days):
                return columns.epoch_seconds(days)
        raise


def _offsets(field: Field) -> list[float]:
    matches = map(_OFFSET.fullmatch, field.texts())
    return [
        (-1 if match[1] == "-" else 1) * (int(match[2]) * HOUR + int(match[3]) * MINUTE)
        if match
        else np.nan
        for match in matches
    ]


def _altitude(tables: list[InputTable]) -> Floats:
    """Pressure altitude, so that a new altimeter setting does not look like a climb."""
    altitude = columns.channel(tables, ("Pressure Altitude", "AltP"), LENGTH, FOOT)
    if altitude is not None:
        return altitude
    indicated = columns.channel(tables, ("Baro Altitude", "AltB", "AltInd"), LENGTH, FOOT)
    if indicated is None:
        return columns.or_missing(columns.channel(tables, ("AltMSL",), LENGTH, FOOT), tables[0])
    setting = columns.channel(tables, ("Baro Setting", "BaroA", "Baro"), {}, 1.0)
    if setting is None:
        return indicated
    setting = setting * np.where(setting < 100, _INCH_OF_MERCURY, _HECTOPASCAL)
    indicated[(setting == 0) & (indicated == 0)] = np.nan
    setting[(setting < _SETTINGS[0]) | (setting > _SETTINGS[1])] = np.nan
    return indicated + np.nan_to_num(pressure_altitude(held(setting)))


def _tanks(table: InputTable) -> list[Field]:
    """The columns of fuel quantity whose unit is known: the total if there is one, else all."""
    tanks: list[Field] = []
    totals: list[Field] = []
    for index, (name, written) in enumerate(map(split_heading, table.headings)):
        match = _TANK.fullmatch(name)
        if match and (unit := find_unit(match[2] or written, FUEL)):
            tank = replace(table.field(index), unit=unit)
            (totals if match[1] in ("t", "tot", "total") else tanks).append(tank)
    return totals or tanks
