"""What a crew must hear of a download before anything else: exceedances and faults."""

from collections import Counter
from dataclasses import dataclass
from datetime import timedelta

from sparlog._happenings import Event
from sparlog._words.model import Reading, Recording


@dataclass(frozen=True)
class Findings:
    """Each kind of exceedance or fault stands once, with when it first came and how often."""

    exceedances: tuple[str, ...]
    faults: tuple[str, ...]
    take_offs: int
    nz_span: tuple[float, float] | None
    """The lowest and highest peak."""
    warnings: tuple[str, ...]


def findings_of(reading: Reading) -> Findings:
    """Bench flights are left out: nothing in them happened to the aircraft."""
    recordings = [one for one in reading.recordings if not one.identity.bench]
    events = [(recording, event) for recording in recordings for event in recording.events]
    peaks = [nz for recording in recordings for nz in recording.peaks.nz.tolist()]
    return Findings(
        exceedances=_sentences([one for one in events if one[1].name == "exceedance"]),
        faults=_sentences([one for one in events if one[1].fault and one[1].name != "exceedance"]),
        take_offs=sum(event.name == "take_off" for _, event in events),
        nz_span=(min(peaks), max(peaks)) if peaks else None,
        warnings=reading.warnings,
    )


def _sentences(events: list[tuple[Recording, Event]]) -> tuple[str, ...]:
    texts = [event.detail or event.name.replace("_", " ") for _, event in events]
    sentences = []
    for text, times in Counter(texts).items():
        when = _when(*events[texts.index(text)])
        sentences.append(
            f"{text} ({when})" if times == 1 else f"{text} ({times} times from {when})"
        )
    return tuple(sentences)


def _when(recording: Recording, event: Event) -> str:
    identity = recording.identity
    if identity.start is None:
        return f"{event.time_s:.0f} s into recording {identity.recording_number}"
    return f"{identity.start + timedelta(seconds=event.time_s):%Y-%m-%d %H:%M:%S} UTC"
