"""A stretch of a flash's life, which can be cut at any of its operations, again and again."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from endurance.case import Random, pick
from endurance.cuts.promises import Contents, Promise
from sparlog_bench.flash_history import Mark, Operation, erased_block, torn
from sparlog_bench.pico.flash import BLOCK_BYTES

Image = tuple[bytes, ...]
"""Every block of a flash. Images share the blocks in which they do not differ."""
_ERASE_WEIGHT = 3.0
"""Erases are fewer than the writes of pages, but take far longer."""


def blank_image(blocks: int) -> Image:
    return (bytes(erased_block()),) * blocks


def image_after(image: Image, operations: Iterable[Operation]) -> Image:
    blocks = list(image)
    for operation in operations:
        (number, at), data = divmod(operation.address, BLOCK_BYTES), operation.data
        blocks[number] = blocks[number][:at] + data + blocks[number][at + len(data) :]
    return tuple(blocks)


@dataclass(frozen=True)
class Cut:
    kind: str
    image: Image
    promise: Promise
    lost_s: float
    """Since the last words that are sure to be kept. 0 where the stretch had no clock."""


class Stretch:
    """`promise` holds at its end."""

    def __init__(self, image: Image, contents: Contents) -> None:
        self.promise = Promise(contents, contents)
        self._image = image
        self._steps: list[tuple[Operation, Promise]] = []

    def __len__(self) -> int:
        return len(self._steps)

    def add(self, events: Iterable[Operation | Mark]) -> None:
        for event in events:
            if isinstance(event, Mark):
                self.promise = self.promise.after(event)
            else:
                self._steps.append((event, self.promise))

    def cuts(self, random: Random, count: int, late_share: float = 0.0) -> list[Cut]:
        """At operations taken at random, in their order. A share falls in the last tenth."""
        weights = np.array([_ERASE_WEIGHT if one.is_erase else 1.0 for one, _ in self._steps])
        late = weights * (np.arange(len(self)) >= len(self) * 9 // 10)
        shares = (1 - late_share) * weights / weights.sum() + late_share * late / late.sum()
        image, done, cuts = self._image, 0, []
        for index in sorted(map(int, random.choice(len(self), count, p=shares))):
            image, done = image_after(image, (one for one, _ in self._steps[done:index])), index
            operation, promise = self._steps[index]
            cuts.append(_cut(image, operation, promise, random))
        return cuts


def _cut(image: Image, operation: Operation, promise: Promise, random: Random) -> Cut:
    lost_s = (operation.end_us - promise.kept_us) / 1e6
    if random.random() < 0.1:
        return Cut("between two operations", image, promise, lost_s)
    # An operation that has barely begun, or all but ended, is the hardest to tell from a whole one.
    few = 10 ** random.uniform(-4, -1)
    share = pick(random, [random.random(), random.random(), few, 1 - few])
    (number, at), data = divmod(operation.address, BLOCK_BYTES), operation.data
    left = torn(image[number][at : at + len(data)], data, share, random)
    kind = "in an erase" if operation.is_erase else "in a page's write"
    return Cut(kind, image_after(image, [replace(operation, data=left)]), promise, lost_s)
