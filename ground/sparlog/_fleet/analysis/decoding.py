"""Reads a stored file as words, or takes the words that were kept when it was last read.

Kept words start with a digest of all that they depend on. So they serve after a change of curves,
stresses or lives, and are passed over after any other.
"""

import hashlib

from sparlog._aircraft.model import AircraftType
from sparlog._fleet.analysis.inputs import Piece
from sparlog._fleet.method import METHOD
from sparlog._words.frozen import freeze, thaw
from sparlog._words.model import Reading
from sparlog._words.source import read_source

_USED_ONLY_LATER = {
    "points",
    "curves",
    "method",
    "reference",
    "assumed_stresses",
    "illustrative",
    "format",
}


def decode(piece: Piece, data: bytes, kept: bytes, aircraft: AircraftType) -> tuple[Reading, bytes]:
    """The words, and what to keep in place of `kept`, if anything.

    A download is its words already, and a file that is smaller than its words is quick to read.
    """
    terms = (
        METHOD,
        piece.sha256,
        piece.name,
        piece.options.to_json(),
        aircraft.model_dump_json(exclude=_USED_ONLY_LATER),
    )
    digest = hashlib.sha256(ascii(terms).encode()).digest()
    if kept.startswith(digest) and (reading := thaw(kept[len(digest) :])):
        return reading, b""
    reading = read_source(piece.name, data, aircraft, piece.options)
    is_log = any(one.identity.origin == "log" for one in reading.recordings)
    frozen = digest + freeze(reading) if is_log else b""
    return reading, frozen if len(frozen) < len(data) else b""
