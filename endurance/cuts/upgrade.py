"""The first release's recorder, and the real installer upgrading it to today's firmware."""

import hashlib
import zipfile
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from pathlib import Path, PurePosixPath
from typing import Any
from unittest.mock import patch

from endurance.cuts.promises import Contents, Log, Promise
from endurance.cuts.rig import Rig
from endurance.cuts.stretch import Image, Stretch
from sparlog._recorder import install as installer
from sparlog._recorder.compile import Interpreter, compile_modules
from sparlog._recorder.install import Firmware
from sparlog._recorder.repl import Repl
from sparlog._recorder.settings import changed_settings, settings_bytes
from sparlog_protocol.blocks import find_blocks
from sparlog_protocol.checksum import CRC_BYTES
from sparlog_protocol.settings import Settings

_FIXTURES = Path(__file__).parents[2] / "tests" / "fixtures" / "recorder"


def first_release(folder: Path) -> Path:
    """Unpacks that release's firmware into the folder."""
    with zipfile.ZipFile(_FIXTURES / "firmware-1.zip") as archive:
        archive.extractall(folder)
    return folder


class _Prompt:
    """As much of mpremote's transport as the installer uses."""

    device_name = "the bench"

    def __init__(self, rig: Rig) -> None:
        self.serial = rig

    def exec_raw(
        self, code: str, _: float, listen: Callable[[bytes], None] | None
    ) -> tuple[bytes, bytes]:
        output: list[bytes] = []
        self.serial.order("execute", code.encode(), listen or output.append)
        return b"".join(output), b""


@cache
def _compiled(sources: tuple[tuple[str, bytes], ...], interpreter: Interpreter) -> dict[str, bytes]:
    return compile_modules(dict(sources), interpreter)


def _repl(rig: Rig) -> Repl:
    rig.order("prompt")
    prompt: Any = _Prompt(rig)
    return Repl(prompt, 0)


def _install(rig: Rig, folder: Path, tail: str | None) -> tuple[str, bytes]:
    """Returns the digest that the board must then show of its program, and its settings."""
    firmware = Firmware.read(folder / "main.py", folder / "sparlog_firmware")
    sources = tuple(firmware.modules.items())
    with patch.object(installer, "compile_modules", lambda _, it: _compiled(sources, it)):
        done = installer.install(
            _repl(rig), firmware, lambda old: changed_settings(old or Settings(), None, tail)
        )
    digest = hashlib.sha256(b"main.py" + firmware.main)
    for name, data in sorted(_compiled(sources, done.interpreter).items()):
        digest.update(PurePosixPath(name).name.encode() + data)
    return digest.hexdigest(), settings_bytes(done.settings or Settings())[:-CRC_BYTES]


def old_recorder(rig: Rig, firmware: Path) -> tuple[Image, Contents]:
    """That release's firmware, with the files that it left when it was cut in the air."""
    rig.mount(rig.image(), formats=True)
    repl, flash = _repl(rig), _FIXTURES / "flash-1"
    repl.start_watchdog()
    for path in sorted(flash.rglob("*")):
        name = f"/{path.relative_to(flash).as_posix()}"
        if path.is_dir():
            repl.make_folder(name)
        else:
            repl.write(name, path.read_bytes())
    program, settings = _install(rig, firmware, None)
    start = int.from_bytes((flash / "log/start").read_bytes()[:4], "big")
    stored = (flash / "log/00000000").read_bytes()[start:] + (flash / "log/tail").read_bytes()
    log = Log(start, tuple(dict.fromkeys(find_blocks(stored))))
    return rig.image(), Contents(log, settings, program)


def upgrade(
    rig: Rig, image: Image, contents: Contents, firmware: Path, tail: str | None
) -> Stretch:
    """The log must stay as it is. The program and the settings may each be the old or the new."""
    rig.mount(image)
    program, settings = _install(rig, firmware, tail)
    upgraded = replace(contents, program=program, settings=settings)
    stretch = Stretch(image, contents)
    stretch.promise = Promise(contents, upgraded)
    stretch.add(rig.events())
    stretch.promise = Promise(upgraded, upgraded)
    return stretch
