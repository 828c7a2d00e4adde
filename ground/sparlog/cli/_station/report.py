"""`sparlog report`."""

from pathlib import Path
from typing import Annotated

import typer

from sparlog._files import check_report_name
from sparlog._report.write import write_report
from sparlog.cli._fleet._shared import SomeTailOption, current_folder
from sparlog.cli._options import FleetOption, new_app
from sparlog.cli._output import progress_bar, say

app = new_app()


@app.command()
def report(
    folder: FleetOption,
    tail: SomeTailOption = None,
    out: Annotated[
        Path, typer.Option("--out", metavar="FILE", help="The .html file to write.")
    ] = Path("report.html"),
) -> None:
    """Write a self-contained, printable report on the fleet, or on one aircraft."""
    check_report_name(out)
    fleet = current_folder(folder)
    with progress_bar("Writing the report"):
        write_report(fleet, out, tail)
    say(f"Wrote {out}.")
