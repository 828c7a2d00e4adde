"""What happened to a recording, as events, and what is missing from it, as gaps.

Missing data is never gentle flying: every fault, lost block and cut in the air leaves a gap.
"""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from operator import attrgetter

import numpy as np

from sparlog._happenings import Event
from sparlog._logs.doubts import FULL_FLASH, LOST_BLOCKS
from sparlog._words.in_si import rows, texts
from sparlog._words.model import Gap, Lost
from sparlog._words.stored import STEPS_PER_SECOND, Block, StoredLog
from sparlog_protocol.blocks import SAVE_PERIOD_S, BlockFlag
from sparlog_protocol.events import (
    HEARTBEAT_PERIOD_S,
    MEAN_NZ_STEP_G,
    EventCode,
    Exceeded,
    Fault,
    StartCause,
)
from sparlog_protocol.words import NZ_STEP_G, WordType

_EVERYTHING = (Lost.LOADS, Lost.AIRSPEED, Lost.ALTITUDE)
_LOST_BY_FAULT = {
    Fault.ACCELEROMETER_DEAD: (Lost.LOADS,),
    Fault.ACCELEROMETER_FROZEN: (Lost.LOADS,),
    Fault.BAROMETER_DEAD: (Lost.ALTITUDE,),
    Fault.BAROMETER_FROZEN: (Lost.ALTITUDE,),
    Fault.PITOT_DEAD: (Lost.AIRSPEED,),
    Fault.PITOT_BLOCKED: (Lost.AIRSPEED,),
    Fault.FLASH_LOW: (Lost.TURNING_POINTS,),
    Fault.FLASH_FULL: _EVERYTHING,
    Fault.NOT_LEVEL: (Lost.LOADS,),
}
_FAULTS = {fault.value: fault for fault in Fault}
_NOT_OF_A_SENSOR = (Fault.SETTINGS_LOST, Fault.FLASH_LOW, Fault.FLASH_FULL, Fault.FLASH_ERROR)
_FLASH_FULL = Fault.FLASH_FULL.description
_START_CAUSES: dict[int, str] = {
    StartCause.POWER_ON: "the power came on",
    StartCause.WATCHDOG: "the watchdog restarted the recorder",
    StartCause.EXCEPTION: "the recorder restarted after an error in its firmware",
    StartCause.SETTINGS: "the settings were changed",
    StartCause.CLOCK: "the clock was set",
    StartCause.DOWNLOAD: "a download began",
    StartCause.ERASE: "the log was erased",
    StartCause.BENCH: "a bench stream began or ended",
}
_EXCEEDED: dict[int, str] = {
    Exceeded.MAX_NZ: "nz passed the upper limit",
    Exceeded.MIN_NZ: "nz passed the lower limit",
    Exceeded.HARD_LANDING: "nz passed the limit for a hard landing",
    Exceeded.AIRSPEED: "the airspeed passed the limit",
}
_RAILED_S = 1.0
"""No airframe holds the sensor's full 16 g for this long, so those loads are the sensor's own."""
_FILTER_SETTLES_S = 1.0
_USUAL_BLOCK_S = 300.0
"""Of version 1. A block of packed words lasts twice as long."""
_LEAST_MEAN_NZ = 0.8
"""Less for five minutes on end would be a dive at twice the speed of sound."""


@dataclass(frozen=True)
class Sequel:
    """What the file shows after a recording's last sound block."""

    lost_blocks: int = 0
    next_start_s: float | None = None
    """On this recording's time, where the next one's start is known."""
    is_power_on: bool = False
    is_end_of_file: bool = False


@dataclass
class Incidents:
    end_s: float
    events: list[Event] = field(default_factory=list)
    gaps: list[Gap] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    railed: list[tuple[float, float]] = field(default_factory=list)
    """Spans whose loads are not the aircraft's."""

    def lose(self, start_s: float, end_s: float, lost: Iterable[Lost], cause: str) -> None:
        if end_s > start_s:
            self.gaps += [Gap(start_s, end_s, one, cause) for one in lost]


def after_loss(blocks: Sequence[Block]) -> list[Block]:
    """The blocks that follow a lost one, and whose headers must therefore restate the state."""
    first = [] if blocks[0].has(BlockFlag.FIRST) else [blocks[0]]
    return first + [now for before, now in pairwise(blocks) if now.sequence > before.sequence + 1]


