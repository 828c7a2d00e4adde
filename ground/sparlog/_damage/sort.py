"""Turner's Step 2: time and peak counts by flight condition, and the six extreme words."""

from collections.abc import Iterator, Sequence

import numpy as np

from sparlog._aircraft.model import AircraftType
from sparlog._arrays import Floats
from sparlog._atmosphere import true_airspeed
from sparlog._damage.batch import Batch, slices
from sparlog._damage.model import Extreme, FlightDamage, Sorted, sum_by_condition
from sparlog._damage.separation import ON_AN_EDGE_G
from sparlog._flights.model import Flight
from sparlog._words.model import AirData

_HEAVIEST_RANGES = 3


def sort_flights(flights: Sequence[Flight], batch: Batch, aircraft: AircraftType) -> Sorted:
    """For a batch whose flights have one peak threshold."""
    peaks, size = [flight.words.peaks for flight in flights], len(batch.conditions)
    threshold_g, width_g = flights[0].words.identity.peak_threshold_g, aircraft.method.peak_bin_g
    nz = np.concatenate([one.nz for one in peaks])
    peak_condition = batch.condition.repeat(batch.count_by_segment(one.time_s for one in peaks))
    # A stored peak may have been rounded to just inside the threshold that it passed.
    beyond_g = np.maximum(np.abs(nz - 1) - threshold_g + ON_AN_EDGE_G, 0)
    peak_bin = (beyond_g / width_g).astype(np.int64)
    bin_count = int(peak_bin.max(initial=0)) + 1
    cell = 2 * (peak_condition * bin_count + peak_bin) + (nz > 1)
    counts = np.bincount(cell, minlength=2 * size * bin_count).reshape(-1, bin_count, 2)
    time_s = np.concatenate([one.edges_s[1:] - one.edges_s[:-1] for one in batch.timelines])
    has_loads = np.concatenate([one.has_loads for one in batch.timelines])
    return Sorted(
        tuple(batch.conditions),
        sum_by_condition(time_s, batch.condition, size),
        measured_s=sum_by_condition(time_s * has_loads, batch.condition, size),
        peak_condition=peak_condition,
        bin_edges_g=threshold_g + width_g * np.arange(bin_count + 1),
        peaks_above=counts[..., 1],
        peaks_below=counts[..., 0],
    )


def sorted_by_flight(whole: Sorted, flights: Sequence[Flight], batch: Batch) -> Iterator[Sorted]:
    """Each keeps the bins up to its own largest peak."""
    is_used = np.add.reduceat(whole.peaks_above + whole.peaks_below, batch.first_conditions) > 0
    is_used[:, 0] = True
    bin_counts = (is_used.shape[1] - is_used[:, ::-1].argmax(axis=1)).tolist()
    peaks = slices(len(flight.words.peaks.nz) for flight in flights)
    for own, own_peaks, bins in zip(batch.own_conditions, peaks, bin_counts, strict=True):
        yield Sorted(
            whole.conditions[own],
            whole.time_s[own],
            whole.measured_s[own],
            whole.peak_condition[own_peaks] - own.start,
            whole.bin_edges_g[: bins + 1],
            whole.peaks_above[own, :bins],
            whole.peaks_below[own, :bins],
        )


def distance_by_condition(result: FlightDamage) -> Floats:
    """Through the air, from true airspeed in the standard atmosphere."""
    timeline = result.timeline
    flown = _distance_flown(result.flight.words.air, timeline.edges_s)
    return sum_by_condition(np.diff(flown), timeline.condition, len(timeline.conditions))


def _distance_flown(air: AirData, time_s: Floats) -> Floats:
    """From the start to each time. Without altitude, airspeed is taken as true."""
    known = np.isfinite(air.airspeed)
    if not known.any():
        return np.zeros(len(time_s))
    known_s, altitude = air.time_s[known], air.altitude[known]
    speed = true_airspeed(air.airspeed[known], np.where(np.isnan(altitude), 0, altitude))
    distance = np.cumsum(np.diff(known_s) * (speed[1:] + speed[:-1]) / 2)
    return np.interp(time_s, known_s, np.concatenate(((0.0,), distance)))


def extreme_words(result: FlightDamage) -> tuple[Extreme, ...]:
    """The largest nz in each of the three heaviest weight ranges, in the air and on the ground.

    A range with no peak above 1 g gets a word of 1 g, from when the flight entered it.
    """
    peaks, timeline = result.flight.words.peaks, result.timeline
    peak_condition = result.sorted.peak_condition
    groups: dict[tuple[bool, float], list[int]] = {}
    for position, condition in enumerate(timeline.conditions):
        groups.setdefault((condition.in_air, condition.weight[1]), []).append(position)
    extremes = []
    for in_air in (True, False):
        heaviest_first = sorted((key for key in groups if key[0] == in_air), reverse=True)
        for key in heaviest_first[:_HEAVIEST_RANGES]:
            is_member = np.zeros(len(timeline.conditions), np.bool_)
            is_member[groups[key]] = True
            nz = np.where(is_member[peak_condition], peaks.nz, 1)
            if nz.max(initial=1) > 1:
                top = nz.argmax()
                time_s, position = peaks.time_s[top], peak_condition[top]
            else:
                first = is_member[timeline.condition].argmax()
                time_s, position = timeline.edges_s[first], timeline.condition[first]
            condition = timeline.conditions[position]
            extremes.append(Extreme(float(time_s), float(nz.max(initial=1)), condition))
    return tuple(extremes)
