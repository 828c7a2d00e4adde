"""A recording's air data, in the form in which take-offs and landings are judged."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain, pairwise
from typing import Self

import numpy as np

from sparlog._arrays import Bools, Floats
from sparlog._words.model import Recording, Series, known_series

Span = tuple[float, float]
"""A start and an end, in seconds."""

_GLITCH_ACCELERATION = 12.0
"""In m/s². No aircraft loses airspeed this fast and regains it as quickly."""
_GLITCH_CLIMB = 75.0
"""In m/s, likewise of the altitude."""
_GLITCH_S = 5.0


@dataclass(frozen=True)
class Trace:
    """`airspeed` and `altitude` hold only the samples that are known."""

    end_s: float
    time_s: Floats
    airspeed_or_zero: Floats
    airspeed: Series
    altitude: Series

    @classmethod
    def of(cls, recording: Recording) -> Self:
        air = recording.air
        airspeed = _without_glitches(air.time_s, air.airspeed, _GLITCH_ACCELERATION)
        altitude = _without_glitches(air.time_s, air.altitude, _GLITCH_CLIMB)
        known = known_series(air.time_s, airspeed)
        or_zero = (
            airspeed
            if len(known.value) == len(airspeed)
            else np.nan_to_num(airspeed, posinf=0, neginf=0)
        )
        return cls(recording.end_s, air.time_s, or_zero, known, known_series(air.time_s, altitude))

    def altitude_at(self, time_s: Floats) -> Floats:
        return np.interp(time_s, self.altitude.time_s, self.altitude.value)

    def airspeeds(self, start_s: float, end_s: float) -> Floats:
        return self.airspeed.value[rows_within(self.airspeed.time_s, start_s, end_s)]

    def altitudes(self, start_s: float, end_s: float) -> Floats:
        return self.altitude.value[rows_within(self.altitude.time_s, start_s, end_s)]


def rows_within(time_s: Floats, start_s: float, end_s: float) -> slice:
    """Both ends are included."""
    return slice(time_s.searchsorted(start_s), time_s.searchsorted(end_s, "right"))


def is_within(time_s: Floats, spans: Iterable[Span]) -> Bools:
    """The spans are in order, and each holds its start but not its end."""
    edges_s = np.array([*chain.from_iterable(spans)])
    return (edges_s.searchsorted(time_s, "right") & 1).astype(np.bool_)


def between(series: Series, start_s: float, end_s: float) -> Series:
    """The part of a series within two times, both included."""
    rows = rows_within(series.time_s, start_s, end_s)
    return Series(series.time_s[rows], series.value[rows])


def _without_glitches(time_s: Floats, values: Floats, most_per_s: float) -> Floats:
    """Bridges each jump that a jump the other way undoes within a few seconds."""
    change = values[1:] - values[:-1]
    if np.count_nonzero(np.abs(change) > most_per_s) < 2:
        return values
    steps_s = time_s[1:] - time_s[:-1]
    (jumps,) = (np.abs(change) > most_per_s * np.maximum(steps_s, 1)).nonzero()
    mended, mended_to = values.copy(), -1
    for away, back in pairwise(jumps.tolist()):
        brief = time_s[back] - time_s[away + 1] < _GLITCH_S
        if away > mended_to and brief and change[away] * change[back] < 0:
            ends, inside = [away, back + 1], slice(away + 1, back + 1)
            mended[inside] = np.interp(time_s[inside], time_s[ends], values[ends])
            mended_to = back
    return mended
