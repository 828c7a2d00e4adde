from datetime import UTC, datetime, timedelta

import pytest

import sparlog as library
from sparlog._aircraft.load import load_type
from sparlog._aircraft.reference import ExceedanceCurve
from sparlog._errors import SparlogError
from sparlog._fleet.answers.spectra import spectrum
from sparlog._forecast.due import Due, earlier_of
from sparlog._reference.hours import yardstick_of
from sparlog._reference.usage import usage_from
from tests.support.fleets import flight_log
from tests.support.owners import described, owners_fleet
from tests.support.station import Crew
from tests.test_layers import ROOT

START = datetime(2024, 1, 1, 9, tzinfo=UTC)
PUBLISHED = {"life_hours": "100", "inspection_hours": "20"}


def weekly(peak_nz, minutes=8, weeks=5):
    return [flight_log(peak_nz, START + timedelta(weeks=n), minutes) for n in range(weeks)]


def with_table(folder, text, more=""):
    (folder / "usual.csv").write_text(text, encoding="utf-8")
    return described(folder, f'table = "usual.csv"\nlandings_per_hour = 2\n{more}')


def test_an_hour_of_a_table_costs_its_loads_and_its_landings():
    aircraft = load_type(ROOT / "tests" / "fixtures" / "type-v2" / "assumed.toml")
    # Ten cycles of 5 to 15 ksi, and two of -5 to 15 ksi, on N = 1e5 (10 / amplitude)^4.
    expected = (10 * 0.5**4 + 2 * 1.0**4) / 1e5
    assert yardstick_of(aircraft).per_hour["wing"] == pytest.approx(expected)


def test_loads_between_a_tables_levels_follow_its_slope():
    curve = ExceedanceCurve((1.2, 2.2), (100.0, 0.01))
    nz, _, count = usage_from([curve], 1).air.T
    assert count.sum() == pytest.approx(100)
    # Each quarter of a g is ten times as rare.
    assert count[nz >= 1.7].sum() == pytest.approx(1, rel=0.01)


@pytest.mark.parametrize(
    ("text", "more"),
    [
        ("nz,per 1000 hours\n2,1000\n1.5,10000\n", ""),
        ("nz;per hour\r\n1,5;10\r\n2,0;1\r\n", ""),
        ("fraction,limit increment,per nm\n0.25,2,0.1\n0.5,2,0.01\n", "airspeed = 100"),
    ],
)
def test_a_table_is_read_as_makers_print_it(tmp_path, text, more):
    (curve,) = load_type(with_table(tmp_path, text, more)).reference.curves
    assert (*curve.nz, *curve.per_hour) == pytest.approx((1.5, 2, 10, 1))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("nz,per hour\n1.5,1\n2,10\n", "more often"),
        ("nz,per hour\n0.3,10\n0.5,1\n", "no peaks above 1 g"),
        ("nz,per nm\n1.5,1\n", "airspeed"),
    ],
)
def test_a_faulty_table_is_refused(tmp_path, text, cause):
    with pytest.raises(SparlogError, match=cause):
        load_type(with_table(tmp_path, text))


def test_reference_hours_are_the_estimate_over_an_hours_damage_whatever_the_stress(tmp_path):
    (tmp_path / "log.csv").write_bytes(flight_log(1.6, minutes=30, rate_hz=1))
    path, hours = described(tmp_path), []
    for text in (path.read_text(), path.read_text().replace("= 8,", "= 10,").replace("1.6", "2")):
        path.write_text(text)
        wing = library.analyse(tmp_path / "log.csv", path)["flights"][0]["damage"]["wing"]
        per_hour = yardstick_of(load_type(path)).per_hour["wing"]
        assert wing["reference_hours"] == pytest.approx(wing["estimate"] / per_hour)
        assert wing["reference_hours_low"] <= wing["reference_hours"] < wing["reference_hours_high"]
        hours.append((wing["estimate"], wing["reference_hours"]))
    assert hours[1][0] > 2.5 * hours[0][0]
    assert hours[1][1] == pytest.approx(hours[0][1], rel=0.05)


def test_real_training_costs_an_hour_of_training_and_more_of_touring(shared, tmp_path):
    logs = [*(shared / "flights").glob("g1000-c172-*"), shared / "flights" / "g1000-nul-padded.csv"]

    def per_hour(usage):
        flights = library.analyse(logs, described(tmp_path, f'usage = "{usage}"'))["flights"]
        hours = sum(one["damage"]["wing"]["reference_hours"] for one in flights)
        return hours / sum(one["airborne_hours"] for one in flights)

    assert per_hour("training") == pytest.approx(1, rel=0.1)
    assert per_hour("touring") > 1.5


def test_a_period_of_the_fleet_makes_its_own_flying_an_hour_for_an_hour(tmp_path):
    logs = [*weekly(1.5, weeks=2), flight_log(3.0, START + timedelta(days=70))]
    fleet = owners_fleet(tmp_path, logs, reference="from = 2024-01-01\nto = 2024-01-31")
    hard, *usual = fleet.flights()["flights"]
    assert [one["reference_hours"] for one in usual] == pytest.approx([8 / 60] * 2, rel=0.01)
    assert hard["reference_hours"] > 10 * 8 / 60
    assert spectrum(fleet, tail="N1").reference[0].nz[-1] == pytest.approx(1.5, abs=0.051)


