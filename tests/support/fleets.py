"""Small fleets of made-up flights, for the type of `tests.support.types`."""

import itertools
from contextlib import contextmanager
from dataclasses import replace
from datetime import UTC, datetime, time, timedelta
from unittest import mock

import numpy as np

from sparlog._api.fleet import Fleet
from sparlog._fleet.actions.intake import add_bytes
from sparlog._fleet.bookkeeping.summaries import rank
from sparlog._fleet.storage import audit
from sparlog._fleet.storage.database import reading
from tests.support.logs import make_log, one_flight, plain_csv
from tests.support.types import write_type

OVERHEAD_S = 185
"""The airborne time of `one_flight` outside its cruise."""
FAST_HZ = 16
"""Nothing is estimated for such a log, and the type's filter leaves its peaks as they are."""


def log_bytes(log, start=None):
    """A plain log. `start` dates it: aware for a UTC clock, naive for a local one."""
    if start is None:
        return plain_csv(log)
    heading, *rows = plain_csv(log).decode().splitlines()
    naive = start.replace(tzinfo=None)
    zone = start.isoformat().removeprefix(naive.isoformat())
    moments = np.datetime64(naive, "us") + (log.time_s * 1e6).round().astype("m8[us]")
    lines = [
        f"{stamp.removesuffix('.000000')}{zone},{row.partition(',')[2]}"
        for stamp, row in zip(moments.astype("U26").tolist(), rows, strict=True)
    ]
    return "\n".join([heading.replace("time_s", "timestamp"), *lines, ""]).encode()


def one_peak(peak_nz=2.0, minutes=8, rate_hz=FAST_HZ):
    """A flight that is airborne for so long from 80 s, with one load in its cruise, at 170 s."""
    return make_log(one_flight(60 * minutes - OVERHEAD_S), [(170, peak_nz)], rate_hz=rate_hz)


def flight_log(peak_nz=2.0, start=None, minutes=8, rate_hz=FAST_HZ):
    return log_bytes(one_peak(peak_nz, minutes, rate_hz), start)


def gag_damage(peak_nz):
    """At `root`, the one cycle from -5 ksi on the ground to 10 ksi per g, on N = 1e9 / Sa^5."""
    return ((10 * peak_nz + 5) / 2) ** 5 / 1e9


def gusty(log, seed, size_g=0.15):
    """The log with rough air from the take-off run to the landing roll."""
    rough = np.random.default_rng(seed).normal(0, size_g, len(log.nz)) * (log.airspeed > 10)
    return replace(log, nz=log.nz + rough)


def make_fleet(folder, logs_by_tail=None, **type_overrides):
    """A fleet in `folder`/fleet, with each tail's files added. Returns the `Fleet`."""
    folder.mkdir(parents=True, exist_ok=True)
    fleet = Fleet.create(folder / "fleet", write_type(folder, **type_overrides))
    for tail, logs in (logs_by_tail or {}).items():
        for number, data in enumerate(logs, 1):
            added = add_bytes(fleet, f"{tail}-{number}.csv", data, tail)
            assert added.status != "refused", added.message
    return fleet


@contextmanager
def on_the_day(day):
    """What is done within is entered in the audit trail at noon of that day."""
    noon = datetime.combine(day, time(12)).astimezone(UTC)
    times = (noon + timedelta(seconds=second) for second in itertools.count())
    with mock.patch.object(audit, "_next_time", lambda db: next(times).isoformat()):
        yield


def damage_by_tail(fleet, point="root"):
    return {one.tail: one.damage[point] for one in rank(fleet).aircraft}


def flights_by_tail(fleet):
    return {one.tail: one.flights for one in rank(fleet).aircraft}


def revision_of(fleet):
    """Changes with every write."""
    with reading(fleet) as db:
        return db.settings.revision()
