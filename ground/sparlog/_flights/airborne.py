"""When a recording is in the air.

Airspeed proposes and altitude decides. A fast run is flight unless it never leaves the ground. The
slow time between runs is cut into climbs, descents and level stretches, and only a level stretch
can be ground. That rejects stalls, and it finds the flight when the pitot is dead or blocked.
Where the evidence is thin, the choice that counts more damage is taken and the doubt is named.
"""

from typing import Literal, NamedTuple, Self

import numpy as np

from sparlog._aircraft.model import FlightRules
from sparlog._arrays import Bools
from sparlog._flights.trace import Span, Trace
from sparlog._words.detectors import latched

FIELD_TOLERANCE = 25.0
"""In m. Covers a runway's slope and some hours' change in the weather."""
_LEVEL = 12.0
"""In m. Pressure altitude wanders this much over a roll on the runway."""
_SHORTEST_STOP_S = 6.0
"""A briefer fall to landing airspeed is left to the search for touch-and-goes."""
_LONGEST_STALL_S = 45.0
_APPROACH_S = 180.0
_SINK_S = 15.0
_HIGH_ABOVE_FIELD = 150.0
# A run that does not climb is a ground run if it is brief, or fairly brief and never fast.
_BRIEF_RUN_S = 30.0
_FAST_TAXI_S = 120.0
_FAST_TAXI_SPEED_RATIO = 1.3
SHORTEST_RUN_S = 5.0
# A climb or descent keeps this rate for three steps in a row. A reset altimeter does not.
_MOVE_STEP_S = 10.0
_MOVE_RATE = 0.8
_MOVE_STEPS = 3

_Neighbour = Literal["edge", "run", "climb", "descent"]


class Ground(NamedTuple):
    """A stretch on the ground. `doubt` says why the landing that began it is uncertain."""

    start_s: float
    end_s: float
    altitude: float | None
    doubt: str = ""


class _Level(NamedTuple):
    """A slow stretch with no climb or descent in it, and what lies on either side."""

    start_s: float
    end_s: float
    before: _Neighbour
    after: _Neighbour


