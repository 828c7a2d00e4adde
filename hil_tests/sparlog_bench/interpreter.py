"""Finds a real MicroPython, and runs the simulated Pico in it."""

import importlib.util
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from sparlog._errors import SparlogError
from sparlog_bench.pico.channel import Channel

_START = "import sys; sys.path[:] = sys.argv[1:]; from {} import main; main()"
_SIMULATOR = "sparlog_bench.pico.simulator"


def micropython_command() -> list[str]:
    if importlib.util.find_spec("micropython_unix"):
        # -P keeps a file in the working folder from standing in for a module.
        return [sys.executable, "-P", "-m", "micropython_unix"]
    if program := shutil.which("micropython"):
        return [program]
    raise SparlogError(
        "the bench needs a MicroPython interpreter, and there is none. Put MicroPython's Unix "
        "port, 1.23 or later, on PATH as `micropython` (`apt install micropython`, `brew install "
        "micropython`, or build it from micropython.org). On Windows, run the bench in WSL."
    )


class Interpreter:
    """One MicroPython process, and the messages to and from it."""

    def __init__(self, heap_bytes: int, module: str = _SIMULATOR, *folders: Path) -> None:
        """Runs the module's `main`. It can import from the bench, and from the folders."""
        packages = map(str, (Path(__file__).resolve().parent.parent, *folders))
        options = ("-X", f"heapsize={heap_bytes}", "-c", _START.format(module))
        command = [*micropython_command(), *options, *packages]
        self._complaints = tempfile.TemporaryFile()  # noqa: SIM115 (closed with the process)
        self._process = subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._complaints,
            start_new_session=True,  # Ctrl-C is for the bench, which then ends this process.
        )
        assert self._process.stdin and self._process.stdout
        self._orders, self._reports = self._process.stdin, self._process.stdout
        self._channel = Channel(self._reports, self._orders)

    def send(self, name: str, data: bytes = b"", **values: Any) -> None:
        try:
            self._channel.send(name, values, data)
            self._orders.flush()
        except BrokenPipeError as error:
            raise self._failure() from error

    def receive(self) -> tuple[str, dict[str, Any], bytes]:
        try:
            return self._channel.receive()
        except EOFError as error:
            raise self._failure() from error

    def close(self) -> None:
        self._process.kill()
        self._process.communicate()
        self._complaints.close()

    def _failure(self) -> SparlogError:
        status = self._process.wait()
        self._complaints.seek(0)
        lines = self._complaints.read().decode(errors="replace").split("\n")
        cause = " ".join(line.strip() for line in lines[-3:]).strip() or f"exit status {status}"
        return SparlogError(
            f"MicroPython stopped ({cause}). The bench needs its Unix port, 1.23 or later, with "
            "littlefs and the viper emitter."
        )
