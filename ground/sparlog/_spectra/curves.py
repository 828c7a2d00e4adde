"""Exceedance curves: how often a peak reaches each level, per 1,000 hours and per nautical mile."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import Annotated, NamedTuple, NotRequired, TypedDict

import numpy as np

from sparlog._aircraft.fields import Units
from sparlog._aircraft.reference import ExceedanceCurve
from sparlog._arrays import Floats
from sparlog._flights.conditions import band_text
from sparlog._spectra.statistics import (
    GUST_VELOCITY_CLASS,
    MANOEUVRE_S,
    NZ_CLASS_G,
    Kind,
    Statistics,
    Tally,
)
from sparlog._tables.result import Cell, Column, Table, percent_text
from sparlog._tables.rows import Show, columns_of
from sparlog._units import HOUR, NAUTICAL_MILE


class Quantity(StrEnum):
    NZ = "nz"
    GUST = "gust"
    MANOEUVRE = "manoeuvre"
    GUST_VELOCITY = "gust-velocity"


class Split(StrEnum):
    AIRCRAFT = "aircraft"
    KIND = "kind"
    MISSION = "mission"
    ALTITUDE = "altitude"


_COUNTED: dict[Quantity, tuple[str, tuple[Kind, ...]]] = {
    Quantity.NZ: ("Load factor", ("gust", "manoeuvre")),
    Quantity.GUST: ("Gust load", ("gust",)),
    Quantity.MANOEUVRE: ("Manoeuvre load", ("manoeuvre",)),
    Quantity.GUST_VELOCITY: ("Derived gust velocity", ("gust velocity",)),
}


@dataclass(frozen=True)
class Branch:
    """The peaks that reached each level, going outwards from level flight."""

    level: Floats
    count: Floats


@dataclass(frozen=True)
class Curve:
    name: str
    hours: float
    distance_nm: float
    up: Branch
    down: Branch
    slow_share: float = 0.0
    """Of its hours, from slow logs."""

    @property
    def per_hour(self) -> tuple[tuple[float, ...], tuple[float, ...]]:
        """Its levels, rising, and how often in an hour each is reached."""
        levels = np.concatenate((self.down.level[::-1], self.up.level))
        counts = np.concatenate((self.down.count[::-1], self.up.count))
        return tuple(levels.tolist()), tuple((counts / self.hours).tolist())

    def per_1000_h(self, branch: Branch) -> Floats:
        return branch.count * 1000 / self.hours

    def per_nm(self, branch: Branch) -> Floats:
        """NaN where the distance is not known."""
        return branch.count / (self.distance_nm or math.nan)


class Spectrum(NamedTuple):
    title: str
    level_title: str
    level_unit: str
    curves: tuple[Curve, ...]
    notes: tuple[str, ...]
    reference: tuple[ExceedanceCurve, ...] = ()
    """The usage to compare with, which plots draw behind the curves."""
    reference_name: str = ""

    @property
    def caution(self) -> str:
        """Curves show what was recorded, with nothing added for what slow logs missed."""
        slow = [f"{c.name} ({percent_text(c.slow_share)})" for c in self.curves if c.slow_share]
        if not slow:
            return ""
        return (
            "Slow logs miss short peaks and shave the others, so curves with hours from them are "
            f"too low. Their share of the hours: {', '.join(slow)}."
        )


def spectrum_of(
    subjects: Mapping[str, Statistics],
    units: Units,
    by: Split,
    quantity: Quantity,
    mission: str | None = None,
) -> Spectrum:
    """A curve for each subject, or for each part of the first where `by` splits it."""
    threshold_g = max(statistics.threshold_g for statistics in subjects.values())
    first_name, first = next(iter(subjects.items()))
    if by is Split.AIRCRAFT:
        parts = [(name, _summed(each, mission), quantity) for name, each in subjects.items()]
    elif by is Split.KIND:
        whole = _summed(first, mission)
        parts = [("gusts", whole, Quantity.GUST), ("manoeuvres", whole, Quantity.MANOEUVRE)]
        quantity = Quantity.NZ
    else:
        parts = [(name, tally, quantity) for name, tally in _split(first, by, mission, units)]
    curves = [_curve(*part, threshold_g) for part in parts if part[1].measured_s]
    notes = ["Peaks in the air, over the time and distance in which loads were recorded."]
    if by is Split.KIND or quantity is not Quantity.NZ:
        notes.append(f"An excursion of {MANOEUVRE_S:g} s or more is a manoeuvre, others are gusts.")
    is_velocity = quantity is Quantity.GUST_VELOCITY
    if is_velocity:
        notes.append(f"Gusts too weak to cause {threshold_g:g} g are not counted.")
    subject = first_name if mission is None else f"{first_name}, {mission}"
    return Spectrum(
        title=f"{_COUNTED[quantity][0]} exceedances of {subject}",
        level_title="Derived gust velocity" if is_velocity else "nz",
        level_unit="m/s" if is_velocity else "g",
        curves=tuple(curves),
        notes=tuple(notes),
    )


def whole_curve(name: str, statistics: Statistics) -> Curve | None:
    """Of all its peaks of nz. None if no loads were recorded."""
    tally = _summed(statistics, None)
    return _curve(name, tally, Quantity.NZ, statistics.threshold_g) if tally.measured_s else None


def _summed(statistics: Statistics, mission: str | None) -> Tally:
    total = Tally()
    for segment, tally in statistics.segments.items():
        if mission in (None, segment.mission):
            total.add(tally)
    return total


def _split(
    statistics: Statistics, by: Split, mission: str | None, units: Units
) -> list[tuple[str, Tally]]:
    parts: dict[str, Tally] = {}
    order = sorted(statistics.segments, key=lambda s: s if by is Split.MISSION else s.altitude)
    for segment in order:
        if mission in (None, segment.mission):
            altitude = f"{band_text(segment.altitude, units.altitude_size)} {units.altitude}"
            name = segment.mission if by is Split.MISSION else altitude
            parts.setdefault(name, Tally()).add(statistics.segments[segment])
    return list(parts.items())


def _curve(name: str, tally: Tally, quantity: Quantity, threshold_g: float) -> Curve:
    classes: Counter[int] = Counter()
    for (kind, size), count in tally.peaks.items():
        if kind in _COUNTED[quantity][1]:
            classes[size] += count
    if quantity is Quantity.GUST_VELOCITY:
        origin, step, first = 0.0, GUST_VELOCITY_CLASS, 1
    else:
        # A level below the threshold would show too few peaks, so the curve starts above it.
        origin, step, first = 1.0, NZ_CLASS_G, math.ceil(round(threshold_g / NZ_CLASS_G, 6))

    def branch(sign: int) -> Branch:
        steps = np.arange(first, max((sign * size for size in classes), default=0))
        counts = np.array([classes[sign * (n + 1)] for n in steps.tolist()], np.float64)
        levels: Floats = origin + sign * step * steps.astype(np.float64)
        return Branch(levels.round(6), counts[::-1].cumsum()[::-1])

    hours, distance_nm = tally.measured_s / HOUR, tally.distance / NAUTICAL_MILE
    return Curve(name, hours, distance_nm, branch(1), branch(-1), tally.slow_s / tally.measured_s)


class LevelRow(TypedDict):
    """It has one of the two kinds of level."""

    curve: Annotated[str, Show("Curve")]
    nz: NotRequired[float]
    gust_velocity_m_per_s: NotRequired[float]
    peaks: Annotated[int, Show("Peaks at or beyond")]
    per_1000_hours: Annotated[float, Show("Per 1,000 h", number_format=",.1f")]
    per_nautical_mile: Annotated[float | None, Show("Per nautical mile")]


def spectrum_table(spectrum: Spectrum) -> Table:
    rows: list[tuple[Cell, ...]] = []
    for curve in spectrum.curves:
        points = [
            point
            for side in (curve.up, curve.down)
            for point in zip(
                side.level, side.count, curve.per_1000_h(side), curve.per_nm(side), strict=True
            )
        ]
        rows += [
            (curve.name, float(level), int(count), float(per_1000_h), float(per_nm))
            for level, count, per_1000_h, per_nm in sorted(points, reverse=True)
        ]
    level_key = "nz" if spectrum.level_unit == "g" else "gust_velocity_m_per_s"
    columns = columns_of(LevelRow)
    columns.insert(1, Column(level_key, spectrum.level_title, spectrum.level_unit, ".2f"))
    bases = [f"{c.name}: {c.hours:,.1f} h, {c.distance_nm:,.0f} nm." for c in spectrum.curves]
    notes = (*bases, *spectrum.notes, *filter(None, [spectrum.caution]))
    return Table(spectrum.title, columns, rows, notes)
