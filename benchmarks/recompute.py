"""What bounds a recompute: the one writer, with forms and without, and the ways to share the work.

The fleet is two aircraft of the flight school, each with as long a history as there. Dask's
scheduler and its workers are processes of their own on loopback. The machine should be otherwise
idle, as throughput goes by the wall's clock.
"""

import importlib
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import psutil
from distributed import Client

from benchmarks.fleet_scale import POINTS
from benchmarks.flight_school import School
from benchmarks.many_points import write_type
from benchmarks.measure import is_quick, report
from sparlog._aircraft.load import load_type
from sparlog._api.fleet import Fleet

AIRCRAFT = range(2)
_ON_LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard")


@contextmanager
def cluster(workers: int, scratch: Path) -> Iterator[tuple[str, list[psutil.Process]]]:
    """Its address, and its processes with the scheduler first."""
    meeting = ("--scheduler-file", str(scratch / f"scheduler-{workers}.json"))
    lines = [("scheduler", "--port", "0", "--dashboard-address", "127.0.0.1:0")]
    lines += [
        ("worker", "--nthreads", "1", "--no-nanny", "--dashboard-address", "127.0.0.1:0")
    ] * workers
    processes = [
        psutil.Popen(
            [sys.executable, "-m", "dask", *line, *_ON_LOOPBACK, *meeting],
            stderr=subprocess.DEVNULL,
        )
        for line in lines
    ]
    try:
        with Client(scheduler_file=meeting[1], timeout=120, set_as_default=False) as client:
            client.wait_for_workers(workers, timeout=120)
            client.run(_import_the_analysis)
            address = client.scheduler.address
        yield address, processes
    finally:
        for process in reversed(processes):
            process.terminate()
            process.wait()


def _import_the_analysis() -> None:
    """A cluster's workers stay up, so they pay for this only once."""
    importlib.import_module("sparlog._fleet.analysis.source")


def recompute(
    fleet: Fleet, workers: int | None = None, scheduler: str | None = None
) -> tuple[float, float]:
    """The seconds by the wall's clock, and those of the processor in this process."""
    wall_s, own_s = time.perf_counter(), time.process_time()
    assert not fleet.recompute(everything=True, workers=workers, scheduler=scheduler)["moved"]
    return time.perf_counter() - wall_s, time.process_time() - own_s


def on_cluster(fleet: Fleet, workers: int, scratch: Path) -> tuple[float, dict[str, float]]:
    with cluster(workers, scratch) as (address, processes):
        before = [sum(one.cpu_times()[:2]) for one in processes]
        wall_s, writer_s = recompute(fleet, scheduler=address)
        spent = [
            sum(one.cpu_times()[:2]) - then for one, then in zip(processes, before, strict=True)
        ]
    return wall_s, {
        "the writer": writer_s,
        "the scheduler": spent[0],
        "the workers": sum(spent[1:]),
    }


def measure(scratch: Path, school: School, type_file: Path, each: int) -> None:
    fleet, flights = Fleet.create(scratch / "fleet", type_file), each * len(AIRCRAFT)
    for aircraft in AIRCRAFT:
        school.add_flights(fleet, each, aircraft)
    _, bare_s = recompute(fleet, 2)
    for aircraft in AIRCRAFT:
        school.add_forms(fleet, each, aircraft)
    pool_s, writer_s = recompute(fleet, 2)
    report("the writer with a form on each flight, ms a flight", 1e3 * writer_s / flights)
    report("  against none", writer_s / bare_s, at_most=2)
    alone_s, whole_s = recompute(fleet, 1)
    report("one process, ms a flight", 1e3 * whole_s / flights)
    report("a pool of two: times the throughput of one process", alone_s / pool_s)
    for workers in (1, 2):
        wall_s, spent = on_cluster(fleet, workers, scratch)
        report(f"Dask with {workers}: times the throughput of one process", alone_s / wall_s)
        report("  times that of the pool of two", pool_s / wall_s)
        for name, spent_s in spent.items():
            report(f"  processor time of {name}, over that of one process", spent_s / whole_s)


def main() -> None:
    each, minutes = (10, 15) if is_quick(__doc__) else (667, 60)
    with tempfile.TemporaryDirectory() as name:
        type_file = write_type(Path(name, "type.toml"), POINTS)
        measure(Path(name), School(load_type(type_file), minutes), type_file, each)


if __name__ == "__main__":
    main()
