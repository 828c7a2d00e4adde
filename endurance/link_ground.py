"""The ground's end of the link: whatever a port sends back, a task ends in a result or a refusal.

An input's first byte chooses the task. Each part after it answers one request: either as it is, or
as the outcome and payload of a sound frame, so that changes get past the CRCs.
"""

import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

from endurance.case import BETWEEN
from endurance.hosted_firmware import HostedRecorder
from endurance.link_firmware import parked_flash
from sparlog._recorder import client, download
from sparlog._recorder.client import Recorder
from sparlog._recorder.health import read_health
from sparlog._recorder.ports import Pico
from sparlog._recorder.settings import changed_settings
from sparlog._recorder.soak import read_soak, soak_report, start_soak
from sparlog_protocol.checksum import CRC_BYTES, has_crc, with_crc
from sparlog_protocol.frames import REPLY, Frame, FrameDecoder, encode_frame
from tests.support.loggers import AIRCRAFT

_REPLY, _SETTINGS = b"R", b"S"
"""A reply's outcome and payload; and the same, with a CRC to add to the payload."""


class _Port:
    """Stands in for the serial port and the clock. Time passes only while nothing comes."""

    def __init__(self, answer: Callable[[bytes], bytes]) -> None:
        self._answer, self._unread, self._now_s = answer, b"", 0.0

    @property
    def in_waiting(self) -> int:
        return len(self._unread)

    def write(self, request: bytes) -> None:
        self._unread += self._answer(request)

    def read(self, count: int) -> bytes:
        self._now_s += not self._unread
        data, self._unread = self._unread[:count], self._unread[count:]
        return data

    def close(self) -> None:
        self._unread = b""

    def monotonic(self) -> float:
        return self._now_s

    def sleep(self, seconds: float) -> None:
        self._now_s += seconds


@contextmanager
def _connected(answer: Callable[[bytes], bytes]) -> Iterator[Recorder]:
    port = _Port(answer)
    with (
        tempfile.TemporaryDirectory() as folder,
        patch.object(download, "unfinished_folder", lambda: Path(folder)),
        patch.multiple(client, time=port, open_port=lambda *_: port, present_port=lambda _: "port"),
    ):
        recorder = Recorder(Pico("port", None))
        recorder.open()
        yield recorder


def _look(recorder: Recorder) -> object:
    return read_health(recorder).to_json(), recorder.live(), recorder.self_test()


def _set(recorder: Recorder) -> None:
    recorder.set_settings(changed_settings(recorder.settings(), AIRCRAFT, "N1"))


def _download(recorder: Recorder) -> str:
    downloader = download.Downloader(recorder)
    copy = downloader.copy()
    downloader.erase(copy, copy.data)
    return copy.name


def _report_soak(recorder: Recorder) -> object:
    soak = read_soak(recorder)
    return soak and soak_report(recorder, soak)


_TASKS: tuple[Callable[[Recorder], object], ...] = (_look, _set, _download, _report_soak)


def ask(data: bytes) -> None:
    parts = iter(data[1:].split(BETWEEN))

    def answer(request: bytes) -> bytes:
        part = next(parts, b"")
        if part[:1] not in (_REPLY, _SETTINGS) or not part[1:]:
            return part
        (asked,) = FrameDecoder().feed(request)
        payload = with_crc(part[2:]) if part[:1] == _SETTINGS else part[2:]
        return encode_frame(Frame(REPLY | part[1], asked.request_id, payload))

    with _connected(answer) as recorder:
        _TASKS[sum(data[:1]) % len(_TASKS)](recorder)


def _conversation(task: int, flash: dict[str, bytes]) -> bytes:
    board, parts = HostedRecorder(flash), []

    def answer(request: bytes) -> bytes:
        board.step()
        (reply,) = FrameDecoder().feed(sent := board.send(request))
        outcome, payload = bytes([reply.code - REPLY]), reply.payload
        is_settings = has_crc(payload) and len(payload) > 2 * CRC_BYTES
        parts.append(
            _SETTINGS + outcome + payload[:-CRC_BYTES]
            if is_settings
            else _REPLY + outcome + payload
        )
        return sent

    with _connected(answer) as recorder:
        _TASKS[task](recorder)
    return bytes([task]) + BETWEEN.join(parts)


def conversations() -> list[bytes]:
    """The firmware's own replies in each task, and once with a stale frame and junk before them."""
    board = HostedRecorder(parked_flash())
    with _connected(board.send) as recorder:
        start_soak(recorder, 60)
    talks = [_conversation(task, board.files.contents) for task in range(len(_TASKS))]
    noise = b">>> junk\r\n" + encode_frame(Frame(REPLY, 0, b"stale")) + BETWEEN
    return [*talks, talks[0][:1] + noise + talks[0][1:]]
