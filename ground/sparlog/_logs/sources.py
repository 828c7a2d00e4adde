"""The files that paths stand for: themselves, or all in a folder or a zip, in order of name.

Walking never raises. Whatever cannot be opened is still a `Source`, whose `read` gives the
refusal, so that one bad file is named and does not stop the others. The files of a phone's export
come as one source: its own zip, or else a zip that is made of them unchanged.
"""

import io
import lzma
import struct
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath
from typing import BinaryIO

from sparlog._errors import SparlogError
from sparlog._logs.exports import HEAD_BYTES, META_FOLDER, Part, is_one_export, part_of_export
from sparlog._tables import limits
from sparlog._tables.limits import check_limit
from sparlog._tables.read import read_file
from sparlog._tables.workbook import ZIP_START, is_workbook_zip

_CLUTTER = {"__macosx", "thumbs.db", "desktop.ini", "system volume information"}
_EMPTY_ZIP_START = b"PK\x05\x06"
_LOCAL_HEADER = struct.Struct("<26xHH")
"""What stands before a member's data, ending with the lengths of its name and extra field."""
_SMALL_ZIP_BYTES = 64 * limits.MEBIBYTE
_ENCRYPTED = 1
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    struct.error,
    EOFError,
    NotImplementedError,
    OSError,
    OverflowError,
    ValueError,
)


@dataclass(frozen=True)
class Source:
    """One file, not yet read. It can be sent to another process."""

    name: str
    _content: Path | bytes = field(default=b"", repr=False)
    found: bool = False
    """It lay in a folder or a zip, so it may be no log at all. Warn of it, and go on."""
    _member: zipfile.ZipInfo | None = None
    _refusal: str | None = None
    _parts: tuple[tuple[str, "Source"], ...] = ()
    """The files of a phone's export, each with its name within it."""

    @property
    def size(self) -> int:
        if self._member:
            return self._member.file_size
        content = self._content
        return len(content) if isinstance(content, bytes) else content.stat().st_size

    def head(self) -> bytes:
        """The first bytes, or none of a file that cannot be read, or can be read only once."""
        if self._refusal or (isinstance(self._content, Path) and not self._content.is_file()):
            return b""
        try:
            if self._member:
                return self._unpack(self._member, HEAD_BYTES)
            with self._open() as file:
                return file.read(HEAD_BYTES)
        except (OSError, SparlogError):
            return b""

    def read(self) -> bytes:
        if self._refusal:
            raise SparlogError(self._refusal)
        if self._member:
            return self._unpack(self._member, self._member.file_size + 1)
        try:
            if self._parts:
                return self._pack()
            return self._content if isinstance(self._content, bytes) else read_file(self._content)
        except OSError as error:
            raise SparlogError(_unreadable(self.name, error)) from error

    def _open(self) -> BinaryIO:
        content = self._content
        return io.BytesIO(content) if isinstance(content, bytes) else content.open("rb")

    def _pack(self) -> bytes:
        """The same files always give the same bytes, by which a fleet knows them again."""
        size = sum(part.size for _, part in self._parts)
        check_limit(self.name, size, limits.MAX_FILE_BYTES, "bytes")
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w") as archive:
            for name, part in sorted(self._parts, key=lambda pair: pair[0]):
                member = zipfile.ZipInfo(name.encode(errors="replace").decode())
                member.create_system = 0
                archive.writestr(member, part.read())
        return packed.getvalue()

    def _unpack(self, member: zipfile.ZipInfo, most: int) -> bytes:
        """Goes straight to the member: reading the zip's index for each would be quadratic."""
        check_limit(self.name, member.file_size, limits.MAX_FILE_BYTES, "unpacked bytes")
        if member.flag_bits & _ENCRYPTED:
            raise SparlogError(f"{self.name}: the zip has a password. Unpack it first.")
        try:
            with self._open() as file:
                file.seek(member.header_offset)
                file.seek(sum(_LOCAL_HEADER.unpack(file.read(_LOCAL_HEADER.size))), io.SEEK_CUR)
                return zipfile.ZipExtFile(file, "r", member).read(most)
        except _DAMAGE as error:
            raise SparlogError(_damaged(self.name, error)) from error


def walk(paths: Iterable[Path | str]) -> Iterator[Source]:
    """Hidden files and the clutter that operating systems leave are passed over."""
    walks = (_or_empty(str(path), _walk_path(path, 0, set())) for path in map(Path, paths))
    return with_exports_joined(source for found in walks for source in found)


def walk_dropped(files: Iterable[tuple[str, bytes]]) -> Iterator[Source]:
    """As `walk`, for files in memory. Those of a folder are named with it, as `card/log.csv`."""
    sources = (Source(name, data, found="/" in name) for name, data in files)
    kept = (one for one in sources if not any(map(_is_clutter, one.name.split("/"))))
    walks = (_or_empty(one.name, _expand(one, 0, _Budget())) for one in kept)
    return with_exports_joined(source for found in walks for source in found)


def with_exports_joined(sources: Iterable[Source]) -> Iterator[Source]:
    """The sources, with the files of each phone's export as one, in the place of their first."""
    listed = list(sources)
    joined: dict[int, Source | None] = {}
    for folder, parts in _exports(listed).items():
        inside = tuple((_place(listed[at].name)[1], listed[at]) for at in parts)
        joined |= dict.fromkeys(parts)
        joined[parts[0]] = Source(folder if folder != "." else inside[0][1].name, _parts=inside)
    return filter(None, (joined.get(at, source) for at, source in enumerate(listed)))


