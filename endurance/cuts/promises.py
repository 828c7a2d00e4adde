"""What a flash must hold after a cut, worked out from what the firmware asked its store to keep.

Whatever was done before the cut is there, byte for byte. Whatever was under way is there wholly or
not at all. Nothing else is there.
"""

from dataclasses import dataclass, replace
from functools import cached_property

from sparlog_bench.flash_history import Mark
from sparlog_protocol.blocks import find_blocks

_SEQUENCE = slice(6, 10)
"""Big-endian, so the bytes sort as the numbers do."""


class Harm(Exception):
    """The flash does not hold what it must."""


@dataclass(frozen=True)
class Log:
    start: int
    blocks: tuple[bytes, ...]
    open_block: bytes = b""
    """The only one that a later save may replace, and only by a later state of itself."""

    @cached_property
    def data(self) -> bytes:
        return b"".join(self.blocks) + self.open_block

    def settled(self) -> "Log":
        return Log(self.start, (*self.blocks, self.open_block)) if self.open_block else self

    def with_block(self, block: bytes, *, is_open: bool) -> "Log":
        if not block or block in self.blocks:  # A boot saves again what only the tail held.
            return self
        log = self if block[_SEQUENCE] == self.open_block[_SEQUENCE] else self.settled()
        if log.blocks and block[_SEQUENCE] <= log.blocks[-1][_SEQUENCE]:
            raise Harm("a block took a number that was used before")
        return (
            Log(log.start, log.blocks, block) if is_open else Log(log.start, (*log.blocks, block))
        )

    def erased_to(self, end: int) -> "Log":
        kept = b"".join(self.blocks)[end - self.start :]
        return Log(end, tuple(find_blocks(kept)), self.open_block)


@dataclass(frozen=True)
class Contents:
    log: Log
    settings: bytes
    program: str = ""
    """A digest of the installed firmware, where a case has any."""


@dataclass(frozen=True)
class Promise:
    kept: Contents
    coming: Contents
    """The same as `kept` while nothing is under way."""
    kept_us: int = 0
    coming_us: int = 0
    """When the words of each were handed over."""

    def after(self, mark: Mark) -> "Promise":
        coming, log = self.coming, self.coming.log
        if mark.name == "boot":
            settled = replace(coming, log=log.settled())
            return Promise(settled, settled, mark.now_us, mark.now_us)
        if mark.name == "done":
            return Promise(coming, coming, self.coming_us, self.coming_us)
        if mark.name == "settings":
            return replace(self, coming=replace(coming, settings=mark.data))
        if mark.name == "erase":
            log = log.erased_to(int.from_bytes(mark.data, "big"))
            return replace(self, coming=replace(coming, log=log))
        log = log.with_block(mark.data, is_open=mark.name == "open")
        return replace(self, coming=replace(coming, log=log), coming_us=mark.now_us)

    def check(self, start: int, data: bytes, settings: bytes, program: str) -> Contents:
        """Returns the contents that were found, if they are allowed."""
        kept, coming = self.kept, self.coming
        if settings not in (kept.settings, coming.settings):
            raise Harm("the settings are lost")
        if program not in (kept.program, coming.program):
            raise Harm("the firmware is neither the old one nor the new")
        for log in (kept.log, coming.log):
            if (start, data) == (log.start, log.data):
                return Contents(log, settings, program)
        found, wanted = set(find_blocks(data)), set(kept.log.settled().blocks)
        raise Harm(
            f"{len(wanted - found)} of {len(wanted)} saved blocks are missing. The log has "
            f"{len(data)} bytes from {start}, not {len(kept.log.data)} from {kept.log.start}"
        )
