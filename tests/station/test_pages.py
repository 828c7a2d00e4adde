import csv
import io
import re
from datetime import UTC, datetime
from pathlib import Path

import pytest

from sparlog._fleet.answers.records import flight_records
from sparlog._fleet.storage.flights import FlightTable
from sparlog._fleet.storage.types import TypeTable
from sparlog._station import app
from tests.support.fleets import flight_log, gag_damage, make_fleet
from tests.support.station import Crew, Page
from tests.support.types import root_point, write_type


def flight_of(fleet, tail):
    return f"/flight?id={flight_records(fleet, tail)[0].id}"


def test_front_page_ranks_the_fleet_by_life_used(crew):
    page = crew.open("/")
    assert page.column("ranking", "Tail") == ["N2", "N1"]
    shown = [float(text) for text in page.column("ranking", "Life used (%)")]
    assert shown == pytest.approx([400 * gag_damage(3), 400 * gag_damage(2)], rel=0.005)
    assert page.column("ranking", "Method") == ["rainflow"] * 2
    assert "attention now" in page.text
    assert "Positive load of 3 g" in page.text


def test_ranking_tells_estimated_life_from_measured(crew, fleet):
    fleet.set_aircraft("N2", earlier_hours=1, earlier_landings=10)
    page = crew.open("/")
    used, filled = (
        page.column("ranking", f"{title} (%)") for title in ("Life used", "Estimated share")
    )
    assert filled == [f"{100 * (1 - 400 * gag_damage(3) / float(used[0])):.0f}", "0"]


def test_daily_downloads_do_not_bury_a_correction(crew, fleet):
    fleet.set_aircraft("N1", earlier_hours=1, earlier_landings=1, reason="logbook")
    crew.drop({f"{n}.csv": flight_log(1.5 + n / 50) for n in range(6)}, tail="N1")
    page = crew.open("/aircraft?tail=N1")
    assert page.column("corrections-made", "Reason") == ["logbook"]
    assert len(crew.client.get("/aircraft?tail=N1&export=files-and-forms.json").json()) == 7


def test_station_imports_nothing_that_calculates():
    imports = re.compile(r"^\s*(?:from|import) (numpy|scipy|sparlog\._(?:fatigue|damage))", re.M)
    sources = list(Path(app.__file__).parent.rglob("*.py"))
    assert sources
    assert [path.name for path in sources if imports.search(path.read_text("utf-8"))] == []


def test_front_page_reads_no_single_flight(crew, monkeypatch):
    for name in ("records", "count", "find", "sums"):
        monkeypatch.delattr(FlightTable, name)
    assert crew.open("/").column("ranking", "Tail") == ["N2", "N1"]


def test_large_fleet_is_searched_sorted_and_paged(crew, fleet):
    for number in range(30):
        fleet.set_aircraft(f"G-A{number:02}")

    def tails(query):
        return crew.open(f"/?{query}").column("ranking", "Tail")

    assert len(tails("")) == 25
    assert tails("sort=tail&page=2") == [*(f"G-A{number}" for number in range(25, 30)), "N1", "N2"]
    assert tails("sort=tail&page=99") == tails("sort=tail&page=2")
    assert tails("sort=nonsense&page=x") == tails("")
    assert tails("sort=-tail&search=ga1")[:2] == ["G-A19", "G-A18"]
    assert tails("sort=severity")[:2] == ["N1", "N2"]
    assert tails("sort=-severity")[:2] == ["N2", "N1"]
    assert "No aircraft matches" in crew.open("/?search=zzz").text
    assert len(crew.client.get("/?export=ranking.json&page=2").json()) == 32


def test_empty_fleet_says_what_to_do(tmp_path):
    crew = Crew(make_fleet(tmp_path))
    assert "No aircraft yet" in crew.open("/").text
    assert "Drop files" in crew.open("/").text
    assert "no aircraft yet" in crew.open("/?export=report.html").text
    assert "Plug in the recorder" in crew.open("/after-flight").text
    assert "0 items" in crew.open("/attention").text
    assert "Never flown" in crew.open("/planning?mission=general&hours=1&landings=1").text
    crew.submit(crew.open("/"), "aircraft", tail="N9")
    assert "No dated flights yet" in crew.open("/aircraft?tail=N9").text
    assert "No dated flights yet" in crew.open("/aircraft?tail=N9&export=report.html").text


def test_aircraft_page_explains_its_figure(crew):
    page = crew.open("/aircraft?tail=n2")
    assert page.plots == [
        "Life used at root",
        "Shares of the recorded damage",
        "Against the fleet",
        "Gusts and manoeuvres",
    ]
    causes = "n2-root-damage-by-cause"
    shares = dict(zip(page.column(causes, "Cause"), page.column(causes, "Share (%)"), strict=True))
    assert shares["take-offs and landings"] == "100.0"
    assert page.column("flights", "Highest load (g)") == ["3.00"]
    assert page.column("files-and-forms", "What") == ["added N2-1.csv"]


