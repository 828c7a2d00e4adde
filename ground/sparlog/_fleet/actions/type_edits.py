"""Changes a type from the text of its file, after trying that out on a copy of the fleet."""

import os
import shutil
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from sparlog._aircraft.load import load_type, text_of
from sparlog._errors import SparlogError
from sparlog._fleet.actions.recompute import recompute
from sparlog._fleet.bookkeeping.lives import AircraftLife, lives
from sparlog._fleet.bookkeeping.staleness import stale_warnings
from sparlog._fleet.storage.connection import Folder
from sparlog._fleet.storage.database import copy_database, reading
from sparlog._fleet.storage.decoded import DECODED
from sparlog._fleet.storage.store import FILES
from sparlog._fleet.storage.types import TYPES, write_type_files
from sparlog._progress import Progress


def type_text_of(folder: Folder, name: str) -> str:
    """Of the version in force."""
    with reading(folder) as db:
        return text_of(next(iter(db.types.files(db.types.named(name)).values())))


@contextmanager
def type_on_disk(files: Mapping[str, bytes]) -> Iterator[Path]:
    """A checked type file, which stands first in `files`, in a scratch folder with its tables."""
    with tempfile.TemporaryDirectory() as scratch:
        path = write_type_files(Path(scratch), files)
        try:
            load_type(path)
        except SparlogError as error:
            raise SparlogError(str(error).replace(f"{scratch}{os.sep}", "")) from error
        yield path


@contextmanager
def edited_type(folder: Folder, name: str, text: str) -> Iterator[Path]:
    with reading(folder) as db:
        name = db.types.named(name)
        files = db.types.files(name)
        if name in db.types.edited():
            raise SparlogError(
                "its file in the fleet folder has been edited too. Bring the figures up to date "
                "first, so that neither change is lost."
            )
    with type_on_disk(files | {next(iter(files)): text.encode()}) as path:
        if load_type(path).name != name:
            raise SparlogError(f"its aircraft know the type as {name!r}. Change the name back.")
        yield path


def try_type(
    folder: Folder, type_file: Path, progress: Progress
) -> tuple[list[AircraftLife], list[str]]:
    """The aircraft as they would stand with that type in force, and any warnings."""
    with tempfile.TemporaryDirectory(prefix=".preview-", dir=folder.path) as name:
        scratch = Folder(Path(name))
        copy_database(folder, scratch)
        shutil.copytree(folder.path / TYPES, scratch.path / TYPES)
        shutil.copytree(folder.path / FILES, scratch.path / FILES, copy_function=_link_or_copy)
        with suppress(OSError):
            shutil.copytree(
                folder.path / DECODED, scratch.path / DECODED, copy_function=_link_or_copy
            )
        recompute(scratch, type_file, progress=progress)
        return lives(scratch), stale_warnings(scratch)


def _link_or_copy(source: str, target: str) -> None:
    """No file is changed in place, so a link will do where the file system has them."""
    try:
        os.link(source, target)
    except OSError:
        shutil.copy(source, target)
