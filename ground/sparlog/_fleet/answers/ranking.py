"""The aircraft, worst first. Each key of `RankedAircraft` with a `Show` is also a column.

The command, its JSON and export, the station's front page and the report all come from here.
"""

from collections.abc import Callable
from typing import Annotated, TypedDict, TypeVar

from sparlog._aircraft.cautions import type_caution
from sparlog._damage.methods import METHOD_NAMES
from sparlog._fleet.answers.cautions import (
    DAMAGE_NOTES,
    flag_notes,
    life_notes,
    suited,
)
from sparlog._fleet.answers.pairs import PairRow, pair_rows, pairs_table
from sparlog._fleet.bookkeeping.lives import AircraftLife, PointLife, lives
from sparlog._fleet.bookkeeping.summaries import rank
from sparlog._fleet.model import PartDamage
from sparlog._fleet.storage.connection import Folder
from sparlog._rates.interval import Interval
from sparlog._reference.display import show_hours
from sparlog._tables.answer import Answer
from sparlog._tables.rows import Show, show_damage, table_from, with_keys
from sparlog._units import HOUR

_Figure = TypeVar("_Figure")
ByPoint = dict[str, float]
"""A figure for each critical point. The table shows that of the row's `point`."""
MaybeByPoint = dict[str, float | None]


class RankedAircraft(TypedDict):
    rank: Annotated[int, Show("Rank")]
    tail: Annotated[str, Show("Tail")]
    type: Annotated[str, Show("Type", detail=True)]
    point: Annotated[str, Show("Worst point", once=True)]
    flights: Annotated[int, Show("Flights", detail=True)]
    landings: int
    """Of the recorded flights, as `airborne_hours` is. `total_hours` holds all the others too."""
    total_hours: Annotated[float, Show("Flown", "h", ",.1f")]
    airborne_hours: Annotated[float, Show("Recorded", "h", ",.1f", detail=True)]
    slow_log_hours: float
    life_used: Annotated[MaybeByPoint, Show("Life used", "%", percent=True)]
    life_used_low: Annotated[
        MaybeByPoint, Show("Likely range", "%", up_to="life_used_high_percent", percent=True)
    ]
    life_used_high: Annotated[MaybeByPoint, Show("High", "%", percent=True)]
    reference_hours: Annotated[MaybeByPoint, show_hours("Reference hours")]
    reference_hours_low: Annotated[MaybeByPoint, show_hours("Likely range", "reference_hours_high")]
    reference_hours_high: Annotated[MaybeByPoint, show_hours("High")]
    reference_hours_per_hour: Annotated[
        MaybeByPoint, Show("For each hour", "", ".2f", usual=(None,))
    ]
    filled_share: Annotated[
        ByPoint, Show("Estimated share", "%", ".0f", usual=(0,), percent=True, key="filled_percent")
    ]
    complete: Annotated[bool, Show("Figure is final", usual=(True,))]
    severity: Annotated[MaybeByPoint, Show("Severity", "× fleet", ".2f")]
    next_due: Annotated[str | None, Show("Next due", detail=True)]
    due: Annotated[str | None, Show("Next limit due", usual=(None,))]
    capture_rate: Annotated[
        float | None, Show("Loads recorded", "%", ".1f", detail=True, percent=True)
    ]
    method: Annotated[str | None, Show("Method", detail=True, words=METHOD_NAMES)]
    damage: Annotated[ByPoint, show_damage("Damage", detail=True)]
    damage_low: Annotated[ByPoint, show_damage("Its range", detail=True, up_to="damage_high")]
    damage_high: Annotated[ByPoint, show_damage("High")]
    measured: Annotated[ByPoint, show_damage("Counted", detail=True)]
    filled: Annotated[ByPoint, show_damage("Added", detail=True)]
    filled_missed_cycles: Annotated[
        ByPoint, show_damage("Added for slow logs", detail=True, usual=(0,))
    ]
    moved_by_pairs: ByPoint
    pooled: Annotated[MaybeByPoint, show_damage("At fleet rates", detail=True)]
    outside_share: ByPoint
    flags: list[str]


