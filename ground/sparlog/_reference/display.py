"""Fits a table to its types: one with assumed stresses has no absolute life to show."""

import re
from collections.abc import Iterable
from dataclasses import replace

from sparlog._aircraft.cautions import type_caution
from sparlog._aircraft.model import AircraftType
from sparlog._tables.result import Column, Table
from sparlog._tables.rows import DAMAGE_FORMAT, Show

REFERENCE_NOTE = (
    "Reference hours are the hours of ordinary use that would wear a part as much. The truth "
    "should be in their likely range 9 times in 10."
)
_OF_LIFE = ("life_used", "missions_in_safe_life", "safe_hours", "equivalent_hours")
_OF_WEAR = ("reference_hours", "severity", "filled_percent", "missed_cycles_percent")
"""How the keys of such columns start."""
_PACES = ("reference_hours_per_hour", "severity")
"""A table with both kinds of type has two figures, and these make room for their likely ranges."""
_ABSOLUTE = re.compile(r"\d\.\d\de[-+]\d\d|would crack|safe life")


def show_hours(title: str, up_to: str = "", number_format: str = ",.1f") -> Show:
    return Show(title, "", number_format, usual=(None,), up_to=up_to)


def suited_to(types: Iterable[AircraftType], table: Table, *, cautions: bool = True) -> Table:
    """People read life used where a type has one, and else reference hours."""
    distinct = {aircraft.name: aircraft for aircraft in types}.values()
    if all(aircraft.has_absolute_life for aircraft in distinct):
        columns = [_detail(one, one.key.startswith("reference_hours")) for one in table.columns]
        return replace(table, columns=columns)
    said = [*filter(None, map(type_caution, distinct))] if cautions else []
    if any(aircraft.has_absolute_life for aircraft in distinct):
        columns = [_detail(one, one.key in _PACES) for one in table.columns]
        return replace(table, columns=columns, notes=[*table.notes, *said])
    is_metal = any(aircraft.is_metal for aircraft in distinct)
    is_blank = [
        one.key.startswith(_OF_LIFE) or (not is_metal and _is_wear(one)) for one in table.columns
    ]
    columns = [
        replace(one, usual=(None,)) if blank else _detail(one, one.number_format == DAMAGE_FORMAT)
        for one, blank in zip(table.columns, is_blank, strict=True)
    ]
    rows = [
        [None if blank else cell for cell, blank in zip(row, is_blank, strict=True)]
        for row in table.rows
    ]
    notes, details = (
        [note for note in each if not _ABSOLUTE.search(note)]
        for each in (table.notes, table.detail_notes)
    )
    return Table(table.title, columns, rows, [*notes, *said], details)


def _detail(column: Column, is_detail: bool) -> Column:
    return replace(column, detail=True) if is_detail else column


def _is_wear(column: Column) -> bool:
    return column.number_format == DAMAGE_FORMAT or column.key.startswith(_OF_WEAR)
