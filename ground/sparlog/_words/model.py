"""One recording's words, as columns in SI. Downloads and logs both end up here.

Times are seconds from the start of the recording, and never fall within a column.
"""

from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum
from typing import Literal

import numpy as np

from sparlog._arrays import Floats, Ints
from sparlog._happenings import Event

UNKNOWN = -1
"""The range number while the sensor or the entry behind it is missing."""


def _no_floats() -> Floats:
    return np.empty(0)


def _no_ints() -> Ints:
    return np.empty(0, np.int64)


@dataclass(frozen=True)
class Ranges:
    """n limits make n + 1 ranges, numbered from 0. A value on a limit is in the range above."""

    airspeed: tuple[float, ...]
    altitude: tuple[float, ...]
    weight: tuple[float, ...]
    configurations: tuple[str, ...]
    missions: tuple[str, ...]


@dataclass(frozen=True)
class Identity:
    """Type 1: where the words came from, and the settings in force."""

    origin: Literal["download", "log"]
    source: str
    """The name of the file."""
    ranges: Ranges
    peak_threshold_g: float
    start: datetime | None = None
    """None without a valid clock. A recorder's clock is UTC; see `Log.start` for a log's."""
    tail: str | None = None
    type_name: str | None = None
    recorder: str | None = None
    recording_number: int | None = None
    firmware_version: str | None = None
    bench: bool = False
    """Made from values streamed to a recorder, so it never counts towards an aircraft."""


@dataclass(frozen=True)
class Peaks:
    """Type 2."""

    time_s: Floats = field(default_factory=_no_floats)
    nz: Floats = field(default_factory=_no_floats)
    airspeed_range: Ints = field(default_factory=_no_ints)
    altitude_range: Ints = field(default_factory=_no_ints)
    length_s: Floats = field(default_factory=_no_floats)


@dataclass(frozen=True)
class Series:
    """Values at instants."""

    time_s: Floats = field(default_factory=_no_floats)
    value: Floats = field(default_factory=_no_floats)


def known_series(time_s: Floats, values: Floats) -> Series:
    known = np.isfinite(values)
    if np.count_nonzero(known) == len(known):
        return Series(time_s, values)
    return Series(time_s[known], values[known])


@dataclass(frozen=True)
class Steps:
    """A numbered state: each value holds from its time until the next."""

    time_s: Floats = field(default_factory=_no_floats)
    value: Ints = field(default_factory=_no_ints)

    def at(self, time_s: Floats, before: int = UNKNOWN) -> Ints:
        """The state at each time, or `before` ahead of the first step."""
        values = np.concatenate(((before,), self.value))
        return values[self.time_s.searchsorted(time_s, side="right")]


@dataclass(frozen=True)
class AirData:
    """A sparse trace of calibrated airspeed and pressure altitude. NaN marks a dead sensor."""

    time_s: Floats = field(default_factory=_no_floats)
    airspeed: Floats = field(default_factory=_no_floats)
    altitude: Floats = field(default_factory=_no_floats)


@dataclass(frozen=True)
class SmallCycles:
    """What a widened gate left out: so many cycles around each time, and their typical range."""

    time_s: Floats = field(default_factory=_no_floats)
    count: Ints = field(default_factory=_no_ints)
    range_g: Floats = field(default_factory=_no_floats)
    """The cube root of their mean cubed range."""


class Lost(StrEnum):
    """What a gap lacks. A gap in the loads lacks both peaks and turning points."""

    LOADS = "loads"
    TURNING_POINTS = "turning points"
    AIRSPEED = "airspeed"
    ALTITUDE = "altitude"


@dataclass(frozen=True)
class Gap:
    start_s: float
    end_s: float
    lost: Lost
    cause: str


@dataclass(frozen=True)
class Recording:
    """All words from one power-on, erase or change of settings to the next."""

    identity: Identity
    end_s: float
    """The last time for which the recording speaks."""
    peaks: Peaks = field(default_factory=Peaks)
    airspeed_range: Steps = field(default_factory=Steps)
    """Type 3, as is `altitude_range`."""
    altitude_range: Steps = field(default_factory=Steps)
    forms: tuple[tuple[float, str], ...] = ()
    """Type 4: the time and the identity of each crew form."""
    configuration: Steps = field(default_factory=Steps)
    """Type 5, as is `mission`: positions in the lists of `identity.ranges`."""
    mission: Steps = field(default_factory=Steps)
    weights: Series = field(default_factory=Series)
    """Type 6."""
    weight_range: Steps = field(default_factory=Steps)
    """Type 7."""
    turning_points: Series = field(default_factory=Series)
    """Type 8."""
    small_cycles: SmallCycles = field(default_factory=SmallCycles)
    air: AirData = field(default_factory=AirData)
    on_wheels: Steps = field(default_factory=Steps)
    """1 with weight on the wheels, else 0, or `UNKNOWN`. Empty where there is no such input."""
    mean_nz: Series = field(default_factory=Series)
    """Mean nz over the few minutes up to each time, which shows a drifting sensor."""
    dropouts: Series = field(default_factory=Series)
    """The seconds lost at each hole in a log's nz that is too short to be a gap."""
    samples: Series = field(default_factory=Series)
    """A log's nz as it was counted, from which to estimate what it missed. Empty for a recorder."""
    log_format: str = ""
    events: tuple[Event, ...] = ()
    gaps: tuple[Gap, ...] = ()
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Reading:
    """What one file gave: its recordings in order, and what was wrong with the file as a whole."""

    recordings: tuple[Recording, ...]
    warnings: tuple[str, ...] = ()
