"""How much work a change of type costs, and that the short ways give the long way's figures."""

from dataclasses import replace
from datetime import UTC, datetime

import numpy as np
import pytest

from sparlog._aircraft.load import load_type
from sparlog._fleet.actions.type_edits import type_text_of
from sparlog._fleet.analysis import decoding, source
from sparlog._fleet.bookkeeping.summaries import rank
from sparlog._logs.options import LogOptions
from sparlog._progress import no_progress
from sparlog._station.type_preview import preview_type
from sparlog._words.frozen import freeze, thaw
from sparlog._words.source import read_source
from tests.support import avionics, loggers
from tests.support.fleets import gusty, log_bytes, make_fleet, one_peak

START = datetime(2026, 3, 4, 9, tzinfo=UTC)
LOGS = {
    "N1": [log_bytes(gusty(one_peak(rate_hz=1), 1), START)],
    "N2": [log_bytes(one_peak(), START)],
}


def edit(fleet, old, new):
    (path,) = fleet.path.glob("types/*/*.toml")
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def count_calls(monkeypatch, module, name):
    calls, real = [], getattr(module, name)
    monkeypatch.setattr(module, name, lambda *given: calls.append(name) or real(*given))
    return calls


def figures(fleet):
    return [(one.tail, one.flags, one.points) for one in rank(fleet).aircraft]


def assert_as_if_computed_afresh(fleet):
    quick = figures(fleet)
    assert fleet.verify(deep=True)["problems"] == []
    fleet.recompute(everything=True, workers=1)
    assert quick == figures(fleet)


@pytest.fixture
def fleet(tmp_path):
    return make_fleet(tmp_path, LOGS)


@pytest.mark.parametrize(
    ("old", "new", "decoded"),
    [
        ('"exponent" = 5', '"exponent" = 4', 0),
        ('"stress_per_g" = 10', '"stress_per_g" = 12', 0),
        ('"peak_threshold_g" = 0.105', '"peak_threshold_g" = 0.2', 2),
    ],
)
def test_logs_are_decoded_again_only_if_their_words_can_change(
    fleet, monkeypatch, old, new, decoded
):
    calls, before = count_calls(monkeypatch, decoding, "read_source"), figures(fleet)
    edit(fleet, old, new)
    assert fleet.recompute(workers=1)["files"] == 2
    assert len(calls) == decoded
    assert decoded or figures(fleet) != before
    assert_as_if_computed_afresh(fleet)


def test_a_changed_life_table_analyses_no_flight(fleet, monkeypatch):
    calls, before = count_calls(monkeypatch, source, "outcome_of"), rank(fleet).aircraft[0]
    edit(fleet, '"name" = "root"', '"name" = "root", life = { scatter_factor = 7 }')
    done = fleet.recompute(workers=1)
    assert (done["files"], done["moved"], done["warnings"]) == (0, [], [])
    assert "multiplies life used by 7" in done["notes"][-1]
    assert not calls
    assert rank(fleet).aircraft[0].points["root"].life_used == 7 * before.damage["root"]
    assert_as_if_computed_afresh(fleet)


@pytest.mark.parametrize(
    "spoil", [lambda data: data[:-9], lambda data: data[:99] + data[100:], lambda _: b""]
)
def test_damaged_words_are_passed_over(fleet, spoil):
    paths = list(fleet.path.glob("decoded/*/*"))
    assert len(paths) == 2
    for path in paths:
        path.write_bytes(spoil(path.read_bytes()))
    edit(fleet, '"exponent" = 5', '"exponent" = 4')
    fleet.recompute(workers=1)
    assert_as_if_computed_afresh(fleet)


def test_recomputing_everything_and_verifying_go_back_to_the_files(fleet, monkeypatch):
    calls = count_calls(monkeypatch, decoding, "read_source")
    fleet.verify(deep=True)
    fleet.recompute(everything=True, workers=1)
    assert len(calls) == 4


def laid_out(value):
    if isinstance(value, np.ndarray):
        return value.dtype, value.tobytes()
    if isinstance(value, tuple):
        return [laid_out(one) for one in value]
    if hasattr(value, "__dataclass_fields__"):
        return type(value), {key: laid_out(one) for key, one in vars(value).items()}
    return repr(value.item() if isinstance(value, np.generic) else value)


def with_a_hole():
    log = one_peak()
    return log_bytes(replace(log, nz=np.where(abs(log.time_s - 200) < 20, np.nan, log.nz)), START)


@pytest.mark.parametrize(
    "make",
    [
        avionics.g1000,
        avionics.g3x,
        avionics.skyview,
        avionics.dashlink,
        loggers.igc,
        loggers.ardupilot,
        with_a_hole,
    ],
)
def test_kept_words_are_the_words_to_the_last_bit(make):
    reading = read_source("log", make(), load_type("trainer"), LogOptions())
    assert laid_out(thaw(freeze(reading))) == laid_out(reading)


def test_a_preview_uses_the_kept_words_and_leaves_them_as_they_are(fleet, monkeypatch):
    calls = count_calls(monkeypatch, decoding, "read_source")
    kept = {path: path.read_bytes() for path in fleet.path.glob("decoded/*/*")}
    text = type_text_of(fleet, "easy")
    assert preview_type(
        fleet, "easy", text.replace('"exponent" = 5', '"exponent" = 4'), no_progress
    ).moved.rows
    assert not calls
    preview_type(fleet, "easy", text.replace("0.105", "0.2"), no_progress)
    assert len(calls) == 2
    assert {path: path.read_bytes() for path in kept} == kept


@pytest.mark.parametrize("command", ["recompute", "rank"])
def test_a_changed_scatter_factor_is_reported(fleet, sparlog, command):
    edit(fleet, '"name" = "root"', '"name" = "root", life = { scatter_factor = 7 }')
    ran = sparlog(command, "--fleet", fleet.path)
    assert "multiplies life used by 7" in " ".join((ran.out + ran.err).split())
    ran = sparlog(command, "--fleet", fleet.path)
    assert "has changed" not in ran.out + ran.err
