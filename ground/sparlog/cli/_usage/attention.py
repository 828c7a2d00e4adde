"""`sparlog attention`."""

from sparlog._fleet.answers.attention import list_attention
from sparlog.cli._fleet._shared import SomeTailOption, current_folder
from sparlog.cli._options import AnswerOutput, FleetOption, new_app
from sparlog.cli._output import show_answer

app = new_app()


@app.command()
def show(
    folder: FleetOption,
    tail: SomeTailOption = None,
    *,
    output: AnswerOutput,
) -> None:
    """List what is due, exceeded, faulty, doubtful or missing, the most urgent first."""
    show_answer(list_attention(current_folder(folder), tail), output)
