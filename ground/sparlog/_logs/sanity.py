"""Checks on a log's channels. Each flags by name, and none removes a possible load.

What cannot be a measurement becomes NaN, so that it is counted as missing and never as calm flying.
What is only suspect is kept, with a warning. The level of nz is judged later, flight by flight.
"""

from dataclasses import replace

import numpy as np

from sparlog._arrays import Bools, Floats, Ints
from sparlog._logs.axes import upright
from sparlog._logs.doubts import LOST_FLIGHT, MAY_BE_LOW, MISSED_FLIGHT
from sparlog._logs.model import Note
from sparlog._logs.notes import Notes
from sparlog._logs.plausible import AIRSPEED, ALTITUDE, LEVEL_TOLERANCE, NZ, Channel
from sparlog._logs.samples import FLYING_AIRSPEED, Samples
from sparlog._logs.signals import held, known, median
from sparlog._logs.stuck import is_noisy, without_constant_nz, without_dead
from sparlog._logs.unmeasured import note_unmeasured
from sparlog._units import FOOT, KNOT

SLOWEST_RATE_HZ = 5.0
"""Gust loads on a light aircraft reach about 2 Hz."""
_OFFSET_G = 0.1
_SUSPECT_SPIKE_G = 2.5
_LEAST_CLIPPED = 4
_LEAST_CLIPPED_AIRSPEEDS, _LEAST_CLIPPED_AIRSPEED_S = 12, 5.0
"""A few samples of a noisy cruise share the top airspeed by chance."""
_COUNTED = "That could be a real load, so it is counted. Check it."
_CLIMB = 1000 * FOOT
_FASTEST_CLIMB = 50.0
"""In m/s, over a whole log."""
_DRONE_AIRSPEED, _DRONE_CLIMB = 15 * KNOT, 100 * FOOT


def checked(
    samples: Samples, time_s: Floats, fills: list[str]
) -> tuple[Samples, list[str], list[Note]]:
    """One power-up with NaN for whatever is no measurement, warnings about it all, and notes."""
    in_air = _in_air(samples.airspeed, samples.altitude)
    notes = Notes(time_s, in_air)
    _note_fills(samples, time_s, fills, notes)
    nz = samples.nz
    if samples.axes is not None:
        nz = upright(samples.axes, time_s, in_air, samples.is_phone, notes)
        for name, axis in zip("xyz", samples.axes.T, strict=True):
            _note_clipping(f"the {name} axis", axis, median(axis), notes)
    step = median(np.diff(time_s[~np.isnan(nz)]))
    # No aircraft leaves level flight by this much and returns between two samples.
    jumps_g = (5.0, 3.5) if step <= 1 / SLOWEST_RATE_HZ else (7.0, 5.5)
    nz = _without_spikes(NZ, nz, time_s, jumps_g, notes)
    airspeed = _without_spikes(AIRSPEED, samples.airspeed, time_s, (60 * KNOT,) * 2, notes)
    altitude = _without_spikes(ALTITUDE, samples.altitude, time_s, (_CLIMB,) * 2, notes)
    in_air = _in_air(airspeed, altitude)

    if (constant := without_constant_nz(nz, airspeed, in_air, notes)) is not None:
        nz = constant
    else:
        nz = without_dead(NZ, nz, time_s, in_air | (np.abs(nz - 1) > LEVEL_TOLERANCE), notes)
    airspeed = without_dead(AIRSPEED, airspeed, time_s, in_air, notes)
    altitude = without_dead(ALTITUDE, altitude, time_s, in_air, notes)
    if not any(note.text.endswith(_COUNTED) for note in notes.found):
        _note_leaps(nz, time_s, jumps_g[0], notes)
    if samples.axes is None:
        _note_clipping("nz", nz, 1.0, notes)
    if step < 1 / SLOWEST_RATE_HZ and not any(MAY_BE_LOW in note.text for note in notes.found):
        note_unmeasured(nz, time_s, step, in_air, notes)
    _note_clipped_airspeed(airspeed, time_s, notes)
    warnings = [*_absences(nz, airspeed, altitude, in_air), *_offset(nz, in_air)]
    warnings += _too_quick(altitude[in_air], time_s)
    on_wheels = _plausible_wheels(samples.on_wheels, airspeed, altitude, warnings)
    clean = replace(samples, nz=nz, airspeed=airspeed, altitude=altitude, on_wheels=on_wheels)
    return clean, warnings, notes.found


