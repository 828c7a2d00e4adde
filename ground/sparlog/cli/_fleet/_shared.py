"""What the fleet commands share: opening a fleet, their common options, and showing tables."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from sparlog._fleet.bookkeeping.staleness import is_behind
from sparlog._fleet.storage.connection import Folder
from sparlog.cli._options import OptionGroup
from sparlog.cli._output import progress_bar, warn

if TYPE_CHECKING:
    from sparlog._api.fleet import Fleet
    from sparlog._fleet.actions.recompute import MovedRow

_MOVES_SHOWN = 10

TailArgument = Annotated[str, typer.Argument(metavar="TAIL", help="The aircraft's registration.")]
SomeTailOption = Annotated[
    str | None, typer.Option("--tail", metavar="TAIL", help="Only this aircraft.")
]
ReasonOption = Annotated[
    str, typer.Option("--reason", metavar="TEXT", help="Why, for the audit trail.")
]
FleetTypeOption = Annotated[
    str | None,
    typer.Option(
        "--type",
        metavar="TYPE",
        help="One of the fleet's types by name, or a type file to bring into it.",
    ),
]
LimitOption = Annotated[
    int | None, typer.Option("--limit", metavar="N", min=1, help="Only the newest N rows.")
]


@dataclass(frozen=True)
class Parallel(OptionGroup):
    workers: Annotated[
        int | None,
        typer.Option("--workers", metavar="N", help="Processes to use. Default: all cores."),
    ] = None
    scheduler: Annotated[
        str | None,
        typer.Option(
            "--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler's workers."
        ),
    ] = None


def current_folder(path: Path) -> Folder:
    """As `current_fleet`, for one question. It spares importing all that a `Fleet` can do."""
    folder = Folder(path)
    return current_fleet(path) if _needs_recomputing(folder) else folder


def _needs_recomputing(folder: Folder) -> bool:
    """A write-protected folder keeps its old figures, and every answer warns of that."""
    return os.access(folder.path, os.W_OK) and is_behind(folder)


def current_fleet(path: Path, parallel: Parallel | None = None) -> "Fleet":
    """Opens a fleet, and first recomputes it if a type file or the method has changed."""
    from sparlog._api.fleet import Fleet
    from sparlog._fleet.actions.recompute import recompute
    from sparlog._fleet.analysis.workers import Workers

    fleet = Fleet(path)
    if _needs_recomputing(fleet):
        with progress_bar("Bringing the fleet's figures up to date") as progress:
            given = parallel or Parallel()
            done = recompute(
                fleet, workers=Workers(given.workers, given.scheduler), progress=progress
            )
        moved = done.result()["moved"]
        warn(done.tables["moved"].notes)
        warn(_move_text(one) for one in moved[:_MOVES_SHOWN])
        if len(moved) > _MOVES_SHOWN:
            warn([f"{len(moved) - _MOVES_SHOWN} more figures moved"])
    return fleet


def _move_text(moved: "MovedRow") -> str:
    before, after = (
        "none" if one is None else f"{one:.3e}" for one in (moved["before"], moved["after"])
    )
    return f"{moved['tail']}: the damage at {moved['point']} moved from {before} to {after}"
