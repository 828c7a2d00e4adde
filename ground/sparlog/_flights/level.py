"""Whether a flight's nz can be a load factor at all.

Over minutes, lift carries the weight, so nz averages 1 g, or more with turns. A lower level means a
tilt, an offset or a wrong scale. The level cannot tell which, so a log is never corrected by it.
"""

import statistics
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from sparlog._aircraft.model import AircraftType
from sparlog._arrays import Floats
from sparlog._flights.model import Flight
from sparlog._flights.trace import is_within
from sparlog._units import MINUTE
from sparlog._words.detectors import excursions
from sparlog._words.model import Lost, Peaks, Series
from sparlog_protocol.events import HEARTBEAT_PERIOD_S

DOUBTED_NZ, REFUSED_NZ = 0.97, 0.90
_HIGH_NZ = 1.15
"""A glider that circles all day stays below this in some stretch."""
_STRETCH_S = 2 * MINUTE
_SHORTEST_S = 20.0
_UNSETTLED_G_S = 1.0
"""A short record may end 10 m/s of climb apart from where it began, which moves its mean."""
_MOST_OF_A_BEAT = 0.8
_WITHIN_A_BEAT_S = np.linspace(0, HEARTBEAT_PERIOD_S, 11)
"""How long before its time some of the moments that a heartbeat averages lie."""
_FEWEST_TURNS = 20
_DAMAGE_EXPONENT = 5


@dataclass(frozen=True)
class Level:
    nz: float
    lowest_nz: float
    """Of any stretch of some minutes, which starts at `lowest_s`."""
    lowest_s: float


def level_of(flight: Flight) -> Level | None:
    """None where too little was measured in the air."""
    if flight.words.identity.origin == "log":
        return _of_samples(flight)
    beats = flight.words.mean_nz
    moments_s = beats.time_s[:, None] - _WITHIN_A_BEAT_S
    flown = map(sum, is_within(moments_s, flight.airborne).tolist())
    each = zip(flown, beats.value.tolist(), beats.time_s.tolist(), strict=True)
    heard = [(count, nz, end_s) for count, nz, end_s in each if count and nz]
    if heard:
        enough = min(_MOST_OF_A_BEAT * len(_WITHIN_A_BEAT_S), max(heard)[0])
        stretches = [
            (nz, max(end_s - HEARTBEAT_PERIOD_S, 0.0))
            for count, nz, end_s in heard
            if count >= enough
        ]
        return _level(statistics.fmean([nz for nz, _ in stretches]), stretches)
    turns = flight.words.turning_points
    nz = turns.value[is_within(turns.time_s, flight.airborne)]
    # Turning points give only a rough level, which serves for a gross fault.
    if len(nz) >= _FEWEST_TURNS and (middle := float(np.median(np.abs(nz)))) <= REFUSED_NZ:
        return _level(middle, [(middle, flight.take_off_s)])
    return None


