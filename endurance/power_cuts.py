"""Power cuts: whatever had been saved is there afterwards, byte for byte, and recording goes on.

A run is made once, and its erases and page writes are kept. A cut is the flash after some of them,
with the next one torn. The firmware's store then boots on that flash, is checked, records more and
is checked again. That stretch is cut in its turn.

Real: MicroPython, littlefs, the firmware's `store`, `journal` and `settings`, and the installer.
Simulated: the flash chip, and what a cut leaves of a page or a block. Its bits then stay as they
are. The flights are the whole firmware's, on the desktop bench. After a cut a script stands in for
the sensors and the main loop, except in the few cuts of the whole board.
"""

from collections.abc import Iterator
from contextlib import closing
from itertools import count
from pathlib import Path

import numpy as np

from endurance.case import Outcome
from endurance.cuts.cutter import ONE_FLASH, UPGRADE, WHOLE_BOARD, Cutter
from endurance.cuts.flights import FLIGHTS
from endurance.cuts.promises import Harm

SCENES = (UPGRADE, *FLIGHTS, ONE_FLASH, UPGRADE, ONE_FLASH, WHOLE_BOARD)
"""Cases take these in turn."""
_CUTS_IN_A_CASE = 200


def search(seed: int, first: int, _: Path) -> Iterator[Outcome]:
    numbers = count(first)
    while True:
        with closing(Cutter()) as cutter:
            for number in numbers:
                scene, random = SCENES[number % len(SCENES)], np.random.default_rng([seed, number])
                try:
                    tally = cutter.cut(scene, random, _CUTS_IN_A_CASE)
                except Harm as harm:
                    yield Outcome("harmed", f"{scene}: {harm}")
                    break  # What the processes still hold could fail every later case.
                cuts = sum(one for name, one in tally.items() if name.startswith("where"))
                yield Outcome("cuts that did no harm", count=cuts, parts=tally)
