"""The public methods of a fleet that only read it. Each returns what its command prints as JSON."""

import os
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, cast, overload

from sparlog._errors import SparlogError
from sparlog._files import write_atomically
from sparlog._fleet.answers.aircraft import (
    AircraftList,
    ShownAircraft,
    list_aircraft,
    show_aircraft,
)
from sparlog._fleet.answers.attention import Attention, list_attention
from sparlog._fleet.answers.audit import Audit, list_audit
from sparlog._fleet.answers.cracks import Cracks, crack_risks, risk_findings
from sparlog._fleet.answers.due import Dues, list_due
from sparlog._fleet.answers.exceedances import Exceedances, list_exceedances
from sparlog._fleet.answers.explain import AircraftExplanation, explain
from sparlog._fleet.answers.explain_flight import FlightExplanation
from sparlog._fleet.answers.export import export_fleet
from sparlog._fleet.answers.flights import Flights, list_flights
from sparlog._fleet.answers.forms import Forms, form_template, list_forms
from sparlog._fleet.answers.life import LifeUsed, list_life
from sparlog._fleet.answers.mission_plans import (
    PlannedMission,
    cost_plan,
    plan_from_file,
    plan_mission,
)
from sparlog._fleet.answers.missions import (
    FatigueTest,
    MissionAverage,
    describe_average,
    rate_fatigue_test,
)
from sparlog._fleet.answers.ranking import Ranked, rank_fleet
from sparlog._fleet.answers.spectra import SpectrumLevels, list_levels, spectrum
from sparlog._fleet.bookkeeping.lives import lives
from sparlog._fleet.bookkeeping.staleness import stale_warnings
from sparlog._fleet.days import day_of_user
from sparlog._fleet.storage.connection import Folder
from sparlog._logs.options import LogOptions
from sparlog._tables.answer import plain
from sparlog._tables.options import DETECT

if TYPE_CHECKING:
    from sparlog.methods._loads import MeasuredLoads

AnyPath = str | os.PathLike[str]


