"""Boots the firmware as a Pico would, and does what the bench says.

The firmware runs until the time that the bench asked for. It then rests inside whichever call was
spending time, while orders are taken, until the next order to run. A reset or a loss of power
unwinds it with `Halt`, after cutting it off from the flash.
"""

import binascii
import builtins
import gc
import io
import os
import sys

import micropython
import vfs

from sparlog_bench.chips import world
from sparlog_bench.chips.bus import NEVER_US, Bus
from sparlog_bench.pico.channel import Channel
from sparlog_bench.pico.clock import Clock, TimeModule
from sparlog_bench.pico.flash import BLOCK_BYTES, PAGE_BYTES, Flash
from sparlog_bench.pico.machine import BOOT_US, Machine
from sparlog_bench.pico.usb import POLLIN, Usb

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sparlog_bench.chips.bus import Conditions
    from sparlog_bench.chips.world import Setting
    from sparlog_bench.pico.channel import Values

_PACKAGE = "sparlog_firmware"
_FOLDER_MODE = 0x4000
_CALM: "Conditions" = {"clock_error": 0.0, "freq_fine": 0, "outages": []}


class Halt(BaseException):
    """The processor has stopped."""


class Overlay:
    """A built-in module with some of its names replaced."""

    def __init__(self, module: object, **replacements: object) -> None:
        self._module = module
        for name, value in replacements.items():
            setattr(self, name, value)

    def __getattr__(self, name: str) -> "Any":
        return getattr(self._module, name)


