"""A correction holds for a record of its flight that comes after it."""

from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from sparlog._fleet.actions.intake import add_bytes
from tests.support.fleets import flight_log, flights_by_tail, log_bytes, make_fleet
from tests.support.logs import make_log, part_of

NINE = datetime(2025, 3, 10, 9, tzinfo=UTC)
FIRST, LATE = flight_log(2, NINE, 4, rate_hz=1), flight_log(2.2, NINE, 4, rate_hz=2)
CORRECTIONS = {
    "move": lambda fleet, flight: fleet.move_flight(flight, "N2", "wrong tail"),
    "date": lambda fleet, flight: fleet.date_flight(flight, "2025-01-05", "wrong clock"),
    "never": lambda fleet, flight: fleet.exclude_flight(flight, "simulator", flown=False),
    "bad": lambda fleet, flight: fleet.exclude_flight(flight, "loose mount"),
    "restore": lambda fleet, flight: fleet.restore_flight(flight, "sound after all"),
}


def add(fleet, name, data, tail="N1"):
    return add_bytes(fleet, name, data, tail).flights[0].id


def records(fleet):
    return {
        one["source"]: (one["tail"], one["take_off"][:10], one["status"])
        for one in fleet.flights(everything=True)["flights"]
    }


@pytest.mark.parametrize(
    ("names", "tail", "day", "statuses"),
    [
        ("move", "N2", "2025-03-10", ("duplicate", "counted")),
        ("date", "N1", "2025-01-05", ("duplicate", "counted")),
        ("date move", "N2", "2025-01-05", ("duplicate", "counted")),
        ("never", "N1", "2025-03-10", ("excluded", "excluded")),
        ("never restore", "N1", "2025-03-10", ("duplicate", "counted")),
        ("move never bad", "N2", "2025-03-10", ("excluded", "counted")),
    ],
)
@pytest.mark.parametrize("is_late", [True, False])
def test_the_order_of_records_and_corrections_does_not_matter(
    tmp_path, is_late, names, tail, day, statuses
):
    fleet = make_fleet(tmp_path)
    flight = add(fleet, "first", FIRST)
    if not is_late:
        add(fleet, "late", LATE)
    for name in names.split():
        CORRECTIONS[name](fleet, flight)
    add(fleet, "late", LATE)
    assert records(fleet) == {"first": (tail, day, statuses[0]), "late": (tail, day, statuses[1])}


def test_a_carried_correction_is_told_and_entered_once(tmp_path):
    fleet = make_fleet(tmp_path)
    fleet.move_flight(flight := add(fleet, "first", FIRST), "N2", "wrong tail")
    told = " ".join(add_bytes(fleet, "late", LATE, "N1").warnings)
    assert f"from N1 to N2; wrong tail (decided for {flight}," in told
    fleet.recompute(everything=True, workers=1)
    assert [one["action"] for one in fleet.audit("N2")["entries"]].count("move") == 2
    assert fleet.verify(deep=True)["problems"] == []


def test_the_later_of_two_folders_corrections_holds_for_both_records(tmp_path):
    fleet, laptop = make_fleet(tmp_path / "main"), make_fleet(tmp_path / "laptop")
    fleet.move_flight(add(fleet, "first", FIRST), "N2", "wrong tail")
    laptop.move_flight(add(laptop, "late", LATE), "N3", "wrong tail")
    fleet.merge(laptop.path, workers=1)
    assert flights_by_tail(fleet) == {"N3": 1}


@pytest.mark.parametrize("tail", ["N1", "N2"])
def test_the_other_half_of_a_corrected_flight_is_joined_to_it(tmp_path, tail):
    fleet, log = make_fleet(tmp_path), make_log(loads=[(200, 2), (400, 2.5)], rate_hz=1)
    flight = add(fleet, "a", log_bytes(part_of(log, 0, 299), NINE))
    for name in ("move", "date"):
        CORRECTIONS[name](fleet, flight)
    add(fleet, "b", log_bytes(part_of(log, 300), NINE + timedelta(seconds=300)), tail)
    counted = {name: one for name, one in records(fleet).items() if one[2] == "counted"}
    assert counted == {"a + b": ("N2", "2025-01-05", "counted")}


def test_an_aircraft_keeps_its_own_flight_beside_one_that_was_moved_away(tmp_path):
    """The two flew the same route at the same time, but pulled their loads at other moments."""
    fleet = make_fleet(tmp_path)
    theirs, ours = (
        log_bytes(make_log(loads=[(at_s, 2) for at_s in np.arange(first_s, 450, 60)]), NINE)
        for first_s in (170, 200)
    )
    fleet.move_flight(add(fleet, "theirs", theirs), "N2", "wrong tail")
    add(fleet, "ours", ours)
    assert flights_by_tail(fleet) == {"N1": 1, "N2": 1}


def test_a_second_half_is_joined_with_a_fast_and_a_slow_first_half_in_any_order(tmp_path):
    fast, slow = (make_log(loads=[(200, 2), (400, 2.5)], rate_hz=hz) for hz in (8, 1))
    files = [
        ("fast", log_bytes(part_of(fast, 0, 298), NINE)),
        ("slow", log_bytes(part_of(slow, 0, 299), NINE)),
        ("end", log_bytes(part_of(slow, 300), NINE + timedelta(seconds=300))),
    ]
    for order in (1, -1):
        fleet = make_fleet(tmp_path / str(order))
        for name, data in files[::order]:
            add(fleet, name, data)
        assert {"fast + end", "slow + end"} < records(fleet).keys()
        assert flights_by_tail(fleet) == {"N1": 1}


def test_a_late_record_that_is_cut_just_before_the_hardest_load_follows_a_move(tmp_path):
    fleet, log = make_fleet(tmp_path), make_log(loads=[(200, 1.3), (305, 3)])
    fleet.move_flight(add(fleet, "whole", log_bytes(log, NINE)), "N2", "wrong tail")
    add(fleet, "cut", log_bytes(part_of(log, 0, 301), NINE))
    assert flights_by_tail(fleet) == {"N2": 1}


def test_never_flown_names_each_record_that_it_takes_away(tmp_path):
    fleet = make_fleet(tmp_path)
    first, late = add(fleet, "first.csv", FIRST), add(fleet, "late.csv", LATE)
    assert f"So are its other records: {late}." in CORRECTIONS["never"](fleet, first)
