"""Makes from a log the words that a recorder would have written, without rounding them."""

import numpy as np

from sparlog._aircraft.model import AircraftType
from sparlog._arrays import Bools, Floats, Ints
from sparlog._happenings import Event
from sparlog._logs.crew import crew_entries
from sparlog._logs.model import Changes, Log
from sparlog._logs.repeats import fresh_readings
from sparlog._logs.signals import dropouts, longest_bridged_s, runs, usual_step_s
from sparlog._words import detectors
from sparlog._words.log_identity import NOTE, NOTE_OF_LOADS, LogIdentity
from sparlog._words.model import (
    UNKNOWN,
    AirData,
    Gap,
    Lost,
    Peaks,
    Ranges,
    Recording,
    Series,
    Steps,
    known_series,
)
from sparlog._words.weights import weight_range_steps

AIRSPEED_HYSTERESIS = 1.0
ALTITUDE_HYSTERESIS = 15.0
_AIR_DATA_STEP_S = 0.5
_MEAN_NZ_STEP_S = 120.0
_STEADY_STEPS, _STEADY_RATIO, _SLOWEST_STEP_S = 20, 1.6, 10.0
_UNKNOWN_SWITCH_S = 10.0
"""A switch that is blank for longer may have missed a whole touch-and-go."""


def ranges_of(aircraft: AircraftType) -> Ranges:
    limits = aircraft.ranges
    return Ranges(
        limits.airspeed, limits.altitude, limits.weight, limits.configurations, limits.missions
    )


def words_of_log(log: Log, aircraft: AircraftType) -> Recording:
    settings, ranges = aircraft.recorder, ranges_of(aircraft)
    crew = crew_entries(log, aircraft)
    weights = Series(*np.array(crew.weights, np.float64).reshape(-1, 2).T)

    air, air_gaps = _air_data(log)
    airspeed = detectors.range_steps(air.time_s, air.airspeed, ranges.airspeed, AIRSPEED_HYSTERESIS)
    altitude = detectors.range_steps(air.time_s, air.altitude, ranges.altitude, ALTITUDE_HYSTERESIS)

    loads = known_series(log.time_s, log.nz)
    time_s, nz = detectors.filtered(
        loads.time_s, loads.value, settings.lowpass_hz, settings.sample_rate_hz
    )
    gaps = channel_gaps(loads.time_s, float(log.time_s[-1]), Lost.LOADS)
    peak, opened, closed = detectors.excursions(
        nz, settings.peak_threshold_g, settings.peak_release_g
    )
    peak_s = time_s[peak]
    length_s = _measured_s(time_s, closed, gaps) - _measured_s(time_s, opened, gaps)
    turns = detectors.turning_points(nz, settings.turning_point_gate_g)
    dropped, dropped_s = dropouts(log.time_s, log.nz)
    timed = {note.text for note in log.notes}

    return Recording(
        identity=LogIdentity(
            "log",
            log.source,
            ranges,
            settings.peak_threshold_g,
            log.start,
            log.tail,
            is_ground_speed=log.is_ground_speed,
            first_stamp_s=log.first_stamp_s,
        ),
        end_s=float(log.time_s[-1]),
        peaks=Peaks(peak_s, nz[peak], airspeed.at(peak_s), altitude.at(peak_s), length_s),
        airspeed_range=airspeed,
        altitude_range=altitude,
        configuration=_numbered(crew.configurations, ranges.configurations),
        mission=_numbered(crew.missions, ranges.missions),
        weights=weights,
        weight_range=weight_range_steps(weights, ranges.weight),
        turning_points=Series(time_s[turns], nz[turns]),
        air=air,
        on_wheels=_switch(log.time_s, log.on_wheels),
        mean_nz=_means(loads),
        dropouts=Series(log.time_s[dropped], dropped_s),
        samples=_readings(loads, Series(time_s, nz), settings.lowpass_hz),
        log_format=log.format,
        gaps=(*gaps, *air_gaps),
        events=tuple(
            Event(note.time_s, NOTE_OF_LOADS if note.of_loads else NOTE, note.text)
            for note in sorted(log.notes, key=lambda note: note.time_s)
        ),
        warnings=(*(text for text in log.warnings if text not in timed), *crew.warnings),
    )


