"""A soak: hours of recording with no computer attached, and what it shows of a new board."""

import base64
import json
import math
import time
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
from construct import ConstructError
from pydantic import BaseModel, Field

from sparlog._errors import SparlogError
from sparlog._recorder.client import Recorder
from sparlog._recorder.download import Downloader
from sparlog._recorder.health import read_health
from sparlog._recorder.model import Check
from sparlog._units import HOUR
from sparlog_protocol.commands import Command
from sparlog_protocol.events import MEAN_NZ_STEP_G, faults_in
from sparlog_protocol.soak import SOAK_COUNTS, SOAK_FACTS
from sparlog_protocol.words import TIME_STEP_S

_FIFO_WORDS = 512
_RATE_TOLERANCE = 0.015
_SLOWEST_ERASE_MS = 400
_LAG_SAMPLES = 25 / (2 * math.pi)
"""The firmware sets the chip's filter to a 25th of the sample rate, and undoes that lag."""
_STEP_TOLERANCE = 0.04
"""Of the step. A second-order filter with the same cut-off strays over twice as far."""
_LEAST_STEP_COUNTS = 80
_NOT_MEASURED = (
    "the flash's endurance",
    "the recorder's current",
    "vibration, heat and interference beyond those of the place where it stood",
)


class _Note(BaseModel, allow_inf_nan=False):
    """What the recorder keeps for the ground while it soaks."""

    offset: int = Field(ge=0, lt=1 << 32)
    asked_at: int = Field(ge=0, lt=1 << 32)
    clock_error_s: float | None


@dataclass(frozen=True)
class Soak:
    counts: dict[str, int]
    facts: dict[str, Any]
    """With the note that `start_soak` left."""

    @property
    def has_begun(self) -> bool:
        return self.counts["power_ons"] > 0

    @property
    def is_over(self) -> bool:
        return self.counts["ran"] >= self.counts["wanted"]


def start_soak(recorder: Recorder, duration_s: float) -> None:
    note = {
        "offset": recorder.ask(Command.SEAL).end,
        "asked_at": round(time.time()),
        "clock_error_s": _clock_error_s(recorder),
    }
    duration = max(round(duration_s / TIME_STEP_S), 1)
    recorder.ask(Command.SOAK_START, duration=duration, note=json.dumps(note).encode())


def end_soak(recorder: Recorder) -> None:
    recorder.ask(Command.SOAK_START, duration=0, note=b"")


def read_soak(recorder: Recorder) -> Soak | None:
    data = recorder.ask(Command.SOAK_REPORT).soak
    try:
        counts = _plain(SOAK_COUNTS.parse(data))
        return Soak(counts, _facts(data[SOAK_COUNTS.sizeof() :])) if counts["wanted"] else None
    except (ConstructError, ValueError) as error:
        raise SparlogError(
            f"{recorder.port}: the recorder's report of its soak cannot be read. Begin another "
            "with `sparlog recorder soak --again`."
        ) from error


def _facts(data: bytes) -> dict[str, Any]:
    facts = _plain(SOAK_FACTS.parse(data))
    if facts["sample_rate_hz"] * (1000 + facts["fast_per_mille"]) <= 0:
        raise ValueError("no sample rate")
    note = _Note.model_validate_json(facts.pop("note"))
    return facts | {"step": list(facts["step"])} | note.model_dump()


def soak_report(recorder: Recorder, soak: Soak) -> tuple[list[Check], dict[str, Any]]:
    """The verdicts, and all that goes in the file. Earlier flights stay out of it."""
    checks = [*_recording_checks(soak), *_part_checks(soak), _clock_check(recorder, soak)]
    log = Downloader(recorder).copy(start=soak.facts["offset"]).data
    return checks, {
        "passed": all(check.passed for check in checks),
        "checks": [asdict(check) for check in checks],
        "not_measured": _NOT_MEASURED,
        "counts": soak.counts,
        "facts": soak.facts,
        "status": read_health(recorder).to_json(),
        "download_base64": base64.b64encode(log).decode(),
    }


def step_error(step: list[int]) -> float:
    """How far the filter's answer to a step strays from the lag that the firmware undoes."""
    values = np.array(step, np.float64)
    before, after = values[:4].mean(), values[-8:].mean()
    if abs(after - before) < _LEAST_STEP_COUNTS:
        return math.inf
    began = np.arange(4, 16, 0.05)[:, None]
    expected = -np.expm1(-np.maximum(np.arange(len(values)) - began, 0) / _LAG_SAMPLES)
    return float(np.abs((values - before) / (after - before) - expected).max(axis=1).min())