def _in_air(airspeed: Floats, altitude: Floats) -> Bools:
    """A drone flies slower than an aeroplane taxis, so a log that climbs sets its own limit."""
    top, heights = known(airspeed).max(initial=0), known(altitude)
    is_drone = _DRONE_AIRSPEED < top < 2 * FLYING_AIRSPEED and len(heights)
    limit = top / 2 if is_drone and np.ptp(heights) > _DRONE_CLIMB else FLYING_AIRSPEED
    return ~(held(airspeed) < limit)


def _note_fills(samples: Samples, time_s: Floats, fills: list[str], notes: Notes) -> None:
    if (filled := samples.filled) is None:
        return

    def text(own: Ints) -> str:
        values = "; ".join(fills[number - 1] for number in np.unique(filled[own]).tolist())
        return (
            f"{len(own):,} rows from {time_s[own[0]]:.0f} s on hold a fill value ({values}) "
            "in place of a reading. Left out as missing."
        )

    notes.add(np.flatnonzero(filled), text, of_loads=False)


def _offset(nz: Floats, in_air: Bools) -> list[str]:
    """A glider rests on a wing tip, so a low reading counts only if the air shows it too."""
    parked = median(nz[~in_air])
    is_tilted = parked < 1 and abs(median(nz[in_air]) - 1) <= _OFFSET_G
    if abs(parked - 1) > _OFFSET_G and not is_tilted:
        return [f"nz rests at {parked:.2f} on the ground, not 1. Check the calibration."]
    return []


def _without_spikes(
    channel: Channel, values: Floats, time_s: Floats, jumps: tuple[float, float], notes: Notes
) -> Floats:
    """`jumps` are the furthest that one sample can lie above, and below, level neighbours."""
    spike = (values < channel.possible[0]) | (values > channel.possible[1])
    at = np.flatnonzero(~np.isnan(values) & ~spike)
    steps = np.diff(values[at])
    least = _SUSPECT_SPIKE_G if channel is NZ else min(jumps)
    lone = np.flatnonzero(np.abs(steps[:-1]) > least)
    if not len(lone) and not spike.any():
        return values
    lone = lone[np.abs(steps[lone] + steps[lone + 1]) < 0.2 * np.abs(steps[lone])]
    impossible = (steps[lone] > jumps[0]) | (steps[lone] < -jumps[1])
    # The good sample between two spikes stands out as much as they do.
    usual = median(values) if len(lone) else 0.0
    outlying = np.abs(values[at[lone + 1]] - usual) > np.abs(values[at[lone]] - usual)

    def spikes(own: Ints) -> str:
        return f"{channel.name} has {_spikes(channel, values, time_s, own)}"

    if channel is NZ:
        impossible &= np.abs(values[at[lone]] - 1) < 1
        notes.add(at[lone[outlying & ~impossible] + 1], lambda own: f"{spikes(own)}. {_COUNTED}")
    spike[at[lone[impossible & (outlying | (channel is not NZ))] + 1]] = True
    notes.add(
        np.flatnonzero(spike),
        lambda own: f"{spikes(own)}, which no aircraft could make. Left out as missing.",
        of_loads=channel is NZ,
    )
    return np.where(spike, np.nan, values)


def _note_leaps(nz: Floats, time_s: Floats, most_g: float, notes: Notes) -> None:
    """A spike of several samples, or at an end, cannot be told from an impact."""

    def text(own: Ints) -> str:
        worst = own[[np.abs(nz[own] - 1).argmax()]]
        return f"nz has {_spikes(NZ, nz, time_s, worst)}. {_COUNTED}"

    at = np.flatnonzero(np.abs(np.diff(nz)) > most_g)
    notes.add(np.union1d(at, at + 1), text)


def _spikes(channel: Channel, values: Floats, time_s: Floats, at: Ints) -> str:
    worst = at[np.abs(values[at] - 1).argmax()]
    count = "a spike of" if len(at) == 1 else f"{len(at)} spikes, up to"
    return f"{count} {values[worst] / channel.scale:.4g} {channel.unit} at {time_s[worst]:.1f} s"


