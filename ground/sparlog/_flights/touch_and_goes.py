"""Landings on which the airspeed never falls to `landing_airspeed` for long.

Each one is a valley in the altitude. At the height of an airfield that the recording knows, a slow
enough valley is a landing. Elsewhere its floor must also be as flat as a runway around the lowest
airspeed, whereas a stall sinks and unloads the wing just then.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sparlog._aircraft.model import FlightRules
from sparlog._arrays import Floats
from sparlog._flights.airborne import FIELD_TOLERANCE
from sparlog._flights.model import Landing
from sparlog._flights.trace import Span, Trace, between, rows_within
from sparlog._words.detectors import latched, turning_points
from sparlog._words.model import Peaks, Steps

RUNWAY_HEIGHT = 8.0
"""In m. Pressure altitude cannot tell a pass this low from a roll on the wheels."""
_DOUBTFUL_SPEED_RATIO = 1.15
"""A pass at runway height up to this much too fast may have touched, so it counts."""
_REACH_S = 45
_WINDOW_S = np.arange(-_REACH_S, _REACH_S + 1.0)
_FLOOR_MARGIN_S = 6
"""Airspeed may be lowest just after the wheels leave."""
# A roll is on the floor for at least this long around its lowest airspeed.
_ROLL_BEFORE_S, _ROLL_AFTER_S = 5, 3
_STALL_NZ, _STALL_LENGTH_S, _STALL_NEAR_S = 0.7, 1.5, 6.0
_SINKING_S = (4.0, 12.0)
"""Wheels on a runway allow no trough this long. A longer one is more likely the sensor's offset."""
_BOUNCE_S = 10.0
"""Wheels that are off the ground for less than this have bounced."""


class _Valley(NamedTuple):
    time_s: float
    """Of the lowest airspeed near the floor."""
    altitude: float
    airspeed: float | None
    is_like_a_roll: bool = False
    is_near_a_roll: bool = False
    """Like one but for a little too much airspeed, as on a go-around."""


def touch_and_goes(
    spans: list[Span], trace: Trace, peaks: Peaks, rules: FlightRules, fields: list[float]
) -> tuple[list[Landing], list[float]]:
    """The touch-and-goes within the spans, and the times of passes that were too fast.

    `fields` holds the altitudes of the known airfields.
    """
    limit = rules.touch_and_go_airspeed or rules.takeoff_airspeed
    landings, low_passes_s = [], []
    valleys: list[_Valley] = []
    for span in spans:
        altitude = between(trace.altitude, *span)
        if not len(altitude.time_s):
            landings += _airspeed_dips(span, trace, limit)
        turns = turning_points(altitude.value, rules.climb_height)
        starts_low = len(turns) > 1 and altitude.value[turns[0]] < altitude.value[turns[1]]
        if len(lows := turns[2 if starts_low else 1 : -1 : 2]):
            valleys += _valleys(altitude.time_s[lows], span, trace, peaks, limit)
    rolls = sorted([valley.altitude for valley in valleys if valley.is_like_a_roll])
    fields = sorted(fields)
    for valley in valleys:
        lowest, highest = valley.altitude - RUNWAY_HEIGHT, valley.altitude + RUNWAY_HEIGHT
        # Two rolls at one height show an airfield that the aircraft never stopped at.
        is_at_a_field = (
            _count_within(fields, lowest, valley.altitude + FIELD_TOLERANCE) > 0
            or _count_within(rolls, lowest, highest) > 1
        )
        doubt = _doubt(valley, is_at_a_field, limit)
        if doubt is not None:
            landings.append(Landing(valley.time_s, "touch-and-go", doubt))
        elif is_at_a_field or valley.is_near_a_roll:
            low_passes_s.append(valley.time_s)
    return landings, low_passes_s


def _doubt(valley: _Valley, is_at_a_field: bool, limit: float) -> str | None:
    """Empty for a certain landing, the reason for an uncertain one, and None for no landing."""
    if not is_at_a_field:
        return "it was not at the height of a known airfield" if valley.is_like_a_roll else None
    if valley.airspeed is None:
        return "found from altitude alone"
    if valley.airspeed < limit:
        return ""
    if valley.airspeed < _DOUBTFUL_SPEED_RATIO * limit:
        return "it reached runway height but stayed fast, so it may be a go-around"
    return None


