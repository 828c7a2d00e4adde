"""The links between records that are of one flight, or whose clocks clash."""

from sparlog._fleet.duplicates.compare import (
    CLOCK_ERROR_S,
    SAME_LENGTH_S,
    WIDEST_ZONE_S,
    Candidate,
    Link,
)
from sparlog._fleet.duplicates.sources import piece_id
from sparlog._fleet.storage.connection import Connection, Part
from sparlog._units import HOUR

_LONGEST_FLIGHT_S = 48 * HOUR
_OPEN = "NOT (start_recorded AND end_recorded)"
_REDATED_NEAR = """SELECT id FROM flights WHERE +tail = ?1 AND source IN (
        SELECT subject FROM audit AS entry WHERE tail = ?1 AND action IN ('date', 'move')
        AND EXISTS (SELECT 1 FROM audit WHERE subject = entry.subject AND action = 'date'))
    AND abs(strftime('%s', json_extract(trace, '$.start'))
        + json_extract(trace, '$.airborne[0][0]') - ?2) <= ?3"""
"""The records of a tail whose date was settled, and whose own clock is so near a time."""
_MOST_RESTARTS = 1000
"""Bounds the search for flights that share a recording."""
_NEAR_RECORDINGS = 4
"""Recordings this near in number are tried as parts of one flight. `find_flights` decides."""


class LinkTable(Part):
    def to_compare(self, one: Candidate) -> set[str]:
        """Every record that could be of the same flight."""
        searches = (_by_recording, _by_clock, _by_former_clock, _by_loads, _by_length, _by_cut)
        return {
            name for search in (*searches, _in_the_same_file) for name in search(self._sql, one)
        }

    def tails_moved_to(self, tail: str) -> list[str]:
        """Where the records are now that were moved from this tail."""
        # The old tail's entry names its flight only in its summary: "moved flight ID from ...".
        return self._sql.column(
            """SELECT DISTINCT flights.tail FROM audit CROSS JOIN flights
            ON flights.id = substr(summary, 14, instr(summary, ' from ') - 14)
            WHERE action = 'moved-away' AND audit.tail = ?""",
            tail,
        )

    def add(self, first: str, second: str, link: Link) -> None:
        self._sql.put("links", flight=first, other=second, kind=link.kind, shift_s=link.shift_s)
        self._sql.put("links", flight=second, other=first, kind=link.kind, shift_s=-link.shift_s)

    def remove(self, source: str) -> set[str]:
        """Take out the links of a source's flights. Returns the records at their other ends."""
        pairs = self._sql.rows(
            "SELECT flight, other FROM links JOIN flights ON flight = id WHERE source = ?", source
        )
        for flight, other in pairs:
            self._sql.run("DELETE FROM links WHERE flight = ? AND other = ?", flight, other)
            self._sql.run("DELETE FROM links WHERE flight = ? AND other = ?", other, flight)
        return {other for _, other in pairs}

    def of(self, flight: str, *, clashes: bool) -> dict[str, Link]:
        rows = self._sql.rows("SELECT other, kind, shift_s FROM links WHERE flight = ?", flight)
        return {
            other: Link(kind, shift_s)
            for other, kind, shift_s in rows
            if clashes or kind != "clash"
        }

    def group(self, flight: str, *, clashes: bool) -> dict[str, dict[str, Link]]:
        """The links of every record that can be reached from this one."""
        group: dict[str, dict[str, Link]] = {}
        waiting = [flight]
        while waiting:
            if (name := waiting.pop()) not in group:
                group[name] = self.of(name, clashes=clashes)
                waiting += group[name]
        return group

    def slow_and_fast(self) -> list[tuple[str, str, str]]:
        """The type and the two records of each flight whose fast record displaced a slow one."""
        rows = self._sql.rows(
            """SELECT type, slow.id, fast.id FROM links
            CROSS JOIN flights AS slow ON slow.id = flight
            CROSS JOIN flights AS fast ON fast.id = other
            CROSS JOIN aircraft ON aircraft.tail = fast.tail
            WHERE kind = 'same flight' AND slow.status = 'duplicate' AND fast.status = 'counted'
            AND slow.tail = fast.tail AND slow.found_landings = fast.found_landings
            AND json_extract(slow.record, '$.instrument') NOTNULL
            AND json_extract(fast.record, '$.instrument') ISNULL ORDER BY slow.id"""
        )
        return [(type_name, slow, fast) for type_name, slow, fast in rows]

    def other_tail_with_same_loads(self, flight: str) -> str | None:
        """Records of two aircraft are never linked by their loads, so both count."""
        tail: str | None = self._sql.value(
            """SELECT theirs.tail FROM flights AS ours CROSS JOIN flights AS theirs
            ON theirs.fingerprint = ours.fingerprint AND theirs.clock_s = ours.clock_s
            WHERE ours.id = ? AND theirs.tail != ours.tail AND theirs.status = 'counted'""",
            flight,
        )
        return tail

    def open_logs_near(self, one: Candidate) -> list[str]:
        """The logs with no take-off or no landing, on its clock."""
        outline = one.outline
        query = f"SELECT id FROM flights WHERE tail = ?1 AND recorder IS NULL AND {_OPEN} AND "
        if outline.clock_s is None:
            return self._sql.column(query + "clock_s IS NULL", one.tail)
        near = f"clock_s BETWEEN ?2 - ?3 AND ?2 + ?3 UNION {query} id IN ({_REDATED_NEAR})"
        return self._sql.column(query + near, one.tail, outline.clock_s, _LONGEST_FLIGHT_S)

    def joins(self, one: Candidate) -> list[str]:
        """The sources that would join this flight with its other part, from another download."""
        outline = one.outline
        if outline.recorder is None or not outline.recording_numbers:
            return []
        first, last = outline.recording_numbers[0], outline.recording_numbers[-1]
        ours = piece_id(one.source, first, last)
        query = """SELECT source, first_recording, last_recording FROM flights
            WHERE recorder = ? AND tail = ? AND source != ? AND """
        keys = outline.recorder, one.tail, one.source
        names = []
        if not outline.start_recorded:
            tests = "last_recording BETWEEN ?4 - ?5 AND ?4 - 1 AND NOT end_recorded"
            before = self._sql.rows(query + tests, *keys, first, _NEAR_RECORDINGS)
            names += [f"{piece_id(*row)}+{ours}" for row in before]
        if not outline.end_recorded:
            tests = """last_recording > ?4 AND first_recording BETWEEN ?4 + 1 AND ?4 + ?5
                AND NOT start_recorded"""
            after = self._sql.rows(query + tests, *keys, last, _NEAR_RECORDINGS)
            names += [f"{ours}+{piece_id(*row)}" for row in after]
        return names


