"""Reads a type file, and explains what is wrong with one by naming the key."""

import codecs
import os
import threading
import tomllib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from sparlog._aircraft.fields import Block, Context, Units
from sparlog._aircraft.model import FORMAT, AircraftType
from sparlog._errors import SparlogError

MAX_TYPE_FILE_BYTES = 1_000_000
_EXAMPLES = Path(__file__).parent / "examples"
_FAULTS_SHOWN = 3
_LOCK = threading.Lock()
"""A block's schema is built at its first use, which two threads must not do at once."""


class _UnitsAlone(BaseModel):
    """Units are read first, because every other value is converted with them."""

    units: Units


def example_names() -> list[str]:
    return sorted(path.stem for path in _EXAMPLES.glob("*.toml"))


def load_type(name_or_path: str | os.PathLike[str]) -> AircraftType:
    """Read an aircraft type from a TOML file, or a shipped example by its name.

    >>> load_type("trainer").name
    'trainer'
    """
    return _load(_locate(name_or_path))[0]


def type_files(name_or_path: str | os.PathLike[str]) -> dict[str, bytes]:
    """The bytes of a valid type file and then of the tables that it names, by relative name."""
    path = _locate(name_or_path)
    return {name: (path.parent / name).read_bytes() for name in (path.name, *_load(path)[1])}


def _locate(name_or_path: str | os.PathLike[str]) -> Path:
    path = Path(name_or_path)
    if os.path.isfile(path):
        return path
    if str(name_or_path).lower() in example_names():
        return _EXAMPLES / f"{str(name_or_path).lower()}.toml"
    raise SparlogError(
        f"{name_or_path}: no such type file. Give the path of one, or one of the shipped "
        f"examples: {', '.join(example_names())}."
    )


def _load(path: Path) -> tuple[AircraftType, list[str]]:
    return parse_type(path, parse_toml(path), path.parent)


def parse_type(
    path: Path | str, document: dict[str, Any], folder: Path
) -> tuple[AircraftType, list[str]]:
    """The type, and the names of the tables that it read from `folder`."""
    version = document.get("format", FORMAT)
    if isinstance(version, int) and version > FORMAT:
        raise SparlogError(
            f"{path}: type file format {version} is newer than this Sparlog, which reads format "
            f"{FORMAT}. Upgrade Sparlog."
        )
    try:
        with _LOCK:
            context = Context(_UnitsAlone.model_validate(document).units, folder, tables=[])
            return AircraftType.model_validate(document, context=context), context.tables
    except ValidationError as error:
        raise SparlogError(f"{path}: {explain(error, document)}") from error


def parse_toml(path: Path) -> dict[str, Any]:
    if path.stat().st_size > MAX_TYPE_FILE_BYTES:
        raise SparlogError(
            f"{path}: a type file may hold {MAX_TYPE_FILE_BYTES:,} bytes. Check that this is the "
            "right file, and move long stress tables to files of their own."
        )
    try:
        return tomllib.loads(text_of(path.read_bytes()))
    except RecursionError:
        raise SparlogError(f"{path}: nested too deeply to be a type file. Check it.") from None
    except ValueError as error:
        raise SparlogError(f"{path}: not valid TOML: {error}. Correct that line.") from error


def text_of(data: bytes) -> str:
    """TOML is UTF-8, but Windows editors also save UTF-16 and the ANSI code page."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = data.decode("utf-16")
    elif b"\0" in data[:2]:
        text = data.decode("utf-16-le" if data[0] else "utf-16-be")
    else:
        try:
            text = data.decode("utf-8-sig")
        except UnicodeDecodeError:
            text = data.decode("cp1252", errors="replace")
    # Text pasted from a web page brings no-break spaces, which TOML does not take as spaces.
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\xa0", " ")


def explain(error: ValidationError, document: Mapping[str, Any]) -> str:
    """The faults of a document in one line, each behind its key."""
    # A misspelt key is both unknown and missing. Only the first tells the user what to do.
    faults = [fault for fault in error.errors() if not _only_follows(fault)]
    unknown = [fault for fault in faults if fault["type"] == "extra_forbidden"]
    lines = [_fault_text(fault, faults, document) for fault in unknown or faults]
    if len(lines) > _FAULTS_SHOWN:
        lines[_FAULTS_SHOWN:] = [f"More faults follow: {len(lines) - _FAULTS_SHOWN}"]
    return " ".join(line if line.endswith("?") else f"{line}." for line in lines)


def _only_follows(fault: ErrorDetails) -> bool:
    """A list that was long enough is also called too short when its entries have faults."""
    return fault["type"] == "too_short" and len(fault["input"]) >= fault["ctx"]["min_length"]


def _fault_text(
    fault: ErrorDetails, faults: list[ErrorDetails], document: Mapping[str, Any]
) -> str:
    key = _key_text(fault["loc"], document)
    if fault["type"] == "missing":
        return f"{key} is missing. Add it"
    if fault["type"] == "extra_forbidden":
        missing = [
            str(other["loc"][-1])
            for other in faults
            if other["type"] == "missing" and other["loc"][:-1] == fault["loc"][:-1]
        ]
        return f"{key} is not a known key. {_suggestion(str(fault['loc'][-1]), missing)}"
    cause = fault["msg"].removeprefix("Value error, ").rstrip(".")
    if fault["type"] != "value_error":
        cause = cause.replace("Input should", "must").replace("valid tuple", "list")
        cause = cause.replace("Tuple should", "must")
        if isinstance(fault["input"], str | int | float):
            cause += f", not {fault['input']!r}"
    return f"{key}: {cause}" if key else cause


def _suggestion(key: str, missing: list[str]) -> str:
    import difflib

    from sparlog._aircraft import crack  # noqa: F401 (so that its keys are among the known)

    known = sorted(set(_keys_of(Block)))
    for candidates, cutoff in ((missing, 0.5), (known, 0.7)):
        for close in difflib.get_close_matches(key.lower(), candidates, 1, cutoff):
            return "It belongs in another table" if close == key else f"Did you mean {close}?"
    return "Remove it"


def _keys_of(block: type[Block]) -> Iterator[str]:
    yield from (field.alias or name for name, field in block.model_fields.items())
    for subclass in block.__subclasses__():
        yield from _keys_of(subclass)


def _key_text(location: tuple[int | str, ...], document: Any) -> str:
    """The key as the user wrote it: list entries by name or place, and no names of our own."""
    text = ""
    for depth, part in enumerate(location):
        if isinstance(part, int) and isinstance(document, list) and part < len(document):
            document = document[part]
            name = document.get("name") if isinstance(document, dict) else None
            text += f"[{name or part + 1}]"
        elif isinstance(document, dict) and (part in document or depth == len(location) - 1):
            document = document.get(part)
            text += f".{part}"
    return text.removeprefix(".")
