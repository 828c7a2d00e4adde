"""Decides whether two records are of one flight.

Merging two flights hides damage, and counting one twice only overstates it. So a clock or a
recording number is never enough alone: the records must also show the same flying.
"""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from sparlog._arrays import Floats
from sparlog._fleet.duplicates.landmarks import shift_between, tolerance_g
from sparlog._fleet.duplicates.outline import SLOT_S, Outline, Profile, slot_times
from sparlog._fleet.duplicates.sources import files_of
from sparlog._units import HOUR, MINUTE

CLOCK_ERROR_S = 5 * MINUTE
WIDEST_ZONE_S = 14 * HOUR
_ZONE_STEP_S = 15 * MINUTE
_SEARCH_STEP_S = 5.0
_EDGE_S = 45.0
"""How far two instruments may differ on the moment of a take-off or a landing."""
_LEAST_OVERLAP = 0.5
_FEWEST_SLOTS = 4
_CUT_SLOTS = 2
# The mean differences allowed in m and m/s. An altimeter's setting is taken out first.
_ALTITUDE_ERROR = 30.0
_AIRSPEED_ERROR = 4.0
_SAME_AIR_SHARE = 0.1
_COPY_AIR_SHARE = 0.5
"""A cut copy has its profile at other moments, which shows in climbs."""
_COPY_OFFSETS = (16.0, 0.5)
"""In m and m/s: half of the coarsest rounding, for a copy has no other altimeter setting."""
_STORED_ERROR = 2e-3
_ROUNDING = 1e-4
_SAME_LOAD_G = 0.01
_SAME_LOAD_SHARE = 0.9
# A slow log misses up to half of each gust that a recorder sees.
_LOAD_RATIO = 2.0
_LOAD_MARGIN_G = 0.1
_LEAST_CORRELATION = 0.3
"""Whatever their rates, two instruments see their larger loads at the same times."""
# With no clock, a download and a log must show the same loads, of at least this size.
SAME_LENGTH_S = 5.0
_TELLING_LOAD_G = 0.1
_FILTERED_LOAD_G = 0.03
_SAME_DAMAGE_SHARE = 0.1

Kind = Literal["same words", "same flight", "clash"]
"""A clash is two different flights whose clocks put one aircraft in both at once."""


@dataclass(frozen=True)
class Candidate:
    """One file's record of a flight."""

    id: str
    source: str
    tail: str
    outline: Outline
    profile: Profile


@dataclass(frozen=True)
class Link:
    kind: Kind
    shift_s: float
    """Added to a time of the second record, it gives the same moment in the first."""


def compare(first: Candidate, second: Candidate) -> Link | None:
    a, b = first.outline, second.outline
    apart_s = None if a.start_s is None or b.start_s is None else b.start_s - a.start_s
    if first.source == second.source:
        return None if apart_s is None else _written_twice(first, second, apart_s)
    same_recorder = a.recorder is not None and a.recorder == b.recorder
    if same_recorder and (link := _by_recording(first, second, apart_s)):
        return link
    if first.tail != second.tail:
        return None
    if link := _by_shared_file(first, second):
        return link
    if apart_s is None:
        tests = () if same_recorder else (_by_content, _by_each_load, _by_landmarks)
        return next(filter(None, (test(first, second) for test in tests)), None)
    if a.is_utc != b.is_utc:
        return _across_zones(first, second, apart_s)
    shift_s = None if same_recorder else _best_shift(first, second, apart_s)
    if shift_s is not None and (_overlap_s(a, b, apart_s) > 0 or _same_ends(a, b, shift_s)):
        same_words = a.fingerprints[0] == b.fingerprints[0]
        return Link("same words" if same_words else "same flight", shift_s)
    return Link("clash", apart_s) if _overlap_s(a, b, apart_s) > _EDGE_S else None


