"""What comes more than once: a warning that flights share, and a flight that a file repeats."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from sparlog._flights.model import Flight

_PLACES_NAMED = 5
_TELLING_TURNS = 8
_SAME_TIME_S = 5.0


def said_once(warnings: Iterable[tuple[str, str]]) -> list[str]:
    """Each text once, behind the places that it is about."""
    places: dict[str, dict[str, None]] = {}
    for place, text in warnings:
        places.setdefault(text, {})[place] = None
    lines = []
    for text, where in places.items():
        named, more = [*filter(None, where)][:_PLACES_NAMED], len(where) - _PLACES_NAMED
        listed = "; ".join(named) + (f"; and {more:,} more" if more > 0 else "")
        lines.append(f"{listed}: {text}" if named else text)
    return lines


def place_and_text(warning: str, names: Iterable[str]) -> tuple[str, str]:
    """Parts a warning that starts with one of these files' names, and perhaps a place in it."""
    for name in names:
        rest, colon, text = warning.removeprefix(name).partition(": ")
        if warning.startswith(name) and colon and rest[:1] in ("", ","):
            return name + rest, text
    return "", warning


def repeated_flights(flights: Sequence[Flight]) -> Iterator[tuple[int, int]]:
    """The numbers, from 1, of each flight of a log that comes again, and of its repeat."""
    seen: dict[tuple[int, bytes], list[int]] = {}
    for number, flight in enumerate(flights, 1):
        if flight.words.identity.origin != "log":
            continue
        turns = flight.words.turning_points
        nz = turns.value[
            (turns.time_s > flight.take_off_s) & (turns.time_s < flight.airborne[-1][1])
        ]
        take_off = flight.clock_at(flight.take_off_s)
        if not (take_off or len(nz) >= _TELLING_TURNS):
            continue
        alike = seen.setdefault((round(flight.airborne_s), np.round(nz, 4).tobytes()), [])
        for earlier in alike:
            then = flights[earlier - 1].clock_at(flights[earlier - 1].take_off_s)
            if (
                not (then and take_off)
                or abs(then.timestamp() - take_off.timestamp()) < _SAME_TIME_S
            ):
                yield earlier, number
                break
        alike.append(number)


def repeat_warnings(flights: Sequence[Flight]) -> Iterator[str]:
    for first, again in repeated_flights(flights):
        is_dated = flights[first - 1].words.identity.start is not None
        outcome = "A fleet counts it once" if is_dated else "With no date, both count"
        yield f"the file repeats a flight: its flights {first} and {again} are the same. {outcome}"
