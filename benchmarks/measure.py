"""Timing that every benchmark shares. Rivals take turns, so that both meet the same machine."""

import argparse
import os
import time
from collections.abc import Callable, Mapping


def is_quick(description: str | None) -> bool:
    """Whether the command line asks for small sizes, which only show that the benchmark runs."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--quick", action="store_true", help="use small sizes")
    return bool(parser.parse_args().quick)


def processor_seconds() -> float:
    """Of this process and of the children that it has waited for. Other programs add little."""
    times = os.times()
    return time.process_time() + times.children_user + times.children_system


def best_seconds(
    work: Mapping[str, Callable[[], object]],
    rounds: int = 5,
    clock: Callable[[], float] = time.perf_counter,
) -> dict[str, float]:
    """The shortest time of each piece of work."""
    best = dict.fromkeys(work, float("inf"))
    for _ in range(rounds):
        for name, run in work.items():
            start = clock()
            run()
            best[name] = min(best[name], clock() - start)
    return best


def report(
    label: str, figure: float, at_least: float | None = None, at_most: float | None = None
) -> None:
    """Print one figure, and whether it meets its target where it has one."""
    verdict = ""
    if at_least is not None:
        verdict = f"  (at least {at_least:g}: {'met' if figure >= at_least else 'MISSED'})"
    if at_most is not None:
        verdict = f"  (at most {at_most:g}: {'met' if figure <= at_most else 'MISSED'})"
    print(f"{label}: {figure:.4g}{verdict}", flush=True)
