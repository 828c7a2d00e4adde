"""One made-up flight, written as each kind of logger would write it."""

import io
import struct
import zipfile
from datetime import UTC, datetime, timedelta

import numpy as np
from numpy.testing import assert_allclose

from sparlog._logs.options import log_options
from sparlog._logs.read import read_logs

KNOT, FOOT, GALLON, POUND = 0.514444, 0.3048, 3.785412e-3, 0.453592
START = datetime(2026, 3, 4, 15, 0, tzinfo=UTC)
SECONDS = np.arange(400.0)
AIRSPEED_KT = np.interp(SECONDS, (40, 70, 330, 360), (0, 90, 90, 0)).round(1)
ALTITUDE_FT = np.interp(SECONDS, (70, 170, 230, 330), (500, 1500, 1500, 500)).round()
NZ = (1 + np.random.default_rng(3).normal(0, 0.03, len(SECONDS))).round(2)
NZ[200] = 1.8
FLAPS_DEG = np.where(SECONDS >= 300, 30, 0)


def read(data, *columns, **options):
    return read_logs("log", data, log_options(column=columns, **options))


def read_one(data, *columns, **options):
    (log,) = read(data, *columns, **options)
    return log


def warned(log, words):
    return any(words in warning for warning in log.warnings)


def assert_is_the_flight(log, every=1):
    assert_allclose(log.time_s[::every], SECONDS, atol=1e-6)
    assert_allclose(log.nz[::every], NZ, atol=1e-6)
    assert_allclose(log.airspeed[::every], AIRSPEED_KT * KNOT, atol=1e-3)
    assert_allclose(log.altitude[::every], ALTITUDE_FT * FOOT, atol=0.5)


def table(**columns):
    """A column that is None is left out, and NaN is a blank."""
    columns = {name: cells for name, cells in columns.items() if cells is not None}
    rows = (",".join(map(str, row)) for row in zip(*columns.values(), strict=True))
    return "\n".join((",".join(columns), *rows, "")).replace("nan", "").encode()


def plain(**changed):
    usual = {"time_s": SECONDS, "nz": NZ, "airspeed_kt": AIRSPEED_KT, "altitude_ft": ALTITUDE_FT}
    return table(**usual | changed)


def _lines(head, rows):
    return "\n".join((*head, *rows, "")).encode()


def _clock(seconds, offset_h=0, between=",", day="%Y-%m-%d"):
    if np.isnan(seconds):
        return f" {between} "
    return f"{START + timedelta(seconds=seconds, hours=offset_h):{day}{between}%H:%M:%S}"


def g1000(stamps=SECONDS, fix_from=0, baro=None, day="%Y-%m-%d", units=("ft", "kt", "gals")):
    """Local time is 5 hours behind UTC. Each 0.01 inHg on the altimeter adds 9.2 ft."""
    baro = np.full(len(SECONDS), 29.92) if baro is None else baro
    length, speed, fuel = units
    indicated = ALTITUDE_FT + (baro - 29.9213) * 922
    head = (
        '#airframe_info, log_version="1.00", airframe_name="Test", mode=NORMAL, ',
        f"#yyy-mm-dd, hh:mm:ss, hh:mm, ident, degrees, {length} Baro, inch, {speed}, G, {fuel}, "
        f"{fuel}, enum, mt",
        "  Lcl Date, Lcl Time, UTCOfst, AtvWpt, Latitude, AltB, BaroA, IAS, NormAc, FQtyL, FQtyR, "
        "GPSfix, HAL",
    )
    rows = (
        f"{_clock(stamp, -5, ', ', day)},  -05:00, WPT, 47.5, {indicated[at]:7.1f}, {baro[at]:.2f},"
        f" {AIRSPEED_KT[at]:6.2f}, {NZ[at] - 1:5.2f}, 20.00, 15.00, "
        f"{'3D' if at >= fix_from else 'NoSoln'}, 3704"
        for at, stamp in enumerate(stamps)
    )
    return _lines(head, rows)


def g3x():
    head = (
        '#airframe_info,log_version="1.00",product="GDU 460",aircraft_ident="N12AB"',
        "Date (yyyy-mm-dd),Time (hh:mm:ss),UTC Offset (hh:mm),Pressure Altitude (ft),"
        "Indicated Airspeed (kt),Normal Acceleration (G),Flap Position,Fuel Qty L (lt),"
        "Fuel Qty R (lt),CAS Alert",
        "Lcl Date,Lcl Time,UTCOfst,AltP,IAS,NormAc,Flaps,FQty1,FQty2,",
    )
    rows = (
        f"{_clock(SECONDS[at], 2)},+02:00,{ALTITUDE_FT[at]:.0f},{AIRSPEED_KT[at]},{NZ[at]:.3f},"
        f"{FLAPS_DEG[at] + 4},40,30,"
        for at in range(len(SECONDS))
    )
    return _lines(head, rows)


