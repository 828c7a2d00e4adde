"""The parts that reports and the station's pages are both made of. They hold no markup."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, Self

from sparlog._report.charts.model import Chart
from sparlog._tables.display import for_people
from sparlog._tables.result import Cell, Column, Table

_FIGURES = re.compile(r"\.(\d)g")


@dataclass(frozen=True)
class Fact:
    """A headline figure, already rounded."""

    label: str
    value: str
    unit: str = ""
    note: str = ""

    @classmethod
    def of(
        cls, label: str, value: Cell, unit: str = "", number_format: str = ".3g", note: str = ""
    ) -> Self:
        """Rounded as a table would round it. A figure that is missing has no unit."""
        text = cell_text(value, Column("", label, unit, number_format))
        return cls(label, text, unit if text != "–" else "", note)


@dataclass(frozen=True)
class Facts:
    facts: Sequence[Fact]


@dataclass(frozen=True)
class Notice:
    """Something that the reader must not miss. Its title says in words what its colour says."""

    level: Literal["alarm", "caution", "good", "note"]
    title: str
    lines: Sequence[str] = ()


@dataclass(frozen=True)
class Bullets:
    lines: Sequence[str]


@dataclass(frozen=True)
class Listing:
    """A table, with how to show it. Exports take the plain table."""

    table: Table
    bars: Mapping[str, float] = field(default_factory=dict)
    """For each column that is also drawn as a bar, the value that fills the bar."""
    hidden: frozenset[str] = frozenset()
    """Columns that only exports hold."""
    shaded: bool = False
    """Each number's cell is the darker the larger it is."""
    titled: bool = True
    """False where the page's own title says it all."""
    half: bool = False
    """Narrow enough to stand beside another."""
    most_rows: int | None = None
    """Rows beyond this many are left to the exports, and the page says so."""

    @property
    def name(self) -> str:
        return slug(self.table.title)

    @cached_property
    def shown(self) -> Table:
        """With its details, which the page keeps folded away."""
        first = replace(self.table, rows=self.table.rows[: self.most_rows])
        return for_people(
            first,
            details=True,
            hidden=self.hidden,
            text=lambda column, cell: cell_text(cell, column),
        )


Block = str | Facts | Notice | Bullets | Listing | Chart
"""A string is a paragraph."""


@dataclass(frozen=True)
class Section:
    """Half-width plots that follow each other stand side by side."""

    title: str
    blocks: Sequence[Block]

    @property
    def name(self) -> str:
        return slug(self.title)


@dataclass(frozen=True)
class Document:
    title: str
    subtitle: str
    lead: Sequence[Block]
    """What stands ahead of the first section: alarms and headline figures."""
    sections: Sequence[Section]
    illustrative: bool = False
    """Some of its figures rest on a type file that is marked as an example."""

    def listings(self) -> Iterator[Listing]:
        for blocks in (self.lead, *(section.blocks for section in self.sections)):
            yield from (block for block in blocks if isinstance(block, Listing))


def cell_text(cell: Cell, column: Column) -> str:
    """A measurement keeps its last zeros (2.50 h), and a large number is written out."""
    if not isinstance(cell, float) or not math.isfinite(cell):
        return column.text(cell)
    text = column.text(cell)
    if figures := _FIGURES.fullmatch(column.number_format):
        if column.unit:
            text = f"{cell:#.{figures[1]}g}".removesuffix(".")
        if "e+" in text:
            text = f"{cell:,.0f}"
    if cell == 0 and (figures or "e" in text):
        return "0"
    return re.sub("^-", "−", text)


def slug(text: str) -> str:
    """Text as a name for an anchor or a file, with nothing in it that could pick a path."""
    return "-".join(re.findall(r"[^\W_]+", text.lower())) or "unnamed"


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def distinct(lines: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(lines))
