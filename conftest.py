"""Settings and fixtures for every test."""

import gc
import json
import os
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from sparlog._errors import SparlogError
from sparlog.cli import main
from sparlog_bench.interpreter import micropython_command

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=50,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")

# Idle threads of numpy spin, on cores that the other workers need.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

SLOWEST = ("hil_tests/test_emulated_pico.py", "hil_tests/", "tests/endurance/", "tests/fleet/")


def pytest_collection_modifyitems(items):
    """The slowest first, so that no worker is left alone with them at the end."""

    def place(item):
        is_among = [item.nodeid.startswith(start) for start in SLOWEST]
        return [*is_among, True].index(True)

    items.sort(key=place)


def pytest_collection_finish():
    """What is loaded by now stays, and the garbage collector would search it again and again."""
    gc.freeze()
    gc.set_threshold(10_000)


@pytest.fixture(scope="session")
def shared():
    """The folder of papers and real data beside the checkout, which is not part of it."""
    folder = Path(__file__).resolve().parent.parent / "shared"
    if not (folder / "flights").is_dir():
        pytest.skip("needs the papers and real data in ../shared")
    return folder


@dataclass(frozen=True)
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)

    @property
    def refusal(self):
        """The one line of a refusal, after checking that it is one."""
        assert self.status == 2, self.out + self.err
        assert self.err.splitlines()[-1].startswith("error: ")
        assert "Traceback" not in self.err
        return self.err.splitlines()[-1]


@pytest.fixture
def sparlog(capsys):
    """Runs the command line in this process: `sparlog("rank", "--json").json`."""

    def run(*arguments):
        capsys.readouterr()
        status = main([str(argument) for argument in arguments])
        return Outcome(status, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def needs_micropython():
    try:
        micropython_command()
    except SparlogError as error:
        pytest.skip(str(error))
