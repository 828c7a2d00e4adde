"""The fleet as Python programs see it. It does what the commands do, by the same code.

It hands out only plain values, so that the models behind it stay private.
"""

import os
from collections.abc import Iterable, Mapping
from datetime import date
from pathlib import Path
from typing import Self

from sparlog._api.questions import AnyPath, Questions
from sparlog._errors import SparlogError
from sparlog._fleet.actions import (
    backup,
    corrections,
    creation,
    dates,
    forms,
    intake,
    layouts,
    maintenance,
    merge,
    recompute,
    verify,
)
from sparlog._fleet.actions.merge import Merged
from sparlog._fleet.actions.recompute import Recomputed
from sparlog._fleet.actions.verify import Verified
from sparlog._fleet.analysis.workers import Workers
from sparlog._fleet.answers.added import Added, list_added
from sparlog._fleet.answers.forms import prefill
from sparlog._fleet.storage.database import reading
from sparlog._forms.fields import FORM_FIELDS
from sparlog._logs.options import LogOptions
from sparlog._logs.sources import walk
from sparlog._progress import Progress, no_progress
from sparlog._tables.read import read_file


class Fleet(Questions):
    """A fleet folder. Any number of threads and programs may use one at the same time.

    A method that returns a dict returns what its command prints with `--json`. Every refusal is a
    `SparlogError`. Long work uses all cores, so a script must keep its top level under
    `if __name__ == "__main__":`, or pass `workers=1`. `scheduler` is the address of a Dask
    scheduler to run on instead, and `progress` is called with the work done and the whole.
    """

    def __init__(self, path: AnyPath) -> None:
        super().__init__(Path(path))
        with reading(self):
            pass

    @classmethod
    def create(cls, path: AnyPath, type: AnyPath) -> Self:
        """Make a fleet folder for a type file, or for the name of a shipped example."""
        creation.create(Path(path), type)
        return cls(path)

    def add(
        self,
        paths: AnyPath | Iterable[AnyPath],
        tail: str | None = None,
        *,
        type: AnyPath | None = None,
        options: LogOptions | None = None,
        workers: int | None = None,
        scheduler: str | None = None,
        progress: Progress = no_progress,
    ) -> Added:
        """Take in downloads and logs, or folders and zips of them, and say what became of each.

        A file that cannot be read is reported as refused, and does not stop the others. `tail` is
        needed for files that name none, and `type` for a new aircraft among several types.
        """
        listed = [paths] if isinstance(paths, str | os.PathLike) else paths
        offers = list(walk([Path(path) for path in listed]))
        terms = intake.Terms(tail, type, options or LogOptions())
        added = layouts.add_as_remembered(
            self, offers, terms, Workers(workers, scheduler), progress
        )
        return list_added(self, added).result()

    def add_forms(
        self,
        path: AnyPath,
        *,
        tail: str = "",
        utc_offset: str = "",
        options: LogOptions | None = None,
    ) -> list[str]:
        """Take in a filled Form A. Returns any warnings, then what became of the forms.

        `tail` and `utc_offset` are for the rows that give none.
        """
        name, data = Path(path).name, read_file(Path(path))
        defaults = {"tail": tail, "utc_offset": utc_offset}
        saved = forms.add_form_file(self, name, data, options or LogOptions(), defaults)
        return [*saved.warnings, *saved.lines]

    def enter_form(self, entries: Mapping[str, str], *, flight: str | None = None) -> list[str]:
        """Save one form from the text of its fields. With `flight`, start from that flight's."""
        keys = [field.key for field in FORM_FIELDS]
        if unknown := sorted(entries.keys() - keys):
            raise SparlogError(f"Form A has no field {unknown[0]!r}. Use: {', '.join(keys)}.")
        start = {} if flight is None else prefill(self, flight)
        return list(forms.save_form(self, {**start, **entries}).lines)

    def set_aircraft(
        self,
        tail: str,
        *,
        type: AnyPath | None = None,
        earlier_hours: float | None = None,
        earlier_landings: int | None = None,
        reason: str = "",
    ) -> None:
        """Add an aircraft, or change its type or what it flew before it was monitored."""
        maintenance.set_aircraft(self, tail, type, earlier_hours, earlier_landings, reason)

    def record_logbook(
        self,
        tail: str,
        day: date | str,
        hours: float,
        landings: int | None = None,
        reason: str = "",
    ) -> None:
        """Give the airframe's totals at the end of a day. What no recording holds is filled."""
        maintenance.record_logbook(self, tail, day, hours, landings, reason)

    def replace_part(
        self,
        tail: str,
        point: str,
        day: date | str,
        reason: str,
        *,
        hours: float | None = None,
        landings: int = 0,
    ) -> None:
        """Start a point's life again. `hours` and `landings` are the part's, outside any record."""
        maintenance.replace_part(self, tail, point, day, reason, hours, landings)

    def record_inspection(
        self,
        tail: str,
        name: str,
        day: date | str,
        reason: str,
        *,
        point: str | None = None,
        hours: float | None = None,
        landings: int = 0,
    ) -> str:
        """Start an inspection's next interval. `hours` are the earlier hours flown after it."""
        return maintenance.record_inspection(self, tail, name, day, reason, point, hours, landings)

    def review_exceedances(self, flight: str, reason: str) -> str:
        """Record that a flight's exceedances were looked into."""
        return corrections.review_exceedances(self, flight, reason)

    def withdraw_entry(self, entry: str, reason: str) -> None:
        """Take back a logbook reading, part, inspection, review or unread file, by its audit id."""
        maintenance.withdraw_entry(self, entry, reason)

    def withdraw_form(self, form: str, reason: str) -> None:
        """Take back a wrong form."""
        forms.withdraw_form(self, form, reason)

    def exclude_flight(self, flight: str, reason: str, *, flown: bool = True) -> str:
        """Set a flight's data aside. If it was flown, its hours are filled. Says what follows."""
        return corrections.exclude_flight(self, flight, reason, flown)

    def restore_flight(self, flight: str, reason: str) -> str:
        """Undo an exclusion."""
        return corrections.restore_flight(self, flight, reason)

    def move_flight(self, flight: str, tail: str, reason: str) -> str:
        """Give a flight to the aircraft that really flew it."""
        return corrections.move_flight(self, flight, tail, reason)

    def date_flight(self, flight: str, day: date | str, reason: str) -> str:
        """Settle the day on which a flight was flown, where its clock is wrong or in doubt."""
        return dates.date_flight(self, flight, day, reason)

    def recompute(
        self,
        type: AnyPath | None = None,
        *,
        everything: bool = False,
        reason: str = "",
        workers: int | None = None,
        scheduler: str | None = None,
        progress: Progress = no_progress,
    ) -> Recomputed:
        """Put a type file and any edits in force, compute what is stale, and say what moved."""
        where = Workers(workers, scheduler)
        done = recompute.recompute(
            self, type, everything=everything, reason=reason, workers=where, progress=progress
        )
        return done.result()

    def merge(
        self,
        other: AnyPath,
        *,
        workers: int | None = None,
        scheduler: str | None = None,
        progress: Progress = no_progress,
    ) -> Merged:
        """Take in another folder's files, forms, corrections and audit trail."""
        return merge.merge(self, Fleet(other), Workers(workers, scheduler), progress)

    def verify(self, *, deep: bool = False, progress: Progress = no_progress) -> Verified:
        """Check the database, every stored file and every sum. `deep` analyses each file again."""
        return verify.verify(self, deep=deep, progress=progress)

    def backup(self, out: AnyPath, *, progress: Progress = no_progress) -> int:
        """Write the whole fleet as one zip file. Returns the number of stored files in it."""
        return backup.back_up(self, Path(out), progress)

    @classmethod
    def restore(cls, archive: AnyPath, path: AnyPath, *, progress: Progress = no_progress) -> Self:
        """Make a new fleet folder from a backup, and verify it."""
        backup.restore(Path(archive), Path(path), progress)
        return cls(path)