def g5(starts_s=(0,), nz=NZ):
    head = (
        '#info,log_version="1.00",software_version="6.00"',
        "UTC Date (yyyy-mm-dd),UTC Time (hh:mm:ss),Pressure Altitude (ft),Baro Altitude (ft),"
        "Indicated Airspeed (kt),Normal Acceleration (G),Battery Charge (%)",
        "UTC Date,UTC Time,AltMSL,AltB,IAS,Normal Acceleration (G),Battery Charge (%)",
    )
    rows = (
        f"{_clock(start + SECONDS[at])},{ALTITUDE_FT[at]:.0f},{ALTITUDE_FT[at] + 120:.0f},"
        f"{AIRSPEED_KT[at]},+{nz[at]:.3f},99"
        for start in starts_s
        for at in range(len(SECONDS))
    )
    return _lines(head, rows)


def skyview(starts_s=(0,)):
    head = (
        "Session Time,GPS Date & Time,Indicated Airspeed (knots),Pressure Altitude (ft),"
        "Vertical Accel(g),Fuel Level L (gal),Fuel Level R (gal),Fuel Remaining (gal),"
        "FLAPS POSITION (deg),Contacts",
    )
    rows = (
        f"{SECONDS[at] + 7.25},{_clock(start + SECONDS[at], between=' ') if at > 20 else ''},"
        f"{AIRSPEED_KT[at]},{ALTITUDE_FT[at]:+.0f},{NZ[at]:+.2f},0.0,0.0,18.0,{FLAPS_DEG[at]:+},"
        for start in starts_s
        for at in range(len(SECONDS))
    )
    return _lines(head, rows)


def dashlink(compressed=True, **changed):
    """VRTG at 8 Hz holds each second's value of NZ. Written by scipy, as an outside check."""
    from scipy.io import savemat

    channels = {
        "VRTG": (np.repeat(NZ, 8), 8),
        "CAS": (AIRSPEED_KT, 1),
        "ALT": (ALTITUDE_FT.astype(np.uint16), 1),
        "WOW": ((AIRSPEED_KT > 60).astype(np.uint8), 1),
        "FLAP": (np.where(FLAPS_DEG, 3652, 116).astype(np.uint16), 1),
        "FQTY_1": (np.full(400, 40_000, np.uint16), 1),
        "FQTY_4": (np.full(400, 30_000, np.uint16), 1),
        "DATE_YEAR": (np.where(SECONDS < 380, 2026, 2165)[::4], 0.25),
        "DATE_MONTH": (np.full(100, 3), 0.25),
        "DATE_DAY": (np.full(100, 4), 0.25),
        "GMT_HOUR": (np.full(400, 15), 1),
        "GMT_MINUTE": (SECONDS // 60, 1),
        "GMT_SEC": (SECONDS % 60, 1),
    } | changed
    structs = {
        name: {"data": channel[0][:, None], "Rate": channel[1], "Units": "X"}
        for name, channel in channels.items()
        if channel is not None
    }
    file = io.BytesIO()
    savemat(file, structs, do_compression=compressed)
    return file.getvalue()


def ulog():
    def record(kind, body):
        return struct.pack("<HB", len(body), ord(kind)) + body

    topics = {
        "sensor_combined": "float[3] accelerometer_m_s2",
        "airspeed": "float indicated_airspeed_m_s",
        "vehicle_air_data": "float baro_pressure_pa",
    }
    parts = [b"ULog\x01\x125\x01" + bytes(8)]
    parts += [
        record("F", f"{name}:uint64_t timestamp;{rest};".encode()) for name, rest in topics.items()
    ]
    parts += [
        record("A", struct.pack("<BH", 0, at) + name.encode()) for at, name in enumerate(topics)
    ]
    pressure = 101_325 * (1 - 6.87559e-6 * ALTITUDE_FT) ** 5.25588
    for at, seconds in enumerate(SECONDS):
        values = ((0, 0, -9.80665 * NZ[at]), (AIRSPEED_KT[at] * 1852 / 3600,), (pressure[at],))
        for topic, numbers in enumerate(values):
            stamp = round((600 + seconds) * 1e6)
            parts.append(record("D", struct.pack(f"<HQ{len(numbers)}f", topic, stamp, *numbers)))
    return b"".join(parts)


def zipped(members, method=zipfile.ZIP_DEFLATED):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", method) as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, method)
    return file.getvalue()


def workbook(**sheets):
    """Written by openpyxl, as an outside check."""
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def dynon():
    head = "Label,boot,zulu hour,zulu min,zulu sec,date valid,zulu day,zulu mo,zulu year,"
    readings = zip(AIRSPEED_KT, ALTITUDE_FT, NZ, strict=True)
    rows = (
        f"7,{int(not at)},15,{at // 60},{at % 60},1,4,3,26,{airspeed},{altitude},{nz}"
        for at, (airspeed, altitude, nz) in enumerate(readings)
    )
    return "\r\n".join((head + "airspeed,altitude,gz", *rows, "")).encode()
