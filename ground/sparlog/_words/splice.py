"""Cuts a recording to a span of time, and joins two recordings into one."""

from dataclasses import fields, replace
from typing import Any, TypeVar

import numpy as np

from sparlog._happenings import Event
from sparlog._words.model import AirData, Gap, Lost, Peaks, Recording, Series, SmallCycles, Steps

_Columns = TypeVar("_Columns", Peaks, Series, Steps, AirData, SmallCycles)
_COLUMN_FIELDS = [
    field.name
    for field in fields(Recording)
    if field.type in (Peaks, Series, Steps, AirData, SmallCycles)
]


def _part(columns: _Columns, start_s: float, end_s: float, earlier: int, later: int) -> _Columns:
    """The rows from `start_s` up to `end_s`, with some more on either side."""
    if not len(columns.time_s):
        return columns
    first, last = columns.time_s.searchsorted((start_s, end_s)).tolist()
    rows = slice(max(first - earlier, 0), last + later)
    return type(columns)(*(column[rows] for column in vars(columns).values()))


def cut(recording: Recording, start_s: float, end_s: float) -> Recording:
    """The words of one span. Times stay as they are; neighbouring spans share no load."""
    if start_s <= 0 and end_s >= recording.end_s:
        return recording
    before_s = np.inf if end_s >= recording.end_s else end_s
    parts: dict[str, Any] = {}
    for name in _COLUMN_FIELDS:
        columns = getattr(recording, name)
        neighbours = 1 if name == "weights" else 0
        earlier = 1 if isinstance(columns, Steps) else neighbours
        parts[name] = _part(columns, start_s, before_s, earlier, neighbours)
    forms = [form for form in recording.forms if form[0] < before_s]
    return replace(
        recording,
        end_s=end_s,
        forms=tuple(form for form in forms if form[0] >= start_s) or tuple(forms[-1:]),
        events=tuple(event for event in recording.events if start_s <= event.time_s < before_s),
        gaps=tuple(
            Gap(max(gap.start_s, start_s), min(gap.end_s, end_s), gap.lost, gap.cause)
            for gap in recording.gaps
            if gap.end_s > start_s and gap.start_s < end_s
        ),
        **parts,
    )


def _joined(first: _Columns, second: _Columns, offset_s: float) -> _Columns:
    later = {**vars(second), "time_s": second.time_s + offset_s}
    return type(first)(*(np.concatenate((vars(first)[key], later[key])) for key in later))


def join(first: Recording, second: Recording, gap_s: float, cause: str) -> Recording:
    """One recording that runs on into the next, with the time between marked as a gap."""
    offset_s = first.end_s + gap_s
    parts: dict[str, Any] = {
        name: _joined(getattr(first, name), getattr(second, name), offset_s)
        for name in _COLUMN_FIELDS
    }
    return replace(
        first,
        identity=replace(first.identity, bench=first.identity.bench or second.identity.bench),
        end_s=offset_s + second.end_s,
        forms=(*first.forms, *((time_s + offset_s, form) for time_s, form in second.forms)),
        events=(
            *first.events,
            *(
                Event(one.time_s + offset_s, one.name, one.detail, one.fault)
                for one in second.events
            ),
        ),
        gaps=(
            *first.gaps,
            Gap(first.end_s, offset_s, Lost.LOADS, cause),
            *(
                Gap(gap.start_s + offset_s, gap.end_s + offset_s, gap.lost, gap.cause)
                for gap in second.gaps
            ),
        ),
        warnings=tuple(dict.fromkeys((*first.warnings, *second.warnings))),
        **parts,
    )
