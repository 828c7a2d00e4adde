"""A reader takes a figure off a chart by its ticks, so marks and ticks must agree."""

from datetime import date
from itertools import pairwise
from math import inf, nan
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sparlog._report.charts.layout import lay_out
from sparlog._report.charts.model import Axis, Chart, Line, Marker, Panel, Pen, day_numbers
from sparlog._report.charts.scales import scale_of
from sparlog._report.charts.shapes import Dots, Stroke, Text, text_width
from sparlog._report.charts.svg import inline_svg
from sparlog._report.style import WIDE

SUPERSCRIPTS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹−", "-0123456789-", ",")
SIZES = st.floats(1e-12, 1e12)


def chart(*marks, x="linear", y="linear", **more):
    return Chart("", "", Axis(kind=x), [Panel(Axis(kind=y), marks)], **more)


def shapes(drawn, kind):
    return [shape for shape in lay_out(drawn).shapes if isinstance(shape, kind)]


def number_of(label):
    if label[-1].isdecimal():
        return float(label.translate(SUPERSCRIPTS))
    digits, _, power = label.rpartition("10")
    return float(f"{digits.removesuffix('×') or 1}e{power}".translate(SUPERSCRIPTS))


@pytest.mark.parametrize(("kind", "values"), [("linear", [20, 60]), ("logarithmic", [10, 1000])])
def test_a_point_stands_level_with_the_labels_of_its_values(kind, values):
    drawn = chart(Line([3, 7], values, marker=Marker()), y=kind)
    (dots,), labels = shapes(drawn, Dots), {text.text: text for text in shapes(drawn, Text)}
    assert dots.x.tolist() == pytest.approx([labels["3"].x, labels["7"].x])
    assert dots.y.tolist() == pytest.approx([labels[f"{value:,}"].y for value in values])
    assert dots.x[0] < dots.x[1]
    assert dots.y[0] > dots.y[1]


@given(
    st.tuples(st.just("linear"), st.lists(SIZES | SIZES.map(lambda x: -x) | st.just(0.0)))
    | st.tuples(st.just("logarithmic"), st.lists(SIZES)),
    st.integers(2, 10),
)
def test_an_axis_holds_its_data_and_has_two_true_labels(case, most):
    kind, values = case
    scale = scale_of(Axis(kind=kind), [values])
    ticks = [(value, label) for value, label in scale.ticks(most) if label]
    shares = scale.shares([*values, *(value for value, _ in ticks)])
    assert ((shares > -1e-6) & (shares < 1 + 1e-6)).all()
    assert len({label for _, label in ticks}) == len(ticks) >= 2
    assert [number_of(label) for _, label in ticks] == pytest.approx(
        [value for value, _ in ticks], rel=1e-9, abs=0
    )


@given(st.dates(date(1950, 1, 1), date(2200, 1, 1)), st.integers(0, 400) | st.integers(0, 40_000))
def test_labels_of_days_name_their_year_and_do_not_touch(first, span):
    days = day_numbers([first])[0] + np.array([0, span])
    for value, label in scale_of(Axis(kind="days"), [days]).ticks(9):
        assert label.endswith(str(date.fromordinal(value).year))
    texts = shapes(chart(Line(days, [0, 1]), x="days", size_in=WIDE), Text)
    labels = [text for text in texts if text.anchor == "middle"]
    assert len(labels) >= 2
    for one, other in pairwise(labels):
        assert other.x - one.x > (text_width(one.text) + text_width(other.text)) / 2


def test_a_missing_value_breaks_the_line():
    svg = inline_svg(chart(Line(range(5), [1, 2, nan, 2, 1], Pen("#123456"))))
    path = ElementTree.fromstring(svg).find("path[@stroke='#123456']").get("d")
    assert [letter for letter in path if letter.isalpha()] == list("MLML")


def test_a_value_without_bound_reaches_the_top_and_leaves_the_scale_to_the_others():
    line = shapes(chart(Line([0, 1, 2], [0, 1, inf])), Stroke)[-1]
    # The data take 1 of the 1.1 that the axis spans.
    assert line.y[0] - line.y[1] == pytest.approx((line.within.bottom - line.within.top) / 1.1)
    assert line.y[2] == pytest.approx(line.within.top)


def test_a_long_legend_adds_rows_and_leaves_the_data_their_room():
    lines = [Line([0, 1], [0, 1], label=f"aircraft number {at}") for at in range(20)]
    few, many = (shapes(chart(*some), Stroke)[-1].within for some in (lines[:1], lines))
    assert many.bottom - many.top == pytest.approx(few.bottom - few.top)
    entries = [text for text in shapes(chart(*lines), Text) if text.anchor == "start"]
    assert len(entries) == 20
    assert all(0 < one.x < many.right - text_width(one.text) + 0.01 for one in entries)
