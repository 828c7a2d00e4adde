"""A 100-hour download from bytes to damage by condition, against construct parsing its words.

Five generated one-hour missions are flown through the firmware, with sensor noise. Their blocks are
then repeated under new numbers. construct is handed the same words in their plain layouts, which
it parses several times as fast as packed ones.
"""

import tempfile
from pathlib import Path

from construct import GreedyRange

from benchmarks.many_points import write_type
from benchmarks.measure import best_seconds, is_quick, report
from sparlog._aircraft.load import load_type
from sparlog._aircraft.model import AircraftType
from sparlog._damage.analyse import analyse_bytes
from sparlog._words.from_download import read_download
from sparlog._words.stored import unpack_log
from sparlog_bench.flying import fly_logs
from sparlog_bench.generator import generate
from sparlog_bench.scenario import CHIP_NOISE, Scenario
from sparlog_protocol.blocks import BLOCK_HEADER, build_block, find_blocks, sections_of
from sparlog_protocol.layouts import Columns
from sparlog_protocol.words import WORDS, WordType
from tests.support.downloads import file_of

_MISSIONS = ("training", "circuits", "cross-country", "survey", "aerobatics")


def _download(aircraft: AircraftType, minutes: float, repeats: int) -> bytes:
    logs = [
        generate(aircraft, mission, seed=seed, minutes=minutes).log
        for seed, mission in enumerate(_MISSIONS)
    ]
    flown = fly_logs(logs, aircraft, scenario=Scenario(noise=CHIP_NOISE)).download
    blocks = [(BLOCK_HEADER.parse(block), block) for block in find_blocks(flown)]
    last = blocks[-1][0]
    repeated = [
        build_block(
            header | {key: header[key] + turn * last[key] for key in ("sequence", "recording")},
            sections_of(block),
        )
        for turn in range(repeats)
        for header, block in blocks
    ]
    return bytes(file_of(repeated))


def _plain(kind: WordType, columns: Columns) -> bytes:
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    words = [{"delta": 1, **dict(zip(columns, row, strict=True))} for row in rows]
    for word in words if "text" in columns else ():
        word["text"] = word["text"].ljust(WORDS[kind].text.sizeof(), b"\0")
    return b"".join(map(WORDS[kind].build, words))


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        one_point, two_points, twenty_points = (
            load_type(write_type(Path(folder, "type.toml"), points)) for points in (1, 2, 20)
        )
    minutes, repeats = (15, 2) if is_quick(__doc__) else (60, 20)
    data = _download(two_points, minutes, repeats)
    # construct is handed its words already checked and sorted by type, which flatters it.
    by_type = {
        kind: repeats
        * _plain(kind, {name: one[: len(one) // repeats] for name, one in columns.items()})
        for kind, (columns, _) in unpack_log(data).words.items()
    }
    parsed = {}

    def parse() -> None:
        for kind, word in WORDS.items():
            parsed[kind] = len(GreedyRange(word).parse(by_type[kind]))

    seconds = best_seconds(
        {
            "construct": parse,
            "one point": lambda: analyse_bytes("d.spl", data, one_point),
            "two points": lambda: analyse_bytes("d.spl", data, two_points),
            "twenty points": lambda: analyse_bytes("d.spl", data, twenty_points),
        },
        rounds=10,
    )
    recordings = read_download("d.spl", data).recordings
    assert sum(len(one.peaks.nz) for one in recordings) == parsed[WordType.PEAK]
    assert (
        sum(len(one.turning_points.value) for one in recordings) == parsed[WordType.TURNING_POINT]
    )
    assert len(analyse_bytes("d.spl", data, two_points).flights) == repeats * len(_MISSIONS)
    report("words", sum(parsed.values()))
    for case, target in (("one point", 60), ("two points", None)):
        report(
            f"{case}: times construct's speed",
            seconds["construct"] / seconds[case],
            at_least=target,
        )
    growth = seconds["twenty points"] / seconds["one point"]
    report("twenty points: times as long as one", growth, at_most=2.5)


if __name__ == "__main__":
    main()
