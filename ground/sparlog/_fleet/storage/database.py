"""Opens a fleet's database, one connection and one transaction at a time.

Readers see a snapshot and never wait. Writers, in any process or thread, take turns. Every write
sets a new revision, which is what results are cached by.
"""

import os
import sqlite3
import threading
from collections.abc import Callable, Hashable, Iterator
from contextlib import closing, contextmanager
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from sparlog._errors import SparlogError
from sparlog._fleet.storage import schema
from sparlog._fleet.storage.aircraft import AircraftTable
from sparlog._fleet.storage.audit import AuditTrail
from sparlog._fleet.storage.connection import Connection, Folder
from sparlog._fleet.storage.flights import FlightTable
from sparlog._fleet.storage.settings import SettingTable
from sparlog._fleet.storage.sources import SourceTable
from sparlog._fleet.storage.sums import SumTables
from sparlog._fleet.storage.types import TypeTable

if TYPE_CHECKING:
    from sparlog._fleet.storage.files import FileTable
    from sparlog._fleet.storage.forms import FormTable
    from sparlog._fleet.storage.links import LinkTable


DATABASE_NAME = "fleet.sqlite"
_WAIT_S = 600.0
"""How long a writer waits for its turn. Long work commits every second or so."""
_CACHED_FOLDERS = 4
_CACHED_RESULTS = 256

_Result = TypeVar("_Result")
_results: dict[Path, tuple[str, dict[Hashable, Any]]] = {}
_results_lock = threading.Lock()


class Database:
    """A fleet's tables, by subject. Those that most questions never read are imported on use."""

    def __init__(self, sql: Connection) -> None:
        self.sql = sql
        self.folder = sql.folder
        self.aircraft = AircraftTable(sql)
        self.audit = AuditTrail(sql)
        self.flights = FlightTable(sql)
        self.settings = SettingTable(sql)
        self.sources = SourceTable(sql)
        self.sums = SumTables(sql)
        self.types = TypeTable(sql)

    @cached_property
    def files(self) -> "FileTable":
        from sparlog._fleet.storage.files import FileTable

        return FileTable(self.sql)

    @cached_property
    def forms(self) -> "FormTable":
        from sparlog._fleet.storage.forms import FormTable

        return FormTable(self.sql)

    @cached_property
    def links(self) -> "LinkTable":
        from sparlog._fleet.storage.links import LinkTable

        return LinkTable(self.sql)

    def damaged_pages(self) -> list[str]:
        return [text for text in self.sql.column("PRAGMA integrity_check") if text != "ok"]

    def cached(self, key: Hashable, compute: Callable[[], _Result]) -> _Result:
        """For readers only: a writer's changes have no revision until it commits."""
        revision, path = self.settings.revision(), self.folder.path
        with _results_lock:
            kept_for, results = _results.pop(path, ("", {}))
            if kept_for != revision or len(results) > _CACHED_RESULTS:
                results = {}
            _results[path] = revision, results
            if len(_results) > _CACHED_FOLDERS:
                del _results[next(iter(_results))]
        if key not in results:
            results[key] = compute()
        result: _Result = results[key]
        return result


def _explained(error: sqlite3.Error, path: Path) -> Exception:
    name = getattr(error, "sqlite_errorname", "")
    if name.startswith(("SQLITE_BUSY", "SQLITE_LOCKED")):
        remedy = "Another program has been writing to it for a long time. Try again when it ends."
    elif name.startswith(("SQLITE_FULL", "SQLITE_IOERR")):
        remedy = "Nothing that was in the fleet is lost. Free some disk space, then try again."
    elif name.startswith(("SQLITE_READONLY", "SQLITE_CANTOPEN", "SQLITE_PERM")):
        remedy = "Check that the folder is on a local disk and that you may write to it."
    elif name.startswith(("SQLITE_CORRUPT", "SQLITE_NOTADB")):
        remedy = "Restore the fleet from a backup, then add the later files again."
    else:
        return error
    return SparlogError(f"{path}: {error}. {remedy}")