def test_hard_flying_brings_a_published_inspection_forward(tmp_path):
    fleet = owners_fleet(tmp_path, weekly(1.6), **PUBLISHED)
    (aircraft,), due = fleet.rank()["aircraft"], fleet.due()["due"][0]
    assert aircraft["reference_hours"]["wing"] > 2 * aircraft["total_hours"]
    assert (due["what"], due["left_unit"]) == ("wing inspection", "reference h")
    assert due["used_percent"] == pytest.approx(100 * aircraft["reference_hours"]["wing"] / 20)
    assert due["due"] < due["remark"].removeprefix("by flight hours alone: ")


def test_gentle_flying_never_puts_one_off(tmp_path):
    fleet = owners_fleet(tmp_path, weekly(1.12, minutes=120, weeks=3), **PUBLISHED)
    assert fleet.rank()["aircraft"][0]["reference_hours"]["wing"] < 3
    inspection, life = fleet.due()["due"]
    assert (inspection["left_unit"], life["what"]) == ("h", "published life")
    assert (inspection["left"], life["left"]) == pytest.approx((14, 94), abs=0.01)
    fleet.record_inspection("N1", "wing inspection", "2024-01-10", "done")
    assert fleet.due()["due"][0]["left"] == pytest.approx(18, abs=0.01)


def test_the_earlier_of_two_counts_keeps_the_others_doubt():
    day = START.date()
    sure = Due("wing", "check", 0.6, 4, "h", day, day, day, has_forecast=True)
    later, early = day + timedelta(days=9), day - timedelta(days=9)
    unsure = Due("wing", "check", 0.5, 5, "reference h", later, early, later, doubt=(0.1, 0.6))
    both = earlier_of(unsure, sure)
    assert (both.day, both.earliest, both.latest, both.may_be_overdue) == (day, early, day, True)


PAGES = ("/", "/?export=report.html", "/aircraft?tail=N1", "/aircraft?tail=N1&export=report.html")
COMMANDS = ("rank", "life", "due", "attention", "flight list", "aircraft show N1", "spectrum")


def everything_shown(fleet, sparlog, *commands):
    flight = f"/flight?id={fleet.flights()['flights'][0]['id']}"
    texts = [Crew(fleet).open(page).text for page in (*PAGES, flight, "/planning")]
    for line in (*COMMANDS, *commands):
        outcome = sparlog(*line.split(), "--fleet", fleet.path)
        assert outcome.status == 0, outcome.err
        texts.append(outcome.out)
    return " ".join(" ".join(texts).split())


def test_assumed_stresses_show_no_absolute_life_and_keep_their_keys(tmp_path, sparlog):
    fleet = owners_fleet(tmp_path, weekly(1.6, weeks=3))
    (aircraft,) = fleet.rank()["aircraft"]
    assert aircraft["damage"]["wing"] > 0
    assert (aircraft["life_used"], aircraft["due"]) == ({"wing": None}, None)
    shown = everything_shown(fleet, sparlog, "explain N1", "mission average")
    assert "no absolute life is shown" in shown
    assert "no official standing" in shown
    assert "Life used (%)" not in shown
    assert "of the safe life" not in shown


@pytest.mark.parametrize("command", ["rank", "life"])
def test_a_fleet_of_true_and_assumed_stresses_shows_both_ranges(
    tmp_path, sparlog, monkeypatch, command
):
    monkeypatch.setenv("COLUMNS", "100")
    fleet = owners_fleet(tmp_path, [flight_log(1.6, START, rate_hz=1)])
    (tmp_path / "slow.csv").write_bytes(flight_log(2.0, START, rate_hz=1))
    fleet.add(tmp_path / "slow.csv", "N2", type="trainer", workers=1)
    for tail in ("N1", "N2"):
        fleet.set_aircraft(tail, earlier_hours=5000, earlier_landings=9000, reason="logbook")
    by_tail = {one["tail"]: one for one in fleet.rank()["aircraft"]}
    assumed, true = by_tail["N1"], by_tail["N2"]
    ends = [
        *(f"{assumed[f'reference_hours_{end}']['wing']:,.1f}" for end in ("low", "high")),
        *(f"{100 * true[f'life_used_{end}'][true['point']]:.3g}" for end in ("low", "high")),
    ]
    shown = sparlog(command, "--fleet", fleet.path).out
    assert len(set(ends)) == 4
    assert set(ends) <= set(shown.split())
    assert max(map(len, shown.splitlines())) <= 100


def test_a_wooden_spar_shows_loads_and_flight_hours_only(tmp_path, sparlog):
    fleet = owners_fleet(tmp_path, weekly(4.0, weeks=1), spar="wood", life_hours="100")
    assert fleet.rank()["aircraft"][0]["reference_hours"] == {"wing": None}
    assert fleet.due()["due"][0]["left"] == pytest.approx(100 - 8 / 60, abs=0.01)
    shown = everything_shown(fleet, sparlog)
    assert "curves of metals do not apply" in shown
    assert "A limit was passed" in shown
    assert not [word for word in ("Reference hours", "Severity", "×10") if word in shown]
    assert "do not apply" in sparlog("explain", "N1", "--fleet", fleet.path).refusal


def test_earlier_hours_without_landings_are_refused_with_a_high_estimate(tmp_path):
    fleet = owners_fleet(tmp_path, [flight_log(minutes=60)])
    with pytest.raises(SparlogError, match="3000 is a high estimate"):
        fleet.set_aircraft("N1", earlier_hours=1000)
