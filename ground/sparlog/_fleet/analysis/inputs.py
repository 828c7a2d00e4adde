"""Everything but the bytes that a source's flight records depend on.

Work is done outside any transaction. Its inputs are read again when its outcome is stored, and if
they have changed meanwhile the source is computed again.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import TYPE_CHECKING

from sparlog._aircraft.model import AircraftType
from sparlog._fleet.method import METHOD
from sparlog._fleet.same_flight import Place
from sparlog._flights.model import Flight

if TYPE_CHECKING:
    from sparlog._forms.form import MatchedForm
    from sparlog._logs.options import LogOptions


@dataclass(frozen=True)
class Piece:
    """A file, or some of the recordings in one."""

    sha256: str
    name: str
    options: LogOptions
    recordings: range | None = None
    """Their numbers in a download, or their positions in a log."""


@dataclass(frozen=True)
class Correction:
    action: str
    position: int
    take_off_s: float
    landing_s: float
    reason: str
    tail: str | None
    """Of a move."""
    flown: bool
    """Of an exclusion."""
    day: date | None = None
    """Of a date that was settled."""

    def means(self, position: int, flight: Flight) -> bool:
        own = Place(self.position, self.take_off_s, self.landing_s)
        return own.holds_most_of(Place(position, flight.take_off_s, flight.airborne[-1][1]))


@dataclass(frozen=True)
class Types:
    """The fleet's types, and which aircraft is of which. One serves many jobs."""

    by_name: Mapping[str, AircraftType]
    by_tail: Mapping[str, str]
    """Left empty where there is only one type."""
    files: tuple[str, ...]


@dataclass(frozen=True)
class AnalysisInputs:
    source: str
    pieces: tuple[Piece, ...]
    tail: str | None
    """As the user gave it."""
    type_name: str | None = field(compare=False)
    """For an aircraft that the fleet does not have yet."""
    types: Mapping[str, AircraftType] = field(compare=False)
    tail_types: Mapping[str, str] = field(compare=False)
    type_files: tuple[str, ...]
    corrections: tuple[Correction, ...]
    matched_forms: Mapping[str, MatchedForm]
    method: tuple[int, ...] = METHOD

    @property
    def name(self) -> str:
        return " + ".join(piece.name for piece in self.pieces)


def new_inputs(
    piece: Piece, tail: str | None, type_name: str | None, types: Types
) -> AnalysisInputs:
    return AnalysisInputs(
        piece.sha256, (piece,), tail, type_name, types.by_name, types.by_tail, types.files, (), {}
    )
