"""Exceedances and warnings as sentences, the same on every page."""

from collections.abc import Iterable

from sparlog._aircraft.fields import Units
from sparlog._damage.tables import exceedance_cells
from sparlog._happenings import Exceedance
from sparlog._units import MINUTE


def exceedance_lines(exceedances: Iterable[Exceedance], units: Units) -> list[str]:
    lines = []
    for one in exceedances:
        kind, *figures, unit = exceedance_cells(one, units)
        digits = 2 if unit == "g" else 0
        value, limit = (f"{figure:.{digits}f} {unit}".replace("-", "−") for figure in figures)
        minute = one.time_s / MINUTE
        lines.append(
            f"{kind.capitalize()} of {value} at {minute:.1f} min, against a limit of {limit}."
        )
    return lines


def without_source(warnings: Iterable[str], source: str) -> tuple[str, ...]:
    """For a page that has already named its one file."""
    return tuple(line.removeprefix(f"{source}: ").removeprefix(f"{source}, ") for line in warnings)
