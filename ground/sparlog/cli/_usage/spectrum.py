"""`sparlog spectrum`."""

from typing import Annotated

import typer

from sparlog._fleet.answers.spectra import list_levels, spectrum
from sparlog._spectra.curves import Quantity, Split
from sparlog.cli._fleet._shared import SomeTailOption, current_folder
from sparlog.cli._options import AnswerOutput, FleetOption, PlotOption, new_app
from sparlog.cli._output import show_answer
from sparlog.cli._usage._shared import MissionOption, TypeNameOption

app = new_app()


@app.command()
def show(
    folder: FleetOption,
    tail: SomeTailOption = None,
    type_name: TypeNameOption = None,
    quantity: Annotated[
        Quantity, typer.Option("--of", help="All peaks, one kind, or derived gust velocity.")
    ] = Quantity.NZ,
    by: Annotated[
        Split, typer.Option("--by", help="One curve for each of these.")
    ] = Split.AIRCRAFT,
    mission: MissionOption = None,
    per_nm: Annotated[
        bool, typer.Option("--per-nm", help="Plot per nautical mile, not per 1,000 hours.")
    ] = False,
    *,
    plot: PlotOption = None,
    output: AnswerOutput,
) -> None:
    """Show how often each level is reached, per 1,000 hours and per nautical mile."""
    fleet = current_folder(folder)
    curves = spectrum(
        fleet, tail=tail, type_name=type_name, by=by, quantity=quantity, mission=mission
    )
    if plot is not None:
        from sparlog._report.canvas import save_plot
        from sparlog._report.usage_plots import spectrum_plot

        save_plot(spectrum_plot(curves, per_nm), plot)
    show_answer(list_levels(fleet, curves), output)
