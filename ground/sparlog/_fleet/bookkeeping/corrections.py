"""Keeps a correction in force on every record of its flight, whenever that record comes.

A correction is an audit entry about one record. Where a linked record lacks it, it is entered for
that one too, with the time of the decision under `decided`. A record only ever takes a later
decision than the one that it has, so carrying comes to an end.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime

from sparlog._fleet.duplicates.compare import Candidate, Link
from sparlog._fleet.model import AuditEntry
from sparlog._fleet.same_flight import Place
from sparlog._fleet.storage.database import Database

_MOVES, _DATES, _VERDICTS = ("move",), ("date",), ("exclude", "restore")
_Entries = Mapping[str, Sequence[AuditEntry]]
"""By record, oldest first."""


def enter_correction(
    db: Database,
    one: Candidate,
    action: str,
    reason: str,
    tail: str | None = None,
    **more: object,
) -> None:
    """`tail` is that of a move. `more` holds `flown` for an exclusion, and `day` for a date."""
    tail = tail or one.tail
    summary = {
        "exclude": f"excluded flight {one.id}" + ", as never flown" * (not more.get("flown")),
        "restore": f"restored flight {one.id}",
        "move": f"moved flight {one.id} from {one.tail} to {tail}",
        "date": f"dated flight {one.id} {more.get('day')}",
    }[action]
    if "follows" in more:
        reason = f"{reason} (decided for {more['follows']}, another record of it)"
    details = {"flight": one.id, **_place_of(one)._asdict(), **more}
    db.audit.record(action, summary, tail=tail, subject=one.source, reason=reason, details=details)
    if tail != one.tail:
        db.audit.record("moved-away", summary, tail=one.tail, reason=reason)


def corrections_of(db: Database, one: Candidate) -> list[AuditEntry]:
    entries = db.audit.in_force(*_MOVES, *_DATES, *_VERDICTS, subject=one.source)
    return [
        entry
        for entry in entries
        if Place(*(entry.details[key] for key in Place._fields)).holds_most_of(_place_of(one))
    ]


def _place_of(one: Candidate) -> Place:
    return Place(one.outline.position, one.outline.take_off_s, one.outline.landing_s)


def tails_of(db: Database, one: Candidate) -> set[str]:
    """Its tail, and each that it was moved from."""
    entries = corrections_of(db, one) if one.outline.moved else []
    return {one.tail} | {
        entry.summary.partition(" from ")[2].removesuffix(f" to {entry.tail}")
        for entry in entries
        if entry.action in _MOVES
    }


def carried_to(db: Database, flight: str) -> list[AuditEntry]:
    """The corrections that a record has from another."""
    entries = corrections_of(db, db.flights.candidate(flight))
    return [entry for entry in entries if "follows" in entry.details]


def carry_corrections(db: Database, flights: Iterable[str]) -> Iterator[str]:
    """Bring these records' groups into step. Yields the source of each that took a correction."""
    seen: set[str] = set()
    for flight in sorted(flights):
        if flight in seen or len(group := db.links.group(flight, clashes=False)) == 1:
            continue
        seen |= group.keys()
        records = [db.flights.candidate(name) for name in sorted(group)]
        entries = {one.id: corrections_of(db, one) for one in records}
        for one in records:
            for entry in _lacking(one, entries, group[one.id]):
                _carry(db, entry, one)
                yield one.source


def _carry(db: Database, entry: AuditEntry, one: Candidate) -> None:
    said = {key: value for key, value in entry.details.items() if key in ("flown", "day")}
    origin = {"follows": entry.details["flight"], "decided": _decided(entry).isoformat()}
    tail = entry.tail if entry.action in _MOVES else None
    enter_correction(db, one, entry.action, entry.reason, tail, **said, **origin)


def _decided(entry: AuditEntry) -> datetime:
    decided = entry.details.get("decided")
    return datetime.fromisoformat(decided) if decided else entry.time


def _effect(entry: AuditEntry) -> object:
    if entry.action in _MOVES:
        return entry.tail
    return entry.action, entry.details.get("day"), entry.details.get("flown", True)


def _lacking(one: Candidate, entries: _Entries, links: Mapping[str, Link]) -> Iterator[AuditEntry]:
    """The decisions of its flight on the tail, the day and the verdict that a record lacks."""
    for actions in (_MOVES, _DATES, _VERDICTS):
        of_kind = {
            name: [entry for entry in own if entry.action in actions]
            for name, own in entries.items()
        }
        made = [entry for own in of_kind.values() for entry in own if _is_original(entry)]
        if not made:
            continue
        wanted = max(made, key=_decided)
        if actions == _VERDICTS and wanted.details.get("flown", True):
            wanted = _once_flown(one, wanted, of_kind, links)
        if own := of_kind[one.id]:
            if _effect(wanted) != _effect(own[-1]) and _decided(wanted) > _decided(own[-1]):
                yield wanted
        elif wanted.action != "restore" and _effect(wanted) != one.tail:
            yield wanted


def _is_original(entry: AuditEntry) -> bool:
    return "follows" not in entry.details


def _once_flown(
    one: Candidate, last: AuditEntry, verdicts: _Entries, links: Mapping[str, Link]
) -> AuditEntry:
    """Any other verdict says that the flight was flown. Each record's data is then judged alone."""
    own = [entry for entry in verdicts[one.id] if entry.details.get("flown", True)]
    of_copies = [
        entry
        for other, link in links.items()
        for entry in verdicts[other]
        if link.kind == "same words" and entry.action == "restore"
    ]
    restored = last._replace(action="restore", details={"flight": last.details["flight"]})
    stands = max(filter(_is_original, own + of_copies), key=_decided, default=restored)
    return stands._replace(time=last.time)
