"""The work on one source that is handed to a processor, and what comes back from it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from sparlog._fleet.analysis.inputs import AnalysisInputs
from sparlog._fleet.duplicates.compare import Candidate
from sparlog._fleet.method import METHOD
from sparlog._fleet.model import FlightRecord
from sparlog._flights.conditions import Condition
from sparlog._happenings import Event


@dataclass(frozen=True)
class Job:
    inputs: AnalysisInputs
    data: tuple[bytes, ...]
    """The file of each piece."""
    error: str = ""
    """Why the files could not be had."""
    words: Mapping[str, bytes] = field(default_factory=dict)
    """What was kept when a file was last decoded, by its SHA-256."""


@dataclass(frozen=True)
class Result:
    """All that the fleet keeps of one flight."""

    candidate: Candidate
    record: FlightRecord
    type_name: str
    found_landings: int
    totals: bytes
    statistics: str


@dataclass(frozen=True)
class Outcome:
    error: str = ""
    tail: str | None = None
    """The aircraft of the source's last recording, and `type_name` its type."""
    type_name: str | None = None
    results: tuple[Result, ...] = ()
    conditions: Mapping[int, Condition] = field(default_factory=dict)
    faults: tuple[Event, ...] = ()
    warnings: tuple[str, ...] = ()
    is_unsupported: bool = False
    """The error is for good, so any flights that the file gave before cannot stand."""
    words: Mapping[str, bytes] = field(default_factory=dict, compare=False)
    """To keep for later jobs."""

    @property
    def refusal(self) -> str:
        """Why none of its flights can count. A new file is refused for that; a stored one stays."""
        outlines = [result.candidate.outline for result in self.results]
        is_refused = outlines and all(one.excluded == one.doubt for one in outlines)
        return outlines[0].doubt if is_refused else ""


def run_job(job: Job) -> Outcome:
    """Never raises, because one bad file must not stop a batch."""
    if job.error:
        return Outcome(error=job.error)
    name = job.inputs.name
    if job.inputs.method != METHOD:
        return Outcome(error=f"{name}: a worker has another Sparlog. Install the same one on all.")
    # The readers are slow to import, and a question that only reads sums needs none of them.
    from sparlog._fleet.analysis.source import outcome_of

    try:
        return outcome_of(job)
    except Exception as error:
        return Outcome(
            error=f"{name}: a fault in Sparlog itself ({type(error).__name__}: {error}). "
            "Run `sparlog analyse --debug` on the file, and report what it prints."
        )
