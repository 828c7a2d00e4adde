"""Documents to HTML. Every value is escaped; only plots and the stylesheet go in as markup."""

import math
import re
from datetime import UTC, datetime
from importlib.metadata import version
from importlib.resources import files

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from sparlog._report.charts.model import Chart
from sparlog._report.charts.svg import inline_svg
from sparlog._report.document import Document, Listing, cell_text
from sparlog._report.style import WIDE
from sparlog._tables.result import Cell, Column, Table

_EXPONENT = re.compile(r"(?<![\w.-])(\d(?:\.\d+)?)e([-+]\d\d\d?)(?![\w-])")
_WORDS = re.compile(r" [^\W\d]")
_SHADES = 5
_SHORT_TEXT = 14
_LONG_TEXT = 28
"""Characters beyond which a cell may break anywhere, as a checksum or a path must."""


def stylesheet() -> str:
    return (files("sparlog._report") / "templates" / "sparlog.css").read_text(encoding="utf-8")


def new_environment(*packages: str) -> Environment:
    """The shared macros, and the `templates` folder of each package named."""
    environment = Environment(
        loader=ChoiceLoader([PackageLoader(name) for name in ("sparlog._report", *packages)]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(version=version("sparlog"), kind=lambda item: type(item).__name__)
    environment.filters.update(
        cell=_cell_html,
        shown_columns=_shown_columns,
        may_wrap=_may_wrap,
        svg=lambda plot: Markup(inline_svg(plot)),
        width=_width,
        powers=_powers,
        shade=_shade,
        sentence=_sentence,
    )
    return environment


def report_html(document: Document) -> str:
    """One file that needs nothing else, on screen or on paper."""
    template = new_environment().get_template("report.html")
    return template.render(document=document, style=Markup(stylesheet()), now=datetime.now(UTC))


def _cell_html(cell: Cell, column: Column) -> str:
    text = cell_text(cell, column)
    return _powers(text) if isinstance(cell, float) or column.up_to else text


def _powers(text: str) -> Markup:
    """Escaped text in which a number such as 2.5e-07 has a true power of ten."""

    def power(match: re.Match[str]) -> str:
        return f"{match[1]}×10<sup>{str(int(match[2])).replace('-', '−')}</sup>"

    return Markup(_EXPONENT.sub(power, str(escape(text))))


def _shown_columns(listing: Listing) -> list[tuple[int, Column, str]]:
    """The place and the classes of each. A column of text with no text in it is left out."""
    shown = []
    for index, column in enumerate(listing.shown.columns):
        cells = [row[index] for row in listing.shown.rows]
        is_blank = set(cells) == {""} or (column.key == "flight" and not any(cells))
        if not is_blank:
            shown.append((index, column, _alignment(column, cells) + " detail" * column.detail))
    return shown


def _alignment(column: Column, cells: list[Cell]) -> str:
    is_number = (isinstance(one, int | float | None) and not isinstance(one, bool) for one in cells)
    if column.up_to or all(is_number):
        return "number"
    longest = max((len(cell) for cell in cells if isinstance(cell, str)), default=0)
    if column.key == "tail" and longest > _SHORT_TEXT:
        return "name"
    return "prose" if longest > _LONG_TEXT else "word"


def _may_wrap(cell: Cell) -> bool:
    """Several words may, but a short name, a date or a range may not."""
    return isinstance(cell, str) and len(cell) > _SHORT_TEXT and _WORDS.search(cell) is not None


def _shade(cell: Cell, table: Table) -> int:
    """From 0 for nothing to `_SHADES` for the table's largest number."""
    if not isinstance(cell, float) or not cell > 0:
        return 0
    largest = max(other for row in table.rows for other in row if isinstance(other, float))
    return math.ceil(_SHADES * cell / largest)


def _sentence(text: str) -> str:
    """A message with a capital and a full stop, unless it opens with a name or a symbol."""
    first = text.partition(" ")[0]
    capital = text[:1].upper() + text[1:] if first.isalpha() and first != "nz" else text
    return capital if capital.endswith((".", "?")) else f"{capital}."


def _width(plot: Chart) -> str:
    return "wide" if plot.size_in[0] >= WIDE[0] else "half"
