"""Search for faults on one core. Run again with the same seed, it goes on where it stopped.

The exit status is 1 if any case so far has a finding.
"""

import argparse
import importlib
import sys
import time
from collections.abc import Sequence
from pathlib import Path

from endurance.case import Search
from endurance.progress import PROGRESS_FILE, Progress

KINDS = ("low-figures", "histories", "fuzzing", "power-cuts")


def search_of(kind: str) -> Search:
    search: Search = importlib.import_module(f"endurance.{kind.replace('-', '_')}").search
    return search


def _go_on(kind: str, seed: int, folder: Path, minutes: float, cases: int | None) -> bool:
    path = folder / PROGRESS_FILE
    progress = Progress.load(path)
    first, end_s = progress.cases, time.monotonic() + 60 * minutes
    for outcome in search_of(kind)(seed, first, folder):
        progress.note(outcome)
        progress.save(path)
        if time.monotonic() >= end_s or progress.cases - first == cases:
            break
    print(f"{kind}, seed {seed}: {progress.cases:,} cases, {len(progress.findings):,} findings")
    for verdict, count in sorted(progress.verdicts.items()):
        spent_s = progress.seconds.get(verdict)
        spent = f", in {spent_s / 60:.1f} minutes of processor time" if spent_s else ""
        print(f"{count:>10,}  {verdict}{spent}")
    for name, count in sorted(progress.parts.items()):
        print(f"{count:>10,}    {name}")
    for finding in progress.findings:
        print(finding)
    return not progress.findings


def _repeat(kind: str, seed: int, folder: Path, number: int) -> bool:
    outcome = next(search_of(kind)(seed, number, folder))
    print(f"{kind}, seed {seed}, case {number}: {outcome.verdict}. {outcome.finding}".strip())
    return not outcome.finding


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser("python -m endurance", description=__doc__)
    parser.add_argument("kind", nargs="?", choices=KINDS, help="without it, each in turn")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--minutes", type=float, default=10, help="for each kind (default: 10)")
    parser.add_argument("--cases", type=int, help="stop sooner, after so many more cases")
    parser.add_argument("--case", type=int, help="run only the case with this number")
    parser.add_argument("--work", type=Path, default=Path(".endurance"), help="keeps the progress")
    given = parser.parse_args(arguments)
    is_clean = True
    for kind in [given.kind] if given.kind else KINDS:
        folder = given.work / f"{kind}-{given.seed}"
        folder.mkdir(parents=True, exist_ok=True)
        if given.case is None:
            is_clean &= _go_on(kind, given.seed, folder, given.minutes, given.cases)
        else:
            is_clean &= _repeat(kind, given.seed, folder, given.case)
    return 0 if is_clean else 1


if __name__ == "__main__":
    sys.exit(main())