def _way_to_a_fleet(path: Path) -> str:
    """The folder that was meant is often just below or above."""
    for near in (*sorted(path.glob(f"*/{DATABASE_NAME}")), path.parent / DATABASE_NAME):
        if near.is_file():
            return f"Did you mean {near.parent}?"
    return "Check the path, or make one with `sparlog init`."


def _connect(path: Path) -> Connection:
    """SQLite reads a write-protected folder, such as an archive, only if told that it is one."""
    is_archive = not os.access(path.parent, os.W_OK) and not Path(f"{path}-wal").exists()
    name = f"{path.resolve().as_uri()}?mode=ro&immutable=1" if is_archive else path
    return sqlite3.connect(
        name, timeout=_WAIT_S, isolation_level=None, factory=Connection, uri=is_archive
    )


@contextmanager
def _connected(folder: Folder, *, create: bool = False) -> Iterator[Connection]:
    """A connection outside any transaction."""
    path = folder.path / DATABASE_NAME
    if not create and not path.is_file():
        raise SparlogError(f"{folder.path}: not a fleet folder. {_way_to_a_fleet(folder.path)}")
    try:
        sql = _connect(path)
        with closing(sql):
            sql.folder = folder
            sql.row_factory = sqlite3.Row
            sql.run("PRAGMA synchronous = FULL")
            if not create:
                _check_format(sql)
            yield sql
    except sqlite3.Error as error:
        raise _explained(error, path) from error


def _check_format(sql: Connection) -> None:
    version, known = sql.value("PRAGMA user_version"), len(schema.MIGRATIONS)
    if sql.value("PRAGMA application_id") != schema.APPLICATION_ID:
        raise SparlogError(
            f"{sql.folder.path / DATABASE_NAME}: not a Sparlog database. Restore the fleet from a "
            "backup, or make a new one with `sparlog init`."
        )
    if version > known:
        raise SparlogError(
            f"{sql.folder.path}: fleet format {version} is newer than this Sparlog, which reads "
            f"format {known}. Upgrade Sparlog."
        )
    if version < known:
        with _transaction(sql):
            _migrate(sql)


def _migrate(sql: Connection) -> None:
    for script in schema.MIGRATIONS[sql.value("PRAGMA user_version") :]:
        for statement in script.split(";"):
            sql.run(statement)
    sql.run(f"PRAGMA user_version = {len(schema.MIGRATIONS)}")
    sql.run(f"PRAGMA application_id = {schema.APPLICATION_ID}")


@contextmanager
def _transaction(sql: Connection) -> Iterator[None]:
    """On an error nothing is committed, and closing the connection rolls it back."""
    sql.run("BEGIN IMMEDIATE")
    yield
    if sql.total_changes:
        SettingTable(sql).new_revision()
    sql.run("COMMIT")


def create_database(folder: Folder) -> None:
    with _connected(folder, create=True) as sql:
        sql.value("PRAGMA journal_mode = WAL")
        with _transaction(sql):
            _migrate(sql)
            SettingTable(sql).note_method()


def copy_database(folder: Folder, to: Folder) -> None:
    """As it is at one moment, even while others write."""
    with _connected(folder) as sql, _connected(to, create=True) as copy:
        sql.backup(copy)


@contextmanager
def writing(folder: Folder) -> Iterator[Database]:
    with _connected(folder) as sql, _transaction(sql):
        yield Database(sql)


@contextmanager
def reading(folder: Folder) -> Iterator[Database]:
    with _connected(folder) as sql:
        sql.run("BEGIN")
        yield Database(sql)


def cached(folder: Folder, key: Hashable, compute: Callable[[], _Result]) -> _Result:
    """Keeps a result until the next write to the folder, by any process."""
    with reading(folder) as db:
        return db.cached(key, compute)
