"""One write to a fleet, with all that follows from it, as one transaction.

Whatever alters a source's inputs marks that source stale. A few stale sources are computed before
the commit. Many stay marked, to be finished on all cores; an interruption then loses nothing.
"""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager

from sparlog._errors import SparlogError
from sparlog._fleet.analysis.inputs import AnalysisInputs, Types
from sparlog._fleet.analysis.job import Job, Outcome, run_job
from sparlog._fleet.bookkeeping.corrections import carry_corrections
from sparlog._fleet.bookkeeping.doubts import doubts_of
from sparlog._fleet.bookkeeping.duplicates import choose_among_duplicates, joins, link_duplicates
from sparlog._fleet.bookkeeping.forms import rematch_forms
from sparlog._fleet.bookkeeping.pairs import update_findings
from sparlog._fleet.bookkeeping.sums import sum_aircraft
from sparlog._fleet.storage import store
from sparlog._fleet.storage.connection import Folder
from sparlog._fleet.storage.database import Database, writing
from sparlog._fleet.storage.decoded import with_kept_words

_MOST_IN_TRANSACTION = 16
"""More stale sources than this would keep other writers waiting."""


def job_of(folder: Folder, inputs: AnalysisInputs) -> Job:
    try:
        data = [store.fetch(folder, piece.sha256, piece.name) for piece in inputs.pieces]
    except (SparlogError, OSError) as error:
        return Job(inputs, (), str(error))
    return Job(inputs, tuple(data))


class Change:
    def __init__(self, db: Database) -> None:
        self.db = db
        self.left_stale = False
        """Whether it marked more sources than it computed."""
        self._types: Types | None = None
        self._stale: set[str] = set()
        self._undecided: set[str] = set()
        self._unmatched: set[str] = set()
        self._months: defaultdict[str, set[str]] = defaultdict(set)
        """By tail, the months whose flights have changed."""

    @property
    def types(self) -> Types:
        if self._types is None:
            self._types = self.db.types.for_analysis()
        return self._types

    def types_changed(self) -> None:
        self._types = None

    def touch(self, tail: str, *months: str) -> None:
        """Have the aircraft's forms matched and its totals summed again."""
        self._unmatched.add(tail)
        self._months[tail].update(months)

    def ensure_aircraft(self, tail: str, type_name: str) -> str:
        """Returns the aircraft's type, which is `type_name` only if it is new."""
        if self.db.aircraft.add(tail, type_name):
            self.types_changed()
            self.touch(tail)
        return self.db.aircraft.type_name(tail) or type_name

    def mark_stale(self, source: str) -> None:
        self.db.sources.mark_stale(source)
        self._stale.add(source)

    def mark_aircraft_stale(self, tail: str, *, same_points: bool) -> None:
        """Old figures stand until new ones replace them, unless they are for other points."""
        self.db.sources.mark_aircraft_stale(tail)
        if not same_points:
            self.db.flights.forget_totals(tail)
            self.db.sums.remove_months(tail)
            self.touch(tail)

    def take(self, inputs: AnalysisInputs, outcome: Outcome) -> None:
        """Store a job's outcome in place of what its source had."""
        db, source = self.db, inputs.source
        if not self._still_holds(inputs, outcome):
            self.mark_stale(source)
        elif outcome.error:
            db.sources.mark_failed(source, outcome.error)
            if outcome.is_unsupported:
                self._undecided.update(db.flights.refuse(source, outcome.error))
        else:
            self._replace_flights(source, outcome)
            db.sums.add_conditions(outcome.conditions)
            db.sources.mark_fresh(source, outcome)

    def _still_holds(self, inputs: AnalysisInputs, outcome: Outcome) -> bool:
        if self.db.sources.inputs(inputs.source, self.types) != inputs:
            return False
        if outcome.tail and outcome.type_name and not outcome.results:
            self.ensure_aircraft(outcome.tail, outcome.type_name)
        used = {(result.record.tail, result.type_name) for result in outcome.results}
        return all(self.ensure_aircraft(tail, name) == name for tail, name in used)

    def _replace_flights(self, source: str, outcome: Outcome) -> None:
        db = self.db
        touched, before = db.flights.months_in(source), db.flights.as_forms_see(source)
        undecided = set(db.links.remove(source))
        db.flights.remove(source)
        for result in outcome.results:
            one = result.candidate
            db.flights.insert(result)
            is_doubted = one.outline.doubt or doubts_of(result.record)
            if link_duplicates(db, one) or one.outline.excluded is not None or is_doubted:
                undecided.add(one.id)
            for joined in joins(db, one):
                if db.sources.get(joined) is None:
                    self.mark_stale(joined)
        self._undecided |= undecided
        # Matching reads all of an aircraft's forms, and a recompute seldom gives it cause to.
        needs_matching = undecided or db.flights.as_forms_see(source) != before
        for tail, month in touched + db.flights.months_in(source):
            self._months[tail].add(month)
            if needs_matching:
                self._unmatched.add(tail)

    def settle(self) -> None:
        """Bring the derived tables into step with what has been changed."""
        db, allowance, links_changed = self.db, _MOST_IN_TRANSACTION, False
        while True:
            links_changed |= bool(self._undecided)
            for source in carry_corrections(db, self._undecided):
                self.mark_stale(source)
            for tail, month in choose_among_duplicates(db, self._undecided):
                self.touch(tail, month)
            for tail in self._unmatched:
                for source in rematch_forms(db, tail):
                    self.mark_stale(source)
            stale, self._stale = sorted(self._stale), set()
            self._undecided, self._unmatched = set(), set()
            allowance -= len(stale)
            if not stale or allowance < 0:
                self.left_stale = bool(stale)
                break
            for source in stale:
                job = job_of(db.folder, db.sources.inputs(source, self.types))
                self.take(job.inputs, run_job(with_kept_words(db.folder, job)))
        for tail in update_findings(db) if links_changed else ():
            self._months[tail].update(db.sums.month_names(tail))
        types = self.types.by_name
        for tail, months in self._months.items():
            sum_aircraft(db, tail, months, types)
        self._months.clear()


@contextmanager
def changing(folder: Folder) -> Iterator[Change]:
    with writing(folder) as db:
        change = Change(db)
        yield change
        change.settle()
