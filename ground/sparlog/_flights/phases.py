"""A recording's airborne spans and landings, from air data, loads and weight on wheels."""

from dataclasses import dataclass

import numpy as np

from sparlog._aircraft.model import FlightRules
from sparlog._flights.airborne import SHORTEST_RUN_S, Ground, ground_stretches
from sparlog._flights.blind import without_blind_flights
from sparlog._flights.model import Landing
from sparlog._flights.touch_and_goes import touch_and_goes, wheel_contacts
from sparlog._flights.trace import Span, Trace
from sparlog._words.model import UNKNOWN, Recording, Steps

_SAME_LANDING_S = 45.0


@dataclass(frozen=True)
class Phases:
    """Each airborne span ends in one of the landings; the others are touch-and-goes."""

    airborne: list[Span]
    landings: list[Landing]
    low_passes_s: list[float]
    """Passes so like a roll that only their airspeed tells them from landings."""
    starts_airborne: bool
    warnings: list[str]

    @property
    def ends_airborne(self) -> bool:
        return bool(self.landings) and self.landings[-1].kind == "unrecorded"


def find_phases(recording: Recording, rules: FlightRules) -> Phases:
    if recording.end_s < SHORTEST_RUN_S:
        return Phases([], [], [], starts_airborne=False, warnings=[])
    trace = Trace.of(recording)
    grounds, ground_runs = ground_stretches(trace, rules)
    grounds = without_blind_flights(grounds, recording)
    warnings = [
        f"the aircraft passed take-off airspeed at {start_s:.0f} s but did not climb; "
        "this counts as a run on the ground"
        for start_s, _ in ground_runs
        if any(ground.start_s <= start_s < ground.end_s for ground in grounds)
    ]
    switch = recording.on_wheels
    contacts = wheel_contacts(switch, recording.end_s) if len(switch.time_s) else []
    if len(switch.time_s) and not _switch_agrees(contacts, grounds, recording.end_s, rules):
        switch, contacts = Steps(), []
        warnings.append(
            "the weight-on-wheels input disagrees with the air data and was not used. "
            "Check the switch and its sense"
        )
    grounds = [
        one._replace(doubt="") if touched else one
        for one in grounds
        if (touched := _touches(contacts, one)) or _is_unknown(switch, one.start_s)
    ]
    spans, stops = _spans_between(grounds, recording.end_s, rules)
    felt = [
        Landing((start_s + end_s) / 2, "touch-and-go")
        for start_s, end_s in contacts
        if any(up_s < start_s and end_s < down_s for up_s, down_s in spans)
    ]
    inferred: list[Landing] = []
    low_passes_s: list[float] = []
    if spans and (not len(switch.time_s) or UNKNOWN in switch.value):
        fields = [ground.altitude for ground in grounds if ground.altitude is not None]
        inferred, low_passes_s = touch_and_goes(spans, trace, recording.peaks, rules, fields)
    touches = felt + [
        touch
        for touch in inferred
        if _is_unknown(switch, touch.time_s)
        and all(abs(touch.time_s - one.time_s) > _SAME_LANDING_S for one in felt)
    ]
    return Phases(
        spans,
        sorted([*touches, *stops], key=lambda landing: landing.time_s),
        [time_s for time_s in low_passes_s if _is_unknown(switch, time_s)],
        starts_airborne=bool(spans) and not (grounds and grounds[0].start_s == 0),
        warnings=warnings,
    )


def _spans_between(
    grounds: list[Ground], end_s: float, rules: FlightRules
) -> tuple[list[Span], list[Landing]]:
    spans, stops, start_s = [], [], 0.0
    for ground in grounds:
        if ground.start_s > start_s:
            is_full = ground.end_s == end_s or ground.end_s - ground.start_s >= rules.full_stop_s
            spans.append((start_s, ground.start_s))
            stop = Landing(ground.start_s, "full stop" if is_full else "stop-and-go", ground.doubt)
            stops.append(stop)
        start_s = ground.end_s
    if start_s < end_s:
        spans.append((start_s, end_s))
        stops.append(Landing(end_s, "unrecorded", "the recording ends before the full stop"))
    return spans, stops


def _is_unknown(switch: Steps, time_s: float) -> bool:
    """Where the switch is blank, or there is none, the air data decides."""
    return not len(switch.time_s) or bool(switch.at(np.array([time_s]))[0] == UNKNOWN)


def _touches(contacts: list[Span], ground: Ground) -> bool:
    return any(down_s <= ground.end_s and up_s >= ground.start_s for down_s, up_s in contacts)


def _switch_agrees(
    contacts: list[Span], grounds: list[Ground], end_s: float, rules: FlightRules
) -> bool:
    """A working switch is down at every clear stop, and up for part of every flight."""
    clear_stops = [
        ground
        for ground in grounds
        if ground.end_s - ground.start_s >= rules.full_stop_s and not ground.doubt
    ]
    return all(
        any(down_s <= (stop.start_s + stop.end_s) / 2 <= up_s for down_s, up_s in contacts)
        for stop in clear_stops
    ) and not any(
        down_s <= start_s and up_s >= landed_s
        for start_s, landed_s in _spans_between(grounds, end_s, rules)[0]
        for down_s, up_s in contacts
    )
