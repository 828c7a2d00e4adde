"""One flight's estimates: the mean damage of some traces that its samples could have come from."""

from dataclasses import dataclass

import numpy as np

from sparlog._aircraft.model import AircraftType
from sparlog._arrays import Floats
from sparlog._damage.estimate.fill import Filler
from sparlog._damage.estimate.instrument import coarse_step_g, instrument_name
from sparlog._damage.estimate.interval import TURNER_RATIOS, Coarseness, bounds
from sparlog._damage.estimate.limits import possible_exceedance
from sparlog._damage.estimate.response import expected_response
from sparlog._damage.estimate.roughness import roughness_of
from sparlog._damage.estimate.small_cycles import ASSUMPTION, with_small_cycles
from sparlog._damage.estimate.spacing import Spacing, spacing_of
from sparlog._damage.estimate.touchdowns import firm_impact_g, touchdowns, usual_impact_g
from sparlog._damage.model import Estimate, PointDamage
from sparlog._damage.point import rainflow_damages
from sparlog._damage.stress import Coefficients
from sparlog._damage.timeline import Timeline
from sparlog._flights.model import Flight
from sparlog._words.model import Series

_FEWEST_SAMPLES = 4
_LEAST_SLOW_SHARE = 0.02
"""A fast log with less of its airborne time in short holes is still a fast log."""
_TICKS_DRAWN, _FEWEST_DRAWS, _MOST_DRAWS = 120_000, 2, 12
"""A long flight averages over its own gusts, so it needs fewer draws than a short one."""
_SURE_VIBRATION_SHARE = 0.5
"""For the top of the interval, the rest of what looks like vibration is taken for gusts."""


@dataclass(frozen=True)
class Drawn:
    """Traces that a slow log could have come from, and last the first again on harsher terms."""

    traces: list[Series]
    coarseness: Coarseness


@dataclass(frozen=True)
class Estimated:
    estimates: dict[str, Estimate]
    instrument: str | None = None
    possible_exceedance: str = ""
    assumptions: tuple[str, ...] = ()
    drawn: Drawn | None = None


def estimate_flight(
    flight: Flight,
    timeline: Timeline,
    points: dict[str, PointDamage],
    stress: Coefficients,
    aircraft: AircraftType,
    *,
    fill: bool,
) -> Estimated:
    """Without `fill`, the instrument is named and the estimates are the counts."""
    samples, gate_g = flight.words.samples, aircraft.recorder.turning_point_gate_g
    as_counted = {name: _as_counted(one, fill) for name, one in points.items()}
    if any(one.rainflow is None for one in points.values()):
        return Estimated(as_counted)
    if fill and len((small := flight.words.small_cycles).count):
        allowed = {
            one.name: with_small_cycles(
                points[one.name],
                small,
                timeline,
                one,
                stress.row(row),
                aircraft.curves[one.curve],
            )
            for row, one in enumerate(aircraft.points)
        }
        return Estimated(allowed, assumptions=(ASSUMPTION,))
    if len(samples.value) < _FEWEST_SAMPLES:
        return Estimated(as_counted)
    spacing, step_g = spacing_of(flight), coarse_step_g(samples.value)
    step_s = spacing.usual_step_s
    is_slow = spacing.slow_s > _LEAST_SLOW_SHARE * flight.airborne_s
    if not step_s or not (is_slow or step_g > gate_g):
        return Estimated(as_counted)
    instrument = instrument_name(flight.words.log_format, step_s, step_g)
    if not fill:
        return Estimated(as_counted, instrument)

    filler, impact_g = filler_of(flight, aircraft, spacing, step_g)
    count = min(max(_TICKS_DRAWN // len(filler), _FEWEST_DRAWS), _MOST_DRAWS)
    draws = [filler.draw(number, gate_g, impact_g) for number in range(count)]
    harsher = filler.draw(0, gate_g, firm_impact_g(flight), _SURE_VIBRATION_SHARE)
    traces = [*draws, harsher]
    coarseness = Coarseness(step_s, step_g and step_g / float(np.ptp(samples.value)))
    estimates = {
        name: _estimate(points[name], drawn, flight, coarseness)
        for name, drawn in rainflow_damages(traces, timeline, stress, aircraft).items()
    }
    missed = possible_exceedance(flight, draws, step_s, step_g, aircraft.limits)
    return Estimated(estimates, instrument, missed, drawn=Drawn(traces, coarseness))


def filler_of(
    flight: Flight, aircraft: AircraftType, spacing: Spacing, step_g: float
) -> tuple[Filler, float]:
    """What draws the traces behind a slow log, and the impact taken for its landings."""
    samples, jolts = flight.words.samples, touchdowns(flight, spacing)
    response = expected_response(flight, aircraft, spacing.tick_s)
    roughness = roughness_of(samples.value, spacing, response.correlation(), step_g, jolts.sample)
    return Filler(samples, spacing, roughness, response, jolts), usual_impact_g(roughness, spacing)


def _estimate(
    count: PointDamage, drawn: Floats, flight: Flight, coarseness: Coarseness
) -> Estimate:
    """`drawn` has a row for each draw, and last the first draw again on harsher terms."""
    gag = count.parts[-1]
    counted = np.append(count.by_condition, gag.total)
    if flight.unseen_landings:
        # The crew's landings are the last GAG entry. They grow as those that were found do.
        unseen, found = float(gag.damage[-1]), float(gag.damage[:-1].sum())
        drawn[:, -1] += unseen * (np.maximum(drawn[:, -1] / found, 1) if found else 1)
    change = drawn[:-1].mean(axis=0) - counted
    added, gains = float(change.sum()), np.maximum(change, 0)
    harsher = max(float(drawn[-1].sum() - drawn[0].sum()), 0)
    if added <= 1e-9 * count.damage:
        low, high = bounds(count.damage, 0, harsher, coarseness)
        return Estimate(count.by_condition, gag.total, low, high, count.damage)
    # A cycle may move to another condition as it grows. No part falls below its count for that.
    best = counted + gains * (added / gains.sum())
    return Estimate(best[:-1], float(best[-1]), *bounds(count.damage, added, harsher, coarseness))


def _as_counted(count: PointDamage, with_interval: bool) -> Estimate:
    damage = count.damage
    least, most = TURNER_RATIOS if with_interval and count.rainflow is None else (1, 1)
    return Estimate(
        count.by_condition, count.parts[-1].total, damage / most, damage / least, damage
    )
