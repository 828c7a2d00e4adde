"""A few power cuts of each scene, and proof that they show a store that loses words."""

import shutil
from contextlib import closing

import numpy as np
import pytest

from endurance.cuts.cutter import ONE_FLASH, UPGRADE, WHOLE_BOARD, Cutter
from endurance.cuts.promises import Harm, Log
from sparlog._recorder import install
from sparlog_bench.firmware_files import package_folder


@pytest.fixture(scope="module")
def cutter(needs_micropython):
    with closing(Cutter()) as one:
        yield one


@pytest.mark.parametrize(
    ("scene", "cuts"), [("two sorties", 40), (ONE_FLASH, 60), (UPGRADE, 50), (WHOLE_BOARD, 40)]
)
def test_power_cuts_harm_nothing(cutter, scene, cuts):
    tally = cutter.cut(scene, np.random.default_rng(1), cuts)
    made = sum(count for name, count in tally.items() if name.startswith("where"))
    assert made == (2 if scene == WHOLE_BOARD else cuts)


SAVE = '        self._write(_TAIL, "wb", b"".join(closed) + open_block)\n'
APPEND = '            self._write(_path(segments[-1]), "ab", b"".join(closed[:count]))\n'
REWRITE = """            old = self._read_segment(segments[-1], 0, self._size(segments[-1]))
            files.remove(_path(segments[-1]))
            self._write(_path(segments[-1]), "wb", old + b"".join(closed[:count]))
"""
ERASE = "    def erase(self, end: int) -> None:\n"
STORE = "    files.write(_FILE, settings.record)\n"
BREAKS = {
    "the tail is deleted first": ("store", SAVE, "        files.remove(_TAIL)\n" + SAVE),
    "a segment is written anew": ("store", APPEND, REWRITE),
    "an erase forgets the last one": ("store", ERASE, ERASE + "        files.remove(_START)\n"),
    "both settings are deleted first": (
        "settings",
        STORE,
        "    files.remove(_SPARE_FILE)\n    files.remove(_FILE)\n" + STORE,
    ),
}


@pytest.mark.usefixtures("cutter")
@pytest.mark.parametrize(("module", "sound", "broken"), BREAKS.values(), ids=BREAKS)
def test_a_store_that_is_sound_only_while_the_power_stays_is_caught(
    module, sound, broken, tmp_path
):
    package = shutil.copytree(package_folder(), tmp_path / "sparlog_firmware")
    source = (package / f"{module}.py").read_text()
    assert source.count(sound) == 1
    (package / f"{module}.py").write_text(source.replace(sound, broken))
    with closing(Cutter(tmp_path)) as cutter, pytest.raises(Harm, match="after a cut"):
        for seed in range(20):
            cutter.cut(ONE_FLASH, np.random.default_rng(seed), 50)


def test_an_installer_that_deletes_a_file_before_it_writes_the_new_one_is_caught(
    cutter, monkeypatch
):
    def replace(repl, path, data):
        repl.remove(path)
        repl.write(path, data)

    monkeypatch.setattr(install, "_replace", replace)
    with pytest.raises(Harm, match="after a cut"):
        cutter.cut(UPGRADE, np.random.default_rng(1), 200)


def test_a_block_may_not_take_the_number_of_one_that_is_closed():
    first, again = (bytes(9) + b"\x01" + words for words in (b"a", b"b"))
    log = Log(0, ()).with_block(first, is_open=True)
    assert log.with_block(again, is_open=False).data == again
    with pytest.raises(Harm, match="used before"):
        log.settled().with_block(again, is_open=False)
