"""How an aircraft has been flown of late, in a few numbers that the fleet keeps for forecasts.

Current usage is the year up to the aircraft's last dated flight. Days of flying are taken as
independent, so the variance of a sum grows with its days: this gives every forecast its interval.
"""

import json
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from datetime import date, timedelta
from statistics import median
from typing import NamedTuple

import numpy as np

from sparlog._arrays import Bools, Floats, Ints
from sparlog._errors import SparlogError
from sparlog._rates.interval import Interval, sum_intervals

FORMAT = 1
WINDOW = timedelta(days=365)
RECENT_DAYS = 90
"""A year's average hides a recent rise in usage, so the pace of these last days is kept too."""
LEVEL_FLIGHTS = 5
"""The flights whose median stands for a recorder's reading of 1 g, at first and at last."""


class Outing(NamedTuple):
    """A dated flight."""

    day: date
    airborne_s: float
    landings: int
    damage: Mapping[str, Interval]
    """Estimated at each point."""
    recorder: str | None = None
    level_nz: float | None = None


@dataclass(frozen=True)
class Pace:
    """How fast a sum grows."""

    per_day: float
    variance_per_day: float
    recent_per_day: float

    def scaled(self, factor: float) -> "Pace":
        return Pace(
            factor * self.per_day, factor**2 * self.variance_per_day, factor * self.recent_per_day
        )

    def plus(self, other: "Pace") -> "Pace":
        """Both come from the same days of flying, so their scatters add in full."""
        scatter = math.sqrt(self.variance_per_day) + math.sqrt(other.variance_per_day)
        return Pace(
            self.per_day + other.per_day, scatter**2, self.recent_per_day + other.recent_per_day
        )


@dataclass(frozen=True)
class Level:
    """What the aircraft's present recorder read for 1 g, early in the window and at its end."""

    recorder: str | None
    first_nz: float
    last_nz: float
    flights: int


@dataclass(frozen=True)
class Trend:
    last_day: date
    days: float
    flying_days: int
    airborne_s: Pace
    landings: Pace
    damage: dict[str, Pace] = field(default_factory=dict)
    level: Level | None = None
    spread: dict[str, tuple[float, float]] = field(default_factory=dict)
    """By point: the two ends of these flights' estimates, over their best figure."""

    @property
    def has_pace(self) -> bool:
        """One day of flying does not tell how often the aircraft flies."""
        return self.flying_days > 1

    def to_json(self) -> str:
        return json.dumps({"format": FORMAT, **asdict(self)}, default=date.isoformat)

    @classmethod
    def from_json(cls, text: str) -> "Trend":
        fields = json.loads(text)
        if fields["format"] > FORMAT:
            raise SparlogError(
                f"a stored trend has format {fields['format']}, and this Sparlog reads up to "
                f"{FORMAT}. Upgrade Sparlog."
            )
        return cls(
            last_day=date.fromisoformat(fields["last_day"]),
            days=fields["days"],
            flying_days=fields["flying_days"],
            airborne_s=Pace(**fields["airborne_s"]),
            landings=Pace(**fields["landings"]),
            damage={point: Pace(**pace) for point, pace in fields["damage"].items()},
            level=fields["level"] and Level(**fields["level"]),
            spread={point: (low, high) for point, (low, high) in fields.get("spread", {}).items()},
        )


def trend_of(outings: Iterable[Outing]) -> Trend | None:
    """Give them in the order flown. Those more than `WINDOW` before the last may be left out."""
    outings = sorted(outings, key=lambda outing: outing.day)
    if not outings:
        return None
    last_day = outings[-1].day
    recent = [outing for outing in outings if last_day - outing.day < WINDOW]
    flying_days, day_of = np.unique([o.day.toordinal() for o in recent], return_inverse=True)
    days = _days_spanned(flying_days)
    is_recent = flying_days > last_day.toordinal() - RECENT_DAYS

    def pace(amounts: Sequence[float]) -> Pace:
        return _pace(np.bincount(day_of, amounts).astype(np.float64), days, is_recent)

    damage = {
        point: [outing.damage.get(point, Interval.exact(0.0)) for outing in recent]
        for point in recent[-1].damage
    }
    return Trend(
        last_day=last_day,
        days=days,
        flying_days=len(flying_days),
        airborne_s=pace([outing.airborne_s for outing in recent]),
        landings=pace([outing.landings for outing in recent]),
        damage={point: pace([one.best for one in each]) for point, each in damage.items()},
        level=_level(recent),
        spread={point: sum_intervals(each).spread for point, each in damage.items()},
    )


def _days_spanned(flying_days: Ints) -> float:
    """From the first to the last, plus the usual wait: n days of flying hold only n - 1 waits."""
    count = len(flying_days)
    return 1.0 if count == 1 else float(flying_days[-1] - flying_days[0]) * count / (count - 1)


def _pace(daily_sums: Floats, days: float, is_recent: Bools) -> Pace:
    """Days without flying count as sums of zero."""
    per_day = float(daily_sums.sum()) / days
    squares = float(daily_sums @ daily_sums) - days * per_day**2
    recent_per_day = per_day
    if not is_recent.all():
        recent_per_day = float(daily_sums[is_recent].sum()) / RECENT_DAYS
    return Pace(per_day, max(squares, 0.0) / max(days - 1, 1), recent_per_day)


def _level(outings: Sequence[Outing]) -> Level | None:
    read = [(o.recorder, o.level_nz) for o in outings if o.level_nz is not None]
    if not read:
        return None
    recorder = read[-1][0]
    levels = [level_nz for name, level_nz in read if name == recorder]
    first_nz, last_nz = median(levels[:LEVEL_FLIGHTS]), median(levels[-LEVEL_FLIGHTS:])
    return Level(recorder, first_nz, last_nz, len(levels))
