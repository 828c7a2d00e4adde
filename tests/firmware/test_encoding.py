"""The firmware's encoders and the construct definitions give the same bytes."""

import math

import pytest
from hypothesis import given
from hypothesis import settings as settings_of_trial
from hypothesis import strategies as st

from sparlog._words.stored import unpack_log
from sparlog_firmware import blocks, codes, frames, settings
from sparlog_firmware.packed import PackedWords
from sparlog_firmware.words import Words
from sparlog_protocol.blocks import (
    MAX_BLOCK_BYTES,
    BlockFlag,
    Section,
    build_block,
    find_blocks,
    sections_of,
)
from sparlog_protocol.events import EventCode, Exceeded, Fault, StartCause
from sparlog_protocol.frames import Frame, encode_frame
from sparlog_protocol.packing import PackedType, packed_section, unpack_sections
from sparlog_protocol.settings import Calibration, Settings, encode_settings
from sparlog_protocol.words import FORM_BYTES, NOTE_BYTES, WORDS, WordType

NIBBLE, BIT, NZ = st.integers(0, 15), st.integers(0, 1), st.integers(-4095, 4095)
TIME = st.integers(0, 700) | st.integers(0, 2**30 - 1)
HEADER = ("flags", "sequence", "recording", "start", "end")
HEADER += ("faults", "air_ranges", "selections", "weight_range")

# For each type: the encoder's method, its arguments, and the fields that they should become.
CASES = {
    WordType.PEAK: (
        "peak",
        st.tuples(NZ, st.integers(0, 1023), st.integers(0, 255)),
        lambda nz, length, both: {
            "nz": nz,
            "length": length,
            "airspeed_range": both // 16,
            "altitude_range": both % 16,
        },
    ),
    WordType.RANGE: (
        "air_range",
        st.tuples(BIT, NIBBLE),
        lambda which, number: {"is_altitude": which, "range": number},
    ),
    WordType.FORM: (
        "form",
        st.tuples(st.binary(max_size=FORM_BYTES)),
        lambda text: {"text": text.ljust(FORM_BYTES, b"\0")},
    ),
    WordType.SELECTION: (
        "selection",
        st.tuples(BIT, NIBBLE),
        lambda which, position: {"is_mission": which, "position": position},
    ),
    WordType.WEIGHT: (
        "weight",
        st.tuples(st.floats(1, 1e6, width=32)),
        lambda weight: {"weight": weight},
    ),
    WordType.WEIGHT_RANGE: ("weight_range", st.tuples(NIBBLE), lambda number: {"range": number}),
    WordType.TURNING_POINT: ("turning_point", st.tuples(NZ), lambda nz: {"nz": nz}),
    WordType.AIR_DATA: (
        "air_data",
        st.tuples(st.none() | st.integers(0, 255), st.none() | st.integers(-1000, 15_000)),
        lambda airspeed, altitude: {
            "airspeed": 1023 if airspeed is None else 4 * airspeed,
            "altitude": 16_383 if altitude is None else altitude + 1000,
        },
    ),
    WordType.EVENT: (
        "event",
        st.tuples(st.integers(0, 255), st.integers(-(2**15), 2**15 - 1)),
        lambda code, value: {"code": code, "value": value},
    ),
    WordType.SMALL_CYCLES: (
        "small_cycles",
        st.tuples(st.integers(0, 2**16 - 1), st.integers(0, 2**30 - 1)),
        lambda count, cubes: {"count": count, "cubes": cubes},
    ),
    WordType.NOTE: (
        "note",
        st.tuples(st.binary(max_size=NOTE_BYTES)),
        lambda text: {"text": text.ljust(NOTE_BYTES, b"\0")},
    ),
}
ANY_WORD = st.one_of(st.tuples(st.just(kind), TIME, case[1]) for kind, case in CASES.items())


