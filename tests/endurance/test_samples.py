"""A few cases of each endurance search, and proof that each search can see a fault."""

import json
from itertools import islice

import pytest

from endurance import low_figures
from endurance.__main__ import main, search_of
from endurance.low_figures import Shown, judge

OLD, NEW = frozenset({"old"}), frozenset({"new"})


def findings(kind, cases, folder):
    return [one.finding for one in islice(search_of(kind)(1, 0, folder), cases) if one.finding]


def test_spoilt_flights_are_not_silently_low(tmp_path):
    assert findings("low-figures", 6, tmp_path) == []


def test_a_history_gives_the_figures_of_a_fresh_fleet(tmp_path):
    pytest.importorskip("resource")
    assert next(search_of("histories")(0, 0, tmp_path)).verdict == "the same figures"


@pytest.mark.parametrize(
    ("spoilt", "is_finding"),
    [
        (Shown(0.91, 0.91), False),
        (Shown(0.89, 0.99), True),
        (Shown(0.5, 1.0), False),
        (Shown(0.5, 0.5, OLD, OLD), True),
        (Shown(0.5, 0.5, NEW, OLD), True),
        (Shown(0.5, 0.5, OLD, NEW), True),
        (Shown(0.5, 0.5, NEW, NEW), False),
    ],
)
def test_a_low_figure_needs_an_interval_or_a_new_warning(spoilt, is_finding):
    good = Shown(1.0, 1.0, OLD, OLD)
    assert bool(judge("spoilt", good, spoilt).finding) == is_finding


def test_a_fresh_fleet_may_differ_only_by_rounding():
    pytest.importorskip("resource")
    from endurance.histories import differences

    assert list(differences({"a": 0.1 + 0.2, "b": 1.0}, {"a": 0.3, "b": 1.001})) == [
        "/b is 1.0, and 1.001 afresh"
    ]


def test_a_search_resumes_and_remembers_its_findings(tmp_path, monkeypatch, capsys):
    def search(seed, first, folder):
        for number in range(first, 10):
            yield judge(f"flight {number}", Shown(1, 1), Shown(*[0.5 if number == 2 else 1] * 2))

    monkeypatch.setattr(low_figures, "search", search)
    arguments = ["low-figures", "--cases", "2", "--work", str(tmp_path)]
    assert [main(arguments) for _ in range(3)] == [0, 1, 1]
    progress = json.loads((tmp_path / "low-figures-0" / "progress.json").read_text())
    assert progress["verdicts"] == {"not low": 5, "silently low": 1}
    assert "case 2: flight 2" in capsys.readouterr().out
