"""Small made-up flights, drawn with straight lines so that their answers can be worked by hand."""

from dataclasses import replace

import numpy as np

from sparlog._damage.flight import flight_damage
from sparlog._flights.find import find_flights
from sparlog._logs.model import Log
from sparlog._units import FOOT, KNOT, POUND
from sparlog._words.from_log import words_of_log

# Each leg is (seconds, airspeed in kt at its end, altitude change in ft).
PARKED = [(60, 0, 0)]
TAKE_OFF = [(20, 55, 0), (5, 70, 0), (60, 80, 1000), (15, 100, 0)]
APPROACH = [(15, 80, 0), (80, 65, -1000)]
FULL_STOP = [(10, 35, 0), (10, 0, 0)]
TOUCH_AND_GO = [(8, 45, 0), (4, 45, 0), (8, 70, 0), (60, 80, 1000), (15, 100, 0)]


def cruise(seconds):
    return [(seconds, 100, 0)]


def one_flight(cruise_s=300):
    """Airborne from 80 s for `cruise_s` + 185 s, and cruising from 160 s."""
    return PARKED + TAKE_OFF + cruise(cruise_s) + APPROACH + FULL_STOP + PARKED


def circuits(touch_and_goes):
    circuit = cruise(40) + APPROACH + TOUCH_AND_GO
    return PARKED + TAKE_OFF + circuit * touch_and_goes + cruise(40) + APPROACH + FULL_STOP + PARKED


def make_log(legs=None, loads=(), rate_hz=2, field_ft=500, **fields):
    """Each load is (time in s, nz): a triangle, 2 s wide unless a third number gives its width."""
    seconds, airspeed_kt, climb_ft = np.array([(0, 0, 0), *(legs or one_flight())], float).T
    corners_s = np.cumsum(seconds)
    time_s = np.arange(round(corners_s[-1] * rate_hz) + 1) / rate_hz
    nz = np.ones(len(time_s))
    for at_s, peak, *width_s in loads:
        half_s = (width_s[0] if width_s else 2) / 2
        nz += (peak - 1) * np.maximum(1 - np.abs(time_s - at_s) / half_s, 0)
    airspeed = np.interp(time_s, corners_s, airspeed_kt) * KNOT
    altitude = np.interp(time_s, corners_s, field_ft + np.cumsum(climb_ft)) * FOOT
    return replace(Log("made.csv", "plain", time_s, nz, airspeed, altitude), **fields)


def thinned(log, kept):
    arrays = {name: one[kept] for name, one in vars(log).items() if isinstance(one, np.ndarray)}
    return replace(log, **arrays)


def part_of(log, start_s, end_s=np.inf):
    part = thinned(log, (log.time_s >= start_s) & (log.time_s <= end_s))
    return replace(part, time_s=part.time_s - part.time_s[0])


def with_values(log, channel, start_s, end_s, value):
    inside = (log.time_s >= start_s) & (log.time_s <= end_s)
    return replace(log, **{channel: np.where(inside, value, getattr(log, channel))})


def plain_csv(log):
    columns = {
        "time_s": log.time_s,
        "nz": log.nz,
        "airspeed_kt": log.airspeed / KNOT,
        "altitude_ft": log.altitude / FOOT,
    }
    if log.weight is not None:
        columns["weight_lb"] = log.weight / POUND
    pattern = ",".join(["%.4f"] * len(columns))
    rows = (pattern % tuple(row) for row in np.column_stack([*columns.values()]).tolist())
    return "\n".join((",".join(columns), *rows, "")).replace("nan", "").encode()


def flights_of(log, aircraft):
    return find_flights([words_of_log(log, aircraft)], aircraft)[0]


def damage_of(log, aircraft):
    (flight,) = flights_of(log, aircraft)
    return flight_damage(flight, aircraft)
