"""Signals on which a pass over all enclosed pairs gains little. Each sample is a reversal."""

import numpy as np

from sparlog._arrays import Floats

BEAT_PERIODS = (8, 20, 200, 2000, 40_000)


def _swinging(envelope: Floats) -> Floats:
    swings: Floats = envelope * (-1.0) ** np.arange(len(envelope))
    return swings


def ring_down(size: int) -> Floats:
    """Ever smaller swings, and then one that closes them all."""
    return np.append(_swinging(np.linspace(1, 0.01, size - 1)), 2.0)


def _beating(size: int, period: float) -> Floats:
    phase = np.arange(size) / period
    return (0.01 + np.abs(np.sin(np.pi * phase))) * (1 + 0.1 * np.sin(0.37 * phase))


def _of_any_length(size: int, random: np.random.Generator) -> Floats:
    corners = np.cumsum(np.exp(random.uniform(1, 9, size // 100)))
    return np.interp(np.arange(size), corners, random.uniform(0.01, 1, len(corners)))


def _nested(size: int) -> Floats:
    """Beats whose crests beat in turn, at every scale, so that each pass only halves them."""
    count = np.arange(1, size // 64 + 3)
    crests = np.where(count % 2, 0.01, np.log2(count & -count))
    return np.interp(np.arange(size) / 64, count - 1, crests)


def awkward_signals(size: int) -> dict[str, Floats]:
    random, steps = np.random.default_rng(2), np.arange(size)
    beats = _beating(size, 2000)
    envelopes = {f"beats of {period:,}": _beating(size, period) for period in BEAT_PERIODS} | {
        "beats of any length": _of_any_length(size, random),
        "beats of beats": _beating(size, 100) * _beating(size, 10_000),
        "beats at every scale": _nested(size),
        "noisy beats": beats + random.uniform(0, 0.003, size),
        "beats in coarse steps": np.ceil(beats * 100),
        "one beat": _beating(size, size * 1.001)[(steps + size // 2) % size],
        "decays after impacts": np.exp(-(steps % 500) / 10)
        * random.uniform(1, 2, size)[steps // 500],
        "swelling, again and again": 1.0 + steps % 300,
        "beats on a ramp": beats + steps / size,
        "short beats with one long among them": np.where(
            steps // 4000 % 2, beats, _beating(size, 36)
        ),
        "swelling once": 1.0 + steps,
        "constant amplitude after one large swing": np.where(steps < 2, 2.0, 1.0),
    }
    signals = {name: _swinging(envelope) for name, envelope in envelopes.items()}
    drift = {"beats on a wandering mean": _swinging(beats + 0.1) + np.sin(steps / 700)}
    downs = {"ring-down": ring_down(size), "ring-down, upside down": -ring_down(size)}
    return signals | drift | downs
