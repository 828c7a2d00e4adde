"""How an aircraft's nz moves in turbulence: its spectrum, its correlation, and noise like it.

Gusts have von Karman's spectrum. The aircraft is rigid: it rides out long gusts by heaving, and
its lift lags behind short ones. Lags are counted in ticks: the time between the
points that are filled in.
"""

from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np

from sparlog._aircraft.model import AircraftType
from sparlog._arrays import Floats, Ints
from sparlog._atmosphere import SEA_LEVEL_DENSITY
from sparlog._flights.model import Flight
from sparlog._logs.signals import median

_USUAL_HEAVE_S, _USUAL_LIFT_S = 0.8, 0.08
_LIFT_LAG_CHORDS = 2.3
_GUST_SCALE_S = 6.0
"""The time to fly through the scale length of the turbulence."""
_NOISE_TICKS, _CORRELATION_TICKS = 1 << 16, 1 << 10


@dataclass(frozen=True)
class Response:
    heave_s: float
    lift_s: float
    lowpass_hz: float
    tick_s: float

    def correlation(self) -> Floats:
        """Of nz with itself, at each lag from 0."""
        covariance = np.fft.irfft(self._power(_CORRELATION_TICKS))
        return covariance[: _CORRELATION_TICKS // 2] / float(covariance[0])

    def noise(self) -> Floats:
        """A loop of nz in steady turbulence, with a variance of 1. It is the same every time."""
        noise = np.fft.irfft(np.sqrt(self._power(_NOISE_TICKS)) * _phases())
        return noise / float(noise.std())

    def _power(self, ticks: int) -> Floats:
        rate, passed = _passed_gusts(ticks, self.tick_s, self.lowpass_hz)
        return np.asarray(passed / ((1 + rate * self.heave_s**2) * (1 + rate * self.lift_s**2)))


@lru_cache(maxsize=16)
def _passed_gusts(ticks: int, tick_s: float, lowpass_hz: float) -> tuple[Floats, Floats]:
    """Each angular frequency squared, and the part of the spectrum that no airspeed changes."""
    hertz = np.fft.rfftfreq(ticks, tick_s)
    rate = (2 * np.pi * hertz) ** 2
    gusts = (1 + rate * _GUST_SCALE_S**2) ** (-5 / 6)
    return rate, gusts * rate / (1 + np.square((hertz / lowpass_hz) ** 2))


@cache
def _phases() -> np.ndarray[tuple[int], np.dtype[np.complex128]]:
    # numpy promises the same raw bits in every version, but not the same distributions.
    turns = np.random.PCG64(0).random_raw(_NOISE_TICKS // 2 + 1) / 2.0**64
    return np.asarray(np.exp(2j * np.pi * turns))


def expected_response(flight: Flight, aircraft: AircraftType, tick_s: float) -> Response:
    """From the type's wing at the flight's usual airspeed, or else that of a light aircraft."""
    wing, lowpass_hz = aircraft.wing, aircraft.recorder.lowpass_hz
    airspeeds = flight.words.air.airspeed
    airspeed = median(airspeeds[airspeeds >= aircraft.flight.takeoff_airspeed])
    if wing is None or np.isnan(airspeed):
        return Response(_USUAL_HEAVE_S, _USUAL_LIFT_S, lowpass_hz, tick_s)
    lift_per_gust = 0.5 * SEA_LEVEL_DENSITY * airspeed * wing.area * wing.lift_slope_per_rad
    heave_s = aircraft.flight.default_weight / lift_per_gust
    return Response(heave_s, _LIFT_LAG_CHORDS * wing.mean_chord / airspeed, lowpass_hz, tick_s)


def kink_variance(correlation: Floats, before: Ints, after: Ints) -> Floats:
    """The variance of a sample about the line between its neighbours, these lags away."""
    share = after / (before + after)
    first, second, both = (
        1 - correlation.take(lag, mode="clip") for lag in (before, after, before + after)
    )
    return np.asarray(2 * (share * first + (1 - share) * second - share * (1 - share) * both))
