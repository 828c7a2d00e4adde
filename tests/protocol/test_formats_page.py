"""A decoder made from the tables of docs/formats.md alone reads what a recorder wrote.

Sparlog's own code appears only as the other side of a comparison.
"""

import base64
import math
import re
import struct
import zlib
from collections import defaultdict
from pathlib import Path

import numpy as np
import pytest

from sparlog._words.stored import unpack_log
from sparlog_protocol import commands, events, soak
from sparlog_protocol.frames import Frame, encode_frame

ROOT = Path(__file__).parents[2]
FIXTURES = ROOT / "tests" / "fixtures" / "recorder"
PAGE = (ROOT / "docs" / "formats.md").read_text(encoding="utf-8")


def rows_under(heading):
    """The cells of the first table under a heading."""
    table = re.search(rf"^#+ {heading}\n.*?^\|---.*?\n(.*?)(\n\n|\n\Z)", PAGE, re.M | re.S)[1]
    return [[cell.strip(" `") for cell in row.split("|")[1:-1]] for row in table.split("\n")]


def layout_under(heading):
    return [row[:2] for row in rows_under(heading)]


def layout_in(cell):
    return [field.split() for field in cell.split(", ") if field]


class Bits:
    def __init__(self, data):
        self.data, self.at = data, 0

    @property
    def left(self):
        return len(self.data) - self.at // 8

    def record(self, layout):
        first, self.spare = self.at // 8, 4 * (layout[-1:] == [["crc", "crc"]])
        values = {name: self.value(kind) for name, kind in layout}
        if self.spare:
            assert values["crc"] == zlib.crc32(self.data[first : self.at // 8 - 4])
        return values

    def value(self, kind):
        if found := re.fullmatch(r"(\w+)\[(\d*)\]", kind):
            return [self.value(found[1]) for _ in range(int(found[2] or self.value("u8")))]
        match kind:
            case "text":
                return self.value(f"b{self.value('u8')}").decode()
            case "rest":
                return self.value(f"b{self.left - self.spare}")
            case "crc":
                return self.value("u32")
            case "f32":
                (number,) = struct.unpack(">f", self.value("b4"))
                return None if math.isnan(number) else number
        size = int(kind[1:])
        if kind[0] == "b":
            return self.value(f"u{8 * size}").to_bytes(size)
        self.at += size
        number = int.from_bytes(self.data) >> 8 * len(self.data) - self.at & (1 << size) - 1
        return number - (number >> size - 1 << size) if kind[0] == "s" else number


def decode(layout, data):
    bits = Bits(data)
    values = bits.record(layout)
    assert bits.left == 0
    return values


def blocks_in(log):
    layout = layout_under("Block")
    while log:
        length = Bits(log[:5]).record(layout[:3])["length"]
        yield decode(layout, log[:length])
        log = log[length:]


def packed_numbers(section, per_word):
    code, size = "".join(f"{byte:08b}" for byte in section["code"]), 8 * section["prefix_bytes"]
    suffixes, numbers = code[size:], []
    for zeros in code[:size].split("1")[:-1]:
        order = section["orders"][len(numbers) % per_word]
        width = len(zeros) + order
        numbers.append(2**width + int("0" + suffixes[:width], 2) - 2**order)
        suffixes = suffixes[width:]
    return [numbers[at : at + per_word] for at in range(0, len(numbers), per_word)]


def signed(number):
    return -(number + 1) // 2 if number % 2 else number // 2


def packed_words(head, body, points):
    ((_, name, cell),) = (row for row in rows_under("Packed words") if int(row[0]) == head["type"])
    section, fields = body.record(layout_under("Packed sections")), cell.split(", ")
    time, sums, words, rises = head["time"], defaultdict(int), [], section["swing"] >= 0
    for numbers in packed_numbers(section, len(fields)):
        word = dict(zip(fields, numbers, strict=True))
        time += word.pop("delta")
        word["time_s"] = time / 10
        for field in word.keys() & {"ranges", "airspeed", "altitude"}:
            word[field] = sums[field] = sums[field] + signed(word[field])
        if "nz" in word:
            word["nz"] = 400 + signed(word["nz"])
        if "move" in word:
            nz = word.pop("move")
            if words:
                nz = words[-1]["nz"] + (nz + abs(section["swing"])) * (1 if rises else -1)
                rises = not rises
            word["nz"] = (nz + 4096) % 8192 - 4096
        if "ranges" in word:
            word["airspeed_range"], word["altitude_range"] = divmod(word.pop("ranges"), 16)
        words.append(word | points[time] if head["type"] == 14 else word)
    return name, words


def words_in(blocks):
    """By the word's name on the page."""
    types = {int(number): (name, layout_in(cell)) for number, name, cell, _ in rows_under("Words")}
    words = defaultdict(list)
    for block in blocks:
        sections, points = Bits(block["sections"]), []
        while sections.left:
            head = sections.record(layout_under("Section"))
            body, time = Bits(sections.value(f"b{head['length']}")), head["time"]
            if head["type"] not in types:
                name, found = packed_words(head, body, points)
                words[name] += found
                points = found if head["type"] == 13 else points
                continue
            name, layout = types[head["type"]]
            while body.left:
                word = body.record(layout)
                time += word.pop("delta", 0)
                words[name].append({"time_s": time / 10, **word})
    return words


def values_of(words, *names):
    return [tuple(word[name] for name in names) for word in words]


@pytest.fixture(scope="module")
def download():
    data = (FIXTURES / "download-1.spl").read_bytes()
    return decode(layout_under("Download file"), data[:45]), list(blocks_in(data[45:]))


@pytest.fixture(scope="module")
def flight(download):
    return words_in(block for block in download[1] if block["recording"] == 4)


def test_the_header_accounts_for_the_blocks(download):
    header, blocks = download
    assert f"`{header['magic'].hex(' ').upper()}`" in PAGE
    assert f"`{blocks[0]['magic'].hex(' ').upper()}`" in PAGE
    assert (header["version"], header["recorder"].hex()) == (1, "0123456789abcdef")
    assert header["length"] == sum(block["length"] for block in blocks)
    assert set(np.diff([block["sequence"] for block in blocks])) == {1}
    assert [block["flags"] for block in blocks if block["recording"] == 5] == [4, 0, 8]


def test_the_identity_holds_the_date_and_the_settings(flight):
    first, second = flight["identity"]
    assert first == second
    identity = decode(layout_under("Identity"), first["data"])
    settings = decode(layout_under("Settings"), identity["settings"])
    assert (identity["clock"], identity["firmware_version"]) == (1_777_627_800, "1.0.0")
    assert (settings["tail"], settings["missions"]) == ("G-TEST", ["general", "training"])
    assert (settings["max_nz"], settings["min_nz"], settings["up"]) == (2, None, [0, 0, 1])
    assert settings["takeoff_airspeed"] == pytest.approx(55 * 1852 / 3600)
    assert settings["altitude_limits"] == pytest.approx([457.2, 1066.8, 2133.6])


def test_the_loads_and_air_data_are_those_that_were_flown(flight):
    loads = [(100, 1.5 * 400), (110, 0.6 * 400), (150, 2.25 * 400), (160, -0.25 * 400)]
    assert values_of(flight["peak"], "time_s", "nz") == loads
    assert values_of(flight["turning point"], "time_s", "nz")[1:-1] == loads
    assert values_of(flight["peak"], "airspeed_range", "altitude_range")[::3] == [(2, 0), (1, 0)]
    assert values_of(flight["range"], "is_altitude", "range")[2:5] == [(0, 1), (0, 2), (1, 15)]
    cruise = next(word for word in flight["air data"] if word["time_s"] > 95)
    assert cruise["airspeed"] * 0.25 == pytest.approx(100 * 1852 / 3600, abs=0.3)
    assert cruise["altitude"] - 1000 == pytest.approx(1400 * 0.3048, abs=1)


def test_the_crews_entries_and_the_events_are_there(download, flight):
    assert values_of(flight["form"], "time_s", "text") == [(5, b"F-1".ljust(32, b"\0"))]
    assert values_of(flight["selection"], "is_mission", "position") == [(1, 1), (0, 1)]
    assert values_of(flight["weight"], "time_s", "weight") == [(5, 1020), (250, 980)]
    # 2200 lb is 997.9 kg, which is 55.2 % of the way down.
    assert values_of(flight["weight range"], "time_s", "range") == [(5, 2), (140.3, 1)]
    codes = {name: int(code) for code, name, _ in rows_under("Events")}
    faults = {name: int(number) for number, name, _ in rows_under("Faults")}
    found = values_of(flight["event"], "time_s", "code", "value")
    assert (29.9, codes["TAKE_OFF"], 0) in found
    assert (119.9, codes["SENSOR_FAULT"], faults["BAROMETER_DEAD"]) in found
    assert words_in(download[1])["note"][0]["text"].startswith(b"RuntimeError")


def test_packed_words_are_read_as_sparlog_reads_them():
    log = (FIXTURES / "download-2.spl").read_bytes()[45:]
    blocks, kinds = list(blocks_in(log)), {int(row[0]): row[1] for row in rows_under("Words")}
    assert {block["version"] for block in blocks} == {1, 2}
    stored = unpack_log(log)
    for index, recording in enumerate(stored.recordings):
        words = words_in(block for block in blocks if block["recording"] == recording.number)
        for kind in (2, 8, 9, 12):
            columns, borders = stored.words[kind]
            own = slice(*borders[index : index + 2])
            expected = zip(*(column[own].tolist() for column in columns.values()), strict=True)
            assert sorted(values_of(words[kinds[kind]], *columns)) == sorted(expected)
    assert words["small cycles"]


def test_the_soaks_records_are_as_the_page_says():
    names = [name for cell, _ in rows_under("Soak counts") for name in cell.split(", ")]
    data = np.random.default_rng(1).integers(0, 2, 120, np.uint8).tobytes()
    for layout, definition in (
        ([[name, "s32"] for name in names], soak.SOAK_COUNTS),
        (layout_under("Soak facts"), soak.SOAK_FACTS),
    ):
        parsed = definition.parse(data)
        assert Bits(data).record(layout) == {key: parsed[key] for key in parsed if key != "_io"}


def test_the_small_files_on_the_flash_decode():
    flash = FIXTURES / "flash-1"
    found = {
        name: decode(layout_in(cell), (flash / name).read_bytes())
        for name, cell, _ in rows_under("Flash layout")
        if cell and (flash / name).exists()
    }
    assert found["layout.bin"]["version"] == 1
    assert values_of([found["crew.bin"]], "has_flown", "weight", "form") == [(1, 1000, b"F-2")]
    assert found["zero.bin"]["zero_pa"] == pytest.approx(0, abs=3)
    log = (flash / "log" / "00000000").read_bytes()[found["log/start"]["offset"] :]
    *_, last = blocks_in(log)
    assert next(blocks_in((flash / "log" / "tail").read_bytes()))["sequence"] > last["sequence"]


@pytest.mark.parametrize(
    ("heading", "codes"),
    [("Events", events.EventCode), ("Faults", events.Fault), ("Commands", commands.Command)],
)
def test_the_page_has_every_code(heading, codes):
    assert {row[1]: int(row[0]) for row in rows_under(heading)} == dict(codes.__members__)


def test_every_payload_on_the_link_is_as_the_page_says():
    pairs = [(layout_under("Bench step"), commands.BENCH_STEP)]
    for _, name, *cells, _ in rows_under("Commands"):
        if name != "BENCH_STEPS":
            exchange = commands.EXCHANGES[commands.Command[name]]
            pairs += zip(map(layout_in, cells), exchange, strict=True)
    for layout, definition in pairs:
        data = np.random.default_rng(1).integers(0, 2, 60, np.uint8).tobytes()
        parsed = definition.parse(data)
        assert Bits(data).record(layout) == {key: parsed[key] for key in parsed if key != "_io"}


def test_a_frame_is_as_the_page_says():
    line = encode_frame(Frame(8, 513, b"abc"))
    assert line[:1] + line[-1:] == b"#\n"
    frame = decode(layout_under("Link"), base64.b64decode(line[1:-1]))
    assert values_of([frame], "code", "request_id", "payload") == [(8, 513, b"abc")]