def compare_across_a_move(first: Candidate, second: Candidate) -> Link | None:
    """Records that once had one tail. Their loads must agree too, as their tails do not."""
    link = compare(first, replace(second, tail=first.tail))
    if link is None or link.kind == "clash":
        return None
    return link if _loads_agree(_without_cuts(first), _without_cuts(second), link.shift_s) else None


def _without_cuts(one: Candidate) -> Candidate:
    """Where a record is cut, a load that spans the cut is in it only in part."""
    profile = one.profile.copy()
    if not one.outline.start_recorded:
        profile[2, :_CUT_SLOTS] = np.nan
    if not one.outline.end_recorded:
        profile[2, -_CUT_SLOTS:] = np.nan
    return replace(one, profile=profile)


def _written_twice(first: Candidate, second: Candidate, apart_s: float) -> Link | None:
    """Logs that were pasted together may hold one flight twice."""
    a, b = first.outline, second.outline
    at_once = abs(a.take_off_s - b.take_off_s - apart_s) <= SAME_LENGTH_S
    return _by_content(first, second) if at_once and first.tail == second.tail else None


def _overlap_s(a: Outline, b: Outline, shift_s: float) -> float:
    return min(a.landing_s, b.landing_s + shift_s) - max(a.take_off_s, b.take_off_s + shift_s)


def _overlap(a: Outline, b: Outline, shift_s: float) -> bool:
    return _overlap_s(a, b, shift_s) >= _LEAST_OVERLAP * min(a.span_s, b.span_s)


def _same_ends(a: Outline, b: Outline, shift_s: float) -> bool:
    """Without this, a hop or a fragment just before a flight could pass for a part of it."""
    apart_s = (a.take_off_s - b.take_off_s - shift_s, a.landing_s - b.landing_s - shift_s)
    recorded = all(one.start_recorded and one.end_recorded for one in (a, b))
    return recorded and max(map(abs, apart_s)) <= _EDGE_S


def _by_recording(first: Candidate, second: Candidate, apart_s: float | None) -> Link | None:
    """The words must match too: a recorder that is flashed afresh numbers from the start again."""
    a, b = first.outline, second.outline
    if not set(a.recording_numbers) & set(b.recording_numbers):
        return None
    if a.clock_recording == b.clock_recording:
        same_time = abs(apart_s or 0) <= CLOCK_ERROR_S and _overlap(a, b, 0)
        shift_s = 0.0 if same_time else None
    elif apart_s is not None:
        shift_s = _best_shift(first, second, apart_s)
    else:
        shift_s = _best_shift(first, second, a.landing_s - b.landing_s)
    if shift_s is None or _air_error(first, second, shift_s) > 1:
        return None
    if _is_intact(a) and _is_intact(b):
        same = a.fingerprints[0] in b.fingerprints or b.fingerprints[0] in a.fingerprints
    elif a.clock_recording == b.clock_recording:
        # A gap or a cut may have taken the last load before it, so one slot is let off.
        differences = np.abs(np.subtract(*_loads(first, second, 0)))
        wrong = np.count_nonzero(differences > _SAME_LOAD_G)
        same = bool(wrong <= 1 + (1 - _SAME_LOAD_SHARE) * len(differences))
    else:
        same = _loads_agree(first, second, shift_s)
    return Link("same words", shift_s) if same else None


def _is_intact(outline: Outline) -> bool:
    return outline.is_whole and outline.has_rainflow and math.isclose(outline.capture_rate, 1)


def _by_content(first: Candidate, second: Candidate) -> Link | None:
    """With no clock to go by, only rounding may tell the two apart."""
    a, b = first.outline, second.outline
    shift_s = a.take_off_s - b.take_off_s
    same = (
        a.fingerprints[0] == b.fingerprints[0]
        and math.isclose(a.airborne_s, b.airborne_s, rel_tol=_ROUNDING)
        and math.isclose(a.life_used, b.life_used, rel_tol=_ROUNDING)
        and not _air_error(first, second, shift_s) > _SAME_AIR_SHARE
    )
    return Link("same words", shift_s) if same else None


