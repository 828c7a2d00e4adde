"""A flight's loads in order, each with its flight condition, ready to become stress at any point.

Level flight and standing still leave no words. So each sequence also holds 1 g on both sides of
every take-off and landing, and every landing's GAG cycle is there whatever was recorded.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sparlog._arrays import Bools, Floats, Ints
from sparlog._damage.batch import Batch
from sparlog._damage.timeline import Timeline
from sparlog._words.model import Lost, Recording, Series


@dataclass(frozen=True)
class LoadSequence:
    """Of one flight, or of each of a batch in turn."""

    nz: Floats
    condition: Ints
    in_air: Bools
    landed: Ints
    """The position of the first point after each landing."""
    starts: Ints
    """The position of each flight's first point."""


def load_sequence(time_s: Floats, nz: Floats, timeline: Timeline) -> LoadSequence:
    return load_sequences([Series(time_s, nz)], Batch([timeline]))


def load_sequences(loads: Sequence[Series], batch: Batch) -> LoadSequence:
    """Merges each timeline's loads, in order of time, with its 1 g points."""
    counts = batch.count_by_segment(one.time_s for one in loads)
    (before_turn,) = (batch.in_air[1:] != batch.in_air[:-1]).nonzero()
    counts[before_turn] += 1
    counts[before_turn + 1] += 1
    ends = counts.cumsum()
    turns = ends[before_turn]
    merged, is_load = np.ones(ends[-1]), np.ones(ends[-1], np.bool_)
    is_load[turns - 1] = is_load[turns] = False
    merged[is_load] = np.concatenate([one.value for one in loads])
    return LoadSequence(
        merged,
        batch.condition.repeat(counts),
        batch.in_air.repeat(counts),
        # Take-offs and landings alternate, and a flight starts on the ground.
        landed=turns[1::2],
        starts=(ends - counts)[batch.first_segments],
    )


def turning_points_of(words: Recording) -> Series | None:
    """None unless the turning points cover all the time that the peaks do."""
    if any(gap.lost == Lost.TURNING_POINTS for gap in words.gaps):
        return None
    if len(words.peaks.nz) and not len(words.turning_points.value):
        return None
    return words.turning_points
