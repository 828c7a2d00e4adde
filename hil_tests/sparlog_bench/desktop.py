"""The desktop bench: the unchanged firmware under real MicroPython, on a virtual clock.

Nothing happens between calls, so a run does not depend on how busy the computer is. Times are
seconds of the log that is playing. The clock chip and the flash keep their state throughout.
"""

import math
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Any, Self

import numpy as np

from sparlog._errors import SparlogError
from sparlog._logs.model import Log
from sparlog._progress import Progress, no_progress
from sparlog._recorder import client
from sparlog._recorder.download import Downloader
from sparlog._recorder.settings import settings_bytes
from sparlog_bench import firmware_files
from sparlog_bench.chips import calendar
from sparlog_bench.flash_history import (
    FlashChip,
    Mark,
    Operation,
    blocks_after,
    cut_short,
    erased_block,
)
from sparlog_bench.interpreter import Interpreter
from sparlog_bench.pico import usb
from sparlog_bench.pico.flash import BLOCK_BYTES
from sparlog_bench.pico.machine import BOOT_US
from sparlog_bench.port import Cable, serial_port
from sparlog_bench.replay import parked
from sparlog_bench.scenario import Scenario, Trouble
from sparlog_bench.signals import Signals
from sparlog_protocol.settings import Settings
from sparlog_protocol.words import RECORDER_ID_BYTES

_CALENDAR_EPOCH = datetime(2000, 1, 1, tzinfo=UTC)
_FIRST_DAY = datetime(2026, 1, 1, tzinfo=UTC)
_WORKING_HEAP_BYTES = 2_000_000
"""Beside the flash. Objects are twice a Pico's size here, and the chip models share the heap."""
_SLICE_S = 120.0
_LONGEST_REQUEST_S = 60.0
_JUNK_EVERY_S = 0.1
_JUNK_BYTES = 100
_FAULTLESS = Scenario()
_PICO_FLASH = FlashChip()
_SOUND_CABLE = Cable()


@dataclass(frozen=True)
class Note:
    """A `boot`, `watchdog`, `format`, `repl` or `crash`, as seen from outside the firmware."""

    time_s: float
    name: str
    detail: str


@dataclass(frozen=True)
class Cut:
    """A loss of power during a run that is over. `Bench.restart_from` makes it happen."""

    time_s: float
    seed: int
    history: tuple[Operation, ...] = field(repr=False)
    signals: Signals = field(repr=False)