class Ranked(TypedDict):
    aircraft: list[RankedAircraft]
    pairs: list[PairRow]
    warnings: list[str]


def ranked_aircraft(life: AircraftLife, place: int, point: str | None = None) -> RankedAircraft:
    one, due = life.summary, life.next_due

    def by_point(figure: Callable[[PartDamage], _Figure]) -> dict[str, _Figure]:
        return {name: figure(part) for name, part in one.points.items()}

    def life_used(end: int) -> MaybeByPoint:
        has_life = life.aircraft.has_absolute_life
        return by_point(lambda part: part.life_interval[end] if has_life else None)

    def of_reference(figure: Callable[[PointLife], Interval | None], end: int = 0) -> MaybeByPoint:
        return {name: (ends := figure(at)) and ends[end] for name, at in life.points.items()}

    return RankedAircraft(
        rank=place,
        tail=one.tail,
        type=one.type_name,
        point=point or one.worst_point,
        flights=one.flights,
        landings=one.landings,
        total_hours=one.total_s / HOUR,
        airborne_hours=one.airborne_hours,
        slow_log_hours=one.slow_s / HOUR,
        life_used=life_used(0),
        life_used_low=life_used(1),
        life_used_high=life_used(2),
        reference_hours=of_reference(lambda at: at.reference_hours),
        reference_hours_low=of_reference(lambda at: at.reference_hours, 1),
        reference_hours_high=of_reference(lambda at: at.reference_hours, 2),
        reference_hours_per_hour=of_reference(lambda at: at.reference_per_hour),
        filled_share=by_point(lambda part: part.filled / part.damage if part.damage else 0.0),
        complete=one.known,
        severity={name: each.severity for name, each in life.points.items()},
        next_due=due.what if due else None,
        due=due.when if due else None,
        capture_rate=one.capture_rate,
        method=one.method,
        damage=one.damage,
        damage_low=by_point(lambda part: part.interval.low),
        damage_high=by_point(lambda part: part.interval.high),
        measured=by_point(lambda part: part.measured),
        filled=by_point(lambda part: part.filled),
        filled_missed_cycles=by_point(lambda part: part.filled_missed_cycles),
        moved_by_pairs=by_point(lambda part: part.moved_by_pairs),
        pooled=by_point(lambda part: part.pooled),
        outside_share=by_point(lambda part: part.outside_share),
        flags=[*filter(None, [type_caution(life.aircraft)]), *one.doubts],
    )


def rank_fleet(fleet: Folder, point: str | None = None) -> Answer[Ranked]:
    """By each aircraft's worst point, or by `point` among the aircraft that have it."""
    ranking, pairs = rank(fleet, point), pair_rows(fleet)
    by_tail = {life.tail: life for life in lives(fleet)}
    ranked = [by_tail[one.tail] for one in ranking.aircraft if one.tail in by_tail]
    aircraft = [ranked_aircraft(life, place, point) for place, life in enumerate(ranked, 1)]
    notes = [*life_notes(ranked), *flag_notes(ranking.aircraft)] if ranked else []
    table = table_from(
        "Ranking", RankedAircraft, map(_at_its_point, aircraft), notes, detail_notes=DAMAGE_NOTES
    )
    return Answer(
        {"aircraft": suited(ranked, table)} | ({"pairs": pairs_table(pairs)} if pairs else {}),
        ranking.warnings,
        lambda: Ranked(aircraft=aircraft, pairs=pairs, warnings=list(ranking.warnings)),
    )


def _at_its_point(row: RankedAircraft) -> RankedAircraft:
    point = row["point"]
    return with_keys(row, {key: each[point] for key, each in row.items() if isinstance(each, dict)})
