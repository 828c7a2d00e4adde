"""A command's start is mostly imports, so these hold which ones it may do without."""

import gc
import json
import subprocess
import sys
from datetime import UTC, datetime

import pytest

from tests.support.fleets import flight_log, make_fleet

PROGRAM = """
import gc, json, sys
from sparlog.cli import main
status = main()
print(json.dumps([status, gc.isenabled(), list(sys.modules)]))
"""
HEAVY = {"scipy", "matplotlib", "pandas", "fastapi", "rich.console", "sparlog._api.fleet"}


@pytest.fixture(scope="module")
def fleet(tmp_path_factory):
    logs = {"N1": [flight_log(2.0, datetime(2024, 3, 1, tzinfo=UTC))]}
    return make_fleet(tmp_path_factory.mktemp("start"), logs).path


def imported_by(*arguments):
    run = subprocess.run([sys.executable, "-c", PROGRAM, *arguments], capture_output=True)
    assert run.returncode == 0, run.stderr
    status, collects_garbage, modules = json.loads(run.stdout.splitlines()[-1])
    assert (status, collects_garbage) == (0, True), run.stderr
    return set(modules)


def test_the_front_page_needs_no_library():
    assert not imported_by() & {"numpy", "pydantic", "typer", "rich"}


def test_ranking_imports_nothing_that_reads_files_or_grows_cracks(fleet):
    modules = imported_by("rank", "--fleet", fleet)
    own = [
        "_aircraft.crack",
        "_damage.model",
        "_fatigue.cracks",
        "_fleet.actions",
        "_forms",
        "_tables.read",
        "_words",
    ]
    assert "sparlog._fleet.answers.ranking" in modules
    assert not modules & {
        *HEAVY,
        "construct",
        "jinja2",
        "importlib.metadata",
        *(f"sparlog.{name}" for name in own),
    }


def test_a_report_has_its_plots_without_matplotlib(fleet, tmp_path):
    out = tmp_path / "N1.html"
    assert not imported_by("report", "--fleet", fleet, "--tail", "N1", "--out", out) & HEAVY
    assert out.read_text(encoding="utf-8").count('role="img"') == 6


def test_a_caller_keeps_its_own_garbage_collector(fleet, sparlog):
    threshold, frozen = gc.get_threshold(), gc.get_freeze_count()
    assert sparlog("rank", "--fleet", fleet).status == 0
    assert gc.isenabled()
    assert gc.get_threshold() == threshold
    assert gc.get_freeze_count() <= frozen  # Some that were frozen may have been freed.