class Simulator:
    def __init__(self, channel: Channel, board: "Values", main_source: bytes) -> None:
        self._channel = channel
        self._board = board
        self._main_source = main_source
        self._memory = memoryview(bytearray(b"\xff" * (board["blocks"] * BLOCK_BYTES)))
        # Made once: a heap that has been in use may have no hole of this size.
        self._words = bytearray(world.WORDS_PER_CHUNK * world.WORD_BYTES)
        self._rows = bytearray(world.ROWS_PER_CHUNK * world.ROW_BYTES)
        self._clock = Clock(self._ring)
        self._bus = Bus(self._clock, self, _CALM)
        self._usb = Usb(self._clock, self._on_idle)
        self._flash = self._new_flash(0, 0)
        self._machine = self._new_machine(Machine.PWRON_RESET)
        self._is_powered = self._is_halting = self._is_running = self._pauses_when_idle = False
        self._pause_us = self._heap_bytes = 0
        self._ticks_zero_us: int | None = None
        self._notes: list[tuple[int, str, str]] = []

    def fifo_words(self, setting: "Setting", chunk: int) -> bytearray:
        self._channel.send("fifo_words", {"setting": setting, "chunk": chunk})
        self._channel.receive_into(self._words)
        return self._words

    def air_rows(self, chunk: int) -> bytearray:
        self._channel.send("air_rows", {"chunk": chunk})
        self._channel.receive_into(self._rows)
        return self._rows

    def run_for_ever(self) -> None:
        while True:
            self._is_halting = self._is_running = False
            try:
                if self._is_powered:
                    self._boot()
                while True:
                    self._on_idle()
                    self._clock.wait_until(NEVER_US)
            except Halt:
                pass

    def _boot(self) -> None:
        self._note("boot")
        self._usb.reset()
        self._clock.spend(BOOT_US)
        self._mount(self._board["erase_us"], self._board["program_us"])
        self._replace_modules()
        self._is_running = True
        try:
            exec(self._main_source, {"__name__": "__main__", "mark": self._mark})
        except Halt:
            raise
        except BaseException as error:
            text = io.StringIO()
            sys.print_exception(error, text)  # type: ignore[attr-defined]
            self._note("crash", text.getvalue())
        self._is_running = False
        self._note("repl")

    def _mount(self, erase_us: int, program_us: int) -> None:
        """Like the stock boot script, this formats the flash if it cannot be mounted."""
        self._flash.connected = False
        self._flash = self._new_flash(erase_us, program_us)
        try:
            filesystem = vfs.VfsLfs2(self._flash, progsize=PAGE_BYTES)
        except OSError:
            self._note("format")
            vfs.VfsLfs2.mkfs(self._flash, progsize=PAGE_BYTES)
            filesystem = vfs.VfsLfs2(self._flash, progsize=PAGE_BYTES)
        vfs.umount("/")
        vfs.mount(filesystem, "/")
        os.chdir("/")

    def _replace_modules(self) -> None:
        modules: dict[str, Any] = sys.modules
        for name in list(modules):
            if name.startswith(_PACKAGE):
                del modules[name]
        sys.path[:] = [""]
        usb, zero_us = self._usb, self._ticks_zero_us
        modules["machine"] = self._machine
        modules["time"] = TimeModule(
            self._clock, self._clock.now_us if zero_us is None else zero_us
        )
        modules["select"] = Overlay(None, POLLIN=POLLIN, poll=lambda: usb)
        modules["sys"] = Overlay(sys, stdin=usb, stdout=usb)
        modules["micropython"] = Overlay(micropython, kbd_intr=usb.kbd_intr)
        # The real standard output is the channel to the bench.
        builtins.print = usb.print  # type: ignore[assignment]

    def _new_flash(self, erase_us: int, program_us: int) -> Flash:
        return Flash(self._memory, self._clock, self._channel, erase_us, program_us)

    def _new_machine(self, cause: int) -> Machine:
        unique_id = binascii.unhexlify(self._board["unique_id"])
        return Machine(self._clock, self._bus, unique_id, cause, self._reset, self._tell_led)

    def _tell_led(self, level: int) -> None:
        self._channel.send("led", {"now_us": self._clock.now_us, "level": level})

    def _mark(self, name: str, data: bytes) -> None:
        self._channel.send("mark", {"name": name, "now_us": self._clock.now_us}, data)

    def _note(self, name: str, detail: str = "") -> None:
        self._notes.append((self._clock.now_us, name, detail))

    def _stop(self, next_cause: int) -> None:
        self._flash.connected = False
        self._machine = self._new_machine(next_cause)
        self._is_halting = True
        self._clock.alarm_us = 0

    def _reset(self) -> None:
        self._stop(Machine.WDT_RESET)
        raise Halt

    def _on_idle(self) -> None:
        if self._pauses_when_idle:
            self._pause_us = self._clock.alarm_us = 0

    def _ring(self) -> None:
        clock = self._clock
        if self._is_halting:
            raise Halt
        if clock.now_us >= self._machine.watchdog_due_us:
            self._note("watchdog")
            self._reset()
        if clock.now_us >= self._pause_us:
            self._resume(*self._pause())
        clock.alarm_us = min(self._pause_us, self._machine.watchdog_due_us)

    def _pause(self) -> "tuple[Values, bytes]":
        """Report, and take orders until the one to run, which is returned."""
        report = {
            "now_us": self._clock.now_us,
            "notes": self._notes,
            "heap_bytes": self._heap_bytes,
        }
        self._channel.send("paused", report, self._usb.take_sent())
        self._notes = []
        while True:
            name, values, data = self._channel.receive()
            if name == "run":
                return values, data
            getattr(self, "_order_" + name)(data, **values)

    def _resume(self, order: "Values", data: bytes) -> None:
        self._pause_us, self._pauses_when_idle = order["until_us"], order["or_idle"]
        self._usb.connect(order["host"])
        if self._is_halting:
            raise Halt
        if not self._is_running:
            return
        self._clock.alarm_us = 0
        if order["stall_us"]:
            end_us = self._clock.now_us + order["stall_us"]
            self._clock.now_us = min(end_us, self._machine.watchdog_due_us)
        self._usb.receive(data)
        if order["throws"]:
            raise RuntimeError("thrown by the bench")

    def _order_scene(self, _: bytes, conditions: "Conditions") -> None:
        self._bus.change_scene(self, conditions)

    def _order_calendar(self, _: bytes, since_2000_s: "int | None") -> None:
        self._bus.calendar.set_time(since_2000_s)

    def _order_power_on(self, _: bytes, ticks_zero_us: "int | None") -> None:
        self._stop(Machine.PWRON_RESET)
        self._is_powered, self._ticks_zero_us = True, ticks_zero_us
        self._bus.power_on()

    def _order_power_off(self, _: bytes, now_us: int) -> None:
        self._stop(Machine.PWRON_RESET)
        self._is_powered, self._clock.now_us = False, now_us

    def _order_load_flash(self, data: bytes, address: int) -> None:
        self._memory[address : address + len(data)] = data

    def _order_write_file(self, data: bytes, path: str) -> None:
        self._mount(0, 0)
        folder = "/"
        for name in path.split("/")[:-1]:
            if name not in os.listdir(folder):
                os.mkdir(folder + name)
            folder += name + "/"
        with open(path, "wb") as file:
            file.write(data)

    def _order_read_files(self, _: bytes) -> None:
        self._mount(0, 0)
        paths = [name for name in os.listdir() if name != _PACKAGE]
        while paths:
            path = paths.pop()
            if os.stat(path)[0] == _FOLDER_MODE:
                paths += [f"{path}/{name}" for name in os.listdir(path)]
            else:
                with open(path, "rb") as file:
                    self._channel.send("file", {"path": path}, file.read())

    def _order_measure_heap(self, _: bytes) -> None:
        gc.collect()
        self._heap_bytes = gc.mem_alloc()  # type: ignore[attr-defined]


def main() -> None:
    channel = Channel(sys.stdin.buffer, sys.stdout.buffer)
    _, board, main_source = channel.receive()
    # The program is read from the computer, so it takes none of the simulated flash.
    vfs.mount(vfs.VfsPosix(board["firmware"]), "/" + _PACKAGE, readonly=True)
    try:
        Simulator(channel, board, main_source).run_for_ever()
    except Exception as error:
        sys.print_exception(error, sys.stderr)  # type: ignore[attr-defined]
