"""A fleet's reports as files."""

from pathlib import Path

from sparlog._files import check_report_name, write_atomically
from sparlog._fleet.storage.connection import Folder
from sparlog._report.aircraft import aircraft_report
from sparlog._report.fleet import fleet_report


def write_report(fleet: Folder, out: Path, tail: str | None) -> None:
    """On one aircraft, or with no tail on them all."""
    check_report_name(out)
    html = fleet_report(fleet) if tail is None else aircraft_report(fleet, tail)
    write_atomically(out, html.encode())
