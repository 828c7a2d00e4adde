"""The firmware's end of the link: whatever arrives, it answers or is silent, and harms no word.

An input is several parts. The first byte of each says what the rest is, so that changes get past
the CRCs of frames and of settings. The recorder holds flights when they arrive.
"""

from functools import cache
from pathlib import Path
from typing import Any

from endurance.case import BETWEEN
from endurance.hosted_firmware import HostedRecorder
from sparlog import SparlogError
from sparlog._words.from_download import read_download
from sparlog_protocol.blocks import find_blocks
from sparlog_protocol.checksum import CRC_BYTES, with_crc
from sparlog_protocol.commands import BENCH_STEP, EXCHANGES, NOW, Command, Outcome
from sparlog_protocol.frames import MAX_PAYLOAD_BYTES, REPLY, Frame, FrameDecoder, encode_frame
from sparlog_protocol.settings import NO_RANGE, decode_settings
from tests.support.downloads import file_of

_FLASH = Path(__file__).parent.parent / "tests" / "fixtures" / "recorder" / "flash-1"
_REQUEST, _SETTINGS, _STEP = b"R", b"S", b"W"
"""A request's code and payload; the same, with a CRC to add to the payload; a step of time."""
_MOST_PARTS = 40


@cache
def parked_flash() -> dict[str, bytes]:
    """The first release's flash, which was cut in the air, after the recorder has seen it land."""
    paths = (path for path in _FLASH.rglob("*") if path.is_file())
    recorder = HostedRecorder({x.relative_to(_FLASH).as_posix(): x.read_bytes() for x in paths})
    for _ in range(4 * 120):
        recorder.step()
    recorder.send(encode_frame(Frame(Command.SEAL, 0)))
    return recorder.files.contents


def _on_the_wire(data: bytes) -> list[bytes | None]:
    """The bytes to send for each part of an input, or None to let a step of time pass."""
    sent: list[bytes | None] = []
    for number, part in enumerate(data.split(BETWEEN)[:_MOST_PARTS]):
        kind, payload = part[:1], part[2:]
        if kind in (_REQUEST, _SETTINGS) and part[1:]:
            payload = with_crc(payload) if kind == _SETTINGS else payload
            sent.append(encode_frame(Frame(part[1], number, payload)))
        else:
            sent.append(None if kind == _STEP else part)
    return sent


def serve(data: bytes) -> None:
    recorder = HostedRecorder(parked_flash())
    start, log = recorder.log()
    asked, erased_to = FrameDecoder(), start
    for sent in _on_the_wire(data):
        if sent is None:
            recorder.step()
            continue
        answer = recorder.send(sent)
        replies = FrameDecoder().feed(answer)
        assert b"".join(map(encode_frame, replies)) == answer, "it sent what is no frame"
        assert all(reply.code - REPLY in tuple(Outcome) for reply in replies)
        assert all(len(reply.payload) <= MAX_PAYLOAD_BYTES for reply in replies)
        erased_to = max([erased_to, *_erased(asked.feed(sent), replies)])
    recorder.step()
    restarted = HostedRecorder(recorder.files.contents)
    restarted.step()
    check_kept((start, log), restarted.log(), erased_to)
    decode_settings(restarted.files.contents["settings.bin"])


def _erased(requests: list[Frame], replies: list[Frame]) -> list[int]:
    done = {reply.request_id for reply in replies if reply.code == REPLY | Outcome.DONE}
    erases = (one for one in requests if one.code == Command.ERASE and one.request_id in done)
    return [int.from_bytes(one.payload, "big") for one in erases]


def check_kept(before: tuple[int, bytes], after: tuple[int, bytes], erased_to: int) -> None:
    """The log has only grown, but for what was erased on request, and the ground can read it."""
    (old_start, old), (start, log) = before, after
    assert start <= erased_to, "words were erased unasked"
    assert log.startswith(old[start - old_start :]), "stored words changed"
    blocks = list(find_blocks(log))
    assert b"".join(blocks) == log, "the log holds what is no block"
    try:
        warnings = read_download("download", file_of(blocks)).warnings
    except SparlogError as error:
        raise AssertionError(f"the download is refused: {error}") from error
    assert not warnings, f"the download is damaged: {warnings[0]}"


def _request(command: Command, **fields: Any) -> bytes:
    return _REQUEST + bytes([command]) + bytes(EXCHANGES[command].request.build(fields))


def _steps(*readings: tuple[float, int]) -> bytes:
    steps = [
        {"impact_pa": impact_pa, "static_pa": 95_000.0, "switches": 0, "nz": [counts] * 8}
        for impact_pa, counts in readings
    ]
    return _REQUEST + bytes([Command.BENCH_STEPS]) + b"".join(map(BENCH_STEP.build, steps))


def conversations() -> list[bytes]:
    """Sound inputs, which between them make every request."""
    recorder = HostedRecorder(parked_flash())
    start, log = recorder.log()
    settings = parked_flash()["settings.bin"][:-CRC_BYTES]
    entry = {"time": NOW, "configuration": 0, "mission": NO_RANGE, "form": "F-2"}
    (sealed,) = FrameDecoder().feed(recorder.send(encode_frame(Frame(Command.SEAL, 0))))
    end = EXCHANGES[Command.SEAL].reply.parse(sealed.payload).end
    plain = (Command.IDENTIFY, Command.STATUS, Command.GET_SETTINGS, Command.LIVE)
    talks = [
        [_STEP, *map(_request, plain), _request(Command.SET_CLOCK, clock=1_800_000_000)],
        [_SETTINGS + bytes([Command.SET_SETTINGS]) + settings, _STEP, _request(Command.LIVE)],
        [
            _request(Command.CREW_ENTRY, weight=1100.0, **entry),
            _STEP,
            _request(Command.CREW_ENTRY, weight=800.0, **entry),
        ],
        [
            _request(Command.SEAL),
            _request(Command.READ, offset=start, length=200),
            _request(Command.CHECKSUM, offset=start, length=len(log), crc=0),
            _request(Command.ERASE, end=end),
        ],
        [
            _SETTINGS + bytes([Command.BENCH_START]) + settings,
            _steps((0, 2049), (1500, 4000), (1500, -500), (1500, 2049)),
            _request(Command.BENCH_STOP),
        ],
        [
            _request(Command.SOAK_START, duration=600, note=b"{}"),
            _request(Command.SOAK_REPORT),
            _request(Command.SELF_TEST),
            _request(Command.MAINTENANCE),
        ],
        [_request(Command.SOAK_START, duration=1, note=bytes(2040)), _request(Command.SOAK_REPORT)],
        [b"\x03junk\r\n#", encode_frame(Frame(Command.STATUS, 7)) * 2, _STEP],
    ]
    return [BETWEEN.join(talk) for talk in talks]
