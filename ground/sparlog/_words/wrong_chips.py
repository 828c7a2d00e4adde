"""Finds in a flight's air data a pressure chip that is not the one that the settings expect."""

import math
from collections.abc import Iterator
from statistics import median

from sparlog._happenings import Event
from sparlog._units import FOOT
from sparlog._words.model import AirData
from sparlog_protocol.settings import Settings

HIGHEST_AIRFIELD = 16_000 * FOOT
"""Above every airfield. Half the highest pressure ever seen at sea level is higher still."""
MS5607 = "the barometer may be an MS5607, which reads half the pressure"

_FIRST_CLIMB = (10.0, 100.0)
"""Heights above the field."""
_CLIMB_SPEEDS = (1.05, 1.75)
"""The climb's median over the take-off airspeed. A wrong range scales it by 1.41 or more."""


def wrong_chips(air: AirData, settings: Settings) -> Iterator[Event]:
    """Judged by where a recording that began on the ground stood, and by its first climb."""
    if not len(air.time_s) or not air.airspeed[0] < settings.landing_airspeed:
        return
    field = float(air.altitude[0])
    if field > HIGHEST_AIRFIELD:
        detail = f"the airfield reads over {HIGHEST_AIRFIELD / FOOT:,.0f} ft, so {MS5607}"
        yield Event(float(air.time_s[0]), "sensor_fault", detail, fault=True)
    low, high = _FIRST_CLIMB
    top = int((air.altitude > field + high).argmax())
    if not top:
        return
    first = top - int((air.altitude[top::-1] > field + low).argmin()) + 1
    climb = [one for one in air.airspeed[first : top + 1].tolist() if not math.isnan(one)]
    share = median(climb or [math.nan]) / settings.takeoff_airspeed
    if share < _CLIMB_SPEEDS[0] or share > _CLIMB_SPEEDS[1]:
        detail = (
            f"the first climb reads far too {'slow' if share < 1 else 'fast'} for the type, so "
            f"the pitot may leak, or its sensor not be the {settings.pitot_range_psi} psi of "
            "pitot_range_psi, or takeoff_airspeed be wrong"
        )
        yield Event(float(air.time_s[first]), "sensor_fault", detail, fault=True)
