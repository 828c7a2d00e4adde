"""What an aircraft's papers say: its type, earlier hours, logbook, parts and inspections."""

import math
from datetime import date

from sparlog._aircraft.model import AircraftType
from sparlog._aircraft.names import named, point_named
from sparlog._errors import SparlogError
from sparlog._fleet.actions.recompute import TypeSource, bring_in, catch_up
from sparlog._fleet.bookkeeping.change import Change, changing
from sparlog._fleet.bookkeeping.periods import earlier_hours_precede
from sparlog._fleet.days import past_day
from sparlog._fleet.model import UNREAD, AuditEntry
from sparlog._fleet.storage.audit import needs_reason
from sparlog._fleet.storage.connection import Folder
from sparlog._fleet.storage.database import reading
from sparlog._fleet.tails import tail_key
from sparlog._rates.totals import Totals
from sparlog._units import HOUR

_MOST = 1_000_000
"""No airframe has flown this many hours or landings."""
_WITHDRAWABLE = ("logbook", "replace-part", "inspection", "review", UNREAD)

HIGH_LANDINGS_PER_HOUR = 3
"""A school's mix of circuits and lessons. Private flying has about one."""


def _check_amounts(hours: float | None, landings: int | None) -> None:
    for name, amount in (("hours", hours), ("landings", landings)):
        if amount is not None and not (math.isfinite(amount) and 0 <= amount <= _MOST):
            raise SparlogError(f"{amount} {name} cannot be right. Give from 0 to {_MOST:,}.")


def high_landings(folder: Folder, tail: str, hours: float) -> int:
    """A high estimate of the landings in hours for which no one counted them."""
    with reading(folder) as db:
        return _high_landings(hours, db.sums.aircraft_totals(tail_key(tail)))


def _high_landings(hours: float, recorded: Totals | None) -> int:
    own = recorded.landings * HOUR / recorded.airborne_s if recorded and recorded.flights else 0.0
    return math.ceil(hours * max(own, HIGH_LANDINGS_PER_HOUR))


def _check_landings_given(hours: float, landings: int, recorded: Totals | None = None) -> None:
    if hours and not landings:
        raise SparlogError(
            f"{hours:g} hours come with no landings, and each landing does damage of its own. "
            f"Give the landings too. If no one knows them, {_high_landings(hours, recorded)} is a "
            "high estimate."
        )


def _check_earlier(hours: float | None, landings: int) -> None:
    _check_amounts(hours, landings)
    _check_landings_given(hours or 0, landings)
    if landings and hours is None:
        raise SparlogError(f"{landings} landings come with no hours. Give --hours too.")


def _restart(point: str, day: date, hours: float | None, landings: int) -> dict[str, object]:
    airborne_s = None if hours is None else hours * HOUR
    return {"point": point, "day": day.isoformat(), "airborne_s": airborne_s, "landings": landings}


def change_type(change: Change, tail: str, type_name: str) -> None:
    old = change.ensure_aircraft(tail, type_name)
    if old != type_name:
        change.db.aircraft.set_type(tail, type_name)
        change.types_changed()
        change.mark_aircraft_stale(tail, same_points=False)


def set_aircraft(
    folder: Folder,
    tail: str,
    type_source: TypeSource | None,
    earlier_hours: float | None,
    earlier_landings: int | None,
    reason: str,
) -> None:
    _check_amounts(earlier_hours, earlier_landings)
    tail = tail_key(tail)
    type_name = None if type_source is None else bring_in(folder, type_source)
    with changing(folder) as change:
        db = change.db
        known = db.aircraft.type_name(tail)
        given = {
            # The fleet's only type, taken for want of a choice, must not overrule one in a merge.
            "type": db.types.named(type_name) if type_name else None,
            "earlier_s": None if earlier_hours is None else earlier_hours * HOUR,
            "earlier_landings": earlier_landings,
        }
        details = {key: value for key, value in given.items() if value is not None}
        change_type(change, tail, str(details.get("type", known) or db.types.named(None)))
        before = db.aircraft.record(tail)
        hours = before.earlier_s / HOUR if earlier_hours is None else earlier_hours
        landings = before.earlier_landings if earlier_landings is None else earlier_landings
        _check_landings_given(hours, landings, db.sums.aircraft_totals(tail))
        for first in before.logbook[:1]:
            if hours * HOUR > first.airborne_s:
                raise SparlogError(
                    f"{tail}: {hours:g} earlier hours is more than the logbook's total of "
                    f"{first.airborne_s / HOUR:g} on {first.day}. Check both."
                )
        summary = f"type {before.type_name}, {hours:g} earlier hours, {landings} earlier landings"
        db.audit.record("aircraft", summary, tail=tail, reason=reason, details=details)
        change.touch(tail)
    if type_name is not None:
        catch_up(folder)


