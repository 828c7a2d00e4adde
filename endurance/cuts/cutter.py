"""The scenes in which the power is cut, and what follows each cut."""

import math
import tempfile
from collections import Counter
from contextlib import ExitStack, closing
from functools import cache
from pathlib import Path

from endurance.case import Random, pick
from endurance.cuts.flights import FLIGHTS, settings_record
from endurance.cuts.promises import Contents, Harm, Log, Promise
from endurance.cuts.rig import Acts, Rig
from endurance.cuts.stretch import Cut, Stretch, blank_image
from endurance.cuts.upgrade import first_release, old_recorder, upgrade
from endurance.cuts.whole_board import cut_whole_board
from hil_tests.test_power_cuts import MOST_LOST_S, flown_run
from sparlog_bench.firmware_files import package_folder
from sparlog_bench.flash_history import FlashChip

ONE_FLASH, UPGRADE, WHOLE_BOARD = "one flash", "an upgrade", "the whole board"

_SMALL_BLOCKS = (20, 64)
"""Flashes that one case can fill, and whose blocks it uses many times over."""
_CUTS_IN_AN_UPGRADE = 40
_WHOLE_BOARD_SHARE = 0.05
_LOSS_STEP_S = 5
_TODAY, _FIRST_RELEASE = range(2)
_settings_of = cache(settings_record)


def _acts(random: Random, erase_share: float) -> Acts:
    shares = (0.85 - erase_share, 0.075, 0.075, erase_share)
    names = random.choice(["words", "seal", "settings", "erase"], random.integers(1, 3), p=shares)
    return [(str(name), int(random.integers(1, 14))) for name in names]


class Cutter:
    """Keeps its processes and its flights from one case to the next."""

    def __init__(self, firmware: Path | None = None) -> None:
        """`firmware` is the folder of one that boots after the cuts, in place of today's."""
        self._stack = stack = ExitStack()
        self._today = firmware or package_folder().parent
        self._first = first_release(Path(stack.enter_context(tempfile.TemporaryDirectory())))
        folders = (self._today, self._first)
        self._rig = cache(lambda blocks: stack.enter_context(closing(Rig(blocks, folders))))
        self._flight = cache(lambda name: FLIGHTS[name].stretch())
        self._run = cache(lambda: stack.enter_context(flown_run()))
        self._tally = Counter[str]()
        self._programs: dict[str, int] = {}

    def close(self) -> None:
        self._stack.close()

    def cut(self, scene: str, random: Random, cuts: int) -> Counter[str]:
        """Make about so many cuts, and tally them. Raises `Harm` at the first that does any."""
        self._tally, self._programs = Counter(), {}
        if scene == WHOLE_BOARD:
            for _ in range(math.ceil(cuts * _WHOLE_BOARD_SHARE)):
                self._note_loss(cut_whole_board(self._run(), random))
                self._tally["where: a flight, after which the whole firmware boots"] += 1
        elif scene == UPGRADE:
            self._cut_upgrades(random, cuts)
        elif scene == ONE_FLASH:
            self._cut_one_flash(random, cuts)
        else:
            self._cut_flight(scene, random, cuts)
        return self._tally

    def _cut_flight(self, name: str, random: Random, cuts: int) -> None:
        rig = self._rig(FLIGHTS[name].flash.blocks)
        for cut in self._flight(name).cuts(random, cuts // 2):
            self._note_loss(cut.lost_s)
            (again,) = self._survive(rig, cut, name, random).cuts(random, 1)
            self._survive(rig, again, "the recording that follows a cut", random)

    def _cut_one_flash(self, random: Random, cuts: int) -> None:
        """From a flash that was just formatted, each cut falls in what follows the one before."""
        blocks, erase_share = pick(random, _SMALL_BLOCKS), pick(random, (0.005, 0.02, 0.2))
        rig, nothing = self._rig(blocks), Contents(Log(0, ()), b"")
        rig.mount(blank_image(blocks), formats=True)
        stretch = rig.boot(rig.image(), Promise(nothing, nothing))
        rig.record(stretch, [("settings", 0)], _settings_of("G-TEST"))
        for _ in range(cuts):
            (cut,) = stretch.cuts(random, 1)
            stretch = self._survive(rig, cut, "one flash, again and again", random, erase_share)

    def _cut_upgrades(self, random: Random, cuts: int) -> None:
        """An upgrade is cut many times. It is then begun anew from one of them, and cut again."""
        rig = self._rig(FlashChip().blocks)
        image, contents = old_recorder(rig, self._first)
        self._programs = {contents.program: _FIRST_RELEASE}
        for done in range(0, cuts, _CUTS_IN_AN_UPGRADE):
            tail = pick(random, (None, f"G-{done}"))
            stretch = upgrade(rig, image, contents, self._today, tail)
            self._programs[stretch.promise.kept.program] = _TODAY
            rig.boot(rig.image(), stretch.promise, self._programs)
            left = []
            for cut in stretch.cuts(random, min(_CUTS_IN_AN_UPGRADE, cuts - done), late_share=0.3):
                where = "an upgrade that is begun anew" if done else "an upgrade"
                after = self._survive(rig, cut, where, random, erase_share=0)
                left.append((rig.image(), after.promise.kept))
            # From one that left the first release in force, if any did.
            still_old = [one for one in left if one[1].program == contents.program]
            image, contents = pick(random, still_old or left)

    def _survive(
        self, rig: Rig, cut: Cut, where: str, random: Random, erase_share: float = 0.05
    ) -> Stretch:
        """Boot after the cut, check, record more and check again. Returns that stretch."""
        try:
            stretch = rig.boot(cut.image, cut.promise, self._programs)
            settings = _settings_of(f"G-{random.integers(10)}")
            rig.record(stretch, _acts(random, erase_share), settings)
            if not len(stretch):  # The flash is full, and only an erase writes to it.
                rig.record(stretch, [("erase", 0)], settings)
        except Harm as harm:
            raise Harm(f"after a cut {cut.kind}, in {where}: {harm}") from harm
        self._tally.update([f"where: {where}", f"how: {cut.kind}"])
        return stretch

    def _note_loss(self, lost_s: float) -> None:
        if lost_s > MOST_LOST_S:
            raise Harm(f"{lost_s:.1f} s of flying were lost")
        most_s = _LOSS_STEP_S * max(math.ceil(lost_s / _LOSS_STEP_S), 1)
        self._tally[f"flying lost: at most {most_s:2} s"] += 1