def encode(calls, encoder=Words):
    made = []

    def close():
        made.append(blocks.build((0, len(made)) + (0,) * (len(HEADER) - 2), words.sections()))
        words.clear()

    words = encoder(blocks.MAX_SECTION_BYTES, close)
    for kind, time, arguments in calls:
        getattr(words, CASES[kind][0])(time, *arguments)
    close()
    return made


def parse(made):
    for block in made:
        for kind, time, data in sections_of(block):
            size = WORDS[kind].sizeof()
            for at in range(0, len(data), size):
                fields = WORDS[kind].parse(data[at : at + size])
                assert WORDS[kind].build(fields) == data[at : at + size]
                time += fields.pop("delta")
                yield kind, time, {key: value for key, value in fields.items() if key != "_io"}


@given(st.lists(ANY_WORD, max_size=120))
def test_words_in_any_order_parse_back_by_the_definitions(calls):
    made = encode(calls)
    expected = [(kind, time, CASES[kind][2](*arguments)) for kind, time, arguments in calls]
    assert sorted(parse(made), key=lambda word: word[0]) == sorted(expected, key=lambda w: w[0])
    assert max(map(len, made)) <= MAX_BLOCK_BYTES
    assert list(find_blocks(b"".join(made))) == made == blocks.find(b"".join(made))


@st.composite
def flights(draw):
    """Words in order of time, with peaks that are turning points and peaks that are not."""
    calls, time = [], 0
    for _ in range(draw(st.integers(0, 40))):
        time += draw(st.integers(1, 30) | st.integers(1, 40_000))
        nz = draw(NZ)
        for kind in draw(
            st.permutations([WordType.TURNING_POINT, WordType.PEAK, WordType.AIR_DATA])
        ):
            if draw(st.booleans()):
                values = draw(CASES[kind][1])
                calls.append(
                    (kind, time, values if kind is WordType.AIR_DATA else (nz, *values[1:]))
                )
    repeats = range(draw(st.sampled_from([1, 12])))
    return [(kind, at + turn * time, values) for turn in repeats for kind, at, values in calls]


@settings_of_trial(max_examples=30)
@given(flights())
def test_packed_words_are_read_as_the_plain_ones_and_by_their_definition(calls):
    made = encode(calls, PackedWords)
    assert max(map(len, made)) <= MAX_BLOCK_BYTES
    packed, plain = (unpack_log(b"".join(one)).words for one in (made, encode(calls)))
    for kind, (columns, _) in plain.items():
        for name, column in columns.items():
            assert packed[kind].columns[name].tolist() == column.tolist()
    for kind, _, data in sections_of(made[-1]):
        fields = unpack_sections(kind, [data]).fields.values()
        numbers = [number for word in zip(*fields, strict=True) for number in word]
        assert packed_section(kind).parse(data).numbers == numbers


def test_a_long_run_of_words_fills_blocks_to_the_brim():
    made = encode([(WordType.TURNING_POINT, time, (400,)) for time in range(1000)])
    # 1024 bytes less 27 of header, 7 of section header and 4 of CRC hold 328 words of 3 bytes.
    assert [len(block) for block in made] == [1022, 1022, 1022, 38 + 3 * 16]


def test_values_beyond_a_field_are_clipped_rather_than_wrapped():
    calls = [
        (WordType.PEAK, 0, (9000, 5000, 0)),
        (WordType.TURNING_POINT, 0, (-9000,)),
        (WordType.AIR_DATA, 0, (300, 20_000)),
    ]
    peak, point, air = (fields for _, _, fields in parse(encode(calls)))
    assert (peak["nz"], peak["length"], point["nz"]) == (4095, 1023, -4095)
    assert air == {"airspeed": 1022, "altitude": 16_382}


