"""`count_cycles` beside its peers on noise, and on signals that defeat plain passes."""

from functools import partial

import numpy as np
import rfcnt
import typhoon
from pylife.stress.rainflow import FourPointDetector, LoopValueRecorder
from scipy import signal

from benchmarks.awkward_signals import awkward_signals, ring_down
from benchmarks.measure import best_seconds, is_quick, report
from sparlog._arrays import Floats
from sparlog._fatigue.rainflow import count_cycles

BANDS = (0.05, 0.2, 0.8)
"""Upper edges of the noise, as shares of the Nyquist frequency."""
RFCNT_CLASSES = 1024
"""rfcnt only counts in bins, and this is as many as it takes."""


def noise(size: int, band: float) -> Floats:
    white = np.random.default_rng(1).standard_normal(size)
    filtered: Floats = signal.sosfilt(signal.butter(4, band, output="sos"), white)
    return filtered


def with_pylife(samples: Floats) -> FourPointDetector:
    return FourPointDetector(recorder=LoopValueRecorder()).process(samples)


def with_rfcnt(samples: Floats) -> object:
    width = np.ptp(samples) / (RFCNT_CLASSES - 1)
    return rfcnt.rfc(
        samples,
        class_count=RFCNT_CLASSES,
        class_width=width,
        class_offset=samples.min() - width / 2,
        hysteresis=width,
        spread_damage=rfcnt.SDMethod.NONE,
    )


def check_agreement(samples: Floats) -> None:
    ours, theirs = count_cycles(samples), with_pylife(samples)
    closed = np.abs(np.subtract(theirs.recorder.values_from, theirs.recorder.values_to))
    halves = np.concatenate([closed, closed, np.abs(np.diff(theirs.residuals))])
    our_halves = np.repeat(ours.range, (2 * ours.count).astype(int))
    np.testing.assert_array_equal(np.sort(our_halves), np.sort(halves))


def main() -> None:
    size = 10**5 if is_quick(__doc__) else 10**7
    for band in BANDS:
        samples = noise(size, band)
        check_agreement(samples)
        seconds = best_seconds(
            {
                "sparlog": partial(count_cycles, samples),
                "pyLife": partial(with_pylife, samples),
                "typhoon-rainflow (32-bit)": partial(typhoon.rainflow, samples.astype(np.float32)),
                "rfcnt (binned)": partial(with_rfcnt, samples),
            },
            rounds=3,
        )
        ours = seconds.pop("sparlog")
        report(f"rainflow, noise to {band} of Nyquist: million samples a second", size / ours / 1e6)
        for peer, theirs in seconds.items():
            target = 2 if peer == "pyLife" else None
            report(f"  times as fast as {peer}", theirs / ours, at_least=target)
    for name, samples in awkward_signals(size // 10).items():
        check_agreement(samples)
        rivals = {"ours": partial(count_cycles, samples), "pyLife": partial(with_pylife, samples)}
        seconds = best_seconds(rivals, rounds=3)
        ratio = seconds["pyLife"] / seconds["ours"]
        report(f"rainflow, {name}: times as fast as pyLife", ratio, at_least=0.5)
    short, long = ring_down(size // 100), ring_down(size // 10)
    check_agreement(short)
    seconds = best_seconds(
        {"short": partial(count_cycles, short), "long": partial(count_cycles, long)}, rounds=3
    )
    growth = seconds["long"] / seconds["short"]
    report("rainflow, ring-down: time for ten times the samples", growth, at_most=15)


if __name__ == "__main__":
    main()
