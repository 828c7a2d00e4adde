from dataclasses import replace
from datetime import UTC, datetime

import numpy as np
import pytest

from sparlog._damage.model import Analysis
from sparlog._report import flights
from sparlog._report.aircraft import aircraft_report
from sparlog._report.charts.model import Area
from sparlog._report.document import Fact
from sparlog._report.fleet import fleet_report
from sparlog._report.flight_plots import profile, vn_diagram
from sparlog._report.flights import flights_report
from sparlog._report.usage_plots import shares_plot
from tests.support.fleets import flight_log, gusty, make_fleet
from tests.support.logs import circuits, damage_of, make_log, one_flight, with_values
from tests.support.station import Page
from tests.support.types import make_type, root_point

TYPE = make_type(limits={"max_nz": 2.8, "never_exceed_airspeed": 160})
COUNTED = "damage-as-counted"


def flown(peak_nz=2.0):
    return damage_of(make_log(loads=[(200, peak_nz), (300, 0.3)], rate_hz=16), TYPE)


def report(*damages, warnings=(), aircraft=TYPE):
    return Page(flights_report(Analysis(damages, tuple(warnings)), aircraft))


def marks(chart):
    return chart.panels[0].marks


def test_report_holds_both_figures_every_plot_and_every_assumption():
    damage = flown()
    page = report(damage, warnings=["a.csv: <b>a 1 Hz log</b>"])
    # From -5 to 20 ksi, and from 10 to 3 ksi: (12.5^5 + 3.5^5) / 1e9.
    assert page.column(COUNTED, "Rainflow") == page.column(COUNTED, "Default") == ["3.06×10−4"]
    assert "Turner" in page.tables[COUNTED][0]
    assert "Default figure Rainflow" in page.text
    assert {"Shares of Turner's figure", "Exceedance curve", "V-n diagram", "Profile"} < {
        *page.plots
    }
    assert sum(map(int, page.column("gusts-and-manoeuvres", "Unpaired troughs"))) == 1
    assert {"extreme-words", "airborne-minutes-by-airspeed-and-altitude"} < set(page.tables)
    curve = "exponent 5 through 1×104 cycles at an amplitude of 10 ksi"
    stress = "10 ksi at 1 g and 10 ksi per g. On the ground it is −5 ksi at 1 g and −5 ksi per g"
    for text in (*damage.assumptions, curve, stress, "<b>a 1 Hz log</b>"):
        assert text in page.text
    assert "Not certified" in page.text
    assert "Illustrative" not in page.text


def test_report_needs_nothing_outside_itself():
    page = report(flown())
    assert not page.attributes("src")
    assert all(link.startswith("#") for link in page.attributes("href"))


def test_report_of_no_flights_says_why_and_that_its_type_is_an_example():
    page = report(warnings=["a.csv: it never flew"], aircraft=make_type(illustrative=True))
    for text in ("No flight was found", "it never flew", "Illustrative data"):
        assert text in page.text


def test_report_of_many_flights_lists_all_and_draws_the_worst(monkeypatch):
    monkeypatch.setattr(flights, "MOST_PROFILES", 2)
    warnings = [f"warning number {number}." for number in range(30)]
    page = report(*[flown(1.5)] * 198, flown(2.5), flown(3.0), warnings=warnings)
    assert len(page.column("flights", "Flight")) == 200
    profiles = [title for title in page.plots if title.startswith("Flight ")]
    assert profiles == ["Flight 199, from made.csv", "Flight 200, from made.csv"]
    assert page.text.index("1 exceedance") < page.text.index("Airborne")
    assert all(warning[1:] in page.text for warning in warnings)


def test_flight_with_no_loads_at_all_is_not_shown_as_gentle():
    log = make_log()
    page = report(damage_of(replace(log, nz=np.full(len(log.nz), np.nan)), TYPE))
    assert "Loads recorded 0.0 %" in page.text
    assert "Not recorded" in page.text


def test_profile_marks_gaps_and_each_kind_of_landing():
    log = with_values(make_log(circuits(1)), "nz", 180, 200, np.nan)
    labels = set(profile(damage_of(log, TYPE).flight, TYPE).legend)
    assert labels == {"Not recorded", "Landing: touch-and-go", "Landing: full stop"}


