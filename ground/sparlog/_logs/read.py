"""A log file of any known format, recognised by content, to one checked `Log` a power-up."""

import re
from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np

from sparlog._arrays import Floats
from sparlog._errors import SparlogError
from sparlog._logs import sanity
from sparlog._logs.channels import AXES
from sparlog._logs.doubts import LOST_FLIGHT, NO_ROWS
from sparlog._logs.fills import without_fills
from sparlog._logs.formats import (
    ardupilot,
    dashlink,
    dynon,
    garmin,
    igc,
    phone,
    plain,
    skyview,
    ulog,
    unsupported,
)
from sparlog._logs.model import Changes, Log
from sparlog._logs.options import IGNORE, ColumnMap, LogOptions
from sparlog._logs.plausible import check_units
from sparlog._logs.samples import FLYING_AIRSPEED, Samples
from sparlog._logs.signals import known, median, resample, runs
from sparlog._logs.timebase import PowerUp, power_ups
from sparlog._tables.cells import Cells
from sparlog._tables.dates import EPOCH
from sparlog._tables.limits import MAX_FILE_BYTES, check_limit
from sparlog._tables.names import key
from sparlog._tables.read import read_cells

_DETECT = LogOptions()
_CALENDAR_S = (0.0, 5e9)
"""1970 to 2128."""
_IGNORABLE = {
    "airspeed": ("airspeed",),
    "ground_speed": ("ground_speed",),
    "altitude": ("altitude",),
    "date": ("calendar_s",),
    "weight": ("weight",),
    "fuel": ("fuel_mass", "fuel_volume"),
    "flaps": ("flaps_down",),
    "on_wheels": ("on_wheels",),
}
"""The channels that can be left out of any format, and where `Samples` holds them."""
_MOST_BRIEF_ROWS = 60
_LINE_WITH_A_DIGIT = re.compile(rb"\d[^\r\n]*")
_GROUND_SPEED = (
    "there is no airspeed, so ground speed stands in for it. Wind then shifts the take-off, the "
    "landings and the airspeed ranges, and no overspeed can be seen."
)


def read_logs(name: str, data: bytes, options: LogOptions = _DETECT) -> list[Log]:
    """At least one log, in the file's order. Every warning starts with the file's name."""
    check_limit(name, len(data), MAX_FILE_BYTES, "bytes")
    # Damaged files hold numbers of any size, and the checks deal with what comes of them.
    with np.errstate(over="ignore", invalid="ignore"):
        parts = [_without_zero_fill(samples) for samples in _read_samples(name, data, options)]
        logs = [
            log for one in _timed(name, data, parts) for log in _logs(name, _as_told(one, options))
        ]
    is_unused = any(_ignored(one) is None for one in options.columns)
    if is_unused and logs[0].format != plain.FORMAT:
        unused = f"{name}: --column is not used, because this is a {logs[0].format} log."
        logs[0] = replace(logs[0], warnings=(*logs[0].warnings, unused))
    return logs


def _timed(name: str, data: bytes, parts: list[Samples]) -> list[Samples]:
    """Only a part that is too brief and too slow to be a flight may go without a word."""
    timed, lost_rows = [], 0
    for one in parts:
        if len(known(one.stamps)) > 1:
            timed.append(one)
        elif (
            len(one.stamps) > _MOST_BRIEF_ROWS
            or np.count_nonzero(one.airspeed >= FLYING_AIRSPEED) > 1
        ):
            lost_rows += len(one.stamps)
    if not parts and (lines := len(_LINE_WITH_A_DIGIT.findall(data))) > _MOST_BRIEF_ROWS:
        lost_rows = lines
    loss = (
        f"{lost_rows:,} rows have no time that can be read. {LOST_FLIGHT}: check the column of "
        "times and its heading, or add the file as the logger wrote it."
    )
    if not timed:
        cause = loss if lost_rows else f"{NO_ROWS}. Check that it was copied whole."
        raise SparlogError(f"{name}: {cause}")
    if lost_rows:
        timed[0] = replace(timed[0], warnings=(*timed[0].warnings, loss))
    return timed


