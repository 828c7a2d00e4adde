"""Each aircraft's damage: what was measured, and what its type's rates add for the rest."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Literal

from sparlog._aircraft.model import AircraftType
from sparlog._aircraft.names import point_names
from sparlog._arrays import Floats
from sparlog._errors import SparlogError
from sparlog._fleet.bookkeeping.dates import date_warning
from sparlog._fleet.bookkeeping.doubts import unread_files, unread_flags
from sparlog._fleet.bookkeeping.rates import rates_in, type_totals_in
from sparlog._fleet.bookkeeping.staleness import RECOMPUTE, stale_warnings_in
from sparlog._fleet.model import IN_DOUBT, AircraftSummary, PartDamage, Period, Ranking
from sparlog._fleet.storage.aircraft import AircraftCounts
from sparlog._fleet.storage.connection import Folder
from sparlog._fleet.storage.database import Database, reading
from sparlog._rates.interval import ENDS, End, Interval
from sparlog._rates.missing_data import ENOUGH_FOR_AVERAGE_S, Fill, Filler, Flying, total_flying
from sparlog._rates.totals import Totals
from sparlog._units import HOUR

_DATES_SHOWN = 3
_OUTSIDE_SHARE = 0.01
_THIN_S = 20 * HOUR
"""A rate from less time than this is flagged where it fills more time than this."""
_WHOLE = "", ""
"""The point and the inspection of the period that is a whole aircraft's flying."""


@dataclass(frozen=True)
class _Filled:
    """A period, with what is added for its missing data."""

    since: date | None
    totals: Totals
    unrecorded: Flying
    earlier: Flying
    fill: Fill
    ends: Sequence[Floats]
    """The low and the high end of its damage."""

    def interval(self, index: int) -> Interval:
        best = float(self.totals.measured[index] + self.fill.total[index])
        low, high = (float(end[index]) for end in self.ends) if self.ends else (best, best)
        return Interval(best, min(low, best), max(high, best))

    @property
    def total(self) -> Flying:
        recorded = Flying(self.totals.airborne_s, self.totals.landings)
        return total_flying([recorded, self.unrecorded, self.earlier])


_Periods = Mapping[tuple[str, str], _Filled]
"""By point and inspection."""


def _fillers(db: Database, aircraft: AircraftType) -> dict[End | None, Filler]:
    """At the best estimates, and at each end of their intervals if the type has any."""
    ends = () if type_totals_in(db, aircraft.name).is_exact else ENDS
    penalty = aircraft.method.missing_data_penalty
    return {end: Filler.of(rates_in(db, aircraft.name, end), penalty) for end in (None, *ends)}


def _filled(period: Period, fillers: Mapping[End | None, Filler]) -> _Filled:
    totals, unrecorded, earlier = period.totals, period.unrecorded, period.earlier
    fill = fillers[None].fill(totals, unrecorded, earlier)
    ends = [
        totals.measured
        + filler.fill(totals.at(end, filler.rates.rainflow_ratio), unrecorded, earlier).total
        for end, filler in fillers.items()
        if end is not None
    ]
    return _Filled(period.since, totals, total_flying(unrecorded), earlier, fill, ends)


def _points(aircraft: AircraftType, periods: _Periods, is_waiting: bool) -> dict[str, PartDamage]:
    points = {}
    for index, point in enumerate(aircraft.points):
        part = periods.get((point.name, ""), periods[_WHOLE])
        fill, total, measured = part.fill, part.total, float(part.totals.measured[index])
        inspected = {what: one for (at, what), one in periods.items() if what and at == point.name}
        points[point.name] = PartDamage(
            measured=measured,
            filled_gaps=float(fill.gaps[index]),
            filled_fallback=float(fill.fallback[index]),
            filled_missed_cycles=float(fill.missed_cycles[index]),
            moved_by_pairs=float(part.totals.moved_by_pairs[index]),
            filled_unrecorded=float(fill.unrecorded[index]),
            filled_earlier=float(fill.earlier[index]),
            low=part.interval(index).low,
            high=part.interval(index).high,
            pooled=float(fill.pooled[index]),
            known=fill.known and not is_waiting,
            scatter_factor=point.life.scatter_factor,
            recorded_s=part.totals.airborne_s,
            total_s=total.airborne_s,
            total_landings=total.landings,
            replaced_on=part.since,
            outside_share=float(part.totals.outside[index]) / measured if measured else 0.0,
            since_inspections={name: one.interval(index) for name, one in inspected.items()},
            flown_since_inspections_s={
                name: one.total.airborne_s for name, one in inspected.items()
            },
        )
    return points


