"""The outline of a flight that tells its copies from other flights."""

import math
from dataclasses import dataclass, field
from datetime import UTC, datetime

import numpy as np
from numpy.typing import NDArray

from sparlog._arrays import Floats
from sparlog._fleet.duplicates.landmarks import Landmarks

SLOT_S = 15.0
_WHOLE_SHARE = 0.99
"""A flight with this share of its loads counts as whole: real logs all drop a few samples."""
PROFILE_ROWS = 3

Spans = tuple[tuple[float, float], ...]
Profile = NDArray[np.float16]
"""Rows of altitude, airspeed and the largest |nz - 1|, with a column for each slot of the flight.

Slots are counted from the start of the recording. NaN marks what was not recorded.
"""


@dataclass(frozen=True)
class Outline:
    """Times are on the flight's own clock. Nothing here depends on a form."""

    start: datetime | None
    airborne: Spans
    measured: Spans
    """The parts of `airborne` in which loads were recorded."""
    ground_s: float
    start_recorded: bool
    end_recorded: bool
    capture_rate: float
    has_rainflow: bool
    life_used: float
    """The damage at the worst point. It is stored under this name."""
    has_exceedance: bool
    recorder: str | None
    recording_numbers: tuple[int, ...]
    clock_recording: int | None
    """The recording whose start is the zero of its clock: after a restart, an earlier one."""
    file_end: tuple[int, float]
    """The last recording of its file and that recording's length, which put downloads in order."""
    fingerprints: tuple[str, str]
    """Of its loads in the air, and of all but the last, which a recorder may still have held."""
    position: int
    """Of its first recording in its file."""
    moved: bool
    excluded: str | None
    """The reason."""
    flown: bool
    instrument: str | None = None
    """The kind of slow instrument, if it is from one."""
    plain_damage: dict[str, float] = field(default_factory=dict)
    """As counted without the crew's entries, which another instrument would not have had."""
    log_format: str = ""
    last_position: int = 0
    first_stamp_s: float | None = None
    """A log's own time at the zero of its clock."""
    landmarks: Landmarks = field(default_factory=Landmarks)
    doubt: str = ""
    """Why its loads may be too low. If they cannot count at all, this is `excluded` too."""

    @property
    def zero_s(self) -> float | None:
        """The zero of its clock by the calendar, or else by its logger's own count."""
        return self.first_stamp_s if self.start is None else self.start_s

    @property
    def take_off_s(self) -> float:
        return self.airborne[0][0]

    @property
    def landing_s(self) -> float:
        return self.airborne[-1][1]

    @property
    def span_s(self) -> float:
        return self.landing_s - self.take_off_s

    @property
    def airborne_s(self) -> float:
        return length_s(self.airborne)

    @property
    def is_whole(self) -> bool:
        return self.start_recorded and self.end_recorded and self.capture_rate >= _WHOLE_SHARE

    @property
    def is_utc(self) -> bool:
        return self.start is not None and self.start.tzinfo is not None

    @property
    def start_s(self) -> float | None:
        """The clock's zero in seconds since 1970, with a local clock taken as it reads."""
        if self.start is None:
            return None
        return (self.start if self.is_utc else self.start.replace(tzinfo=UTC)).timestamp()

    @property
    def clock_s(self) -> float | None:
        """The take-off on that scale."""
        return None if self.start_s is None else self.start_s + self.take_off_s


def length_s(spans: Spans) -> float:
    return sum(end - start for start, end in spans)


def slot_times(take_off_s: float, slots: int) -> Floats:
    """The middle of each slot of a profile."""
    return (math.floor(take_off_s / SLOT_S) + 0.5 + np.arange(slots)) * SLOT_S


def profile_from_bytes(data: bytes) -> Profile:
    return np.frombuffer(data, "<f2").reshape(PROFILE_ROWS, -1)
