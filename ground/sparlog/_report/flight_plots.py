"""Plots made from flights' own words: the profile and the V-n diagram."""

from collections.abc import Iterator, Sequence
from math import inf

import numpy as np

from sparlog._aircraft.model import AircraftType
from sparlog._arrays import Floats
from sparlog._damage.model import FlightDamage
from sparlog._flights.model import Flight
from sparlog._report.charts.model import (
    Area,
    Axis,
    Chart,
    Fill,
    Line,
    Mark,
    Marker,
    Panel,
    Pen,
    across,
    box,
    upright,
)
from sparlog._report.style import (
    ALARM,
    COLOURS,
    DASHED,
    DOTTED,
    HALF,
    INK,
    MUTED,
    WIDE,
)
from sparlog._units import MINUTE
from sparlog._words.model import Lost

_COLUMNS = 700
"""A trace keeps its highest and lowest point in each of this many slices: about one a pixel."""
LONGEST_LINE_S = 20.0
"""A line between turning points further apart would show a slow pull that was never flown."""
_GRID = (90, 70)
"""Peaks that share a cell of this grid on the V-n diagram would hide each other, so one is kept."""
_LIMIT = Pen(ALARM, 1.0, DASHED)
_LANDING_SHAPES = {"full stop": "v", "stop-and-go": "s", "touch-and-go": "D", "unrecorded": "X"}


def profile(flight: Flight, aircraft: AircraftType) -> Chart:
    units, air = aircraft.units, flight.words.air
    landings = [upright(one.time_s / MINUTE, Pen(MUTED, 0.7, DOTTED)) for one in flight.landings]

    def panel(title: str, values: Floats, lost: Lost) -> Panel:
        kept = envelope(air.time_s, values)
        trace = Line(air.time_s[kept] / MINUTE, values[kept], Pen(width=1.1))
        return Panel(Axis(title), [trace, *_gaps(flight, lost), *landings], height=2)

    loads: list[Mark] = [
        *_loads(flight),
        *_passed_limits(flight, aircraft),
        *_gaps(flight, Lost.LOADS, Lost.TURNING_POINTS),
        *landings,
        *_landing_markers(flight),
    ]
    panels = [
        Panel(Axis("Load factor (g)"), loads, height=3),
        panel(f"Airspeed ({units.airspeed})", air.airspeed / units.airspeed_size, Lost.AIRSPEED),
        panel(f"Altitude ({units.altitude})", air.altitude / units.altitude_size, Lost.ALTITUDE),
    ]
    title = "Time from the start of the recording (min)"
    time = Axis(title, low=flight.start_s / MINUTE, high=flight.end_s / MINUTE)
    description = "The load's peaks and turning points, calibrated airspeed and pressure altitude."
    return Chart("Profile", description, time, panels, (WIDE[0], 4.6))


def envelope(time_s: Floats, values: Floats) -> list[int]:
    """Positions that keep a trace's outline, its extremes and its breaks."""
    if len(values) <= 2 * _COLUMNS:
        return list(range(len(values)))
    edges = np.unique(time_s.searchsorted(np.linspace(time_s[0], time_s[-1], _COLUMNS)))
    middle = float(np.nanmean(values)) if np.isfinite(values).any() else 0.0
    known = np.nan_to_num(values, nan=middle)
    kept = {0, len(values) - 1, *np.flatnonzero(np.diff(np.isnan(values), prepend=False))}
    for start, part in zip(edges, np.split(known, edges[1:]), strict=True):
        kept |= {start + part.argmin(), start + part.argmax()}
    return sorted(map(int, kept))


def _loads(flight: Flight) -> Iterator[Line]:
    """Peaks stand as stems from 1 g, so that they show where turning points were not kept."""
    words = flight.words
    kept = envelope(words.peaks.time_s, words.peaks.nz)
    stems = np.full((len(kept), 3), np.nan)
    stems[:, 0], stems[:, 1] = 1.0, words.peaks.nz[kept]
    times = np.repeat(words.peaks.time_s[kept] / MINUTE, 3)
    pen = Pen(width=0.6)
    yield Line(times, stems.ravel(), pen)
    points = words.turning_points
    kept = envelope(points.time_s, points.value)
    time_s, nz = points.time_s[kept], points.value[kept]
    breaks = [gap.start_s for gap in words.gaps if gap.lost in (Lost.LOADS, Lost.TURNING_POINTS)]
    longest_s = max(LONGEST_LINE_S, 2 * (flight.end_s - flight.start_s) / _COLUMNS)
    breaks += time_s[:-1][np.diff(time_s) > longest_s].tolist()
    places = time_s.searchsorted(breaks, side="right")
    time_s, nz = np.insert(time_s, places, np.nan), np.insert(nz, places, np.nan)
    yield Line(time_s / MINUTE, nz, pen)
    yield across(1.0, Pen(MUTED, 0.5))


