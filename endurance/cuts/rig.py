"""This side of `endurance.cuts.board`: boots it on an image, and checks what it has kept."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from endurance.cuts.promises import Contents, Harm, Promise
from endurance.cuts.stretch import Image, Stretch, blank_image, image_after
from sparlog_bench.flash_history import Mark, Operation
from sparlog_bench.interpreter import Interpreter
from sparlog_bench.pico.flash import BLOCK_BYTES

_WORKING_HEAP_BYTES = 3_000_000
_BLOCKS_AT_ONCE = 16
"""A heap that has been in use may have no hole for a whole image."""
Acts = Sequence[tuple[str, int]]


class Rig:
    """One MicroPython process. `firmwares` are the folders that hold a `sparlog_firmware`."""

    def __init__(self, blocks: int, firmwares: Sequence[Path]) -> None:
        root = Path(__file__).resolve().parents[2]
        heap_bytes = 3 * blocks * BLOCK_BYTES + _WORKING_HEAP_BYTES
        self._board = Interpreter(heap_bytes, "endurance.cuts.board", root)
        self._board.send("board", blocks=blocks, folders=list(map(str, firmwares)))
        self._held = blank_image(blocks)
        self._events: list[Operation | Mark] = []
        self._log: list[bytes] = []
        self._kept = (0, b"")

    def close(self) -> None:
        self._board.close()

    def order(
        self, name: str, data: bytes = b"", hear: Callable[[bytes], None] = print, **values: Any
    ) -> Any:
        self._board.send(name, data, **values)
        while True:
            kind, told, data = self._board.receive()
            if kind == "result":
                return told["value"]
            if kind == "error":
                raise Harm(f"`{name}` failed: {' '.join(data.decode().split())[-200:]}")
            if kind == "output":
                hear(data)
            else:
                self._note(kind, told, data)

    def write(self, data: bytes) -> None:
        """To the standard input of code that runs at the prompt."""
        self._board.send("input", data)

    def events(self) -> list[Operation | Mark]:
        """Those since the last call."""
        events, self._events = self._events, []
        self._held = image_after(self._held, (x for x in events if isinstance(x, Operation)))
        return events

    def image(self) -> Image:
        self.events()
        return self._held

    def mount(self, image: Image, *, formats: bool = False) -> None:
        held = self.image()
        numbers = [at for at, block in enumerate(image) if block != held[at]]
        for first in range(0, len(numbers), _BLOCKS_AT_ONCE):
            some = numbers[first : first + _BLOCKS_AT_ONCE]
            self.order("load", b"".join(image[at] for at in some), numbers=some)
        self._held = image
        self.order("mount", formats=formats)

    def boot(
        self, image: Image, promise: Promise, programs: Mapping[str, int] | None = None
    ) -> Stretch:
        """Raises `Harm` unless the promise is kept. `programs` gives each digest's firmware."""
        self.mount(image)
        program = self.order("program") if programs else ""
        self.order("boot", firmware=(programs or {}).get(program, 0))
        stretch = Stretch(image, promise.check(*self.shown(), program))
        stretch.add(self.events())
        return stretch

    def record(self, stretch: Stretch, acts: Acts, new_settings: bytes) -> Contents:
        """Carry the stretch on from a boot. Raises `Harm` unless all is there at its end."""
        self.order("record", new_settings, acts=acts)
        stretch.add(self.events())
        return stretch.promise.check(*self.shown(), stretch.promise.kept.program)

    def shown(self) -> tuple[int, bytes, bytes]:
        """The start of the log, its bytes and the settings, after a boot or a recording."""
        data, self._log = b"".join(self._log), []
        return self._kept[0], data, self._kept[1]

    def _note(self, kind: str, told: dict[str, Any], data: bytes) -> None:
        if kind == "flash":
            self._events.append(Operation(**told, data=data))
        elif kind == "mark":
            self._events.append(Mark(**told, data=data))
        elif kind == "log":
            self._log.append(data)
        else:
            self._kept = told["start"], data
