"""The fleet's aircraft types.

The version in force is the one in the store, which the figures were computed with. `types/` holds
a copy to edit. An edit is noticed at once, and takes force when the fleet is next recomputed.
"""

from __future__ import annotations

import json
import re
import sqlite3
import tempfile
from collections.abc import Mapping
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import TYPE_CHECKING

from sparlog._aircraft.load import load_type
from sparlog._aircraft.model import AircraftType
from sparlog._errors import SparlogError
from sparlog._files import write_atomically
from sparlog._fleet.storage import store
from sparlog._fleet.storage.aircraft import AircraftTable
from sparlog._fleet.storage.connection import Part

if TYPE_CHECKING:
    from sparlog._fleet.analysis.inputs import Types


TYPES = "types"
_FOLDER_NAME_LENGTH = 40

_loaded: dict[str, AircraftType] = {}
"""By the names and hashes of their files."""


def write_type_files(folder: Path, files: Mapping[str, bytes]) -> Path:
    """Returns the path of the type file, which stands first and is written last."""
    for name in files:
        for path in (PurePosixPath(name), PureWindowsPath(name)):
            if path.anchor or ".." in path.parts:
                raise SparlogError(
                    f"{name}: a fleet keeps a type's tables together with it. Move this table "
                    "into the type file's folder, and name it there."
                )
    for name, data in reversed(list(files.items())):
        write_atomically(folder / name, data)
    return folder / next(iter(files))


def type_of_files(files: Mapping[str, bytes]) -> AircraftType:
    with tempfile.TemporaryDirectory() as scratch:
        return load_type(write_type_files(Path(scratch), files))


class TypeTable(Part):
    def names(self) -> list[str]:
        return self._sql.column("SELECT name FROM types ORDER BY name")

    def find(self, name: str) -> str | None:
        """The fleet's spelling of a type's name."""
        names = sorted(self.names(), key=lambda known: known != name)
        return next((known for known in names if known.casefold() == name.casefold()), None)

    def named(self, name: str | None) -> str:
        """With no name, the fleet's only type."""
        names = self.names()
        if name is None and len(names) == 1:
            return names[0]
        if name is not None and (known := self.find(name)):
            return known
        cause = "several types" if name is None else f"no type {name!r}"
        raise SparlogError(f"the fleet has {cause}. Give --type with one of: {', '.join(names)}.")

    def hashes(self, name: str) -> dict[str, str]:
        """Of each of its files. Empty for a type that the fleet lacks."""
        text = self._sql.value("SELECT files FROM types WHERE name = ?", name)
        return dict(json.loads(text or "{}"))

    def files(self, name: str) -> dict[str, bytes]:
        """Of the version in force."""
        hashes = self.hashes(name).items()
        return {file: store.fetch(self._sql.folder, sha256, file) for file, sha256 in hashes}

    def _rows(self) -> list[sqlite3.Row]:
        return self._sql.rows("SELECT * FROM types ORDER BY name")

    def _copies(self, folder: str) -> Path:
        return self._sql.folder.path / TYPES / folder

    def _copy_path(self, row: sqlite3.Row) -> Path:
        return self._copies(row["folder"]).joinpath(next(iter(json.loads(row["files"]))))

    def _is_edited(self, row: sqlite3.Row) -> bool:
        for name, sha256 in json.loads(row["files"]).items():
            path = self._copies(row["folder"]) / name
            if not path.is_file() or store.sha256_of(path.read_bytes()) != sha256:
                return True
        return False

    def edited(self) -> dict[str, Path]:
        """The path of each type whose copy differs from the version in force."""
        return {row["name"]: self._copy_path(row) for row in self._rows() if self._is_edited(row)}

    def in_force(self) -> dict[str, AircraftType]:
        types = {}
        for row in self._rows():
            if row["files"] not in _loaded:
                # The copy needs no scratch folder, so a fleet can be read on a full disk.
                _loaded[row["files"]] = (
                    type_of_files(self.files(row["name"]))
                    if self._is_edited(row)
                    else load_type(self._copy_path(row))
                )
            types[row["name"]] = _loaded[row["files"]]
        return types

    def of_tail(self, tail: str) -> AircraftType:
        return self.in_force()[self._sql.value("SELECT type FROM aircraft WHERE tail = ?", tail)]

    def for_analysis(self) -> Types:
        from sparlog._fleet.analysis.inputs import Types

        by_name = self.in_force()
        by_tail = AircraftTable(self._sql).type_names() if len(by_name) > 1 else {}
        return Types(by_name, by_tail, tuple(row["files"] for row in self._rows()))

    def put_in_force(self, name: str, files: Mapping[str, bytes]) -> dict[str, str]:
        """Returns the files' hashes. After a crash the new copy reads as an edit, and is taken."""
        sql = self._sql
        folder = sql.value("SELECT folder FROM types WHERE name = ?", name)
        if folder is None:
            # The number keeps apart names that differ only in what a file system would not allow.
            number = len(self.names()) + 1
            folder = f"{number}-{re.sub(r'[^A-Za-z0-9_-]+', '-', name)[:_FOLDER_NAME_LENGTH]}"
        hashes = {file: store.keep(sql.folder, data) for file, data in files.items()}
        write_type_files(self._copies(folder), files)
        sql.put("types", name=name, folder=folder, files=json.dumps(hashes))
        return hashes

    def write_copy(self, name: str) -> None:
        """Write the copy afresh from the version in force."""
        self.put_in_force(name, self.files(name))
