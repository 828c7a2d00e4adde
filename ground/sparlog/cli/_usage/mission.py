"""`sparlog mission`."""

from pathlib import Path
from typing import Annotated

import typer

from sparlog._errors import SparlogError
from sparlog._fleet.answers.mission_plans import cost_plan, plan_from_file, plan_mission
from sparlog._fleet.answers.missions import describe_average, rate_fatigue_test
from sparlog.cli._fleet._shared import current_folder
from sparlog.cli._options import AnswerOutput, FleetOption, new_app
from sparlog.cli._output import show_answer
from sparlog.cli._reading import (
    TableReading,
)
from sparlog.cli._usage._shared import MissionOption, TableOption, TypeNameOption

app = new_app("What missions cost, at the rates that the fleet has measured (Turner's Step 7).")


@app.command()
def average(
    folder: FleetOption,
    type_name: TypeNameOption = None,
    mission: MissionOption = None,
    table: TableOption = None,
    *,
    output: AnswerOutput,
) -> None:
    """Show the average mission's damage, and its time in each condition (Step 7B)."""
    show_answer(describe_average(current_folder(folder), type_name, mission).only(table), output)


@app.command()
def test(
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE", help="A table of cycles with amplitude and mean, or max and min stress."
        ),
    ],
    folder: FleetOption,
    repeats: Annotated[
        float, typer.Option("--repeats", metavar="N", help="How often the test applied the table.")
    ] = 1.0,
    point: Annotated[
        str | None, typer.Option("--point", metavar="NAME", help="The point that was tested.")
    ] = None,
    type_name: TypeNameOption = None,
    mission: MissionOption = None,
    *,
    reading: TableReading,
    output: AnswerOutput,
) -> None:
    """Show how many average missions a fatigue test is worth (Step 7C)."""
    given = repeats, point, type_name, mission, reading.options
    show_answer(rate_fatigue_test(current_folder(folder), file, *given), output)


@app.command()
def plan(
    folder: FleetOption,
    file: Annotated[
        Path | None, typer.Argument(metavar="[FILE]", help="A table of times in flight conditions.")
    ] = None,
    mission: Annotated[
        str | None,
        typer.Option("--mission", metavar="NAME", help="With --hours, in place of a file."),
    ] = None,
    hours: Annotated[
        float | None, typer.Option("--hours", metavar="H", help="The hours in the air.")
    ] = None,
    landings: Annotated[
        int, typer.Option("--landings", metavar="N", help="Touch-and-goes included.")
    ] = 1,
    type_name: TypeNameOption = None,
    *,
    reading: TableReading,
    table: TableOption = None,
    output: AnswerOutput,
) -> None:
    """Show what a planned mission costs, and which aircraft should fly it (Step 7D)."""
    fleet = current_folder(folder)
    if file is not None and mission is None and hours is None:
        planned = plan_from_file(fleet, file, landings, type_name, reading.options)
    elif file is None and mission is not None and hours is not None:
        planned = plan_mission(fleet, mission, hours, landings, type_name)
    else:
        raise SparlogError("a plan is a file, or --mission with --hours. Give one of the two.")
    show_answer(cost_plan(fleet, planned).only(table), output)
