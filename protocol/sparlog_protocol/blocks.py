"""Blocks: a header, sections of words of one type each, and a CRC. Each block decodes alone.

The first five bytes and the closing CRC stay as they are in every version, so that a reader can
tell a sound block of a newer version from damage.
"""

import struct
from collections.abc import Iterable, Iterator, Mapping
from enum import IntFlag
from typing import Any, NamedTuple

from construct import Const, Default, Int8ub, Int16ub, Int32ub, Struct

from sparlog_protocol.checksum import CRC_BYTES, has_crc, with_crc
from sparlog_protocol.errors import NewerVersionError

BLOCK_MAGIC = b"\xa5\x4c"
BLOCK_VERSION = 2
"""Version 2 adds packed sections, which an older reader would skip, and so miss the loads."""
MAX_BLOCK_BYTES = 1024
SAVE_PERIOD_S = 25.0
"""A recorder saves its open block at least this often."""


class BlockFlag(IntFlag):
    AIRBORNE = 1
    """The aircraft was in the air at the block's end."""
    BENCH = 2
    FIRST = 4
    """The recording's first block."""
    LAST = 8
    """The recording was closed in good order. One that was cut short has no such block."""


BLOCK_HEADER = Struct(
    "magic" / Const(BLOCK_MAGIC),
    "version" / Default(Int8ub, BLOCK_VERSION),
    "length" / Int16ub,
    "flags" / Int8ub,
    "sequence" / Int32ub,
    "recording" / Int32ub,
    "start" / Int32ub,
    "end" / Int32ub,
    "faults" / Int16ub,
    "air_ranges" / Int8ub,
    "selections" / Int8ub,
    "weight_range" / Int8ub,
)
"""The block speaks for the time from `start` to `end`; the fields after them hold at `start`.

`air_ranges` is 16 × airspeed range + altitude range; `selections` is 16 × configuration + mission.
"""

SECTION_HEADER = Struct("type" / Int8ub, "length" / Int16ub, "time" / Int32ub)
"""`length` bytes of words follow. The first word's time is `time` plus its delta."""

BLOCK_HEADER_BYTES: int = BLOCK_HEADER.sizeof()
SECTION_HEADER_BYTES: int = SECTION_HEADER.sizeof()
_SECTION_FIELDS = struct.Struct(">" + "".join(one.fmtstr[-1] for one in SECTION_HEADER.subcons))
_VERSION_AT = len(BLOCK_MAGIC)
_LENGTH_AT = _VERSION_AT + 1


class Section(NamedTuple):
    type: int
    time: int
    words: bytes


def build_block(header: Mapping[str, Any], sections: Iterable[Section]) -> bytes:
    """`header` holds the fields of `BLOCK_HEADER` from `flags` on."""
    body = b"".join(
        SECTION_HEADER.build({"type": kind, "length": len(words), "time": time}) + words
        for kind, time, words in sections
    )
    length = BLOCK_HEADER_BYTES + len(body) + CRC_BYTES
    return with_crc(BLOCK_HEADER.build({**header, "length": length}) + body)


def find_blocks(log: bytes) -> Iterator[bytes]:
    """Every sound block in a recorder's log, in order. Damage costs only the blocks it touches."""
    at = log.find(BLOCK_MAGIC)
    while at >= 0:
        length = int.from_bytes(log[at + _LENGTH_AT : at + _LENGTH_AT + 2], "big")
        block = log[at : at + length] if length <= MAX_BLOCK_BYTES else b""
        is_sound = len(block) == length >= BLOCK_HEADER_BYTES + CRC_BYTES and has_crc(block)
        if is_sound:
            if block[_VERSION_AT] > BLOCK_VERSION:
                raise NewerVersionError("a block", block[_VERSION_AT], BLOCK_VERSION)
            yield block
        at = log.find(BLOCK_MAGIC, at + (length if is_sound else 1))


def find_sections(blocks: Iterable[bytes]) -> list[tuple[int, int, int, bytes]]:
    """For each section of some sound blocks, its block's position and the fields of `Section`.

    One that overruns its block is cut at the block's end.
    """
    found, read_header = [], _SECTION_FIELDS.unpack_from
    for position, block in enumerate(blocks):
        body = block[:-CRC_BYTES]
        at, last_header_at = BLOCK_HEADER_BYTES, len(body) - SECTION_HEADER_BYTES
        while at <= last_header_at:
            kind, length, time = read_header(body, at)
            start = at + SECTION_HEADER_BYTES
            at = start + length
            found.append((position, kind, time, body[start:at]))
    return found


def sections_of(block: bytes) -> list[Section]:
    return [Section(*found[1:]) for found in find_sections([block])]
