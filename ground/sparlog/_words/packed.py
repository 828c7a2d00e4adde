"""Turns the numbers of packed sections back into the fields of plain words."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sparlog._arrays import Ints
from sparlog_protocol.layouts import Columns
from sparlog_protocol.packing import PackedType, Unpacked, unpack_sections
from sparlog_protocol.words import NZ_STEP_G, WordType

_NZ_SPAN = 1 << 13
_ONE_G = round(1 / NZ_STEP_G)


class Filed(NamedTuple):
    """All sections of one type, in their stored order."""

    stamps: Ints
    """Each one's recording and time, as one number."""
    blocks: Ints
    """The position of each one's block."""
    words: list[bytes]


class Run(NamedTuple):
    """Words of one type, with a stamp for each, and the sections that they came from."""

    stamps: Ints
    columns: Columns
    blocks: Ints
    counts: Ints


def running_sum(
    values: NDArray[Any], counts: Ints, starts: Ints | int = 0, kind: type = np.int64
) -> NDArray[Any]:
    """The sum so far within each section, which has `counts` values and begins at `starts`."""
    sums: NDArray[Any] = values.astype(kind)
    if len(sums):
        firsts = (counts.cumsum() - counts)[counts > 0]
        begun = np.full(len(counts), starts)[counts > 0]
        begun[1:] -= begun[:-1] + np.add.reduceat(sums, firsts, dtype=kind)[:-1]
        sums[firsts] += begun
    return sums.cumsum(dtype=kind, out=sums)


def expand(filed: dict[int, Filed]) -> dict[WordType, list[Run]]:
    numbers = {kind: unpack_sections(kind, filed[kind].words) for kind in PackedType}

    def run(kind: PackedType, columns: Columns) -> Run:
        fields, counts, _ = numbers[kind]
        stamps = running_sum(fields["delta"], counts, filed[kind].stamps)
        return Run(stamps, columns, filed[kind].blocks, counts)

    moves, marks, peaks, air = (numbers[kind] for kind in PackedType)
    points = run(PackedType.PACKED_TURNING_POINTS, {"nz": _turning_nz(moves)})
    peak_nz = _signed(peaks.fields["nz"]).astype(np.int64) + _ONE_G
    return {
        WordType.TURNING_POINT: [points],
        WordType.PEAK: [
            _marked(marks, filed[PackedType.MARKED_PEAKS].blocks, points),
            run(PackedType.PACKED_PEAKS, {"nz": peak_nz, **_excursions(peaks)}),
        ],
        WordType.AIR_DATA: [
            run(
                PackedType.PACKED_AIR_DATA,
                {name: _changed(air, name) for name in ("airspeed", "altitude")},
            )
        ],
    }


def _signed(numbers: NDArray[np.int32]) -> NDArray[np.int32]:
    """0, 1, 2, 3 stand for 0, −1, 1, −2."""
    return numbers >> 1 ^ -(numbers & 1)


def _changed(words: Unpacked, name: str) -> Ints:
    return running_sum(_signed(words.fields[name]), words.counts)


def _excursions(words: Unpacked) -> Columns:
    ranges = _changed(words, "ranges")
    return {
        "length": words.fields["length"].astype(np.int64),
        "airspeed_range": ranges >> 4 & 15,
        "altitude_range": ranges & 15,
    }


def _turning_nz(words: Unpacked) -> NDArray[np.int16]:
    """The first move is from zero. The rest go down and up by turns, each by the swing or more."""
    numbers, counts = words.fields["move"], words.counts
    firsts = counts.cumsum() - counts
    moves = numbers.astype(np.int16)  # Only the low 13 bits count.
    moves += np.abs(words.swings).astype(np.int16).repeat(counts)
    moves[::2] *= -1
    moves *= np.where((words.swings < 0) == (firsts % 2 == 0), -1, 1).astype(np.int8).repeat(counts)
    moves[firsts[counts > 0]] = numbers[firsts[counts > 0]]
    nz = running_sum(moves, counts, _NZ_SPAN // 2, np.int16)
    nz &= _NZ_SPAN - 1
    nz -= _NZ_SPAN // 2
    return nz


def _marked(marks: Unpacked, blocks: Ints, points: Run) -> Run:
    """Peaks that take their time and nz from a packed turning point of their own block."""
    borders = np.append(0, points.counts.cumsum())
    first, end = (borders[points.blocks.searchsorted(blocks + later)] for later in (0, 1))
    places = running_sum(marks.fields["delta"], marks.counts, first)
    columns, is_there = _excursions(marks), places < end.repeat(marks.counts)
    if not is_there.all():
        places, columns = places[is_there], {name: one[is_there] for name, one in columns.items()}
    columns["nz"] = points.columns["nz"][places]
    return Run(points.stamps[places], columns, blocks, marks.counts)
