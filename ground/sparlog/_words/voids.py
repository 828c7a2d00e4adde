"""Takes out of a recording the values that its own words show to be meaningless."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sparlog._arrays import Bools, Floats
from sparlog._words.model import UNKNOWN, AirData, Lost, Peaks, Recording, Series, Steps

Spans = Sequence[tuple[float, float]]


def without_ranges(recording: Recording) -> Recording:
    """Range numbers mean nothing without their limits."""
    unknown = np.full(len(recording.peaks.nz), UNKNOWN)
    return replace(
        recording,
        peaks=replace(recording.peaks, airspeed_range=unknown, altitude_range=unknown),
        airspeed_range=Steps(),
        altitude_range=Steps(),
        configuration=Steps(),
        mission=Steps(),
        weight_range=Steps(),
    )


def within_lists(recording: Recording) -> Recording:
    """Settings that were borrowed from another recording may have shorter lists than its own."""
    ranges = recording.identity.ranges
    tops = (
        (recording.airspeed_range, len(ranges.airspeed)),
        (recording.altitude_range, len(ranges.altitude)),
        (recording.weight_range, len(ranges.weight)),
        (recording.configuration, len(ranges.configurations) - 1),
        (recording.mission, len(ranges.missions) - 1),
    )
    for steps, top in tops:
        if len(steps.value) and steps.value[steps.value.argmax()] > top:
            return without_ranges(recording)
    return recording


def without_false_values(recording: Recording, railed: Spans) -> Recording:
    """A fault is found some time after it began, and what the sensor gave meanwhile is void."""
    no_airspeed, no_altitude = (
        [(gap.start_s, gap.end_s) for gap in recording.gaps if gap.lost is lost]
        for lost in (Lost.AIRSPEED, Lost.ALTITUDE)
    )
    air, peaks, points = recording.air, recording.peaks, recording.turning_points
    is_peak, is_point = ~_inside(peaks.time_s, railed), ~_inside(points.time_s, railed)
    peaks = replace(
        peaks,
        airspeed_range=np.where(_inside(peaks.time_s, no_airspeed), UNKNOWN, peaks.airspeed_range),
        altitude_range=np.where(_inside(peaks.time_s, no_altitude), UNKNOWN, peaks.altitude_range),
    )
    return replace(
        recording,
        air=AirData(
            air.time_s,
            np.where(_inside(air.time_s, no_airspeed), np.nan, air.airspeed),
            np.where(_inside(air.time_s, no_altitude), np.nan, air.altitude),
        ),
        peaks=Peaks(*(column[is_peak] for column in vars(peaks).values())),
        turning_points=Series(points.time_s[is_point], points.value[is_point]),
        airspeed_range=_unknown_in(recording.airspeed_range, no_airspeed),
        altitude_range=_unknown_in(recording.altitude_range, no_altitude),
    )


def _inside(time_s: Floats, spans: Spans) -> Bools:
    """A span runs from one good reading to the next, so its ends are outside it."""
    starts_s, ends_s = np.sort(np.reshape(spans, (-1, 2)), axis=0).T
    return np.asarray(starts_s.searchsorted(time_s) > ends_s.searchsorted(time_s, side="right"))


def _unknown_in(steps: Steps, spans: Spans) -> Steps:
    if not spans:
        return steps
    time_s = np.union1d(steps.time_s, spans)
    value = np.where(_inside(np.nextafter(time_s, np.inf), spans), UNKNOWN, steps.at(time_s))
    is_change = np.diff(value, prepend=UNKNOWN) != 0
    return Steps(time_s[is_change], value[is_change])
