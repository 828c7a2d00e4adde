"""Flights and points that are analysed together give what each gives alone."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.many_points import write_type
from sparlog._aircraft.load import load_type
from sparlog._damage.counting import rainflow_cycles
from sparlog._damage.flight import flight_damage, flight_damages
from sparlog._damage.sequence import LoadSequence
from sparlog._damage.stress import Coefficients
from sparlog._fatigue.pairing import pair_reversals
from sparlog._flights.find import find_flights
from sparlog._words.from_log import words_of_log
from sparlog._words.model import Series
from sparlog_bench.generator import generate


@pytest.fixture(scope="module")
def aircraft(tmp_path_factory):
    return load_type(write_type(tmp_path_factory.mktemp("type") / "type.toml", 3))


@pytest.fixture(scope="module")
def flights(aircraft):
    """With unseen landings, with no turning points, and with another peak threshold."""
    missions = ("circuits", "aerobatics", "training", "cross-country", "circuits")
    logs = [generate(aircraft, one, seed=seed, minutes=12).log for seed, one in enumerate(missions)]
    found = [find_flights([words_of_log(log, aircraft)], aircraft)[0][0] for log in logs]
    found[1] = replace(found[1], unseen_landings=3)
    found[2] = replace(found[2], words=replace(found[2].words, turning_points=Series()))
    identity = replace(found[4].words.identity, peak_threshold_g=0.09)
    found[4] = replace(found[4], words=replace(found[4].words, identity=identity))
    return found


def figures(point):
    return [
        part
        and (
            part.total,
            part.by_condition.tolist(),
            part.cycles.amplitude.tolist(),
            part.condition.tolist(),
        )
        for part in point
    ]


def test_a_flight_has_the_same_figures_to_the_last_bit_in_any_batch(flights, aircraft):
    for flight, together in zip(flights, flight_damages(flights, aircraft), strict=True):
        alone = flight_damage(flight, aircraft)
        assert [*map(figures, together.points.values())] == [*map(figures, alone.points.values())]
        for ours, theirs in zip(
            (*together.sorted[1:], *together.separation),
            (*alone.sorted[1:], *alone.separation),
            strict=True,
        ):
            assert np.array_equal(ours, theirs)
        assert (together.warnings, together.method) == (alone.warnings, alone.method)


def test_a_point_has_the_same_damage_whatever_other_points_there_are(flights, aircraft):
    together = flight_damage(flights[1], aircraft)
    for point in aircraft.points:
        alone = flight_damage(flights[1], aircraft.model_copy(update={"points": (point,)}))
        for ours, theirs in zip(together.points[point.name], alone.points[point.name], strict=True):
            assert ours.by_condition == pytest.approx(theirs.by_condition, rel=1e-12, abs=0)


@pytest.mark.parametrize("seed", range(10))
def test_cycles_that_are_shared_are_those_of_each_points_own_stresses(seed):
    """Whole numbers make ties and plateaus, and keep the arithmetic exact."""
    random = np.random.default_rng(seed)
    condition = random.integers(0, 4, 30).repeat(random.integers(1, 40, 30))
    nz = random.integers(-3, 6, len(condition)).astype(float)
    sequence = LoadSequence(nz, condition, condition > 0, np.array([]), np.array([0]))
    stress = Coefficients(
        random.integers(-2, 3, (3, 4)) * 1.0, random.choice([-2.0, 1.0, 3.0], (3, 4))
    )
    for row, (cycles, _, crosses) in enumerate(rainflow_cycles(sequence, stress)):
        own = stress.row(row).take(condition).stress(nz)
        first, second, count = pair_reversals(own)
        is_crossing = sequence.in_air[first] != sequence.in_air[second]
        expected = zip(
            abs(own[first] - own[second]),
            (own[first] + own[second]) / 2,
            count,
            is_crossing,
            strict=True,
        )
        assert sorted(zip(cycles.range, cycles.mean, cycles.count, crosses, strict=True)) == sorted(
            expected
        )
