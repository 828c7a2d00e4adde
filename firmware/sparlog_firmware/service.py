"""Answers the host's requests. A handler refuses one by raising ValueError with the reason."""

import gc
import struct
from binascii import crc32

from sparlog_firmware import VERSION, codes, files, frames
from sparlog_firmware.checksum import CRC_BYTES, has_crc, with_crc
from sparlog_firmware.ds3231 import FIRST_UNIX, LAST_UNIX
from sparlog_firmware.lowpass import nz_of
from sparlog_firmware.recorder import Recorder
from sparlog_firmware.room import FULL_BYTES, hours_left
from sparlog_firmware.settings import Settings

_LINK_VERSION = 1
_DONE = 0x80
_UNKNOWN_COMMAND = 0x81
_REFUSED = 0x82
_NOW = -1
_MOST_CHECKSUM_BYTES = 65_536
_WRITE_BYTES = 256
_LEAST_JUNK_BYTES = 32
_JUNK_PERIOD = 600 * codes.SECOND
_LEAST_DEFLECTION_G = 0.05
_MOST_DEFLECTION_G = 1.7
_LONGEST_SOAK = 7 * 86_400 * codes.SECOND
_MOST_SOAK_BYTES = 1024  # So that the report, which repeats the note, fits in a frame.
_TEST_FILE = "test.bin"
_NONE = float("nan")


def _unpack(layout: str, payload: bytes) -> tuple[int, ...]:
    if len(payload) != struct.calcsize(layout):
        raise ValueError("the request has the wrong length")
    return struct.unpack(layout, payload)


def _parse_settings(payload: bytes) -> Settings:
    if not has_crc(payload):
        raise ValueError("the settings fail their checksum")
    return Settings(payload[:-CRC_BYTES])