def _absences(nz: Floats, airspeed: Floats, altitude: Floats, in_air: Bools) -> list[str]:
    warnings = [
        f"there are no readings of {name}, {effect}."
        for name, values, effect in (
            ("nz", nz, "so no loads were measured"),
            ("airspeed", airspeed, "which take-offs and landings are found from"),
            ("altitude", altitude, "which touch-and-goes are found from"),
        )
        if np.isnan(values).all()
    ]
    parked = known(altitude[~in_air])
    if not in_air.any() and len(parked) and np.ptp(parked) > _CLIMB:
        warnings.append(
            f"altitude changes by {np.ptp(parked) / FOOT:,.0f} ft while airspeed stays below "
            f"{FLYING_AIRSPEED / KNOT:.0f} kt. If airspeed is stuck or in another unit, "
            f"{MISSED_FLIGHT}."
        )
    return warnings


def _too_quick(altitude: Floats, time_s: Floats) -> list[str]:
    """Seconds that are read as milliseconds leave too short a time for a flight."""
    heights = known(altitude)
    if not len(heights) or np.ptp(heights) <= _FASTEST_CLIMB * max(time_s[-1], 1):
        return []
    return [
        f"altitude changes by {np.ptp(heights) / FOOT:,.0f} ft in a log of {time_s[-1]:.2g} s. "
        f"{LOST_FLIGHT}: check the unit of time."
    ]


def _piles_up(values: Floats) -> bool:
    """Whether far more samples have the highest value than the one next below it."""
    top = values == values.max()
    if (count := np.count_nonzero(top)) < _LEAST_CLIPPED or top.all():
        return False
    return bool(count > 2 * np.count_nonzero(values == values[~top].max()))


def _note_clipping(name: str, values: Floats, level: float, notes: Notes) -> None:
    present = known(values)
    for sign in (1, -1) if len(present) else ():
        limit = sign * (sign * present).max()
        if abs(limit - level) <= LEVEL_TOLERANCE or not _piles_up(sign * present):
            continue
        is_approached = (np.abs(present[present != limit] - limit) < abs(limit - level) / 2).any()
        outcome = (
            f"Loads beyond it are counted at that value, so {MAY_BE_LOW}."
            if is_approached
            else "No load comes near it, so it may be a fill value. It is counted: check it."
        )

        def text(own: Ints, outcome: str = outcome) -> str:
            return f"{name} looks clipped at {values[own[0]]:.4g} g ({len(own)} samples). {outcome}"

        notes.add(np.flatnonzero(values == limit), text)


def _note_clipped_airspeed(airspeed: Floats, time_s: Floats, notes: Notes) -> None:
    present = known(airspeed)
    top = present.max(initial=0)
    at = np.flatnonzero(airspeed == top)
    if top <= FLYING_AIRSPEED or len(at) < _LEAST_CLIPPED_AIRSPEEDS:
        return
    lasting_s = len(at) * median(np.diff(time_s[~np.isnan(airspeed)]))
    if (
        lasting_s >= _LEAST_CLIPPED_AIRSPEED_S
        and _piles_up(present)
        and is_noisy(AIRSPEED, present)
    ):
        notes.add(at, lambda _: f"airspeed looks clipped at {top / KNOT:.4g} kt.", of_loads=False)


def _plausible_wheels(
    on_wheels: Floats | None, airspeed: Floats, altitude: Floats, warnings: list[str]
) -> Floats | None:
    if on_wheels is None or np.isnan(on_wheels).all():
        return None
    heights = known(altitude)
    if median(airspeed[on_wheels == 1]) > median(airspeed[on_wheels == 0]):
        warnings.append("weight-on-wheels is 1 in the air, so it is read the other way round.")
        return 1 - on_wheels
    parked = (airspeed < FLYING_AIRSPEED).any()
    flown = len(heights) and np.ptp(heights) > _CLIMB / 2
    if np.ptp(known(on_wheels)) == 0 and parked and flown:
        warnings.append("weight-on-wheels is stuck, so it is not used.")
        return None
    return on_wheels
