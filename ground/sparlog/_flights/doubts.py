"""Signs that a flight's channels are dead or out of step, so that loads or landings are missed."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from sparlog._aircraft.model import FlightRules
from sparlog._arrays import Floats
from sparlog._flights.airborne import FIELD_TOLERANCE
from sparlog._flights.blind import SUSTAINED_S
from sparlog._flights.model import Flight
from sparlog._flights.shift import gusts_on_the_ground_s
from sparlog._flights.touch_and_goes import RUNWAY_HEIGHT
from sparlog._flights.trace import Span, is_within, rows_within
from sparlog._logs.doubts import HIDDEN_LANDINGS, MAY_BE_LOW
from sparlog._logs.plausible import AIRSPEED, ALTITUDE
from sparlog._logs.sanity import SLOWEST_RATE_HZ
from sparlog._logs.signals import median, runs
from sparlog._logs.stuck import is_noisy
from sparlog._words.model import UNKNOWN, AirData, Lost, Peaks

_FLIGHT_LOAD_G = 0.3
_TILTED_NZ = 0.5
"""An aircraft at rest, as a glider on its wing tip, may read anything down to this."""
_ALIASED_SAMPLES = 8
"""Vibration that a slow log aliases does not hold a large load for so many samples."""
_LONGEST_BUMP_S = 0.35
"""An aircraft bounces on its gear at 1.5 Hz or more."""
_STILL_ALTITUDE_S, _STILL_AIRSPEED_S = (12.0, 18.0), (30.0, 10.0)
"""How far from a time to look, and how long a value must hold there."""
_SHORTEST_ROLL_S = 3.0
_FEWEST_STILL = 8
_SAME_LANDING_S = 45.0
_LIFT_OFF_HEIGHT = 15.0
_LONGEST_ROLL_S = 45.0
"""From take-off airspeed to that height."""
_FASTEST_LIFT_OFF = 2.0
"""Times the take-off airspeed."""


def flight_loads_outside(peaks: Peaks, airborne: Sequence[Span], least_s: float) -> list[float]:
    """The times of loads that only flight makes, and that lie outside these spans."""
    is_large = (peaks.nz >= 1 + _FLIGHT_LOAD_G) | (peaks.nz <= _TILTED_NZ)
    time_s = peaks.time_s[is_large & (peaks.length_s >= least_s)]
    return list(time_s[~is_within(time_s, airborne)].tolist()) if len(time_s) else []


def flight_doubts(flight: Flight, low_passes_s: list[float], rules: FlightRules) -> Iterator[str]:
    if stray_s := _stray_loads_s(flight):
        yield (
            f"a load at {stray_s[0]:.0f} s looks like flight, but the air data puts it on the "
            f"ground. If nz and the air data are out of step, {MAY_BE_LOW}"
        )
    elif (gusty_s := gusts_on_the_ground_s(flight)) is not None:
        yield (
            f"nz shows gusts at {gusty_s:.0f} s, on the ground, and none at the other end of the "
            f"flight. If nz and the air data are out of step, {MAY_BE_LOW}"
        )
    switch = flight.words.on_wheels.value
    if (not len(switch) or UNKNOWN in switch) and (
        cause := _blind_dip(flight, rules) or _unsure_pass(flight, low_passes_s, rules)
    ):
        yield f"{cause}, so {HIDDEN_LANDINGS}. Give them on Form A"


def _stray_loads_s(flight: Flight) -> list[float]:
    """Those that the wheels cannot hold so long, and a slow gust that tops all in the air."""
    peaks, samples_s = flight.words.peaks, flight.words.samples.time_s
    stray_s = flight_loads_outside(peaks, flight.airborne, _LONGEST_BUMP_S)
    if not stray_s:
        return stray_s
    step_s = median(np.diff(samples_s)) if len(samples_s) > 1 else 0.0
    if step_s <= 1 / SLOWEST_RATE_HZ and (top_s := peaks.time_s.item(peaks.nz.argmax())) in stray_s:
        return [top_s]
    return flight_loads_outside(peaks, flight.airborne, max(SUSTAINED_S, _ALIASED_SAMPLES * step_s))


def _is_still(values: Floats, air: AirData, time_s: float, reach_s: float, least_s: float) -> bool:
    """Whether a channel holds exactly one value so long near a time, in restless air data."""
    near = rows_within(air.time_s, time_s - reach_s, time_s + reach_s)
    own = values[near]
    if np.count_nonzero(own[1:] == own[:-1]) < _FEWEST_STILL - 1:
        return False
    starts, lengths = runs(own)
    held_s = air.time_s[near][starts + lengths - 1] - air.time_s[near][starts]
    if not np.any((lengths >= _FEWEST_STILL) & (held_s >= least_s)):
        return False
    return is_noisy(AIRSPEED, air.airspeed) or is_noisy(ALTITUDE, air.altitude)


def _blind_dip(flight: Flight, rules: FlightRules) -> str:
    """Airspeed falls as on a touch-and-go, or is not known, but the altitude shows no valley."""
    air = flight.words.air
    is_fast = air.airspeed >= (rules.touch_and_go_airspeed or rules.takeoff_airspeed)
    edges = ((is_fast[1:] != is_fast[:-1]).nonzero()[0] + 1).tolist()
    if edges and not is_fast[0]:
        del edges[0]
    landed_s = [one.time_s for one in flight.landings]
    for first, end in zip(edges[::2], edges[1::2], strict=False):
        start_s, end_s = air.time_s.item(first), air.time_s.item(end)
        time_s = (start_s + end_s) / 2
        if any(start_s - _SAME_LANDING_S < one < end_s + _SAME_LANDING_S for one in landed_s):
            continue
        if not any(up_s < time_s < down_s for up_s, down_s in flight.airborne):
            continue
        if _is_still(air.altitude, air, time_s, *_STILL_ALTITUDE_S):
            return f"the altitude stands still while the aircraft is slow at {time_s:.0f} s"
        if np.isnan(air.altitude[first:end]).any() and not _is_filled(flight, time_s):
            return f"there is no altitude while the aircraft may be slow at {time_s:.0f} s"
        if end_s - start_s >= _SHORTEST_ROLL_S and _is_like_a_roll(flight, slice(first, end)):
            return f"the aircraft is slow at the height of an airfield at {time_s:.0f} s"
    return ""


def _is_like_a_roll(flight: Flight, slow: slice) -> bool:
    """Whether a slow spell, well after any take-off, lies as low as where the wheels rolled."""
    air = flight.words.air
    start_s, altitudes = air.time_s.item(slow.start), air.altitude[slow].tolist()
    if any(0 <= start_s - up_s < _SAME_LANDING_S for up_s, _ in flight.airborne):
        return False
    if math.isnan(air.airspeed.item(slow.start)):
        return False
    down_s = [one.time_s for one in flight.landings if one.kind != "unrecorded"]
    down_s += [flight.take_off_s] * flight.start_recorded
    fields = air.altitude.take(air.time_s.searchsorted(down_s), mode="clip").tolist()
    return any(
        max(altitudes) - field <= RUNWAY_HEIGHT and field - min(altitudes) <= FIELD_TOLERANCE
        for field in fields
    )


def _is_filled(flight: Flight, time_s: float) -> bool:
    """A gap in the loads is reported as such."""
    gaps = flight.words.gaps
    return any(gap.lost == Lost.LOADS and gap.start_s <= time_s <= gap.end_s for gap in gaps)


def _unsure_pass(flight: Flight, low_passes_s: list[float], rules: FlightRules) -> str:
    """Only airspeed tells a low pass from a landing, so it must be sound."""
    air = flight.words.air
    for time_s in low_passes_s:
        if _is_still(air.airspeed, air, time_s, *_STILL_AIRSPEED_S):
            return f"the airspeed stands still during the level pass at {time_s:.0f} s"
    if low_passes_s and flight.start_recorded and not _lifts_off_in_step(flight, rules):
        return "airspeed and altitude disagree at the take-off, and a level pass did not count"
    return ""


def _lifts_off_in_step(flight: Flight, rules: FlightRules) -> bool:
    air = flight.words.air
    field = median(air.altitude[air.time_s <= flight.take_off_s])
    (above,) = (
        (air.time_s >= flight.take_off_s) & (air.altitude > field + _LIFT_OFF_HEIGHT)
    ).nonzero()
    if not len(above):
        return True
    airspeed = air.airspeed[above[0]]
    is_prompt = air.time_s[above[0]] - flight.take_off_s <= _LONGEST_ROLL_S
    is_wrong = airspeed < rules.landing_airspeed
    is_wrong |= airspeed > _FASTEST_LIFT_OFF * rules.takeoff_airspeed
    return bool(is_prompt and not is_wrong)
