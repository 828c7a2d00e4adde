"""Lays a table's texts out in lines, once the widths of its columns are known."""

from collections.abc import Sequence
from itertools import zip_longest

from rich.cells import cell_len

from sparlog.cli._widths import GAP


def row_lines(
    texts: Sequence[str], widths: Sequence[int], at_left: Sequence[bool], *, rising: bool = False
) -> list[str]:
    """The lines of one row. With `rising`, as for headings, short cells stand on the last line."""
    step = -1 if rising else 1
    cells = [_wrapped(text, width)[::step] for text, width in zip(texts, widths, strict=True)]
    lines = [
        (" " * GAP).join(map(_padded, parts, widths, at_left)).rstrip()
        for parts in zip_longest(*cells, fillvalue="")
    ]
    return lines[::step]


def _wrapped(text: str, width: int) -> list[str]:
    """Between words alone. Unlike `textwrap`, it knows that some letters are twice as wide."""
    lines = []
    for paragraph in text.replace("\t", " ").split("\n"):
        if cell_len(paragraph) <= width:
            lines.append(paragraph)
            continue
        first, *words = paragraph.split() or [""]
        lines.append(first)
        for word in words:
            if cell_len(longer := f"{lines[-1]} {word}") <= width:
                lines[-1] = longer
            else:
                lines.append(word)
    return lines


def _padded(text: str, width: int, at_left: bool) -> str:
    room = " " * (width - cell_len(text))
    return text + room if at_left else room + text
