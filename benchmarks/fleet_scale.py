"""A flight school of 30 aircraft and 20,000 hour-long flights, against a tenth of its flights.

`flight_school` describes the files, which go through the ordinary intake, at five critical points.
Times are processor time, of this process and of those that it starts. The full size takes about
40 minutes of it, and 4 GB of disk.
"""

import argparse
import itertools
import math
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from fastapi.testclient import TestClient

from benchmarks.flight_school import School
from benchmarks.many_points import write_type
from benchmarks.measure import best_seconds, processor_seconds, report
from sparlog._aircraft.load import load_type
from sparlog._api.fleet import Fleet
from sparlog._fleet.actions.forms import add_form_file
from sparlog._fleet.bookkeeping.summaries import rank
from sparlog._fleet.storage.database import writing
from sparlog._station.app import create_app
from sparlog._station.guards import Access

POINTS = 5


def fill(school: School, fleet: Fleet, flights: int, aircraft: int) -> None:
    school.add_flights(fleet, flights, aircraft)
    school.add_forms(fleet, flights, aircraft)


def build(path: Path, type_file: Path, school: School, each: int, aircraft: int) -> Fleet:
    fleet = Fleet.create(path, type_file)
    with ProcessPoolExecutor() as pool:
        list(pool.map(partial(fill, school, fleet, each), range(aircraft)))
    assert [(one.flights, one.flags) for one in rank(fleet).aircraft] == [(each, ())] * aircraft
    return fleet


def command(fleet: Fleet, *arguments: str) -> float:
    """Runs a command, and returns the peak memory of its largest process in MB."""
    line = [sys.executable, "-m", "sparlog", *arguments, "--fleet", str(fleet.path)]
    process = subprocess.Popen(line, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    assert process.returncode == 0, line
    return usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def after_a_write(fleet: Fleet, work: Callable[[], object]) -> Callable[[], object]:
    """The work with nothing cached, as it is for the first reader after a download."""

    def run() -> object:
        with writing(fleet) as db:
            db.sql.put("meta", key="benchmark", value="")
        return work()

    return run


def everyday_work(
    fleet: Fleet, school: School, each: int, scratch: Path
) -> dict[str, Callable[[], object]]:
    new_logs, new_forms = itertools.count(each), itertools.count(each)

    def add() -> None:
        (scratch / "new.csv").write_bytes(school.log(1, next(new_logs)).read())
        command(fleet, "add", str(scratch / "new.csv"), "--tail", "N1")

    def add_form() -> None:
        number = next(new_forms)
        add_form_file(fleet, "form.csv", school.forms(1, range(number, number + 1)))

    station = TestClient(create_app(fleet, Access(), ports=()), base_url="http://127.0.0.1")

    def page(address: str) -> Callable[[], object]:
        return after_a_write(fleet, lambda: station.get(address).raise_for_status())

    return {
        "sparlog rank": partial(command, fleet, "rank"),
        "sparlog attention": partial(command, fleet, "attention"),
        "sparlog add, of one log": add,
        "saving its form": add_form,
        "sparlog report, of one aircraft": partial(
            command, fleet, "report", "--tail", "N1", "--out", str(scratch / "report.html")
        ),
        "the fleet page": page("/"),
        "an aircraft's page": page("/aircraft?tail=N1"),
    }


def timed(work: Callable[[], object]) -> float:
    return best_seconds({"": work}, 1, processor_seconds)[""]


def edit_type(fleet: Fleet, old: str, new: str) -> None:
    (path,) = fleet.path.glob("types/*/*.toml")
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def recomputing(fleet: Fleet) -> tuple[dict[str, float], float]:
    """The seconds for each kind of change, and the peak MB of the largest process."""
    seconds, megabytes = {}, []
    edit_type(fleet, "scatter_factor = 8", "scatter_factor = 6")
    seconds["a changed life table"] = timed(lambda: command(fleet, "recompute"))
    edit_type(fleet, "exponent = 4", "exponent = 4.5")
    seconds["a changed curve"] = timed(lambda: command(fleet, "recompute"))
    before = rank(fleet).aircraft
    seconds["--all"] = timed(lambda: megabytes.append(command(fleet, "recompute", "--all")))
    assert all(
        math.isclose(old.damage[point], new.damage[point], rel_tol=1e-9)
        for old, new in zip(before, rank(fleet).aircraft, strict=True)
        for point in old.damage
    )
    return seconds, megabytes[0]


def report_disk(fleet: Fleet, flights: int) -> None:
    for part in ("fleet.sqlite", "files", "decoded"):
        size = sum(
            one.stat().st_size for one in (fleet.path / part, *(fleet.path / part).rglob("*"))
        )
        report(f"  {part}, kB a flight", size / 1e3 / flights)


def measure(scratch: Path, school: School, type_file: Path, each: int, aircraft: int) -> None:
    sizes, fleets = {"tenth": max(round(each / 10), 1), "whole": each}, dict[str, Fleet]()
    flights = each * aircraft

    def build_one(name: str) -> None:
        fleets[name] = build(scratch / name, type_file, school, sizes[name], aircraft)

    seconds = {name: timed(partial(build_one, name)) for name in sizes}
    report(f"making and adding {flights:,} flights and their forms, s", seconds["whole"])
    report("  against a tenth", seconds["whole"] / seconds["tenth"], at_most=12)
    report_disk(fleets["whole"], flights)
    work = {name: everyday_work(fleets[name], school, sizes[name], scratch) for name in sizes}
    for label in work["whole"]:
        best = best_seconds({name: work[name][label] for name in sizes}, 3, processor_seconds)
        report(f"{label}, s", best["whole"])
        report("  against a tenth", best["whole"] / best["tenth"], at_most=2)
    (tenth, _), (whole, megabytes) = (recomputing(fleets[name]) for name in sizes)
    for change, spent_s in whole.items():
        report(f"recompute, {change}, s", spent_s)
        report("  against a tenth", spent_s / tenth[change], at_most=12)
        report("  against recomputing everything", spent_s / whole["--all"])
    report("peak MB of the largest process", megabytes)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="use small sizes")
    parser.add_argument("--flights", type=int, default=20_000)
    parser.add_argument("--aircraft", type=int, default=30, help="at least 2")
    options = parser.parse_args()
    flights, aircraft = (40, 2) if options.quick else (options.flights, options.aircraft)
    with tempfile.TemporaryDirectory() as name:
        type_file = write_type(Path(name, "type.toml"), POINTS)
        school = School(load_type(type_file), 15 if options.quick else 60)
        measure(Path(name), school, type_file, math.ceil(flights / aircraft), aircraft)


if __name__ == "__main__":
    main()
