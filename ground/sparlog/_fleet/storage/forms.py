"""The forms in force, and the flights that each is matched to."""

from collections import defaultdict
from functools import lru_cache

from sparlog._fleet.storage.audit import AuditTrail, storable
from sparlog._fleet.storage.codec import Codec
from sparlog._fleet.storage.connection import Part, matching_all
from sparlog._fleet.storage.flights import FlightTable
from sparlog._forms.form import Form, MatchedForm
from sparlog._forms.matching import Matching, Unrecorded
from sparlog._forms.status import FormStatus

_MATCHED = Codec(MatchedForm)
_UNRECORDED = Codec(Unrecorded)
_UNMATCHED = "(ambiguity != '' OR unrecorded IS NOT NULL)"
_form_of = lru_cache(maxsize=1 << 13)(Form.from_json)
"""One change reads all of an aircraft's forms several times over."""


class FormTable(Part):
    def tail(self, form_id: str) -> str | None:
        """None for a form that is not in force."""
        query = "SELECT tail FROM forms WHERE id = ?"
        tail: str | None = self._sql.value(query, storable(form_id))
        return tail

    def of(self, tail: str) -> list[Form]:
        texts = self._sql.column("SELECT form FROM forms WHERE tail = ?", tail)
        return [_form_of(text) for text in texts]

    def register(self, form_id: str) -> str:
        """A form is in force unless the last entry about it withdrew it. Returns its tail."""
        last = AuditTrail(self._sql).in_force("form", "withdraw-form", subject=form_id)[-1]
        if last.action == "form":
            self._sql.put("forms", id=form_id, tail=last.tail, form=last.details["form"])
        else:
            self._sql.run("DELETE FROM forms WHERE id = ?", form_id)
        return last.tail or ""

    def withdrawn(self) -> set[str]:
        query = """SELECT subject FROM audit WHERE action = 'withdraw-form'
            AND subject NOT IN (SELECT id FROM forms)"""
        return set(self._sql.column(query))

    def statuses(self, tail: str | None, *, only_unmatched: bool = False) -> list[FormStatus]:
        """Oldest entry first. Unmatched ones are ambiguous, or report unrecorded flying."""
        test, values = matching_all(tail=tail)
        test += f" AND {_UNMATCHED}" * only_unmatched
        rows = self._sql.rows(f"SELECT rowid, * FROM forms WHERE {test}", *values)
        flights = defaultdict(list)
        for name in {row["tail"] for row in rows}:
            for form_id, flight in self._sql.rows(
                """SELECT form, flight FROM covers JOIN flights ON flight = id
                WHERE covers.tail = ? ORDER BY clock_s""",
                name,
            ):
                flights[form_id].append(flight)
        return [
            FormStatus(
                _form_of(row["form"]),
                tuple(flights[row["id"]]),
                row["ambiguity"],
                row["unrecorded"] and _UNRECORDED.read(row["unrecorded"]),
            )
            for row in sorted(rows, key=lambda row: row["rowid"])
        ]

    def matched_in(self, source: str) -> dict[str, MatchedForm]:
        rows = self._sql.rows("SELECT flight, cover FROM covers WHERE source = ?", source)
        return {flight: _MATCHED.read(text) for flight, text in rows}

    def unrecorded(self, tail: str) -> list[Unrecorded]:
        query = "SELECT unrecorded FROM forms WHERE tail = ? AND unrecorded NOTNULL"
        return [_UNRECORDED.read(text) for text in self._sql.column(query, tail)]

    def count_unrecorded(self) -> dict[str, int]:
        """By tail, the forms with flying that no recording holds."""
        return self._sql.pairs(
            f"""SELECT tail, count(*) FROM forms INDEXED BY forms_unmatched
            WHERE {_UNMATCHED} AND ambiguity = '' GROUP BY tail"""
        )

    def count_short_of_landings(self) -> dict[str, int]:
        """By tail, the forms with fewer landings than were recorded."""
        query = "SELECT tail, count(*) FROM covers WHERE key GLOB '*:-*' GROUP BY tail"
        return self._sql.pairs(query)

    def set_matching(self, tail: str, matching: Matching) -> set[str]:
        """Returns the flights that were matched otherwise."""
        sql = self._sql
        stored = sql.pairs("SELECT flight, key FROM covers WHERE tail = ?", tail)
        changed: set[str] = stored.keys() - matching.matched_forms.keys()
        for flight in changed:
            sql.run("DELETE FROM covers WHERE flight = ?", flight)
        for flight, matched in matching.matched_forms.items():
            if stored.get(flight) != matched.key:
                source = FlightTable(sql).source(flight)
                cells = {"form": matched.form.id, "key": matched.key}
                text = _MATCHED.text(matched)
                sql.put("covers", flight=flight, tail=tail, source=source, **cells, cover=text)
                changed.add(flight)
        reset = "UPDATE forms SET ambiguity = '', unrecorded = NULL"
        sql.run(f"{reset} WHERE tail = ? AND {_UNMATCHED}", tail)
        for form, ambiguity in matching.ambiguous.items():
            sql.run("UPDATE forms SET ambiguity = ? WHERE id = ?", ambiguity, form)
        for item in matching.unrecorded:
            text = _UNRECORDED.text(item)
            sql.run("UPDATE forms SET unrecorded = ? WHERE id = ?", text, item.form.id)
        return changed
