"""What is analysed in one go: a file, or the pieces of several downloads that hold one flight.

A source is `fresh`, `stale` until it is analysed again, or `failed`. Queries for the last two
repeat the test `state != 'fresh'`, without which SQLite would not use their index.
"""

from __future__ import annotations

from datetime import date
from typing import TYPE_CHECKING, Literal, NamedTuple

from sparlog._fleet.model import AuditEntry
from sparlog._fleet.storage.audit import AuditTrail
from sparlog._fleet.storage.codec import Codec
from sparlog._fleet.storage.connection import Part, day_of
from sparlog._happenings import Event

if TYPE_CHECKING:
    from sparlog._fleet.analysis.inputs import AnalysisInputs, Correction, Types
    from sparlog._fleet.analysis.job import Outcome


_FAULTS = Codec(tuple[Event, ...])
_WARNINGS = Codec(tuple[str, ...])
_STALE = "state != 'fresh' AND state = 'stale'"
_FAILED = "state != 'fresh' AND state = 'failed'"


class SourceState(NamedTuple):
    state: Literal["fresh", "stale", "failed"]
    error: str
    tail: str | None
    faults: tuple[Event, ...]
    warnings: tuple[str, ...]


class RecorderFaults(NamedTuple):
    tail: str | None
    file_name: str
    faults: tuple[Event, ...]
    has_exceedance: bool
    day: date | None


class SourceTable(Part):
    def get(self, source: str) -> SourceState | None:
        for row in self._sql.rows("SELECT * FROM sources WHERE id = ?", source):
            said = _FAULTS.read(row["faults"] or "[]"), _WARNINGS.read(row["warnings"] or "[]")
            return SourceState(row["state"], row["error"], row["tail"], *said)
        return None

    def all(self) -> list[str]:
        return self._sql.column("SELECT id FROM sources")

    def stale(self) -> list[str]:
        """By aircraft and then by time, so that each month's totals are summed few times."""
        return self._sql.column(
            f"""SELECT id FROM sources WHERE {_STALE}
            ORDER BY tail, (SELECT min(+clock_s) FROM flights WHERE source = sources.id), id"""
        )

    def count_stale(self) -> int:
        return int(self._sql.value(f"SELECT count(*) FROM sources WHERE {_STALE}"))

    def errors(self) -> list[str]:
        """Of those that failed."""
        return self._sql.column(f"SELECT error FROM sources WHERE {_FAILED}")

    def waiting_tails(self) -> set[str]:
        """The aircraft with flights that are not up to date."""
        return set(
            self._sql.column(
                """SELECT DISTINCT flights.tail FROM sources CROSS JOIN flights
                ON source = sources.id WHERE state != 'fresh'"""
            )
        )

    def mark_stale(self, source: str) -> None:
        self._sql.run(
            "INSERT INTO sources (id) VALUES (?) ON CONFLICT (id) DO UPDATE SET state = 'stale'",
            source,
        )

    def mark_all_stale(self, *, only_failed: bool) -> None:
        self._sql.run(f"UPDATE sources SET state = 'stale' WHERE {_FAILED if only_failed else 1}")

    def mark_aircraft_stale(self, tail: str) -> None:
        self._sql.run(
            """UPDATE sources SET state = 'stale'
            WHERE id IN (SELECT source FROM flights WHERE tail = ?1
                         UNION SELECT id FROM sources WHERE flights = 0 AND tail = ?1)""",
            tail,
        )

    def mark_failed(self, source: str, error: str) -> None:
        self._sql.run("UPDATE sources SET state = 'failed', error = ? WHERE id = ?", error, source)

    def mark_fresh(self, source: str, outcome: Outcome) -> None:
        from sparlog._fleet.storage.decoded import keep_words

        keep_words(self._sql.folder, outcome.words)
        self._sql.put(
            "sources",
            id=source,
            state="fresh",
            tail=outcome.tail,
            flights=len(outcome.results),
            faults=_FAULTS.text(outcome.faults) if outcome.faults and "+" not in source else None,
            warnings=_WARNINGS.text(outcome.warnings),
        )

    def latest_faults(self) -> list[RecorderFaults]:
        """Each aircraft's latest download with any. One with no dated flight is dated as added."""
        rows = self._sql.rows(
            """SELECT sources.tail, name, faults,
                (SELECT max(exceedances) FROM flights WHERE source = sources.id), max(coalesce(
                nullif((SELECT max(day) FROM flights WHERE source = sources.id), ''),
                (SELECT substr(min(time), 1, 10) FROM audit WHERE subject = sources.id))) AS day
            FROM sources CROSS JOIN files ON sha256 = id WHERE faults IS NOT NULL
            GROUP BY sources.tail"""
        )
        return [
            RecorderFaults(tail, name, _FAULTS.read(faults), bool(exceedances), day_of(day))
            for tail, name, faults, exceedances, day in rows
        ]

    def inputs(self, source: str, types: Types) -> AnalysisInputs:
        from sparlog._fleet.analysis.inputs import AnalysisInputs, Piece
        from sparlog._fleet.storage.forms import FormTable
        from sparlog._logs.options import LogOptions

        pieces, files = [], []
        for part in source.split("+"):
            sha256, *numbers = part.split(":")
            (file,) = self._sql.rows("SELECT * FROM files WHERE sha256 = ?", sha256)
            recordings = range(int(numbers[0]), int(numbers[1]) + 1) if numbers else None
            options = LogOptions.from_json(file["options"])
            pieces.append(Piece(sha256, file["name"], options, recordings))
            files.append(file)
        entries = AuditTrail(self._sql).in_force(
            "exclude", "restore", "move", "date", subject=source
        )
        return AnalysisInputs(
            source=source,
            pieces=tuple(pieces),
            tail=files[0]["tail"],
            type_name=files[0]["type"],
            types=types.by_name,
            tail_types=types.by_tail,
            type_files=types.files,
            corrections=tuple(map(_correction, entries)),
            matched_forms=FormTable(self._sql).matched_in(source),
        )


def _correction(entry: AuditEntry) -> Correction:
    from sparlog._fleet.analysis.inputs import Correction

    return Correction(
        action=entry.action,
        position=entry.details["position"],
        take_off_s=entry.details["take_off_s"],
        landing_s=entry.details["landing_s"],
        reason=entry.reason,
        tail=entry.tail if entry.action == "move" else None,
        flown=entry.details.get("flown", True),
        day=day_of(entry.details.get("day", "")),
    )