def _valleys(
    bottoms_s: Floats, span: Span, trace: Trace, peaks: Peaks, limit: float
) -> Iterator[_Valley]:
    altitude = trace.altitude_at(
        np.minimum(np.maximum(bottoms_s[:, None] + _WINDOW_S, span[0]), span[1])
    )
    bottoms = altitude[:, _REACH_S]
    is_above = altitude > bottoms[:, None] + RUNWAY_HEIGHT
    # The seconds from each bottom to the edges of its floor, or 0 for an edge out of reach.
    before_s, after_s = is_above[:, _REACH_S::-1].argmax(1), is_above[:, _REACH_S:].argmax(1)
    earliest_s, latest_s = (
        bottoms_s + sign * np.where(edge_s, edge_s + _FLOOR_MARGIN_S, _REACH_S)
        for sign, edge_s in ((-1, before_s), (1, after_s))
    )
    times_s, airspeeds = trace.airspeed.time_s, trace.airspeed.value
    firsts = times_s.searchsorted(np.maximum(earliest_s, span[0]))
    lasts = times_s.searchsorted(np.minimum(latest_s, span[1]))
    columns = [column.tolist() for column in (bottoms_s, bottoms, before_s, after_s, firsts, lasts)]
    for bottom_s, bottom, before, after, first, last in zip(*columns, strict=True):
        if first == last:
            yield _Valley(bottom_s, bottom, None)
            continue
        slowest = first + int(airspeeds[first:last].argmin())
        time_s, lowest = times_s.item(slowest), airspeeds.item(slowest)
        is_near_a_roll = (
            lowest < _DOUBTFUL_SPEED_RATIO * limit
            and min(before, after) > 0
            and _ROLL_BEFORE_S - before < time_s - bottom_s < after - _ROLL_AFTER_S
            and not _unloads(peaks, time_s)
        )
        yield _Valley(time_s, bottom, lowest, is_near_a_roll and lowest < limit, is_near_a_roll)


def _unloads(peaks: Peaks, time_s: float) -> bool:
    """Whether a trough around this time is a stall's, or too long for wheels on a runway."""
    near = rows_within(peaks.time_s, time_s - _STALL_NEAR_S, time_s + _STALL_NEAR_S)
    columns = [column[near].tolist() for column in (peaks.time_s, peaks.nz, peaks.length_s)]
    return any(
        (nz < _STALL_NZ and length_s >= _STALL_LENGTH_S)
        or (
            nz < 1
            and _SINKING_S[0] <= length_s < _SINKING_S[1]
            and time_s - _ROLL_BEFORE_S <= at_s <= time_s + _ROLL_AFTER_S
        )
        for at_s, nz, length_s in zip(*columns, strict=True)
    )


def _count_within(ordered: list[float], least: float, most: float) -> int:
    return bisect_right(ordered, most) - bisect_left(ordered, least)


def _airspeed_dips(span: Span, trace: Trace, limit: float) -> list[Landing]:
    """Without altitude, every dip below the limit may be a touch-and-go."""
    airspeed = between(trace.airspeed, *span)
    is_flying = airspeed.value > _DOUBTFUL_SPEED_RATIO * limit
    return [
        Landing(
            float(airspeed.time_s[first + airspeed.value[first:last].argmin()]),
            "touch-and-go",
            "with no altitude, slow flight would look the same",
        )
        for first, last in zip(*latched(airspeed.value < limit, is_flying), strict=True)
        if last < len(is_flying) and is_flying[:first].any()
    ]


def wheel_contacts(on_wheels: Steps, end_s: float) -> list[Span]:
    """Each time that the wheels carried weight, with bounces joined up."""
    edges_s = np.append(on_wheels.time_s, end_s).tolist()
    contacts: list[Span] = []
    for first, last in zip(*latched(on_wheels.value == 1, on_wheels.value == 0), strict=True):
        start_s = edges_s[first]
        if contacts and start_s - contacts[-1][1] < _BOUNCE_S:
            start_s = contacts.pop()[0]
        contacts.append((start_s, edges_s[last]))
    return contacts
