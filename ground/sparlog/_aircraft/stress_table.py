"""Stress coefficients by flight condition, from a table.

A row applies from `airspeed_from` up to `airspeed_to`, likewise for altitude and weight, and to one
`configuration` and `mission`. A blank cell or a missing column means any. The first row that fits
wins, and some row must fit everywhere. A condition that spans several rows takes the most severe.
"""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from sparlog import _units
from sparlog._aircraft.fields import Units
from sparlog._arrays import Floats
from sparlog._errors import SparlogError

if TYPE_CHECKING:
    from sparlog._tables.read import InputTable


MAX_CELLS = 5_000_000
_QUANTITIES = {"airspeed": _units.AIRSPEED, "altitude": _units.LENGTH, "weight": _units.WEIGHT}
_NAMED = ("configuration", "mission")
_COEFFICIENTS = ("stress_at_1g", "stress_per_g")
_BOUNDS = tuple(f"{quantity}_{end}" for quantity in _QUANTITIES for end in ("from", "to"))
_IGNORED = ("note", "notes", "comment", "comments", "remark", "remarks")
_SAME_LIMIT = 1e-4
"""Limits this close, as a share of their size, differ only by rounding."""


@dataclass(frozen=True, eq=False)
class StressTable:
    name: str
    limits: tuple[Floats, ...]
    """Every limit that a row names, for airspeed, altitude and weight."""
    names: tuple[tuple[str, ...], ...]
    """The configurations and the missions that rows name. One more cell stands for the others."""
    row_of_cell: NDArray[np.int32]
    coefficients: Floats

    def look_up(
        self, bands: tuple[tuple[float, float], ...], names: tuple[str | None, ...]
    ) -> tuple[float, float]:
        """The coefficients for bands of airspeed, altitude, weight; a configuration; a mission.

        A name of None could be any.
        """
        cells = [_cells(limits, *band) for limits, band in zip(self.limits, bands, strict=True)]
        for known, name in zip(self.names, names, strict=True):
            if name is None:
                cells.append(slice(None))
                continue
            place = known.index(name.casefold()) if name.casefold() in known else len(known)
            cells.append(slice(place, place + 1))
        rows = np.unique(self.row_of_cell[tuple(cells)])
        # A cell with no row is one of a name that the type does not list.
        fitting = self.coefficients if rows[0] < 0 else self.coefficients[rows]
        at_1g, per_g = max(fitting.tolist(), key=lambda pair: (abs(pair[1]), abs(pair[0])))
        return at_1g, per_g

    def check_covers(self, lists: tuple[tuple[str, ...], ...], units: Units) -> None:
        """Refuses a table with a hole, or a name that the type's lists do not have."""
        cells = self.row_of_cell
        for axis, (kind, known, listed) in enumerate(zip(_NAMED, self.names, lists, strict=True)):
            folded = [name.casefold() for name in listed]
            if strays := [name for name in known if name not in folded]:
                raise ValueError(f"{self.name}: {strays[0]!r} is not in ranges.{kind}s")
            places = [known.index(name) if name in known else len(known) for name in folded]
            cells = cells.take(places, axis=len(_QUANTITIES) + axis)
        if cells.min() < 0:
            hole = [int(cell) for cell in np.unravel_index(cells.argmin(), cells.shape)]
            where = [
                f"{quantity} {'from' if cell else 'below'} {limits[max(cell - 1, 0)] / size:g}"
                for quantity, limits, cell, size in zip(
                    _QUANTITIES, self.limits, hole[:3], _sizes(units), strict=True
                )
                if len(limits)
            ]
            where += [listed[cell] for listed, cell in zip(lists, hole[3:], strict=True)]
            raise ValueError(
                f"{self.name}: no row fits {', '.join(where)}. Leave the outermost limits blank, "
                "or end the table with a row that has only the two coefficients"
            )


def _sizes(units: Units) -> tuple[float, float, float]:
    return units.airspeed_size, units.altitude_size, units.weight_size


def _cells(limits: Floats, low: float, high: float) -> slice:
    low += _SAME_LIMIT * abs(low) if math.isfinite(low) else 0
    high -= _SAME_LIMIT * abs(high) if math.isfinite(high) else 0
    first = int(limits.searchsorted(low, side="right"))
    return slice(first, max(int(limits.searchsorted(high)), first) + 1)


def read_stress_table(name: str, data: bytes, units: Units) -> StressTable:
    """Values are in the type file's units, unless a heading names another."""
    from sparlog._tables.read import read_table

    table = read_table(name, data, expect=(*_COEFFICIENTS, *_BOUNDS, *_NAMED))
    columns = [table.require(key, units=_units.STRESS) for key in _COEFFICIENTS]
    for column in columns:
        column.numbers(required=True)
    _refuse_unknown_columns(table)
    bounds = [
        _bounds(table, quantity, size)
        for quantity, size in zip(_QUANTITIES, _sizes(units), strict=True)
    ]
    limits = tuple(np.unique(pairs[np.isfinite(pairs)]) for pairs in bounds)
    texts = [
        [text.casefold() for text in field.texts()] if (field := table.find(kind)) else []
        for kind in _NAMED
    ]
    names = tuple(tuple(dict.fromkeys(filter(None, column))) for column in texts)
    shape = [len(axis) + 1 for axis in limits] + [len(axis) + 1 for axis in names]
    if not len(table) or math.prod(shape) > MAX_CELLS:
        raise SparlogError(
            f"{name}: the table must have rows, and its limits and names may make at most "
            f"{MAX_CELLS:,} conditions. Use the limits of the type's ranges."
        )
    row_of_cell = np.full(shape, -1, np.int32)
    for row in reversed(range(len(table))):
        cells = [_cells(axis, *pairs[row]) for axis, pairs in zip(limits, bounds, strict=True)]
        for known, written in zip(names, texts, strict=True):
            place = known.index(written[row]) if written and written[row] else None
            cells.append(slice(None) if place is None else slice(place, place + 1))
        row_of_cell[tuple(cells)] = row
    coefficients = np.column_stack([column.si(units.stress_size) for column in columns])
    return StressTable(name, limits, names, row_of_cell, coefficients)


def _bounds(table: "InputTable", quantity: str, size: float) -> Floats:
    ends = []
    for end, blank in (("from", -np.inf), ("to", np.inf)):
        field = table.find(f"{quantity}_{end}", units=_QUANTITIES[quantity])
        values = field.si(size) if field else np.full(len(table), np.nan)
        ends.append(np.where(np.isnan(values), blank, values))
    for row in np.flatnonzero(ends[0] >= ends[1]).tolist():
        raise SparlogError(
            f"{table.place(row)}: {quantity}_from is not below {quantity}_to. Correct the row."
        )
    return np.column_stack(ends)


def _refuse_unknown_columns(table: "InputTable") -> None:
    """A misspelt limit would silently mean any."""
    every_unit = {**_units.STRESS, **_units.AIRSPEED, **_units.LENGTH, **_units.WEIGHT}
    keys = (*_COEFFICIENTS, *_BOUNDS, *_NAMED, *_IGNORED)
    known = {field.index for key in keys if (field := table.find(key, units=every_unit))}
    for field in table.fields:
        if field.index not in known and field.heading:
            raise SparlogError(
                f"{table.name}: the column {field.heading!r} is not known. "
                f"Use only: {', '.join(keys)}."
            )
