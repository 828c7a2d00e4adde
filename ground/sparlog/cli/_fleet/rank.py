"""`sparlog rank`."""

from typing import Annotated

import typer

from sparlog._fleet.answers.ranking import rank_fleet
from sparlog.cli._fleet._shared import current_folder
from sparlog.cli._options import AnswerOutput, FleetOption, new_app
from sparlog.cli._output import show_answer

app = new_app()


@app.command()
def rank_aircraft(
    folder: FleetOption,
    point: Annotated[
        str | None,
        typer.Option(
            "--point", metavar="NAME", help="Rank at this point. Default: each one's worst."
        ),
    ] = None,
    *,
    output: AnswerOutput,
) -> None:
    """Rank the aircraft by how much of their life they have used, worst first."""
    show_answer(rank_fleet(current_folder(folder), point), output)
