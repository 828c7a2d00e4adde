"""Rainflow counting against ASTM's example, the `rainflow` package and faults seen in peers."""

from collections import Counter
from unittest.mock import patch

import numpy as np
import pytest
import rainflow
from hypothesis import given
from hypothesis import strategies as st

from sparlog._errors import SparlogError
from sparlog._fatigue.pairing import pair_reversals
from sparlog._fatigue.rainflow import count_cycles

ASTM = [-2, 1, -3, 5, -1, 3, -4, 4, -2]
ASTM_COUNTS = {3: 0.5, 4: 1.5, 6: 0.5, 8: 1, 9: 0.5}


def by_range(cycles):
    counts = Counter()
    for size, count in zip(cycles.range, cycles.count, strict=True):
        counts[size] += count
    return counts


def rows(cycles):
    return sorted(zip(cycles.range, cycles.mean, cycles.count, strict=True))


def peer_rows(samples):
    return sorted(row[:3] for row in rainflow.extract_cycles(samples) if row[0])


def test_astm_example_gives_the_standards_counts():
    assert by_range(count_cycles(ASTM)) == ASTM_COUNTS


def test_two_cosine_periods_are_two_cycles():
    assert by_range(count_cycles(np.cos(np.linspace(0, 4 * np.pi, 81)))) == {2: 2}


@pytest.mark.parametrize(
    ("samples", "expected"),
    [
        ([], {}),
        ([3], {}),
        ([3, 3, 3], {}),
        ([1, 4], {3: 0.5}),
        ([1, 2, 3, 4], {3: 0.5}),
        ([4, 4, -2, -2], {6: 0.5}),
    ],
)
def test_short_flat_and_ramp_signals_give_nothing_or_half_a_cycle(samples, expected):
    assert by_range(count_cycles(samples)) == expected


@pytest.mark.parametrize("blank", [np.nan, None])
def test_blank_after_a_peak_keeps_the_peak_and_warns(blank):
    with pytest.warns(UserWarning, match="1 missing"):
        assert by_range(count_cycles([*ASTM[:4], blank, *ASTM[4:]])) == ASTM_COUNTS


def test_masked_samples_are_missing():
    with pytest.warns(UserWarning, match="1 missing"):
        assert by_range(count_cycles(np.ma.masked_equal([*ASTM, 99], 99))) == ASTM_COUNTS


@pytest.mark.parametrize(("kind", "scale"), [(np.int32, 100_000), (np.int8, 25)])
def test_narrow_integers_do_not_overflow(kind, scale):
    counts = by_range(count_cycles(np.array(ASTM, dtype=kind) * kind(scale)))
    assert counts == {size * scale: count for size, count in ASTM_COUNTS.items()}


@pytest.mark.parametrize("samples", [[1, np.inf, 0], [[1, 2], [3, 4]], ["high", "low"], 3.0])
def test_what_is_not_a_signal_is_refused(samples):
    with pytest.raises(SparlogError, match="samples"):
        count_cycles(samples)


@pytest.mark.parametrize("size", [5, 60, 3000, 150_000])
@pytest.mark.parametrize("levels", [3, 8, None])
def test_random_and_tie_heavy_signals_agree_with_the_rainflow_package(size, levels):
    random = np.random.default_rng(size)
    samples = random.normal(size=size) if levels is None else random.integers(0, levels, size)
    assert rows(count_cycles(samples)) == peer_rows(samples.tolist())


def test_ring_down_and_up_agrees_with_the_rainflow_package():
    samples = np.abs(np.arange(-4000, 5000)) * (-1.0) ** np.arange(9000)
    assert rows(count_cycles(samples)) == peer_rows(samples.tolist())


@given(st.lists(st.integers(-3, 3), min_size=3, max_size=80), st.integers(1, 40))
def test_signal_split_anywhere_gives_the_same_count(samples, piece):
    with patch.multiple("sparlog._fatigue.rainflow", _PIECE=piece, _FEW_POINTS_IN_PIECE=3):
        assert rows(count_cycles(samples)) == peer_rows(samples)


def test_long_signal_cut_on_slopes_and_plateaus_gives_the_same_count():
    samples = np.random.default_rng(5).integers(-2, 3, 140_000).cumsum() % 9
    assert rows(count_cycles(samples)) == peer_rows(samples.tolist())


def test_pairs_point_at_the_samples_that_make_each_cycle():
    samples = np.random.default_rng(2).normal(size=2500)
    expected = sorted((row[3], row[4], row[2]) for row in rainflow.extract_cycles(samples))
    assert sorted(zip(*pair_reversals(samples), strict=True)) == expected


def test_sea_elevation_gives_the_listed_cycles(shared):
    cycles = count_cycles(np.loadtxt(shared / "fatigue-tests" / "sea-elevation.dat")[:, 1])
    assert cycles.count.sum() == 1085.5
    assert cycles.range.max() == pytest.approx(3.63)
    assert np.sum(cycles.count * cycles.range**5) == pytest.approx(7458.139, abs=1e-3)
