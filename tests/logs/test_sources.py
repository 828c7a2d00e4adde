"""Folders and zips, and the limits on them."""

import pickle
import struct
import zipfile
import zlib

import pytest

from sparlog._errors import SparlogError
from sparlog._logs.sources import walk, walk_dropped
from sparlog._tables import limits
from tests.support import avionics as made
from tests.support.types import write_type


def outcomes(sources):
    found = {}
    for source in list(sources):
        name = source.name.replace("\\", "/").rpartition("/")[2]
        try:
            found[name] = pickle.loads(pickle.dumps(source)).read()
        except SparlogError as error:
            found[name] = str(error)
    return found


def test_folders_and_zips_are_walked_in_order_without_their_clutter(tmp_path):
    book = made.workbook(log=[[1]])
    inner = made.zipped({"d.csv": b"d"}, zipfile.ZIP_BZIP2)
    members = {"x/c.csv": b"c", "x/in.zip": inner, "__MACOSX/x/._c.csv": b"", "x/empty/": b""}
    (tmp_path / "b").mkdir()
    (tmp_path / "b/logs.dat").write_bytes(made.zipped(members))
    for name, data in {"a.csv": b"a", "e.xlsx": book, ".DS_Store": b"", "Thumbs.db": b""}.items():
        (tmp_path / name).write_bytes(data)
    found = outcomes(walk([tmp_path]))
    assert [*found.items()] == [("a.csv", b"a"), ("c.csv", b"c"), ("d.csv", b"d"), ("e.xlsx", book)]


def test_a_link_back_up_is_not_followed_for_ever(tmp_path):
    (tmp_path / "a.csv").write_bytes(b"a")
    try:
        (tmp_path / "up").symlink_to(tmp_path)
    except OSError:
        pytest.skip("this system does not allow links")
    assert len(list(walk([tmp_path]))) == 1


def test_what_cannot_be_opened_is_refused_when_it_is_read(tmp_path):
    (tmp_path / "empty").mkdir()
    (tmp_path / "cut.zip").write_bytes(made.zipped({"a.csv": b"a"})[:-10])
    found = outcomes(walk(tmp_path / name for name in ("empty", "cut.zip", "absent.csv")))
    assert "holds no files" in found["empty"]
    assert "damaged or cut short" in found["cut.zip"]
    assert "Check the path" in found["absent.csv"]


def test_one_damaged_member_does_not_take_the_others_with_it():
    data = made.zipped({"a.csv": b"first", "b.csv": b"second"}, zipfile.ZIP_STORED)
    found = outcomes(walk_dropped([("logs.zip", data.replace(b"first", b"fXrst"))]))
    assert "logs.zip/a.csv: the zip is damaged" in found["a.csv"]
    assert found["b.csv"] == b"second"


def test_a_file_that_is_no_log_is_named_and_the_batch_goes_on(tmp_path, sparlog):
    members = {"a.csv": made.g1000(), "notes.txt": b"Oil changed.", "z.csv": made.g5((9000,))}
    (tmp_path / "logs.zip").write_bytes(made.zipped(members))
    result = sparlog(
        "analyse", tmp_path / "logs.zip", "--type", write_type(tmp_path), "--json"
    ).json
    assert len(result["flights"]) == 2
    assert any("logs.zip/notes.txt" in warning for warning in result["warnings"])


def test_a_zip_that_unpacks_out_of_all_proportion_is_refused_unread():
    data = made.zipped({"a.csv": bytes(65 * limits.MEBIBYTE)})
    assert "unpacked bytes is above the limit" in outcomes(walk_dropped([("z.zip", data)]))["z.zip"]


def test_inner_zips_share_the_limit_of_the_outer_one():
    inner = made.zipped({"a.csv": bytes(40 * limits.MEBIBYTE)})
    sources = list(walk_dropped([("z.zip", made.zipped({"1.zip": inner, "2.zip": inner}))]))
    assert "above the limit" in outcomes(sources[1:])["2.zip"]


def test_a_member_that_understates_its_size_is_not_unpacked_beyond_it():
    size = 1_000_000
    data = made.zipped({"a.csv": bytes(size)}).replace(
        struct.pack("<I", size), struct.pack("<I", 9)
    )
    assert "damaged" in outcomes(walk_dropped([("z.zip", data)]))["a.csv"]


def test_zips_nest_only_so_deep():
    data = made.zipped({"a.csv": b"a"})
    for _ in range(limits.MAX_ZIP_DEPTH - 1):
        data = made.zipped({"in.zip": data})
    assert outcomes(walk_dropped([("z.zip", data)])) == {"a.csv": b"a"}
    assert (
        "levels of zips"
        in outcomes(walk_dropped([("z.zip", made.zipped({"in.zip": data}))]))["in.zip"]
    )


def test_a_file_above_the_limit_is_refused_unread(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)
    assert "above the limit" in outcomes(walk([tmp_path]))["huge.csv"]


def test_a_mat_file_that_would_unpack_beyond_the_limit_is_refused():
    data = made.dashlink(compressed=False)
    packed = zlib.compress(struct.pack("<II", 14, 2 * limits.MAX_FILE_BYTES) + data[136:400])
    with pytest.raises(SparlogError, match="unpacked bytes is above the limit"):
        made.read(data[:128] + struct.pack("<II", 15, len(packed)) + packed)


def test_a_member_whose_name_is_lost_is_still_read():
    data = made.zipped({"?.csv": b"a", "b.csv": b"b"}).replace(b"?.csv", b"\0.csv")
    assert outcomes(walk_dropped([("card.zip", data)])) == {"": b"a", "b.csv": b"b"}