def _by_each_load(first: Candidate, second: Candidate) -> Link | None:
    """A recorder filters and rounds what it feels, so its words never equal a log's exactly."""
    a, b = first.outline, second.outline
    shift_s = a.take_off_s - b.take_off_s
    ours, theirs = _loads(first, second, shift_s)
    differences = np.abs(ours - theirs)[np.maximum(ours, theirs) > _TELLING_LOAD_G]
    same = (
        (a.recorder is None) != (b.recorder is None)
        and abs(a.span_s - b.span_s) <= SAME_LENGTH_S
        and math.isclose(a.life_used, b.life_used, rel_tol=_SAME_DAMAGE_SHARE)
        and not _air_error(first, second, shift_s) > 1
        and len(differences) > 0
        and np.mean(differences <= _FILTERED_LOAD_G) >= _SAME_LOAD_SHARE
    )
    return Link("same flight", shift_s) if same else None


def _by_shared_file(first: Candidate, second: Candidate) -> Link | None:
    """A flight that was joined from several logs, and a part of it."""
    a, b = first.outline, second.outline
    if a.recorder is not None or a.zero_s is None or b.zero_s is None:
        return None
    shares = not set(files_of(first.source)).isdisjoint(files_of(second.source))
    shift_s = b.zero_s - a.zero_s
    return Link("same words", shift_s) if shares and _overlap_s(a, b, shift_s) > 0 else None


def _by_landmarks(first: Candidate, second: Candidate) -> Link | None:
    """A copy of a log that was cut or rounded: no large load of either is absent from the other."""
    a, b = first.outline, second.outline
    spans = (a.take_off_s, a.landing_s), (b.take_off_s, b.landing_s)
    shift_s = shift_between(a.landmarks, b.landmarks, spans)
    if shift_s is None:
        return None
    same = (
        not _air_error(first, second, shift_s) > _COPY_AIR_SHARE
        and not any(
            abs(differences.sum()) > most * len(differences)
            for row, most in enumerate(_COPY_OFFSETS)
            for differences in [np.subtract(*_paired(first, second, shift_s, row))]
        )
        and _holds_landmarks(first, second, shift_s)
        and _holds_landmarks(second, first, -shift_s)
    )
    return Link("same words", shift_s) if same else None


