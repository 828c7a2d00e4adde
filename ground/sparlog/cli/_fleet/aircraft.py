"""`sparlog aircraft`."""

from typing import Annotated

import typer

from sparlog._api.fleet import Fleet
from sparlog._fleet.answers.aircraft import list_aircraft, show_aircraft
from sparlog._fleet.bookkeeping.lives import life_of
from sparlog._units import HOUR
from sparlog.cli._fleet._shared import FleetTypeOption, ReasonOption, TailArgument, current_fleet
from sparlog.cli._options import AnswerOutput, FleetOption, new_app
from sparlog.cli._output import say, show_answer

app = new_app("The fleet's aircraft, and what they have flown outside their recordings.")

_Date = Annotated[str, typer.Option("--date", metavar="YYYY-MM-DD", help="The day.")]


def _say_summary(fleet: Fleet, tail: str) -> None:
    life = life_of(fleet, tail)
    one, worst = life.summary, life.summary.points[life.worst.name]
    wear = ""
    if life.aircraft.has_absolute_life:
        wear = (
            f" Damage at {one.worst_point}: {worst.damage:.2e}, of which {worst.filled:.2e} is "
            "estimated."
        )
    elif hours := life.worst.reference_hours:
        wear = f" They count as {hours.best:,.1f} reference hours."
    say(
        f"{one.tail} ({one.type_name}): {one.total_s / HOUR:,.1f} hours, of which "
        f"{one.airborne_hours:,.1f} recorded.{wear}"
    )


@app.command("list")
def list_all(folder: FleetOption, *, output: AnswerOutput) -> None:
    """List the aircraft, with their earlier hours, logbooks and replaced parts."""
    show_answer(list_aircraft(Fleet(folder)), output)


@app.command("show")
def show_one(
    tail: TailArgument,
    folder: FleetOption,
    *,
    output: AnswerOutput,
) -> None:
    """Show an aircraft's damage at every point, with how much of it is estimated."""
    show_answer(show_aircraft(current_fleet(folder), tail), output)


@app.command("set")
def set_aircraft(
    tail: TailArgument,
    folder: FleetOption,
    type_name: FleetTypeOption = None,
    earlier_hours: Annotated[
        float | None,
        typer.Option("--earlier-hours", metavar="HOURS", help="Flown before monitoring began."),
    ] = None,
    earlier_landings: Annotated[
        int | None,
        typer.Option("--earlier-landings", metavar="N", help="Made before monitoring began."),
    ] = None,
    reason: ReasonOption = "",
) -> None:
    """Add an aircraft, or change its type or its earlier hours and landings."""
    fleet = current_fleet(folder)
    fleet.set_aircraft(
        tail,
        type=type_name,
        earlier_hours=earlier_hours,
        earlier_landings=earlier_landings,
        reason=reason,
    )
    _say_summary(fleet, tail)


@app.command()
def logbook(
    tail: TailArgument,
    folder: FleetOption,
    day: _Date,
    hours: Annotated[
        float, typer.Option("--hours", metavar="HOURS", help="Airborne hours since new.")
    ],
    landings: Annotated[
        int | None,
        typer.Option("--landings", metavar="N", help="Landings since new. Default: an estimate."),
    ] = None,
    reason: ReasonOption = "",
) -> None:
    """Give the logbook's totals at the end of a day. Hours with no recording then count too."""
    fleet = current_fleet(folder)
    fleet.record_logbook(tail, day, hours, landings, reason)
    _say_summary(fleet, tail)


@app.command("replace-part")
def replace_part(
    tail: TailArgument,
    folder: FleetOption,
    point: Annotated[str, typer.Option("--point", metavar="NAME", help="The critical point.")],
    day: _Date,
    reason: ReasonOption,
    hours: Annotated[
        float | None,
        typer.Option(
            "--hours", metavar="HOURS", help="Flown by this part elsewhere, or before monitoring."
        ),
    ] = None,
    landings: Annotated[
        int, typer.Option("--landings", metavar="N", help="The landings in those hours.")
    ] = 0,
) -> None:
    """Start a point's life again from the day on which its part was replaced."""
    fleet = current_fleet(folder)
    fleet.replace_part(tail, point, day, reason, hours=hours, landings=landings)
    life = life_of(fleet, tail)
    part = life.point(point)
    if life.aircraft.has_absolute_life:
        say(f"The damage at {part.name} is now {part.damage:.2e}.")
    else:
        say(f"The hours at {part.name} now count from {day}.")


@app.command()
def withdraw(
    entry: Annotated[str, typer.Argument(metavar="ENTRY", help="Its id, from `sparlog audit`.")],
    folder: FleetOption,
    reason: ReasonOption,
) -> None:
    """Take back a logbook reading, replaced part, inspection, review or unread file's doubt."""
    current_fleet(folder).withdraw_entry(entry, reason)
    say(f"Entry {entry} is withdrawn.")