def _read_samples(name: str, data: bytes, options: LogOptions) -> list[Samples]:
    if dashlink.recognises(data):
        return [dashlink.read(name, data)]
    if ulog.recognises(data):
        return [ulog.read(name, data)]
    if ardupilot.recognises(data):
        return [ardupilot.read(name, data)]
    if igc.recognises(data):
        return igc.read(name, data)
    if export := phone.unzipped(name, data, options):
        return [phone.read(name, export, options)]
    unsupported.refuse_by_signature(name, data)
    if data.startswith(garmin.STARTS):
        # Stray bytes stand in columns that are never read, so no encoding need be guessed.
        options = replace(options, encoding=options.encoding or "utf-8")
    return _read_tables(name, *read_cells(name, data, options), options)


def _read_tables(
    name: str, sheets: list[Cells], warnings: list[str], options: LogOptions
) -> list[Samples]:
    is_mapped = any(column.channel in ("nz", *AXES) for column in options.columns)
    if not is_mapped and phone.recognises(sheets):
        return [phone.read(name, sheets, options)]
    found = []
    for cells in sheets:
        if garmin.recognises(cells):
            found.append(garmin.read(cells, options))
        elif skyview.recognises(cells):
            found.append([skyview.read(cells, options)])
        elif dynon.recognises(cells):
            found.append(dynon.read(cells, options))
    if not found:
        unsupported.refuse_unless_a_table(name, sheets)
        return [plain.read(sheets, options, warnings)]
    return [samples for sheet in found for samples in sheet]


def _ignored(column: ColumnMap) -> tuple[str, ...] | None:
    named = (held for name, held in _IGNORABLE.items() if key(name) == key(column.heading))
    return next(named, None) if column.channel == IGNORE else None


def _as_told(samples: Samples, options: LogOptions) -> Samples:
    """Without the channels that the user ignores, and with the user's correction of nz."""
    for column in options.columns:
        samples = samples.without(slice(None), *_ignored(column) or ())
    if options.nz_scale is None and options.nz_offset is None:
        return samples
    scale, offset = options.nz_scale or 1.0, options.nz_offset or 0.0
    if samples.axes is None:
        return replace(samples, nz=samples.nz * scale + offset)
    unused = ("--nz-offset is not used, because the log has three axes.",) if offset else ()
    warnings = (*samples.warnings, *unused)
    return replace(
        samples, nz=samples.nz * abs(scale), axes=samples.axes * scale, warnings=warnings
    )


def _without_zero_fill(samples: Samples) -> Samples:
    """A logger that loses power, or a tool that fills blanks, writes rows of zeros."""
    zero = (samples.nz == 0) & ~(np.abs(samples.airspeed) > 0) & ~(np.abs(samples.altitude) > 0)
    zero &= (samples.altitude == 0) | (samples.stamps == 0)
    if samples.axes is not None:  # Even in free fall, three axes never all read exactly 0.
        zero |= samples.nz == 0
    if not zero.any() or not abs(median(samples.nz)) > 0.5:
        return samples
    warning = f"rows filled with zeros are left out: {np.count_nonzero(zero)}."
    return replace(samples.select(~zero), warnings=(*samples.warnings, warning))


def _without_garbled_rows(samples: Samples) -> Samples:
    """Rows with no stamp pass for time at the usual rate, which garbage in a file must not."""
    garbled = np.isnan(samples.stamps)
    if not garbled.any():
        return samples
    (stamped,) = (~garbled).nonzero()
    garbled[: stamped.min(initial=len(garbled))] = garbled[stamped.max(initial=0) :] = False
    garbled &= np.isnan(samples.nz) & np.isnan(samples.airspeed) & np.isnan(samples.altitude)
    if not garbled.any():
        return samples
    warning = (
        f"rows with neither a time nor a reading are left out: {np.count_nonzero(garbled)}. "
        "If the file is damaged there, add a sound copy."
    )
    return replace(samples.select(~garbled), warnings=(*samples.warnings, warning))


