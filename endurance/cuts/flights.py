"""Flights of the whole firmware on the desktop bench, each flown once and kept as a stretch."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from endurance.cuts.promises import Contents, Harm, Log
from endurance.cuts.stretch import Stretch, blank_image, image_after
from hil_tests.support.sortie import CLIMB, bench_for, sortie, trouble
from hil_tests.test_power_cuts import BUSY_LOADS
from sparlog._recorder.settings import recorder_settings, settings_bytes
from sparlog_bench.desktop import Bench
from sparlog_bench.firmware_files import main_file
from sparlog_bench.flash_history import FlashChip
from sparlog_protocol.checksum import CRC_BYTES
from sparlog_protocol.download import DOWNLOAD_HEADER_BYTES
from tests.support.types import make_type

_WATCHED = b"""
from sparlog_firmware import settings, store
watch(store.Store, settings, mark)
"""


def settings_record(tail: str) -> bytes:
    return settings_bytes(recorder_settings(make_type(), tail))[:-CRC_BYTES]


def _two_sorties(bench: Bench) -> None:
    """With a crew entry, a download, an erase and new settings."""
    bench.fly(sortie(), trouble())
    bench.download()
    bench.play(sortie(loads=BUSY_LOADS), trouble())
    bench.power_on()
    bench.run_until(10)
    with bench.connect() as recorder:
        recorder.crew_entry(weight=1000.0, form="F-1")
    bench.run_until(255)
    bench.download(erase=True)
    with bench.connect() as recorder:
        recorder.set_settings(recorder_settings(make_type(), "G-NEXT"))
    bench.run_until(268)


def _rough_air(bench: Bench) -> None:
    """Fills more than one file of the log, which an erase then deletes."""
    log = sortie([*CLIMB, (2000, 100, 0)], loads=[], rate_hz=48)
    log.nz[:] = 1 + 0.4 * np.sin(2 * np.pi * 6 * log.time_s)
    bench.fly(log)
    bench.download(erase=True)


@dataclass(frozen=True)
class Flying:
    fly: Callable[[Bench], None]
    flash: FlashChip

    def stretch(self) -> Stretch:
        watcher = Path(__file__).with_name("watch.py").read_bytes()
        program = watcher + _WATCHED + main_file().read_bytes()
        with bench_for(flash=self.flash, recorder_id=bytes(8), program=program) as bench:
            done = len(bench.flash_history)
            image = image_after(blank_image(self.flash.blocks), bench.flash_history)
            self.fly(bench)
            downloaded = bench.download()[DOWNLOAD_HEADER_BYTES:]
        stretch = Stretch(image, Contents(Log(0, ()), settings_record("G-TEST")))
        for operations, mark in bench.marks:
            stretch.add([*bench.flash_history[done:operations], mark])
            done = operations
        if not downloaded or not stretch.promise.kept.log.data.startswith(downloaded):
            raise Harm("the download is not what the firmware asked its store to keep")
        return stretch


FLIGHTS = {
    "two sorties": Flying(_two_sorties, FlashChip()),
    "rough air": Flying(_rough_air, FlashChip()),
    "rough air on a flash that fills": Flying(_rough_air, FlashChip(blocks=20)),
}
