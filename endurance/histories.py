"""Random histories of a fleet, against a fleet built afresh.

Files and decisions reach the fleet or a hangar's laptop in any order, among changes of type and
merges. Any step may be killed or meet a full disk, and is then done again. The fresh fleet gets the
last type, then all files in another order, then the decisions. Both must show the same figures.
"""

import math
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np

from endurance.case import Outcome, Random, pick
from endurance.history_steps import TAILS, Step, additions, another_version, decision
from endurance.interruptions import killed, on_a_full_disk
from sparlog import Fleet, SparlogError
from sparlog._fleet.actions.forms import add_forms
from sparlog._fleet.answers.forms import form_statuses
from sparlog._forms.form import Form
from tests.support.types import write_type

_OTHER_STEPS = 12


class _History:
    def __init__(self, random: Random, folder: Path) -> None:
        self.random, self.folder = random, folder
        self.type = write_type(folder)
        self.fleet, self.laptop = self._new("fleet"), self._new("laptop")
        self.files = additions(random, folder)
        self.decisions: list[Step] = []
        self.told: list[str] = []
        self.refused: list[str] = []

    def _new(self, name: str) -> Fleet:
        fleet = Fleet.create(self.folder / name, self.type)
        for tail in TAILS:
            fleet.set_aircraft(tail)
        return fleet

    def live(self) -> None:
        merge = Step("merge", lambda fleet: fleet.merge(self.laptop.path, workers=1))
        retype = Step("retype", lambda fleet: fleet.recompute(self.type, reason="new", workers=1))
        for number in self.random.permutation(len(self.files) + _OTHER_STEPS):
            if number < len(self.files):
                self._do(pick(self.random, [self.fleet, self.laptop]), self.files[number])
            elif (chance := self.random.random()) < 0.15:
                self.type = another_version(self.random, self.folder)
                self._do(self.fleet, retype)
            elif chance < 0.3:
                self._do(self.fleet, merge)
            else:
                fleet = self.laptop if chance < 0.45 else self.fleet
                self._decide(fleet, decision(self.random, fleet, self.folder))
        self._do(self.fleet, merge)

    def _interrupt(self, fleet: Fleet, step: Step) -> None:
        chance, work = self.random.random(), partial(step.do, fleet)
        self.told.append(f"{fleet.path.name}.{step.name}")
        if chance < 0.15:
            self.told[-1] += " after a kill"
            killed(work, int(np.exp(self.random.uniform(2, 6))))
        elif chance < 0.3:
            self.told[-1] += " after a full disk"
            on_a_full_disk(work, int(np.exp(self.random.uniform(10, 13))))

    def _do(self, fleet: Fleet, step: Step) -> None:
        self._interrupt(fleet, step)
        step.do(fleet)

    def _decide(self, fleet: Fleet, step: Step) -> None:
        """It is done again only if the audit trail lacks it, and it counts only if that has it."""
        before, forms = _decisions(fleet), _forms(fleet)
        self._interrupt(fleet, step)
        if _decisions(fleet) == before:
            with suppress(SparlogError):
                step.do(fleet)
        else:
            fleet.recompute(workers=1)
        if _decisions(fleet) == before:
            self.told.pop()
        elif step.name.startswith("enter_form"):
            self.decisions.append(_as_it_fell(step, forms, _forms(fleet)))
        else:
            self.decisions.append(step)

    def against_afresh(self) -> list[str]:
        fresh = self._new("fresh")
        for number in self.random.permutation(len(self.files)):
            self.files[number].do(fresh)
        for step in self.decisions:
            try:
                step.do(fresh)
            except SparlogError as error:
                self.refused.append(f"{step.name}: {error}")
        return list(differences(_figures(self.fleet), _figures(fresh)))


def _forms(fleet: Fleet) -> dict[str, Form]:
    return {one.form.id: one.form for one in form_statuses(fleet)}


def _as_it_fell(step: Step, before: dict[str, Form], after: dict[str, Form]) -> Step:
    """A form that names its flight withdraws the one that the flight has then, and no other."""
    new, gone = [after[name] for name in after.keys() - before], before.keys() - after
    return Step(
        step.name, lambda fleet: add_forms(fleet, new, replacing=gone & _forms(fleet).keys())
    )


def _decisions(fleet: Fleet) -> int:
    """A second type is brought in before the decision that needs it."""
    return sum(one["action"] != "type" for one in fleet.audit()["entries"])


def differences(ours: Any, theirs: Any, place: str = "") -> Iterator[str]:
    """Sums may differ by the order of their terms, and no more."""
    if isinstance(ours, dict) and isinstance(theirs, dict):
        for key in ours | theirs:
            own, fresh = ours.get(key, "missing"), theirs.get(key, "missing")
            yield from differences(own, fresh, f"{place}/{key}")
    elif isinstance(ours, float) and isinstance(theirs, float):
        if not math.isclose(ours, theirs, rel_tol=1e-9, abs_tol=1e-18):
            yield f"{place} is {ours}, and {theirs} afresh"
    elif ours != theirs:
        yield f"{place} is {ours!r:.200}, and {theirs!r:.200} afresh"


def _figures(fleet: Fleet) -> dict[str, Any]:
    flights = fleet.flights(everything=True)["flights"]
    return {
        "flights": {one["id"]: {**one, "note": ""} for one in flights},
        "ranking": {one["tail"]: one for one in fleet.rank()["aircraft"]},
    }


def _outcome(history: _History) -> Outcome:
    history.live()
    steps = f"The steps: {'; '.join(history.told)}"
    if problems := history.fleet.verify(deep=True)["problems"]:
        return Outcome("not verified", f"{problems[0]} {steps}")
    if not (found := history.against_afresh()):
        return Outcome("the same figures")
    return Outcome("not the same", f"{found[0]}. Refused afresh: {history.refused}. {steps}")


def search(seed: int, first: int, _: Path) -> Iterator[Outcome]:
    for number in count(first):
        with tempfile.TemporaryDirectory() as scratch:
            history = _History(np.random.default_rng([seed, number]), Path(scratch))
            try:
                outcome = _outcome(history)
            except Exception as error:
                outcome = Outcome("failed", f"{error!r}. The steps: {'; '.join(history.told)}")
        yield outcome
