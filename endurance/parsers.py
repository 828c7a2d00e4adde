"""The parsers under test, each with the sound inputs from which a fuzzer starts."""

import re
import tempfile
import traceback
import zipfile
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

import sparlog
from endurance import link_firmware, link_ground
from endurance.case import BETWEEN
from sparlog._aircraft.load import load_type
from sparlog._damage.analyse import analyse_bytes
from sparlog_protocol.blocks import BLOCK_MAGIC, find_blocks
from sparlog_protocol.checksum import CRC_BYTES, with_crc
from sparlog_protocol.download import DOWNLOAD_MAGIC
from tests.support import avionics, loggers
from tests.support.downloads import download_of_log, file_of
from tests.support.logs import make_log

_FIXTURES = Path(__file__).parent.parent / "tests" / "fixtures"
_EXAMPLES = Path(sparlog.__file__).parent / "_aircraft" / "examples"
_LONGEST_LOG = 60_000
_SHORT_LOG = 2500
_LENGTH_AT = len(BLOCK_MAGIC) + 1


@dataclass(frozen=True)
class Parser:
    parse: Callable[[bytes], object]
    seeds: Callable[[], list[bytes]]

    def fault(self, data: bytes) -> str:
        """Where and how the input ended in neither a result nor a refusal, or nothing."""
        try:
            self.parse(data)
        except sparlog.SparlogError:
            pass
        except Exception as error:
            frames = traceback.extract_tb(error.__traceback__)
            last = [one for one in frames if "site-packages" not in one.filename]
            place = ([one for one in last if "sparlog" in one.filename] or frames)[-1]
            return f"{type(error).__name__} at {Path(place.filename).name}:{place.lineno}"
        return ""


def _analyse(data: bytes) -> None:
    analyse_bytes("input", data, loggers.AIRCRAFT)


def _log_parser(*builders: Callable[[], bytes]) -> Parser:
    """Each log also comes cut short. That is quick to read, and most changes hit its headings."""

    def seeds() -> list[bytes]:
        logs = [build()[:_LONGEST_LOG] for build in builders]
        return [*logs, *(log[:_SHORT_LOG] for log in logs)]

    return Parser(_analyse, seeds)


def _joined(files: Mapping[str, bytes]) -> bytes:
    """Several files as one input, each behind its name, where a fuzzer can change them."""
    return BETWEEN.join(name.encode() + b"\n" + content for name, content in files.items())


def _files(data: bytes) -> dict[str, bytes]:
    parts = (one.partition(b"\n") for one in data.split(BETWEEN))
    return {re.sub(rb"[^ -~]", b"", name[:200]).decode() or "-": rest for name, _, rest in parts}


def _as_zip(data: bytes) -> bytes:
    """A zip stays as it is. Joined files are zipped here, so that changes get past its CRCs."""
    return data if data.startswith(b"PK") else avionics.zipped(_files(data), zipfile.ZIP_STORED)


def _analyse_download(data: bytes) -> None:
    """A whole file is read as it is. Bare blocks get a true length and CRC, to pass the checks."""
    if data.startswith(DOWNLOAD_MAGIC):
        return _analyse(data)
    blocks = []
    for body in data.split(BETWEEN):
        length = min(len(body) + CRC_BYTES, 0xFFFF).to_bytes(2, "big")
        blocks.append(with_crc(body[:_LENGTH_AT] + length + body[_LENGTH_AT + 2 :]))
    return _analyse(file_of(blocks))


def _downloads() -> list[bytes]:
    made = download_of_log(make_log(loads=[(170, 2.0), (200, 0.4)]), loggers.AIRCRAFT)
    files = [made, *(path.read_bytes() for path in sorted(_FIXTURES.glob("recorder/*.spl")))]
    return [*(BETWEEN.join(x[:-CRC_BYTES] for x in find_blocks(one)) for one in files), *files]


def _load_type(data: bytes) -> None:
    """What follows the type's text, if anything does, stands in for each table that it names."""
    text, _, rows = data.partition(BETWEEN)
    with tempfile.TemporaryDirectory() as folder:
        for table in _FIXTURES.glob("type-*/*.csv"):
            Path(folder, table.name).write_bytes(rows or table.read_bytes())
        (path := Path(folder, "type.toml")).write_bytes(text)
        load_type(path)


def _types() -> list[bytes]:
    paths = [*_FIXTURES.glob("type-*/*.toml"), *_EXAMPLES.glob("*.toml")]
    texts = [path.read_bytes() for path in sorted(paths)]
    tables = sorted(_FIXTURES.glob("type-*/*.csv"))
    named = [(text, one) for text in texts for one in tables if one.name.encode() in text]
    return [*texts, *(text + BETWEEN + table.read_bytes() for text, table in named)]


def _phones() -> list[bytes]:
    exports = [
        {name: b"".join(rows.splitlines(keepends=True)[:lines]) for name, rows in export.items()}
        for lines in (900, 30)
        for export in (loggers.phyphox(), loggers.sensor_logger())
    ]
    return [*map(_joined, exports), avionics.zipped(exports[-1])]


def _workbook() -> bytes:
    rows = (line.split(",") for line in avionics.plain().decode().splitlines()[:30])
    return bytes(avionics.workbook(log=list(rows)))


def _restore(data: bytes) -> None:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "backup.zip")).write_bytes(_as_zip(data))
        sparlog.Fleet.restore(path, Path(folder, "fleet"))


def _backups() -> list[bytes]:
    """The first release's fleet, which a restore must migrate, and then one of today's."""
    old = _FIXTURES / "fleet-v1"
    paths = [old / "fleet.sqlite", *sorted(old.glob("files/*/*"))]
    first = _joined({path.relative_to(old).as_posix(): path.read_bytes() for path in paths})
    with tempfile.TemporaryDirectory() as folder:
        fleet = sparlog.Fleet.create(Path(folder, "fleet"), "trainer")
        fleet.add(_FIXTURES / "recorder" / "download-1.spl", "N1", workers=1)
        fleet.backup(path := Path(folder, "backup.zip"))
        with zipfile.ZipFile(path) as archive:
            members = {name: archive.read(name) for name in archive.namelist()}
        return [first, _joined(members), path.read_bytes()]


PARSERS = {
    "link-firmware": Parser(link_firmware.serve, link_firmware.conversations),
    "link-ground": Parser(link_ground.ask, link_ground.conversations),
    "downloads": Parser(_analyse_download, _downloads),
    "backup": Parser(_restore, _backups),
    "plain": _log_parser(avionics.plain, _workbook),
    "ulog": _log_parser(avionics.ulog),
    "dashlink": _log_parser(lambda: avionics.dashlink(False), avionics.dashlink),
    "garmin": _log_parser(avionics.g1000, avionics.g3x, avionics.g5),
    "phone": Parser(lambda data: _analyse(_as_zip(data)), _phones),
    "skyview": _log_parser(avionics.skyview),
    "dynon": _log_parser(avionics.dynon),
    "ardupilot": _log_parser(loggers.ardupilot, lambda: loggers.ardupilot(as_text=True)),
    "igc": _log_parser(loggers.igc),
    "type": Parser(_load_type, _types),
}
