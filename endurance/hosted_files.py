"""Files in memory, with as much of MicroPython's `os` and `open` as the firmware uses."""

import errno
import io

_BLOCK_BYTES = 4096
_BLOCKS = 352


class _File(io.BytesIO):
    """As on littlefs, what is written takes effect when the file is closed."""

    def __init__(self, contents: dict[str, bytes], path: str, mode: str) -> None:
        super().__init__(b"" if mode == "wb" else contents.get(path, b""))
        self._contents, self._path, self._is_written = contents, path, mode != "rb"
        self.seek(0, io.SEEK_END if self._is_written else io.SEEK_SET)

    def close(self) -> None:
        if self._is_written and not self.closed:
            self._contents[self._path] = self.getvalue()
        super().close()


class HostedFiles:
    def __init__(self, contents: dict[str, bytes]) -> None:
        self.contents = dict(contents)

    def open(self, path: str, mode: str) -> _File:
        if mode == "rb":
            self.stat(path)
        return _File(self.contents, path, mode)

    def listdir(self, folder: str = "") -> list[str]:
        start = f"{folder}/" if folder else ""
        inside = (path.removeprefix(start) for path in self.contents if path.startswith(start))
        return sorted({path.partition("/")[0] for path in inside})

    def mkdir(self, _: str) -> None:
        """A folder is there as soon as a file is in it."""

    def remove(self, path: str) -> None:
        self.stat(path)
        del self.contents[path]

    def stat(self, path: str) -> tuple[int, ...]:
        if path not in self.contents:
            raise OSError(errno.ENOENT)
        return (0, 0, 0, 0, 0, 0, len(self.contents[path]))

    def statvfs(self, _: str) -> tuple[int, ...]:
        used = sum(len(data) // _BLOCK_BYTES + 1 for data in self.contents.values())
        return _BLOCK_BYTES, _BLOCK_BYTES, _BLOCKS, max(_BLOCKS - used, 0)
