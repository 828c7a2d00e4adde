"""What fuzzing found at the two ends of the link. Each of these once ended otherwise."""

from types import SimpleNamespace

import pytest

from endurance.hosted_firmware import HostedRecorder
from endurance.link_firmware import parked_flash
from sparlog import SparlogError
from sparlog._recorder.settings import changed_settings
from sparlog._recorder.soak import read_soak
from sparlog_protocol.checksum import CRC_BYTES, with_crc
from sparlog_protocol.commands import Command, Outcome
from sparlog_protocol.frames import REPLY, Frame, FrameDecoder, encode_frame
from sparlog_protocol.settings import Calibration, Settings, decode_settings, encode_settings
from tests.support.types import make_type

COUNTS = (600).to_bytes(4, "big") + bytes(4 * 21)
NOTE = b'{"offset": 5, "asked_at": 1800000000, "clock_error_s": null}'


def facts(rate_hz=208):
    return rate_hz.to_bytes(2, "big") + bytes(2 + 4 + 1 + 2 + 2 * 48)


def soak_in(reply):
    return read_soak(SimpleNamespace(port="COM3", ask=lambda _: SimpleNamespace(soak=reply)))


def test_a_sound_report_of_a_soak_is_read():
    assert soak_in(COUNTS + facts() + NOTE).facts["offset"] == 5


@pytest.mark.parametrize(
    "reply",
    [
        COUNTS[:-1],
        COUNTS + facts()[:-1],
        COUNTS + facts(0) + NOTE,
        *(COUNTS + facts() + note for note in (b"", b"\xff", b"[]", NOTE.replace(b"5", b"-5"))),
        COUNTS + facts() + NOTE.replace(b"asked_at", b"other"),
    ],
    ids=range(8),
)
def test_a_damaged_report_of_a_soak_is_refused(reply):
    with pytest.raises(SparlogError, match=r"COM3.*--again"):
        soak_in(reply)


def test_settings_with_impossible_numbers_are_changed_or_refused():
    aircraft = make_type(recorder={"pitot_range_psi": 5})
    assert changed_settings(Settings(pitot_range_psi=0), aircraft, None).pitot_range_psi == 5
    huge = Settings(pitot_range_psi=1, calibration=Calibration(pitot_zero_pa=3e38))
    with pytest.raises(SparlogError, match="too large"):
        changed_settings(huge, aircraft, None)


def test_the_firmware_refuses_a_note_that_its_report_could_not_hold():
    request = Frame(Command.SOAK_START, 1, (600).to_bytes(4, "big") + bytes(2000))
    (reply,) = FrameDecoder().feed(HostedRecorder(parked_flash()).send(encode_frame(request)))
    assert reply == Frame(REPLY | Outcome.REFUSED, 1, b"the soak's note is too long")


def test_a_name_that_is_not_utf_8_costs_no_other_setting():
    record = encode_settings(Settings(max_nz=3.5, tail="G-AB"))[:-CRC_BYTES]
    settings = decode_settings(with_crc(record.replace(b"G-AB", b"G\xffAB")))
    assert (settings.tail, settings.max_nz) == ("G\ufffdAB", 3.5)
