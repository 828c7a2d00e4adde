"""Works out the shipped reference usages from the real logs in ../shared/flights.

With `--write`, it replaces their files. It always prints how well they stand for their own logs,
and how far reference hours move when the stresses or the curve are wrong.
"""

import json
import sys
import tomllib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.slow_traces import SHARED
from sparlog._aircraft.describe import type_text
from sparlog._aircraft.load import parse_type
from sparlog._aircraft.model import AircraftType
from sparlog._arrays import Floats
from sparlog._damage.analyse import analyse
from sparlog._damage.estimate.flight import filler_of
from sparlog._damage.estimate.instrument import coarse_step_g
from sparlog._damage.estimate.spacing import spacing_of
from sparlog._damage.model import FlightDamage
from sparlog._damage.sequence import LoadSequence, load_sequence
from sparlog._fatigue.pairing import pair_reversals
from sparlog._logs.options import LogOptions
from sparlog._reference.generic import generic_handbook
from sparlog._reference.hours import yardstick_of
from sparlog._reference.sensitivity import EXPONENTS, sensitivity_of
from sparlog._reference.shipped import FOLDER, shipped_usage
from sparlog._spectra.statistics import combined, flight_statistics
from sparlog._units import HOUR
from sparlog._words.detectors import excursions

_LOGS = {
    "touring": (
        "g1000-da40-clock-step",
        "g1000-sr22-not-utf8",
        "g1000-sr22-plain",
        "g5-three-flights",
        "skyview-zero-last-row",
    ),
    "training": (
        "g1000-c172-circuits",
        "g1000-c172-stalls",
        "g1000-c172-stop-and-goes",
        "g1000-c172-touch-and-goes",
        "g1000-nul-padded",
    ),
}
"""Each is taken for another aircraft. Their serial numbers are blanked."""
_DRAWS = 8
_CYCLE_STEP_G, _PEAK_STEP_G, _FIRST_LEVEL = 0.04, 0.05, 3
_POWER_LAW = {"model": "power-law", "amplitude": 11, "cycles": 1e5, "mean_stress": "none"}
_OTHER_CURVES: dict[str, dict[str, Any]] = {
    "power law of 3": _POWER_LAW | {"exponent": 3},
    "power law of 6": _POWER_LAW | {"exponent": 6},
    "RAeS, by Sewell": {"model": "raes", "author": "sewell"},
    "RAeS, by Douglas": {"model": "raes", "author": "douglas"},
}


def _generic(log: Path, usage: str, stress: float = 1.0, curve: str = "") -> AircraftType:
    keys = tomllib.loads(type_text(generic_handbook([log], LogOptions()), is_generic=True))
    keys["reference"]["usage"] = usage
    keys["curves"]["joint"] = _OTHER_CURVES.get(curve, keys["curves"]["joint"])
    for where in ("air", "ground"):
        keys["points"][0][where] = {k: stress * v for k, v in keys["points"][0][where].items()}
    return parse_type(log, keys, log.parent)[0]


def _drawn(flown: FlightDamage, aircraft: AircraftType) -> Iterator[LoadSequence]:
    """Traces that the log could have come from, as the estimate draws them."""
    flight, gate_g = flown.flight, aircraft.recorder.turning_point_gate_g
    step_g = coarse_step_g(flight.words.samples.value)
    filler, impact_g = filler_of(flight, aircraft, spacing_of(flight), step_g)
    for number in range(_DRAWS):
        trace = filler.draw(number, gate_g, impact_g)
        yield load_sequence(trace.time_s, trace.value, flown.timeline)


def _cycles(sequence: LoadSequence) -> Iterator[tuple[str, float, float, float]]:
    """Paired as at a wing, which hangs while it is on the ground."""
    first, second, count = pair_reversals(np.where(sequence.in_air, 1, -0.2) * sequence.nz)
    nz = (_CYCLE_STEP_G * np.rint(sequence.nz / _CYCLE_STEP_G)).round(2).tolist()
    for *ends, times in zip(first.tolist(), second.tolist(), count.tolist(), strict=True):
        (low_in_air, low), (high_in_air, high) = sorted(
            (sequence.in_air[at], nz[at]) for at in ends
        )
        if low_in_air != high_in_air:
            yield "gag", high, low, times
        elif high != low:
            yield "air" if high_in_air else "ground", high, low, times


def _peaks(nz: Floats, aircraft: AircraftType) -> Floats:
    recorder = aircraft.recorder
    return nz[excursions(nz, recorder.peak_threshold_g, recorder.peak_release_g)[0]]


