"""`sparlog due`."""

from sparlog._fleet.answers.due import list_due
from sparlog.cli._fleet._shared import SomeTailOption, current_folder
from sparlog.cli._options import AnswerOutput, FleetOption, new_app
from sparlog.cli._output import show_answer

app = new_app()


@app.command()
def due(
    folder: FleetOption,
    tail: SomeTailOption = None,
    *,
    output: AnswerOutput,
) -> None:
    """Forecast the date of each safe life, limit and inspection at current usage."""
    show_answer(list_due(current_folder(folder), tail), output)
