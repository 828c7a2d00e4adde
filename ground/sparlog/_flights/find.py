"""Turns recordings into flights. A restart in the air continues the same flight."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from sparlog._aircraft.model import AircraftType, FlightRules
from sparlog._errors import SparlogError
from sparlog._flights.doubts import flight_doubts, flight_loads_outside
from sparlog._flights.model import Flight
from sparlog._flights.phases import Phases, find_phases
from sparlog._flights.seams import seam_s, sewn
from sparlog._flights.trace import Trace
from sparlog._logs.doubts import LOST_FLIGHT
from sparlog._units import HOUR, MINUTE
from sparlog._words.log_identity import has_ground_speed, notes_of
from sparlog._words.model import Identity, Recording
from sparlog._words.splice import cut, join

ASSUMED_RESTART_S = 60.0
"""The gap of a restart that no clock timed: the unsaved tail, and as long again to start."""
LONGEST_RESTART_S = 60 * MINUTE
_DAY_S = 24 * HOUR
_LONGEST_RECORDING_DAYS = 1000
"""The search for flights takes memory by the hour, however few words there are."""
_CLOCK_ERROR_S = 10.0
_FALSE_START_S = 60.0
"""A recording this short may have ended before it could tell that it was in the air."""
_MOST_LOST_RECORDINGS = 3
_FLIGHT_LOAD_S = 8.0
"""The ground cannot hold a large load for this long, even as a 1 Hz log aliases vibration."""


@dataclass(frozen=True)
class _Chain:
    """Recordings joined up, and the last of them as it was."""

    words: Recording
    phases: Phases
    last: Recording
    parts: tuple[tuple[float, float, Identity], ...]
    """The span of each recording, and its identity."""


def find_flights(
    recordings: Sequence[Recording], aircraft: AircraftType
) -> tuple[list[Flight], list[str]]:
    """The flights of recordings given in their order, and warnings that belong to no flight."""
    flights, warnings = [], []
    for chain in _chains(recordings, aircraft.flight):
        found = list(_flights(chain, aircraft.flight))
        flights += found
        notes = [*chain.phases.warnings, *_flight_loads_on_the_ground(chain)]
        if not found:
            notes += (*chain.words.warnings, *notes_of(chain.words, of_loads=False))
        else:
            notes += (text for text in chain.words.warnings if LOST_FLIGHT in text)
        warnings += [placed(chain.words, note) for note in notes]
    return flights, warnings


def placed(recording: Recording, warning: str) -> str:
    """The warning, behind the name of its file unless it starts with that."""
    source = recording.identity.source
    return warning if warning.startswith(source) else f"{source}: {warning}"


def no_flight_reason(recordings: Sequence[Recording], aircraft: AircraftType) -> str:
    """Why recordings that gave no flight gave none."""
    units = aircraft.units
    top = max((Trace.of(one).airspeed.value.max(initial=-1) for one in recordings), default=-1)
    if top < 0:
        return "no flight found: there is no airspeed, and neither altitude nor loads show one"
    speed = "ground speed" if all(map(has_ground_speed, recordings)) else "airspeed"
    return (
        f"no flight found: the top {speed} is {top / units.airspeed_size:.0f} {units.airspeed}, "
        f"the type takes off at {aircraft.flight.takeoff_airspeed / units.airspeed_size:.0f} "
        f"{units.airspeed}, and the altitude shows no climb"
    )


def _chains(recordings: Sequence[Recording], rules: FlightRules) -> list[_Chain]:
    chains: list[_Chain] = []
    for recording in recordings:
        if (days := recording.end_s / _DAY_S) > _LONGEST_RECORDING_DAYS:
            raise SparlogError(
                f"{recording.identity.source}: a recording lasts {days:,.0f} days, so its times "
                "cannot be right. Use another copy of the file, or download it again."
            )
        words, phases = recording, find_phases(recording, rules)
        parts: tuple[tuple[float, float, Identity], ...] = ()
        if chains and (joined := _joined(chains[-1], recording, phases)):
            words, phases, parts = joined, find_phases(joined, rules), chains.pop().parts
        parts += ((words.end_s - recording.end_s, words.end_s, recording.identity),)
        chains.append(_Chain(words, phases, recording, parts))
    return chains


def _joined(chain: _Chain, recording: Recording, phases: Phases) -> Recording | None:
    before, after = chain.last.identity, recording.identity
    if before.origin == "log" and before.tail != after.tail:
        return None
    is_open = chain.phases.ends_airborne and phases.starts_airborne
    if is_open and (gap_s := seam_s(chain.last, recording)) is not None:
        return sewn(chain.words, recording, gap_s)
    if (gap_s := _restart_gap_s(chain, recording, phases)) is None:
        return None
    return join(chain.words, recording, gap_s, "a restart in the air")


def _restart_gap_s(chain: _Chain, recording: Recording, phases: Phases) -> float | None:
    """The time lost, if this recording carries on a flight that the chain left in the air."""
    before, after = chain.last.identity, recording.identity
    if not chain.phases.ends_airborne:
        return None
    is_false_start = recording.end_s < _FALSE_START_S and np.isnan(recording.air.airspeed).all()
    if not (phases.starts_airborne or is_false_start):
        return None
    if (before.recorder, before.ranges, before.bench) != (
        after.recorder,
        after.ranges,
        after.bench,
    ):
        return None
    if chain.last.log_format != recording.log_format:
        return None
    if before.start and after.start and bool(before.start.tzinfo) == bool(after.start.tzinfo):
        gap_s = (after.start - before.start).total_seconds() - chain.last.end_s
        return max(gap_s, 1.0) if -_CLOCK_ERROR_S <= gap_s <= LONGEST_RESTART_S else None
    if before.recording_number is None or after.recording_number is None:
        return None
    follows = 0 < after.recording_number - before.recording_number <= _MOST_LOST_RECORDINGS + 1
    return ASSUMED_RESTART_S if follows else None


def _flights(chain: _Chain, rules: FlightRules) -> Iterator[Flight]:
    """Two flights share the time on the ground between them equally."""
    spans, landings = chain.phases.airborne, chain.phases.landings
    last_s = {one.time_s for one in landings if one.kind in ("full stop", "unrecorded")}
    borders_s = [(down + up) / 2 for (_, down), (up, _) in pairwise(spans) if down in last_s]
    for start_s, end_s in pairwise([0.0, *borders_s, chain.words.end_s] if spans else []):
        parts = tuple(one for first, last, one in chain.parts if first < end_s and last > start_s)
        passes_s = [time_s for time_s in chain.phases.low_passes_s if start_s <= time_s < end_s]
        flight = Flight(
            cut(chain.words, start_s, end_s),
            start_s,
            end_s,
            airborne=tuple(span for span in spans if start_s <= span[0] < end_s),
            landings=tuple(one for one in landings if start_s < one.time_s <= end_s),
            start_recorded=start_s > 0 or not chain.phases.starts_airborne,
            recording_numbers=tuple(
                one.recording_number for one in parts if one.recording_number is not None
            ),
            parts=parts,
            warnings=tuple(
                f"the level pass at {time_s:.0f} s was too fast for a touch-and-go of "
                "this type, and counts as a go-around"
                for time_s in passes_s
            ),
        )
        doubts = tuple(flight_doubts(flight, passes_s, rules))
        yield replace(flight, warnings=flight.warnings + doubts) if doubts else flight


def _flight_loads_on_the_ground(chain: _Chain) -> list[str]:
    """The last guard against a lost flight: loads that only flight makes, outside any flight."""
    stray_s = flight_loads_outside(chain.words.peaks, chain.phases.airborne, _FLIGHT_LOAD_S)
    if not stray_s:
        return []
    return [
        f"{len(stray_s)} sustained loads, the first at {stray_s[0]:.0f} s, look like flight while "
        f"the air data shows none. {LOST_FLIGHT}: check the pitot and static lines"
    ]