def find_incidents(log: StoredLog, sequels: Iterable[Sequel]) -> Iterator[Incidents]:
    """For each recording."""
    events = log.words[WordType.EVENT]
    is_sound_beat = events.columns["code"] == EventCode.HEARTBEAT.value
    is_sound_beat &= events.columns["value"] * MEAN_NZ_STEP_G >= _LEAST_MEAN_NZ
    events = events.where(~is_sound_beat)
    for stored, last_word_s, own_events, notes, sequel in zip(
        log.recordings,
        _last_words_s(log),
        rows(events, events.columns["code"].tolist(), events.columns["value"].tolist()),
        texts(log.words[WordType.NOTE]),
        sequels,
        strict=True,
    ):
        blocks, restating = stored.blocks, after_loss(stored.blocks)
        found = Incidents(max(last_word_s, max(blocks, key=attrgetter("end")).end_s))
        _add_lost_blocks(found, blocks, restating)
        _add_ending(found, blocks, sequel)
        _add_faults(found, own_events, restating)
        _add_events(found, own_events)
        found.events += [Event(time_s, "exception", text, fault=True) for time_s, text in notes]
        found.events.sort(key=attrgetter("time_s"))
        found.gaps = _merged(found.gaps) if found.gaps else []
        _warn_of_unrecorded_flights(found)
        yield found


def _last_words_s(log: StoredLog) -> list[float]:
    last_s = np.zeros(len(log.recordings))
    for columns, borders in log.words.values():
        (own,) = (borders[1:] > borders[:-1]).nonzero()
        last_s[own] = np.maximum(last_s[own], columns["time_s"][borders[own + 1] - 1])
    return list(last_s.tolist())


def _add_events(found: Incidents, events: Sequence[tuple[float, int, int]]) -> None:
    """The only heartbeats among them are those that read too low."""
    for time_s, code, value in events:
        found.events += _events_of(time_s, code, value)
        if code == EventCode.GAP:
            end_s = min(time_s + value / STEPS_PER_SECOND, found.end_s)
            found.lose(time_s, end_s, [Lost.LOADS], "samples were lost")
        elif code == EventCode.HEARTBEAT:
            _add_tilt(found, time_s)


def _events_of(time_s: float, code: int, value: int) -> Iterator[Event]:
    match code:
        case EventCode.TAKE_OFF | EventCode.LANDING | EventCode.TICK_WRAP:
            yield Event(time_s, EventCode(code).name.lower())
        case EventCode.GAP:
            detail = f"{value / STEPS_PER_SECOND:.1f} s of samples were lost"
            yield Event(time_s, "gap", detail, fault=True)
        case EventCode.RESET:
            is_fault = value in (StartCause.WATCHDOG, StartCause.EXCEPTION)
            yield Event(time_s, "reset", _START_CAUSES.get(value, ""), is_fault)
        case EventCode.PITOT_ZEROED:
            yield Event(time_s, "pitot_zeroed", f"its zero is {value} Pa")
        case EventCode.EXCEEDANCE:
            yield Event(time_s, "exceedance", _EXCEEDED.get(value, ""))
        case EventCode.SAMPLE_RATE:
            pace = f"{abs(value) / 10:.1f} % {'fast' if value > 0 else 'slow'}"
            detail = f"the accelerometer's clock runs {pace}; times do not depend on it"
            yield Event(time_s, "sample_rate", detail, fault=True)
        case EventCode.GATE_WIDENED:
            detail = f"the flash is filling, so the turning points' gate is {value * NZ_STEP_G:g} g"
            yield Event(time_s, "gate_widened", detail)
        case EventCode.PORT_JUNK:
            detail = "junk arrived on the serial port; recording went on"
            yield Event(time_s, "port_junk", detail, fault=True)


def _add_lost_blocks(found: Incidents, blocks: Sequence[Block], restating: Sequence[Block]) -> None:
    for block in restating:
        at = bisect_left(blocks, block.sequence, key=attrgetter("sequence"))
        _lose_stretch(found, blocks[at - 1].end_s if at else 0.0, block.start_s, "")


def _lose_stretch(found: Incidents, start_s: float, end_s: float, roughly: str) -> None:
    if end_s > start_s:
        detail = f"{roughly}{math.ceil(end_s - start_s)} s {LOST_BLOCKS}"
        found.lose(start_s, end_s, _EVERYTHING, "damaged or missing blocks")
        found.events.append(Event(start_s, "gap", detail, fault=True))
        found.warnings.append(f"from {start_s:.0f} s on, {detail}")


