"""A backup with damaged zip headers or values is refused in one line, and leaves no folder."""

import sqlite3
import zipfile
from contextlib import closing

import pytest

from sparlog import Fleet, SparlogError
from tests.support.fleets import make_fleet

ENTRY, END = b"PK\x01\x02", b"PK\x05\x06"


@pytest.mark.parametrize(
    ("record", "offset", "value"),
    [(END, 19, 0x7F), (ENTRY, 8, 1), (ENTRY, 10, 12)],
    ids=["starts before the file", "asks for a password", "names another compression"],
)
def test_a_backup_with_a_damaged_header_is_refused(tmp_path, record, offset, value):
    make_fleet(tmp_path).backup(path := tmp_path / "backup.zip")
    data = bytearray(path.read_bytes())
    data[data.rindex(record) + offset] = value
    path.write_bytes(data)
    with pytest.raises(SparlogError, match="not a whole Sparlog backup"):
        Fleet.restore(path, tmp_path / "restored")
    assert not (tmp_path / "restored").exists()


def backup_after(folder, statement):
    """The zip is sound. Its database was changed before it was packed."""
    make_fleet(folder).backup(good := folder / "good.zip")
    with zipfile.ZipFile(good) as source, zipfile.ZipFile(folder / "bad.zip", "w") as target:
        database = source.extract("fleet.sqlite", folder / "unpacked")
        with closing(sqlite3.connect(database, isolation_level=None)) as sql:
            sql.execute(statement)
        target.write(database, "fleet.sqlite")
        for name in set(source.namelist()) - {"fleet.sqlite"}:
            target.writestr(name, source.read(name))
    return folder / "bad.zip"


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE audit SET details = '{'",
        "UPDATE audit SET details = json_object('files', json_object('a', 7))",
        "UPDATE types SET files = '[1]'",
        "UPDATE types SET folder = hex(zeroblob(200))",
        "DELETE FROM types",
        "DROP TABLE aircraft",
    ],
)
def test_a_backup_with_wrong_values_in_its_database_is_refused(tmp_path, statement):
    with pytest.raises(SparlogError, match="not a whole Sparlog backup"):
        Fleet.restore(backup_after(tmp_path, statement), tmp_path / "restored")
    assert not (tmp_path / "restored").exists()


def test_a_backup_cannot_put_a_type_outside_the_new_folder(tmp_path):
    backup = backup_after(tmp_path, "UPDATE types SET folder = '../../../elsewhere'")
    with pytest.raises(SparlogError, match="outside the fleet's folder"):
        Fleet.restore(backup, tmp_path / "restored")
    assert not (tmp_path / "elsewhere").exists()


def test_a_database_that_sqlite_has_no_memory_for_is_refused(tmp_path, monkeypatch):
    def ask_for_too_much(_):
        raise MemoryError

    make_fleet(tmp_path).backup(path := tmp_path / "backup.zip")
    monkeypatch.setattr("sparlog._fleet.actions.backup.reading", ask_for_too_much)
    with pytest.raises(SparlogError, match="or too large"):
        Fleet.restore(path, tmp_path / "restored")
