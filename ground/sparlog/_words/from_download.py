"""Reads a download file into recordings. Whatever is sound is kept, and whatever is not is said."""

import math
from bisect import insort
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from functools import lru_cache
from itertools import pairwise
from operator import attrgetter
from typing import Any

from sparlog._errors import SparlogError
from sparlog._logs.doubts import CUT_SHORT, MISSING_RECORDINGS, STRAY_BYTES
from sparlog._words.in_si import columns_in_si, restate
from sparlog._words.incidents import Incidents, Sequel, after_loss, find_incidents
from sparlog._words.model import (
    Identity,
    Ranges,
    Reading,
    Recording,
)
from sparlog._words.openings import Opening, find_openings
from sparlog._words.stored import StoredLog, StoredRecording, unpack_log
from sparlog._words.voids import within_lists, without_false_values, without_ranges
from sparlog._words.wrong_chips import wrong_chips
from sparlog_protocol.blocks import BLOCK_MAGIC, BlockFlag
from sparlog_protocol.download import (
    DOWNLOAD_HEADER_BYTES,
    DOWNLOAD_MAGIC,
    DownloadHeader,
    decode_download_header,
)
from sparlog_protocol.errors import FormatError, NewerVersionError
from sparlog_protocol.settings import Settings

_FLOAT32_DIGITS = 7
_SAME_LIMIT = 1e-4
_CLOCK_TOLERANCE_S = 120
_SNIFFED_BYTES = 8192
_NO_NAMES = ("unknown",)
"""Of a recorder without settings. Its flights must still be in some configuration and mission."""


def is_download(data: bytes) -> bool:
    """By its magic or, where the header is damaged, by a sound block near the start."""
    if data.startswith(DOWNLOAD_MAGIC[:4]):
        return True
    head = data[:_SNIFFED_BYTES]
    if head.startswith(b"PK") or BLOCK_MAGIC not in head:  # A zip may hold one uncompressed.
        return False
    try:
        return bool(unpack_log(head).recordings)
    except NewerVersionError:
        return True


def read_download(name: str, data: bytes, of_type: Ranges | None = None) -> Reading:
    """Limits that are those `of_type` but for their rounding are taken from there."""
    return read_with_settings(name, data, of_type)[0]


def read_with_settings(
    name: str, data: bytes, of_type: Ranges | None = None
) -> tuple[Reading, list[Settings | None]]:
    """Also gives all that each recording's Type 1 word holds, such as its calibration."""
    if not is_download(data):
        what = "not a recorder's download" if data else "empty"
        raise SparlogError(f"{name}: the file is {what}. Give a .spl file from `sparlog download`.")
    if data.find(DOWNLOAD_MAGIC, DOWNLOAD_HEADER_BYTES) > 0 and data.startswith(DOWNLOAD_MAGIC):
        raise SparlogError(
            f"{name}: the file is several downloads joined together, whose recordings could be "
            "mixed up. Give each download as a file of its own."
        )
    try:
        header = _header(data)
        log = unpack_log(data[DOWNLOAD_HEADER_BYTES:] if header else data)
        openings = find_openings(log.recordings, header)
    except NewerVersionError as error:
        raise SparlogError(f"{name}: {error}. Upgrade Sparlog.") from error
    if not log.recordings and (header is None or header.length):
        raise SparlogError(
            f"{name}: the download is cut short or damaged, and holds no sound block. "
            "Use another copy, or download again if the recorder was not erased."
        )
    incidents = find_incidents(log, _sequels(log.recordings, openings))
    recordings = tuple(
        _recording(_identity(name, stored, opening, of_type), stored, opening, columns, own)
        for stored, opening, columns, own in zip(
            log.recordings, openings, columns_in_si(log), incidents, strict=True
        )
    )
    warnings = tuple(f"{name}: {warning}" for warning in _file_warnings(data, header, log))
    return Reading(recordings, warnings), [opening.settings for opening in openings]


def _header(data: bytes) -> DownloadHeader | None:
    try:
        return decode_download_header(data)
    except NewerVersionError:
        raise
    except FormatError:
        return None


