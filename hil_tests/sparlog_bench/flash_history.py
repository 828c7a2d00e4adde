"""Every erase and program of the simulated flash, and what a power cut leaves of them.

A cut loses everything but the flash. So one run's history gives the state after a cut at any
moment, and each cut then costs only a boot.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from sparlog_bench.pico.flash import BLOCK_BYTES


@dataclass(frozen=True)
class FlashChip:
    """By default a Pico's file system, with the typical times of its W25Q16JV."""

    blocks: int = 352
    erase_s: float = 0.045
    program_s: float = 0.0007


SLOWEST_FLASH = FlashChip(erase_s=0.4, program_s=0.003)


@dataclass(frozen=True, slots=True)
class Operation:
    start_us: int
    end_us: int
    address: int
    data: bytes
    """What the page or block holds afterwards."""

    @property
    def is_erase(self) -> bool:
        return len(self.data) == BLOCK_BYTES


@dataclass(frozen=True, slots=True)
class Mark:
    """What a program that stands in for main.py said with `mark(name, data)`."""

    name: str
    now_us: int
    data: bytes


def blocks_after(operations: Sequence[Operation]) -> dict[int, bytearray]:
    """The contents of each block that was ever touched, by its number."""
    blocks: dict[int, bytearray] = {}
    for operation in operations:
        number, offset = divmod(operation.address, BLOCK_BYTES)
        if number not in blocks:
            blocks[number] = erased_block()
        blocks[number][offset : offset + len(operation.data)] = operation.data
    return blocks


def erased_block() -> bytearray:
    return bytearray(b"\xff" * BLOCK_BYTES)


def cut_short(operations: Sequence[Operation], time_us: int, seed: int) -> list[Operation]:
    """The history of a flash that lost its power at that time."""
    done = [operation for operation in operations if operation.start_us < time_us]
    if done and done[-1].end_us > time_us:
        last = done.pop()
        number, offset = divmod(last.address, BLOCK_BYTES)
        before = blocks_after(done).get(number, erased_block())[offset : offset + len(last.data)]
        share = (time_us - last.start_us) / (last.end_us - last.start_us)
        left = torn(bytes(before), last.data, share, np.random.default_rng((seed, time_us)))
        done.append(replace(last, end_us=time_us, data=left))
    return done


def torn(before: bytes, after: bytes, share: float, random: np.random.Generator) -> bytes:
    """Either the first bits have changed, or bits all over. Which a chip does is not known."""
    bits = 8 * len(before)
    moments = random.random(bits) if random.random() < 0.5 else np.arange(bits) / bits
    changed = np.packbits(moments < share)
    old, new = np.frombuffer(before, np.uint8), np.frombuffer(after, np.uint8)
    return (old & ~changed | new & changed).tobytes()
