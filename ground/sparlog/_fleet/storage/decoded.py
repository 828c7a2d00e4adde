"""Keeps the words of each log, which are far quicker to read again than the log.

They only save time. So they are in no backup, a failure to keep them is no error, and the folder
may be deleted at any moment.
"""

import shutil
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from sparlog._fleet.analysis.job import Job
from sparlog._fleet.storage import store
from sparlog._fleet.storage.connection import Folder

DECODED = "decoded"


def _path(folder: Folder, sha256: str) -> Path:
    return (
        folder.path / DECODED / store.path_of(folder, sha256).relative_to(folder.path / store.FILES)
    )


def keep_words(folder: Folder, by_file: Mapping[str, bytes]) -> None:
    """Words that are cut short fail their checksum, so they need not be written atomically."""
    for sha256, data in by_file.items():
        path = _path(folder, sha256)
        with suppress(OSError):
            path.parent.mkdir(parents=True, exist_ok=True)
            path.unlink(missing_ok=True)
            path.write_bytes(data)


def with_kept_words(folder: Folder, job: Job) -> Job:
    kept = {}
    for piece in job.inputs.pieces:
        with suppress(OSError):
            kept[piece.sha256] = _path(folder, piece.sha256).read_bytes()
    return replace(job, words=kept)


def forget_words(folder: Folder) -> None:
    shutil.rmtree(folder.path / DECODED, ignore_errors=True)
