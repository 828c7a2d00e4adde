"""A recorder's settings: one record for its settings file, the link and the Type 1 word.

Numbers are stored as 32-bit floats, so compare two settings by their encoded bytes.
"""

import math
from dataclasses import asdict, dataclass, fields
from typing import Any

from construct import (
    Array,
    Const,
    ConstructError,
    ExprAdapter,
    Flag,
    Float32b,
    GreedyBytes,
    Int8sb,
    Int8ub,
    Int16ub,
    Prefixed,
    PrefixedArray,
    Struct,
)

from sparlog_protocol.checksum import CRC_BYTES, has_crc, with_crc
from sparlog_protocol.errors import FormatError, NewerVersionError

SETTINGS_VERSION = 1
NO_RANGE = 15
"""The range, configuration or mission that stands for unknown, or for none."""
MAX_TAIL_BYTES = 24
MAX_TYPE_NAME_BYTES = 120


@dataclass(frozen=True)
class Calibration:
    """nz = gain × (up · acceleration in g) + offset_g, in the accelerometer's own axes.

    Impact pressure = pitot_sign × the sensor's differential pressure − pitot_zero_pa.
    """

    up: tuple[float, float, float] = (0.0, 0.0, 1.0)
    gain: float = 1.0
    offset_g: float = 0.0
    pitot_zero_pa: float = 0.0
    pitot_sign: int = 1
    accelerometer_calibrated: bool = False
    pitot_calibrated: bool = False


@dataclass(frozen=True)
class Settings:
    """Everything in SI. The defaults are what a recorder uses when it has no settings."""

    sample_rate_hz: int = 208
    pitot_range_psi: int = 5
    flap_switch: bool = False
    weight_on_wheels: bool = False
    flaps_configuration: int = NO_RANGE
    """The position in `configurations` that the flap switch selects."""
    lowpass_hz: float = 8.0
    peak_threshold_g: float = 0.1
    peak_release_g: float = 0.03
    turning_point_gate_g: float = 0.05
    takeoff_airspeed: float = 28.0
    landing_airspeed: float = 18.0
    touch_and_go_airspeed: float | None = None
    max_nz: float | None = None
    min_nz: float | None = None
    hard_landing_nz: float | None = None
    never_exceed_airspeed: float | None = None
    calibration: Calibration = Calibration()
    tail: str = ""
    type_name: str = ""
    airspeed_limits: tuple[float, ...] = ()
    altitude_limits: tuple[float, ...] = ()
    weight_limits: tuple[float, ...] = ()
    configurations: tuple[str, ...] = ()
    missions: tuple[str, ...] = ()


OPTIONAL_FLOAT = ExprAdapter(
    Float32b,
    lambda number, _: None if math.isnan(number) else number,
    lambda number, _: math.nan if number is None else number,
)
"""A 32-bit float in which NaN stands for None."""

_TEXT = ExprAdapter(
    Prefixed(Int8ub, GreedyBytes),
    lambda data, _: data.decode(errors="replace"),
    lambda text, _: text.encode(),
)
"""UTF-8. A recorder takes any bytes for a name, and one bad name must not cost all its settings."""
_LIMITS = PrefixedArray(Int8ub, Float32b)
_NAMES = PrefixedArray(Int8ub, _TEXT)

SETTINGS = Struct(
    "version" / Const(SETTINGS_VERSION, Int8ub),
    "sample_rate_hz" / Int16ub,
    "pitot_range_psi" / Int8ub,
    "flap_switch" / Flag,
    "weight_on_wheels" / Flag,
    "flaps_configuration" / Int8ub,
    "lowpass_hz" / Float32b,
    "peak_threshold_g" / Float32b,
    "peak_release_g" / Float32b,
    "turning_point_gate_g" / Float32b,
    "takeoff_airspeed" / Float32b,
    "landing_airspeed" / Float32b,
    "touch_and_go_airspeed" / OPTIONAL_FLOAT,
    "max_nz" / OPTIONAL_FLOAT,
    "min_nz" / OPTIONAL_FLOAT,
    "hard_landing_nz" / OPTIONAL_FLOAT,
    "never_exceed_airspeed" / OPTIONAL_FLOAT,
    "calibration"
    / Struct(
        "up" / Array(3, Float32b),
        "gain" / Float32b,
        "offset_g" / Float32b,
        "pitot_zero_pa" / Float32b,
        "pitot_sign" / Int8sb,
        "accelerometer_calibrated" / Flag,
        "pitot_calibrated" / Flag,
    ),
    "tail" / _TEXT,
    "type_name" / _TEXT,
    "airspeed_limits" / _LIMITS,
    "altitude_limits" / _LIMITS,
    "weight_limits" / _LIMITS,
    "configurations" / _NAMES,
    "missions" / _NAMES,
)


def encode_settings(settings: Settings) -> bytes:
    """The record with its CRC, as the recorder keeps it in its settings file."""
    for what, text, most in (
        ("tail", settings.tail, MAX_TAIL_BYTES),
        ("type's name", settings.type_name, MAX_TYPE_NAME_BYTES),
    ):
        if len(text.encode()) > most:
            raise FormatError(f"the {what} is longer than the recorder's {most} bytes")
    return with_crc(SETTINGS.build(asdict(settings)))


def decode_settings(data: bytes) -> Settings:
    if not has_crc(data):
        raise FormatError("the settings fail their checksum")
    if data[0] > SETTINGS_VERSION:
        raise NewerVersionError("the settings record", data[0], SETTINGS_VERSION)
    try:
        parsed = SETTINGS.parse(data[:-CRC_BYTES])
    except ConstructError as error:
        raise FormatError("the settings are malformed") from error
    parsed["calibration"] = Calibration(**_values(Calibration, parsed.calibration))
    return Settings(**_values(Settings, parsed))


def _values(record: type, parsed: Any) -> dict[str, Any]:
    values = {field.name: parsed[field.name] for field in fields(record)}
    return {name: tuple(v) if isinstance(v, list) else v for name, v in values.items()}
