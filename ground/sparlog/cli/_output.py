"""Results go to standard output; warnings and progress go to standard error."""

import json
import re
import shutil
import sys
import textwrap
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import typer

from sparlog._progress import Progress
from sparlog._tables.answer import Answer, plain
from sparlog._tables.display import for_people
from sparlog._tables.result import Table
from sparlog.cli._widths import GAP, column_widths, is_text

if TYPE_CHECKING:
    from sparlog.cli._options import AnswerOutput

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_USUAL_WIDTH = 100
_PROGRESS_LINE_S = 5.0


def _printable(text: str) -> str:
    """Users' text must not steer the terminal."""
    return _CONTROL.sub("?", text)


def print_json(document: Any) -> None:
    """Print one line of strict JSON, in which a number that is not finite is null."""
    print(json.dumps(plain(document), allow_nan=False))


def say(text: str) -> None:
    print(_printable(text))


def say_wrapped(text: str) -> None:
    width = _terminal_width()
    print(textwrap.fill(_printable(text), width, break_long_words=False, break_on_hyphens=False))


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        print(f"warning: {_printable(warning)}", file=sys.stderr)


def refuse(cause: str) -> None:
    print(f"error: {_printable(' '.join(cause.splitlines()))}", file=sys.stderr)


def print_table(table: Table, details: bool = True) -> None:
    """Print a table whole. Long text wraps between words, and a figure is never cut short."""
    from sparlog.cli._grid import row_lines

    shown, room = for_people(table, details=details), _terminal_width()
    texts = [
        [_printable(column.text(row[at])) for row in shown.rows]
        for at, column in enumerate(shown.columns)
    ]
    widths = column_widths(shown, texts, room)
    at_left = [is_text(shown, at) for at in range(len(widths))]
    _say_bold(textwrap.fill(_printable(shown.title), max(room, sum(widths))))
    if shown.rows:
        headings = [_printable(column.heading) for column in shown.columns]
        _say_bold("\n".join(row_lines(headings, widths, at_left, rising=True)))
        is_unicode = (sys.stdout.encoding or "utf").lower().startswith("utf")
        print(("─" if is_unicode else "-") * (sum(widths) + GAP * (len(widths) - 1)))
        for row in zip(*texts, strict=True):
            print("\n".join(row_lines(row, widths, at_left)))
    else:
        print("None.")
    for note in (*shown.notes, *shown.detail_notes):
        say_wrapped(note)
    print()


def _say_bold(text: str) -> None:
    typer.secho(text, sys.stdout, bold=True)


def _terminal_width() -> int:
    return shutil.get_terminal_size((_USUAL_WIDTH, 0)).columns


def _progress_lines(description: str) -> Progress:
    due = time.monotonic() + _PROGRESS_LINE_S

    def show(done: float, total: float) -> None:
        nonlocal due
        if total and time.monotonic() >= due:
            due = time.monotonic() + _PROGRESS_LINE_S
            print(f"{description}: {done / total:.0%}", file=sys.stderr)

    return show


@contextmanager
def progress_bar(description: str) -> Iterator[Progress]:
    """A bar on a terminal. Elsewhere, a line now and then while the work is long."""
    if not sys.stderr.isatty():
        yield _progress_lines(_printable(description))
        return
    from rich import progress
    from rich.console import Console

    with progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeRemainingColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    ) as bar:
        task = bar.add_task(_printable(description), total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def show_answer(answer: Answer[object], output: "AnswerOutput") -> None:
    warn(answer.warnings)
    if output.export is not None:
        from sparlog._tables.export import export_table

        export_table(next(iter(answer.tables.values())), output.export)
    if output.as_json:
        print_json(answer.result())
    else:
        if answer.lead:
            say_wrapped(answer.lead)
        for table in answer.tables.values():
            print_table(table, output.details)
        tables = answer.tables.values()
        if not output.details and any(one.detail for t in tables if t.rows for one in t.columns):
            say("--details shows more columns.")
