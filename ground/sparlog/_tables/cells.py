"""A sheet's cells as one run of UTF-8 bytes, so that a column costs no Python object a cell.

Text files and workbooks both become this, and most text files need no change for it. A line is a
row, and a separator or line end within a cell is held as a control character. Rows count from 0
here, and from 1 in messages.
"""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from sparlog._arrays import Bools, Ints
from sparlog._tables.limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, check_limit

HELD_SEPARATOR, HELD_NEWLINE, NO_SEPARATOR = "\x1c", "\x1d", "\x1f"
"""The last stands between a workbook's cells, and separates nothing in a file of one column."""
SPACE = ord(" ")
_NEWLINE = ord("\n")
SCAN_BYTES = 1 << 17
"""Scanning in pieces keeps the temporary arrays in the processor's cache."""
_PROBED_LETTERS = 4
_FEW_ROWS = 50
_HOLD = str.maketrans({"\n": HELD_NEWLINE, NO_SEPARATOR: " ", HELD_SEPARATOR: " "})

Letters = NDArray[np.uint8]


class Cells:
    def __init__(self, name: str, data: bytes, separator: str, *, is_text: bool = True) -> None:
        self.name = name
        self.data = data
        self.separator = separator
        self.is_text = is_text
        self.ended = data.endswith(b"\n")
        """Whether the last line has its line end."""
        self._letters = np.frombuffer(data, np.uint8)
        self._marks, last = self._scan()
        self._first = np.concatenate(((0,), last))[:-1]
        self._starts, self._ends = self._marks[self._first] + 1, self._marks[last]
        self.widths: Ints = last - self._first
        check_limit(name, int(self.widths.max(initial=0)), MAX_COLUMNS, "columns")

    @classmethod
    def of_rows(cls, name: str, rows: Iterable[Sequence[str]]) -> "Cells":
        lines = (NO_SEPARATOR.join(cell.translate(_HOLD) for cell in row) + "\n" for row in rows)
        return cls(name, "".join(lines).encode(errors="replace"), NO_SEPARATOR, is_text=False)

    def _scan(self) -> tuple[NDArray[np.int32], Ints]:
        """The place of the mark before every cell, and which of those marks end a row."""
        marks, row_ends = [np.array([-1], np.int32)], [np.empty(0, np.int64)]
        cells = rows = 0
        for start in range(0, len(self.data), SCAN_BYTES):
            piece = self._letters[start : start + SCAN_BYTES]
            is_mark = piece == _NEWLINE
            (line_ends,) = is_mark.nonzero()
            is_mark |= piece == ord(self.separator)
            (found,) = is_mark.nonzero()
            row_ends.append(found.searchsorted(line_ends) + (cells + 1))
            marks.append(np.add(found, start, dtype=np.int32))
            cells += len(found)
            rows += len(row_ends[-1])
            check_limit(self.name, cells, MAX_CELLS, "cells or more")
            check_limit(self.name, rows, MAX_ROWS, "rows or more")
        if not self.ended:
            marks.append(np.array([len(self.data)], np.int32))
            row_ends.append(np.array([cells + 1]))
        return np.concatenate(marks), np.concatenate(row_ends)

    def __len__(self) -> int:
        return len(self.widths)

    def offset(self, row: int) -> int:
        """Where the row starts in `data`."""
        return int(self._starts[row])

    def rows_at(self, offsets: list[int]) -> Ints:
        """The rows that hold these places in `data`."""
        return self._starts.searchsorted(offsets, side="right") - 1

    def line(self, row: int) -> bytes:
        return self.data[self._starts[row] : self._ends[row]]

    def row(self, row: int) -> list[str]:
        line = self.line(row).decode(errors="replace")
        cells = line.split(self.separator)
        return list(map(str.strip if line.isprintable() else self._restored, cells))

    def _restored(self, cell: str) -> str:
        if not cell.isprintable():
            cell = cell.replace(HELD_SEPARATOR, self.separator).replace(HELD_NEWLINE, "\n")
        return cell.replace("\0", "").strip()

    def filled_rows(self) -> Ints:
        """The rows that hold more than spaces and control characters."""
        first = (
            self._letters.take(self._starts, mode="clip") if self.data else np.zeros(1, np.uint8)
        )
        filled = (first > SPACE) & (first != ord(self.separator))
        (unsure,) = (~filled).nonzero()
        filled[unsure] = self.filled_from(0, unsure)
        return np.flatnonzero(filled)

    def filled_from(self, column: int, rows: Ints) -> Bools:
        """Whether each row holds anything in this column or to the right of it."""
        filled = np.zeros(len(rows), bool)
        blanks = bytes(range(SPACE + 1)) + self.separator.encode()
        wide = np.flatnonzero(self.widths[rows] > column)
        starts, ends = self._marks[self._first[rows[wide]] + column] + 1, self._ends[rows[wide]]
        for _ in range(_PROBED_LETTERS):  # Nearly every row shows at once what it is.
            if len(wide) < _FEW_ROWS:
                break
            wide, starts, ends = (array[starts < ends] for array in (wide, starts, ends))
            letters = self._letters[starts]
            blank = (letters <= SPACE) | (letters == ord(self.separator))
            filled[wide[~blank]] = True
            wide, starts, ends = wide[blank], starts[blank] + 1, ends[blank]
        spans = zip(starts.tolist(), ends.tolist(), strict=True)
        filled[wide] = [bool(self.data[start:end].lstrip(blanks)) for start, end in spans]
        return filled

    def _spans(self, column: int, rows: Ints) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
        """Where each cell starts and ends in `data`. A cell that its row lacks is empty."""
        before = self._first.take(rows)
        present = self.widths.take(rows) > column
        if np.count_nonzero(present) == len(rows):
            return self._marks[column:].take(before) + 1, self._marks[column + 1 :].take(before)
        before += column * present
        starts = self._marks.take(before) + 1
        return starts, np.where(present, self._marks.take(before + 1), starts)

    def texts(self, column: int, rows: Ints) -> list[str]:
        if not len(rows):
            return []
        starts, ends = self._spans(column, rows)
        data = self.data
        cells = [data[start:end] for start, end in zip(starts.tolist(), ends.tolist(), strict=True)]
        # A column of names holds the same few in every row.
        texts = {cell: self._restored(cell.decode(errors="replace")) for cell in set(cells)}
        return list(map(texts.__getitem__, cells))

    def letters(self, column: int, rows: Ints, widest: int) -> tuple[Letters, Bools]:
        """A row of bytes for each cell, padded with spaces on the left, and which were too wide."""
        starts, ends = self._spans(column, rows)
        lengths = ends - starts
        width = min(int(lengths.max(initial=1)), widest)
        data = self.data
        if ends.min() < width:
            data, ends = bytes(width) + data[: ends.max()], ends + width
        windows = np.ndarray(len(data) - width + 1, f"V{width}", data, strides=1)
        letters = windows[ends - width].view(np.uint8).reshape(-1, width)
        (short,) = (lengths < width).nonzero()
        for place in range(width - int(lengths.min())):
            short = short[lengths.take(short) < width - place]
            letters[:, place][short] = SPACE
        return letters, lengths > width
