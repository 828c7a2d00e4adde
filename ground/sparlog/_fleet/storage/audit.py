"""The audit trail: every file added and every decision taken, in order, for good.

Where two entries disagree the later one holds. Details name each stored file that the entry needs
under `files`.
"""

import getpass
import json
import sqlite3
import uuid
from collections.abc import Mapping
from datetime import UTC, datetime, timedelta
from typing import Any

from sparlog._errors import SparlogError
from sparlog._fleet.model import UNREAD, AuditEntry
from sparlog._fleet.storage.connection import NO_LIMIT, Connection, Part, matching_all

_ID_DIGITS = 16
_STANDS = "NOT EXISTS (SELECT 1 FROM audit WHERE subject = entry.id AND action = 'withdraw')"


def _user() -> str:
    try:
        return getpass.getuser()
    except (ImportError, KeyError, OSError):
        return "unknown"


def _next_time(sql: Connection) -> str:
    """Later than every entry so far, so that a new decision holds even on a clock that is slow."""
    time = datetime.now(UTC)
    if latest := sql.value("SELECT max(time) FROM audit"):
        time = max(time, datetime.fromisoformat(latest) + timedelta(microseconds=1))
    return time.isoformat(timespec="microseconds")


def storable(text: str) -> str:
    """A file name or an argument in a foreign encoding arrives with halves of characters in it."""
    return text.encode(errors="replace").decode()


def needs_reason(reason: str) -> None:
    if not reason.strip():
        raise SparlogError("the reason is empty. Say why, for the audit trail.")


def _entry(row: sqlite3.Row) -> AuditEntry:
    parsed = {"time": datetime.fromisoformat(row["time"]), "details": json.loads(row["details"])}
    return AuditEntry(**dict(row) | parsed)


class AuditTrail(Part):
    def record(
        self,
        action: str,
        summary: str,
        *,
        tail: str | None = None,
        subject: str = "",
        reason: str = "",
        details: Mapping[str, Any] | None = None,
    ) -> None:
        self._sql.put(
            "audit",
            id=uuid.uuid4().hex[-_ID_DIGITS:],
            time=_next_time(self._sql),
            user=storable(_user()),
            action=action,
            tail=tail,
            subject=subject,
            summary=storable(summary),
            reason=storable(reason.strip()),
            details=json.dumps(details or {}),
        )

    def newest(
        self, tail: str | None, action: str | None = None, limit: int | None = None
    ) -> list[AuditEntry]:
        test, values = matching_all(tail=tail, action=action)
        query = f"SELECT * FROM audit WHERE {test} ORDER BY time DESC LIMIT ?"
        rows = self._sql.rows(query, *values, NO_LIMIT if limit is None else limit)
        return [_entry(row) for row in rows]

    def in_force(
        self,
        *actions: str,
        tail: str | None = None,
        subject: str | None = None,
        id: str | None = None,
    ) -> list[AuditEntry]:
        """The entries of these actions, oldest first, less those withdrawn."""
        test, values = matching_all(tail=tail, subject=subject, id=id and storable(id))
        rows = self._sql.rows(
            f"""SELECT * FROM audit AS entry
            WHERE {test} AND action IN ({", ".join("?" * len(actions))})
            AND {_STANDS} ORDER BY time, id""",
            *(*values, *actions),
        )
        return [_entry(row) for row in rows]

    def about(self, subject: str) -> list[AuditEntry]:
        """Withdrawn or not."""
        rows = self._sql.rows("SELECT * FROM audit WHERE subject = ?", subject)
        return [_entry(row) for row in rows]

    def unread(self) -> list[AuditEntry]:
        """Each file's last such entry, if it stands and the file has not been read whole since."""
        # Their subjects start alike, so that an index finds them.
        rows = self._sql.rows(
            f"""SELECT * FROM audit AS entry WHERE subject BETWEEN ?1 || ' ' AND ?1 || '!'
            AND action = ?1 AND NOT EXISTS (
                SELECT 1 FROM sources WHERE sources.id = substr(subject, length(?1) + 2)
                AND summary NOT IN (SELECT value FROM json_each(warnings)))
            AND time = (SELECT max(time) FROM audit WHERE subject = entry.subject)
            AND {_STANDS}""",
            UNREAD,
        )
        return [_entry(row) for row in rows]

    def first_mention(self, subject: str) -> datetime:
        query = "SELECT min(time) FROM audit WHERE subject = ?"
        return datetime.fromisoformat(self._sql.value(query, subject))

    def needed_files(self) -> dict[str, str]:
        """The name of every file that the trail refers to, by its SHA-256."""
        return self._sql.pairs(
            """SELECT file.value, file.key FROM audit, json_each(audit.details, '$.files') AS file
            ORDER BY audit.time DESC"""
        )

    def take_from(self, other: "AuditTrail") -> list[AuditEntry]:
        """Copy the entries that this trail lacks, and return them, oldest first."""
        new = [
            row
            for row in other._sql.execute("SELECT * FROM audit ORDER BY time, id")
            if not self._sql.value("SELECT 1 FROM audit WHERE id = ?", row["id"])
        ]
        for row in new:
            self._sql.put("audit", **dict(row))
        return [_entry(row) for row in new]
