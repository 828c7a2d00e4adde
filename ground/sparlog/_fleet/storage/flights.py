"""Every record of a flight, whether it counts, is a duplicate or is excluded."""

from __future__ import annotations

import json
import sqlite3
from dataclasses import replace
from datetime import UTC, date, datetime
from typing import TYPE_CHECKING, NamedTuple

from sparlog._errors import SparlogError
from sparlog._fleet.duplicates.outline import Outline, profile_from_bytes
from sparlog._fleet.model import IN_DOUBT, FlightRecord, FlightStatus
from sparlog._fleet.storage.audit import storable
from sparlog._fleet.storage.codec import Codec
from sparlog._fleet.storage.connection import NO_LIMIT, Part, day_of, matching_all
from sparlog._rates.missing_data import Flying
from sparlog._rates.totals import Totals
from sparlog._spectra.statistics import Statistics, combined

if TYPE_CHECKING:
    from sparlog._fleet.analysis.job import Result
    from sparlog._fleet.duplicates.choose import Verdict
    from sparlog._fleet.duplicates.compare import Candidate
    from sparlog._forms.matching import Flown


_SHORTEST_NAME = 4
_RECORD = Codec(FlightRecord)
_OUTLINE = Codec(Outline)
_RECORDS = "SELECT record, status, note FROM flights"
_SUMMED = "tail = ? AND status = 'counted' AND totals IS NOT NULL"


class FlightFilter(NamedTuple):
    """None stands for any."""

    tail: str | None = None
    status: FlightStatus | None = "counted"
    without_form: bool = False
    with_exceedances: bool = False

    def test(self) -> tuple[str, list[object]]:
        test, values = matching_all(tail=self.tail, status=self.status)
        test += " AND NOT has_form" * self.without_form
        return test + " AND exceedances > 0" * self.with_exceedances, values


class FlightSums(NamedTuple):
    """What one counted flight adds to its aircraft's sums."""

    id: str
    day: date | None
    source: str
    instrument: str | None
    totals: Totals


class DatedFlying(NamedTuple):
    day: date | None
    source: str
    flying: Flying


class Dated(NamedTuple):
    """What can show a counted flight's date to be wrong."""

    id: str
    day: date
    source: str
    airborne_s: float
    recorder: str | None
    recording: int | None


def _record(row: sqlite3.Row) -> FlightRecord:
    return replace(_RECORD.read(row["record"]), status=row["status"], note=row["note"])


def _clock_s(record: FlightRecord) -> float | None:
    take_off = record.take_off
    return take_off.replace(tzinfo=take_off.tzinfo or UTC).timestamp() if take_off else None


