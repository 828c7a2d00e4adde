"""The `[reference]` table of a type file: the flying that its aircraft are compared with."""

from dataclasses import dataclass
from datetime import date
from typing import TYPE_CHECKING, Annotated, Any, Self

import numpy as np
from pydantic import Field, PlainValidator, ValidationInfo, model_validator

from sparlog._aircraft.fields import (
    Airspeed,
    Block,
    Name,
    Positive,
    context_of,
    named_table,
    unit_name,
)
from sparlog._arrays import Floats
from sparlog._errors import SparlogError
from sparlog._tables.names import key
from sparlog._units import KNOT

if TYPE_CHECKING:
    from sparlog._tables.read import InputTable


_MOST_G = 15
SHIPPED = ("touring", "training")
_RATES = {"per hour": 1.0, "per 1000 hours": 1e-3}
_PER_MILE = ("per nautical mile", "per nm")
_HEADINGS = ("nz", "fraction", "limit increment", "kind", *_RATES, *_PER_MILE)


@dataclass(frozen=True)
class ExceedanceCurve:
    """How often in an hour a peak reaches each level, on both sides of 1 g. The levels rise."""

    nz: tuple[float, ...]
    per_hour: tuple[float, ...]


@dataclass(frozen=True)
class Reference:
    """A shipped usage, or else a table's curves, or else a period of the fleet's own flying."""

    name: str = SHIPPED[0]
    curves: tuple[ExceedanceCurve, ...] = ()
    landings_per_hour: float = 0.0
    period: tuple[date, date] | None = None
    """Every month that starts within it counts whole."""


class _ReferenceBlock(Block):
    usage: Annotated[str, unit_name(dict.fromkeys(SHIPPED, 1.0))] | None = None
    table: Name | None = None
    landings_per_hour: Annotated[Positive, Field(le=30)] | None = None
    airspeed: Airspeed | None = None
    """Turns a table's counts for each nautical mile into counts for each hour."""
    first_day: Annotated[date | None, Field(alias="from")] = None
    last_day: Annotated[date | None, Field(alias="to")] = None

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if [self.usage, self.table, self.first_day or self.last_day].count(None) != 2:
            raise ValueError("give one of usage, table, or from and to")
        if (self.table is None) != (self.landings_per_hour is None):
            raise ValueError("table and landings_per_hour go together")
        if self.airspeed is not None and self.table is None:
            raise ValueError("airspeed has no effect without a table")
        first, last = self.first_day, self.last_day
        if (first or last) and not (first and last and first <= last):
            raise ValueError("give both from and to, the earlier first")
        return self


def _levels(table: "InputTable") -> Floats:
    if (nz := table.find("nz")) is not None:
        return nz.numbers(required=True)
    fraction = table.require("nz", "fraction").numbers(required=True)
    return 1 + fraction * np.abs(table.require("limit increment").numbers(required=True))


def _rates(table: "InputTable", airspeed: float | None) -> Floats:
    for heading, size in _RATES.items():
        if (column := table.find(heading)) is not None:
            return column.numbers(required=True) * size
    per_mile = table.require(*_RATES, *_PER_MILE).numbers(required=True)
    if airspeed is None:
        raise SparlogError(f"{table.name}: its counts are for each mile. Give airspeed too")
    return per_mile * airspeed / KNOT


def _curve(name: str, nz: Floats, per_hour: Floats) -> ExceedanceCurve:
    order = nz.argsort()
    nz, per_hour = nz[order], per_hour[order]
    if (np.diff(nz) == 0).any() or (per_hour < 0).any() or np.abs(nz - 1).max() > _MOST_G:
        raise SparlogError(
            f"{name}: give each level once, within {_MOST_G} g of 1 g, with no negative count"
        )
    if (np.diff(per_hour[nz > 1]) > 0).any() or (np.diff(per_hour[nz < 1]) < 0).any():
        raise SparlogError(
            f"{name}: a level is reached more often than one nearer to 1 g. Give the number of "
            "peaks at or beyond each level"
        )
    return ExceedanceCurve(tuple(nz.tolist()), tuple(per_hour.tolist()))


def read_curves(name: str, data: bytes, airspeed: float | None) -> tuple[ExceedanceCurve, ...]:
    """One for each `kind`, such as gusts and manoeuvres, if the table has that column."""
    from sparlog._tables.read import read_table

    table = read_table(name, data, expect=_HEADINGS)
    nz, per_hour = _levels(table), _rates(table, airspeed)
    if not per_hour[nz > 1].any():
        raise SparlogError(f"{name}: it has no peaks above 1 g. Give nz in all, not its increment")
    column = table.find("kind")
    kinds = np.array([key(text) for text in column.texts()] if column else [""] * len(nz))
    return tuple(_curve(name, nz[kinds == one], per_hour[kinds == one]) for one in np.unique(kinds))


def _validate(keys: Any, info: ValidationInfo) -> Reference:
    block = _ReferenceBlock.model_validate(keys, context=info.context)
    if block.first_day and block.last_day:
        name = f"the fleet's flying from {block.first_day:%b %Y} to {block.last_day:%b %Y}"
        return Reference(name, period=(block.first_day.replace(day=1), block.last_day))
    if block.table is None:
        return Reference(block.usage or SHIPPED[0])
    try:
        name, data = named_table(block.table, context_of(info))
        curves = read_curves(name, data, block.airspeed)
    except SparlogError as error:
        raise ValueError(str(error)) from error
    return Reference(f"the usage in {name}", curves, block.landings_per_hour or 0.0)


ReferenceField = Annotated[Reference, PlainValidator(_validate)]