def record_logbook(
    folder: Folder, tail: str, day: date | str, hours: float, landings: int | None, reason: str
) -> None:
    _check_amounts(hours, landings)
    day = past_day(day)
    with changing(folder) as change:
        db, tail = change.db, change.db.aircraft.known(tail)
        record = db.aircraft.record(tail)
        if hours * HOUR < record.earlier_s:
            raise SparlogError(
                f"{tail}: {hours:g} hours is less than its {record.earlier_s / HOUR:g} earlier "
                "hours. Give the airframe's total since new."
            )
        for other in record.logbook:
            totals = (
                ("hours", hours, other.airborne_s / HOUR),
                ("landings", landings, other.landings),
            )
            for name, now, then in totals:
                if now is None or then is None or math.isclose(now, then):
                    continue
                if (day - other.day).days * (now - then) < 0:
                    raise SparlogError(
                        f"{tail}: the logbook read {then:g} {name} on {other.day}, and its total "
                        "cannot fall. Check this reading, or withdraw that one."
                    )
        summary = f"logbook on {day}: {hours:g} hours"
        summary += "" if landings is None else f", {landings} landings"
        details = {"day": day.isoformat(), "airborne_s": hours * HOUR, "landings": landings}
        db.audit.record("logbook", summary, tail=tail, reason=reason, details=details)
        change.touch(tail)


def replace_part(
    folder: Folder,
    tail: str,
    point: str,
    day: date | str,
    reason: str,
    hours: float | None,
    landings: int,
) -> None:
    needs_reason(reason)
    _check_earlier(hours, landings)
    day = past_day(day)
    with changing(folder) as change:
        db, tail = change.db, change.db.aircraft.known(tail)
        record = db.aircraft.record(tail)
        point = point_named(change.types.by_name[record.type_name], point).name
        if hours is None and not earlier_hours_precede(db, record, day):
            raise SparlogError(
                f"{tail}: no flight was recorded before {day}, so some of its earlier hours may "
                "have been flown on the new part. Give those with --hours and --landings, or 0."
            )
        details = _restart(point, day, hours, landings)
        summary = f"replaced the part at {point} on {day}"
        db.audit.record("replace-part", summary, tail=tail, reason=reason, details=details)
        change.touch(tail)


def record_inspection(
    folder: Folder,
    tail: str,
    name: str,
    day: date | str,
    reason: str,
    point: str | None = None,
    hours: float | None = None,
    landings: int = 0,
) -> str:
    """The entry holds the day, not the damage, so it stays right when a type or method changes."""
    needs_reason(reason)
    _check_earlier(hours, landings)
    day = past_day(day)
    with changing(folder) as change:
        db, tail = change.db, change.db.aircraft.known(tail)
        record = db.aircraft.record(tail)
        point, name = _planned(change.types.by_name[record.type_name], point, name)
        summary = f"did {name} at {point} on {day}"
        summary += "" if hours is None else f", {hours:g} h before the first recording"
        details = {**_restart(point, day, hours, landings), "name": name}
        db.audit.record("inspection", summary, tail=tail, reason=reason, details=details)
        change.touch(tail)
        if hours is None and not earlier_hours_precede(db, record, day):
            summary += (
                ". No flight was recorded before that day, so all its earlier hours count as flown "
                "after it. If fewer were, record it again with --hours and --landings"
            )
    return f"{tail}: {summary}."


def _planned(aircraft: AircraftType, point: str | None, name: str) -> tuple[str, str]:
    """The type's spelling of the point and of its inspection."""
    points = aircraft.points if point is None else [point_named(aircraft, point)]
    planned = [(each.name, item) for each in points for item in each.inspection_names]
    if not planned:
        raise SparlogError(
            f"type {aircraft.name} plans no inspection there. Add it to the point's life table."
        )
    name = named("inspection", name, list(dict.fromkeys(item for _, item in planned)))
    point, *others = [each for each, item in planned if item == name]
    if others:
        raise SparlogError(f"{point} and {others[0]} both have {name!r}. Name one with --point.")
    return point, name


def withdraw_entry(folder: Folder, entry_id: str, reason: str) -> None:
    """Take back an entry that no later one can overrule."""
    needs_reason(reason)
    with changing(folder) as change:
        db = change.db
        entries = db.audit.in_force(*_WITHDRAWABLE, id=entry_id)
        if not entries:
            raise SparlogError(
                f"{entry_id!r} is no logbook reading, replaced part, inspection, review or unread "
                "file that stands. `sparlog audit` shows the ids."
            )
        tail, summary = entries[0].tail, f"withdrew: {entries[0].summary}"
        db.audit.record("withdraw", summary, tail=tail, subject=entry_id, reason=reason)
        if tail is not None:
            change.touch(tail)


def withdrawable_entries(folder: Folder, tail: str) -> list[AuditEntry]:
    with reading(folder) as db:
        return db.audit.in_force(*_WITHDRAWABLE, tail=tail)