class _Seen(NamedTuple):
    """What the air data shows of a level stretch."""

    level: _Level
    altitude: float | None
    is_slow: bool
    was_approached: bool = False
    stays_level: bool = False

    @classmethod
    def of(cls, level: _Level, trace: Trace, rules: FlightRules) -> Self:
        start_s, end_s = level.start_s, level.end_s
        is_slow = bool(np.count_nonzero(trace.airspeeds(start_s, end_s) <= rules.landing_airspeed))
        altitudes = np.sort(trace.altitudes(start_s, end_s))
        altitude = altitudes.item(len(altitudes) // 2) if len(altitudes) else None
        if altitude is None or level.before == "edge":
            return cls(level, altitude, is_slow)
        highest = trace.altitudes(start_s - _APPROACH_S, start_s).max(initial=-np.inf)
        stays_level = level.after != "edge" and bool(
            altitudes[-1] - trace.altitudes(start_s, end_s + _SINK_S).min() <= _LEVEL
        )
        return cls(
            level, altitude, is_slow, bool(highest - altitude >= rules.climb_height), stays_level
        )


def ground_stretches(trace: Trace, rules: FlightRules) -> tuple[list[Ground], list[Span]]:
    """The time on the ground, and the fast runs within it that never left it."""
    flown: list[Span] = []
    ground_runs: list[Span] = []
    for run in _fast_runs(trace, rules):
        (ground_runs if _stays_down(run, trace, rules) else flown).append(run)
    edges = [0.0, *(time_s for run in flown for time_s in run), trace.end_s]
    levels = [
        level
        for index in range(0, len(edges), 2)
        for level in _levels(
            _Level(
                edges[index],
                edges[index + 1],
                before="run" if index else "edge",
                after="run" if index + 2 < len(edges) else "edge",
            ),
            trace,
        )
    ]
    # The first pass finds the airfields, which settle the doubtful stretches in the second.
    seen = [_Seen.of(level, trace, rules) for level in levels if _may_be_ground(level)]
    first_pass = [_as_ground(one, []) for one in seen]
    fields = [
        ground.altitude
        for one, ground in zip(seen, first_pass, strict=True)
        if ground
        and ground.altitude is not None
        and (one.level.after != "edge" or not ground.doubt)
    ]
    grounds = [_as_ground(one, fields) for one in seen]
    noticed = [run for run in ground_runs if run[1] - run[0] >= SHORTEST_RUN_S]
    return [ground for ground in grounds if ground], noticed


def _fast_runs(trace: Trace, rules: FlightRules) -> list[Span]:
    """From each rise to take-off airspeed to the next fall to landing airspeed."""
    time_s, airspeed = trace.time_s, trace.airspeed_or_zero

    def crossing_s(sample: int, limit: float) -> float:
        if sample in (0, len(time_s)):
            return trace.end_s if sample else 0.0
        before, before_s = airspeed.item(sample - 1), time_s.item(sample - 1)
        share = (limit - before) / (airspeed.item(sample) - before)
        return float(before_s + share * (time_s.item(sample) - before_s))

    rises, falls = latched(airspeed >= rules.takeoff_airspeed, airspeed <= rules.landing_airspeed)
    runs: list[Span] = []
    for rise, fall in zip(rises.tolist(), falls.tolist(), strict=True):
        start_s = crossing_s(rise, rules.takeoff_airspeed)
        if runs and start_s - runs[-1][1] < _SHORTEST_STOP_S:
            start_s = runs.pop()[0]
        runs.append((start_s, crossing_s(fall, rules.landing_airspeed)))
    return runs


def _stays_down(run: Span, trace: Trace, rules: FlightRules) -> bool:
    start_s, end_s = run
    if end_s - start_s < SHORTEST_RUN_S:
        return True
    if start_s == 0 or end_s == trace.end_s or end_s - start_s >= _FAST_TAXI_S:
        return False
    altitudes = trace.altitudes(start_s, end_s)
    if len(altitudes) and np.ptp(altitudes) > rules.climb_height / 3:
        return False
    top = trace.airspeeds(start_s, end_s).max(initial=0)
    slow = len(altitudes) and top < _FAST_TAXI_SPEED_RATIO * rules.takeoff_airspeed
    return bool(end_s - start_s < _BRIEF_RUN_S or slow)


def _levels(slow: _Level, trace: Trace) -> list[_Level]:
    """What is left of a slow stretch once its climbs and descents are taken out."""
    moves: list[tuple[float, float, _Neighbour]] = []
    if len(trace.altitude.time_s) and slow.end_s - slow.start_s > _MOVE_STEPS * _MOVE_STEP_S:
        grid_s = np.arange(slow.start_s, slow.end_s, _MOVE_STEP_S)
        altitude = trace.altitude_at(grid_s)
        rate = (altitude[1:] - altitude[:-1]) / _MOVE_STEP_S
        kinds: dict[_Neighbour, Bools] = {
            "climb": rate >= _MOVE_RATE,
            "descent": rate <= -_MOVE_RATE,
        }
        for kind, moving in kinds.items():
            if np.count_nonzero(moving) < _MOVE_STEPS:
                continue
            moves += [
                (float(grid_s[first]), float(grid_s[last]), kind)
                for first, last in zip(*latched(moving, ~moving), strict=True)
                if last - first >= _MOVE_STEPS
            ]
    levels, start_s, before = [], slow.start_s, slow.before
    for move_start_s, move_end_s, kind in sorted(moves):
        levels.append(_Level(start_s, move_start_s, before, kind))
        start_s, before = move_end_s, kind
    levels.append(_Level(start_s, slow.end_s, before, slow.after))
    return [level for level in levels if level.end_s > level.start_s]


def _may_be_ground(level: _Level) -> bool:
    return level.before != "climb" and level.after != "descent"


def _as_ground(seen: _Seen, fields: list[float]) -> Ground | None:
    level, altitude, is_slow, approached, stays_level = seen
    start_s, end_s = level.start_s, level.end_s
    is_long = end_s - start_s > _LONGEST_STALL_S
    if level.before == "edge":
        started_down = is_slow or is_long or level.after != "run"
        return Ground(start_s, end_s, altitude) if started_down else None
    if altitude is None:
        doubt = "" if is_long else "with no altitude, a stall would look the same"
        return Ground(start_s, end_s, None, doubt) if is_slow else None
    # A landing roll ends in a fall of airspeed. After a descent, the pitot had already failed.
    doubt = "" if is_slow and level.before == "run" else "found from altitude alone"
    at_a_field = any(abs(altitude - field) <= FIELD_TOLERANCE for field in fields)
    if level.after == "edge":
        if at_a_field or approached:
            return Ground(start_s, end_s, altitude, doubt if is_long or not is_slow else "")
        is_high = bool(fields) and altitude > max(fields) + _HIGH_ABOVE_FIELD
        unseen = "no approach was seen"
        return Ground(start_s, end_s, altitude, unseen) if is_slow and not is_high else None
    if (is_long or stays_level) and (at_a_field or (approached and not doubt)):
        return Ground(start_s, end_s, altitude, doubt)
    return None
