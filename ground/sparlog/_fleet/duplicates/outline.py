"""The outline of a flight that tells its copies from other flights."""

import hashlib
import math
from dataclasses import dataclass, field
from datetime import UTC, datetime

import numpy as np
from numpy.typing import NDArray

from sparlog._arrays import Floats
from sparlog._fleet.duplicates.landmarks import Landmarks, landmarks_of
from sparlog._flights.model import Flight
from sparlog._words.log_identity import has_ground_speed
from sparlog._words.model import Lost

SLOT_S = 15.0
_WHOLE_SHARE = 0.99
"""A flight with this share of its loads counts as whole: real logs all drop a few samples."""
_CHANNELS = 3
_TIME_STEP_S = 0.01
_NZ_STEP_G = 1e-6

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


def measured_spans(flight: Flight) -> Spans:
    gaps = sorted((gap.start_s, gap.end_s) for gap in flight.words.gaps if gap.lost == Lost.LOADS)
    spans = []
    for start_s, end_s in flight.airborne:
        for gap_start_s, gap_end_s in (*gaps, (end_s, end_s)):
            if start_s < min(gap_start_s, end_s):
                spans.append((start_s, min(gap_start_s, end_s)))
            start_s = max(start_s, gap_end_s)
    return tuple(spans)


def slot_times(take_off_s: float, slots: int) -> Floats:
    """The middle of each slot of a profile."""
    return (math.floor(take_off_s / SLOT_S) + 0.5 + np.arange(slots)) * SLOT_S


def profile_from_bytes(data: bytes) -> Profile:
    return np.frombuffer(data, "<f2").reshape(_CHANNELS, -1)


def _loads_in_air(flight: Flight) -> tuple[Floats, Floats]:
    turns, peaks = flight.words.turning_points, flight.words.peaks
    time_s, nz = (turns.time_s, turns.value) if len(turns.time_s) else (peaks.time_s, peaks.nz)
    inside = (time_s >= flight.take_off_s) & (time_s <= flight.airborne[-1][1])
    return time_s[inside], nz[inside]


def landmarks_in(flight: Flight) -> Landmarks:
    is_log = flight.words.identity.origin == "log"
    return landmarks_of(*_loads_in_air(flight)) if is_log else Landmarks()


def profile_of(flight: Flight) -> Profile:
    first = math.floor(flight.take_off_s / SLOT_S)
    middle_s = slot_times(flight.take_off_s, int(flight.airborne[-1][1] // SLOT_S) - first + 1)
    profile = np.full((_CHANNELS, len(middle_s)), np.nan)
    air = flight.words.air
    if len(air.time_s):
        profile[0] = np.interp(middle_s, air.time_s, air.altitude, np.nan, np.nan)
        profile[1] = np.interp(middle_s, air.time_s, air.airspeed, np.nan, np.nan)
    if has_ground_speed(flight.words):  # The wind would part it from another instrument's record.
        profile[1] = np.nan
    time_s, nz = _loads_in_air(flight)
    profile[2] = 0
    np.maximum.at(profile[2], (time_s // SLOT_S).astype(np.int64) - first, np.abs(nz - 1))
    rows = {Lost.ALTITUDE: 0, Lost.AIRSPEED: 1, Lost.LOADS: 2, Lost.TURNING_POINTS: 2}
    for gap in flight.words.gaps:
        near = (middle_s > gap.start_s - SLOT_S) & (middle_s < gap.end_s + SLOT_S)
        profile[rows[gap.lost], near] = np.nan
    return profile.astype("<f2")


def fingerprints_of(flight: Flight) -> tuple[str, str]:
    """Rounded, but only finely, so that a file saved again on another time base still matches."""
    time_s, nz = _loads_in_air(flight)
    # The odd offset keeps round figures, which files are full of, off the rounding edges.
    steps = np.column_stack(((time_s - time_s[:1]) / _TIME_STEP_S, nz / _NZ_STEP_G))
    rounded = np.floor(steps + 0.4321).astype("<i8")
    whole, shorter = (
        hashlib.blake2b(part.tobytes(), digest_size=8).hexdigest()
        for part in (rounded, rounded[:-1])
    )
    return whole, shorter