def _readings(loads: Series, counted: Series, lowpass_hz: float) -> Series:
    """The samples as they were counted, less those that only repeat a reading."""
    fresh = fresh_readings(loads.time_s, loads.value)
    if fresh.all() and len(counted.time_s) <= 1.5 * len(fresh):
        return counted
    if fresh.all():
        return Series(loads.time_s, np.interp(loads.time_s, counted.time_s, counted.value))
    return Series(*detectors.filtered(loads.time_s[fresh], loads.value[fresh], lowpass_hz))


def _measured_s(time_s: Floats, samples: Ints, gaps: list[Gap]) -> Floats:
    """The time of each sample on a clock that stands still in the gaps."""
    at_s = time_s[np.minimum(samples, len(time_s) - 1)]
    if not gaps:
        return at_s
    lost_s: Floats = np.cumsum([0.0, *(gap.end_s - gap.start_s for gap in gaps)])
    return at_s - lost_s[np.searchsorted([gap.end_s for gap in gaps], at_s, side="right")]


def channel_gaps(known_s: Floats, end_s: float, lost: Lost) -> list[Gap]:
    """The holes in a channel, from the times at which it has a value."""
    longest_s = 0.0
    if len(known_s):
        longest_s = longest_bridged_s(usual_step_s(known_s), of_loads=lost is Lost.LOADS)
    edges = np.concatenate(((0.0,), known_s, (end_s,)))
    steps = np.diff(edges)
    is_gap = steps > longest_s
    if len(known_s) and np.count_nonzero(is_gap) >= _STEADY_STEPS:
        is_gap &= ~_at_a_slower_rate(steps)
    return [
        Gap(float(edges[index]), float(edges[index + 1]), lost, "missing from the log")
        for index in np.flatnonzero(is_gap)
    ]


def _at_a_slower_rate(steps_s: Floats) -> Bools:
    """Which steps lie in a long run of like ones: the logger has changed its rate, not stopped."""
    windows = np.lib.stride_tricks.sliding_window_view(steps_s, _STEADY_STEPS)
    longest = windows.max(axis=1)
    steady = (longest < _SLOWEST_STEP_S) & (longest <= _STEADY_RATIO * windows.min(axis=1))
    return np.asarray(np.convolve(steady, np.ones(_STEADY_STEPS)) > 0)


def _firsts_of_each(time_s: Floats, step_s: float) -> Ints:
    return runs(np.floor(time_s / step_s))[0]


def _air_data(log: Log) -> tuple[AirData, list[Gap]]:
    time_s = log.time_s[_firsts_of_each(log.time_s, _AIR_DATA_STEP_S)]
    channels, gaps = [], []
    for values, lost in ((log.airspeed, Lost.AIRSPEED), (log.altitude, Lost.ALTITUDE)):
        known = known_series(log.time_s, values)
        holes = channel_gaps(known.time_s, float(log.time_s[-1]), lost)
        trace = np.full(len(time_s), np.nan)
        if len(known.time_s):
            trace = np.interp(time_s, known.time_s, known.value)
        for hole in holes:
            first = time_s.searchsorted(hole.start_s, side="right" if hole.start_s else "left")
            trace[first : time_s.searchsorted(hole.end_s)] = np.nan
        if holes and np.isnan(values[-1]) and holes[-1].end_s == log.time_s[-1]:
            trace[-1] = np.nan
        channels.append(trace)
        gaps += holes
    return AirData(time_s, *channels), gaps


def _numbered(changes: Changes, names: tuple[str, ...]) -> Steps:
    return Steps(
        np.array([time_s for time_s, _ in changes], np.float64),
        np.array([names.index(name) for _, name in changes], np.int64),
    )


def _switch(time_s: Floats, values: Floats | None) -> Steps:
    if values is None:
        return Steps()
    known = known_series(time_s, values)
    if not len(known.time_s):
        return Steps()
    latest = np.maximum(known.time_s.searchsorted(time_s, side="right") - 1, 0)
    state = (known.value[latest] > 0.5).astype(np.int64)
    state[np.abs(time_s - known.time_s[latest]) > _UNKNOWN_SWITCH_S] = UNKNOWN
    changed = np.flatnonzero(np.diff(state, prepend=-2))
    return Steps(time_s[changed], state[changed])


def _means(loads: Series) -> Series:
    starts = _firsts_of_each(loads.time_s, _MEAN_NZ_STEP_S)
    if not len(starts):
        return Series()
    ends = np.append(starts[1:], len(loads.value))
    return Series(loads.time_s[ends - 1], np.add.reduceat(loads.value, starts) / (ends - starts))
