"""What happened at one moment of a recording. A fleet stores these as they are."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Event:
    """Something that the recorder noted, such as `take_off`, `reset` or `sensor_fault`."""

    time_s: float
    name: str
    detail: str = ""
    fault: bool = False
    """A crew should hear of it at the next download."""


@dataclass(frozen=True)
class Exceedance:
    """`value` and `limit` are in g, or in m/s for an overspeed."""

    time_s: float
    kind: Literal["positive load", "negative load", "overspeed", "hard landing"]
    value: float
    limit: float