def _of_samples(flight: Flight) -> Level | None:
    """The size of nz is averaged, since inverted flight carries the weight too."""
    samples = flight.words.samples
    flown = is_within(samples.time_s, flight.airborne)
    time_s, nz = samples.time_s[flown], np.abs(samples.value[flown])
    lost_s = sum(
        max(min(gap.end_s, end_s) - max(gap.start_s, start_s), 0)
        for gap in flight.words.gaps
        if gap.lost == Lost.LOADS
        for start_s, end_s in flight.airborne
    )
    measured_s = flight.airborne_s - lost_s
    if measured_s < _SHORTEST_S or not len(nz):
        return None
    stretches = min(max(int(measured_s // _STRETCH_S), 1), len(nz))
    starts = np.arange(stretches) * len(nz) // stretches
    means = np.add.reduceat(nz, starts) / np.diff(starts, append=len(nz))
    allowance = _UNSETTLED_G_S / measured_s if measured_s < _STRETCH_S else 0.0
    if means.max() <= DOUBTED_NZ - allowance:
        allowance = 0.0
    each = zip((means + allowance).tolist(), time_s[starts].tolist(), strict=True)
    return _level(float(nz.mean()) + allowance, [*each])


def _level(mean: float, stretches: list[tuple[float, float]]) -> Level:
    """Each stretch is a mean and a start. Turns raise `mean`, and could hide a low level."""
    usual = min(mean, statistics.median([nz for nz, _ in stretches]))
    lowest, lowest_s = min(stretches)
    return Level(round(usual, 2), round(lowest, 2), lowest_s)


def refusal_of(flight: Flight, level: Level | None) -> str:
    """Why a log's flight cannot count, if it cannot. A download is never refused."""
    if flight.words.identity.origin != "log" or level is None or level.nz > REFUSED_NZ:
        return ""
    return (
        f"nz averages {level.nz:.2f} g in the air, where any aircraft averages 1 g, so it is no "
        f"load factor. {_remedy(level)}."
    )


def _remedy(level: Level) -> str:
    scale = f"--nz-scale {1 / level.nz:.3g} for a tilt, or " if level.nz > 0 else ""
    return (
        "Give all three axes, or if you know the cause, "
        f"{scale}--nz-offset {1 - level.nz:.2f} for an offset"
    )


def level_doubt(flight: Flight, level: Level | None) -> str:
    """Why the flight's damage may be too low, if it may."""
    if level is None:
        return ""
    if level.nz <= DOUBTED_NZ:
        found = f"nz averages {level.nz:.2f} g in the air, not 1"
        if flight.words.identity.origin == "download":
            return (
                f"{found}. Its loads count as recorded or scaled up to 1 g, whichever does more "
                "damage. Check the recorder's mount, and calibrate it"
            )
        hidden = 1 - level.nz**_DAMAGE_EXPONENT
        return f"{found}. A tilt would hide about {hidden:.0%} of the damage. {_remedy(level)}"
    if level.lowest_nz <= REFUSED_NZ:
        return (
            f"nz averages only {level.lowest_nz:.2f} g for minutes from {level.lowest_s:.0f} s. "
            "Unless that was aerobatics, the sensor moved, and the damage may be low"
        )
    return ""


def level_warnings(flight: Flight, level: Level | None) -> Iterator[str]:
    if doubt := refusal_of(flight, level) or level_doubt(flight, level):
        yield doubt
    elif level and level.lowest_nz >= _HIGH_NZ and flight.airborne_s > 2 * _STRETCH_S:
        yield f"nz averages {level.nz:.2f} g all through the flight. Check the calibration"


def scaled_up(flight: Flight, level: Level | None, aircraft: AircraftType) -> Flight | None:
    """A download that reads low, as if its sensor were tilted. An offset would widen no cycle."""
    words = flight.words
    if words.identity.origin != "download" or level is None or not 0 < level.nz <= DOUBTED_NZ:
        return None
    turns, peaks = words.turning_points, words.peaks
    parked = np.concatenate(
        [one.value[~is_within(one.time_s, flight.airborne)] for one in (turns, words.mean_nz)]
    )
    is_low_parked = not len(parked) or np.median(parked) < (1 + level.nz) / 2

    def scaled(time_s: Floats, nz: Floats) -> Floats:
        return np.where(is_low_parked | is_within(time_s, flight.airborne), nz / level.nz, nz)

    turns = Series(turns.time_s, scaled(turns.time_s, turns.value))
    peaks = replace(peaks, nz=scaled(peaks.time_s, peaks.nz))
    if len(turns.value) and not any(gap.lost == Lost.TURNING_POINTS for gap in words.gaps):
        # The recorder looked for peaks about the wrong level.
        at, opened, closed = excursions(
            turns.value, words.identity.peak_threshold_g, aircraft.recorder.peak_release_g
        )
        time_s, ends_s = turns.time_s[at], turns.time_s[np.minimum(closed, len(turns.value) - 1)]
        ranges = words.airspeed_range.at(time_s), words.altitude_range.at(time_s)
        peaks = Peaks(time_s, turns.value[at], *ranges, ends_s - turns.time_s[opened])
    return replace(flight, words=replace(words, turning_points=turns, peaks=peaks))
