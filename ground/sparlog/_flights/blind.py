"""Finds flight from the loads alone, where neither airspeed nor altitude was recorded."""

import numpy as np

from sparlog._flights.airborne import Ground
from sparlog._flights.trace import Span
from sparlog._words.model import Recording

SUSTAINED_S = 1.0
"""Wheels and struts cannot hold an excursion this long."""
_BUSY_PEAKS = 20
_SHORTEST_HOLE_S = 60.0
_MARGIN_S = 5.0


def without_blind_flights(grounds: list[Ground], recording: Recording) -> list[Ground]:
    """Takes out of the ground time what the loads show as flight while all air data was dead."""
    air = recording.air
    is_dead = np.isnan(np.fmax(air.airspeed, air.altitude))
    if len(is_dead) and not np.count_nonzero(is_dead):
        return grounds
    heard_s = air.time_s[~is_dead]
    kept = []
    for ground in grounds:
        inside_s = heard_s[(heard_s > ground.start_s) & (heard_s < ground.end_s)]
        edges = np.concatenate(((ground.start_s,), inside_s, (ground.end_s,)))
        start_s, doubt = ground.start_s, ground.doubt
        for hole in np.flatnonzero(np.diff(edges) > _SHORTEST_HOLE_S):
            flight = _busy_span(recording, float(edges[hole]), float(edges[hole + 1]))
            if flight is None:
                continue
            if hole or start_s == 0:
                kept.append(Ground(start_s, flight[0], ground.altitude, doubt))
            start_s, doubt = flight[1], "found from the loads alone"
        kept.append(Ground(start_s, ground.end_s, ground.altitude, doubt))
    return kept


def _busy_span(recording: Recording, start_s: float, end_s: float) -> Span | None:
    """From the first to the last movement of nz in a span, if its peaks show flight."""
    peaks, turns_s = recording.peaks, recording.turning_points.time_s
    inside = (peaks.time_s >= start_s) & (peaks.time_s <= end_s)
    if inside.sum() < _BUSY_PEAKS and not (peaks.length_s[inside] >= SUSTAINED_S).any():
        return None
    moves_s = np.append(peaks.time_s[inside], turns_s[(turns_s > start_s) & (turns_s < end_s)][1:])
    first_s, last_s = float(moves_s.min()) - _MARGIN_S, float(moves_s.max()) + _MARGIN_S
    return max(first_s, start_s), min(last_s, end_s)
