"""Loads and speeds beyond the type's limits, and hard landings."""

import numpy as np

from sparlog._aircraft.model import OperatingLimits
from sparlog._arrays import Bools
from sparlog._flights.model import Flight
from sparlog._happenings import Exceedance
from sparlog._words.detectors import latched
from sparlog._words.log_identity import has_ground_speed

# A landing is timed where its roll is slowest, which is well after the wheels touch.
_TOUCHDOWN_BEFORE_S, _TOUCHDOWN_AFTER_S = 60.0, 15.0
_TOUCHDOWN_HEIGHT = 20.0
_OVERSPEED_RELEASE = 0.98


def find_exceedances(flight: Flight, limits: OperatingLimits) -> tuple[Exceedance, ...]:
    peaks = flight.words.peaks
    found = []
    if limits.max_nz is not None:
        found += [
            Exceedance(float(peaks.time_s[at]), "positive load", float(peaks.nz[at]), limits.max_nz)
            for at in (peaks.nz > limits.max_nz).nonzero()[0].tolist()
        ]
    if limits.min_nz is not None:
        found += [
            Exceedance(float(peaks.time_s[at]), "negative load", float(peaks.nz[at]), limits.min_nz)
            for at in (peaks.nz < limits.min_nz).nonzero()[0].tolist()
        ]
    if limits.never_exceed_airspeed is not None and not has_ground_speed(flight.words):
        found += _overspeeds(flight, limits.never_exceed_airspeed)
    if limits.hard_landing_nz is not None and np.count_nonzero(peaks.nz > limits.hard_landing_nz):
        found += hard_landings(flight, limits.hard_landing_nz)
    return tuple(sorted(found, key=lambda exceedance: exceedance.time_s))


def _overspeeds(flight: Flight, limit: float) -> list[Exceedance]:
    air = flight.words.air
    is_over = air.airspeed > limit
    if not np.count_nonzero(is_over):
        return []
    spells = latched(is_over, ~(air.airspeed > _OVERSPEED_RELEASE * limit))
    tops = [first + air.airspeed[first:last].argmax() for first, last in zip(*spells, strict=True)]
    return [
        Exceedance(float(air.time_s[top]), "overspeed", float(air.airspeed[top]), limit)
        for top in tops
    ]


def hard_landings(flight: Flight, limit: float) -> list[Exceedance]:
    peaks = flight.words.peaks
    found = []
    for landing in flight.landings:
        hard = np.flatnonzero((peaks.nz > limit) & _near_touchdown(flight, landing.time_s))
        if len(hard) and landing.kind != "unrecorded":
            top = hard[peaks.nz[hard].argmax()]
            time_s, nz = float(peaks.time_s[top]), float(peaks.nz[top])
            found.append(Exceedance(time_s, "hard landing", nz, limit))
    return list(dict.fromkeys(found))


def _near_touchdown(flight: Flight, landing_s: float) -> Bools:
    """Which peaks came around a landing and, where altitude is known, at the runway's height."""
    time_s, air = flight.words.peaks.time_s, flight.words.air
    near = (time_s >= landing_s - _TOUCHDOWN_BEFORE_S) & (time_s <= landing_s + _TOUCHDOWN_AFTER_S)
    if not len(air.time_s):
        return near
    runway = np.interp(landing_s, air.time_s, air.altitude)
    return near & ~(np.interp(time_s, air.time_s, air.altitude) > runway + _TOUCHDOWN_HEIGHT)
