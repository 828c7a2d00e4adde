"""What a reader must know about a flight's figures: the assumptions, and what went wrong."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from sparlog._aircraft.model import AircraftType
from sparlog._damage.estimate.flight import Estimated
from sparlog._damage.model import PointDamage
from sparlog._damage.timeline import weight_is_known
from sparlog._flights.model import Flight
from sparlog._logs.doubts import MAY_BE_LOW
from sparlog._words.log_identity import notes_of
from sparlog._words.model import Lost

_METHOD = (
    "Turner's figure separates gusts from manoeuvres over the whole flight's peaks in the air, "
    "with K_M = {trough_ratio:g}, γ = {factor:g} and peaks at the middles of {width:g} g bins.",
    "Turner's figure has one GAG cycle for each landing, from the extreme stresses of that leg. "
    "Taxi bumps enter it only through that cycle, and unpaired troughs do no damage.",
    "Rainflow counts the whole stress sequence, ground included, with 1 g at every take-off and "
    "landing and the residue as half cycles. γ does not apply to it.",
    "An uncertain landing counts as a landing.",
    "These figures cover the recorded time only. A fleet fills the gaps and reports that apart.",
)
_MOST_DROPPED = 0.05
_GAP_EDGE_S = 5.0
_ESTIMATE = (
    "The estimate for a slow log fills in between its samples with gusts as strong as the samples "
    "around show, and with a jolt at each landing. Vibration that is there on the ground too is "
    "not added to. Extremes and exceedances are as recorded.",
    "The estimate's interval should hold the true damage 9 times in 10. It was set on simulated "
    "flights, and very little real fast data from light aircraft stands behind it.",
)


@cache
def _method(trough_ratio: float, factor: float, width_g: float) -> tuple[str, ...]:
    return tuple(
        line.format(trough_ratio=trough_ratio, factor=factor, width=width_g) for line in _METHOD
    )


def assumptions_of(flight: Flight, aircraft: AircraftType) -> tuple[str, ...]:
    """The same wording for every flight, so that a report can list each once."""
    words, method, units = flight.words, aircraft.method, aircraft.units
    lines = []
    if not weight_is_known(flight, aircraft):
        weight = aircraft.flight.default_weight / units.weight_size
        lines.append(f"No weight was known, so {weight:,g} {units.weight} is assumed.")
    for kind, steps, names in (
        ("configuration", words.configuration, words.identity.ranges.configurations),
        ("mission", words.mission, words.identity.ranges.missions),
    ):
        if not len(steps.value):
            lines.append(f"No {kind} was given, so {names[0]} is assumed.")
    lines += _method(method.manoeuvre_trough_ratio, method.data_handling_factor, method.peak_bin_g)
    lines += [
        f"At {point.name}, the dynamic factor {point.dynamic_factor:g} scales Turner's gusts, and "
        "every load in the air for rainflow."
        for point in aircraft.points
        if point.dynamic_factor != 1
    ]
    return tuple(lines)


def estimate_assumptions(estimated: Estimated) -> tuple[str, ...]:
    return _ESTIMATE if estimated.instrument else estimated.assumptions


def estimate_warnings(estimated: Estimated) -> Iterator[str]:
    if estimated.possible_exceedance:
        yield estimated.possible_exceedance
    if estimated.instrument:
        yield (
            f"the log ({estimated.instrument}) misses loads between its samples, so its damage is "
            "an estimate, with an interval"
        )


def warnings_of(
    flight: Flight, points: dict[str, PointDamage], aircraft: AircraftType, dropped_share: float
) -> tuple[str, ...]:
    return (
        *flight.words.warnings,
        *notes_of(flight.words, of_loads=True),
        *flight.warnings,
        *_about_the_record(flight),
        *_about_gaps(flight),
        *_about_dropouts(dropped_share),
        *_about_weight(flight, aircraft),
        *(line for name, damage in points.items() for line in _about_the_curve(name, damage)),
    )


def _about_the_record(flight: Flight) -> Iterator[str]:
    if flight.words.identity.bench:
        yield "this is a bench flight, and never counts towards an aircraft"
    if not flight.start_recorded:
        yield "the take-off was not recorded, so an unknown part of the flight is missing"
    for landing in flight.landings:
        if landing.kind == "unrecorded":
            yield "the full stop was not recorded; one landing is counted, and more may be missing"
        elif landing.doubt:
            yield f"the {landing.kind} at {landing.time_s:.0f} s is uncertain: {landing.doubt}"
    for event in flight.words.events:
        if event.fault:
            detail = f": {event.detail}" if event.detail else ""
            yield f"{event.name.replace('_', ' ')} at {event.time_s:.0f} s{detail}"


def _about_gaps(flight: Flight) -> Iterator[str]:
    lost_s: dict[tuple[Lost, str], float] = {}
    for gap in flight.words.gaps:
        if gap.lost == Lost.TURNING_POINTS:
            yield f"turning points are incomplete ({gap.cause}), so only Turner's figure is given"
            continue
        for start_s, end_s in flight.airborne:
            overlap_s = min(gap.end_s, end_s) - max(gap.start_s, start_s)
            if overlap_s > 0:
                lost_s[gap.lost, gap.cause] = lost_s.get((gap.lost, gap.cause), 0) + overlap_s
    for (lost, cause), time_s in lost_s.items():
        effect = "; the damage of that time is not included" if lost == Lost.LOADS else ""
        if effect and _holds_loads(flight, cause):
            yield f"{time_s:.0f} s of loads are in doubt ({cause}), so a fleet fills that time too"
            continue
        yield f"no {lost} for {max(time_s, 1):.0f} s in the air ({cause}){effect}"


def _holds_loads(flight: Flight, cause: str) -> bool:
    """A loose recorder goes on recording, and that is counted."""
    time_s = flight.words.turning_points.time_s
    return any(
        np.diff(time_s.searchsorted((gap.start_s + _GAP_EDGE_S, gap.end_s - _GAP_EDGE_S)))[0] > 1
        for gap in flight.words.gaps
        if gap.cause == cause and gap.lost == Lost.LOADS
    )


def _about_dropouts(share: float) -> Iterator[str]:
    """Each is too short to be a gap, but together they lose peaks."""
    if share > _MOST_DROPPED:
        yield f"nz is missing from {share:.0%} of the time in the air, so {MAY_BE_LOW}"


def _about_weight(flight: Flight, aircraft: AircraftType) -> Iterator[str]:
    maximum, units = aircraft.limits.max_weight, aircraft.units
    weights = flight.words.weights.value.tolist()
    if weights and aircraft.is_too_light(min(weights)):
        yield (
            f"the weight of {min(weights) / units.weight_size:,.6g} {units.weight} is below the "
            f"type's least of {aircraft.least_weight / units.weight_size:,.6g} {units.weight}, "
            "so the default weight is assumed. Check its unit, or give the true weight on Form A"
        )
    if maximum is not None and weights and max(weights) > maximum * (1 + 1e-4):
        yield (
            f"the weight of {max(weights) / units.weight_size:,.6g} {units.weight} is above the "
            f"type's maximum of {maximum / units.weight_size:,g} {units.weight}"
        )


def _about_the_curve(name: str, damage: PointDamage) -> Iterator[str]:
    if not any(part and (part.outside_damage or part.overloads) for part in damage):
        return
    if any(part.overloads for part in damage if part):
        yield (
            f"STATIC OVERLOAD at {name}: stress reaches the ultimate strength, where no fatigue "
            "curve holds. Inspect the aircraft, or check the type's stress coefficients"
        )
    elif outside := sum(part.outside_damage for part in damage.parts):
        share = outside / damage.damage
        amount = f"{share:.0%}" if share >= 0.01 else "under 1%"
        yield f"{amount} of the damage at {name} comes from outside its curve's valid range"