@given(st.tuples(*(st.integers(0, 2**n - 1) for n in (8, 32, 32, 32, 32, 16, 8, 8, 8))))
def test_block_headers_agree(fields):
    section = b"\x08\x00\x03\x00\x00\x00\x07abc"
    header = dict(zip(HEADER, fields, strict=True))
    assert blocks.build(fields, section) == build_block(header, [Section(8, 7, b"abc")])


@given(st.integers(0, 255), st.integers(0, 65_535), st.binary(max_size=300), st.binary())
def test_frames_agree_and_are_found_after_junk(code, request_id, payload, junk):
    content = bytes((code,)) + request_id.to_bytes(2, "big") + payload
    assert frames.encode(content) == encode_frame(Frame(code, request_id, payload))
    decoder = frames.Decoder()
    taken = [decoder.take(byte) for byte in junk + frames.encode(content)]
    assert taken == [None] * (len(taken) - 1) + [content]


def test_an_endless_line_does_not_block_the_next_frame():
    decoder = frames.Decoder()
    data = b"#" + b"A" * 10_000 + frames.encode(b"abc")
    assert [decoder.take(byte) for byte in data][-1] == b"abc"
    assert decoder.junk >= 10_000


@pytest.mark.parametrize("names", [WordType, PackedType, EventCode, Fault, StartCause, Exceeded])
def test_codes_agree(names):
    assert {one.name: getattr(codes, one.name) for one in names} == {one.name: one for one in names}


def test_block_flags_agree():
    assert [getattr(blocks, flag.name) for flag in BlockFlag] == list(BlockFlag)


def test_default_settings_agree():
    assert encode_settings(Settings())[:-4] == settings.DEFAULTS


LIMITS = st.lists(st.floats(0, 1e5, width=32), max_size=14).map(tuple)
NAMES = st.lists(st.text(max_size=6), max_size=15).map(tuple)


@given(LIMITS, LIMITS, LIMITS, NAMES, NAMES, st.text(max_size=6))
def test_settings_are_read_as_they_were_written(airspeeds, altitudes, weights, one, other, tail):
    written = Settings(
        sample_rate_hz=416,
        lowpass_hz=12.5,
        max_nz=3.75,
        calibration=Calibration((0.0, -1.0, 0.0), 1.25, -0.5, 40.0, -1),
        tail=tail,
        airspeed_limits=airspeeds,
        altitude_limits=altitudes,
        weight_limits=weights,
        configurations=one,
        missions=other,
    )
    read = settings.Settings(encode_settings(written)[:-4])
    assert (read.sample_rate_hz, read.lowpass_hz, read.max_nz) == (416, 12.5, 3.75)
    assert math.isnan(read.min_nz)
    assert (read.up, read.gain, read.offset_g) == ((0, -1, 0), 1.25, -0.5)
    assert (read.pitot_zero_pa, read.pitot_sign) == (40, -1)
    assert (read.airspeed_limits, read.altitude_limits) == (airspeeds, altitudes)
    assert (read.weight_limits, read.configurations, read.missions) == (
        weights,
        len(one),
        len(other),
    )


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"sample_rate_hz": 100}, "sample rate"),
        ({"lowpass_hz": math.nan}, "low-pass"),
        ({"peak_release_g": 0.2}, "peak threshold"),
        ({"landing_airspeed": 40.0}, "landing airspeed"),
        ({"calibration": Calibration(up=(0.0, 0.0, 0.0))}, "mounting direction"),
        ({"calibration": Calibration(gain=9.8)}, "gain"),
        ({"airspeed_limits": tuple(range(15))}, "number of limits"),
    ],
)
def test_unusable_settings_are_refused_by_name(change, named):
    with pytest.raises(ValueError, match=named):
        settings.Settings(encode_settings(Settings(**change))[:-4])


def test_settings_cut_anywhere_are_refused():
    record = encode_settings(Settings(tail="G-ABCD", missions=("a", "b")))[:-4]
    for length in range(len(record)):
        with pytest.raises(ValueError, match="settings"):
            settings.Settings(record[:length])
