"""`sparlog --help`, and two questions on the demo fleet, against importing numpy.

All run from compiled bytecode, as an installed program does. Processor time is the steadier figure
on a busy machine, but it also counts the threads that numpy starts and Sparlog does without.
"""

import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from collections import defaultdict
from functools import partial

from benchmarks.measure import best_seconds, is_quick, report


def _children_seconds() -> float:
    """Windows does not count them, and gives 0."""
    if sys.platform == "win32":
        return 0.0
    import resource

    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def main() -> None:
    command = shutil.which("sparlog", path=sysconfig.get_path("scripts"))
    assert command, "sparlog is not installed beside this Python"
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
    processor_s: dict[str, list[float]] = defaultdict(list)

    def run(name: str, *arguments: str) -> str:
        before = _children_seconds()
        done = subprocess.run(
            arguments, check=True, capture_output=True, text=True, env=environment
        )
        processor_s[name].append(_children_seconds() - before)
        return done.stdout

    assert "analyse" in run("--help", command, "--help")
    with tempfile.TemporaryDirectory() as demo:
        run("demo", command, "demo", "--out", demo)
        fleet = ("--fleet", f"{demo}/fleet")
        questions = {
            "--help": ((), 2),
            "rank": (fleet, 3),
            "report": ((*fleet, "--tail", "DEMO-4", "--out", f"{demo}/4.html"), 10),
        }
        runs = {
            name: partial(run, name, command, name, *more) for name, (more, _) in questions.items()
        }
        runs["numpy"] = partial(run, "numpy", sys.executable, "-c", "import numpy")
        seconds = best_seconds(runs, rounds=2 if is_quick(__doc__) else 12)
    for name, (_, most) in questions.items():
        label = f"sparlog {name}, times import numpy"
        report(label, seconds[name] / seconds["numpy"], at_most=most)
        if numpy_s := min(processor_s["numpy"]):
            report(f"{label}, in processor time", min(processor_s[name]) / numpy_s, at_most=most)


if __name__ == "__main__":
    main()
