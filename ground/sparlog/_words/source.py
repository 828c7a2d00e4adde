"""Reads a download or a log, told apart by content, as words."""

from sparlog._aircraft.model import AircraftType
from sparlog._logs.options import LogOptions
from sparlog._logs.read import read_logs
from sparlog._words.from_download import is_download, read_download
from sparlog._words.from_log import ranges_of, words_of_log
from sparlog._words.model import Reading


def read_source(name: str, data: bytes, aircraft: AircraftType, options: LogOptions) -> Reading:
    if not is_download(data):
        return Reading(tuple(words_of_log(log, aircraft) for log in read_logs(name, data, options)))
    reading = read_download(name, data, ranges_of(aircraft))
    recordings = reading.recordings
    named_types = {one.identity.type_name for one in recordings if not one.identity.bench}
    other_types = named_types - {aircraft.name, None, ""}
    mismatches = [
        f"{name}: the recorder was set up for the type {other!r}, not {aircraft.name!r}. "
        "Check that this is the right type"
        for other in sorted(map(str, other_types))
    ]
    return Reading(recordings, (*reading.warnings, *mismatches))
