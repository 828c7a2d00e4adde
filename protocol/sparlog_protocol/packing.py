"""Packed sections: the common words, stored as small numbers in a code of varying length.

Each number is in an exponential Golomb code. Its prefix says how many bits its suffix has. A
section holds all prefixes and then all suffixes, so that numpy can read both without a loop.
"""

from collections.abc import Sequence
from enum import IntEnum
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from construct import (
    Array,
    Bit,
    BitsInteger,
    BitStruct,
    Computed,
    FixedSized,
    GreedyRange,
    RepeatUntil,
    Struct,
    Transformed,
    obj_,
    this,
)
from construct.lib import bits2bytes, bytes2bits
from numpy.typing import NDArray

from sparlog_protocol.layouts import unpack


class PackedType(IntEnum):
    """These share their numbers with `WordType`."""

    PACKED_TURNING_POINTS = 13
    MARKED_PEAKS = 14
    PACKED_PEAKS = 15
    PACKED_AIR_DATA = 16


PACKED_FIELDS = {
    PackedType.PACKED_TURNING_POINTS: ("delta", "move"),
    PackedType.MARKED_PEAKS: ("delta", "length", "ranges"),
    PackedType.PACKED_PEAKS: ("delta", "length", "ranges", "nz"),
    PackedType.PACKED_AIR_DATA: ("delta", "airspeed", "altitude"),
}
"""The numbers of one word, in their stored order."""

PACKED_HEADER = BitStruct(
    *(f"order_{field}" / BitsInteger(4) for field in range(4)),
    "swing" / BitsInteger(16, signed=True),
    "prefix_bytes" / BitsInteger(16),
)
"""An order is the least length of a field's suffix. `swing` serves turning points alone."""

_HEADER_BYTES: int = PACKED_HEADER.sizeof()
_LONGEST_SUFFIX = 16
_BITS_AT_ONCE = 200_000
"""Few enough for the working arrays to be used again, as fresh memory is slow."""


def _in_bits(layout: Any) -> Any:
    """Over all bytes that are left. The bits that fill up the last one are zeros."""
    return Transformed(layout, bytes2bits, None, bits2bytes, None)


def packed_section(kind: PackedType) -> Any:
    """The definition of a section's bytes. Its `numbers` are those of one word after another."""

    def order(section: Any, index: int) -> int:
        return int(section.header[f"order_{index % len(PACKED_FIELDS[kind])}"])

    def suffix_bits(bits: Any) -> int:
        return len(bits._.prefixes[bits._index]) - 1 + order(bits._, bits._index)

    def numbers(section: Any) -> list[int]:
        return [
            int("".join(map(str, (1, *suffix))), 2) - (1 << order(section, index))
            for index, suffix in enumerate(section.bits.suffixes)
        ]

    prefix = RepeatUntil(obj_ == 1, Bit)
    suffixes = Array(lambda bits: len(bits._.prefixes), Array(suffix_bits, Bit))
    return Struct(
        "header" / PACKED_HEADER,
        "prefixes" / FixedSized(this.header.prefix_bytes, _in_bits(GreedyRange(prefix))),
        "bits" / _in_bits(Struct("suffixes" / suffixes)),
        "numbers" / Computed(numbers),
    )


class Unpacked(NamedTuple):
    fields: dict[str, NDArray[np.int32]]
    """For the words of all sections together."""
    counts: NDArray[np.int64]
    """The words in each section."""
    swings: NDArray[np.int64]


def unpack_sections(kind: PackedType, sections: Sequence[bytes]) -> Unpacked:
    """What `packed_section` parses, in bulk. Nonsense gives nonsense, and never an error."""
    names = PACKED_FIELDS[kind]
    heads = [one[:_HEADER_BYTES].ljust(_HEADER_BYTES, b"\0") for one in sections]
    header = unpack(PACKED_HEADER, b"".join(heads))
    splits = list(zip(sections, (header["prefix_bytes"] + _HEADER_BYTES).tolist(), strict=True))
    orders = np.array([header[f"order_{field}"] for field in range(len(names))], np.int32).T
    starts = _first_bits(sections)
    firsts = starts.searchsorted(np.arange(0, starts[-1] + 1, _BITS_AT_ONCE)).tolist()
    pieces = [_read_numbers(splits[a:b], orders[a:b]) for a, b in pairwise([*firsts, None])]
    fields = {
        name: np.concatenate([numbers[field :: len(names)] for numbers, _ in pieces])
        for field, name in enumerate(names)
    }
    return Unpacked(fields, np.concatenate([counts for _, counts in pieces]), header["swing"])


def _read_numbers(
    splits: Sequence[tuple[bytes, int]], orders: NDArray[np.int32]
) -> tuple[NDArray[np.int32], NDArray[np.int64]]:
    """From each section with the place of its suffixes, the numbers and each one's whole words."""
    per_word = orders.shape[1]
    zeros, counts = _read_prefixes([one[_HEADER_BYTES:at] for one, at in splits], per_word)
    order = orders.repeat(counts, axis=0).ravel()
    widths = np.add(zeros, order, out=zeros)
    if widths.max(initial=0) > _LONGEST_SUFFIX:
        widths = np.minimum(widths, _LONGEST_SUFFIX)
    numbers = _read_suffixes([one[at:] for one, at in splits], widths, counts * per_word)
    numbers -= np.left_shift(1, order, out=order)
    return numbers, counts


def _first_bits(parts: Sequence[bytes]) -> NDArray[np.int64]:
    """Where each part begins once they are joined, and then where the last ends."""
    return 8 * np.cumsum([0, *map(len, parts)], dtype=np.int64)


def _read_prefixes(
    parts: Sequence[bytes], per_word: int
) -> tuple[NDArray[np.int32], NDArray[np.int64]]:
    """The zeros in each prefix, and the whole words in each part."""
    bits = np.unpackbits(np.frombuffer(b"".join(parts), np.uint8))
    ones, borders = np.flatnonzero(bits.view(np.bool_)).astype(np.int32), _first_bits(parts)
    firsts = ones.searchsorted(borders.astype(np.int32))
    found = np.diff(firsts)
    zeros = ones - 1
    zeros[1:] -= ones[:-1]
    opening = firsts[:-1][found > 0]
    zeros[opening] = ones[opening] - borders[:-1][found > 0]
    counts, spare = np.divmod(found, per_word)
    if spare.any():
        zeros = zeros[np.arange(len(ones)) < (firsts[1:] - spare).repeat(found)]
    return zeros, counts


def _read_suffixes(
    parts: Sequence[bytes], widths: NDArray[np.int32], counts: NDArray[np.int64]
) -> NDArray[np.int32]:
    """Each suffix, with a one before it."""
    ends = widths.cumsum(dtype=np.int32)
    firsts = (counts.cumsum() - counts)[counts > 0]
    shifts = _first_bits(parts)[:-1][counts > 0] - (ends[firsts] - widths[firsts])
    ends += shifts.astype(np.int32).repeat(counts[counts > 0])
    # The four bytes up to and with each byte, which hold any suffix that ends in that byte.
    data = bytes(3) + b"".join(parts) + bytes(1)
    windows = np.ndarray(len(data) - 3, ">i4", data, strides=(1,)).astype(np.int32)
    values: NDArray[np.int32] = windows.take(ends >> 3, mode="clip")
    ends &= 7
    values >>= np.subtract(8, ends, out=ends)
    leading = np.left_shift(1, widths, out=ends)
    values &= leading - 1
    values |= leading
    return values
