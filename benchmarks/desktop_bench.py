"""The desktop bench's speed against real time, and the firmware's heap over a simulated day."""

import time
from dataclasses import replace

from benchmarks.measure import is_quick, processor_seconds, report
from sparlog._aircraft.load import load_type
from sparlog._aircraft.model import AircraftType
from sparlog._damage.analyse import analyse_bytes
from sparlog._units import HOUR, MINUTE
from sparlog_bench.desktop import Bench
from sparlog_bench.flying import fly_logs, settings_for
from sparlog_bench.generator import generate
from sparlog_bench.replay import parked
from sparlog_bench.scenario import CHIP_NOISE, Scenario

_NOISY = Scenario(noise=CHIP_NOISE)
_MOST_HEAP_GROWTH_BYTES = 2048
"""The index of the log's files grows until the next erase, and the open block fills and empties."""


def measure_speed(aircraft: AircraftType, minutes: float) -> None:
    flight = generate(aircraft, "circuits", minutes=minutes, roughness=2)
    wall_s, processor_s = time.perf_counter(), processor_seconds()
    download = fly_logs([flight.log], aircraft, scenario=_NOISY).download
    wall_s, processor_s = time.perf_counter() - wall_s, processor_seconds() - processor_s

    (result,) = analyse_bytes("bench.spl", download, aircraft).flights
    assert result.flight.landing_count == flight.landings
    flown_s = flight.log.time_s[-1]
    report("times real time, boot and download included", flown_s / wall_s, at_least=200)
    report("the same by processor time, both processes", flown_s / processor_s, at_least=200)


def measure_heap(aircraft: AircraftType, hours: int) -> None:
    """One boot and a flight an hour, with the heap read while parked after each."""
    in_use = []
    with Bench(settings_for(None, aircraft, None)) as bench:
        bench.power_on()
        for hour in range(hours):
            log = generate(aircraft, seed=hour, minutes=HOUR / MINUTE - 10).log
            from_one_airfield = log.altitude - log.altitude[0] + parked().altitude[0]
            bench.play(replace(log, altitude=from_one_airfield), _NOISY)
            bench.run_until(max(log.time_s[-1], HOUR))
            in_use.append(bench.heap_in_use())
        assert [note.name for note in bench.notes].count("boot") == 1
        assert len(analyse_bytes("day.spl", bench.download(), aircraft).flights) == hours
    growth = max(in_use) - in_use[0]
    report(f"heap growth in {hours} h, bytes", growth, at_most=_MOST_HEAP_GROWTH_BYTES)


def main() -> None:
    quick, aircraft = is_quick(__doc__), load_type("trainer")
    measure_speed(aircraft, minutes=20 if quick else 120)
    measure_heap(aircraft, hours=2 if quick else 24)


if __name__ == "__main__":
    main()
