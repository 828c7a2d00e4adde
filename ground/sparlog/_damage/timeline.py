"""Merges a flight's words into one timeline of flight conditions (Turner's Step 1)."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import chain
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from sparlog._aircraft.model import MAX_LIMITS, AircraftType
from sparlog._arrays import Bools, Floats, Ints
from sparlog._flights.conditions import Band, Condition, bands
from sparlog._flights.model import Flight
from sparlog._logs.signals import runs
from sparlog._words.model import UNKNOWN, Lost, Ranges, Steps
from sparlog._words.weights import weight_ranges

ROLL_S = 1e-3
"""How long a touch-and-go is on the ground here. Its time counts as airborne all the same."""
_STATES = (2, *[MAX_LIMITS + 2] * 5)
"""How many values each part of a condition can have, the unknown one included."""
_Number = TypeVar("_Number", bound=np.generic)


@dataclass(frozen=True)
class Timeline:
    """Segments of time that each lie in one condition. There is one more edge than segments.

    Every flight starts and ends on the ground, if only for no time at all, so that an unrecorded
    start or end still closes its GAG cycle.
    """

    edges_s: Floats
    condition: Ints
    in_air: Bools
    has_loads: Bools
    conditions: tuple[Condition, ...]

    def count_by_segment(self, time_s: Floats) -> Ints:
        """How many of some times, in order, each segment holds. The first and last hold none."""
        starts = time_s.searchsorted(self.edges_s)
        starts[:2], starts[-2:] = 0, len(time_s)
        return starts[1:] - starts[:-1]


def build_timeline(flight: Flight, aircraft: AircraftType) -> Timeline:
    words, ranges = flight.words, flight.words.identity.ranges
    rolls = [one.time_s for one in flight.landings if one.kind == "touch-and-go"]
    turns_s = np.array(sorted([*chain(*flight.airborne), *rolls, *(one + ROLL_S for one in rolls)]))
    gaps = [gap for gap in words.gaps if gap.lost == Lost.LOADS]
    steps = (
        words.airspeed_range,
        words.altitude_range,
        words.weight_range,
        words.configuration,
        words.mission,
    )
    gap_edges_s = [time_s for gap in gaps for time_s in (gap.start_s, gap.end_s)]
    changes_s = _distinct(np.concatenate((turns_s, *[step.time_s for step in steps], gap_edges_s)))
    inner_s = changes_s[
        changes_s.searchsorted(flight.start_s, "right") : changes_s.searchsorted(flight.end_s)
    ]
    edges_s = np.concatenate(((flight.start_s,) * 2, inner_s, (flight.end_s,) * 2))
    starts_s = edges_s[:-1]

    in_air = (turns_s.searchsorted(starts_s, side="right") & 1).astype(np.bool_)
    in_air[0] = in_air[-1] = False
    has_loads = np.ones(len(starts_s), np.bool_)
    for gap in gaps:
        has_loads[slice(*starts_s.searchsorted((gap.start_s, gap.end_s)))] = False

    states = (
        in_air,
        _state(words.airspeed_range, starts_s),
        _state(words.altitude_range, starts_s),
        _weight_range(flight, aircraft, starts_s),
        _selection(words.configuration, starts_s),
        _selection(words.mission, starts_s),
    )
    key = np.ravel_multi_index(states, _STATES, mode="wrap")
    keys = _distinct(key)

    conditions = tuple(map(_conditions_of(ranges).__getitem__, keys.tolist()))
    return Timeline(edges_s, keys.searchsorted(key), in_air, has_loads, conditions)


class _Conditions(dict[int, Condition]):
    """By their states as one number. Each is made when it is first flown."""

    def __init__(self, ranges: Ranges) -> None:
        self._ranges = ranges

    def __missing__(self, key: int) -> Condition:
        in_air, airspeed, altitude, weight, configuration, mission = np.unravel_index(key, _STATES)
        ranges = self._ranges
        self[key] = Condition(
            bool(in_air),
            _band(ranges.airspeed, int(airspeed)),
            _band(ranges.altitude, int(altitude)),
            _band(ranges.weight, int(weight)),
            ranges.configurations[configuration],
            ranges.missions[mission],
        )
        return self[key]


_conditions_of = lru_cache(maxsize=16)(_Conditions)


def _distinct(values: NDArray[_Number]) -> NDArray[_Number]:
    """As np.unique, whose set-up takes longer than the work on a flight's few values."""
    values = np.sort(values)
    return values[runs(values)[0]]


def _band(limits: tuple[float, ...], state: int) -> Band:
    """The unknown range, -1, wraps to the last."""
    return bands(limits)[min(state, len(limits) + 1)]


def _state(steps: Steps, time_s: Floats) -> Ints | int:
    """The first range holds from the start, since air data takes a moment to arrive."""
    if len(steps.value) < 2:
        return int(steps.value[0]) if len(steps.value) else UNKNOWN
    return steps.value[steps.time_s[1:].searchsorted(time_s, side="right")]


def _selection(steps: Steps, time_s: Floats) -> Ints | int:
    """The first of the list stands for one that is not known."""
    return np.maximum(steps.at(time_s), 0) if max(steps.value.tolist(), default=0) > 0 else 0


def _weight_range(flight: Flight, aircraft: AircraftType, time_s: Floats) -> Ints | int:
    steps = flight.words.weight_range if weight_is_known(flight, aircraft) else Steps()
    ranges = _state(steps, time_s)
    if min(steps.value.tolist(), default=UNKNOWN) > UNKNOWN:
        return ranges
    limits = flight.words.identity.ranges.weight
    assumed = weight_ranges(np.array([aircraft.flight.default_weight]), limits)
    return np.where(ranges < 0, assumed, ranges)


def weight_is_known(flight: Flight, aircraft: AircraftType) -> bool:
    """A weight entered only after the flight says nothing of it, nor does one too light."""
    steps, weights = flight.words.weight_range, flight.words.weights.value.tolist()
    if weights and aircraft.is_too_light(min(weights)):
        return False
    before_landing = steps.value[: steps.time_s.searchsorted(flight.airborne[-1][1])]
    return max(before_landing.tolist(), default=UNKNOWN) > UNKNOWN


def known_weights(flight: Flight, aircraft: AircraftType) -> list[float]:
    return flight.words.weights.value.tolist() if weight_is_known(flight, aircraft) else []