def _passed_limits(flight: Flight, aircraft: AircraftType) -> Iterator[Line]:
    """A limit that is far away would only flatten the trace."""
    nz = flight.words.peaks.nz
    for limit in (aircraft.limits.max_nz, aircraft.limits.min_nz):
        if limit is not None and nz.min(initial=1.0) <= limit <= nz.max(initial=1.0):
            yield across(limit, _LIMIT, "Limit")


def _gaps(flight: Flight, *kinds: Lost) -> Iterator[Area]:
    for gap in flight.words.gaps:
        if gap.lost in kinds:
            minutes = gap.start_s / MINUTE, gap.end_s / MINUTE
            if gap.lost is Lost.TURNING_POINTS:
                yield box(minutes, (-inf, inf), Fill(None, "..", MUTED), "Peaks only")
            else:
                yield box(minutes, (-inf, inf), Fill(None, "////", COLOURS[1]), "Not recorded")


def _landing_markers(flight: Flight) -> Iterator[Line]:
    for landing in flight.landings:
        marker = Marker(_LANDING_SHAPES[landing.kind], 5, INK)
        yield Line([landing.time_s / MINUTE], [inf], None, f"Landing: {landing.kind}", marker)


def vn_diagram(
    flights: Sequence[FlightDamage], aircraft: AircraftType, *, wide: bool = False
) -> Chart:
    units, limits = aircraft.units, aircraft.limits
    peaks = np.concatenate([np.empty((0, 2)), *map(_airborne_peaks, flights)])
    placed = np.isfinite(peaks[:, 0])
    speed, nz = _visible(peaks[placed]).T
    marks = [Line(speed / units.airspeed_size, nz, None, marker=Marker(size=2))]
    if not placed.all():
        unplaced = np.unique(peaks[~placed, 1].round(2))
        cross = Marker("x", colour=COLOURS[1])
        marks.append(Line(0 * unplaced, unplaced, None, "Airspeed unknown", cross))
    marks.append(across(1.0, Pen(MUTED, 0.6)))
    loads = (limits.max_nz, limits.min_nz)
    marks += [across(limit, _LIMIT, "Limits") for limit in loads if limit is not None]
    if limits.never_exceed_airspeed is not None:
        marks.append(upright(limits.never_exceed_airspeed / units.airspeed_size, _LIMIT, "Limits"))
    if len(beyond := _beyond_limits(peaks[placed], aircraft)):
        speed, nz = beyond.T
        alarm = Marker("^", colour=ALARM)
        marks.append(Line(speed / units.airspeed_size, nz, None, "Beyond a limit", alarm))
    x = Axis(f"Calibrated airspeed ({units.airspeed})", low=0)
    description = "Each peak in the air, at its airspeed."
    panel = Panel(Axis("Load factor (g)"), marks)
    return Chart("V-n diagram", description, x, [panel], WIDE if wide else HALF)


def _beyond_limits(peaks: Floats, aircraft: AircraftType) -> Floats:
    limits, (speed, nz) = aircraft.limits, peaks.T
    beyond = np.zeros(len(peaks), dtype=bool)
    if limits.max_nz is not None:
        beyond |= nz > limits.max_nz
    if limits.min_nz is not None:
        beyond |= nz < limits.min_nz
    if limits.never_exceed_airspeed is not None:
        beyond |= speed > limits.never_exceed_airspeed
    return _visible(peaks[beyond])


def _airborne_peaks(damage: FlightDamage) -> Floats:
    """Airspeed and nz. The trace of airspeed is sparse, so the peak's own range bounds it."""
    words, conditions = damage.flight.words, damage.sorted.conditions
    of_peak = damage.sorted.peak_condition
    low, high = np.array([each.airspeed for each in conditions]).reshape(-1, 2)[of_peak].T
    in_air = np.array([each.in_air for each in conditions], dtype=bool)[of_peak]
    speed = np.full(len(of_peak), np.nan)
    if len(words.air.time_s):
        speed = np.interp(words.peaks.time_s, words.air.time_s, words.air.airspeed).clip(low, high)
    bounded = np.isnan(speed) & np.isfinite(low) & np.isfinite(high)
    speed[bounded] = (low[bounded] + high[bounded]) / 2
    return np.column_stack((speed[in_air], words.peaks.nz[in_air]))


def _visible(peaks: Floats) -> Floats:
    """One peak for each cell of the grid: the one furthest from 1 g."""
    if not len(peaks):
        return peaks
    peaks = peaks[np.argsort(-abs(peaks[:, 1] - 1))]
    cells = np.floor(peaks / (np.ptp(peaks, axis=0) + 1e-9) * _GRID)
    kept: Floats = peaks[np.unique(cells, axis=0, return_index=True)[1]]
    return kept
