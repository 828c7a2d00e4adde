"""One column of a table that was read: its cells as numbers, text, dates or times.

A missing cell is NaN, "" or None. A bad one is refused by file, row and column.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime

import numpy as np

from sparlog._arrays import Bools, Floats, Ints
from sparlog._errors import SparlogError
from sparlog._tables import dates, numbers
from sparlog._tables.cells import Cells, Letters
from sparlog._tables.names import find_unit, key, split_heading
from sparlog._tables.options import DateOrder
from sparlog._tables.timestamps import parse_timestamps

_BATCH_ROWS = 1 << 14
_SHOWN_LETTERS = 40
_GUARDED = re.compile(r"'+[-=+@\t\r]")
"""Text behind the apostrophe that keeps a spreadsheet from running it as a formula."""


@dataclass(frozen=True, eq=False)
class Field:
    cells: Cells
    rows: Ints
    index: int
    heading: str
    decimal_mark: str | None
    date_order: DateOrder | None
    unit: str | None = None
    """The key, among the units that `find` was given, that the heading names."""
    scale: float | None = None
    """The value of that key."""

    def place(self, at: int) -> str:
        """Names the cell at this position among the table's rows, for a message."""
        column = f"column {self.heading!r}" if self.heading else f"column {self.index + 1}"
        return f"{self.cells.name}, row {self.rows[at] + 1}, {column}"

    def texts(self) -> list[str]:
        texts = self.cells.texts(self.index, self.rows)
        if not self.cells.is_text or "'" not in "".join(texts):
            return texts
        return [text[1:] if _GUARDED.match(text) else text for text in texts]

    def numbers(self, *, required: bool = False, lenient: bool = False) -> Floats:
        """As written. `required` refuses a missing cell; `lenient` makes a bad one NaN."""
        mark = self.decimal_mark
        values = self._parse(
            lambda letters: numbers.parse_plain(letters, mark), self._number, "a number", lenient
        )
        if required and np.isnan(values).any():
            place = self.place(int(np.isnan(values).argmax()))
            raise SparlogError(f"{place}: the number is missing. Fill it in, or remove the row.")
        return values

    def si(self, default_scale: float | None = None, *, required: bool = False) -> Floats:
        """Converted from the heading's unit. `default_scale` serves where it names none."""
        scale = self.scale or default_scale
        if scale is None:
            raise SparlogError(
                f"{self.cells.name}: column {self.heading!r} has no unit. "
                "Add it to the heading, in brackets."
            )
        return self.numbers(required=required) * scale

    def times(self, *, lenient: bool = False) -> Floats:
        """Seconds since midnight, or the length of a time such as 26:30. Zones are ignored."""

        def plain(letters: Letters) -> tuple[Floats, Bools]:
            seconds = dates.parse_plain_times(letters)
            return seconds, np.isnan(seconds)

        return self._parse(plain, dates.parse_time, "a time like 14:30", lenient)

    def datetimes(self, *, lenient: bool = False) -> list[datetime | None]:
        """Aware where the cell gives a zone, and midnight where it gives no time."""
        texts = self.texts()
        known: dict[str, datetime | None] = dict.fromkeys(texts)
        order = self.date_order or dates.date_order(known)
        for text in known:
            try:
                known[text] = (
                    None if numbers.is_missing(text) else dates.parse_datetime(text, order)
                )
            except ValueError as error:
                if not lenient or isinstance(error, dates.AmbiguousDateError):
                    at = texts.index(text)
                    raise self._refusal(at, text, "a date like 2026-03-14", error) from error
        return [known[text] for text in texts]

    def instants(self) -> tuple[Floats, bool]:
        """The lenient `datetimes` in seconds since 1970, and whether any of them names a zone.

        A time with no zone is counted as if it were UTC.
        """
        seconds, has_zone = np.empty(len(self.rows)), False
        for start, letters, too_wide in self._batches():
            found, zoned = parse_timestamps(letters)
            seconds[start : start + len(found)] = np.where(too_wide, np.nan, found)
            has_zone |= bool((zoned & ~too_wide).any())
        others = np.flatnonzero(np.isnan(seconds))
        moments = self.at(others).datetimes(lenient=True)
        seconds[others] = [
            (one.replace(tzinfo=one.tzinfo or UTC) - dates.EPOCH).total_seconds() if one else np.nan
            for one in moments
        ]
        return seconds, has_zone or any(one and one.tzinfo for one in moments)

    def dates(self) -> list[date | None]:
        return [moment.date() if moment else None for moment in self.datetimes()]

    def changes(self) -> Ints:
        """The positions at which the cell may differ from the one before it, the first included."""
        found = [np.empty(0, np.int64)]
        for start, letters, too_wide in self._batches():
            texts = letters.view(f"S{letters.shape[1]}").ravel()
            differs = (texts[1:] != texts[:-1]) | too_wide[1:] | too_wide[:-1]
            found.append(start + np.flatnonzero(np.concatenate(((True,), differs))))
        return np.concatenate(found)

    def at(self, positions: Ints) -> "Field":
        """The same column, with only the rows at these positions."""
        return replace(self, rows=self.rows[positions])

    def _batches(self) -> Iterator[tuple[int, Letters, Bools]]:
        for start in range(0, len(self.rows), _BATCH_ROWS):
            rows = self.rows[start : start + _BATCH_ROWS]
            yield start, *self.cells.letters(self.index, rows, numbers.WIDEST_NUMBER)

    def quantity(self, text: str) -> tuple[float, str]:
        """A cell's number, and any unit written after it. Raises ValueError."""
        return numbers.parse_number(text, self.decimal_mark)

    def _number(self, text: str) -> float:
        value, unit = self.quantity(text)
        named = self.unit or split_heading(self.heading)[1] or self.heading.rpartition("_")[2]
        if unit and not (key(named) and find_unit(unit, [named])):
            raise ValueError(text)
        return value

    def _parse(
        self,
        plain: Callable[[Letters], tuple[Floats, Bools]],
        one: Callable[[str], float],
        kind: str,
        lenient: bool,
    ) -> Floats:
        """Takes the ordinary cells in bulk with `plain`, and the rest with `one`."""
        values = np.empty(len(self.rows))
        for start, letters, too_wide in self._batches():
            values[start : start + len(letters)], odd = plain(letters)
            if not (odd := odd | too_wide).any():
                continue
            places = start + np.flatnonzero(odd)
            texts = self.cells.texts(self.index, self.rows[places])
            for at, text in zip(places.tolist(), texts, strict=True):
                try:
                    values[at] = np.nan if numbers.is_missing(text) else one(text)
                except ValueError as error:
                    if not lenient or isinstance(error, numbers.AmbiguousNumberError):
                        raise self._refusal(at, text, kind, error) from error
                    values[at] = np.nan
        return values

    def _refusal(self, at: int, text: str, kind: str, error: ValueError) -> SparlogError:
        if isinstance(error, numbers.AmbiguousNumberError):
            cause = "could hold a decimal mark or mark thousands. Give --decimal point or comma"
        elif isinstance(error, dates.AmbiguousDateError):
            cause = "could be read two ways. Give --dates day-first or --dates month-first"
        else:
            cause = f"is not {kind}. Correct it"
        return SparlogError(f"{self.place(at)}: {text[:_SHOWN_LETTERS]!r} {cause}.")
