"""`sparlog download`."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from sparlog._errors import SparlogError
from sparlog._recorder.client import connect
from sparlog._recorder.download import Download, Downloader, save_download
from sparlog._recorder.findings import Findings, findings_of
from sparlog._recorder.link import LinkError
from sparlog._recorder.room import ask_hours_left
from sparlog._words.from_download import read_download
from sparlog.cli._options import JsonOption, PortOption, new_app
from sparlog.cli._output import print_json, progress_bar, say, warn
from sparlog_protocol.settings import Settings

if TYPE_CHECKING:
    from sparlog._api.fleet import Fleet

app = new_app()


@app.command()
def download(
    port: PortOption = None,
    out: Annotated[
        str | None,
        typer.Option(
            "--out",
            metavar="FILE",
            help="The file, or a folder for it. Default, without a fleet: TAIL-DATE-TIME.spl here.",
        ),
    ] = None,
    folder: Annotated[
        Path | None,
        typer.Option(
            "--fleet", metavar="DIR", envvar="SPARLOG_FLEET", help="Add the flights to this fleet."
        ),
    ] = None,
    tail: Annotated[
        str | None,
        typer.Option("--tail", metavar="TAIL", help="The aircraft. Default: the recorder's own."),
    ] = None,
    erase: Annotated[
        bool,
        typer.Option("--erase/--keep", help="Erase what was copied, once the copy is verified."),
    ] = False,
    as_json: JsonOption = False,
) -> None:
    """Copy a recorder's flights to a file, into a fleet, or both. No file is ever overwritten."""
    fleet = None if folder is None else _open_fleet(folder)
    # Each result is told as soon as it is known, so that a later failure hides no exceedance.
    tell = (lambda line: None) if as_json else say
    with connect(port) as recorder:
        has_limits = _has_limits(recorder.settings())
        downloader = Downloader(recorder, lambda news: warn([news]))
        with progress_bar("Downloading") as progress:
            copy = _for_tail(downloader.copy(progress), tail)
        path = None if out is None and fleet else save_download(copy, _place(out or "."))
        reading = read_download(path.name if path else copy.name, copy.data)
        findings = findings_of(reading)
        for line in _account(findings, has_limits, len(copy.data)):
            tell(line)
        if path:
            tell(f"Saved as {path}.")
        intake = None if fleet is None else _add(fleet, copy, tail)
        if intake:
            for line in (*intake.exceedances, f"Added to the fleet: {intake.message}."):
                tell(line)
        warnings = list(intake.warnings if intake else findings.warnings)
        if erase:
            stored = ([path.read_bytes()] if path else []) + ([intake.stored] if intake else [])
            try:
                downloader.erase(copy, *stored)
            except LinkError as error:
                warn([*(intake.exceedances if intake and as_json else ()), *warnings])
                raise SparlogError(f"the download is stored, but not erased: {error}") from error
        hours_left = ask_hours_left(recorder, reading, len(copy.data))
    if as_json:
        print_json(
            {
                "exceedances": [*findings.exceedances, *(intake.exceedances if intake else ())],
                "faults": findings.faults,
                "recorder": copy.header.recorder.hex(),
                "tail": copy.tail or None,
                "bytes": len(copy.data),
                "file": str(path) if path else None,
                "flights_added": intake.new_flights if intake else None,
                "erased": erase,
                "hours_left": hours_left,
                "warnings": warnings,
            }
        )
    state = "is erased" if erase else "keeps its copy (--erase frees the room)"
    left = "" if hours_left is None else f", with about {hours_left:.0f} h left"
    tell(f"The recorder {state}{left}.")
    warn(warnings)


@dataclass(frozen=True)
class _Intake:
    """What the fleet made of a download. It judges exceedances by its own type's limits."""

    message: str
    new_flights: int
    exceedances: list[str]
    warnings: tuple[str, ...]
    stored: bytes


def _has_limits(settings: Settings) -> bool:
    limits = (settings.max_nz, settings.min_nz, settings.hard_landing_nz)
    return any(limit is not None for limit in (*limits, settings.never_exceed_airspeed))


def _for_tail(copy: Download, tail: str | None) -> Download:
    if tail is None:
        return copy
    if copy.tail and copy.tail.casefold() != tail.strip().casefold():
        warn([f"the recorder is set to {copy.tail}, not {tail}. See `sparlog recorder set`."])
    return replace(copy, tail=tail.strip())


def _place(out: str) -> Path:
    """A name that ends in a slash is a folder, which is made if need be."""
    if out.endswith(("/", os.sep)):
        Path(out).mkdir(parents=True, exist_ok=True)
    return Path(out)


def _account(findings: Findings, has_limits: bool, size: int) -> Iterator[str]:
    yield from (f"EXCEEDANCE: {exceedance}" for exceedance in findings.exceedances)
    yield from (f"FAULT: {fault}" for fault in findings.faults)
    if not findings.exceedances:
        reason = "" if has_limits else ": it has no limits set"
        yield f"The recorder noted no exceedance{reason}."
    count, span = findings.take_offs, findings.nz_span
    peaks = f"peaks from {span[0]:.2f} to {span[1]:.2f} g" if span else "no peaks"
    faults = "" if findings.faults else ", no faults"
    yield f"Downloaded {size / 1000:.1f} kB: {count} take-off{'s' * (count != 1)}, {peaks}{faults}."


def _open_fleet(folder: Path) -> "Fleet":
    from sparlog.cli._fleet._shared import current_fleet  # a plain download need not load it

    return current_fleet(folder)


def _add(fleet: "Fleet", copy: Download, tail: str | None) -> _Intake:
    from sparlog._fleet.actions.intake import add_bytes
    from sparlog._fleet.answers.added import alerts_of
    from sparlog._fleet.answers.records import source_file

    added = add_bytes(fleet, copy.name, copy.data, tail)
    if added.status == "refused" or added.sha256 is None:
        raise SparlogError(f"{added.message.rstrip('.')}. The recorder was not erased.")
    return _Intake(
        added.message,
        len(added.counted) if added.status == "added" else 0,
        alerts_of(fleet, added._replace(faults=())),
        added.warnings,
        source_file(fleet, added.sha256)[1],
    )
