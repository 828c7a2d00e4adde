"""A cut after which the whole firmware boots, senses and is downloaded, which takes far longer.

The run and the checks are those of `hil_tests/test_power_cuts.py`, which look at the loads as the
ground reads them.
"""

import traceback
from dataclasses import replace

from endurance.case import Random, pick
from endurance.cuts.promises import Harm
from hil_tests.test_power_cuts import Run, check_after


def cut_whole_board(run: Run, random: Random) -> float:
    """Returns the seconds of flying that were lost."""
    cut = replace(pick(random, run.operations), seed=int(random.integers(2**31)))
    if random.random() < 0.3:
        cut = replace(cut, time_s=random.uniform(0, run.operations[-1].time_s))
    try:
        run.bench.restart_from(cut)
        return float(check_after(run, cut.time_s))
    except Exception as error:
        line = traceback.extract_tb(error.__traceback__)[-1].line
        raise Harm(f"at {cut.time_s:.6f} s: {error!r} in `{line}`") from error
