"""The real firmware on the stock image, from `sparlog flash` to a download over emulated USB."""

import pytest

from hil_tests.support.emulated import require_emulator
from sparlog._recorder.download import Downloader
from sparlog._recorder.repl import open_repl
from sparlog._words.from_download import read_download
from sparlog.cli import main
from sparlog_bench.board import fly_on_board
from sparlog_bench.flying import fly_logs
from tests.support.logs import make_log
from tests.support.types import make_type, write_type

require_emulator()

from sparlog_bench.emulated import find_image  # noqa: E402
from sparlog_bench.emulated_chip import EmulatedChip  # noqa: E402
from sparlog_bench.emulated_flying import PATIENCE_S, emulated_bench  # noqa: E402
from sparlog_bench.emulated_wiring import Wiring  # noqa: E402

LEGS = [(4, 0, 0), (6, 80, 0), (14, 80, 200), (6, 0, 0)]
LOADS = [(12, 1.6), (15, 0.3), (18, 7.5), (21, -3.0)]
LOG = make_log(LEGS, LOADS)


@pytest.fixture(scope="module")
def flashed(tmp_path_factory):
    """One board for all the tests, because installing and booting cost the emulator a minute."""
    aircraft = write_type(tmp_path_factory.mktemp("type"))
    with emulated_bench(1) as bench, pytest.MonkeyPatch.context() as patch:
        patch.setattr("sparlog._recorder.client.PATIENCE_S", PATIENCE_S)
        arguments = ["flash", "--type", str(aircraft), "--tail", "N1", "--port", bench.pico.port]
        assert main(arguments) == 0
        yield bench


@pytest.fixture
def bench(flashed):
    flashed.pico.advance(0.5)
    return flashed


def last_with_peaks(data):
    return [one for one in read_download("f", data).recordings if len(one.peaks.nz)][-1]


def test_a_short_flight_gives_the_desktop_benchs_peaks_and_outlives_an_upgrade(bench, sparlog):
    with bench.pico.paused():
        bench.wiring.play(LOG)
    bench.pico.advance(LOG.time_s[-1] + 1)
    port = bench.pico.port
    calibration = sparlog("recorder", "calibrate", "--level", "--port", port, "--json").json
    status = sparlog("flash", "--port", port, "--json").json
    assert (status["tail"], status["calibration"], status["faults"]) == ("N1", calibration, [])
    with bench.connect() as recorder:
        emulated = last_with_peaks(Downloader(recorder).copy().data).peaks
        assert recorder.status().heap_free > 100_000
    with bench.pico.paused():  # Or each read and write of the other bench waits for the emulator.
        desktop = last_with_peaks(fly_logs([LOG], make_type()).download).peaks
    assert emulated.nz == pytest.approx([nz for _, nz in LOADS], rel=0.01)
    assert emulated.nz == pytest.approx(desktop.nz, abs=0.003)
    assert emulated.time_s - emulated.time_s[0] == pytest.approx([0, 3, 6, 9], abs=0.11)
    assert emulated.airspeed_range.tolist() == desktop.airspeed_range.tolist()


def test_values_streamed_over_usb_make_a_bench_flight(bench):
    with bench.connect() as recorder:
        for _ in range(10):  # It may not yet believe that an earlier test's flight has landed.
            if not recorder.status().airborne:
                break
            bench.pico.advance(3)
        flown = fly_on_board(recorder, [make_log([(4, 0, 0)], [(2, 7.5)])], make_type())
    words = last_with_peaks(flown.download)
    assert words.identity.bench
    assert words.peaks.nz == pytest.approx([7.5], rel=0.01)


def test_a_missing_chip_is_not_taken_for_a_stuck_bus():
    chip = EmulatedChip(find_image())
    Wiring(chip, 1)
    chip.run(1)
    chip.to_board += (
        b"\x01from machine import I2C\nbus = I2C(0, sda=4, scl=5)\n"
        b"try: bus.readfrom_mem(0x6B, 15, 1)\nexcept OSError as error: print(error)\n"
        b"print(bus.readfrom_mem(0x6A, 15, 1)[0])\x04"
    )
    chip.run(1)
    assert b"EIO\r\n108\r\n" in chip.from_board


def test_ctrl_c_does_not_stop_the_recorder(bench):
    with bench.pico.paused() as chip:
        chip.to_board += b"\x03\x03\x01\x04"
    bench.pico.advance(0.5)
    with bench.connect() as recorder:
        assert recorder.status().faults == ()


def test_the_jumper_keeps_a_board_at_the_prompt(bench):
    with bench.pico.paused() as chip:
        twin = EmulatedChip(find_image(), chip.flash)
    Wiring(twin, 1).set_jumper(True)
    twin.run(20)
    assert twin.from_board.endswith(b">>> ")
    assert twin.restarts == 0


def test_the_prompt_is_reached_by_command_with_the_watchdog_off(bench, sparlog):
    assert "has stopped" in sparlog("recorder", "repl", "--port", bench.pico.port).out
    with bench.pico.paused() as chip:
        restarts = chip.restarts
    bench.pico.advance(20)
    assert "prompt" in sparlog("recorder", "status", "--port", bench.pico.port).refusal
    with open_repl(bench.pico.port, PATIENCE_S) as repl:
        assert "log" in repl.evaluate("os.listdir()", "import os")
    with bench.pico.paused() as chip:
        assert chip.restarts == restarts
        chip.cut_power()