def _by_recording(sql: Connection, one: Candidate) -> list[str]:
    numbers, clock_s = one.outline.recording_numbers, one.outline.clock_s
    if one.outline.recorder is None or not numbers:
        return []
    return sql.column(
        """SELECT id FROM flights WHERE recorder = ?1 AND source != ?2
        AND last_recording BETWEEN ?3 AND ?4 + ?5 AND first_recording <= ?4
        AND (coalesce(abs(clock_s - ?6), 0) < ?7 OR json_extract(record, '$.is_date_settled'))""",
        *(one.outline.recorder, one.source, numbers[0], numbers[-1], _MOST_RESTARTS),
        *(clock_s, _LONGEST_FLIGHT_S),
    )


def _by_clock(sql: Connection, one: Candidate) -> list[str]:
    """A record whose date was settled is stored under that date, with the rest of its flight."""
    clocks_s = {one.outline.clock_s, sql.value("SELECT clock_s FROM flights WHERE id = ?", one.id)}
    return [name for at_s in clocks_s if at_s is not None for name in _near(sql, one, at_s)]


def _by_former_clock(sql: Connection, one: Candidate) -> list[str]:
    """A record that comes after its flight's date was settled still has the wrong clock."""
    if (clock_s := one.outline.clock_s) is None:
        return []
    reach_s = _LONGEST_FLIGHT_S + WIDEST_ZONE_S
    return sql.column(f"{_REDATED_NEAR} AND id != ?4", one.tail, clock_s, reach_s, one.id)


def _near(sql: Connection, one: Candidate, clock_s: float) -> list[str]:
    return sql.column(
        """SELECT id FROM flights WHERE tail = ?1 AND source != ?2
        AND clock_s BETWEEN ?3 - ?4 - ?5 AND ?6 + ?5
        AND clock_s + span_s >= ?3 - ?7 - (is_utc != ?8) * ?5
        AND clock_s <= ?6 + ?7 + (is_utc != ?8) * ?5""",
        *(one.tail, one.source, clock_s, _LONGEST_FLIGHT_S, WIDEST_ZONE_S),
        *(clock_s + one.outline.span_s, CLOCK_ERROR_S, one.outline.is_utc),
    )


def _by_loads(sql: Connection, one: Candidate) -> list[str]:
    undated = "" if one.outline.start is None else "AND clock_s IS NULL"
    return sql.column(
        f"""SELECT id FROM flights INDEXED BY flights_by_loads
        WHERE fingerprint = ? {undated} AND tail = ? AND source != ?""",
        *(one.outline.fingerprints[0], one.tail, one.source),
    )


def _in_the_same_file(sql: Connection, one: Candidate) -> list[str]:
    clock_s = one.outline.clock_s
    if clock_s is None:
        return []
    return sql.column(
        """SELECT id FROM flights WHERE tail = ?1 AND clock_s BETWEEN ?2 - ?3 AND ?2 + ?3
        AND +source = ?4 AND id != ?5""",
        *(one.tail, clock_s, SAME_LENGTH_S, one.source, one.id),
    )


def _by_length(sql: Connection, one: Candidate) -> list[str]:
    """The records as long as this one, where either is undated and either is a log."""
    undated = "" if one.outline.start is None else "AND clock_s IS NULL"
    return sql.column(
        f"""SELECT id FROM flights INDEXED BY flights_by_length WHERE tail = ?1
        AND (recorder IS NULL) IN (1, ?2) AND span_s BETWEEN ?3 - ?4 AND ?3 + ?4 {undated}
        AND source != ?5""",
        *(one.tail, one.outline.recorder is not None, one.outline.span_s, SAME_LENGTH_S),
        one.source,
    )


def _by_cut(sql: Connection, one: Candidate) -> list[str]:
    """The logs that this one may be cut from, or the reverse, where either is undated."""
    outline = one.outline
    if outline.recorder is not None:
        return []
    undated = "" if outline.start is None else "AND clock_s IS NULL"
    is_open = not (outline.start_recorded and outline.end_recorded)
    return sql.column(
        f"""SELECT id FROM flights WHERE tail = ?1 {undated} AND recorder IS NULL AND source != ?2
        AND ((?3 AND span_s >= ?4) OR ({_OPEN} AND (?3 OR span_s <= ?4)))""",
        *(one.tail, one.source, is_open, outline.span_s),
    )
