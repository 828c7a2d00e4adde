"""The cost of a planned mission (Turner's Step 7D), and which aircraft should fly it."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, TypedDict

import numpy as np

from sparlog._aircraft.model import AircraftType
from sparlog._aircraft.names import mission_named
from sparlog._errors import SparlogError
from sparlog._fleet.answers.cautions import suited
from sparlog._fleet.answers.exceedances import awaiting_review
from sparlog._fleet.answers.missions import estimate_notes, mission_rates
from sparlog._fleet.answers.types import type_for
from sparlog._fleet.bookkeeping.lives import AircraftLife, lives
from sparlog._fleet.bookkeeping.staleness import stale_warnings
from sparlog._fleet.bookkeeping.yardsticks import yardstick
from sparlog._fleet.storage.connection import Folder
from sparlog._forecast.due import Due
from sparlog._forms.values import MAX_HOURS, MAX_LANDINGS
from sparlog._missions.costs import Cost, Leg, cost_of
from sparlog._missions.files import read_plan
from sparlog._missions.tables import (
    LegRow,
    MissionDamageRow,
    cost_doubts,
    legs_table,
    mission_damage_table,
)
from sparlog._rates.interval import ENDS
from sparlog._reference.display import suited_to
from sparlog._tables.answer import Answer, Explained
from sparlog._tables.options import DETECT, TableOptions
from sparlog._tables.read import read_file
from sparlog._tables.result import Cell, Table
from sparlog._tables.rows import Show, columns_of
from sparlog._units import HOUR


class CandidateRow(TypedDict):
    tail: Annotated[str, Show("Tail")]
    point: Annotated[str, Show("Worst point")]
    life_used_percent: Annotated[float | None, Show("Life used now", "%", ".4g")]
    life_used_after_percent: Annotated[float | None, Show("Afterwards", "%", ".4g")]
    life_used_after_high_percent: Annotated[float | None, Show("At the high end", "%", ".4g")]
    objection: Annotated[str, Show("Objection")]


class PlannedMission(Explained):
    points: list[MissionDamageRow]
    legs: list[LegRow]
    aircraft: list[CandidateRow]


@dataclass(frozen=True)
class Plan:
    aircraft: AircraftType
    legs: tuple[Leg, ...]
    landings: int
    cost: Cost
    ends: tuple[Cost, ...]
    """The cost at the low and at the high end of the estimates."""
    notes: tuple[str, ...]
    warnings: tuple[str, ...] = ()

    @property
    def airborne_s(self) -> float:
        return sum(leg.time_s for leg in self.legs if leg.in_air is not False)


def plan_mission(
    fleet: Folder, mission: str, hours: float, landings: int = 1, type_name: str | None = None
) -> Plan:
    """Step 7D for a mission flown as the fleet has flown it, taxiing included."""
    aircraft = type_for(fleet, type_name)
    if not 0 < hours <= MAX_HOURS:
        raise SparlogError(f"{hours:g} hours is not between 0 and {MAX_HOURS}. Correct it.")
    leg = Leg(hours * HOUR, mission_named(aircraft, mission), in_air=None)
    return _plan(fleet, aircraft, [leg], landings)


def plan_from_file(
    fleet: Folder,
    path: Path,
    landings: int = 1,
    type_name: str | None = None,
    options: TableOptions = DETECT,
) -> Plan:
    """Step 7D for a table of times in conditions."""
    aircraft = type_for(fleet, type_name)
    legs, warnings = read_plan(str(path), read_file(path), aircraft, options)
    return _plan(fleet, aircraft, legs, landings, warnings)


def _plan(
    fleet: Folder,
    aircraft: AircraftType,
    legs: Sequence[Leg],
    landings: int,
    warnings: Sequence[str] = (),
) -> Plan:
    if not 1 <= landings <= MAX_LANDINGS:
        raise SparlogError(f"{landings} landings is not from 1 to {MAX_LANDINGS}. Correct it.")
    missions = {leg.mission for leg in legs}
    cost, *ends = (
        cost_of(mission_rates(fleet, aircraft, missions, end), legs, landings)
        for end in (None, *ENDS)
    )
    notes = tuple(estimate_notes(fleet, aircraft))
    return Plan(aircraft, tuple(legs), landings, cost, tuple(ends), notes, tuple(warnings))


def cost_plan(fleet: Folder, plan: Plan) -> Answer[PlannedMission]:
    legs = legs_table(plan.aircraft, plan.legs, plan.cost)
    tables = {
        "points": cost_table(fleet, plan),
        "legs": suited_to([plan.aircraft], legs, cautions=False),
        "aircraft": candidates_table(fleet, plan),
    }
    return Answer(tables, [*plan.warnings, *stale_warnings(fleet)])


def cost_table(fleet: Folder, plan: Plan) -> Table:
    notes = [
        f"{plan.airborne_s / HOUR:.2f} h in the air. Landings: {plan.landings}.",
        *cost_doubts(plan.aircraft, plan.legs, plan.cost),
        *plan.notes,
    ]
    parts = plan.cost.by_leg.sum(axis=1), plan.cost.gag
    ends = [cost.damage for cost in plan.ends]
    aircraft, usual = plan.aircraft, yardstick(fleet, plan.aircraft).per_hour
    table = mission_damage_table("Cost of the mission", aircraft, *parts, ends, notes, usual)
    return suited_to([aircraft], table, cautions=False)


def candidates_table(fleet: Folder, plan: Plan) -> Table:
    """The type's aircraft, best first: the least worn of those that the mission keeps in limits."""
    of_type = [life for life in lives(fleet) if life.aircraft.name == plan.aircraft.name]
    unreviewed = awaiting_review(fleet)
    rows = [_candidate(life, plan, life.tail in unreviewed) for life in of_type]
    rows.sort(key=lambda row: (bool(row[-1]), row[3] is None, row[3]))
    notes = ["The least worn aircraft stands first, so that the fleet ages evenly."]
    if np.isnan(plan.cost.damage).any():
        notes.append("Part of the mission's cost is unknown, so afterwards is only a lower bound.")
    return suited(
        of_type, Table("Which aircraft should fly it", columns_of(CandidateRow), rows, notes)
    )