def test_flight_page_leads_to_its_words_and_its_bytes(crew, fleet):
    page = crew.open(flight_of(fleet, "N2"))
    assert {"Profile", "V-n diagram"} <= set(page.plots)
    assert {"Turner", "Rainflow"} <= set(page.tables["damage-as-counted"][0])
    assert "Positive load of 3.00 g at 2.8 min, against a limit of 2.80 g" in page.text
    links = page.attributes("href")
    words = crew.open(next(link for link in links if link.startswith("/flight/words")))
    assert ["170.00", "2", "peak", "3.000"] in [row[:4] for row in words.tables["words"]]
    source = crew.client.get(next(link for link in links if link.startswith("/source")))
    assert source.content == flight_log(3.0, datetime(2024, 3, 2, 9, tzinfo=UTC))
    assert source.headers["content-disposition"] == "attachment; filename*=UTF-8''N2-1.csv"


def test_flight_whose_file_is_gone_still_has_a_page(crew, fleet):
    sha256 = flight_records(fleet, "N1")[0].files[0]
    next(fleet.path.glob(f"files/*/{sha256}")).unlink()
    assert "cannot be analysed again" in crew.open(flight_of(fleet, "N1")).text


def test_planning_names_the_least_worn_aircraft(crew):
    page = crew.open("/planning?mission=general&hours=1&landings=2")
    assert page.column("which-aircraft-should-fly-it", "Tail") == ["N1", "N2"]
    address = "/planning?mission=general&hours=1&landings=2&export=cost-of-the-mission.json"
    (cost,) = crew.client.get(address).json()
    assert cost["gag_damage"] == pytest.approx(gag_damage(2) + gag_damage(3))


def test_refused_plan_keeps_what_was_typed(crew):
    page = crew.open("/planning?mission=training&hours=900&landings=3", 422)
    assert "900 hours is not between" in page.text
    typed = {"type": "easy", "mission": "training", "hours": "900", "landings": "3"}
    assert page.form("hours")[1] == typed


def test_every_link_leads_somewhere_and_nothing_is_loaded_from_outside(crew, fleet):
    planning = "/planning?mission=general&hours=1&landings=1"
    starts = ["/", "/after-flight", planning, "/aircraft?tail=N2", flight_of(fleet, "N2")]
    pages = [crew.open(start) for start in starts]
    links = {link for page in pages for name in ("href", "src") for link in page.attributes(name)}
    assert all(link.startswith(("/", "#")) and not link.startswith("//") for link in links)
    assert not any(page.attributes("style") for page in pages)
    assert len([link for link in links if "report.html" in link]) == len(starts)
    for link in links:
        if link.startswith("/") and not link.endswith((".json", ".parquet")):
            assert crew.client.get(link).status_code == 200, link


def test_every_field_has_a_label_and_no_id_stands_twice(crew, fleet):
    form = flight_of(fleet, "N2").replace("/flight?id", "/form?flight")
    for page in map(crew.open, ("/", "/after-flight", "/planning", "/aircraft?tail=N2", form)):
        ids = page.attributes("id")
        assert len(ids) == len(set(ids))
        for tag, given in page.elements:
            if tag in ("input", "select") and given.get("type") != "hidden":
                assert "aria-label" in given or given["id"] in page.attributes("for")


def test_exports_keep_unrounded_figures_and_hidden_columns(crew):
    rows = list(csv.DictReader(io.StringIO(crew.client.get("/?export=ranking.csv").text)))
    assert float(rows[0]["measured"]) == pytest.approx(gag_damage(3), rel=1e-9)
    assert rows[0]["type"] == "easy"
    assert "End the name in" in crew.open("/?export=ranking.doc", 400).text


def test_parquet_export(crew):
    parquet = pytest.importorskip("pyarrow.parquet")
    table = parquet.read_table(io.BytesIO(crew.client.get("/?export=ranking.parquet").content))
    assert table["tail"].to_pylist() == ["N2", "N1"]


def test_unknown_things_are_not_found(crew):
    for address in ("/aircraft?tail=N7", "/aircraft?tail=N1&point=tip", "/flight?id=ffff", "/job"):
        assert "Not found" in crew.open(address, 404).text


def test_commands_and_station_share_a_folder(crew, fleet, sparlog, tmp_path):
    crew.open("/")
    (tmp_path / "hard.csv").write_bytes(flight_log(3.5))
    assert sparlog("add", tmp_path / "hard.csv", "--tail", "N1", "--fleet", fleet.path).status == 0
    assert crew.open("/").column("ranking", "Tail") == ["N1", "N2"]


def test_edited_type_file_is_said_and_recomputed_from_the_page(crew, fleet):
    path = next(fleet.path.rglob("easy.toml"))
    write_type(path.parent, points=[root_point(life={"scatter_factor": 8})])
    assert "Bring the figures up to date" in crew.open("/").text
    page = crew.open(crew.client.post("/recompute").url)
    assert "Bring the figures up to date" not in page.text
    shown = float(page.column("ranking", "Life used (%)")[0])
    assert shown == pytest.approx(800 * gag_damage(3), rel=0.005)


def test_fault_in_the_station_is_a_page_with_no_traceback(crew, monkeypatch, caplog):
    monkeypatch.setattr(TypeTable, "in_force", lambda *_: 1 / 0)
    response = crew.client.get("/")
    assert response.status_code == 500
    assert "A fault in Sparlog itself" in Page(response.text).text
    assert "ZeroDivisionError" not in response.text
    assert "ZeroDivisionError" in caplog.text
