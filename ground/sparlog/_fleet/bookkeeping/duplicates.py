"""Keeps records of one flight linked, and only the best of them counting."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from sparlog._fleet.bookkeeping.corrections import tails_of
from sparlog._fleet.bookkeeping.doubts import with_doubt
from sparlog._fleet.duplicates.choose import choose
from sparlog._fleet.duplicates.compare import Candidate, compare, compare_across_a_move
from sparlog._fleet.duplicates.parts import joined_sources
from sparlog._fleet.storage.database import Database


def link_duplicates(db: Database, one: Candidate) -> bool:
    """Link a new record with others of its flight, and say whether there are any."""
    found = False
    for name in {name for view in _under_each_tail(db, one) for name in db.links.to_compare(view)}:
        other = db.flights.candidate(name)
        # Always compared the same way round, so that the order of adding cannot matter.
        first, second = sorted((one, other), key=lambda each: each.id)
        link = compare(first, second)
        if link is None and one.tail != other.tail and _share_a_tail(db, one, other):
            link = compare_across_a_move(first, second)
        if link:
            db.links.add(first.id, second.id, link)
            found = True
    return found


def _under_each_tail(db: Database, one: Candidate) -> list[Candidate]:
    """The record under each tail that another record of its flight may have, after moves."""
    own = tails_of(db, one)
    tails = own.union(*map(db.links.tails_moved_to, own))
    return [replace(one, tail=tail) for tail in sorted(tails)]


def _share_a_tail(db: Database, one: Candidate, other: Candidate) -> bool:
    return one.tail == other.tail or not tails_of(db, one).isdisjoint(tails_of(db, other))


def joins(db: Database, one: Candidate) -> list[str]:
    """The sources that would join this flight with another part of it, from another file."""
    if one.outline.start_recorded and one.outline.end_recorded:
        return []
    views = _under_each_tail(db, one)
    if one.outline.recorder is not None:
        return [source for view in views for source in db.links.joins(view)]
    near = (db.flights.candidate(name) for view in views for name in db.links.open_logs_near(view))
    return joined_sources(one, (other for other in near if _share_a_tail(db, one, other)))


def with_heirs(db: Database, reviews: Mapping[str, str]) -> dict[str, str]:
    """A review passes to a record of the same words that displaced the one it names.

    It does not where that record holds exceedances that no reviewed record held.
    """
    said, seen = dict(reviews), Counter[str]()
    for flight, reason in reviews.items():
        for heir, link in db.links.of(flight, clashes=False).items():
            if (
                link.kind == "same words"
                and (own := db.flights.record(flight)).status == "duplicate"
            ):
                theirs = db.flights.record(heir)
                is_part = set(own.files) < set(theirs.files)
                seen[heir] = len(own.exceedances) + seen[heir] * is_part
                if seen[heir] >= len(theirs.exceedances):
                    said.setdefault(heir, reason)
    return said


def choose_among_duplicates(db: Database, flights: Iterable[str]) -> Iterator[tuple[str, str]]:
    """Choose afresh in these records' groups. Yields the tail and month of each that changed."""
    waiting = set(flights)
    while waiting:
        name = waiting.pop()
        if db.flights.source(name):
            group = db.links.group(name, clashes=True)
            waiting -= group.keys()
            for flight, verdict in choose(map(db.flights.candidate, group), group).items():
                yield from db.flights.set_verdict(flight, with_doubt(db, flight, verdict))
