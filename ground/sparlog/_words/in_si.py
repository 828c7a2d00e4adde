"""Turns the stored words of a whole download into the columns of its recordings, in SI."""

from typing import Any

import numpy as np

from sparlog._words.model import UNKNOWN, AirData, Peaks, Series, SmallCycles, Steps
from sparlog._words.stored import STEPS_PER_SECOND, Block, StoredLog, Words
from sparlog_protocol import words as coding
from sparlog_protocol.events import MEAN_NZ_STEP_G, EventCode
from sparlog_protocol.settings import NO_RANGE
from sparlog_protocol.words import WordType

_NZ_STEPS_PER_G = round(1 / coding.NZ_STEP_G)
_RANGE_NUMBERS = np.array([*range(NO_RANGE), UNKNOWN])
_IN_HEADERS = {
    "airspeed_range": ("air_ranges", 4),
    "altitude_range": ("air_ranges", 0),
    "configuration": ("selections", 4),
    "mission": ("selections", 0),
    "weight_range": ("weight_range", 0),
}
"""The field of a block's header that restates each kind of step, and the bits below it there."""


def columns_in_si(log: StoredLog) -> list[dict[str, Any]]:
    """For each recording, the fields of `Recording` that hold words."""
    words = log.words
    ranges, selections = words[WordType.RANGE], words[WordType.SELECTION]
    weights, points = words[WordType.WEIGHT], words[WordType.TURNING_POINT]
    is_altitude, is_mission = ranges.columns["is_altitude"], selections.columns["is_mission"]
    beats, wheels = (
        words[WordType.EVENT].where(words[WordType.EVENT].columns["code"] == code.value)
        for code in (EventCode.HEARTBEAT, EventCode.ON_WHEELS)
    )
    fields: dict[str, list[Any]] = {
        "peaks": _peaks(words[WordType.PEAK]),
        "airspeed_range": _steps(ranges.where(is_altitude == 0), "range"),
        "altitude_range": _steps(ranges.where(is_altitude == 1), "range"),
        "forms": texts(words[WordType.FORM]),
        "configuration": _steps(selections.where(is_mission == 0), "position"),
        "mission": _steps(selections.where(is_mission == 1), "position"),
        "weights": weights.split(Series, weights.columns["weight"]),
        "weight_range": _steps(words[WordType.WEIGHT_RANGE], "range"),
        "turning_points": points.split(Series, points.columns["nz"] / _NZ_STEPS_PER_G),
        "small_cycles": _small_cycles(words[WordType.SMALL_CYCLES]),
        "air": _air(words[WordType.AIR_DATA]),
        "on_wheels": wheels.split(Steps, wheels.columns["value"]),
        "mean_nz": beats.split(Series, beats.columns["value"] * MEAN_NZ_STEP_G),
    }
    return [dict(zip(fields, own, strict=True)) for own in zip(*fields.values(), strict=True)]


def rows(words: Words, *values: list[Any]) -> list[tuple[Any, ...]]:
    """For each recording, the time and the values of each word."""
    return words.split(lambda time_s, *own: tuple(zip(time_s.tolist(), *own, strict=True)), *values)


def texts(words: Words) -> list[tuple[tuple[float, str], ...]]:
    return rows(words, [text.decode(errors="replace") for text in words.columns["text"].tolist()])


def restate(columns: dict[str, Any], block: Block) -> None:
    """Adds to one recording's steps what the header of a block says after a loss."""
    for name, (field, shift) in _IN_HEADERS.items():
        steps, value = columns[name], _RANGE_NUMBERS[getattr(block, field) >> shift & NO_RANGE]
        at = steps.time_s.searchsorted(block.start_s)
        if value != (steps.value[at - 1] if at else UNKNOWN):
            time_s = np.insert(steps.time_s, at, block.start_s)
            columns[name] = Steps(time_s, np.insert(steps.value, at, value))


def _steps(words: Words, name: str) -> list[Steps]:
    return words.split(Steps, _RANGE_NUMBERS[words.columns[name]])


def _peaks(words: Words) -> list[Peaks]:
    stored = words.columns
    return words.split(
        Peaks,
        stored["nz"] / _NZ_STEPS_PER_G,
        _RANGE_NUMBERS.take(stored["airspeed_range"]),
        _RANGE_NUMBERS.take(stored["altitude_range"]),
        stored["length"] / STEPS_PER_SECOND,
    )


def _small_cycles(words: Words) -> list[SmallCycles]:
    count = words.columns["count"]
    mean_cubes = words.columns["cubes"] / np.maximum(count, 1)
    return words.split(SmallCycles, count, np.cbrt(mean_cubes) / _NZ_STEPS_PER_G)


def _air(words: Words) -> list[AirData]:
    airspeed, altitude = words.columns["airspeed"], words.columns["altitude"]
    return words.split(
        AirData,
        np.where(airspeed == coding.NO_AIRSPEED, np.nan, airspeed * coding.AIRSPEED_STEP),
        np.where(altitude == coding.NO_ALTITUDE, np.nan, altitude - coding.ALTITUDE_OFFSET),
    )
