import io
import zipfile
from datetime import UTC, datetime

import pytest

from sparlog._fleet.answers.aircraft import aircraft_record
from sparlog._fleet.answers.forms import form_statuses
from sparlog._fleet.answers.records import flight_records
from sparlog._fleet.model import AddedFile
from sparlog._happenings import Event
from sparlog._station import arrivals, briefing
from sparlog._station.wording import in_page_words
from sparlog._units import HOUR, POUND
from tests.support.fleets import flight_log, flights_by_tail, log_bytes
from tests.support.logs import make_log, with_values
from tests.support.station import Crew

HARD = flight_log(3.5, datetime(2024, 3, 5, 14, tzinfo=UTC))
GENTLE = flight_log(1.5, datetime(2024, 3, 6, 14, tzinfo=UTC))
FORM = b"tail,date,take-off time,utc offset,mission\nN3,2024-03-05,14:01,UTC,training\n"


def test_dropped_log_goes_through_form_a_to_a_changed_ranking(crew, fleet):
    page = crew.drop({"hard.csv": HARD}, tail="N1")
    assert page.text.index("A limit was exceeded") < page.text.index("1 new flight stored")
    prefilled = {name.partition(".")[2]: text for name, text in page.form("remarks")[1].items()}
    assert prefilled["date"] == "2024-03-05"
    assert (prefilled["landings"], prefilled["take_off_weight"]) == ("1", "")

    done = crew.submit(page, "remarks", mission="training", take_off_weight="2,450")
    assert done.tables["in-the-ranking"][1][:3] == ["N1", "2", "1"]
    assert "A limit was exceeded" in done.text
    (stored,) = form_statuses(fleet)
    assert round(stored.form.take_off_weight / POUND) == 2450
    assert flight_records(fleet, "N1")[0].missions == ("training",)


def test_flight_page_shows_its_form(crew, fleet):
    crew.submit(crew.drop({"hard.csv": HARD}, tail="N1"), "remarks", remarks="bumpy")
    page = crew.open(f"/flight?id={flight_records(fleet, 'N1')[0].id}")
    assert page.column("form-a", "Remarks") == ["bumpy"]


def test_two_logs_of_one_flight_dropped_together_are_one_flight(crew, fleet):
    start = datetime(2024, 3, 5, 14, tzinfo=UTC)
    logs = {"left.csv": flight_log(2.0, start), "right.csv": flight_log(2.1, start)}
    page = crew.drop(logs, tail="N1")
    assert "1 new flight stored" in page.text
    sheets = [name for name in page.form("remarks")[1] if name.endswith(".remarks")]
    assert sheets == [f"{flight_records(fleet, 'N1')[0].id}.remarks"]


def test_crew_hears_of_an_earlier_exceedance_that_nobody_has_reviewed(crew):
    text = crew.drop({"gentle.csv": GENTLE}, tail="N2").text
    assert text.index("N2: Positive load of 3") < text.index("1 new flight stored")
    assert "Positive load" not in crew.drop({"other.csv": flight_log(1.6)}, tail="N1").text


def test_flight_with_missing_loads_gets_no_all_clear(crew):
    log = log_bytes(with_values(make_log(), "nz", 200, 400, float("nan")))
    assert "No exceedance or fault" not in crew.drop({"gaps.csv": log}, tail="N1").text
    assert "No exceedance or fault" in crew.drop({"gentle.csv": GENTLE}, tail="N1").text


@pytest.mark.parametrize(
    ("name", "title"),
    [("exceedance", "A limit was exceeded"), ("reset", "The recorder had faults")],
)
def test_what_the_recorder_reports_stands_first_even_with_no_flight(fleet, name, title):
    added = AddedFile("a.spl", "added", "no flights", faults=(Event(9.0, name, "why", fault=True),))
    first, second = briefing.opening(fleet, arrivals.Arrival({}, [added]))
    assert (first.level, first.title.partition(".")[0]) == ("alarm", title)
    assert first.lines[0].endswith(": why")
    assert second.title == "No new flights"


def test_refused_form_keeps_what_was_typed_and_saves_none(crew, fleet):
    page = crew.drop({"hard.csv": HARD, "gentle.csv": GENTLE}, tail="N1")
    first, second = (name for name in page.form("remarks")[1] if name.endswith("take_off_weight"))
    page.form("remarks")[1].update({first: "2400", second: "24500"})
    again = crew.submit(page, "remarks", 422, remarks="bumpy", mission="training")
    assert "above the type's maximum of 2,550 lb" in again.text
    assert [given["name"] for _, given in again.elements if "aria-invalid" in given] == [second]
    assert list(again.form("remarks")[1].values()).count("bumpy") == 2
    assert form_statuses(fleet) == []
    again.form("remarks")[1][second] = "2450"
    crew.submit(again, "remarks")
    assert [one.form.mission for one in form_statuses(fleet)] == ["training", "training"]


def test_form_can_be_saved_after_the_station_restarts(crew, fleet):
    page = crew.drop({"hard.csv": HARD}, tail="N1")
    Crew(fleet).submit(page, "remarks", mission="training")
    assert flight_records(fleet, "N1")[0].missions == ("training",)