def zip_members(name: str, data: bytes) -> list[Source]:
    """The files in a zip. None in a workbook, or in any other file."""
    source = Source(name, data)
    return _inner(source, _members(source, 0, _Budget()) or [])


def _place(name: str) -> tuple[str, str]:
    """The folder of the export that a file would be of, and its name within that."""
    path = PurePosixPath(name.replace("\\", "/"))
    folder = path.parent.parent if path.parent.name == META_FOLDER else path.parent
    return str(folder), str(path.relative_to(folder))


def _exports(sources: list[Source]) -> dict[str, list[int]]:
    """By folder, the positions of the files that make one export."""
    found: dict[str, dict[int, Part]] = {}
    for at, source in enumerate(sources):
        if source.name.lower().endswith((".csv", ".tsv", ".txt")) and (
            part := part_of_export(source.name, source.head())
        ):
            found.setdefault(_place(source.name)[0], {})[at] = part
    return {
        folder: list(parts)
        for folder, parts in found.items()
        if len({sources[at].name for at in parts}) == len(parts) > 1
        and is_one_export({sources[at].name: part for at, part in parts.items()})
    }


def _inner(source: Source, members: list[zipfile.ZipInfo]) -> list[Source]:
    return [
        Source(f"{source.name}/{member.filename}", source._content, True, member)
        for member in sorted(members, key=lambda member: member.filename)
        if not member.filename.endswith("/")  # is_dir fails on an empty name
        and not any(map(_is_clutter, PurePosixPath(member.filename).parts))
    ]


def _or_empty(name: str, sources: Iterator[Source]) -> Iterator[Source]:
    yield next(sources, Source(name, _refusal=f"{name}: it holds no files. Check the path."))
    yield from sources


def _unreadable(name: str, error: OSError) -> str:
    return f"{name}: {error.strerror or error}. Check the path and its permissions."


def _damaged(name: str, error: Exception) -> str:
    return f"{name}: the zip is damaged or cut short ({error}). Copy it again."


def _is_clutter(name: str) -> bool:
    return (name.startswith(".") and name != "..") or name.lower() in _CLUTTER


def _walk_path(path: Path, depth: int, seen: set[Path]) -> Iterator[Source]:
    source = Source(str(path), path, found=depth > 0)
    try:
        if path.is_file():
            yield from _expand(source, 0, _Budget())
        elif not path.is_dir():
            special = f"{path}: not an ordinary file. Move it out of the folder."
            yield replace(source, _refusal=special) if source.found else source
        elif path.resolve() not in seen:  # A link may lead back up.
            seen.add(path.resolve())
            check_limit(str(path), depth, limits.MAX_FOLDER_DEPTH, "levels of folders")
            for entry in sorted(path.iterdir()):
                if not _is_clutter(entry.name):
                    yield from _walk_path(entry, depth + 1, seen)
    except OSError as error:
        yield replace(source, _refusal=_unreadable(source.name, error))
    except SparlogError as error:
        yield replace(source, _refusal=str(error))


@dataclass
class _Budget:
    """What one zip and the zips within it have unpacked to so far."""

    packed: int = 0
    unpacked: int = 0
    members: int = 0

    def spend(self, name: str, members: list[zipfile.ZipInfo], packed: int) -> None:
        self.packed = self.packed or packed
        self.unpacked += sum(member.file_size for member in members)
        self.members += len(members)
        check_limit(name, self.members, limits.MAX_ZIP_MEMBERS, "files in a zip")
        most = min(limits.MAX_ZIP_BYTES, limits.MAX_ZIP_RATIO * self.packed)
        check_limit(name, self.unpacked, max(most, _SMALL_ZIP_BYTES), "unpacked bytes")


def _expand(source: Source, depth: int, budget: _Budget) -> Iterator[Source]:
    """The source itself, unless it is a zip of other files than one export's."""
    try:
        if source._member:
            source = Source(source.name, source.read(), found=True)
        members = _members(source, depth, budget)
    except SparlogError as error:
        yield replace(source, _content=b"", _refusal=str(error))
        return
    files = _inner(source, members or [])
    if members is None or [len(parts) for parts in _exports(files).values()] == [len(files)]:
        yield source
        return
    for inner in files:
        if inner.name.lower().endswith(".zip"):
            yield from _expand(inner, depth + 1, budget)
        else:
            yield inner


def _members(source: Source, depth: int, budget: _Budget) -> list[zipfile.ZipInfo] | None:
    with source._open() as file:
        if not file.read(len(ZIP_START)).startswith((ZIP_START, _EMPTY_ZIP_START)):
            return None
        check_limit(source.name, depth + 1, limits.MAX_ZIP_DEPTH, "levels of zips")
        try:
            archive = zipfile.ZipFile(file)
        except _DAMAGE as error:
            raise SparlogError(_damaged(source.name, error)) from error
        if is_workbook_zip(archive):
            return None
        budget.spend(source.name, archive.infolist(), file.seek(0, io.SEEK_END))
        return archive.infolist()