def _candidate(life: AircraftLife, plan: Plan, is_unreviewed: bool) -> tuple[Cell, ...]:
    cost = dict(
        zip((point.name for point in plan.aircraft.points), plan.cost.at_least, strict=True)
    )
    after = {
        name: float(figures.life_used + cost[name] * figures.scatter_factor)
        for name, figures in life.summary.points.items()
    }
    high_cost = dict(zip(cost, plan.ends[-1].at_least, strict=True))
    high = {
        name: float(figures.life_interval.high + high_cost[name] * figures.scatter_factor)
        for name, figures in life.summary.points.items()
    }
    worst = max(after, key=after.__getitem__)
    if not life.summary.known:
        return life.tail, worst, None, None, None, "its damage is not known"
    objections = []
    for due in life.dues:
        if due.overdue:
            objections.append(f"{due.what} at {due.point} is overdue")
        elif _reaches(due, plan, cost[due.point], at_high_end=False):
            objections.append(f"{due.what} at {due.point} would fall due")
        elif _reaches(due, plan, high_cost[due.point], at_high_end=True):
            objections.append(f"{due.what} at {due.point} may fall due")
    if is_unreviewed:
        objections.append("an exceedance awaits review")
    now = life.points[worst].life_used
    return life.tail, worst, 100 * now, 100 * after[worst], 100 * high[worst], "; ".join(objections)


def _reaches(due: Due, plan: Plan, damage: float, *, at_high_end: bool) -> bool:
    if due.later and _reaches(due.later, plan, damage, at_high_end=at_high_end):
        return True
    if due.unit == "h" and due.damage_left is not None:
        # An assumed crack's hours are of usual flying, so a harsh mission is judged by its damage.
        by_hours = due._replace(damage_left=None)
        if _reaches(by_hours, plan, damage, at_high_end=at_high_end):
            return True
    if due.damage_left is None:
        spent, left = plan.landings if due.unit == "landings" else plan.airborne_s / HOUR, due.left
    else:
        spent, left = damage, due.damage_left
    used = due.used_interval.high if at_high_end else due.used
    return left is not None and spent >= left * (1 - used) / (1 - due.used)
