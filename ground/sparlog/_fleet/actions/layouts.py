"""Remembers which columns a user picked for a table, and reads later files like it the same way.

Files are alike if they have the same headings. The choice is an entry in the audit trail.
"""

import json
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from sparlog._errors import SparlogError
from sparlog._fleet.actions.intake import Terms, add_files
from sparlog._fleet.analysis.workers import Workers
from sparlog._fleet.model import AddedFile, AuditEntry
from sparlog._fleet.storage.connection import Folder
from sparlog._fleet.storage.database import reading, writing
from sparlog._fleet.storage.store import sha256_of
from sparlog._logs.options import LogOptions
from sparlog._logs.sources import Source
from sparlog._logs.suggest import suggest_columns
from sparlog._progress import Progress, no_progress

_ACTION = "columns"


def _layout(file: Source, options: LogOptions) -> str:
    headings = suggest_columns(file.name, file.read(), options).headings
    return sha256_of(json.dumps(headings).encode())


def remember_columns(folder: Folder, file: Source, options: LogOptions) -> None:
    layout, picked = _layout(file, options), ", ".join(one.as_text() for one in options.columns)
    summary = f"picked the columns of files like {file.name}: {picked}"
    with writing(folder) as db:
        db.audit.record(_ACTION, summary, subject=layout, details={"options": options.to_json()})


def add_as_remembered(
    folder: Folder, offers: Sequence[Source], terms: Terms, workers: Workers, progress: Progress
) -> list[AddedFile]:
    """As `add_files`. A file that cannot be read as it stands is tried with its picked columns."""
    added = add_files(folder, offers, terms, workers, progress)
    unread = [at for at, one in enumerate(added) if one.status in ("refused", "skipped")]
    if not unread or terms.options.columns:
        return added
    with reading(folder) as db:
        choices = {entry.subject: entry for entry in db.audit.in_force(_ACTION)}
    alike: dict[str, list[int]] = defaultdict(list)
    for at in unread if choices else ():
        with suppress(SparlogError):
            alike[_layout(offers[at], terms.options)].append(at)
    for layout in alike.keys() & choices.keys():
        entry, places = choices[layout], alike[layout]
        given = {key: value for key, value in vars(terms.options).items() if value}
        options = replace(LogOptions.from_json(entry.details["options"]), **given)
        files = [offers[at] for at in places]
        again = add_files(folder, files, replace(terms, options=options), workers, no_progress)
        for at, one in zip(places, again, strict=True):
            added[at] = _noted(one, entry) if one.status == "added" else one
    return added


def _noted(added: AddedFile, entry: AuditEntry) -> AddedFile:
    note = f"read with the columns picked on {entry.time.astimezone():%Y-%m-%d}"
    return added._replace(message=f"{added.message}, {note}")