def _exceedances(peaks: Sequence[Floats], draws: int) -> list[list[float]]:
    nz = np.concatenate(peaks)
    steps = (nz - 1) / _PEAK_STEP_G
    levels = [
        *range(int(steps.min()), 1 - _FIRST_LEVEL),
        *range(_FIRST_LEVEL, int(steps.max()) + 1),
    ]
    return [
        [round(1 + level * _PEAK_STEP_G, 2), np.count_nonzero(steps / level >= 1 - 1e-9) / draws]
        for level in levels
    ]


def _worked_out(logs: Sequence[Path], usage: str) -> dict[str, Any]:
    cycles: dict[tuple[str, float, float], float] = defaultdict(float)
    peaks, logged, flights = [], [], []
    for log in logs:
        aircraft = _generic(log, usage)
        for flown in analyse([log], aircraft).flights:
            flights.append(flown.flight)
            own = flown.flight.words.peaks
            as_logged = load_sequence(own.time_s, own.nz, flown.timeline)
            logged.append(as_logged.nz[as_logged.in_air])
            for sequence in _drawn(flown, aircraft):
                peaks.append(_peaks(sequence.nz[sequence.in_air], aircraft))
                for kind, high, low, times in _cycles(sequence):
                    cycles[kind, high, low] += times / _DRAWS
    stored: dict[str, Any] = {
        "hours": round(sum(one.airborne_s for one in flights) / HOUR, 3),
        "aircraft": len(logs),
        "landings": sum(one.landing_count for one in flights),
        "peaks": _exceedances(peaks, _DRAWS),
        "logged_peaks": _exceedances(logged, 1),
    }
    for (kind, high, low), times in sorted(cycles.items()):
        stored.setdefault(kind, []).append([high, low, times])
    return stored


def _per_hour(log: Path, usage: str, stress: float = 1.0, curve: str = "") -> tuple[float, float]:
    """The log's reference hours for each hour, and its hours."""
    aircraft = _generic(log, usage, stress, curve)
    flights = analyse([log], aircraft).flights
    hours = sum(one.flight.airborne_s for one in flights) / HOUR
    damage = sum(one.estimates["wing"].damage for one in flights)
    return damage / yardstick_of(aircraft).per_hour["wing"] / hours, hours


def _check_sensitivity(logs: Sequence[Path], given: Floats) -> None:
    """What Sparlog says of other curves, from sums alone, against analysing each log again."""
    errors = []
    for log, own in zip(logs, given, strict=True):
        aircraft = _generic(log, "touring")
        flights = analyse([log], aircraft).flights
        wing = [one.estimates["wing"] for one in flights]
        share = sum(one.gag for one in wing) / sum(one.damage for one in wing)
        sums = combined(flight_statistics(one, aircraft) for one in flights)
        said = sensitivity_of(sums, share, aircraft, aircraft.points[0], yardstick_of(aircraft))
        lines = (f"power law of {exponent}" for exponent in EXPONENTS)
        true = [1.0, *(_per_hour(log, "touring", 1.0, line)[0] / own for line in lines)]
        errors += [said.curve[0] / min(true), said.curve[1] / max(true)] if said else []
    print(
        f"The range shown for other curves: {min(errors):.2f} to {max(errors):.2f} of the true one"
    )


def main() -> None:
    logs = {name: [SHARED / "flights" / f"{one}.csv" for one in own] for name, own in _LOGS.items()}
    if not (SHARED / "flights").is_dir():
        print("Left out: the real logs are not in ../shared/flights.")
        return
    for name, own in logs.items():
        if "--write" in sys.argv:
            text = json.dumps(_worked_out(own, name), separators=(",", ":"))
            (FOLDER / f"{name}.json").write_text(
                text.replace(',"', ',\n"') + "\n", encoding="utf-8"
            )
        usage, (costs, hours) = shipped_usage(name), np.transpose([_per_hour(x, name) for x in own])
        print(
            f"{name}: {usage.hours:.1f} h with {usage.landings_per_hour:.1f} landings an hour. Its "
            f"own logs cost {np.average(costs, weights=hours):.2f} reference hours an hour."
        )
    every = [log for own in logs.values() for log in own]
    given = np.array([_per_hour(log, "touring")[0] for log in every])
    print("Against touring:", *(f"{log.stem} {x:.2f}" for log, x in zip(every, given, strict=True)))
    _check_sensitivity(every, given)
    for stress, curve in [(0.75, ""), (1.25, ""), *((1.0, name) for name in _OTHER_CURVES)]:
        moved = np.array([_per_hour(log, "touring", stress, curve)[0] for log in every]) / given
        print(f"{curve or f'stress × {stress}'}: {moved.min():.2f} to {moved.max():.2f} times that")


if __name__ == "__main__":
    main()