class FlightTable(Part):
    """Records come as they were stored, before `bookkeeping.estimates` corrects them."""

    def _records(self, rest: str, *values: object) -> list[FlightRecord]:
        return [_record(row) for row in self._sql.rows(f"{_RECORDS} WHERE {rest}", *values)]

    def find(self, name: str) -> str:
        """The id of the one flight whose id starts so."""
        start = name.strip().lower()
        ids: list[str] = self._sql.column(
            "SELECT id FROM flights WHERE id >= ?1 AND id < ?1 || 'g' LIMIT 2", storable(start)
        )
        if len(ids) != 1 or len(start) < _SHORTEST_NAME:
            cause = "fits no flight" if not ids else "is too short to name one flight"
            raise SparlogError(f"{name!r} {cause}. `sparlog flight list` shows the ids.")
        return ids[0]

    def source(self, flight: str) -> str:
        """Empty for a flight that the fleet does not have."""
        return str(self._sql.value("SELECT source FROM flights WHERE id = ?", flight) or "")

    def record(self, flight: str) -> FlightRecord:
        return self._records("id = ?", flight)[0]

    def is_filled(self, flight: str) -> bool:
        """Whether it is excluded, and its hours count as unrecorded flying."""
        return bool(self._sql.value("SELECT filled FROM flights WHERE id = ?", flight))

    def candidate(self, flight: str) -> Candidate:
        from sparlog._fleet.duplicates.compare import Candidate

        query = "SELECT source, tail, trace, profile FROM flights WHERE id = ?"
        ((source, tail, outline, profile),) = self._sql.rows(query, flight)
        return Candidate(flight, source, tail, _OUTLINE.read(outline), profile_from_bytes(profile))

    def count(self, chosen: FlightFilter) -> int:
        test, values = chosen.test()
        return int(self._sql.value(f"SELECT count(*) FROM flights WHERE {test}", *values))

    def records(
        self, chosen: FlightFilter, worst_at: str | None, offset: int, limit: int | None
    ) -> list[FlightRecord]:
        (test, values), order = chosen.test(), "clock_s DESC, id"
        if worst_at is not None:
            order = "(SELECT value FROM json_each(damage) WHERE key = ?) DESC, id"
            values.append(worst_at)
        values += NO_LIMIT if limit is None else limit, offset
        return self._records(f"{test} ORDER BY {order} LIMIT ? OFFSET ?", *values)

    def with_sources(self, tail: str) -> list[tuple[FlightRecord, str]]:
        """An aircraft's counted flights."""
        query = f"SELECT record, status, note, source FROM flights WHERE {_SUMMED} ORDER BY id"
        return [(_record(row), row["source"]) for row in self._sql.rows(query, tail)]

    def of_file(self, sha256: str) -> list[FlightRecord]:
        """Its own, and then the counted flights that it shares with another download."""
        return self._records("source = ? ORDER BY clock_s, rowid", sha256) + self._records(
            """status = 'counted' AND instr(source, ?1) AND source != ?1
            AND id IN (SELECT other FROM links JOIN flights ON flight = id WHERE source = ?1)""",
            sha256,
        )

    def latest(self, tail: str, within_s: float) -> list[FlightRecord]:
        """The counted flights within so long of the aircraft's last, oldest first."""
        return self._records(
            f"""{_SUMMED} AND clock_s >= (SELECT max(clock_s) FROM flights
                WHERE tail = ?1 AND status = 'counted') - ? ORDER BY clock_s, id""",
            *(tail, within_s),
        )

    def needing_review(self, *, only_possible: bool) -> list[tuple[str, str]]:
        """The id and tail of each with an exceedance, or with only a possible one; newest first."""
        rows = self._sql.rows(
            """SELECT id, tail FROM flights INDEXED BY flights_with_exceedances
            WHERE exceedances > 0 AND status = 'counted'
            AND (json_array_length(record, '$.exceedances') = 0) = ? ORDER BY clock_s DESC""",
            only_possible,
        )
        return [(flight, tail) for flight, tail in rows]

    def sums(self, tail: str, month: str | None = None) -> list[FlightSums]:
        """In the order of their ids. The month of undated flights is empty."""
        test, values = matching_all(month=month)
        rows = self._sql.rows(
            f"""SELECT id, day, source, json_extract(record, '$.instrument'), totals FROM flights
            WHERE {_SUMMED} AND {test}""",
            *(tail, *values),
        )
        return [
            FlightSums(flight, day_of(day), source, instrument, Totals.from_bytes(totals))
            for flight, day, source, instrument, totals in sorted(map(tuple, rows))
        ]

    def statistics(self, tail: str, month: str) -> Statistics:
        query = f"SELECT id, statistics FROM flights WHERE {_SUMMED} AND month = ?"
        texts = sorted(self._sql.pairs(query, tail, month).items())
        return combined(Statistics.from_json(text) for _, text in texts)

    def totals_in(self, source: str) -> dict[str, Totals]:
        blobs = self._sql.pairs("SELECT id, totals FROM flights WHERE source = ?", source)
        return {flight: Totals.from_bytes(blob) for flight, blob in blobs.items()}

    def flying_until(self, tail: str, day: date, *, without: list[str]) -> list[DatedFlying]:
        """The counted flying up to that day, and apart from it each source's undated flying."""
        rows = self._sql.rows(
            """SELECT iif(month = '', source, '') AS undated, total(airborne_s), sum(landings)
            FROM flights INDEXED BY flights_by_month
            WHERE tail = ? AND status = 'counted' AND day <= ? AND flights.rowid NOT IN (
                SELECT rowid FROM flights WHERE id IN (SELECT value FROM json_each(?)))
            GROUP BY undated""",
            *(tail, day.isoformat(), json.dumps(without)),
        )
        return [
            DatedFlying(None if source else day, source, Flying(*figures))
            for source, *figures in rows
        ]

    def dated(self, tail: str) -> list[Dated]:
        rows = self._sql.rows(
            """SELECT id, day, source, airborne_s, recorder, first_recording FROM flights
            WHERE tail = ? AND status = 'counted' AND day != '' ORDER BY +id""",
            tail,
        )
        return [Dated(flight, date.fromisoformat(day), *rest) for flight, day, *rest in rows]

    def has_recording(self, one: Dated, *, before: date) -> bool:
        """Whether its recorder had used its number already by an earlier day."""
        return bool(
            self._sql.value(
                """SELECT 1 FROM flights WHERE recorder = ? AND last_recording = ?
                AND day != '' AND day < ? LIMIT 1""",
                *(one.recorder, one.recording, before.isoformat()),
            )
        )

    def with_level_in_doubt(self, *, refused: bool) -> dict[str, int]:
        """By tail, how many count although they read low, or were refused and are filled."""
        test, index = ("filled", "flights_filled") if refused else ("disputed", "flights_disputed")
        return self._sql.pairs(
            f"""SELECT tail, count(*) FROM flights INDEXED BY {index}
            WHERE {test} AND note = json_extract(trace, '$.doubt') GROUP BY tail"""
        )

    def in_doubt(self) -> dict[str, tuple[int, str]]:
        """By tail, how many count although their damage may be low, and the latest of them."""
        rows = self._sql.rows(
            """SELECT tail, count(*), id, max(day || id) FROM flights INDEXED BY flights_disputed
            WHERE disputed AND instr(note, ?) = 1 GROUP BY tail""",
            IN_DOUBT,
        )
        return {tail: (count, latest) for tail, count, latest, _ in rows}

    def filled_flying(self, tail: str) -> list[DatedFlying]:
        query = "SELECT day, source, airborne_s, landings FROM flights WHERE tail = ? AND filled"
        return [
            DatedFlying(day_of(day), source, Flying(*figures))
            for day, source, *figures in self._sql.rows(query, tail)
        ]

    def for_matching(self, tail: str) -> list[Flown]:
        """An excluded flight that was flown keeps its form, or the form would be filled as well."""
        from sparlog._forms.matching import Flown

        rows = self._sql.rows(
            """SELECT id, take_off, airborne_s, found_landings FROM flights
            WHERE tail = ? AND (status = 'counted' OR filled)""",
            tail,
        )
        return [
            Flown(flight, take_off and datetime.fromisoformat(take_off), *figures)
            for flight, take_off, *figures in rows
        ]

    def as_forms_see(self, source: str) -> list[tuple[object, ...]]:
        """All that `for_matching` depends on, of one source's flights."""
        query = """SELECT id, tail, take_off, airborne_s, found_landings, status, filled
            FROM flights WHERE source = ? ORDER BY id"""
        return [tuple(row) for row in self._sql.rows(query, source)]

    def months_in(self, source: str) -> list[tuple[str, str]]:
        """Each tail and month that the source has a flight in."""
        rows = self._sql.rows("SELECT DISTINCT tail, month FROM flights WHERE source = ?", source)
        return [(tail, month) for tail, month in rows]

    def insert(self, result: Result) -> None:
        """As a counted flight, until its duplicates have been looked for."""
        record, outline = result.record, result.candidate.outline
        day = record.take_off.date().isoformat() if record.take_off else ""
        self._sql.put(
            "flights",
            id=record.id,
            source=result.candidate.source,
            tail=record.tail,
            status="counted",
            note="",
            filled=False,
            disputed=False,
            take_off=record.take_off.isoformat() if record.take_off else None,
            day=day,
            month=day[: len("YYYY-MM")],
            clock_s=_clock_s(record) if record.is_date_settled else outline.clock_s,
            is_utc=outline.is_utc,
            span_s=outline.span_s,
            airborne_s=record.airborne_s,
            landings=record.landings,
            found_landings=result.found_landings,
            recorder=record.recorder,
            first_recording=min(record.recording_numbers, default=None),
            last_recording=max(record.recording_numbers, default=None),
            start_recorded=record.start_recorded,
            end_recorded=record.end_recorded,
            fingerprint=outline.fingerprints[0],
            exceedances=len(record.exceedances) + bool(record.possible_exceedance),
            has_form=bool(record.form_id or record.form_names),
            level_nz=record.level_nz,
            damage=json.dumps({name: one.best for name, one in record.estimates.items()}),
            record=_RECORD.text(record),
            trace=_OUTLINE.text(outline),
            statistics=result.statistics,
            totals=result.totals,
            profile=result.candidate.profile.tobytes(),
        )

    def remove(self, source: str) -> None:
        self._sql.run("DELETE FROM flights WHERE source = ?", source)

    def refuse(self, source: str, reason: str) -> list[str]:
        """Have a source's flights excluded when they are next chosen among. Returns their ids."""
        self._sql.run(
            """UPDATE flights SET trace = json_set(trace, '$.excluded', ?2, '$.doubt', ?2)
            WHERE source = ?1 AND json_extract(trace, '$.excluded') ISNULL""",
            *(source, reason),
        )
        return self._sql.column("SELECT id FROM flights WHERE source = ?", source)

    def forget_totals(self, tail: str) -> None:
        self._sql.run("UPDATE flights SET totals = NULL WHERE tail = ?", tail)

    def set_verdict(self, flight: str, verdict: Verdict) -> list[tuple[str, str]]:
        """Returns its tail and month, if that is a change."""
        changed = self._sql.run(
            """UPDATE flights SET status = ?1, note = ?2, filled = ?3, disputed = ?4
            WHERE id = ?5 AND (status, note, filled, disputed) != (?1, ?2, ?3, ?4)""",
            *(verdict.status, verdict.note, verdict.filled, verdict.disputed, flight),
        )
        rows = self._sql.rows("SELECT tail, month FROM flights WHERE id = ?", flight)
        return [(tail, month) for tail, month in rows if changed]