def test_flights_without_forms_can_be_filled_in_later(crew):
    links = crew.open("/after-flight").attributes("href")
    page = crew.open(next(link for link in links if link.startswith("/form?")))
    assert "Flights without forms" not in crew.submit(page, "remarks").text


def test_log_without_a_tail_is_held_for_a_second_try(crew, fleet):
    page = crew.drop({"hard.csv": HARD})
    assert "Not added" in page.text
    assert "Give it in the field “Tail”." in page.text
    assert "--tail" not in page.text
    assert "1 new flight stored" in crew.submit(page, "retry", tail="N3").text
    assert flights_by_tail(fleet)["N3"] == 1


def test_file_that_was_not_added_is_still_named_at_the_end(crew):
    done = crew.submit(
        crew.drop({"hard.csv": HARD, "junk.csv": b"a,b\n1,2\n"}, tail="N1"), "remarks"
    )
    assert "Not added junk.csv" in done.text


def test_bad_option_keeps_the_files_and_what_was_typed(crew):
    page = crew.drop({"hard.csv": HARD}, tail="N3", columns="nonsense")
    assert page.form("retry")[1]["columns"] == "nonsense"
    assert "1 new flight stored" in crew.submit(page, "retry", columns="").text


def test_zip_of_a_form_a_log_and_junk_gives_all_that_can_be_read(crew, fleet):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, data in {"a-form.csv": FORM, "junk.bin": b"\0\1", "log.csv": HARD}.items():
            archive.writestr(name, data)
    page = crew.drop({"day.zip": packed.getvalue()}, tail="N3")
    assert "day.zip/junk.bin" in page.text
    assert flight_records(fleet, "N3")[0].missions == ("training",)


def test_file_dropped_twice_counts_once(crew, fleet):
    crew.drop({"hard.csv": HARD}, tail="N1")
    assert "No new flights" in crew.drop({"hard.csv": HARD}, tail="N1").text
    assert flights_by_tail(fleet)["N1"] == 2


def test_drop_of_nothing_says_so(crew):
    assert "No files came" in crew.drop({}).text


def test_full_disk_is_said_plainly(crew, fleet, monkeypatch):
    def full(*_, **__):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(arrivals, "add_as_remembered", full)
    page = crew.drop({"hard.csv": HARD}, tail="N1")
    assert "No space left on device. Check" in page.text
    again = next(link for link in page.attributes("href") if link.startswith("/after-flight?"))
    assert crew.open(again).form("tail")[1]["tail"] == "N1"


def test_flight_is_reviewed_moved_excluded_and_restored_with_reasons(crew, fleet):
    page = crew.open(f"/flight?id={flight_records(fleet, 'N2')[0].id}")
    assert "Reason is missing" in crew.submit(page, "move", 422, tail="N1").text
    page = crew.submit(page, "review", reason="spar inspected")
    assert "Positive load" not in crew.open("/attention").text
    page = crew.submit(page, "move", tail="N1", reason="recorder was swapped")
    assert flights_by_tail(fleet) == {"N1": 2}
    page = crew.submit(page, "exclude", flown="never flown", reason="bench run")
    assert "excluded, and does not count" in page.text
    assert flights_by_tail(fleet)["N1"] == 1
    crew.submit(page, "restore", reason="it was flown")
    reasons = crew.open("/aircraft?tail=N1").column("corrections-made", "Reason")
    assert reasons[:3] == ["it was flown", "bench run", "recorder was swapped"]


def test_aircraft_is_corrected_from_its_page(crew, fleet):
    page = crew.open("/aircraft?tail=N1")
    refused = crew.submit(page, "earlier", 422, hours="120.5", landings="2.5", reason="logbook")
    assert refused.form("earlier")[1]["hours"] == "120.5"
    page = crew.submit(refused, "earlier", landings="200")
    page = crew.submit(page, "inspection", day="2024-03-10", reason="no cracks")
    page = crew.submit(page, "logbook", day="2024-04-01", hours="130", landings="220", reason="due")
    page = crew.submit(page, "part", day="2024-05-01", hours="0", landings="0", reason="new spar")
    record = aircraft_record(fleet, "N1")
    assert (record.earlier_s / HOUR, record.earlier_landings) == (120.5, 200)
    assert (len(record.logbook), len(record.replacements)) == (1, 1)
    assert "did lug check at root on 2024-03-10" in page.text
    assert "Entry is missing" in crew.submit(page, "withdraw", 422, reason="wrong aircraft").text
    entry = next(one for one in page.attributes("value", "option") if one.startswith("logbook on"))
    crew.submit(page, "withdraw", entry=entry, reason="wrong aircraft")
    assert aircraft_record(fleet, "N1").logbook == ()


def test_options_become_fields_but_commands_and_file_names_stay():
    said = in_page_words("a--tail.csv: Give it with --column nz=A:g, or `sparlog add --type T`.")
    assert (
        said == "a--tail.csv: Give it in the field “Columns” as nz=A:g, or `sparlog add --type T`."
    )