def test_pull_after_calm_flight_is_not_drawn_as_a_slow_ramp():
    time_min, nz = marks(profile(flown(3.0).flight, TYPE))[1][:2]
    assert np.nanmax(nz) == pytest.approx(3.0)
    assert not (np.diff(time_min) > 0.5).any()


def test_thinning_a_long_flight_keeps_its_extremes():
    damage = damage_of(gusty(make_log(one_flight(7200), [(3000, 3.4), (5000, -0.9)]), 1), TYPE)
    assert len(damage.flight.words.turning_points.value) > 5000
    trace = marks(profile(damage.flight, TYPE))[1].y
    peaks = marks(vn_diagram([damage], TYPE))[0].y
    for nz in (trace, peaks):
        assert len(nz) < 1500
        assert (np.nanmin(nz), np.nanmax(nz)) == pytest.approx(
            (damage.min_nz, damage.max_nz), abs=0.005
        )


def test_vn_diagram_puts_peaks_at_their_airspeed_beside_the_limits():
    peaks, _, load_limit, speed_limit = marks(vn_diagram([flown()], TYPE))
    assert np.c_[peaks.x, peaks.y] == pytest.approx(np.array([[100, 0.3], [100, 2.0]]))
    assert (load_limit.y[0], speed_limit.x[0]) == pytest.approx((2.8, 160))


def test_passed_limit_is_marked_by_more_than_colour():
    damage = flown(3.0)
    beyond = marks(vn_diagram([damage], TYPE))[-1]
    assert (beyond.label, beyond.marker.shape) == ("Beyond a limit", "^")
    assert np.c_[beyond.x, beyond.y] == pytest.approx(np.array([[100, 3.0]]))
    assert "Limit" in profile(damage.flight, TYPE).legend


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (2.5, "2.50"),
        (181.2, "181"),
        (999.6, "1,000"),
        (12345.6, "12,346"),
        (-0.5, "−0.500"),
        (0.0, "0"),
    ],
)
def test_figures_are_rounded_evenly(value, text):
    assert Fact.of("Life used", value, "%").value == text


def test_a_cause_keeps_its_colour_from_plot_to_plot():
    def colours(*causes):
        legend = shares_plot("", "", {"a": dict.fromkeys(causes, 1)}).legend
        return {label: bar.fill.colour for label, bar in legend.items()}

    turner, rainflow = colours("GAG", "manoeuvres", "gusts"), colours("GAG", "other cycles")
    assert turner["landings"] == rainflow["landings"]
    assert rainflow["other cycles"] not in turner.values()


def test_shares_add_to_a_hundred_even_where_subjects_have_other_causes():
    bars = {"a": {"GAG": 3, "gusts": 1}, "b": {"GAG": 1, "taxiing": 1}, "c": {"GAG": 0}}
    widths = {}
    for bar in marks(shares_plot("", "", bars)):
        if isinstance(bar, Area):
            widths.setdefault(bar.label, []).append(np.ptp(bar.x))
    assert widths == {"landings": [75, 50, 0], "gusts": [25, 0, 0], "taxiing": [0, 50, 0]}


def test_fleet_and_aircraft_reports_show_how_the_damage_came_about(tmp_path):
    start = datetime(2024, 3, 1, tzinfo=UTC)
    logs = {"N1": [flight_log(2.0, start)], "N2": [flight_log(3.0), flight_log(2.5, start)]}
    fleet = make_fleet(tmp_path, logs, points=[root_point(), root_point(name="tip")])
    fleet.set_aircraft("N1", earlier_hours=0.1, earlier_landings=1)
    fleet.set_aircraft("N3")
    page = Page(fleet_report(fleet))
    assert page.column("ranking", "Tail") == ["N2", "N1", "N3"]
    assert {"Exceedance curves", "Shares of the recorded damage", "V-n diagram"} < set(page.plots)
    assert "The most damaging flight, from N2-1.csv" in page.text
    assert "times 1.5" in page.text
    page = Page(aircraft_report(fleet, "N1", "tip"))
    assert "Life used at tip" in page.plots
    assert "not recorded" in page.column("n1-tip-damage-by-cause", "Cause")