class Questions(Folder):
    def rank(self, *, point: str | None = None) -> Ranked:
        """The aircraft, worst first."""
        return rank_fleet(self, point).result()

    def list_aircraft(self) -> AircraftList:
        """The aircraft, with their earlier hours, logbooks and replaced parts."""
        return list_aircraft(self).result()

    def show_aircraft(self, tail: str) -> ShownAircraft:
        """One aircraft's damage at every point."""
        return show_aircraft(self, tail).result()

    def flights(
        self, tail: str | None = None, *, everything: bool = False, limit: int | None = None
    ) -> Flights:
        """The flights that count, newest first. `everything` adds duplicates and exclusions."""
        return list_flights(self, tail, everything, limit).result()

    def audit(self, tail: str | None = None, *, limit: int | None = None) -> Audit:
        """Who added and corrected what, and why."""
        return list_audit(self, tail, limit).result()

    def forms(self, tail: str | None = None, *, unmatched: bool = False) -> Forms:
        """The forms, and the flights that have none."""
        return list_forms(self, tail, unmatched).result()

    def attention(self, tail: str | None = None) -> Attention:
        """What needs a person, the most urgent first."""
        return list_attention(self, tail).result()

    def life(self, tail: str | None = None, *, point: str | None = None) -> LifeUsed:
        """Life used, equivalent hours and severity."""
        return list_life(self, tail, point).result()

    def due(self, tail: str | None = None) -> Dues:
        """The date of each limit and inspection at current usage."""
        return list_due(self, tail).result()

    def exceedances(self, tail: str | None = None) -> Exceedances:
        """Overloads, overspeeds and hard landings."""
        return list_exceedances(self, tail).result()

    def spectrum(
        self,
        tail: str | None = None,
        *,
        of: str = "nz",
        by: str = "aircraft",
        mission: str | None = None,
        type: str | None = None,
    ) -> SpectrumLevels:
        """Exceedance curves per 1,000 hours and per nautical mile."""
        curves = spectrum(self, tail=tail, type_name=type, by=by, quantity=of, mission=mission)
        return list_levels(self, curves).result()

    @overload
    def explain(
        self,
        tail: str | None = ...,
        *,
        flight: None = ...,
        point: str | None = ...,
        limit: int | None = ...,
    ) -> AircraftExplanation: ...

    @overload
    def explain(
        self,
        tail: str | None = ...,
        *,
        flight: str,
        point: str | None = ...,
        limit: int | None = ...,
    ) -> FlightExplanation: ...

    def explain(
        self,
        tail: str | None = None,
        *,
        flight: str | None = None,
        point: str | None = None,
        limit: int | None = None,
    ) -> AircraftExplanation | FlightExplanation:
        """An aircraft's damage down to its flights, or a flight's down to its cycles and files."""
        return explain(self, tail, flight, point, limit).result()

    def average_mission(
        self, mission: str | None = None, *, type: str | None = None
    ) -> MissionAverage:
        """The average mission's damage, and its time in each condition (Turner's Step 7B)."""
        return describe_average(self, type, mission).result()

    def test_in_missions(
        self,
        path: AnyPath,
        *,
        repeats: float = 1.0,
        point: str | None = None,
        mission: str | None = None,
        type: str | None = None,
        options: LogOptions | None = None,
    ) -> FatigueTest:
        """What a fatigue test's table of cycles is worth in average missions (Step 7C)."""
        given = repeats, point, type, mission, options or DETECT
        return rate_fatigue_test(self, Path(path), *given).result()

    def plan_mission(
        self, mission: str, hours: float, landings: int = 1, *, type: str | None = None
    ) -> PlannedMission:
        """What a mission will cost, and which aircraft should fly it (Step 7D)."""
        return cost_plan(self, plan_mission(self, mission, hours, landings, type)).result()

    def plan_from_file(
        self,
        path: AnyPath,
        landings: int = 1,
        *,
        type: str | None = None,
        options: LogOptions | None = None,
    ) -> PlannedMission:
        """The same for a table of times in flight conditions."""
        plan = plan_from_file(self, Path(path), landings, type, options or DETECT)
        return cost_plan(self, plan).result()

    def cracks(
        self, by: date | str, tail: str | None = None, *, point: str | None = None
    ) -> Cracks:
        """Each aircraft's chance of a first crack by a date."""
        chosen = lives(self, tail)
        result = risk_findings(chosen, crack_risks(chosen, point), day_of_user(by)).document()
        result["warnings"] += stale_warnings(self)
        return cast(Cracks, plain(result))

    def measured_loads(
        self,
        tail: str | None = None,
        *,
        type: str | None = None,
        point: str | None = None,
        sample: int = 1000,
    ) -> "MeasuredLoads":
        """The flights at one point, for `sparlog.methods`. At most `sample` are used."""
        # It loads scipy, which no other question should wait for.
        from sparlog._fleet.answers.measured import fleet_loads

        return fleet_loads(self, tail, type_name=type, point=point, sample=sample)

    def export(self, out: AnyPath, format: str = "csv") -> dict[Path, int]:
        """Write each table into a folder, as csv, json, parquet or xlsx. Returns their rows."""
        return export_fleet(self, Path(out), format)

    def write_form_template(self, out: AnyPath, *, type: str | None = None) -> None:
        """Write an empty Form A as a new .csv or .xlsx file."""
        if (path := Path(out)).exists():
            raise SparlogError(f"{path}: it exists, and may hold forms. Give another name.")
        write_atomically(path, form_template(self, type, path.suffix))

    def write_report(self, out: AnyPath, tail: str | None = None) -> None:
        """Write a printable report on the fleet, or on one aircraft, as one HTML file."""
        from sparlog._report.write import write_report

        write_report(self, Path(out), tail)
