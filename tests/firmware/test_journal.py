"""Saving, when the flash fails or the tail is all that is left."""

import os
from types import SimpleNamespace

import pytest

from sparlog_firmware import codes
from sparlog_firmware.journal import Journal
from sparlog_firmware.store import Store
from sparlog_protocol.blocks import BLOCK_HEADER, find_blocks


@pytest.fixture
def flash(tmp_path, monkeypatch):
    """A folder as the file system, with 1 MiB free, whose writes fail while `is_broken`."""
    state = SimpleNamespace(is_broken=False)

    def breathe():
        if state.is_broken:
            raise OSError(5)

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(os, "statvfs", lambda _: (4096, 4096, 352, 256), raising=False)
    state.boot = lambda: Store(breathe)
    return state


def begun(store):
    journal = Journal(store)
    journal.begin(0, b"identity", False)
    journal.save()
    return journal


def shake(journal, seconds):
    for _ in range(seconds * codes.SECOND):
        journal.now += 1
        journal.words.air_range(journal.now, 0, 1)
        journal.save_if_due()


def sequences(store):
    log = store.read(store.start, store.end - store.start)
    return [BLOCK_HEADER.parse(block).sequence for block in find_blocks(log)]


def test_blocks_wait_out_a_failing_flash(flash):
    store = flash.boot()
    journal = begun(store)
    flash.is_broken = True
    shake(journal, 165)
    assert (journal.faults, sequences(store)) == (1 << codes.FLASH_ERROR, [1, 2])
    flash.is_broken = False
    shake(journal, 30)
    assert (journal.faults, sequences(store)) == (0, [1, 2, 3, 4, 5, 6])  # 3,900 bytes of words.


def test_blocks_that_cannot_wait_leave_a_hole_in_the_numbers(flash):
    store = flash.boot()
    journal = begun(store)
    flash.is_broken = True
    shake(journal, 900)
    flash.is_broken = False
    shake(journal, 60)
    assert sequences(store)[:14] == list(range(1, 15))
    assert sequences(store)[14] > 15


def test_the_log_runs_on_through_segments_and_a_lost_one_reads_as_zeros(flash):
    store = flash.boot()
    shake(begun(store), 6750)
    whole = sequences(store)
    assert whole == list(range(1, len(whole) + 1))
    _, middle, _ = sorted(name for name in os.listdir("log") if name != "tail")
    os.remove(f"log/{middle}")
    store = flash.boot()
    assert store.read(int(middle, 16), 100) == bytes(100)
    assert [sequences(store)[end] for end in (0, -1)] == [1, whole[-1]]


def test_an_erase_frees_whole_segments_and_numbers_outlast_it(flash):
    store = flash.boot()
    shake(begun(store), 3750)
    last, end = sequences(store)[-1], store.end
    store.erase(end)
    assert sorted(os.listdir("log")) == ["start", "tail"]
    os.remove("log/tail")
    store = flash.boot()
    begun(store)
    assert (store.start, store.recording, sequences(store)) == (end, 2, [last + 1, last + 2])


def test_cuts_in_one_start_after_another_cost_the_next_recording_no_block(flash, monkeypatch):
    """Each cut comes after the tail is written, so its blocks wait for the next start."""

    def cut(*_):
        raise SystemExit

    with monkeypatch.context() as failing:
        failing.setattr(Store, "_append", cut)
        for _ in range(30):
            with pytest.raises(SystemExit):
                begun(flash.boot())
    store = flash.boot()
    begun(store)
    # Four starts leave three blocks each. No more are then made until those are in the log.
    assert sequences(store) == list(range(1, 4 * 3 + 2 + 1))
