"""Sorts the blocks of a recorder's log into recordings, and unpacks their words in bulk.

Values stay as they are stored, except that times are in seconds. A repeated block counts once,
and word types that are not known are skipped.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from sparlog._arrays import Bools, Ints
from sparlog._logs.signals import runs
from sparlog._words.packed import Filed, Run, expand, running_sum
from sparlog_protocol.blocks import (
    BLOCK_HEADER,
    BLOCK_HEADER_BYTES,
    BlockFlag,
    find_blocks,
    find_sections,
)
from sparlog_protocol.layouts import Columns, unpack
from sparlog_protocol.packing import PackedType
from sparlog_protocol.words import TIME_STEP_S, WORDS, WordType

STEPS_PER_SECOND = round(1 / TIME_STEP_S)
"""Dividing by this gives the float nearest to each tenth, which multiplying by 0.1 does not."""
_TIME_BITS = 40
_Part = TypeVar("_Part")


class Block(NamedTuple):
    """A block's header, with the fields of `BLOCK_HEADER`."""

    version: int
    length: int
    flags: int
    sequence: int
    recording: int
    start: int
    end: int
    faults: int
    air_ranges: int
    selections: int
    weight_range: int

    @property
    def start_s(self) -> float:
        return self.start / STEPS_PER_SECOND

    @property
    def end_s(self) -> float:
        return self.end / STEPS_PER_SECOND

    def has(self, flag: BlockFlag) -> bool:
        return bool(int(flag) & self.flags)


@dataclass(frozen=True)
class StoredRecording:
    number: int
    blocks: list[Block]
    identity_parts: list[bytes]


class Words(NamedTuple):
    """All words of one type, recording after recording and each in time order."""

    columns: Columns
    """The type's fields, with `time_s` in place of the delta."""
    borders: Ints
    """Where each recording's words start, and then where the last one's end."""

    def where(self, chosen: Bools) -> "Words":
        (places,) = chosen.nonzero()
        columns = {name: column[places] for name, column in self.columns.items()}
        return Words(columns, places.searchsorted(self.borders))

    def split(self, make: Callable[..., _Part], *values: NDArray[Any] | list[Any]) -> list[_Part]:
        """For each recording, what `make` gives from its times and its part of these values."""
        columns = self.columns["time_s"], *values
        empty = make(*(column[:0] for column in columns))
        return [
            make(*[column[first:last] for column in columns]) if first < last else empty
            for first, last in pairwise(self.borders.tolist())
        ]


class StoredLog(NamedTuple):
    recordings: list[StoredRecording]
    words: dict[WordType, Words]
    sound_bytes: int


def unpack_log(log: bytes) -> StoredLog:
    found = list(find_blocks(log))
    fields = unpack(BLOCK_HEADER, b"".join([block[:BLOCK_HEADER_BYTES] for block in found]))
    kept = _distinct(fields)
    blocks = list(
        map(Block._make, np.array([fields[name][kept] for name in Block._fields]).T.tolist())
    )
    firsts, counts = runs(fields["recording"][kept])
    bases = np.arange(len(counts)).repeat(counts) << _TIME_BITS
    filed = _filed([found[at] for at in kept.tolist()], bases)

    recordings = [
        StoredRecording(blocks[first].recording, blocks[first : first + count], [])
        for first, count in zip(firsts.tolist(), counts.tolist(), strict=True)
    ]
    identities = filed[WordType.IDENTITY]
    for stamp, part in zip(identities.stamps.tolist(), identities.words, strict=True):
        recordings[stamp >> _TIME_BITS].identity_parts.append(part)
    packed = expand(filed)
    words = {
        kind: _merged(kind, [*packed.get(kind, ()), _plain(kind, filed[kind])], len(recordings))
        for kind in WORDS
    }
    return StoredLog(recordings, words, sum(map(len, found)))


def _distinct(headers: Columns) -> Ints:
    """The blocks in order. Of two with one number, the one that was saved later holds more."""
    order = np.lexsort([headers[name] for name in ("length", "end", "sequence", "recording")])
    firsts, counts = runs(headers["recording"][order] << 32 | headers["sequence"][order])
    return order[firsts + counts - 1]


def _filed(blocks: list[bytes], bases: Ints) -> dict[int, Filed]:
    """`bases` has each block's recording, as the top of a stamp."""
    *numbers, words = [*zip(*find_sections(blocks), strict=True)] or [()] * 4
    positions, kinds, times = np.array(numbers, np.int64)
    stamps = bases[positions] + times
    places = {kind: (kinds == kind.value).nonzero()[0] for kind in (*WordType, *PackedType)}
    return {
        kind: Filed(stamps[own], positions[own], [words[at] for at in own.tolist()])
        for kind, own in places.items()
    }


def _plain(kind: WordType, sections: Filed) -> Run:
    size, words = WORDS[kind].sizeof(), sections.words
    counts, spare = np.divmod(np.fromiter(map(len, words), np.int64), size)
    if spare.any():
        words = [one[: len(one) - len(one) % size] for one in words]
    columns = unpack(WORDS[kind], b"".join(words))
    stamps = running_sum(columns.pop("delta"), counts, sections.stamps)
    return Run(stamps, columns, sections.blocks, counts)


def _merged(kind: WordType, parts: list[Run], recordings: int) -> Words:
    """From a type's packed runs, and then its plain one."""
    parts = [run for run in parts if len(run.stamps)] or parts[-1:]
    stamps, columns = parts[0].stamps, parts[0].columns
    if len(parts) > 1:
        stamps = np.concatenate([run.stamps for run in parts])
        columns = {name: np.concatenate([run.columns[name] for run in parts]) for name in columns}
    keys = stamps
    if kind is WordType.TURNING_POINT:  # Their stored order is what counts.
        by_block = [run.blocks.repeat(run.counts) for run in parts if len(parts) > 1]
        keys = np.concatenate(by_block) if by_block else stamps[:0]
    if (keys[1:] < keys[:-1]).any():
        order = np.argsort(keys, kind="stable")
        stamps, columns = stamps[order], {name: one[order] for name, one in columns.items()}
    if kind is WordType.TURNING_POINT and (stamps[1:] < stamps[:-1]).any():
        stamps = np.maximum.accumulate(stamps)
    borders = stamps.searchsorted(np.arange(recordings + 1) << _TIME_BITS)
    stamps &= (1 << _TIME_BITS) - 1
    return Words(columns | {"time_s": stamps / STEPS_PER_SECOND}, borders)
