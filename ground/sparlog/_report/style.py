"""One look for every plot. Its series differ in dashes, marker or hatching as well as in colour."""

import math

INK = "#1c2733"
MUTED = "#5a6775"
RULE = "#dde2e7"
ALARM = "#b3261e"
COLOURS = ("#1f5f99", "#c96a12", "#2a8572", "#7d5ba6", "#8a7a1e", "#5a6775")

Dashes = tuple[float, ...]
"""The lengths of ink and of space in turn, in widths of the line."""
SOLID: Dashes = ()
DASHED: Dashes = (3.7, 1.6)
DASH_DOT: Dashes = (6.4, 1.6, 1, 1.6)
DOTTED: Dashes = (1, 1.65)
_DASHES = (SOLID, DASHED, DASH_DOT, DOTTED, (6, 1.5, 1, 1.5, 1, 1.5), (8, 3))
_MARKERS = ("o", "s", "^", "D", "v", "P")
_HATCHES = ("", "////", "....", "\\\\\\\\", "xxxx", "----")
"""Markers and hatches go by matplotlib's names."""

FONT_PT = 9
WIDE = (9.6, 3.4)
"""Inches, for a plot across a page; `HALF` is for two side by side. Their text is equally big."""
HALF = (4.7, 3.4)

_PLAIN = (1e-3, 1e6)
"""Numbers in this range are written out."""
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def series_look(index: int) -> tuple[str, Dashes, str]:
    """The colour, dashes and marker of the series with this number."""
    turn, place = divmod(index, len(COLOURS))
    return COLOURS[place], _DASHES[(place + turn) % len(_DASHES)], _MARKERS[place]


def area_look(index: int) -> tuple[str, str]:
    """The colour and hatch of the area with this number."""
    place = index % len(COLOURS)
    return COLOURS[place], _HATCHES[place]


def number_label(value: float) -> str:
    """Three figures, with a power of ten only where plain digits would be hard to count."""
    if value == 0 or not math.isfinite(value):
        return f"{value:g}"
    if _PLAIN[0] <= abs(value) < _PLAIN[1]:
        return f"{float(f'{value:.3g}'):,g}"
    return power_label(value)


def power_label(value: float) -> str:
    digits, exponent = f"{value:.2e}".split("e")
    power = "10" + str(int(exponent)).translate(_SUPERSCRIPTS)
    return power if float(digits) == 1 else f"{float(digits):g}×{power}"


def logarithmic_label(value: float, low: float, high: float) -> str:
    """For a tick of an axis from `low` to `high`, which keeps to plain digits or to powers of ten.

    Only an axis of few decades has labels between the powers of ten.
    """
    leading = "123456789" if high < 4 * low else "125" if high < 100 * low else "1"
    if f"{value:e}"[0] not in leading:
        return ""
    return number_label(value) if _PLAIN[0] <= low and high < _PLAIN[1] else power_label(value)
