"""Puts changed types in force, and computes whatever is stale from the stored files.

Marking is one transaction, and the work is then committed in batches. A run that is interrupted
goes on from where it stopped, and still reports what moved since before the first attempt.
"""

import math
import os
from collections.abc import Iterator, Mapping
from typing import Annotated, TypedDict

from sparlog._aircraft.load import load_type, type_files
from sparlog._aircraft.model import AircraftType
from sparlog._aircraft.names import point_names
from sparlog._errors import SparlogError
from sparlog._fleet.analysis.job import Job
from sparlog._fleet.analysis.types import analysed_alike
from sparlog._fleet.analysis.workers import ALL_CORES, Workers, in_batches
from sparlog._fleet.bookkeeping.change import Change, changing, job_of
from sparlog._fleet.bookkeeping.staleness import stale_warnings_in
from sparlog._fleet.bookkeeping.summaries import summaries_in
from sparlog._fleet.method import METHOD
from sparlog._fleet.storage.connection import Folder
from sparlog._fleet.storage.database import Database, reading, writing
from sparlog._fleet.storage.decoded import forget_words, with_kept_words
from sparlog._fleet.storage.settings import DamageByTail
from sparlog._fleet.storage.store import sha256_of
from sparlog._progress import Progress, no_progress
from sparlog._tables.answer import Answer
from sparlog._tables.rows import Show, table_from

TypeSource = str | os.PathLike[str]
_PAGE = 200
_SAME = 1e-9


class MovedRow(TypedDict):
    """A point's damage before and after recomputing. None where it did not exist."""

    tail: Annotated[str, Show("Tail")]
    point: Annotated[str, Show("Point")]
    before: Annotated[float | None, Show("Damage before", number_format=".3e")]
    after: Annotated[float | None, Show("Damage after", number_format=".3e")]
    change_percent: Annotated[float | None, Show("Change", "%", "+.1f")]


class Recomputed(TypedDict):
    files: int
    moved: list[MovedRow]
    notes: list[str]
    """On each type that changed, such as what its new scatter factor does to life used."""
    warnings: list[str]


def adopt(change: Change, name: str, files: Mapping[str, bytes], reason: str) -> None:
    """Put a type in force, and mark what was computed with its last version."""
    db = change.db
    old = db.types.in_force().get(name)
    old_hashes, hashes = db.types.hashes(name), db.types.put_in_force(name, files)
    change.types_changed()
    if list(hashes.values()) == list(old_hashes.values()):
        return
    summary = f"{'added' if old is None else 'changed'} the type {name}"
    db.audit.record("type", summary, subject=name, reason=reason, details={"files": hashes})
    if old is None:
        return
    new = change.types.by_name[name]
    are_flights_the_same, same_points = (
        analysed_alike(old, new),
        point_names(old) == point_names(new),
    )
    for tail in (tail for tail, own in db.aircraft.type_names().items() if own == name):
        if are_flights_the_same:
            change.touch(tail)
        else:
            change.mark_aircraft_stale(tail, same_points=same_points)


def bring_in(folder: Folder, type_source: TypeSource) -> str:
    """The name of a type of the fleet, or of a type file, which is added to it if it is new."""
    with reading(folder) as db:
        if known := db.types.find(os.fspath(type_source)):
            return known
        try:
            name, files = load_type(type_source).name, type_files(type_source)
        except SparlogError:
            if os.path.isfile(type_source):
                raise
            return db.types.named(os.fspath(type_source))
    with changing(folder) as change:
        if not (hashes := change.db.types.hashes(name)):
            adopt(change, name, files, "")
        elif list(hashes.values()) != [sha256_of(data) for data in files.values()]:
            raise SparlogError(
                f"{type_source}: the fleet has another version of the type {name}. Give its name "
                "alone, or put this version in force with `sparlog recompute --type`."
            )
    return name


def _damage(db: Database) -> DamageByTail:
    return {tail: one.damage for tail, one in summaries_in(db).items()}


def _adopt_edits(change: Change, given: str | None, reason: str) -> None:
    db = change.db
    for name, path in db.types.edited().items():
        if name == given:
            continue
        if not path.is_file():
            db.types.write_copy(name)
            continue
        if load_type(path).name != name:
            raise SparlogError(
                f"{path}: the type's name was {name!r}, and its aircraft know it by that. Change "
                "the name back. To add a new type, give a copy to `sparlog recompute --type`."
            )
        adopt(change, name, type_files(path), reason or "its file was edited in the fleet folder")


