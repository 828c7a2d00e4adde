"""The hunt for silently low figures.

One fleet gets a good flight, whose damage is the truth. Another gets a spoilt file of it, at times
beside the good one. If its damage is lower by more than a tenth, its interval must hold the truth,
or both `rank` and `attention` must give a warning that those of the first fleet do not give. What
`add` says is gone by the time that the figure is read, and does not count.
"""

import re
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import count
from pathlib import Path

import numpy as np

from endurance.case import Outcome
from endurance.flights import good_flight
from endurance.spoiling import spoil_download, spoil_log
from endurance.spoilt_formats import good_and_spoilt
from sparlog._fleet.actions.intake import add_bytes
from sparlog._words.from_log import words_of_log
from tests.support.downloads import blocks_of, file_of, with_identity
from tests.support.fleets import make_fleet
from tests.support.logs import plain_csv
from tests.support.types import make_type

LEAST_SHARE = 0.9
_SPOILINGS_OF_A_FLIGHT = 8
_START = datetime(2025, 3, 1, 9, tzinfo=UTC)


@dataclass(frozen=True)
class Shown:
    """What a fleet shows. Its warnings have their numbers taken out, so that they compare."""

    damage: float
    high: float
    in_ranking: frozenset[str] = frozenset()
    in_attention: frozenset[str] = frozenset()


def shown_for(files: Sequence[bytes]) -> Shown:
    with tempfile.TemporaryDirectory() as scratch:
        fleet = make_fleet(Path(scratch))
        for number, data in enumerate(files):
            add_bytes(fleet, f"file-{number}.csv", data, "N1")
        ranked, items = fleet.rank(), fleet.attention()["items"]
        flags = [flag for one in ranked["aircraft"] for flag in one["flags"]]
        return Shown(
            sum(one["damage"]["root"] for one in ranked["aircraft"]),
            sum(one["damage_high"]["root"] for one in ranked["aircraft"]),
            _without_numbers([*ranked["warnings"], *flags]),
            _without_numbers([item["text"] for item in items if item["topic"] != "forms"]),
        )


def _without_numbers(texts: Sequence[str]) -> frozenset[str]:
    return frozenset(re.sub(r"\d[\d.,]*", "#", text) for text in texts)


def judge(what: str, good: Shown, spoilt: Shown, *, has_trace: bool = True) -> Outcome:
    if spoilt.damage >= LEAST_SHARE * good.damage:
        return Outcome("not low")
    if spoilt.high >= good.damage:
        return Outcome("low, but the interval holds the truth")
    if spoilt.in_ranking - good.in_ranking and spoilt.in_attention - good.in_attention:
        return Outcome("low, and both `rank` and `attention` warn")
    if not has_trace:
        return Outcome("lost, but the file is that of an aircraft that stayed on the ground")
    share, most = spoilt.damage / good.damage, spoilt.high / good.damage
    return Outcome("silently low", f"{what}: {share:.2f} of the truth, and at most {most:.2f}")


def search(seed: int, first: int, _: Path) -> Iterator[Outcome]:
    aircraft, truths = make_type(), dict[bytes, Shown]()
    for number in count(first):
        log = good_flight(np.random.default_rng([seed, number // _SPOILINGS_OF_A_FLIGHT, 0]))
        random = np.random.default_rng([seed, number, 1])
        if number % _SPOILINGS_OF_A_FLIGHT == 1:
            good, spoilt = good_and_spoilt(random)
        elif random.random() < 0.25:
            words = with_identity(words_of_log(log, aircraft), tail="N1", start=_START)
            blocks = blocks_of([words])
            good, spoilt = file_of(blocks), spoil_download(random, blocks)
        else:
            good, spoilt = plain_csv(log), spoil_log(random, log)
        what, files = spoilt.what, [spoilt.data]
        if random.random() < 0.25:
            files.insert(place := int(random.integers(2)), good)
            what += f", added {('after', 'before')[place]} the good file"
        if number % _SPOILINGS_OF_A_FLIGHT == 0:
            truths.clear()
        if good not in truths:
            truths[good] = shown_for([good])
        yield judge(what, truths[good], shown_for(files), has_trace=spoilt.has_trace)
