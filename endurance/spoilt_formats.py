"""Ways to spoil a good flight's file in each maker's format, for the hunt for low figures."""

from collections.abc import Callable
from functools import cache

from endurance.case import Random, pick
from endurance.spoiling import Spoilt
from tests.support import avionics, loggers

_TABLES = (avionics.g1000, avionics.g3x, avionics.g5, avionics.skyview, avionics.dynon)
_OTHERS = (avionics.ulog, avionics.dashlink, loggers.ardupilot, loggers.igc)


@cache
def _made(make: Callable[[], bytes]) -> bytes:
    return make()


def good_and_spoilt(random: Random) -> tuple[bytes, Spoilt]:
    make = pick(random, (*_TABLES, *_OTHERS))
    spoil = _column if make in _TABLES and random.random() < 0.7 else _stretch
    what, data = spoil(random, _made(make))
    return _made(make), Spoilt(f"{make.__name__}: {what}", data)


def _column(random: Random, good: bytes) -> tuple[str, bytes]:
    rows = [line.split(b",") for line in good.splitlines()]
    body = next(at for at, row in enumerate(rows) if row[0].strip()[:1].isdigit())
    column = int(random.integers(len(rows[body])))
    some = range(*sorted(random.integers(body, len(rows), 2).tolist()))
    spoilt = pick(random, [range(body), range(body, len(rows)), range(len(rows)), some])
    cell = pick(random, [b"", b"0", b"other"])
    for at in spoilt:
        rows[at][column : column + 1] = [cell] * (column < len(rows[at]))
    what = f"column {column} is {cell.decode()!r} in rows {spoilt.start} to {spoilt.stop - 1}"
    return what, b"".join(b",".join(row) + b"\n" for row in rows)


def _stretch(random: Random, good: bytes) -> tuple[str, bytes]:
    """At most a third of the file, so that some of the flight is always left."""
    size = int(len(good) / 3 * random.random() ** 2) + 1
    start = pick(random, [len(good) - size, int(random.integers(len(good) - size))])
    how, filler = pick(random, [("dropped", b""), ("zeroed", b"\0"), ("erased", b"\xff")])
    return f"{size} bytes from {start} {how}", good[:start] + filler * size + good[start + size :]
