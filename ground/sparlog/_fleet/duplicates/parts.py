"""Finds the record that may carry on a log's flight from another file."""

from collections.abc import Iterable

from sparlog._fleet.duplicates.compare import Candidate
from sparlog._fleet.duplicates.sources import files_of, piece_id
from sparlog._flights.find import LONGEST_RESTART_S

_UNDATED_GAP_S = 60.0
"""With no date, only a count of seconds that runs straight on shows the next file."""
_SEAM_S = 60.0


def joined_sources(one: Candidate, others: Iterable[Candidate]) -> list[str]:
    """The sources that would join it with the part before it, and with the part after it.

    Of those that fit, the nearest and then the longest is taken, for each kind of instrument, so
    that a fast part is tried whether it came before or after a slow one. `find_flights` decides.
    """
    others = list(others)
    names: list[str] = []
    for pairs in ([(other, one) for other in others], [(one, other) for other in others]):
        fitting = sorted(
            (
                max(gap_s, 0) // _SEAM_S,
                -a.outline.span_s - b.outline.span_s,
                f"{_piece(a)}+{_piece(b)}",
                (a.outline.instrument or "", b.outline.instrument or ""),
            )
            for a, b in pairs
            if (gap_s := _gap_s(a, b)) is not None
        )
        nearest = [each for each in fitting if each[0] == fitting[0][0]]
        names += {kinds: name for *_, name, kinds in reversed(nearest)}.values()
    return names


def _piece(one: Candidate) -> str:
    outline = one.outline
    return piece_id(one.source, outline.position, max(outline.last_position, outline.position))


def _gap_s(first: Candidate, second: Candidate) -> float | None:
    a, b = first.outline, second.outline
    if a.end_recorded or b.start_recorded or a.zero_s is None or b.zero_s is None:
        return None
    if (a.log_format, a.is_utc, a.start is None) != (b.log_format, b.is_utc, b.start is None):
        return None
    if not set(files_of(first.source)).isdisjoint(files_of(second.source)):
        return None
    apart_s = b.zero_s - a.zero_s
    gap_s = apart_s + b.take_off_s - a.landing_s
    runs_on = apart_s + b.take_off_s > a.take_off_s and apart_s + b.landing_s > a.landing_s
    return (
        gap_s if runs_on and gap_s <= (LONGEST_RESTART_S if a.start else _UNDATED_GAP_S) else None
    )
