"""Runs in MicroPython: a flash with littlefs, and on it the firmware's store, or the prompt.

There are no sensors and no main loop, and each firmware is imported only once. So a boot costs
little more than a mount.
"""

import binascii
import hashlib
import io
import os
import sys

import micropython
import vfs

from endurance.cuts.watch import watch
from sparlog_bench.pico.channel import Channel
from sparlog_bench.pico.clock import Clock
from sparlog_bench.pico.flash import BLOCK_BYTES, PAGE_BYTES, Flash
from sparlog_bench.pico.simulator import Overlay

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_PACKAGE = "sparlog_firmware"
_READ_BYTES = 65_536
_NOTE = bytes(range(33, 127))
_PICO = Overlay(
    None, name="micropython", version=(1, 25, 0), _machine="Pico", _mpy=4 << 10 | 3 << 8 | 6
)


def _nothing(*_: object, **__: object) -> None:
    return None


class _Firmware:
    def __init__(self, folder: str, mark: "Any") -> None:
        modules: dict[str, Any] = sys.modules
        sys.path[:] = [folder]
        for name in ("store", "journal", "settings"):
            __import__(f"{_PACKAGE}.{name}")
        self.Store = modules[f"{_PACKAGE}.store"].Store
        self.Journal = modules[f"{_PACKAGE}.journal"].Journal
        self.settings = modules[f"{_PACKAGE}.settings"]
        watch(self.Store, self.settings, mark)
        for name in [name for name in modules if name.startswith(_PACKAGE)]:
            del modules[name]


class _Port:
    """Standard input and output, as the installer's code finds them at the prompt."""

    def __init__(self, channel: Channel) -> None:
        self.buffer, self._channel = self, channel

    def write(self, data: bytes) -> None:
        self._channel.send("output", {}, data)

    def read(self, _: int) -> bytes:
        return self._channel.receive()[2]

    def print(self, text: str) -> None:
        self.write(text.encode())


class Board:
    """Each `order_` method is one that `endurance.cuts.rig` can give."""

    def __init__(self, channel: Channel, blocks: int, folders: list[str]) -> None:
        self._channel = channel
        self._memory = memoryview(bytearray(b"\xff" * (blocks * BLOCK_BYTES)))
        self._clock = Clock(_nothing)
        self._flash = Flash(self._memory, self._clock, channel, 0, 0)
        self._firmwares = [_Firmware(folder, self._mark) for folder in folders]
        self._names: dict[str, Any] = {}

    def order_load(self, data: bytes, numbers: list[int]) -> None:
        self._flash.connected = False
        blocks = memoryview(data)
        for index, number in enumerate(numbers):
            at, to = index * BLOCK_BYTES, number * BLOCK_BYTES
            self._memory[to : to + BLOCK_BYTES] = blocks[at : at + BLOCK_BYTES]

    def order_mount(self, _: bytes, formats: bool) -> None:
        """A Pico would format a flash that it cannot mount. Here that is an error."""
        self._flash.connected = False
        self._flash = Flash(self._memory, self._clock, self._channel, 0, 0)
        if formats:
            vfs.VfsLfs2.mkfs(self._flash, progsize=PAGE_BYTES)
        filesystem = vfs.VfsLfs2(self._flash, progsize=PAGE_BYTES)
        vfs.umount("/")
        vfs.mount(filesystem, "/")
        os.chdir("/")

    def order_program(self, _: bytes) -> str:
        """A digest of main.py, and of every module in the folder that boot.py puts on the path."""
        with open("boot.py") as script:
            folder = script.read().split('"')[1] + "/" + _PACKAGE
        digest = hashlib.sha256()
        for path in ["main.py"] + [f"{folder}/{name}" for name in sorted(os.listdir(folder))]:
            with open(path, "rb") as file:
                digest.update(path.split("/")[-1].encode() + file.read())
        return binascii.hexlify(digest.digest()).decode()

    def order_boot(self, _: bytes, firmware: int) -> None:
        """In the order of `Recorder`, up to its first word. Shows what the flash has kept."""
        self._firmware = self._firmwares[firmware]
        self._store = self._firmware.Store(_nothing)
        self._journal = self._firmware.Journal(self._store)
        settings = self._firmware.settings.load()
        self._identity = settings.record if settings else b"none"
        self._show(b"".join(self._journal._closed))

    def order_record(self, new_settings: bytes, acts: list[tuple[str, int]]) -> None:
        """Begin a recording, do the acts, end it, and show what the flash has kept."""
        self._begin()
        for act, count in acts:
            if act == "words":
                self._write_words(count)
                continue
            if act == "settings":
                self._firmware.settings.store(self._firmware.settings.Settings(new_settings))
                self._identity = new_settings
            self._journal.end()
            end = self._store.end + self._journal.unsaved_bytes()
            self._begin()
            if act == "erase":
                self._store.erase(min(end, self._store.end))
        self._journal.end()
        self._journal.save()
        self._show(b"")

    def order_prompt(self, _: bytes) -> None:
        """Offer what the installer's code imports on a Pico."""
        port, modules = _Port(self._channel), sys.modules
        pin: Any = Overlay(None, read_u16=lambda: 0xFFFF, feed=_nothing)
        parts = {"Pin": _PinClass(), "ADC": lambda _: pin, "WDT": lambda timeout: pin}
        offered: dict[str, Any] = {
            "machine": Overlay(None, **parts),
            "rp2": Overlay(None),
            "micropython": Overlay(micropython, kbd_intr=_nothing),
            "sys": Overlay(sys, stdin=port, stdout=port, implementation=_PICO, platform="rp2"),
        }
        modules.update(offered)
        self._names = {"print": port.print}

    def order_execute(self, code: bytes) -> None:
        exec(code, self._names)

    def _begin(self) -> None:
        journal = self._journal
        journal.begin(journal.now, self._identity, False)
        newest = int.from_bytes(b"".join(journal._closed[-1:])[6:10], "big")
        if not journal.is_muted and newest != self._store.sequence:
            raise AssertionError("a recording began without its Type 1 word")
        journal.save()

    def _write_words(self, count: int) -> None:
        """Notes, which are the longest words, and so the quickest way to fill blocks."""
        journal = self._journal
        for _ in range(count):
            journal.now += 1
            journal.words.note(journal.now, _NOTE[journal.now % 64 :])
            journal.save_if_due()
        journal.save()

    def _show(self, only_in_tail: bytes) -> None:
        store = self._store
        for at in range(store.start, store.end, _READ_BYTES):
            self._channel.send("log", {}, store.read(at, min(_READ_BYTES, store.end - at)))
        self._channel.send("log", {}, only_in_tail)
        settings = self._firmware.settings.load()
        self._channel.send("kept", {"start": store.start}, settings.record if settings else b"")

    def _mark(self, name: str, data: bytes) -> None:
        self._channel.send("mark", {"name": name, "now_us": 0}, data)


class _PinClass:
    OUT = 1

    def __call__(self, *_: object, **__: object) -> None:
        return None


def main() -> None:
    channel = Channel(sys.stdin.buffer, sys.stdout.buffer)
    board = Board(channel, **channel.receive()[1])
    while True:
        name, values, data = channel.receive()
        try:
            channel.send("result", {"value": getattr(board, "order_" + name)(data, **values)})
        except Exception as error:
            text = io.StringIO()
            sys.print_exception(error, text)  # type: ignore[attr-defined]
            channel.send("error", {}, text.getvalue().encode())
