"""When each limit and inspection falls due."""

from collections.abc import Sequence
from datetime import date
from typing import Annotated, TypedDict

from sparlog._aircraft.crack import CRACK_LENGTH
from sparlog._aircraft.life import CRACK_INSPECTION
from sparlog._fleet.answers.cautions import life_cautions, suited
from sparlog._fleet.bookkeeping.dues import REFERENCE_HOURS
from sparlog._fleet.bookkeeping.lives import AircraftLife, lives
from sparlog._fleet.bookkeeping.staleness import stale_warnings
from sparlog._fleet.storage.connection import Folder
from sparlog._forecast.due import CONFIDENCE_PERCENT, LEAST_FLYING_DAYS, Due
from sparlog._tables.answer import Answer, Explained
from sparlog._tables.result import Table
from sparlog._tables.rows import Show, iso, table_from


class DueRow(TypedDict):
    tail: Annotated[str, Show("Tail")]
    point: Annotated[str, Show("Point")]
    what: Annotated[str, Show("What")]
    used_percent: Annotated[float | None, Show("Used", "%")]
    used_low_percent: Annotated[
        float | None, Show("Likely range", "%", up_to="used_high_percent", detail=True)
    ]
    used_high_percent: Annotated[float | None, Show("High", "%")]
    left: Annotated[float | None, Show("Left", number_format=",.0f", detail=True)]
    left_unit: Annotated[str, Show("Unit", detail=True)]
    due: Annotated[str | None, Show("Due", moment=date)]
    earliest: Annotated[str | None, Show("As early as", moment=date)]
    latest: Annotated[str | None, Show("As late as", detail=True, moment=date)]
    assumed_crack_mm: Annotated[
        float | None, Show("Assumed crack", "mm", detail=True, usual=(None,))
    ]
    assumed_crack_high_mm: Annotated[
        float | None, Show("At the high end", "mm", detail=True, usual=(None,))
    ]
    remark: Annotated[str, Show("Remark", usual=("",))]


class Dues(Explained):
    due: list[DueRow]


def list_due(fleet: Folder, tail: str | None = None) -> Answer[Dues]:
    return Answer({"due": due_table(lives(fleet, tail))}, stale_warnings(fleet))


def due_table(chosen: Sequence[AircraftLife]) -> Table:
    """Every limit and inspection, the most pressing first."""
    dues = sorted(((life, due) for life in chosen for due in life.dues), key=lambda x: x[1].order)
    notes = [
        "Dates assume that each aircraft goes on flying as in the year before its last flight. "
        "Plan from the early date. It allows for busier flying and for loads that were not "
        f"recorded, as a {CONFIDENCE_PERCENT} % interval, but not for the scatter of fatigue life.",
        *life_cautions(chosen),
    ]
    rows = [_row(life, due) for life, due in dues]
    if bare := [life.tail for life in chosen if not life.dues]:
        notes.append(
            f"The type of {', '.join(bare)} gives no published life or inspection interval. "
            "Enter those under [points.life] in its file, to have them tracked."
        )
    return suited(chosen, table_from("Limits and inspections due", DueRow, rows, notes))


def _row(life: AircraftLife, due: Due) -> DueRow:
    used, low, high = (100 * end if due.known or due.overdue else None for end in due.used_interval)
    size_mm, high_mm = _crack_sizes_mm(life, due)
    return DueRow(
        tail=life.tail,
        point=due.point,
        what=due.what,
        used_percent=used,
        used_low_percent=low,
        used_high_percent=high,
        left=due.left,
        left_unit=due.unit,
        due=iso(due.day),
        earliest=iso(due.earliest),
        latest=iso(due.latest),
        assumed_crack_mm=size_mm,
        assumed_crack_high_mm=high_mm,
        remark="; ".join(filter(None, (_remark(life, due), _other_count(due), due.remark))),
    )


def _crack_sizes_mm(life: AircraftLife, due: Due) -> tuple[float | None, float | None]:
    for crack in life.cracks:
        if crack.known and (due.point, due.what) == (crack.point, CRACK_INSPECTION):
            size = crack.size.scaled(1 / CRACK_LENGTH["mm"])
            return size.best, size.high
    return None, None


def _remark(life: AircraftLife, due: Due) -> str:
    if due.may_be_overdue:
        return "may be overdue already"
    if due.day is None:
        return due.when
    if life.trend is not None and life.trend.flying_days < LEAST_FLYING_DAYS:
        return "too few days flown for an interval"
    return ""


def _other_count(due: Due) -> str:
    if due.later is None:
        return ""
    basis = "reference hours" if due.later.unit == REFERENCE_HOURS else "flight hours alone"
    used = f"{100 * due.later.used:.3g} % used" if due.later.known else "unknown"
    return f"by {basis}: {due.later.day or used}"
