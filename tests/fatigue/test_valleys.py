from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.awkward_signals import awkward_signals
from sparlog._fatigue import pairing, rainflow

AWKWARD = awkward_signals(6000)


def swelling(seed):
    """Swings that shrink and grow over long stretches, in some signals with many that are equal."""
    random, size = np.random.default_rng(seed), 3000
    knots = np.sort(random.integers(0, size, (6, 200)[seed % 5 == 0]))
    envelope = np.interp(np.arange(size), knots, random.uniform(0.01, 1, len(knots)))
    signal = envelope * (-1) ** np.arange(size)
    signal += np.linspace(0, random.normal(0, 0.1), size) * (seed % 2)
    return np.round(signal * (10, 300, 1e9)[seed % 3])


def on_a_stack(values):
    """The standard's rule, one reversal at a time."""
    stack, pairs = [], []
    for position, value in enumerate(values):
        while len(stack) > 2:
            outer, start, end = (values[at] for at in stack[-3:])
            rises = 1 if end > start else -1
            if rises * (outer - end) <= 0 or rises * (value - start) > 0:
                break
            pairs.append(stack[-2:])
            del stack[-2:]
        stack.append(position)
    return sorted(pairs)


@pytest.mark.parametrize("case", [*range(30), *AWKWARD])
def test_beats_are_paired_as_they_are_one_point_at_a_time(case):
    signal = AWKWARD[case] if case in AWKWARD else swelling(case)
    signal = signal[rainflow.reversals(signal)]
    expected = on_a_stack(signal.tolist())
    first, second, _ = pairing.closed_pairs(signal)
    assert sorted(np.column_stack((first, second)).tolist()) == expected
    cycles = rainflow.count_cycles(signal)
    ranges = sorted(abs(signal[start] - signal[end]) for start, end in expected)
    assert sorted(cycles.range[cycles.count == 1]) == ranges


def test_signals_between_walls_are_paired_as_each_is_alone():
    signals = [swelling(seed)[: 1 + seed**2 * 3] for seed in range(30)]
    expected, start = [], 0
    for signal in signals:
        first, second, count = pairing.pair_reversals(signal)
        expected += zip(first + start, second + start, count, strict=True)
        start += len(signal) + 1
    joined = np.concatenate([np.append(signal, np.nan) for signal in signals])
    assert sorted(zip(*pairing.pair_reversals(joined), strict=True)) == sorted(expected)


@pytest.mark.parametrize("name", AWKWARD)
def test_no_signal_takes_a_pass_for_each_of_its_cycles(name, monkeypatch):
    passes = []
    monkeypatch.setattr(rainflow, "is_poor", lambda *n: passes.append(n) or pairing.is_poor(*n))
    rainflow.count_cycles(AWKWARD[name])
    assert sum(points for _, points in passes) <= 6 * len(AWKWARD[name])


@given(st.lists(st.sampled_from([*range(-4, 5), np.nan]), min_size=1, max_size=120))
def test_valleys_break_ties_and_stop_at_walls_as_plain_passes_do(samples):
    def pairs(least_share):
        with patch.multiple(pairing, _LEAST_SHARE_REMOVED=least_share, _POOR_PASSES=0):
            first, second, left = pairing.closed_pairs(np.array(samples, float))
        return sorted(zip(first, second, strict=True)), left.tolist()

    assert pairs(least_share=2) == pairs(least_share=0)