def _holds_landmarks(first: Candidate, second: Candidate, shift_s: float) -> bool:
    """Whether the first has the second's take-off, landing and large loads, as far as it goes."""
    a, b = first.outline, second.outline
    early_s, late_s = a.take_off_s - b.take_off_s - shift_s, b.landing_s + shift_s - a.landing_s
    if (a.start_recorded and early_s > SAME_LENGTH_S) or (
        a.end_recorded and late_s > SAME_LENGTH_S
    ):
        return False
    time_s, sizes = np.array(b.landmarks.time_s) + shift_s, np.abs(np.array(b.landmarks.nz) - 1)
    inside = (time_s > a.take_off_s + SAME_LENGTH_S) & (time_s < a.landing_s - SAME_LENGTH_S)
    around_s = time_s[inside, None] + (-SAME_LENGTH_S, SAME_LENGTH_S)
    slots = (around_s // SLOT_S - a.take_off_s // SLOT_S).astype(np.int64)
    ours = first.profile[2].take(slots, mode="clip").max(axis=1) * (1 + _STORED_ERROR)
    return not (ours < sizes[inside] - tolerance_g(a.landmarks, b.landmarks)).any()


def _across_zones(first: Candidate, second: Candidate, apart_s: float) -> Link | None:
    """One clock is local, in a zone that is not known, so the flying must agree in every way."""
    a, b = first.outline, second.outline
    zones_s = np.arange(-WIDEST_ZONE_S, WIDEST_ZONE_S + 1, _ZONE_STEP_S)
    for zone_s in sorted(zones_s.tolist(), key=abs):
        shift_s = _best_shift(first, second, apart_s + zone_s)
        if (
            shift_s is not None
            and not np.isnan(_air_error(first, second, shift_s))
            and _edges_fit(a, b, shift_s)
            and _edges_fit(b, a, -shift_s)
            and _loads_agree(first, second, shift_s)
        ):
            return Link("same flight", shift_s)
    return None


def _edges_fit(a: Outline, b: Outline, shift_s: float) -> bool:
    """Whether the second never takes off or lands while the first shows it in mid-air."""
    edges_s = [b.take_off_s] * b.start_recorded + [b.landing_s] * b.end_recorded
    return not any(
        start + _EDGE_S < edge_s + shift_s < end - _EDGE_S
        for edge_s in edges_s
        for start, end in a.airborne
    )


def _best_shift(first: Candidate, second: Candidate, near_s: float) -> float | None:
    """The shift, within the error of the clocks, at which the air data agree."""
    a, b = first.outline, second.outline
    reach_s = min(CLOCK_ERROR_S, max(a.span_s, b.span_s) / 2)
    if _overlap_s(a, b, near_s) < -reach_s:
        return None
    steps = int(reach_s // _SEARCH_STEP_S)
    shifts = [near_s + step * _SEARCH_STEP_S for step in sorted(range(-steps, steps + 1), key=abs)]
    shifts = [shift_s for shift_s in shifts if _overlap(a, b, shift_s)]
    errors = np.array([_air_error(first, second, shift_s) for shift_s in shifts])
    if np.isfinite(errors).any():
        # On a level profile every shift fits, so the take-offs and landings choose among them.
        fitting = [
            (not (_edges_fit(a, b, shift_s) and _edges_fit(b, a, -shift_s)), error, place)
            for place, (shift_s, error) in enumerate(zip(shifts, errors.tolist(), strict=True))
            if error <= 1
        ]
        return shifts[min(fitting)[-1]] if fitting else None
    # With no air data to compare, both ends must agree.
    ends_s = (a.take_off_s - b.take_off_s, a.landing_s - b.landing_s)
    agree = abs(ends_s[0] - near_s) <= reach_s and abs(ends_s[0] - ends_s[1]) <= _EDGE_S
    return ends_s[0] if agree else None


def _paired(first: Candidate, second: Candidate, shift_s: float, row: int) -> tuple[Floats, Floats]:
    """One row of both profiles, at the moments for which both have it."""
    times = [slot_times(one.outline.take_off_s, one.profile.shape[1]) for one in (first, second)]
    ours = first.profile[row].astype(np.float64)
    theirs = np.interp(times[0], times[1] + shift_s, second.profile[row], np.nan, np.nan)
    known = np.isfinite(ours + theirs)
    return ours[known], theirs[known]


def _air_error(first: Candidate, second: Candidate, shift_s: float) -> float:
    """The worse channel's difference as a share of what is allowed. NaN with too little data."""
    errors = []
    altitude = np.subtract(*_paired(first, second, shift_s, 0))
    if len(altitude) >= _FEWEST_SLOTS:
        errors.append(np.abs(altitude - altitude.mean()).mean() / _ALTITUDE_ERROR)
    airspeed = np.subtract(*_paired(first, second, shift_s, 1))
    if len(airspeed) >= _FEWEST_SLOTS:
        errors.append(np.abs(airspeed).mean() / _AIRSPEED_ERROR)
    return float(max(errors, default=np.nan))


def _loads(first: Candidate, second: Candidate, shift_s: float) -> tuple[Floats, Floats]:
    return _paired(first, second, shift_s, 2)


def _loads_agree(first: Candidate, second: Candidate, shift_s: float) -> bool:
    ours, theirs = _loads(first, second, shift_s)
    if not len(ours):
        return True
    if min(ours.std(), theirs.std()) > _FILTERED_LOAD_G and (
        np.corrcoef(ours, theirs)[0, 1] < _LEAST_CORRELATION
    ):
        return False
    gentler, rougher = sorted((ours.mean(), theirs.mean()))
    return bool(rougher <= _LOAD_RATIO * gentler + _LOAD_MARGIN_G)
