import re
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import matplotlib
import pytest

from sparlog._errors import SparlogError
from sparlog._report.canvas import Plot, area_style, line_style, save_plot
from sparlog._report.charts.model import Axis, Chart, Fill, Line, Marker, Panel, box
from sparlog._report.charts.svg import inline_svg
from sparlog._report.style import number_label


def curve(label="spar"):
    def draw(figure):
        axes = figure.subplots()
        axes.loglog([1e3, 1e7], [40, 12], label=label, **line_style(0, marked=True))
        axes.fill_between([1e3, 1e7], 12, 20, **area_style(1))
        axes.legend()

    return Plot("S-N curve", "Amplitude against life.", draw)


def chart(label="spar"):
    marks = [
        Line([1e3, 1e7], [40, 12], label=label, marker=Marker()),
        box((1e3, 1e7), (12, 20), Fill("#c96a12", "////", "#ffffff")),
    ]
    x, y = Axis(kind="logarithmic"), Axis(kind="logarithmic")
    return Chart("S-N curve", "Amplitude against life.", x, [Panel(y, marks)])


@pytest.fixture(params=["plot in a file", "chart in a file", "chart in a page"])
def texts(request, tmp_path):
    """The texts of the S-N curve, by each way of drawing it."""

    def read(label="spar"):
        if request.param == "chart in a page":
            root = ElementTree.fromstring(inline_svg(chart(label)))
        else:
            save_plot((curve if "plot" in request.param else chart)(label), tmp_path / "a.svg")
            root = ElementTree.parse(tmp_path / "a.svg").getroot()
        return {element.text for element in root.iterfind(".//{*}text")}

    return read


def test_users_text_is_neither_mathtext_nor_markup(texts):
    label = r"$\nonsense$ <script> & 翼"
    assert label in texts(label)
    assert matplotlib.rcParams["text.parse_math"]


def test_logarithmic_axes_are_labelled_in_plain_text(texts):
    assert {"10³", "10⁶", "20"} <= texts()


def test_inline_plot_is_described_and_has_no_inline_style():
    svg = inline_svg(chart())
    assert ElementTree.fromstring(svg).get("aria-label") == "S-N curve. Amplitude against life."
    assert "style" not in svg
    assert "http" not in svg


def test_plots_drawn_at_once_refer_only_to_their_own_identifiers():
    with ThreadPoolExecutor(2) as pool:
        plots = list(pool.map(inline_svg, [chart(), chart()]))
    first, second = (set(re.findall(r' id="(.*?)"', svg)) for svg in plots)
    assert not first & second
    assert set(re.findall(r'(?:url\(|href=")#([\w-]+)', plots[0])) == first


@pytest.mark.parametrize(
    ("name", "start"), [("a.png", b"\x89PNG"), ("a.PDF", b"%PDF"), ("a.svg", b"<?xml")]
)
@pytest.mark.parametrize("plot", [curve, chart])
def test_file_name_picks_the_format(tmp_path, plot, name, start):
    save_plot(plot(), tmp_path / name)
    assert (tmp_path / name).read_bytes().startswith(start)


def test_unknown_format_is_refused(tmp_path):
    with pytest.raises(SparlogError, match=r"\.svg, \.png or \.pdf"):
        save_plot(curve(), tmp_path / "a.doc")


@pytest.mark.parametrize(
    ("value", "label"),
    [(0, "0"), (0.01234, "0.0123"), (12345, "12,300"), (1e6, "10⁶"), (2.5e-7, "2.5×10⁻⁷")],
)
def test_numbers_are_rounded_to_three_figures(value, label):
    assert number_label(value) == label