def _logs(name: str, samples: Samples) -> list[Log]:
    samples = _without_garbled_rows(samples)
    if np.isnan(samples.nz).all() and np.isnan(samples.airspeed).all():
        raise SparlogError(
            f"{name}: there are no readings of nz. Check that the logger records it."
        )
    speed = samples.ground_speed
    is_ground_speed = speed is not None and (speed > 0).any() and not (samples.airspeed > 0).any()
    if speed is not None and is_ground_speed:
        samples = replace(samples, airspeed=speed)
    samples, fills = without_fills(samples)
    check_units(name, samples, can_map=samples.format == plain.FORMAT)
    logs = []
    for number, power_up in enumerate(found := power_ups(name, samples), 1):
        log = _log(name, samples.select(power_up.samples), power_up, fills)
        place = f"{name}, power-up {number}" if len(found) > 1 else name
        shared = [
            *(samples.warnings if number == 1 else ()),
            *[_GROUND_SPEED] * int(is_ground_speed),
        ]
        notes = tuple(replace(note, text=f"{place}: {note.text}") for note in log.notes)
        warnings = (
            *(text if text.startswith(name) else f"{name}: {text}" for text in shared),
            *(f"{place}: {text}" for text in log.warnings),
            *(note.text for note in notes),
        )
        logs.append(
            replace(log, warnings=warnings, notes=notes, is_ground_speed=bool(is_ground_speed))
        )
    return logs


def _log(name: str, samples: Samples, power_up: PowerUp, fills: list[str]) -> Log:
    time_s = power_up.time_s
    samples, warnings, notes = sanity.checked(samples, time_s, fills)
    return Log(
        source=name,
        format=samples.format,
        time_s=time_s,
        nz=samples.nz,
        airspeed=_at_every_sample(time_s, samples.airspeed),
        altitude=_at_every_sample(time_s, samples.altitude),
        start=_start(samples, time_s),
        tail=samples.tail,
        weight=samples.weight,
        fuel_mass=samples.fuel_mass,
        fuel_volume=samples.fuel_volume,
        flaps_down=samples.flaps_down,
        on_wheels=samples.on_wheels,
        configurations=_changes(time_s, samples.configuration, samples.names),
        missions=_changes(time_s, samples.mission, samples.names),
        warnings=(*power_up.warnings, *warnings),
        notes=tuple(notes),
        first_stamp_s=None if np.isnan(samples.stamps[0]) else float(samples.stamps[0]),
    )


def _at_every_sample(time_s: Floats, values: Floats) -> Floats:
    """A channel slower than nz leaves regular blanks, which are no dropouts."""
    if 0.4 * len(values) < np.count_nonzero(np.isnan(values)) < len(values):
        return resample(time_s, values, time_s)
    return values


def _start(samples: Samples, time_s: Floats) -> datetime | None:
    """Set by the clock as it ran in the air, because it is often wrong before the first fix."""
    if samples.calendar_s is None:
        return None
    starts = samples.calendar_s - time_s
    start = median(starts[samples.airspeed >= FLYING_AIRSPEED])
    start = median(starts) if np.isnan(start) else start
    if not _CALENDAR_S[0] < start < _CALENDAR_S[1]:
        return None
    moment = EPOCH + timedelta(seconds=round(start, 3))
    return moment if samples.calendar_is_utc else moment.replace(tzinfo=None)


def _changes(time_s: Floats, positions: Floats | None, names: tuple[str, ...]) -> Changes:
    if positions is None:
        return ()
    entered = np.flatnonzero(~np.isnan(positions))
    entered = entered[runs(positions[entered])[0]]
    return tuple((float(time_s[at]), names[int(positions[at])]) for at in entered)
