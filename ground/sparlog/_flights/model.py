"""A flight: from take-off to a full stop, with the taxiing around it."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Literal

from sparlog._words.model import Identity, Recording


@dataclass(frozen=True)
class Landing:
    time_s: float
    kind: Literal["full stop", "stop-and-go", "touch-and-go", "unrecorded"]
    doubt: str = ""
    """Why the landing is uncertain. Empty where it is not. It counts either way."""


@dataclass(frozen=True)
class Flight:
    """Times are those of `words`: seconds from the start of its first recording."""

    words: Recording
    """Cut to this flight, except that weights keep their neighbours and steps their last state."""
    start_s: float
    end_s: float
    airborne: tuple[tuple[float, float], ...]
    """Each stretch from reaching take-off airspeed to falling to landing airspeed on the ground."""
    landings: tuple[Landing, ...]
    unseen_landings: int = 0
    """Landings that a crew reported beyond those found."""
    start_recorded: bool = True
    recording_numbers: tuple[int, ...] = ()
    """More than one where the recorder restarted in the air. None for a log."""
    warnings: tuple[str, ...] = ()
    parts: tuple[Identity, ...] = ()
    """Of each recording that it lies in."""

    @property
    def take_off_s(self) -> float:
        return self.airborne[0][0]

    @property
    def airborne_s(self) -> float:
        return sum(end - start for start, end in self.airborne)

    @property
    def landing_count(self) -> int:
        return len(self.landings) + self.unseen_landings

    @property
    def end_recorded(self) -> bool:
        return self.landings[-1].kind != "unrecorded"

    def clock_at(self, time_s: float) -> datetime | None:
        start = self.words.identity.start
        return None if start is None else start + timedelta(seconds=time_s)