def _add_ending(found: Incidents, blocks: Sequence[Block], sequel: Sequel) -> None:
    """A recording that was not closed may have run on after its last block."""
    last, saved_s = blocks[-1], found.end_s
    if last.has(BlockFlag.LAST):
        return
    latest_s = math.inf if sequel.next_start_s is None else max(sequel.next_start_s, saved_s)
    if sequel.lost_blocks:
        block_s = _USUAL_BLOCK_S * (2 if last.version > 1 else 1)
        found.end_s = min(saved_s + sequel.lost_blocks * block_s, latest_s)
        _lose_stretch(found, saved_s, found.end_s, "about ")
    elif last.has(BlockFlag.AIRBORNE):
        cause = "the file ends" if sequel.is_end_of_file else "the recorder stopped"
        found.end_s = max(min(saved_s + SAVE_PERIOD_S, latest_s), saved_s + 1 / STEPS_PER_SECOND)
        found.lose(saved_s, found.end_s, _EVERYTHING, f"{cause} in the air")
        found.events.append(Event(saved_s, "cut", f"{cause} in the air", fault=True))
    elif sequel.is_power_on:
        detail = f"the power went off on the ground within {SAVE_PERIOD_S:.0f} s"
        found.events.append(Event(saved_s, "power_off", detail))


def _add_faults(
    found: Incidents, events: Sequence[tuple[float, int, int]], restating: Sequence[Block]
) -> None:
    changes = [
        (block.start_s, fault, bool(block.faults >> fault & 1))
        for block in restating
        for fault in Fault
    ] + [
        (time_s, _FAULTS[value], code == EventCode.SENSOR_FAULT)
        for time_s, code, value in events
        if code in (EventCode.SENSOR_FAULT, EventCode.FAULT_CLEARED) and value in _FAULTS
    ]
    since: dict[Fault, float] = {}
    for time_s, fault, is_present in sorted(changes, key=lambda change: change[0]):
        if is_present:
            since.setdefault(fault, time_s)
        elif fault in since:
            _add_fault(found, fault, since.pop(fault), time_s)
            found.events.append(Event(time_s, "fault_cleared", fault.description))
    for fault, start_s in since.items():
        _add_fault(found, fault, start_s, found.end_s)


def _add_fault(found: Incidents, fault: Fault, start_s: float, end_s: float) -> None:
    name = "recorder_fault" if fault in _NOT_OF_A_SENSOR else "sensor_fault"
    found.events.append(Event(start_s, name, fault.description, fault=True))
    found.lose(start_s, end_s, _LOST_BY_FAULT.get(fault, ()), fault.description)
    if fault is Fault.SETTINGS_LOST:  # An event would reach only the first flight.
        found.warnings.append(f"{fault.description}, with no calibration")
    if fault is Fault.ACCELEROMETER_SATURATED and end_s - start_s >= _RAILED_S:
        end_s += _FILTER_SETTLES_S
        found.railed.append((start_s - 1 / STEPS_PER_SECOND, end_s))
        found.lose(start_s, min(end_s, found.end_s), [Lost.LOADS], "the accelerometer is saturated")


def _add_tilt(found: Incidents, heartbeat_s: float) -> None:
    """The recorder checks its mounting only at rest, and it may come loose in the air."""
    start_s = max(heartbeat_s - HEARTBEAT_PERIOD_S, 0.0)
    detail = "mean nz is far below 1 g, so the recorder is loose or wrongly calibrated"
    found.events.append(Event(start_s, "sensor_fault", detail, fault=True))
    end_s = min(heartbeat_s + HEARTBEAT_PERIOD_S, found.end_s)  # No later beat may clear that time.
    found.lose(start_s, end_s, [Lost.LOADS], detail)


def _merged(gaps: Iterable[Gap]) -> list[Gap]:
    """Gaps in the same thing become one where they overlap, under the longer one's cause."""
    by_kind: dict[Lost, list[Gap]] = defaultdict(list)
    for gap in sorted(gaps, key=lambda gap: gap.start_s):
        kept = by_kind[gap.lost]
        if kept and gap.start_s <= kept[-1].end_s:
            before = kept.pop()
            longer = max(gap, before, key=lambda one: one.end_s - one.start_s)
            gap = replace(longer, start_s=before.start_s, end_s=max(gap.end_s, before.end_s))
        kept.append(gap)
    return sorted((gap for kept in by_kind.values() for gap in kept), key=lambda gap: gap.start_s)


def _warn_of_unrecorded_flights(found: Incidents) -> None:
    full_s = (one.time_s for one in found.events if one.detail == _FLASH_FULL)
    since_s = next(full_s, None)
    if since_s is not None:
        missed = sum(one.name == "take_off" and one.time_s >= since_s for one in found.events)
        found.warnings.append(
            f"{FULL_FLASH} from {since_s:.0f} s on, so {missed} take-offs seen after that, "
            "and any later flights, have no loads. Enter their hours from the logbook"
        )
