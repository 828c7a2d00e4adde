"""Draws traces that pass through a log's samples, and are as rough as the air between them.

Between two samples, a trace is the trend, plus what those samples say of the gusts there, plus
noise for what they leave open. This is conditional simulation by kriging from two neighbours.
"""

import numpy as np

from sparlog._arrays import Floats, Ints
from sparlog._damage.estimate.response import Response
from sparlog._damage.estimate.roughness import Roughness
from sparlog._damage.estimate.spacing import Spacing
from sparlog._damage.estimate.touchdowns import Touchdowns
from sparlog._fatigue.rainflow import reversals
from sparlog._words.detectors import without_ripples
from sparlog._words.model import Series

_DRAW_OFFSET = 25_033
"""How much further along the loop of noise each draw starts. It shares no factor with the loop."""


class Filler:
    """Holds what all draws of one flight share. The arrays have an entry for each tick."""

    def __init__(
        self,
        samples: Series,
        spacing: Spacing,
        roughness: Roughness,
        response: Response,
        touchdowns: Touchdowns,
    ) -> None:
        self._samples, self._roughness = samples, roughness
        self._ticks = np.append(spacing.ticks, 1)
        self._starts = self._ticks.cumsum() - self._ticks
        self._touchdowns = touchdowns
        self._noise = response.noise()
        lengths = np.flatnonzero(np.bincount(self._ticks))
        first_rows = lengths.cumsum() - lengths
        row = np.arange(self._starts[-1] + 1)
        row += (first_rows[lengths.searchsorted(self._ticks)] - self._starts).repeat(self._ticks)
        table = _weights(lengths, response.correlation())
        along, self._earlier, self._later = (column.take(row) for column in table)
        self._trend = self._curve(roughness.trend, along)

    def __len__(self) -> int:
        return len(self._trend)

    def draw(
        self, number: int, gate_g: float, impact_g: float, vibration_share: float = 1.0
    ) -> Series:
        """The turning points of one possible trace. The same number gives the same trace."""
        nz, roughness = self._samples.value, self._roughness
        variance = roughness.gusts(vibration_share)
        # Vibration in a sample says nothing of the time next to it.
        gust_share = variance / np.maximum(variance + roughness.vibration * vibration_share, 1e-12)
        seen = (nz - roughness.trend) * gust_share
        strength = np.sqrt((variance + _next(variance)) / 2)
        noise = _looped(self._noise, number * _DRAW_OFFSET, len(self))
        at_samples = noise.take(self._starts)
        trace = self._trend + noise * self._each(strength)
        trace += self._earlier * self._each(seen - strength * at_samples)
        trace += self._later * self._each(_next(seen) - strength * _next(at_samples))
        impacts = self._starts[self._touchdowns.sample] + 1
        trace[impacts] = np.maximum(trace[impacts], 1 + impact_g * self._touchdowns.unseen)
        trace[self._starts] = nz
        turns = without_ripples(trace, reversals(trace), gate_g)
        return Series(np.interp(turns, self._starts, self._samples.time_s), trace.take(turns))

    def _each(self, by_sample: Floats) -> Floats:
        return by_sample.repeat(self._ticks)

    def _curve(self, values: Floats, along: Floats) -> Floats:
        """Straight lines, bowed where both ends bend alike: at a peak, but not on a plateau."""
        bend = np.pad(-np.diff(values, 2), 1)
        gentler = np.where(np.abs(bend) < np.abs(_next(bend)), bend, _next(bend))
        bow = gentler * (bend * _next(bend) > 0) / 2
        slope = self._each(_next(values) - values) + self._each(bow) * (1 - along)
        return self._each(values) + along * slope


def _looped(loop: Floats, start: int, length: int) -> Floats:
    parts = [loop[start % len(loop) :][:length]]
    while (missing := length - sum(map(len, parts))) > 0:
        parts.append(loop[:missing])
    return np.concatenate(parts)


def _next(values: Floats) -> Floats:
    return np.append(values[1:], values[-1])


def _weights(lengths: Ints, correlation: Floats) -> tuple[Floats, Floats, Floats]:
    """For each tick of a step of each length: how far along it is, and the weight of each end."""
    length = lengths.repeat(lengths)
    tick = np.arange(len(length)) - (lengths.cumsum() - lengths).repeat(lengths)
    earlier, later, ends = (
        correlation.take(lag, mode="clip") for lag in (tick, length - tick, length)
    )
    scale = 1 / (1 - ends**2)
    return tick / length, (earlier - ends * later) * scale, (later - ends * earlier) * scale
