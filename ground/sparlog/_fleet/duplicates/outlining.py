"""Takes the parts of an outline from a flight."""

import hashlib
import math

import numpy as np

from sparlog._arrays import Floats
from sparlog._fleet.duplicates.landmarks import Landmarks, landmarks_of
from sparlog._fleet.duplicates.outline import PROFILE_ROWS, SLOT_S, Profile, Spans, slot_times
from sparlog._flights.model import Flight
from sparlog._words.log_identity import has_ground_speed
from sparlog._words.model import Lost

_TIME_STEP_S = 0.01
_NZ_STEP_G = 1e-6


def measured_spans(flight: Flight) -> Spans:
    gaps = sorted((gap.start_s, gap.end_s) for gap in flight.words.gaps if gap.lost == Lost.LOADS)
    spans = []
    for start_s, end_s in flight.airborne:
        for gap_start_s, gap_end_s in (*gaps, (end_s, end_s)):
            if start_s < min(gap_start_s, end_s):
                spans.append((start_s, min(gap_start_s, end_s)))
            start_s = max(start_s, gap_end_s)
    return tuple(spans)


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
    profile = np.full((PROFILE_ROWS, len(middle_s)), np.nan)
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
