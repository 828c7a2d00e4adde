"""A fleet as one zip file, laid out like the folder, and back again.

The database is copied at one moment, even while others write. Stored files never change, so those
that the copy names complete it.
"""

import errno
import os
import shutil
import tempfile
import zipfile
from pathlib import Path

from sparlog._errors import SparlogError
from sparlog._fleet.actions.creation import new_folder
from sparlog._fleet.actions.verify import verify
from sparlog._fleet.storage import store
from sparlog._fleet.storage.connection import Folder
from sparlog._fleet.storage.database import DATABASE_NAME, copy_database, reading, writing
from sparlog._fleet.storage.types import TYPES
from sparlog._progress import Progress

_OF_DAMAGE = (None, errno.EINVAL, errno.ENAMETOOLONG, errno.EISDIR, errno.ENOTDIR)
"""A damaged backup can ask for a place before the start of its file, or for an impossible name."""


def _member(sha256: str) -> str:
    return store.path_of(Folder(Path()), sha256).as_posix()


def _check_target(out: Path) -> None:
    """Only an earlier backup is ever replaced."""
    if out.is_file() and zipfile.is_zipfile(out):
        with zipfile.ZipFile(out) as archive:
            if DATABASE_NAME in archive.namelist():
                return
    if out.exists():
        raise SparlogError(f"{out}: it exists, and is not a backup. Choose another name.")


def back_up(folder: Folder, out: Path, progress: Progress) -> int:
    """Returns the number of stored files. A damaged one is refused, not copied."""
    _check_target(out)
    out.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".backup-", dir=out.parent) as name:
        scratch = Folder(Path(name))
        copy_database(folder, scratch)
        with reading(scratch) as copy:
            needed = copy.audit.needed_files()
        with (scratch.path / "backup.zip").open("wb") as file:
            with zipfile.ZipFile(
                file, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False
            ) as archive:
                archive.write(scratch.path / DATABASE_NAME, DATABASE_NAME)
                for done, (sha256, file_name) in enumerate(needed.items(), 1):
                    archive.writestr(_member(sha256), store.fetch(folder, sha256, file_name))
                    progress(done, len(needed))
            file.flush()
            os.fsync(file.fileno())
        (scratch.path / "backup.zip").replace(out)
    return len(needed)


def _unpack(archive: zipfile.ZipFile, folder: Folder, progress: Progress) -> None:
    """Only what the database asks for is read, so no name in the archive chooses a path."""
    with archive.open(DATABASE_NAME) as packed, (folder.path / DATABASE_NAME).open("wb") as file:
        shutil.copyfileobj(packed, file)
    with reading(folder) as db:
        needed = db.audit.needed_files()
    for done, sha256 in enumerate(needed, 1):
        store.keep(folder, archive.read(_member(sha256)))
        progress(done, len(needed))


def _write_types(folder: Folder) -> None:
    with writing(folder) as db:
        # No copy has been written yet, so each that belongs in this folder counts as edited.
        paths, inside = db.types.edited(), (folder.path / TYPES).resolve()
        for name in db.types.names():
            if name not in paths or not paths[name].resolve().is_relative_to(inside):
                raise ValueError(f"it keeps the type {name!r} outside the fleet's folder")
            db.types.write_copy(name)
        if not paths:
            raise ValueError("it holds no type")


def _is_the_backups_fault(error: Exception) -> bool:
    """Any header of the zip and any value in its database may be wrong, and so fail in any way."""
    if isinstance(error, OSError):
        return error.errno in _OF_DAMAGE
    return not isinstance(error, SparlogError)


def restore(backup: Path, path: Path, progress: Progress) -> None:
    """Nothing is left at `path` unless the whole backup is sound."""
    with backup.open("rb") as file, new_folder(path) as folder:
        try:
            with zipfile.ZipFile(file) as archive:
                _unpack(archive, folder, progress)
            _write_types(folder)
            problems = verify(folder, deep=False, progress=progress)["problems"]
        except MemoryError as error:  # SQLite also says so of a size that damage has made huge.
            raise SparlogError(
                f"{backup}: not a whole Sparlog backup, or too large for the memory that is free. "
                "Use another copy, or close other programs."
            ) from error
        except Exception as error:
            if not _is_the_backups_fault(error):
                raise
            raise SparlogError(
                f"{backup}: not a whole Sparlog backup ({error}). Use another copy."
            ) from error
        if problems:
            raise SparlogError(f"{backup}: {problems[0]} Use another copy.")
