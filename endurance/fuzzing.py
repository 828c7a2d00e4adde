"""Fuzzing: every input ends in a result or a `SparlogError`, within a cap on time and memory.

With atheris, a case is a minute of processor time for the parser that has had least so far. The
inputs are guided by coverage, and grow from a corpus that is kept. So a finding is repeated from
its saved input. Without atheris, a case is a batch of blind changes, and there are no caps.
"""

import json
import os
import re
import subprocess
import sys
from collections.abc import Iterator
from importlib.util import find_spec
from itertools import count
from pathlib import Path

import numpy as np

from endurance.case import AWKWARD, Outcome, Random, pick
from endurance.parsers import PARSERS
from endurance.progress import PROGRESS_FILE, Progress

_GUIDED = "guided inputs: "
_BATCH = 1000
_TURN_S = 60


def _changed(random: Random, data: bytes) -> bytes:
    for _ in range(random.integers(1, 4)):
        at = int(random.integers(pick(random, [min(len(data), 600), len(data)]) + 1))
        new = pick(random, [pick(random, [b"", *AWKWARD]), random.bytes(1)])
        data = data[:at] + new + data[at + pick(random, [len(new), len(new), 0, 3]) :]
    return data


def blind(name: str, random: Random, inputs: int, folder: Path) -> Outcome:
    parser, faults = PARSERS[name], dict[str, Path]()
    seeds = parser.seeds()
    for _ in range(inputs):
        data = _changed(random, pick(random, seeds))
        if (fault := parser.fault(data)) and fault not in faults:
            faults[fault] = folder / f"fault-{name}-{random.bytes(6).hex()}"
            faults[fault].write_bytes(data)
    found = "; ".join(f"{name}: {fault}, by {path}" for fault, path in faults.items())
    return Outcome(f"blind inputs: {name}", found, inputs)


def guided(name: str, random: Random, seconds: float, folder: Path) -> Outcome:
    arguments = [name, str(folder / name), str(seconds), str(random.integers(1, 2**31))]
    command = [sys.executable, "-m", "endurance.fuzzer", *arguments]
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}  # Each thread reserves memory.
    done = subprocess.run(
        command, env=environment, capture_output=True, text=True, errors="replace", check=False
    )
    lines = [json.loads(line) for line in done.stdout.splitlines() if line.startswith("{")]
    faults = [line["fault"] for line in lines if "fault" in line]
    if done.returncode:
        last_words = f"exit status {done.returncode} after {done.stderr[-500:]}"
        faults += re.findall("SUMMARY.*|Test unit written.*", done.stderr) or [last_words]
    tally = next((x for x in reversed(lines) if "inputs" in x), {"inputs": 0, "seconds": 0.0})
    found = "; ".join(f"{name}: {fault}" for fault in faults)
    return Outcome(_GUIDED + name, found, int(tally["inputs"]), tally["seconds"])


def search(seed: int, first: int, folder: Path) -> Iterator[Outcome]:
    tallied = Progress.load(folder / PROGRESS_FILE).seconds
    spent_s = {name: tallied.get(_GUIDED + name, 0.0) for name in PARSERS}
    for number in count(first):
        random = np.random.default_rng([seed, number])
        if not find_spec("atheris"):
            yield blind(list(PARSERS)[number % len(PARSERS)], random, _BATCH, folder)
            continue
        name = min(spent_s, key=spent_s.__getitem__)
        outcome = guided(name, random, _TURN_S, folder)
        spent_s[name] += outcome.seconds or _TURN_S  # One that cannot start must not hold up all.
        yield outcome
