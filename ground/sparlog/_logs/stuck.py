"""Finds spells in which a sensor is dead, and tells them from calm air and from clipping.

A coarse channel in calm air holds still too, as does a simulated one, so a spell is dead only if
the rest of the log shows that the channel never rests.
"""

import numpy as np

from sparlog._arrays import Bools, Floats, Ints
from sparlog._logs.doubts import MAY_BE_LOW
from sparlog._logs.notes import Notes
from sparlog._logs.plausible import AIRSPEED, ALTITUDE, LEVEL_TOLERANCE, NZ, Channel
from sparlog._logs.signals import known, median, runs
from sparlog._units import FOOT, MINUTE

_LEAST_SWINGS = 20
_RESTLESS_RUN = 1.2
"""A channel that never rests holds each value for fewer samples than this, on average."""
_DEAD_SAMPLES = 60
_BRIEF_SAMPLES, _BRIEF_S = 15, 2.0
"""So short a spell of nz is dead only if as many values on either side never rest."""
_APPROACH_S = 5 * MINUTE
_LEAP = 300 * FOOT
"""An altitude that holds still and then moves so far at once was not being measured."""
_MISSING = "Counted as missing."
_KEPT = f"If the sensor was dead, {MAY_BE_LOW}."


def _swings(values: Floats) -> Floats:
    """The size of each move from one reversal to the next."""
    present = known(values)
    levels = present[runs(present)[0]]
    return np.abs(np.diff(levels[runs(np.diff(levels) > 0)[0]]))


def is_noisy(channel: Channel, values: Floats) -> bool:
    return bool(np.count_nonzero(_swings(values) < channel.noise) >= _LEAST_SWINGS)


def without_dead(
    channel: Channel, values: Floats, time_s: Floats, moving: Bools, notes: Notes
) -> Floats:
    """`moving` marks the samples at which a live sensor would not hold still."""
    at = np.flatnonzero(moving & ~np.isnan(values))
    starts, lengths = runs(values[at])
    if lengths.max(initial=0) < (_BRIEF_SAMPLES if channel is NZ else _DEAD_SAMPLES):
        return values
    long, levels = lengths >= _DEAD_SAMPLES, values[at[starts]]
    step_s = median(np.diff(time_s[at]))
    durations = lengths * step_s
    restless = is_noisy(channel, values)
    swings = channel is NZ and len(_swings(values[at])) >= _LEAST_SWINGS
    if swings and not restless:
        long &= durations >= MINUTE
        restless = lengths[~long].sum() < _RESTLESS_RUN * np.count_nonzero(~long)
        dead = long & restless & (levels != 1)
    else:
        dead = long & restless & (durations >= channel.dead_s)
        if swings:
            dead |= (durations >= _BRIEF_S) & _amid_unrest(levels, lengths)
    if channel is ALTITUDE:
        leaps = np.abs(np.diff(levels, prepend=levels[0], append=levels[-1])) >= _LEAP
        dead |= long & restless & (leaps[1:] | leaps[:-1])
    suspect = long & ~dead & (durations >= (channel.dead_s if restless else channel.suspect_s))
    if swings:
        # Calm air may hold a coarse channel still, but not through the last approach.
        suspect[-1] |= not dead[-1] and durations[-1] >= _APPROACH_S
    if channel is NZ:
        clipped = _is_clipped(levels)
        dead, suspect = dead & ~clipped, suspect & ~clipped
    cleaned = values.copy()
    cleaned[at[np.repeat(dead, lengths)]] = np.nan
    for stuck, outcome in ((dead, _MISSING), (suspect, _KEPT)):

        def text(own: Ints, outcome: str = outcome) -> str:
            return (
                f"{channel.name} is stuck at {values[own[0]] / channel.scale:.5g} {channel.unit} "
                f"from {time_s[own[0]]:.0f} s, for {len(own) * step_s:.0f} s in all. {outcome}"
            )

        notes.add(at[np.repeat(stuck, lengths)], text, of_loads=channel is NZ)
    return cleaned


def _amid_unrest(levels: Floats, lengths: Ints) -> Bools:
    """Which runs of one value are long, with brief ones that often turn back on both sides."""
    found = np.zeros(len(lengths), bool)
    (long,) = (lengths[_BRIEF_SAMPLES:-_BRIEF_SAMPLES] >= _BRIEF_SAMPLES).nonzero()
    around = long[:, None] + np.arange(2 * _BRIEF_SAMPLES + 1)
    others = np.delete(lengths[around], _BRIEF_SAMPLES, axis=1)
    turns = np.diff(np.diff(levels[around]) > 0).sum(axis=1)
    found[long + _BRIEF_SAMPLES] = (others.mean(axis=1) < _RESTLESS_RUN) & (turns > 3)
    return found


def _is_clipped(levels: Floats) -> Bools:
    """Which runs lie at the end of the sensor's range, with a load that rises to it and falls."""
    reach = np.abs(levels - 1)
    edges = np.abs(np.diff(levels, prepend=np.inf, append=np.inf))
    is_extreme = (levels == levels.max()) | (levels == levels.min())
    is_approached = np.maximum(edges[1:], edges[:-1]) < reach / 2
    return np.asarray(is_extreme & (reach > LEVEL_TOLERANCE) & is_approached)


def without_constant_nz(nz: Floats, airspeed: Floats, in_air: Bools, notes: Notes) -> Floats | None:
    """Even a coarse channel moves at some time in a flight. None if this one does."""
    flown = known(nz[in_air])
    if len(flown) < _DEAD_SAMPLES or np.ptp(flown) > 0:
        return None
    is_real = is_noisy(AIRSPEED, airspeed[in_air]) or is_noisy(NZ, nz)
    outcome = _MISSING if is_real else _KEPT
    text = f"nz is stuck at {flown[0]:.5g} g for all the time in the air. {outcome}"
    notes.add(np.flatnonzero(in_air), lambda _: text, of_loads=False)
    return np.where(in_air, np.nan, nz) if is_real else nz
