"""Tells a change of type that can move a flight's figures from one that only judges them."""

import numpy as np

from sparlog._aircraft.model import AircraftType
from sparlog._aircraft.stress import StressModel
from sparlog._aircraft.stress_table import StressTable

_ONLY_JUDGING = {"life", "zone", "reference", "illustrative", "format"}
"""Keys of a type or of its points. Any other, a new one too, is taken to move figures."""


def analysed_alike(old: AircraftType, new: AircraftType) -> bool:
    return _analysed(old) == _analysed(new)


def _analysed(aircraft: AircraftType) -> list[object]:
    return [
        _comparable(value)
        for block in (aircraft, *aircraft.points)
        for key, value in block
        if key not in _ONLY_JUDGING and key != "points"
    ]


def _comparable(value: object) -> object:
    if not isinstance(value, StressModel) or not isinstance(
        table := value.coefficients, StressTable
    ):
        return value
    arrays = map(np.asarray, (*table.limits, table.row_of_cell, table.coefficients))
    return value.reference_weight, table.names, [(one.shape, one.tobytes()) for one in arrays]
