"""What every kind of search shares. A case follows from its seed and its number alone."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

import numpy as np

_Choice = TypeVar("_Choice")
Random = np.random.Generator
BETWEEN = b"<next>"
"""Separates the parts of one input to a parser: its files, its blocks or its frames."""
AWKWARD = (
    *(b"0", b"-1", b"1e308", b"1e-308", b"e9", b"nan", b"inf", b"9" * 30, b'"', BETWEEN),
    *(b"\xff" * 4, b"\0" * 4, b"\x7f\xff\xff\xff", b"\xff\xff\xff\x7f", b"\x7f\x80\0\0"),
)
"""What a fuzzer puts into its inputs, besides random bytes."""


@dataclass(frozen=True)
class Outcome:
    verdict: str
    """A few words, by which the cases are tallied."""
    finding: str = ""
    """What went wrong, if anything did."""
    count: int = 1
    """The inputs that the case tried."""
    seconds: float = 0.0
    """The processor time that they took, where a search is measured by it."""
    parts: Mapping[str, int] = field(default_factory=dict)
    """How many of those inputs were of each kind."""


Search = Callable[[int, int, Path], Iterator[Outcome]]
"""From a seed, the first case's number and a folder that is kept, to the outcomes, without end."""


def pick(random: Random, choices: Sequence[_Choice]) -> _Choice:
    return choices[int(random.integers(len(choices)))]
