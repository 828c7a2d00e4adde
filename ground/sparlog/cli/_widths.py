"""Fits a table's columns into a terminal."""

from collections.abc import Sequence

from sparlog._tables.result import Table

GAP = 2
"""Between two columns."""


def is_text(table: Table, at: int) -> bool:
    return not table.columns[at].up_to and any(isinstance(row[at], str) for row in table.rows)


def column_widths(table: Table, texts: Sequence[Sequence[str]], room: int) -> list[int]:
    """Headings wrap first, then the widest text, and last a range between its two ends.

    If words would break, the table is wider than `room`.
    """
    from rich.cells import cell_len

    def widest(lines: Sequence[str]) -> int:
        return max(map(cell_len, lines), default=0)

    widths, snug, wrapped, least = [], [], [], []
    for at, (column, cells) in enumerate(zip(table.columns, texts, strict=True)):
        unbroken = " ".join(cells).split() if is_text(table, at) else cells
        widths.append(widest([column.heading, *cells]))
        snug.append(widest([*column.heading.split(), *cells]))
        wrapped.append(widest([*column.heading.split(), *unbroken]))
        ends = [end for cell in cells for end in cell.replace(" to ", " to\n").splitlines()]
        least.append(widest([*column.heading.split(), *ends]) if column.up_to else wrapped[-1])
    room -= GAP * (len(widths) - 1)
    if sum(least) > room:
        return snug
    for floors in (snug, wrapped, least):
        while sum(widths) > room and widths != floors:
            _, at = max((width, at) for at, width in enumerate(widths) if width > floors[at])
            widths[at] -= 1
    return widths