def _mark(
    folder: Folder, type_source: TypeSource | None, everything: bool, reason: str
) -> list[str]:
    """Returns a note on each type that changed."""
    given = None if type_source is None else load_type(type_source).name
    with reading(folder) as db:
        before = db.settings.damage_before() or _damage(db)
        old_types = db.types.in_force()
    with changing(folder) as change:
        db = change.db
        if given is not None and type_source is not None:
            adopt(change, given, type_files(type_source), reason)
        _adopt_edits(change, given, reason)
        if db.settings.method_is_behind():
            db.settings.note_method()
            db.audit.record("method", f"changed the method to {'.'.join(map(str, METHOD))}")
            everything = True
        if everything:
            forget_words(folder)
        db.sources.mark_all_stale(only_failed=not everything)
        if db.sources.count_stale():
            db.settings.keep_damage_before(before)
        return [*_type_notes(old_types, change.types.by_name)]


def _type_notes(old: Mapping[str, AircraftType], new: Mapping[str, AircraftType]) -> Iterator[str]:
    """A life table moves life used and due dates, which a list of moved damage would not show."""
    for name in (name for name, aircraft in old.items() if new[name] is not aircraft):
        yield f"The type {name} has changed. Life used and due dates follow its new version."
        factors = {point.name: point.life.scatter_factor for point in old[name].points}
        for point in new[name].points:
            now = point.life.scatter_factor
            if (was := factors.get(point.name, now)) != now:
                yield (
                    f"At {point.name}, the scatter factor went from {was:.3g} to {now:.3g}, "
                    f"which multiplies life used by {now / was:.3g}."
                )


def _stale_jobs(folder: Folder) -> Iterator[Job]:
    with reading(folder) as db:
        sources = db.sources.stale()
    for first in range(0, len(sources), _PAGE):
        with reading(folder) as db:
            known = db.types.for_analysis()
            page = [db.sources.inputs(source, known) for source in sources[first : first + _PAGE]]
        yield from (with_kept_words(folder, job_of(folder, inputs)) for inputs in page)


def catch_up(folder: Folder, workers: Workers = ALL_CORES, progress: Progress = no_progress) -> int:
    """Compute every stale source, and those that become stale by it. Returns how many."""
    done = 0
    while True:
        with reading(folder) as db:
            waiting = db.sources.count_stale()
        if not waiting:
            return done
        total = done + waiting
        for batch in in_batches(workers.run(_stale_jobs(folder), waiting)):
            with changing(folder) as change:
                for job, outcome in batch:
                    change.take(job.inputs, outcome)
            done += len(batch)
            progress(done, total)


def _moved(before: DamageByTail, after: DamageByTail) -> Iterator[MovedRow]:
    for tail in sorted(before | after):
        old, new = before.get(tail, {}), after.get(tail, {})
        for point in new | old:
            if point not in old.keys() & new.keys() or not math.isclose(
                old[point], new[point], rel_tol=_SAME
            ):
                was, now = old.get(point), new.get(point)
                change = 100 * (now / was - 1) if was and now is not None else None
                yield MovedRow(tail=tail, point=point, before=was, after=now, change_percent=change)


def recompute(
    folder: Folder,
    type_source: TypeSource | None = None,
    *,
    everything: bool = False,
    reason: str = "",
    workers: Workers = ALL_CORES,
    progress: Progress = no_progress,
) -> Answer[Recomputed]:
    notes = _mark(folder, type_source, everything, reason)
    files = catch_up(folder, workers, progress)
    with reading(folder) as db:
        before, warnings = db.settings.damage_before(), stale_warnings_in(db)
        moved = [] if before is None else list(_moved(before, _damage(db)))
    if before is not None:
        with writing(folder) as db:
            db.settings.forget_damage_before()
            tails = {one["tail"] for one in moved}
            summary = f"recomputed; the damage of {len(tails)} aircraft moved"
            figures = [[one["tail"], one["point"], one["before"], one["after"]] for one in moved]
            db.audit.record("recompute", summary, reason=reason, details={"moved": figures})
    return Answer(
        {"moved": table_from("What moved", MovedRow, moved, notes)},
        warnings,
        lambda: Recomputed(files=files, moved=moved, notes=notes, warnings=warnings),
    )
