"""The usages that come with Sparlog. `benchmarks/reference_usages.py` works them out."""

import json
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from sparlog._aircraft.reference import ExceedanceCurve
from sparlog._reference.usage import Usage

FOLDER = Path(__file__).parent / "usages"


class ShippedUsage(NamedTuple):
    hours: float
    aircraft: int
    landings_per_hour: float
    usage: Usage
    peaks: ExceedanceCurve
    """With the estimate for what its slow logs missed, as `usage` is."""
    logged_peaks: ExceedanceCurve
    """As its logs show them, to set beside other slow logs."""


@cache
def shipped_usage(name: str) -> ShippedUsage:
    """The file holds totals over all its hours."""
    stored = json.loads((FOLDER / f"{name}.json").read_text(encoding="utf-8"))
    hours = stored["hours"]
    cycles = (np.array(stored[kind]) / (1, 1, hours) for kind in ("air", "ground", "gag"))
    peaks, logged = (
        ExceedanceCurve(tuple(nz for nz, _ in rows), tuple(count / hours for _, count in rows))
        for rows in (stored["peaks"], stored["logged_peaks"])
    )
    landings = stored["landings"] / hours
    return ShippedUsage(hours, stored["aircraft"], landings, Usage(*cycles), peaks, logged)
