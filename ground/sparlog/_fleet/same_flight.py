"""Which flight a correction means. It goes by time, as a changed type may divide flights anew."""

from typing import NamedTuple


class Place(NamedTuple):
    """Of a flight in its file."""

    position: int
    """Of its first recording."""
    take_off_s: float
    landing_s: float

    def holds_most_of(self, other: "Place") -> bool:
        shared_s = min(self.landing_s, other.landing_s) - max(self.take_off_s, other.take_off_s)
        return (
            self.position == other.position and 2 * shared_s >= other.landing_s - other.take_off_s
        )