def _method(totals: Totals) -> Literal["rainflow", "turner", "mixed"] | None:
    if not totals.flights:
        return None
    if totals.fallback_flights == totals.flights:
        return "turner"
    return "mixed" if totals.fallback_flights else "rainflow"


def _flags(
    counts: AircraftCounts, periods: _Periods, fleet: Totals, is_waiting: bool, doubted: int
) -> tuple[str, ...]:
    totals = periods[_WHOLE].totals
    own_s, filled_s = (
        totals.measured_airborne_s,
        periods[_WHOLE].total.airborne_s - totals.airborne_s,
    )
    basis_s = own_s if own_s >= ENOUGH_FOR_AVERAGE_S else fleet.measured_airborne_s
    flags = (
        (
            is_waiting,
            "Some of its files wait to be computed again, so its figures are not final. "
            + RECOMPUTE,
        ),
        (
            not all(period.fill.known for period in periods.values()),
            "Some of its flying was not recorded, and its type has no recorded flight to estimate "
            "that from. The damage shown is only a lower bound.",
        ),
        (
            totals.open_flights,
            f"Flights whose start or end was not recorded: {totals.open_flights}. "
            "`sparlog flight list` marks them. This stays until the whole log is added. Meanwhile "
            "the missing time counts only if a form or the logbook gives it.",
        ),
        (
            totals.fallback_flights and fleet.fallback_flights == fleet.flights,
            "Only its peaks were recorded. Their damage, by Turner's method, can be low, and its "
            "type has no rainflow figure yet to correct that by.",
        ),
        (
            counts.disputed_flights - doubted,
            f"Counted flights that another record overlaps or contradicts: "
            f"{counts.disputed_flights - doubted}. `sparlog flight list` says how.",
        ),
        (
            counts.ambiguous_forms,
            f"Forms that are not used, because it is unclear which flight they mean: "
            f"{counts.ambiguous_forms}. `sparlog form list` says why.",
        ),
        (
            0 < basis_s < _THIN_S < filled_s,
            f"{filled_s / HOUR:,.0f} h are estimated from only {basis_s / HOUR:.1f} h of "
            "recorded flying. Damage comes in rare large cycles, so that is likely to be low, "
            "even with the margin that is added.",
        ),
        (
            totals.overloads.any(),
            "A stress reached the ultimate strength: a static overload, or bad data.",
        ),
    )
    return tuple(flag for applies, flag in flags if applies)


def _level_flags(low: int, refused: int) -> Iterator[str]:
    if low:
        yield (
            f"Counted flights whose nz averages less than 1 g: {low}. Check the sensor's mount. "
            "`sparlog flight list` gives their levels."
        )
    if refused:
        yield (
            f"Flights whose nz cannot be a load factor: {refused}. They are filled as "
            "unrecorded flying. `sparlog flight list --all` says why."
        )


def _doubt_flags(db: Database, count: int, latest: str) -> Iterator[str]:
    if count:
        record = db.flights.record(latest)
        yield f"{record.name}: {record.note.removeprefix(IN_DOUBT)}."
    if count > 1:
        yield f"More flights whose damage may be low: {count - 1}. `sparlog flight list` says why."


def _date_flags(db: Database, tail: str) -> Iterator[str]:
    doubts = db.settings.date_doubts(tail)
    for doubt in doubts[:_DATES_SHOWN]:
        yield f"{db.flights.record(doubt.flight).name}: {date_warning(doubt)}"
    if len(doubts) > _DATES_SHOWN:
        yield f"More flights whose date is in doubt: {len(doubts) - _DATES_SHOWN}."


