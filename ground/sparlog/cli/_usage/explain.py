"""`sparlog explain`."""

from typing import Annotated

import typer

from sparlog._fleet.answers.explain import explain
from sparlog._fleet.answers.shares import SHOWN
from sparlog.cli._fleet._shared import current_folder
from sparlog.cli._options import AnswerOutput, FleetOption, new_app
from sparlog.cli._output import say, show_answer
from sparlog.cli._usage._shared import PointOption, TableOption

app = new_app()


@app.command()
def show(
    folder: FleetOption,
    tail: Annotated[
        str | None, typer.Argument(metavar="[TAIL]", help="The aircraft's registration.")
    ] = None,
    flight: Annotated[
        str | None, typer.Option("--flight", metavar="FLIGHT", help="Go down into this flight.")
    ] = None,
    point: PointOption = None,
    limit: Annotated[
        int,
        typer.Option(
            "--limit", metavar="N", min=0, help="Rows before the rest are summed. 0: all."
        ),
    ] = SHOWN,
    table: TableOption = None,
    *,
    output: AnswerOutput,
) -> None:
    """Split an aircraft's damage by flight, origin, cause and condition; a flight's by cycle."""
    answer = explain(current_folder(folder), tail, flight, point, limit or None)
    show_answer(answer.only(table), output)
    if flight is None and not output.as_json:
        say("`sparlog explain --flight FLIGHT` goes down to a flight's cycles and its file.")