class Bench:
    """One recorder, switched off and parked. Without settings it is as freshly flashed."""

    def __init__(
        self,
        settings: Settings | None,
        *,
        flash: FlashChip = _PICO_FLASH,
        recorder_id: bytes | None = None,
        program: bytes | None = None,
    ) -> None:
        """`program` stands in for main.py, to try the bench itself or one firmware module."""
        program = program or firmware_files.main_file().read_bytes()
        self.notes: list[Note] = []
        self.led_changes: list[tuple[float, int]] = []
        self.flash_history: list[Operation] = []
        self.marks: list[tuple[int, Mark]] = []
        """Each with the number of flash operations before it."""
        self._pitot_range_psi = (settings or Settings()).pitot_range_psi
        self._now_us = 0
        self._lock = threading.RLock()
        self._host = usb.CLOSED
        self._replies = b""
        self._files: dict[str, bytes] = {}
        self._pico = Interpreter(flash.blocks * BLOCK_BYTES + _WORKING_HEAP_BYTES)
        try:
            self._start(flash, recorder_id or os.urandom(RECORDER_ID_BYTES), program)
            if settings is not None:
                self.install(settings)
        except BaseException:
            self._pico.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._pico.close()

    @property
    def time_s(self) -> float:
        return self._signals.log_s(self._now_us)

    def install(self, settings: Settings) -> None:
        """Switch off and write the settings, as `sparlog flash` would."""
        self._pitot_range_psi = settings.pitot_range_psi
        self.write_file("settings.bin", settings_bytes(settings))

    def write_file(self, path: str, data: bytes) -> None:
        """Switch off and put a file on the recorder's flash."""
        with self._lock:
            self.power_off()
            self._pico.send("write_file", data, path=path)
            self._run(self.time_s)

    def read_files(self) -> dict[str, bytes]:
        """Switch off and give every file on the recorder's flash, by its path."""
        with self._lock:
            self.power_off()
            self._files.clear()
            self._pico.send("read_files")
            self._run(self.time_s)
            return dict(self._files)

    def spoil_flash(self, first: int, count: int) -> None:
        """Switch off and zero some blocks of flash. Without the first two it cannot be mounted."""
        with self._lock:
            self.power_off()
            for address in range(first * BLOCK_BYTES, (first + count) * BLOCK_BYTES, BLOCK_BYTES):
                zeros = Operation(self._now_us, self._now_us, address, bytes(BLOCK_BYTES))
                self.flash_history.append(zeros)
                self._pico.send("load_flash", zeros.data, address=address)

    def play(self, log: Log, scenario: Scenario = _FAULTLESS) -> None:
        """Give the sensors a flight, which starts just as a recorder switched on now has booted.

        The power stays as it is. A log with a start sets the clock chip; local time stands as UTC.
        """
        with self._lock:
            signals = Signals(log, self._pitot_range_psi, scenario, self._now_us + BOOT_US)
            self._enter_scene(signals, -math.inf)
            self._end_s = float(log.time_s[-1])
            if log.start is not None:
                self.set_calendar(log.start)

    def set_calendar(self, moment: datetime | None) -> None:
        """Set the clock chip directly. None, or a year that it cannot hold, leaves it unset."""
        seconds = None
        if moment is not None and moment.year in calendar.YEARS:
            aware = moment if moment.tzinfo else moment.replace(tzinfo=UTC)
            seconds = round((aware - _CALENDAR_EPOCH).total_seconds())
        with self._lock:
            self._pico.send("calendar", since_2000_s=seconds)

    def power_on(self) -> None:
        wrap_s = self._signals.scenario.ticks_wrap_s
        with self._lock:
            self.power_off()
            zero_us = None if wrap_s is None else self._signals.bench_us(wrap_s)
            self._pico.send("power_on", ticks_zero_us=zero_us)

    def power_off(self) -> None:
        with self._lock:
            self._pico.send("power_off", now_us=self._now_us)

    def fly(
        self, log: Log, scenario: Scenario = _FAULTLESS, progress: Progress = no_progress
    ) -> None:
        """Switch on and play the whole log. The recorder is left running."""
        self.play(log, scenario)
        self.power_on()
        self.run_until(self._end_s, progress)

    def run_for(self, seconds: float) -> None:
        self.run_until(self.time_s + seconds)

    def run_until(self, time_s: float, progress: Progress = no_progress) -> None:
        """Let time pass, with the scenario's faults. A flash operation may carry it further."""
        while self._now_us < self._signals.bench_us(time_s):
            with self._lock:
                self._advance(min(time_s, self.time_s + _SLICE_S))
            progress(min(self.time_s, time_s), time_s)

    def send(self, data: bytes) -> None:
        """Write to the port as some other program might, and wait until the firmware has read."""
        with self._lock:
            self._run(self.time_s + _LONGEST_REQUEST_S, data, or_idle=True)

    def cuts(self, seed: int = 0) -> list[Cut]:
        """A cut part-way through each erase and program since this log began to play."""
        random, history = np.random.default_rng(seed), tuple(self.flash_history)
        moments_us = [
            int(random.integers(operation.start_us + 1, operation.end_us))
            for operation in history
            if operation.start_us >= self._signals.bench_us(0)
            if operation.end_us > operation.start_us + 1
        ]
        return [Cut(self._signals.log_s(at), seed, history, self._signals) for at in moments_us]

    def cut_at(self, time_s: float, seed: int = 0) -> Cut:
        """A cut at a time that has passed."""
        return Cut(time_s, seed, tuple(self.flash_history), self._signals)

    def restart_from(self, cut: Cut, off_s: float = 1.0) -> None:
        """Go back to the cut, and switch on again `off_s` later. The log plays on from there."""
        with self._lock:
            self._lose_power(cut)
            self._enter_scene(cut.signals, cut.time_s)
            self.run_for(off_s)
            self.power_on()

    def heap_in_use(self) -> int:
        """Bytes after a collection, the simulation's own constant share included."""
        with self._lock:
            self._pico.send("measure_heap")
            self._run(self.time_s)
            return self._heap_bytes

    @contextmanager
    def port(self, speed: float = 1.0, cable: Cable = _SOUND_CABLE) -> Iterator[str]:
        """The name of the recorder's serial port. Time passes at `speed` times real time."""
        self._host = usb.READING
        try:
            with serial_port(self._exchange, speed, cable) as name:
                yield name
        finally:
            self._host, self._replies = usb.CLOSED, b""

    @contextmanager
    def connect(self, speed: float = 0.0, cable: Cable = _SOUND_CABLE) -> Iterator[client.Recorder]:
        """The ground station's client. By default time passes only while a request is served."""
        self.send(b"")
        self._refuse_if_crashed()
        with self.port(speed, cable) as name, client.connect(name) as recorder:
            yield recorder

    def download(self, *, erase: bool = False, cable: Cable = _SOUND_CABLE) -> bytes:
        """The bytes of a download file."""
        with self.connect(cable=cable) as recorder:
            downloader = Downloader(recorder)
            copy = downloader.copy(dated=False)
            if erase:
                downloader.erase(copy, copy.data)
        return copy.data

    def _start(self, flash: FlashChip, recorder_id: bytes, program: bytes) -> None:
        self._pico.send(
            "board",
            program,
            firmware=str(firmware_files.package_folder()),
            unique_id=recorder_id.hex(),
            blocks=flash.blocks,
            erase_us=round(flash.erase_s * 1e6),
            program_us=round(flash.program_s * 1e6),
        )
        self._pico.receive()
        self.play(parked())
        self.set_calendar(_FIRST_DAY)

    def _enter_scene(self, signals: Signals, after_s: float) -> None:
        self._signals = signals
        self._pico.send("scene", conditions=signals.conditions())
        self._cues = [cue for cue in _cues(signals.scenario) if cue[0] > after_s]

    def _refuse_if_crashed(self) -> None:
        if [note.name for note in self.notes[-2:]] == ["crash", "repl"]:
            cause = " ".join(self.notes[-2].detail.strip().splitlines()[-2:])
            raise SparlogError(f"the firmware stopped ({cause.strip()}). Please report this.")

    def _is_during(self, trouble: Trouble) -> bool:
        spans = self._signals.scenario.spans(trouble)
        return any(start <= self.time_s < end for start, end in spans)

    def _advance(self, until_s: float) -> None:
        """Run as far as the next fault that is played from here, or play it."""
        if self._cues and self._signals.bench_us(self._cues[0][0]) <= self._now_us:
            self._play_cue(*self._cues.pop(0))
            return
        if self._cues:
            until_s = min(until_s, self._cues[0][0])
        junk = b""
        if self._is_during(Trouble.JUNK):
            until_s = min(until_s, self.time_s + _JUNK_EVERY_S)
            random = np.random.default_rng((self._signals.scenario.seed, self._now_us))
            junk = random.bytes(_JUNK_BYTES)
        self._run(until_s, junk)

    def _play_cue(self, time_s: float, trouble: Trouble, left_s: float) -> None:
        if trouble is Trouble.POWER_CUT and left_s:
            self._lose_power(self.cut_at(time_s, self._signals.scenario.seed))
        elif trouble is Trouble.POWER_CUT:
            self.power_on()
        elif trouble is Trouble.STALL and left_s:
            self._run(time_s, stall_us=round(min(left_s, _LONGEST_REQUEST_S) * 1e6))
        elif trouble is Trouble.EXCEPTION and left_s:
            self._run(time_s, throws=True)

    def _lose_power(self, cut: Cut) -> None:
        self._now_us = cut.signals.bench_us(cut.time_s)
        self.power_off()
        before = blocks_after(self.flash_history)
        self.flash_history = cut_short(cut.history, self._now_us, cut.seed)
        after = blocks_after(self.flash_history)
        for number in before.keys() | after.keys():
            block = after.get(number) or erased_block()
            if block != before.get(number):
                self._pico.send("load_flash", bytes(block), address=number * BLOCK_BYTES)

    def _exchange(self, request: bytes, passed_s: float, is_read: bool) -> bytes:
        with self._lock:
            self._host = usb.READING if is_read else usb.HELD
            self.run_for(passed_s)
            if request:
                self.send(request)
            replies, self._replies = self._replies, b""
        return replies

    def _run(self, until_s: float, data: bytes = b"", **order: Any) -> None:
        order = {"or_idle": False, "stall_us": 0, "throws": False} | order
        host = usb.HELD if self._is_during(Trouble.PORT_HELD) else self._host
        self._pico.send("run", data, until_us=self._signals.bench_us(until_s), host=host, **order)
        while True:
            name, values, data = self._pico.receive()
            if name == "fifo_words":
                self._pico.send(name, self._signals.fifo_words(**values))
            elif name == "air_rows":
                self._pico.send(name, self._signals.air_rows(**values))
            elif name == "led":
                self.led_changes.append((self._signals.log_s(values["now_us"]), values["level"]))
            elif name == "flash":
                self.flash_history.append(Operation(**values, data=data))
            elif name == "mark":
                self.marks.append((len(self.flash_history), Mark(**values, data=data)))
            elif name == "file":
                self._files[values["path"]] = data
            else:
                return self._take_report(values, data)

    def _take_report(self, report: dict[str, Any], replies: bytes) -> None:
        log_s = self._signals.log_s
        self._now_us, self._heap_bytes = report["now_us"], int(report["heap_bytes"])
        self._replies += replies
        self.notes += [Note(log_s(at), name, detail) for at, name, detail in report["notes"]]


def _cues(scenario: Scenario) -> list[tuple[float, Trouble, float]]:
    """The start and the end of each fault, in order, with how long it has left to run."""
    cues = []
    for fault in scenario.faults:
        start_s = max(fault.start_s, 0.0)
        cues.append((start_s, fault.trouble, fault.end_s - start_s))
        if math.isfinite(fault.end_s):
            cues.append((fault.end_s, fault.trouble, 0.0))
    return sorted(cues, key=lambda cue: cue[0])
