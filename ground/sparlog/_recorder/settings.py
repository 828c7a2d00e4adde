"""A recorder's settings, from an aircraft type, a tail and a calibration.

Each of the three can be changed without disturbing the other two.
"""

from dataclasses import replace

from construct import ConstructError

from sparlog._aircraft.model import AircraftType
from sparlog._errors import SparlogError
from sparlog_protocol.errors import FormatError, NewerVersionError
from sparlog_protocol.settings import NO_RANGE, Settings, decode_settings, encode_settings


def recorder_settings(aircraft: AircraftType, tail: str = "") -> Settings:
    """The settings of a recorder that is not calibrated."""
    ranges, recorder, flaps = aircraft.ranges, aircraft.recorder, aircraft.flaps_configuration
    return Settings(
        sample_rate_hz=recorder.sample_rate_hz,
        pitot_range_psi=recorder.pitot_range_psi,
        flap_switch=recorder.flap_switch,
        weight_on_wheels=recorder.weight_on_wheels,
        flaps_configuration=NO_RANGE if flaps is None else ranges.configurations.index(flaps),
        lowpass_hz=recorder.lowpass_hz,
        peak_threshold_g=recorder.peak_threshold_g,
        peak_release_g=recorder.peak_release_g,
        turning_point_gate_g=recorder.turning_point_gate_g,
        takeoff_airspeed=aircraft.flight.takeoff_airspeed,
        landing_airspeed=aircraft.flight.landing_airspeed,
        touch_and_go_airspeed=aircraft.flight.touch_and_go_airspeed,
        max_nz=aircraft.limits.max_nz,
        min_nz=aircraft.limits.min_nz,
        hard_landing_nz=aircraft.limits.hard_landing_nz,
        never_exceed_airspeed=aircraft.limits.never_exceed_airspeed,
        tail=tail,
        type_name=aircraft.name,
        airspeed_limits=ranges.airspeed,
        altitude_limits=ranges.altitude,
        weight_limits=ranges.weight,
        configurations=ranges.configurations,
        missions=ranges.missions,
    )


def changed_settings(old: Settings, aircraft: AircraftType | None, tail: str | None) -> Settings:
    """The settings with a new type, a new tail or both. The calibration is kept."""
    new = old
    if aircraft is not None:
        new = recorder_settings(aircraft, old.tail)
        # The pitot's zero is a number of counts, whose worth in Pa goes with the sensor's range.
        old_range_psi = old.pitot_range_psi or new.pitot_range_psi
        zero_pa = old.calibration.pitot_zero_pa * new.pitot_range_psi / old_range_psi
        new = replace(new, calibration=replace(old.calibration, pitot_zero_pa=zero_pa))
    if tail is not None:
        if not tail.strip() or not tail.strip().isprintable():
            raise SparlogError(f"{tail!r} is not a tail. Give the aircraft's registration.")
        new = replace(new, tail=tail.strip().upper())
    settings_bytes(new)  # Refuses what a recorder could not store.
    return new


def settings_bytes(settings: Settings) -> bytes:
    try:
        return encode_settings(settings)
    except FormatError as error:
        raise SparlogError(f"{error}. Shorten it.") from error
    except (ConstructError, OverflowError) as error:
        raise SparlogError(
            "a number or a name in the settings is too large for a recorder. Check the type, and "
            "run `sparlog recorder calibrate`."
        ) from error


def settings_from(data: bytes, port: str) -> Settings:
    try:
        return decode_settings(data)
    except NewerVersionError as error:
        raise SparlogError(f"{port}: {error}. Upgrade Sparlog.") from error
    except FormatError as error:
        raise SparlogError(f"{port}: {error}. Run `sparlog flash --type TYPE`.") from error
