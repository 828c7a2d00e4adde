"""Names vibration, with its share of the damage. It still counts: the wing may have felt it.

Only turning points are used, so a download and a log are judged alike.
"""

from collections.abc import Iterator, Mapping

import numpy as np

from sparlog._aircraft.model import AircraftType
from sparlog._arrays import Bools, Floats
from sparlog._damage.model import PointDamage
from sparlog._damage.point import rainflow_damages
from sparlog._damage.stress import Coefficients
from sparlog._damage.timeline import Timeline
from sparlog._flights.model import Flight
from sparlog._words.detectors import turning_points
from sparlog._words.model import Series

_GUSTS_HZ = 2.0
"""Gust loads on a light aircraft reach about this."""
_QUICK_S = 0.21
_BLOCK_S, _LEAST_QUICK = 5.0, 15
"""A block vibrates if nz turns back this often in it, each time sooner than `_QUICK_S`."""
_FEWEST_BLOCKS = 3
"""A landing alone shakes the aircraft for less."""
_GRID_HZ = 50.0
_LEAST_SHARE = 0.1


def vibration_warnings(
    flight: Flight,
    timeline: Timeline,
    points: Mapping[str, PointDamage],
    stress: Coefficients,
    aircraft: AircraftType,
) -> Iterator[str]:
    turns = flight.words.turning_points
    shaking = _shaking(turns.time_s)
    if shaking is None or not any(one.rainflow for one in points.values()):
        return
    calm = _without_vibration(turns, shaking, aircraft.recorder.turning_point_gate_g)
    shares = {
        name: 1 - damage.sum() / points[name].damage
        for name, damage in rainflow_damages([calm], timeline, stress, aircraft).items()
        if points[name].rainflow
    }
    listed = [
        f"{'over 99%' if share > 0.99 else f'{share:.0%}'} at {name}"
        for name, share in shares.items()
        if share >= _LEAST_SHARE
    ]
    if listed:
        yield (
            f"vibration above {_GUSTS_HZ:g} Hz makes much of the damage: {', '.join(listed)}. It "
            "is counted. If only the sensor shakes, stiffen its mount or lower lowpass_hz"
        )


def _shaking(time_s: Floats) -> Bools | None:
    """Which turning points lie in blocks that vibrate, if enough do."""
    quick_s = time_s[1:].compress(time_s[1:] - time_s[:-1] < _QUICK_S)
    spans_s = quick_s[_LEAST_QUICK - 1 :] - quick_s[: 1 - _LEAST_QUICK]
    if np.count_nonzero(spans_s <= _BLOCK_S) < _FEWEST_BLOCKS:
        return None
    blocks, counts = np.unique(quick_s // _BLOCK_S, return_counts=True)
    blocks = blocks[counts >= _LEAST_QUICK]
    return np.isin(time_s // _BLOCK_S, blocks) if len(blocks) >= _FEWEST_BLOCKS else None


def _without_vibration(turns: Series, shaking: Bools, gate_g: float) -> Series:
    from scipy.signal import butter, sosfiltfilt  # slow to import, and most flights do not need it

    # Long steps are shortened, so that the work does not grow with the time between the blocks.
    closed_s = np.concatenate(((0.0,), np.minimum(np.diff(turns.time_s), 1 / _GUSTS_HZ).cumsum()))
    grid_s = np.arange(0, closed_s[-1], 1 / _GRID_HZ)
    trace = np.interp(grid_s, closed_s, turns.value)
    smooth = sosfiltfilt(butter(2, _GUSTS_HZ, fs=_GRID_HZ, output="sos"), trace, padlen=0)
    nz = np.where(shaking, np.interp(closed_s, grid_s, smooth), turns.value)
    kept = turning_points(nz, gate_g)
    return Series(turns.time_s[kept], nz[kept])
