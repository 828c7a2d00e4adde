"""Turns the words of one recording after another into numbered blocks, and saves them in time.

Every save also holds the words that are still pending, such as the peak of a turn that has not
ended. They stand only in the tail, so they reach the log just if the power goes.
"""

import struct

from sparlog_firmware import blocks, codes
from sparlog_firmware.packed import PackedWords
from sparlog_firmware.room import EXHAUSTED_BYTES, FULL_BYTES, LOW_BYTES, least_gate
from sparlog_firmware.store import Store
from sparlog_firmware.words import ALL_TYPES, SECTION_HEADER, Words

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_SAVE_PERIOD = 24 * codes.SECOND
_PENDING_BYTES = 52  # A peak, a turning point, a tally and two air-data words, in four sections.
_NEARLY_FULL_BYTES = 56  # What a step in the roughest air can add, and a word after it.
_IDENTITY_PART_BYTES = 960
_MOST_UNSAVED_BLOCKS = 12


class Journal:
    """`faults` has a bit for each fault now present, and `faults_seen` for each since power-on.

    `least_gate` is the narrowest gate for turning points that the room on the flash allows.
    """

    def __init__(self, store: Store) -> None:
        self._store = store
        self._closed = store.recover()
        self.words = PackedWords(blocks.MAX_SECTION_BYTES - _PENDING_BYTES, self._close_block)
        self._pending = Words(_PENDING_BYTES, lambda: self._pending.clear())
        self.write_pending: Callable[[Words], None] = lambda words: None
        self.airborne = store.last_flags & (blocks.AIRBORNE | blocks.BENCH) == blocks.AIRBORNE
        self.now = self.faults = self.faults_seen = self.least_gate = 0
        self.is_bench = self.is_muted = self.is_urgent = False
        self._saved_at = self._opened_at = 0
        self._opening: tuple[int, ...] = ()

    def begin(self, now: int, identity: bytes, is_bench: bool) -> None:
        """Begin the next recording, with its Type 1 word twice over."""
        size = _IDENTITY_PART_BYTES
        parts = [identity[at : at + size] for at in range(0, len(identity), size)]
        if len(self._closed) + 2 * len(parts) > _MOST_UNSAVED_BLOCKS:
            self.save()  # Cuts in one start after another leave a backlog, which would drop them.
        self._store.recording += 1
        self.now, self.is_bench, self.faults = now, is_bench, 0
        self.is_muted = self._store.free <= EXHAUSTED_BYTES
        self.words.begin(now)
        self._open_block()
        flags = blocks.FIRST
        for index, part in 2 * list(enumerate(parts)):
            header = struct.pack(SECTION_HEADER, codes.IDENTITY, 2 + len(part), 0)
            self._keep(self._build(flags, header + bytes((index, len(parts))) + part))
            flags = 0
        self._watch_space()

    def end(self) -> None:
        """Close the recording in good order, with its pending words made final."""
        self.write_pending(self.words)
        self._close_block(blocks.LAST)
        self.write_pending = lambda words: None
        self._opening = ()

    def fault(self, fault: int, is_present: bool, time: int) -> None:
        """Note that a fault began or ended at `time`, unless that is known already."""
        if bool(self.faults >> fault & 1) == is_present:
            return
        self.words.event(time, codes.SENSOR_FAULT if is_present else codes.FAULT_CLEARED, fault)
        self.faults ^= 1 << fault
        self.is_urgent |= self.faults & ~self.faults_seen != 0
        self.faults_seen |= self.faults

    def unsaved_bytes(self) -> int:
        """The size of the closed blocks that are not yet in the log."""
        return sum(len(block) for block in self._closed)

    def save_if_due(self) -> None:
        if self.words.room < _NEARLY_FULL_BYTES:
            self._close_block()  # Here, so that the sample path seldom has to.
        is_failing = self.faults >> codes.FLASH_ERROR & 1
        has_news = (self.is_urgent or self._closed) and not is_failing
        if has_news or self.now - self._saved_at >= _SAVE_PERIOD:
            self.save()

    def save(self) -> None:
        """A flash that fails is a fault, not an error: the blocks wait for the next save."""
        self._saved_at, self.is_urgent = self.now, False
        if self.is_muted and not self._closed:
            return
        try:
            self._store.save(self._closed, self._snapshot())
        except OSError:
            self.fault(codes.FLASH_ERROR, True, self.now)
        else:
            self.fault(codes.FLASH_ERROR, False, self.now)
        self._watch_space()

    def _snapshot(self) -> bytes:
        if self.is_muted or not self._opening:
            return b""
        self._pending.begin(self.words.origin)
        self._pending.allowed = self.words.allowed
        self.write_pending(self._pending)
        return self._build(0, self.words.sections() + self._pending.sections())

    def _watch_space(self) -> None:
        """Space comes back only by an erase, which begins a new recording."""
        free, words = self._store.free, self.words
        self.least_gate = least_gate(free, self._store.size)
        if free <= LOW_BYTES:
            self.fault(codes.FLASH_LOW, True, self.now)
        if free <= FULL_BYTES and not self.faults >> codes.FLASH_FULL & 1:
            self.write_pending(words)
            self.fault(codes.FLASH_FULL, True, self.now)
        if self.faults >> codes.FLASH_FULL & 1:
            words.allowed = 1 << codes.EVENT
        elif self.faults >> codes.FLASH_LOW & 1:
            words.allowed = ALL_TYPES ^ (1 << codes.TURNING_POINT | 1 << codes.SMALL_CYCLES)
        else:
            words.allowed = ALL_TYPES
        if free <= EXHAUSTED_BYTES and not self.is_muted:
            if self._opening:
                self._close_block()  # It may be the only one to say that the flash is full.
            self.is_muted = True

    def _open_block(self) -> None:
        words = self.words
        words.clear()
        state = (self.faults, words.air_ranges, words.selections, words.weight_range_now)
        self._opening = state
        self._opened_at = self.now - words.origin

    def _close_block(self, flags: int = 0) -> None:
        self._keep(self._build(flags, self.words.sections()))
        self._open_block()

    def _build(self, flags: int, sections: bytes) -> bytes:
        flags |= blocks.BENCH if self.is_bench else 0
        flags |= blocks.AIRBORNE if self.airborne else 0
        store, end = self._store, self.now - self.words.origin
        numbers = (flags, store.sequence + 1, store.recording, self._opened_at, end)
        return blocks.build(numbers + self._opening, sections)

    def _keep(self, block: bytes) -> None:
        """A block that is dropped still takes its number, which is how the ground learns of it."""
        self._store.sequence += 1
        if not self.is_muted and len(self._closed) < _MOST_UNSAVED_BLOCKS:
            self._closed.append(block)