def _file_warnings(data: bytes, header: DownloadHeader | None, log: StoredLog) -> Iterator[str]:
    size = len(data) - DOWNLOAD_HEADER_BYTES
    if header is None:
        yield "the header is damaged, so the blocks were read without it"
    elif size < header.length:
        yield f"{CUT_SHORT}: the last {header.length - size} of its bytes are missing"
    if size > log.sound_bytes:
        yield f"{size - log.sound_bytes} {STRAY_BYTES}, and were left out"
    for before, now in pairwise(log.recordings):
        if (missing := now.number - before.number - 1) > 0:
            yield f"{missing} {MISSING_RECORDINGS} {before.number} and {now.number}"
    if header and header.clock and header.downloaded:
        error_s = header.clock - header.downloaded
        if abs(error_s) > _CLOCK_TOLERANCE_S:
            yield (
                f"the recorder's clock was {abs(error_s) / 60:.0f} min "
                f"{'fast' if error_s > 0 else 'slow'} at the download, so its dates may be wrong"
            )


def _sequels(
    recordings: Sequence[StoredRecording],
    openings: Sequence[Opening],
) -> Iterator[Sequel]:
    for index, later in enumerate(recordings[1:]):
        first = later.blocks[0]
        missing = first.sequence - recordings[index].blocks[-1].sequence - 1
        if not first.has(BlockFlag.FIRST):  # Some of them are the later recording's own.
            missing -= 1 if later.identity_parts else 2
        own, following = openings[index : index + 2]
        yield Sequel(max(missing, 0), own.seconds_until(following), following.is_power_on)
    if recordings:
        yield Sequel(is_end_of_file=True)


def _recording(
    identity: Identity,
    stored: StoredRecording,
    opening: Opening,
    columns: dict[str, Any],
    incidents: Incidents,
) -> Recording:
    for block in after_loss(stored.blocks):
        restate(columns, block)
    warnings = [opening.warning, *incidents.warnings] if opening.warning else incidents.warnings
    if opening.settings and opening.settings.type_name:
        for event in wrong_chips(columns["air"], opening.settings):
            insort(incidents.events, event, key=attrgetter("time_s"))
    recording = Recording(
        identity,
        incidents.end_s,
        **columns,
        events=tuple(incidents.events),
        gaps=tuple(incidents.gaps),
        warnings=tuple(f"recording {stored.number}: {warning}" for warning in warnings),
    )
    recording = without_ranges(recording) if opening.settings is None else within_lists(recording)
    return without_false_values(recording, incidents.railed) if incidents.gaps else recording


def _identity(
    name: str, stored: StoredRecording, opening: Opening, of_type: Ranges | None
) -> Identity:
    settings = opening.settings or Settings()
    return Identity(
        "download",
        name,
        _ranges(settings, of_type),
        float(f"{settings.peak_threshold_g:.{_FLOAT32_DIGITS}g}"),
        start=None if opening.unix_s is None else datetime.fromtimestamp(opening.unix_s, UTC),
        tail=settings.tail or None,
        type_name=settings.type_name or None,
        recorder=opening.recorder,
        recording_number=stored.number,
        firmware_version=opening.firmware_version,
        bench=any(block.has(BlockFlag.BENCH) for block in stored.blocks),
    )


@lru_cache(maxsize=64)
def _ranges(settings: Settings, of_type: Ranges | None) -> Ranges:
    """Undoes the rounding of range limits, so that downloads and logs name conditions alike."""

    def exact(limits: tuple[float, ...], known: tuple[float, ...]) -> tuple[float, ...]:
        return tuple(
            next((one for one in known if math.isclose(one, limit, rel_tol=_SAME_LIMIT)), limit)
            for limit in limits
        )

    known = of_type or Ranges((), (), (), (), ())
    return Ranges(
        exact(settings.airspeed_limits, known.airspeed),
        exact(settings.altitude_limits, known.altitude),
        exact(settings.weight_limits, known.weight),
        settings.configurations or _NO_NAMES,
        settings.missions or _NO_NAMES,
    )
