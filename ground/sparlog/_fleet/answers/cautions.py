"""The explanations and doubts that stand below any table of aircraft's damage."""

from collections.abc import Iterable, Sequence

from sparlog._fleet.bookkeeping.lives import AircraftLife
from sparlog._fleet.days import is_future
from sparlog._fleet.model import AircraftSummary
from sparlog._reference.display import REFERENCE_NOTE, suited_to
from sparlog._tables.result import Table

LIFE_NOTE = (
    "At 100 % life used, a part's safe life is over. The figure includes an estimate for loads and "
    "flying that were not recorded; the truth should be in its likely range 9 times in 10. A "
    "severity of 2 means that each hour wears the aircraft twice as fast as its fleet's average."
)
DAMAGE_NOTES = (
    "At a damage of 1, a typical part would crack. Damage is what was counted, plus what was added "
    "for loads and flying that were not recorded. At fleet rates is what the same recorded flying "
    "costs the type's average aircraft (Turner's Step 7A).",
)
CRACK_NOTE = (
    "An assumed crack has not been found. It is the largest that the last inspection could have "
    "missed, grown by the aircraft's own loads. Its date puts off no other limit or inspection."
)
_MOST_SLOW_NOTES = 4
_MOST_FLAGS = 12


def slow_log_notes(aircraft: Sequence[AircraftSummary]) -> list[str]:
    """Each aircraft's own note, or one for them all where they are many."""
    slow = [one for one in aircraft if one.slow_s]
    if len(slow) <= _MOST_SLOW_NOTES:
        return [f"{one.tail}: {one.slow_log_note}" for one in slow]
    return [
        f"{len(slow)} aircraft have flights from slow logs, which miss short gusts. Their damage "
        "includes an estimate for those, and is only as sure as its likely range."
    ]


def flag_notes(aircraft: Sequence[AircraftSummary]) -> list[str]:
    flags = [f"{one.tail}: {flag}" for one in aircraft for flag in one.flags]
    flags += [f"{one.tail}: {one.gap_note}" for one in aircraft if one.gap_note]
    if len(flags) <= _MOST_FLAGS:
        return flags
    flagged = sum(bool(one.flags or one.gap_note) for one in aircraft)
    return [
        *flags[:_MOST_FLAGS],
        f"In all, {flagged} aircraft have such doubts. See what needs attention.",
    ]


def life_notes(lives: Sequence[AircraftLife]) -> list[str]:
    """What the columns of life used, reference hours and severity mean."""
    assumed = [
        one for one in lives if one.yardstick.per_hour and not one.aircraft.has_absolute_life
    ]
    bases = dict.fromkeys(life.yardstick.basis for life in assumed)
    return [LIFE_NOTE, *[REFERENCE_NOTE] * bool(bases), *bases, *life_cautions(lives)]


def suited(lives: Iterable[AircraftLife], table: Table) -> Table:
    return suited_to((life.aircraft for life in lives), table)


def life_cautions(lives: Sequence[AircraftLife]) -> list[str]:
    types = {life.aircraft.name: life.aircraft for life in lives}.values()
    cautions = [
        f"Type {aircraft.name} is an example: its figures describe no real aircraft."
        for aircraft in types
        if aircraft.illustrative
    ]
    cautions += [
        f"Type {aircraft.name} gives no scatter factor for {', '.join(bare)}, so the life shown "
        "is the curve's own and not a safe life."
        for aircraft in types
        if aircraft.has_absolute_life
        and (bare := [point.name for point in aircraft.points if point.life.scatter_factor == 1])
    ]
    cautions += [CRACK_NOTE] * any(aircraft.has_cracks for aircraft in types)
    cautions += [
        f"Type {aircraft.name}, assumed crack at {point.name}: {warning}."
        for aircraft in types
        for point in aircraft.points
        if point.crack
        for warning in point.crack.crack.warnings
    ]
    cautions += slow_log_notes([life.summary for life in lives if life.aircraft.is_metal])
    if unknown := [life.tail for life in lives if not life.summary.known]:
        cautions.append(
            f"The damage of {', '.join(unknown)} is only a lower bound, or not final. "
            "See what needs attention for the reason."
        )
    if new := [
        life.tail for life in lives if life.dues and not (life.trend and life.trend.has_pace)
    ]:
        cautions.append(
            f"There is no forecast for {', '.join(new)}. One needs dated flights on at least two "
            "days within a year."
        )
    cautions += [
        f"{life.tail} has a flight dated {life.trend.last_day}, so its dates are late."
        for life in lives
        if life.trend is not None and is_future(life.trend.last_day)
    ]
    return cautions
