"""A Garmin log to damage, against pandas.read_csv of it and then pyLife's rainflow count.

One log is a generated two-hour flight in the G1000's layout, with its 70 or so columns. The others
are the real G1000 logs with a flight in ../shared/flights, where that folder is present.
"""

import itertools
import tempfile
import warnings
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pandas as pd
from pylife.stress import rainflow

import sparlog
from benchmarks.measure import best_seconds, is_quick, report
from sparlog._aircraft.model import AircraftType
from sparlog._damage.analyse import analyse
from sparlog._units import FOOT, KNOT
from sparlog_bench.generator import generate

_OTHER_COLUMNS = 62
_REAL_LOGS = Path(__file__).resolve().parents[2] / "shared" / "flights"


def _write_log(path: Path, aircraft: AircraftType, minutes: float) -> None:
    log = generate(aircraft, "training", minutes=minutes).log
    seconds = np.arange(int(log.time_s[-1]))
    altitude, airspeed, nz = (
        np.interp(seconds, log.time_s, values)
        for values in (log.altitude / FOOT, log.airspeed / KNOT, log.nz - 1)
    )
    others = np.random.default_rng(0).uniform(0, 400, (len(seconds), _OTHER_COLUMNS))
    lines = [
        '#airframe_info, log_version="1.00", airframe_name="Generated", mode=NORMAL,',
        "#yyy-mm-dd, hh:mm:ss, hh:mm, ft Baro, inch, kt, G" + ", deg" * _OTHER_COLUMNS,
        "  Lcl Date, Lcl Time, UTCOfst, AltB, BaroA, IAS, NormAc"
        + "".join(f", Other{index}" for index in range(_OTHER_COLUMNS)),
    ]
    for second in seconds.tolist():
        clock = datetime(2026, 1, 1, 9) + timedelta(seconds=second)
        lines.append(
            f"{clock:%Y-%m-%d, %H:%M:%S},  +00:00,{altitude[second]:8.1f}, 29.92,"
            f"{airspeed[second]:7.2f},{nz[second]:7.2f},"
            + ",".join(f"{value:7.2f}" for value in others[second])
        )
    path.write_text("\n".join(lines) + "\n", encoding="ascii")


def _peer(path: Path) -> float:
    """The largest range of nz that the peers count."""
    table = pd.read_csv(path, skiprows=2, skipinitialspace=True, encoding="latin-1")
    nz = pd.to_numeric(table["NormAc"], errors="coerce").dropna().to_numpy()
    detector = rainflow.FourPointDetector(recorder=rainflow.LoopValueRecorder()).process(nz)
    return float(np.ptp(detector.residuals))


def _ratio(path: Path, aircraft: AircraftType, rounds: int) -> float | None:
    """Our speed over the peers', or None for a log with no flight."""
    flights = analyse([path], aircraft).flights
    if not flights:
        return None
    turns = np.concatenate([one.flight.words.turning_points.value for one in flights])
    if not np.isclose(np.ptp(turns), _peer(path)):
        raise SystemExit(f"{path.name}: the largest range of nz differs from the peers'")
    seconds = best_seconds(
        {"peers": lambda: _peer(path), "sparlog": lambda: sparlog.analyse(path, aircraft)}, rounds
    )
    return seconds["peers"] / seconds["sparlog"]


def _changed_curve(paths: list[Path], folder: Path, rounds: int) -> float:
    """The time that a fleet of these logs takes for a changed curve, over that for everything."""
    fleet = sparlog.Fleet.create(folder, "trainer")
    for number, path in enumerate(paths):
        fleet.add(path, f"N{number}", workers=1)
    (type_file,) = folder.glob("types/*/*.toml")
    text, exponents = type_file.read_text(), itertools.count(5)

    def change() -> None:
        type_file.write_text(text.replace("exponent = 4", f"exponent = {next(exponents)}"))
        assert fleet.recompute(workers=1)["moved"]

    seconds = best_seconds(
        {"everything": lambda: fleet.recompute(everything=True, workers=1), "curve": change}, rounds
    )
    return seconds["curve"] / seconds["everything"]


def main() -> None:
    aircraft, quick = sparlog.load_type("trainer"), is_quick(__doc__)
    warnings.simplefilter("ignore", pd.errors.DtypeWarning)
    real = sorted(_REAL_LOGS.glob("g1000-*.csv"), key=lambda path: path.stat().st_size)
    with tempfile.TemporaryDirectory() as folder:
        generated = Path(folder, "generated.csv")
        _write_log(generated, aircraft, minutes=20 if quick else 120)
        for path in (generated, *(real[-1:] if quick else real)):
            if ratio := _ratio(path, aircraft, rounds=2 if quick else 30):
                size = f"{path.stat().st_size / 1e6:.1f} MB"
                report(f"{path.name} ({size}), speed, times the peers'", ratio, at_least=1)
        share = _changed_curve(real or [generated], Path(folder, "fleet"), rounds=2 if quick else 5)
        report("a fleet of them: a changed curve, against recomputing everything", share)


if __name__ == "__main__":
    main()
