"""How far a search has come, kept in a file so that it can go on after any stop."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Self

from endurance.case import Outcome

PROGRESS_FILE = "progress.json"


@dataclass
class Progress:
    cases: int = 0
    verdicts: dict[str, int] = field(default_factory=dict)
    findings: list[str] = field(default_factory=list)
    seconds: dict[str, float] = field(default_factory=dict)
    """Processor time by verdict."""
    parts: dict[str, int] = field(default_factory=dict)

    @classmethod
    def load(cls, path: Path) -> Self:
        return cls(**json.loads(path.read_bytes())) if path.exists() else cls()

    def note(self, outcome: Outcome) -> None:
        if outcome.finding:
            self.findings.append(f"case {self.cases}: {outcome.finding}")
        self.verdicts[outcome.verdict] = self.verdicts.get(outcome.verdict, 0) + outcome.count
        if outcome.seconds:
            self.seconds[outcome.verdict] = self.seconds.get(outcome.verdict, 0) + outcome.seconds
        for name, count in outcome.parts.items():
            self.parts[name] = self.parts.get(name, 0) + count
        self.cases += 1

    def save(self, path: Path) -> None:
        draft = path.with_suffix(".draft")
        draft.write_text(json.dumps(asdict(self), indent=1), encoding="utf-8")
        draft.replace(path)