def _orphan_flags(periods: _Periods, points: Mapping[str, PartDamage]) -> tuple[str, ...]:
    """A used part's hours would otherwise vanish when its point is renamed."""
    return tuple(
        f"A part or an inspection is recorded at {name}, a point that its type does not have. "
        "If the point was renamed, enter it again there. Then withdraw the old entry."
        for name in sorted({name for name, _ in periods} - {"", *points})
    )


def _outside_flags(points: Mapping[str, PartDamage]) -> tuple[str, ...]:
    return tuple(
        f"At {name}, {100 * point.outside_share:.0f} % of the measured damage comes from beyond "
        "the curve's valid range."
        for name, point in points.items()
        if point.outside_share >= _OUTSIDE_SHARE
    )


def _summaries(db: Database) -> dict[str, AircraftSummary]:
    types = db.types.in_force()
    fillers = {name: _fillers(db, aircraft) for name, aircraft in types.items()}
    fleets = {name: type_totals_in(db, name) for name in types}
    waiting, summaries = db.sources.waiting_tails(), {}
    low, refused = (db.flights.with_level_in_doubt(refused=one) for one in (False, True))
    in_doubt, unread = db.flights.in_doubt(), unread_files(db)
    for counts in db.aircraft.counts():
        tail, name = counts.tail, counts.type_name
        doubted, latest = in_doubt.get(tail, (0, ""))
        periods = {
            (one.point, one.inspection): _filled(one, fillers[name])
            for one in db.sums.periods(tail)
        }
        whole, points = periods[_WHOLE], _points(types[name], periods, tail in waiting)
        monitored_s = whole.totals.airborne_s + whole.unrecorded.airborne_s
        summaries[tail] = AircraftSummary(
            tail=tail,
            type_name=name,
            flights=whole.totals.flights,
            landings=whole.totals.landings,
            airborne_s=whole.totals.airborne_s,
            total_s=whole.total.airborne_s,
            total_landings=whole.total.landings,
            capture_rate=whole.totals.measured_airborne_s / monitored_s if monitored_s else None,
            method=_method(whole.totals),
            points=points,
            first_flight=counts.first_flight,
            last_flight=counts.last_flight,
            flags=(
                *_flags(counts, periods, fleets[name], tail in waiting, low.get(tail, 0) + doubted),
                *_level_flags(low.get(tail, 0), refused.get(tail, 0)),
                *_doubt_flags(db, doubted, latest),
                *unread_flags([entry for entry in unread if entry.tail == tail]),
                *_date_flags(db, tail),
                *_orphan_flags(periods, points),
                *_outside_flags(points),
            ),
            slow_s=whole.totals.slow_s,
            gaps_s=whole.totals.airborne_s - whole.totals.measured_airborne_s,
        )
    return summaries


def summaries_in(db: Database) -> Mapping[str, AircraftSummary]:
    return db.cached("summaries", lambda: _summaries(db))


def unread_by_no_aircraft(db: Database) -> list[str]:
    """The doubts about files that name no tail, or one that the fleet does not have."""
    unread = unread_files(db)
    return list(unread_flags([one for one in unread if db.aircraft.type_name(one.tail) is None]))


def summary_of(folder: Folder, tail: str) -> AircraftSummary:
    with reading(folder) as db:
        return summaries_in(db)[db.aircraft.known(tail)]


def rank(folder: Folder, point: str | None = None) -> Ranking:
    """By the worst point of each aircraft, or by `point` among the aircraft that have it."""

    def order(one: AircraftSummary) -> tuple[bool, bool, float, str]:
        if not types[one.type_name].is_metal:
            return True, True, -one.total_s, one.tail
        return one.known, False, -one.points[point or one.worst_point].life_used, one.tail

    with reading(folder) as db:
        warnings, types = stale_warnings_in(db), db.types.in_force()
        points = [name for one in types.values() for name in point_names(one)]
        if point is not None and point not in points:
            raise SparlogError(
                f"the fleet has no point {point!r}. Use one of: {', '.join(dict.fromkeys(points))}."
            )
        chosen = (one for one in summaries_in(db).values() if point in (None, *one.points))
        ordered = db.cached(("ranking", point), lambda: tuple(sorted(chosen, key=order)))
        return Ranking(ordered, (*warnings, *unread_by_no_aircraft(db)))
