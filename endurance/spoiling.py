"""Ways to spoil the log or the download of a good flight."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from endurance.case import Random, pick
from sparlog._arrays import Floats
from sparlog._logs.model import Log
from tests.support.downloads import file_of
from tests.support.logs import plain_csv, thinned


class Spoilt(NamedTuple):
    what: str
    data: bytes
    has_trace: bool = True
    """False if all of the flying was taken out, and a sound file of ground time is left."""


_OPENING_BLOCKS = 2
_RUNWAY_HEIGHT = 3.0
_CHANNELS = ("nz", "airspeed", "altitude")
_WRONG_LABELS = (
    (b"airspeed_kt", b"airspeed_mph"),
    (b"airspeed_kt", b"airspeed_kmh"),
    (b"airspeed_kt", b"airspeed_mps"),
    (b"altitude_ft", b"altitude_m"),
    (b"time_s", b"time_ms"),
    (b"time_s", b"time_min"),
    (b"airspeed_kt,altitude_ft", b"altitude_ft,airspeed_kt"),
    (b"nz,airspeed_kt", b"airspeed_kt,nz"),
)


def _part(random: Random, log: Log) -> tuple[str, NDArray[np.bool_]]:
    """Half of the parts hold the highest load, whose loss costs most."""
    last_s = log.time_s[-1]
    around_s = pick(random, [log.time_s[log.nz.argmax()], random.uniform(0, last_s)])
    length_s = np.exp(random.uniform(0, np.log(2 * last_s)))
    start_s = around_s - random.random() * length_s
    end_s = start_s + length_s
    name = f"from {max(start_s, 0):.1f} to {min(end_s, last_s):.1f} s"
    return name, (log.time_s >= start_s) & (log.time_s <= end_s)


def _with(log: Log, channel: str, where: NDArray[np.bool_], values: object) -> bytes:
    changed: Any = np.where(where, np.asarray(values), getattr(log, channel))
    return bytes(plain_csv(replace(log, **{channel: changed})))


def _drop_rows(random: Random, log: Log) -> Spoilt:
    name, part = _part(random, log)
    rest = thinned(log, ~part)
    return Spoilt(f"rows dropped {name}", plain_csv(rest), _holds_flying(rest.altitude, log))


def _holds_flying(altitudes: Floats, log: Log) -> bool:
    """The flights start and end at one airfield. A roll along its runway is no sign of flight."""
    return bool((altitudes > log.altitude[0] + _RUNWAY_HEIGHT).any())


def _drop_channel(random: Random, log: Log) -> Spoilt:
    (name, part), channel = _part(random, log), pick(random, _CHANNELS)
    value = pick(random, [np.nan, 0.0, getattr(log, channel)[part.argmax()]])
    return Spoilt(f"{channel} stuck at {value:.3f} {name}", _with(log, channel, part, value))


def _thin(random: Random, log: Log) -> Spoilt:
    (name, part), step = _part(random, log), pick(random, [2, 4, 8, 16, 32, 64])
    rows = np.arange(len(part))
    if random.random() < 0.4:
        name, part = "throughout", rows >= 0
    skipped = part & (rows % step > 0)
    kept = rows[rows % step == 0]
    between = {
        "blank": np.nan,
        "held": log.nz[rows - rows % step],
        "joined": np.interp(rows, kept, log.nz[kept]),
    }
    how, name = pick(random, ["dropped", *between]), f"between one row in {step} {name}"
    if how == "dropped":
        return Spoilt(f"rows dropped {name}", plain_csv(thinned(log, ~skipped)))
    return Spoilt(f"nz {how} {name}", _with(log, "nz", skipped, between[how]))


def _cut(random: Random, log: Log) -> Spoilt:
    data = plain_csv(log)
    at = int(random.integers(100, len(data)))
    row = data.count(b"\n", 0, at)
    if random.random() < 0.5:
        return Spoilt(f"cut after byte {at}", data[:at], _holds_flying(log.altitude[:row], log))
    rest = data[: data.index(b"\n")] + data[data.index(b"\n", at) :]
    return Spoilt(f"cut before byte {at}", rest, _holds_flying(log.altitude[row:], log))


def _delay(random: Random, log: Log) -> Spoilt:
    channel, delay_s = pick(random, [*_CHANNELS, "time_s"]), pick(random, [-60, -5, 1, 5, 60, 600])
    if channel == "time_s":
        name, part = _part(random, log)
        return Spoilt(
            f"clock off by {delay_s} s {name}", _with(log, channel, part, log.time_s + delay_s)
        )
    late = np.interp(log.time_s - delay_s, log.time_s, getattr(log, channel))
    return Spoilt(f"{channel} late by {delay_s} s", plain_csv(replace(log, **{channel: late})))


def _mislabel(random: Random, log: Log) -> Spoilt:
    if random.random() < 0.6:
        right, wrong = pick(random, _WRONG_LABELS)
        return Spoilt(
            f"{right.decode()} called {wrong.decode()}", plain_csv(log).replace(right, wrong, 1)
        )
    scale, offset = pick(random, [(1, -1), (-1, 0), (-1, 1), (9.81, 0), (0.5, 0), (0.85, 0)])
    nz = scale * log.nz + offset
    return Spoilt(f"nz times {scale} plus {offset}", plain_csv(replace(log, nz=nz)))


def _repeat_rows(random: Random, log: Log) -> Spoilt:
    name, part = _part(random, log)
    rows = np.arange(len(part))
    if random.random() < 0.5:
        return Spoilt(f"each row twice {name}", plain_csv(thinned(log, rows.repeat(1 + part))))
    again = np.insert(rows, rows[part][-1] + 1, rows[part])
    return Spoilt(f"rows written again {name}", plain_csv(thinned(log, again)))


_OF_LOGS: tuple[Callable[[Random, Log], Spoilt], ...] = (
    _drop_rows,
    _drop_channel,
    _thin,
    _cut,
    _delay,
    _mislabel,
    _repeat_rows,
)


def spoil_log(random: Random, log: Log) -> Spoilt:
    return pick(random, _OF_LOGS)(random, log)


def spoil_download(random: Random, blocks: list[bytes]) -> Spoilt:
    first, end = sorted(random.choice(len(blocks) + 1, 2, replace=False).tolist())
    before, part, after = blocks[:first], blocks[first:end], blocks[end:]
    name, whole = f"blocks {first} to {end - 1} of {len(blocks)}", file_of(blocks)
    at = int(random.integers(1, len(whole)))
    return pick(
        random,
        [
            Spoilt(
                f"{name} dropped", file_of(before + after), bool(after or first > _OPENING_BLOCKS)
            ),
            Spoilt(f"{name} thinned", file_of(before + part[1::2] + after)),
            Spoilt(f"{name} put last", file_of(before + after + part)),
            Spoilt(f"{name} twice", file_of(before + part + part + after)),
            Spoilt(
                f"{name} erased", file_of(before + [b"\xff" * len(one) for one in part] + after)
            ),
            Spoilt(f"download cut after byte {at}", whole[:at]),
            Spoilt(f"byte {at} inverted", whole[:at] + bytes([whole[at] ^ 255]) + whole[at + 1 :]),
        ],
    )
