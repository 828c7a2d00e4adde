"""The files of a flight school: hour-long flights, with forms, duplicates and exceedances.

Eleven generated hours are flown through the firmware, and come again and again under new dates.
Aircraft with even numbers have a recorder, which is downloaded after every ten flights. Every tenth
time it was not erased before, and one flight in fifty is on the display's card too. The others have
only that card, with a Garmin log of 1 Hz for each flight, of which one in fifty was also saved
again. One flight in a hundred passes the limit load, and each has a form.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta

import numpy as np

from sparlog._aircraft.model import AircraftType
from sparlog._api.fleet import Fleet
from sparlog._damage.analyse import analyse_bytes
from sparlog._fleet.actions import intake
from sparlog._fleet.actions.forms import add_form_file
from sparlog._fleet.analysis.workers import Workers
from sparlog._logs.model import Log
from sparlog._logs.options import LogOptions
from sparlog._logs.sources import Source
from sparlog._progress import no_progress
from sparlog._units import FOOT, HOUR, KNOT
from sparlog_bench.flying import fly_logs
from sparlog_bench.generator import generate
from sparlog_bench.scenario import CHIP_NOISE, Scenario
from sparlog_protocol.blocks import BLOCK_HEADER, Section, build_block, find_blocks, sections_of
from sparlog_protocol.words import IDENTITY, IDENTITY_PART, IDENTITY_PART_BYTES, WordType
from tests.support.downloads import file_of

FIRST_DAY = datetime(2023, 1, 2, 9, tzinfo=UTC)
FLIGHTS_A_DOWNLOAD = 10
_MISSIONS = ("training", "circuits", "cross-country")
_PATTERNS = 11
_BLOCKS_A_FLIGHT = 100
_GARMIN_HEAD = (
    '#airframe_info, log_version="1.00", airframe_name="Trainer", mode=NORMAL,\n'
    "#yyy-mm-dd, hh:mm:ss, hh:mm, ft Baro, inch, kt, G, enum\n"
    "  Lcl Date, Lcl Time, UTCOfst, AltB, BaroA, IAS, NormAc, GPSfix\n"
)
_FORM_HEAD = (
    "Tail,Date,Take-off time,UTC offset,Airborne hours,Landings,Mission,"
    "Take-off weight (lb),Landing weight (lb)\n"
)


@dataclass(frozen=True)
class Pattern:
    """One flight, as its recorder, its display and its crew saw it."""

    blocks: list[bytes]
    rows: list[str]
    take_off_s: float
    airborne_s: float
    landings: int


def _with_hard_pull(log: Log) -> Log:
    from_middle_s = log.time_s - log.time_s[-1] / 2
    return replace(log, nz=log.nz + 3.4 * np.exp(-((from_middle_s / 1.5) ** 2)))


def _pattern(aircraft: AircraftType, minutes: float, number: int) -> Pattern:
    log = generate(aircraft, _MISSIONS[number % 3], seed=number, minutes=minutes).log
    log = _with_hard_pull(log) if number == _PATTERNS - 1 else log
    download = fly_logs([log], aircraft, scenario=Scenario(noise=CHIP_NOISE)).download
    (flown,) = analyse_bytes("flown", download, aircraft).flights
    flight, seconds = flown.flight, np.arange(int(log.time_s[-1]))
    columns = (np.interp(seconds, log.time_s, one) for one in (log.altitude, log.airspeed, log.nz))
    return Pattern(
        [
            block
            for block in find_blocks(download)
            if BLOCK_HEADER.parse(block).recording in flight.recording_numbers
        ],
        [
            f", +00:00, {altitude / FOOT:7.1f}, 29.92, {airspeed / KNOT:6.2f}, {nz - 1:5.2f}, 3D\n"
            for altitude, airspeed, nz in zip(*columns, strict=True)
        ],
        flight.take_off_s,
        flight.airborne_s,
        flight.landing_count,
    )


def _restamped(pattern: Pattern, recorder: str, number: int, start: datetime) -> Iterator[bytes]:
    """Its blocks, as another recording of another recorder."""
    sections = [list(sections_of(block)) for block in pattern.blocks]
    parts = {
        part.part: part.data
        for block in sections
        for part in (
            IDENTITY_PART.parse(one.words) for one in block if one.type == WordType.IDENTITY
        )
    }
    fields = {"recorder": bytes.fromhex(recorder), "clock": int(start.timestamp())}
    identity = IDENTITY.parse(b"".join(parts[part] for part in sorted(parts)))
    word = IDENTITY.build(identity | fields | {"power_on_recording": number + 1})

    def changed(section: Section) -> Section:
        if section.type != WordType.IDENTITY:
            return section
        part = IDENTITY_PART.parse(section.words)
        data = word[part.part * IDENTITY_PART_BYTES :][:IDENTITY_PART_BYTES]
        return section._replace(words=IDENTITY_PART.build(part | {"data": data}))

    for place, (block, own) in enumerate(zip(pattern.blocks, sections, strict=True)):
        numbers = {"recording": number + 1, "sequence": number * _BLOCKS_A_FLIGHT + place}
        yield build_block(BLOCK_HEADER.parse(block) | numbers, map(changed, own))


class School:
    def __init__(self, aircraft: AircraftType, minutes: float = 60) -> None:
        self._patterns = [_pattern(aircraft, minutes, number) for number in range(_PATTERNS)]

    def _flight(self, number: int) -> tuple[Pattern, datetime]:
        """An aircraft flies twice a day."""
        pattern = self._patterns[-1 if number % 100 == 33 else number % (_PATTERNS - 1)]
        return pattern, FIRST_DAY + timedelta(days=number // 2, hours=4 * (number % 2))

    def log(self, aircraft: int, number: int) -> Source:
        pattern, start = self._flight(number)
        start, day = start + timedelta(minutes=aircraft % 60), f"{start:%Y-%m-%d}"
        first_s = 3600 * start.hour + 60 * start.minute
        rows = (
            f"{day}, {at // 3600:02}:{at // 60 % 60:02}:{at % 60:02}{row}"
            for at, row in enumerate(pattern.rows, first_s)
        )
        return Source(f"N{aircraft}-{number}.csv", (_GARMIN_HEAD + "".join(rows)).encode())

    def download(self, aircraft: int, numbers: range) -> Source:
        recorder, blocks = f"{aircraft + 1:016x}", list[bytes]()
        for number in numbers:
            pattern, start = self._flight(number)
            blocks += _restamped(
                pattern, recorder, number, start + timedelta(minutes=aircraft % 60)
            )
        return Source(f"N{aircraft}-{numbers.stop}.spl", bytes(file_of(blocks, recorder)))

    def files(self, aircraft: int, flights: int) -> list[Source]:
        extra = [self.log(aircraft, number) for number in range(7, flights, 50)]
        if aircraft % 2:
            resaved = [
                Source(f"copy of {one.name}", one.read().replace(b"\n", b"\r\n")) for one in extra
            ]
            return [self.log(aircraft, number) for number in range(flights)] + resaved
        step = FLIGHTS_A_DOWNLOAD
        return extra + [
            self.download(
                aircraft, range(first - step * (first % 100 == 50), min(first + step, flights))
            )
            for first in range(0, flights, step)
        ]

    def forms(self, aircraft: int, numbers: range) -> bytes:
        rows = []
        for number in numbers:
            pattern, start = self._flight(number)
            take_off = start + timedelta(minutes=aircraft % 60, seconds=pattern.take_off_s)
            weight_lb = 2050 + 37 * (number + aircraft) % 450
            rows.append(
                f"N{aircraft},{take_off:%Y-%m-%d,%H:%M},+0,{pattern.airborne_s / HOUR:.1f},"
                f"{pattern.landings},training,{weight_lb},{weight_lb - 55}\n"
            )
        return (_FORM_HEAD + "".join(rows)).encode()

    def add_flights(self, fleet: Fleet, flights: int, aircraft: int) -> None:
        terms = intake.Terms(f"N{aircraft}", None, LogOptions())
        added = intake.add_files(
            fleet, self.files(aircraft, flights), terms, Workers(1), no_progress
        )
        assert sum(len(one.counted) for one in added) == flights

    def add_forms(self, fleet: Fleet, flights: int, aircraft: int) -> None:
        add_form_file(fleet, f"N{aircraft}.csv", self.forms(aircraft, range(flights)))