def _recording_checks(soak: Soak) -> list[Check]:
    counts, nominal_hz = soak.counts, soak.facts["sample_rate_hz"]
    ran_s, lost_s, wanted_s = (counts[name] * TIME_STEP_S for name in ("ran", "lost", "wanted"))
    resets = (counts["watchdogs"], counts["exceptions"], counts["power_ons"] - 1)
    rate_hz = counts["samples"] / max(ran_s - lost_s, TIME_STEP_S)
    told_hz = nominal_hz * (1 + soak.facts["fast_per_mille"] / 1000)
    errors = (counts["bus_errors"], counts["refusals"])
    mean_ms, longest_ms = counts["erases_ms"] / max(counts["checks"], 1), counts["longest_erase_ms"]
    stall_s, fifo_s = counts["longest_wait_ms"] / 1000, _FIFO_WORDS / nominal_hz
    faults = "; ".join(fault.description for fault in faults_in(counts["faults"]))
    return [
        Check("length", soak.is_over, f"{ran_s / HOUR:.3g} h of {wanted_s / HOUR:.3g}"),
        Check("no computer", not counts["requests"], f"{counts['requests']} requests came"),
        Check(
            "resets",
            not any(resets),
            "{} by the watchdog, {} after an error, {} by the power".format(*resets),
        ),
        Check("lost samples", not lost_s, f"{lost_s * nominal_hz:.0f} ({lost_s:.1f} s)"),
        Check(
            "sample rate",
            abs(rate_hz / told_hz - 1) < _RATE_TOLERANCE,
            f"{rate_hz:.1f} Hz; set to {nominal_hz}, and the chip says {told_hz:.1f}",
        ),
        Check(
            "bus errors", not any(errors), "{} failed transfers, {} refused bytes".format(*errors)
        ),
        Check(
            "erase times",
            longest_ms <= _SLOWEST_ERASE_MS,
            f"mean {mean_ms:.0f} ms, longest {longest_ms} ms, of {counts['checks']}",
        ),
        Check("longest stall", stall_s < fifo_s, f"{stall_s:.2f} s; the FIFO holds {fifo_s:.2f} s"),
        Check("faults", not faults, faults or "none"),
    ]


def _part_checks(soak: Soak) -> list[Check]:
    """Only the filter can fail. The recorder relies on none of the rest."""
    counts, facts = soak.counts, soak.facts
    error = step_error(facts["step"])
    levels = ", ".join(
        f"{counts[f'nz_{end}'] * MEAN_NZ_STEP_G:.4f} g at {counts[end] / 100:.1f} °C"
        for end in ("coldest", "warmest")
    )
    burst = "sound" if facts["reads_long"] else "not sound"
    latch = "clears" if facts["latch_clears"] else "does not clear"
    return [
        Check(
            "chip's filter",
            error < _STEP_TOLERANCE,
            f"a step strays {100 * error:.1f} % from a first-order lag",
        ),
        Check("FIFO", True, f"a long read is {burst}; the overrun latch {latch} when read"),
        Check("nz at rest", True, levels),
        Check("barometer", True, f"{counts['static_pa'] / 100:.1f} hPa at the end"),
        Check("pitot", True, f"{counts['pitot_retries']} reads had to be tried again"),
        Check(
            "board",
            True,
            f"{facts['flash_bytes'] // 1024} KiB of flash; "
            f"at least {counts['least_heap'] // 1000} kB of heap free",
        ),
    ]


def _clock_check(recorder: Recorder, soak: Soak) -> Check:
    before_s, now_s = soak.facts["clock_error_s"], _clock_error_s(recorder)
    if before_s is None or now_s is None:
        return Check("clock", True, "none is fitted and set")
    hours = (time.time() - soak.facts["asked_at"]) / HOUR
    return Check("clock", True, f"it gained {now_s - before_s:+.0f} s (±2) in {hours:.1f} h")


def _clock_error_s(recorder: Recorder) -> float | None:
    status = recorder.status()
    if status.clock is None or not status.has_clock_chip:
        return None
    return round(status.clock.timestamp() - time.time(), 1)


def _plain(parsed: Any) -> dict[str, Any]:
    return {name: value for name, value in parsed.items() if not name.startswith("_")}
