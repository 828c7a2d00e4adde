"""The files of a small fleet, and the random things that people do with them."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from operator import itemgetter, methodcaller
from pathlib import Path
from typing import Any

import numpy as np

from endurance.case import Random, pick
from endurance.flights import good_flight
from sparlog import Fleet
from tests.support.downloads import download_of_log
from tests.support.fleets import log_bytes
from tests.support.logs import part_of, thinned
from tests.support.types import make_type, root_point, write_type

TAILS = ("N1", "N2", "N3")
"""All are there from the start: one that a move brings in takes its type from that moment."""
_FIRST = datetime(2025, 3, 1, 9, tzinfo=UTC)
_FLIGHTS = 3
_CUT_S = 300
_WITHDRAWABLE = ("logbook", "replace-part")
_BETWEEN_FLIGHTS = timedelta(days=9)


@dataclass(frozen=True)
class Step:
    name: str
    do: Callable[[Fleet], object]


def _call(method: str, *arguments: Any, **options: Any) -> Step:
    shown = [one.name if isinstance(one, Path) else one for one in arguments]
    return Step(f"{method}{shown}", methodcaller(method, *arguments, **options))


def _files(random: Random, number: int, tail: str) -> dict[str, bytes]:
    """One to three records of a flight. One kind of record comes in two halves."""
    log, start = good_flight(random), _FIRST + number * _BETWEEN_FLIGHTS
    identity = {"recorder": tail[1] * 16, "recording_number": number + 1}
    slow, later = thinned(log, np.s_[::16]), start + timedelta(seconds=_CUT_S)
    kinds: list[Callable[[], dict[str, bytes]]] = [
        lambda: {"spl": download_of_log(log, make_type(), tail=tail, start=start, **identity)},
        lambda: {"fast": log_bytes(log, start)},
        lambda: {"slow": log_bytes(slow, start)},
        lambda: {"resaved": log_bytes(slow, start).replace(b"\n", b"\r\n")},
        lambda: {"local": log_bytes(slow, (start + timedelta(hours=2)).replace(tzinfo=None))},
        lambda: {"part": log_bytes(part_of(log, 0, _CUT_S), start)},
        lambda: {
            "first": log_bytes(part_of(slow, 0, _CUT_S - 1), start),
            "second": log_bytes(part_of(slow, _CUT_S), later),
        },
    ]
    chosen = random.choice(len(kinds), random.integers(1, 4), replace=False)
    return {f"{number}.{name}": data for kind in chosen for name, data in kinds[kind]().items()}


def additions(random: Random, folder: Path) -> list[Step]:
    steps = []
    for number in range(_FLIGHTS):
        tail = pick(random, TAILS[:2])
        for name, data in _files(random, number, tail).items():
            (path := folder / name).write_bytes(data)
            steps.append(_call("add", path, tail, workers=1))
    return steps


def another_version(random: Random, folder: Path) -> Path:
    """Of the type that the aircraft start with."""
    air = {"stress_at_1g": 10, "stress_per_g": int(random.integers(8, 13))}
    flight = {"takeoff_airspeed": pick(random, [50, 55]), "default_weight": 2300}
    return Path(write_type(folder, points=[root_point(air=air)], flight=flight))


def second_type(folder: Path) -> Path:
    lug = root_point(name="lug", air={"stress_at_1g": 5, "stress_per_g": 14})
    flight = {"takeoff_airspeed": 60}
    return Path(write_type(folder, name="heavy", points=[root_point(), lug], flight=flight))


def _withdrawal(tail: str, summary: str) -> Step:
    """An entry has another id in each fleet, so the oldest with these words is meant."""

    def withdraw(fleet: Fleet) -> None:
        alike = [one for one in fleet.audit(tail)["entries"] if one["summary"] == summary]
        fleet.withdraw_entry(alike[-1]["id"], "a mistake")

    return Step(f"withdraw_entry{[tail, summary]}", withdraw)


def decision(random: Random, fleet: Fleet, folder: Path) -> Step:
    """The fleet may refuse it, as when a flight that was never excluded is restored."""
    tail, days = pick(random, TAILS[:2]), int(random.integers(_FLIGHTS))
    day = (_FIRST + days * _BETWEEN_FLIGHTS).date()
    form = {
        "airborne_hours": pick(random, ["", "0.13", "1.5"]),
        "mission": pick(random, ["general", "training"]),
        "take_off_weight": pick(random, ["", "2100", "2450"]),
        "landings": pick(random, ["", "", "4"]),
    }
    steps = [
        _call("enter_form", form | {"tail": tail, "date": str(day)}),
        _call("enter_form", form | {"tail": tail, "date": str(day)}),
        _call("set_aircraft", tail, earlier_hours=float(days), earlier_landings=9, reason="bought"),
        _call("set_aircraft", tail, type=pick(random, [second_type(folder), "easy"])),
        _call("record_logbook", tail, day, 20.0 + 2 * days),
        _call("replace_part", tail, "root", day + timedelta(days=2), "new spar", hours=0.0),
    ]
    entries = [one for one in fleet.audit(tail)["entries"] if one["action"] in _WITHDRAWABLE]
    if entries:
        steps.append(_withdrawal(tail, pick(random, entries)["summary"]))
    if forms := sorted(one["form"] for one in fleet.forms()["forms"]):
        steps.append(_call("withdraw_form", pick(random, forms), "a mistake"))
    if flights := sorted(fleet.flights(everything=True)["flights"], key=itemgetter("id")):
        flight, owner = itemgetter("id", "tail")(pick(random, flights))
        other = pick(random, [name for name in TAILS if name != owner])
        steps += [
            _call("enter_form", form | {"tail": owner, "flight": flight}),
            _call("exclude_flight", flight, "bad data"),
            _call("exclude_flight", flight, "never flown", flown=False),
            *[_call("move_flight", flight, other, "wrong tail")] * 2,
            *[_call("date_flight", flight, day + timedelta(days=1), "wrong clock")] * 2,
        ]
    if excluded := [one["id"] for one in flights if one["status"] == "excluded"]:
        steps += [_call("restore_flight", pick(random, excluded), "sound after all")] * 3
    return pick(random, steps)
