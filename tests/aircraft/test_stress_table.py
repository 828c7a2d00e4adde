import math

import pytest

from sparlog._aircraft.load import load_type, type_files
from sparlog._errors import SparlogError
from sparlog._units import KNOT, KSI
from tests.support.logs import damage_of, make_log
from tests.support.types import root_point, write_type

TABLE = """airspeed_from,airspeed_to,configuration,stress_at_1g,stress_per_g
,,flaps,9,7.5
,90,,10,10
90,,,11,20
"""
ANY = (-math.inf, math.inf)


def type_with(folder, table, name="root.csv"):
    (folder / "root.csv").write_bytes(table if isinstance(table, bytes) else table.encode())
    return write_type(folder, points=[root_point(air={"table": name})])


def look_up(path, airspeed_kt, configuration="clean"):
    table = load_type(path).points[0].air.coefficients
    band = tuple(limit * KNOT for limit in airspeed_kt)
    return tuple(value / KSI for value in table.look_up((band, ANY, ANY), (configuration, "x")))


@pytest.mark.parametrize(
    ("airspeed_kt", "configuration", "expected"),
    [
        ((70, 90), "clean", (10, 10)),
        ((90, 110), "clean", (11, 20)),
        ((90, 110), "Flaps", (9, 7.5)),
        (ANY, "clean", (11, 20)),
    ],
)
def test_the_first_fitting_row_wins_and_a_wide_condition_takes_the_worst(
    tmp_path, airspeed_kt, configuration, expected
):
    assert look_up(type_with(tmp_path, TABLE), airspeed_kt, configuration) == pytest.approx(
        expected
    )


def test_a_table_saved_by_a_continental_spreadsheet_reads_the_same(tmp_path):
    saved = "Root stresses;;;;\r\n\r\n" + TABLE.replace(",", ";").replace("7.5", "7,5").title()
    path = type_with(tmp_path, saved.encode("utf-16"))
    assert look_up(path, (90, 110), "flaps") == pytest.approx((9, 7.5))


def test_a_heading_may_name_its_own_unit(tmp_path):
    path = type_with(tmp_path, "stress_at_1g (MPa),stress_per_g_psi\n68.94757,5000\n")
    assert look_up(path, ANY) == pytest.approx((10, 5))


def test_a_peak_takes_the_coefficients_of_its_condition(tmp_path):
    aircraft = load_type(type_with(tmp_path, TABLE))
    cycles = damage_of(make_log(loads=[(300, 1.555)]), aircraft).points["root"].manoeuvre.cycles
    assert cycles.amplitude / KSI == pytest.approx([20 * 0.555 * 1.4 / 2])


def test_the_table_travels_with_its_type_file(tmp_path):
    assert list(type_files(type_with(tmp_path, TABLE))) == ["easy.toml", "root.csv"]


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        (TABLE.replace("90,,,11", "100,,,11"), "no row fits airspeed from 90, clean"),
        (TABLE.replace("flaps", "slats"), "'slats' is not in ranges.configurations"),
        (TABLE.replace("airspeed_to", "airsped_to"), "'airsped_to' is not known"),
        (TABLE.replace(",90,,10", "95,90,,10"), "row 3: airspeed_from is not below"),
        (TABLE.replace("11,20", "11,"), "row 4"),
    ],
)
def test_a_faulty_table_is_refused(tmp_path, table, expected):
    with pytest.raises(SparlogError, match=expected):
        load_type(type_with(tmp_path, table))


@pytest.mark.parametrize("name", ["../root.csv", "/root.csv", "C:\\root.csv"])
def test_a_table_outside_the_folder_is_refused(tmp_path, name):
    with pytest.raises(SparlogError, match="in or below the type file's folder"):
        load_type(type_with(tmp_path, TABLE, name))


@pytest.mark.parametrize("name", ["a" * 300 + ".csv", "ro\0ot.csv"], ids=["long", "zero"])
def test_a_name_that_no_file_can_have_is_refused(tmp_path, name):
    with pytest.raises(SparlogError, match="is not in the type file's folder"):
        load_type(type_with(tmp_path, TABLE, name))
    with pytest.raises(SparlogError, match="no such type file"):
        load_type(tmp_path / name)
