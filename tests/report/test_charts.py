"""A chart is read back from its SVG as a reader would: each mark against the axes' labels."""

import re
import subprocess
import sys
from types import SimpleNamespace
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from foodbank.report import charts
from foodbank.report.drawing.chart import GREEN, WIDTH, Axis, percents, short, text_width

POINTS = [
    {"equity": 1.0, "efficiency": 0.652, "is_no_waste": False, "is_chosen": True},
    {"equity": 0.968, "efficiency": 1.0, "is_no_waste": True, "is_chosen": False},
    {"equity": 0.671, "efficiency": 1.0, "is_no_waste": False, "is_chosen": False},
]


def months(numbers, value):
    figures = dict.fromkeys(["efficiency", "equity", "utiloquity", "supply_lb", "demand_lb"], value)
    return [
        SimpleNamespace(year=2020 + n // 12, month_number=n % 12 + 1, **figures) for n in numbers
    ]


def places(path):
    return np.array(re.findall(r"[ML]([\d.]+) ([\d.]+)", path.get("d")), float)


def test_lines_and_rings_stand_where_the_axes_say():
    drawn = ElementTree.fromstring(charts.svg(charts.frontier_chart(POINTS, [(0.9, 0.8)])))
    at = {text.text: text for text in drawn.findall("{*}text")}
    left, right = (float(at[label].get("x")) for label in ("0.7", "1.0"))
    bottom, top = (float(at[label].get("y")) - 3.8 for label in ("70%", "100%"))

    def read(group):
        shares = (places(drawn.find(f"{{*}}g[{group}]")[0]) - (left, bottom)) / (
            right - left,
            top - bottom,
        )
        return pytest.approx(0.7 + 0.3 * shares, abs=1e-3)

    assert read(f"@stroke='{GREEN}'") == np.array([[1, 0.652], [0.968, 1], [0.671, 1]])
    assert read("@id='stop-0'") == np.array([[0.9, 0.8]])


def test_a_month_with_no_run_is_a_gap_in_the_line():
    drawn = ElementTree.fromstring(charts.svg(charts.kpi_trend(months([0, 1, 3, 4], 0.9))))
    line, marks = drawn.find(f"{{*}}g[@stroke='{GREEN}']")
    assert re.findall("[ML]", line.get("d")) == ["M", "L", "M", "L"]
    assert len(places(marks)) == 4


@given(st.lists(st.integers(0, 10**9), min_size=1, max_size=3), st.integers(-9, 0))
def test_an_axis_holds_its_values_and_each_label_says_its_tick(values, power):
    values = np.array(values) * 10.0**power
    axis = Axis.over("", values)
    assert axis.low < values.min() <= values.max() < axis.high
    assert 3 <= len(axis.ticks) <= 10
    assert [float(text) for text in axis.ticks.values()] == pytest.approx([*axis.ticks], rel=1e-11)


def test_labels_are_as_short_as_they_can_be():
    assert percents([0.07, 0.14]) == ["7%", "14%"]
    assert percents([0.975, 1]) == ["97.5%", "100.0%"]
    assert short([0, 500, 2500, 17.5e6]) == ["0", "500", "2.5k", "17.5M"]


@pytest.mark.parametrize("numbers", [[11], [11, 12], range(5), range(121)])
@pytest.mark.parametrize("value", [None, 0, 1, 2.5e9])
def test_odd_histories_are_drawn_within_the_picture(numbers, value):
    for chart in (charts.kpi_trend, charts.supply_against_need):
        drawn = charts.svg(chart(months(numbers, value)))
        assert "nan" not in drawn
        for text in ElementTree.fromstring(drawn).findall("{*}text[@text-anchor='middle']"):
            assert float(text.get("x")) + text_width(text.text or "") / 2 < WIDTH


def test_each_chart_can_be_an_image_too():
    for chart in (charts.frontier_chart(POINTS), charts.fill_rate_curve([0.1] * 61)):
        assert charts.image(chart, "png").startswith(b"\x89PNG")


def test_pages_do_not_wait_for_matplotlib():
    program = "import sys, foodbank.report.pages; sys.exit('matplotlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0
