"""A type file with any number of critical points, no two of them alike."""

from pathlib import Path

from sparlog._aircraft.load import type_files

_POINT = """
[[points]]
name = "point {number}"
curve = "{curve}"
dynamic_factor = {factor}
air = {{ stress_at_1g = {at_1g}, stress_per_g = {per_g}, reference_weight = 2550 }}
ground = {{ stress_at_1g = {ground}, stress_per_g = {ground} }}
life = {{ scatter_factor = 8 }}
"""


def write_type(path: Path, points: int) -> Path:
    """The example trainer, whose two curves the points take by turns."""
    (text,) = type_files("trainer").values()
    tables = (
        _POINT.format(
            number=number,
            curve=("riveted-joint", "lug")[number % 2],
            factor=1 + number % 3 / 10,
            at_1g=8 - number / 8,
            per_g=8 - number / 10,
            ground=-1.5 - number / 20,
        )
        for number in range(points)
    )
    path.write_text(text.decode().partition("[[points]]")[0] + "".join(tables))
    return path