class Service:
    def __init__(self, recorder: Recorder) -> None:
        self._recorder = recorder
        self._decoder = frames.Decoder()
        self._request = self._reply = b""
        self._junk_told_at = -_JUNK_PERIOD
        self.wants_maintenance = False
        self._handlers = (  # In the order of their codes, from 1.
            self._identify,
            self._status,
            self._set_clock,
            self._get_settings,
            self._set_settings,
            self._crew_entry,
            self._seal,
            self._read,
            self._checksum,
            self._erase,
            self._self_test,
            self._live,
            self._maintenance,
            self._bench_start,
            self._bench_steps,
            self._bench_stop,
            self._soak_start,
            self._soak_report,
        )

    def take(self, byte: int) -> None:
        request = self._decoder.take(byte)
        if request is None or request[0] >= _DONE:  # A port that echoes sends replies back.
            return
        if request != self._request:
            outcome, payload = self._answer(request[0], request[frames.HEAD_BYTES :])
            self._request = request
            self._reply = frames.encode(bytes((outcome, request[1], request[2])) + payload)
        for at in range(0, len(self._reply), _WRITE_BYTES):
            self._recorder.breathe()
            if not self._recorder.board.write(self._reply[at : at + _WRITE_BYTES]):
                return

    def tell_of_junk(self) -> None:
        recorder, decoder = self._recorder, self._decoder
        is_due = recorder.clock.now - self._junk_told_at >= _JUNK_PERIOD
        if decoder.junk >= _LEAST_JUNK_BYTES and is_due:
            recorder.journal.words.event(recorder.journal.now, codes.PORT_JUNK, decoder.junk)
            decoder.junk, self._junk_told_at = 0, recorder.clock.now

    def _answer(self, command: int, payload: bytes) -> tuple[int, bytes]:
        if not 1 <= command <= len(self._handlers):
            return _UNKNOWN_COMMAND, b"this firmware does not know the request"
        self._recorder.breathe()
        self._recorder.soak.count_request()
        try:
            return _DONE, self._handlers[command - 1](payload) or b""
        except ValueError as error:
            return _REFUSED, str(error).encode()
        except OSError as error:
            return _REFUSED, f"the flash or a chip failed ({error})".encode()

    def _identify(self, _: bytes) -> bytes:
        head = struct.pack(">B8sB", _LINK_VERSION, self._recorder.board.recorder_id, len(VERSION))
        return head + VERSION.encode()

    def _status(self, _: bytes) -> bytes:
        recorder = self._recorder
        journal, store = recorder.journal, recorder.store
        flags = journal.airborne | journal.is_bench << 1
        flags |= recorder.sensors.has_clock_chip << 2 | recorder.rest.is_zeroed << 3
        gc.collect()
        return struct.pack(
            ">BHHIIIIIfI",
            flags,
            journal.faults,
            journal.faults_seen,
            store.recording,
            journal.now - journal.words.origin,
            recorder.clock.unix(),
            store.end - store.start,
            max(store.free - FULL_BYTES, 0),
            hours_left(store.free, store.size),
            gc.mem_free(),  # type: ignore[attr-defined]
        )

    def _set_clock(self, payload: bytes) -> None:
        (unix,) = _unpack(">I", payload)
        if not FIRST_UNIX <= unix <= LAST_UNIX:
            raise ValueError("the clock holds only the years 2000 to 2099")
        recorder = self._recorder
        recorder.clock.set_unix(unix)
        if recorder.sensors.has_clock_chip:
            recorder.sensors.clock_chip.write(unix)
            recorder.sensors.read_clock()
        recorder.restart(codes.CLOCK)

    def _get_settings(self, _: bytes) -> bytes:
        return with_crc(self._recorder.sensors.settings.record)

    def _set_settings(self, payload: bytes) -> None:
        self._recorder.change_settings(_parse_settings(payload))

    def _crew_entry(self, payload: bytes) -> None:
        time, weight, configuration, mission, length = _unpack(">ifBBB", payload[:11])
        journal, form = self._recorder.journal, payload[11:]
        if len(form) != length or time < _NOW:
            raise ValueError("the entry is malformed")
        time = journal.now if time == _NOW else journal.words.origin + time
        self._recorder.monitor.crew.enter(time, weight, configuration, mission, form)
        journal.save()  # The crew may pull the plug as soon as they have the reply.

    def _seal(self, _: bytes) -> bytes:
        recorder = self._recorder
        end = recorder.seal()
        clock = recorder.clock
        fields = (recorder.store.start, end, clock.unix(), clock.now, recorder.power_on_recording)
        return struct.pack(">5I", *fields)

    def _read(self, payload: bytes) -> bytes:
        offset, length = _unpack(">IH", payload)
        self._check_span(offset, length, frames.MAX_PAYLOAD_BYTES)
        return self._recorder.store.read(offset, length)

    def _checksum(self, payload: bytes) -> bytes:
        offset, length, crc = _unpack(">III", payload)
        self._check_span(offset, length, _MOST_CHECKSUM_BYTES)
        for at in range(offset, offset + length, frames.MAX_PAYLOAD_BYTES):
            size = min(frames.MAX_PAYLOAD_BYTES, offset + length - at)
            crc = crc32(self._recorder.store.read(at, size), crc)
            self._recorder.breathe()
        return struct.pack(">I", crc)

    def _check_span(self, offset: int, length: int, most: int) -> None:
        store = self._recorder.store
        if length > most or not store.start <= offset <= store.end - length:
            raise ValueError("the log has no such bytes")

    def _erase(self, payload: bytes) -> None:
        self._recorder.erase(*_unpack(">I", payload))

    def _self_test(self, _: bytes) -> bytes:
        recorder = self._recorder
        self._refuse_in_air()
        recorder.stop_stream()
        sensors = recorder.sensors
        deflection = sensors.test_accelerometer()
        sensors.read_clock()
        pattern = bytes(range(256))
        files.remember(_TEST_FILE, pattern)
        passed = (
            all(_LEAST_DEFLECTION_G <= abs(axis) <= _MOST_DEFLECTION_G for axis in deflection),
            sensors.static_pa is not None,
            sensors.impact_pa is not None,
            sensors.has_clock_chip and not sensors.has(codes.CLOCK_STOPPED),
            files.read(_TEST_FILE) == pattern,
        )
        files.remove(_TEST_FILE)
        return bytes(passed) + struct.pack(">3f", *deflection)

    def _live(self, _: bytes) -> bytes:
        recorder = self._recorder
        sensors, monitor = recorder.sensors, recorder.monitor
        loads = sensors.accelerometer.mean_g()
        loads.insert(0, nz_of(sensors.lowpass.mean))
        if sensors.has(codes.ACCELEROMETER_DEAD) or not sensors.lowpass.is_primed:
            loads = [_NONE] * 4
        counts = None if sensors.pitot.value is None else sensors.pitot_chip.counts
        air = (monitor.airspeed, monitor.altitude, sensors.static_pa, sensors.pitot.value, counts)
        values = loads + [_NONE if value is None else value for value in air]
        head = struct.pack(">I", recorder.stepped_at)
        return head + struct.pack(">9f", *values) + bytes((sensors.switches,))

    def _maintenance(self, _: bytes) -> None:
        self._recorder.stop()
        self.wants_maintenance = True

    def _bench_start(self, payload: bytes) -> None:
        self._refuse_in_air()
        recorder = self._recorder
        recorder.start_stream(_parse_settings(payload) if payload else recorder.sensors.settings)

    def _bench_steps(self, payload: bytes) -> None:
        self._recorder.feed_stream(payload)

    def _bench_stop(self, _: bytes) -> None:
        self._recorder.stop_stream()

    def _soak_start(self, payload: bytes) -> None:
        (duration,) = _unpack(">I", payload[:4])
        if duration > _LONGEST_SOAK:
            raise ValueError("a soak lasts at most a week")
        if len(payload) > _MOST_SOAK_BYTES:
            raise ValueError("the soak's note is too long")
        self._refuse_in_air()
        self._recorder.stop_stream()
        self._recorder.soak.ask_for(duration, payload[4:])

    def _soak_report(self, _: bytes) -> bytes:
        return self._recorder.soak.report()

    def _refuse_in_air(self) -> None:
        journal = self._recorder.journal
        if journal.airborne and not journal.is_bench:
            raise ValueError("the aircraft is in the air. If it is not, calibrate the pitot's zero")
