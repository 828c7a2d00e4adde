"""`sparlog life`."""

from sparlog._errors import SparlogError
from sparlog._fleet.answers.history import history
from sparlog._fleet.answers.life import list_life
from sparlog.cli._fleet._shared import SomeTailOption, current_folder
from sparlog.cli._options import AnswerOutput, FleetOption, PlotOption, new_app
from sparlog.cli._output import show_answer
from sparlog.cli._usage._shared import PointOption

app = new_app()


@app.command()
def life(
    folder: FleetOption,
    tail: SomeTailOption = None,
    point: PointOption = None,
    *,
    plot: PlotOption = None,
    output: AnswerOutput,
) -> None:
    """Show each aircraft's life used at its worst point, or one aircraft's at every point.

    With --tail, --plot draws its life used through time, with the forecast.
    """
    if plot is not None and tail is None:
        raise SparlogError("--plot draws one aircraft. Name it with --tail.")
    fleet = current_folder(folder)
    answer = list_life(fleet, tail, point)
    if plot is not None and tail is not None:
        from sparlog._report.canvas import save_plot
        from sparlog._report.usage_plots import history_plot

        save_plot(history_plot(history(fleet, tail, point)), plot)
    show_answer(answer, output)
