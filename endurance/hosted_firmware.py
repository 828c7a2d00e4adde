"""The unchanged firmware inside this Python, where a fuzzer can see which lines an input reaches.

The chips, pins and clock are the desktop bench's, and the files are in memory. Viper code runs as
plain Python. Numbers that MicroPython's `struct` would cut to size raise an error here.
"""

import builtins
from functools import cache
from types import ModuleType, SimpleNamespace
from typing import Any

from endurance.hosted_files import HostedFiles
from sparlog_bench.chips.bus import NEVER_US, Bus
from sparlog_bench.firmware_files import package_folder
from sparlog_bench.pico.clock import Clock, TimeModule
from sparlog_bench.pico.machine import Machine
from sparlog_bench.pico.usb import POLLIN, READING, Usb
from sparlog_bench.replay import parked
from sparlog_bench.scenario import Scenario
from sparlog_bench.signals import Signals

_PACKAGE = "sparlog_firmware"
_OF_EACH_BOOT = ("machine", "os", "select", "sys", "time")
_STEP_US = 250_000
_HEAP_FREE = 100_000


class _Platform:
    """The firmware's modules, loaded once and apart from `sys.modules`, over those of one boot."""

    def __init__(self) -> None:
        self.boot: dict[str, Any] = {}
        self._modules: dict[str, Any] = {
            "gc": SimpleNamespace(collect=lambda: None, mem_free=lambda: _HEAP_FREE),
            "micropython": SimpleNamespace(const=int, viper=lambda function: function),
            **{name: _OfThisBoot(self, name) for name in _OF_EACH_BOOT},
        }
        self._builtins = vars(builtins) | {
            "__import__": self._import,
            "open": self._modules["os"].open,
            "ptr8": None,
            "ptr32": None,
        }

    def load(self, name: str) -> Any:
        if name not in self._modules:
            path = package_folder() / f"{name.partition('.')[2] or '__init__'}.py"
            self._modules[name] = module = ModuleType(name)
            vars(module)["__builtins__"] = self._builtins
            exec(compile(path.read_bytes(), path, "exec"), vars(module))
        return self._modules[name]

    def _import(self, name: str, _: object, __: object, wanted: tuple[str, ...], ___: int) -> Any:
        if name not in self._modules and not name.startswith(_PACKAGE):
            return __import__(name)
        module = self.load(name)
        for part in wanted or ():
            if name == _PACKAGE and not hasattr(module, part):
                setattr(module, part, self.load(f"{name}.{part}"))
        return module


class _OfThisBoot:
    """A module whose functions, even if imported by name, are those of the latest boot."""

    def __init__(self, platform: _Platform, name: str) -> None:
        self._platform, self._name = platform, name

    def __getattr__(self, part: str) -> Any:
        platform, name = self._platform, self._name
        if name in ("os", "time"):
            return lambda *arguments: getattr(platform.boot[name], part)(*arguments)
        return getattr(platform.boot[name], part)


_platform = cache(_Platform)


@cache
def _at_rest() -> tuple[Any, Signals]:
    """Every boot senses the same, which is therefore worked out once."""
    signals = Signals(parked(), 5, Scenario())
    source = SimpleNamespace(fifo_words=cache(signals.fifo_words), air_rows=cache(signals.air_rows))
    return source, signals


def _reset() -> None:
    raise AssertionError("the recorder reset itself")


class HostedRecorder:
    """One boot of a parked recorder. It ends when the next is made."""

    def __init__(self, contents: dict[str, bytes]) -> None:
        self.files = HostedFiles(contents)
        self._clock = clock = Clock(self._watch)
        clock.alarm_us = NEVER_US
        self._usb = usb = Usb(clock, lambda: None)
        usb.connect(READING)
        source, signals = _at_rest()
        bus = Bus(clock, source, signals.conditions())
        bus.power_on()
        self._machine = Machine(clock, bus, bytes(8), Machine.PWRON_RESET, _reset, lambda _: None)
        platform = _platform()
        platform.boot = {
            "machine": self._machine,
            "os": self.files,
            "select": SimpleNamespace(POLLIN=POLLIN, poll=lambda: usb),
            "sys": SimpleNamespace(stdin=usb, stdout=usb, version="hosted", implementation=None),
            "time": TimeModule(clock, 0),
        }
        board = platform.load(f"{_PACKAGE}.board").Board()
        self._recorder = platform.load(f"{_PACKAGE}.recorder").Recorder(board, None)
        self._service = platform.load(f"{_PACKAGE}.service").Service(self._recorder)

    @property
    def has_stopped(self) -> bool:
        """For maintenance, which is followed by a reset."""
        return bool(self._service.wants_maintenance)

    def send(self, data: bytes) -> bytes:
        """Returns what the recorder answers."""
        for byte in data:
            if not self.has_stopped:
                self._service.take(byte)
        return self._usb.take_sent()

    def step(self) -> None:
        if not self.has_stopped:
            self._clock.spend(_STEP_US)
            self._recorder.step()
            self._service.tell_of_junk()

    def log(self) -> tuple[int, bytes]:
        """Where the stored log starts, and its bytes."""
        store = self._recorder.store
        return store.start, store.read(store.start, store.end - store.start)

    def _watch(self) -> None:
        if self._clock.now_us >= self._machine.watchdog_due_us:
            raise AssertionError("the watchdog ran out")
        self._clock.alarm_us = self._machine.watchdog_due_us
