"""Charts are read back as a reader would, and their text is measured as it is really drawn."""

import os
import re
import subprocess
import sys
from datetime import date
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from support import EXAMPLE_CENSUS

from foodbank.periods import add_months
from foodbank.report.drawing import charts
from foodbank.report.drawing.figure import GREEN, house_style, new_chart, to_png, to_svg

POINTS = [
    {"equity": 1.0, "efficiency": 0.652, "is_no_waste": False, "is_chosen": True},
    {"equity": 0.968, "efficiency": 1.0, "is_no_waste": True, "is_chosen": False},
    {"equity": 0.671, "efficiency": 1.0, "is_no_waste": False, "is_chosen": False},
]
# Each text that passes the picture's edge or overlaps another, by the boxes that Chromium draws.
# matplotlib puts a text's words in a comment, before the outlines of its letters.
MISPLACED_TEXTS = """() => {
  const frame = document.querySelector("svg").getBoundingClientRect();
  const texts = [...document.querySelectorAll("[id^=text_]")].map((text) => ({
    words: [...text.childNodes].find((node) => node.nodeType === Node.COMMENT_NODE).data.trim(),
    box: text.getBoundingClientRect(),
  }));
  const isCut = ({ box }) =>
    box.left < frame.left || box.right > frame.right
    || box.top < frame.top || box.bottom > frame.bottom;
  const overlap = (a, b) =>
    a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  const isCovered = (text) => texts.some((other) => other !== text && overlap(text.box, other.box));
  if (texts.length < 3) return ["The chart has no text to measure."];
  return texts.filter((text) => isCut(text) || isCovered(text)).map((text) => text.words);
}"""


def by_month(chart, numbers, value):
    periods = [add_months(date(2020, 1, 1), number) for number in numbers]
    labels = ["Efficiency", "Equity", "Utiloquity"]
    return chart(periods, {label: [value] * len(periods) for label in labels})


def parsed(figure):
    builder = ElementTree.TreeBuilder(insert_comments=True)
    return ElementTree.fromstring(to_svg(figure), ElementTree.XMLParser(target=builder))


def ticks(drawn, axis):
    """Return where each tick stands along the axis, by its label."""
    groups = [g for g in drawn.iterfind(".//{*}g") if g.get("id", "").startswith(f"{axis}tick_")]
    return {
        next(group.iter(ElementTree.Comment)).text.strip(): float(group.find(".//{*}use").get(axis))
        for group in groups
    }


def green_line(drawn):
    return next(
        group
        for group in drawn.iterfind(".//{*}g[{*}path]")
        if f"stroke: {GREEN}" in group.find("{*}path").get("style", "")
    )


def marks(group):
    return np.array([[use.get("x"), use.get("y")] for use in group.iterfind(".//{*}use")], float)


def misplaced_texts(page, figure):
    page.set_content(to_svg(figure))
    return page.evaluate(MISPLACED_TEXTS)


def test_lines_and_rings_stand_where_the_axes_say():
    drawn = parsed(charts.frontier_chart(POINTS, [(0.9, 0.8)]))
    across, up = ticks(drawn, "x"), ticks(drawn, "y")
    low, high = np.array([[across["0.7"], up["70.0%"]], [across["1.0"], up["100.0%"]]])

    def read(group):
        return pytest.approx(0.7 + 0.3 * (marks(group) - low) / (high - low), abs=1e-3)

    assert read(green_line(drawn)) == np.array([[1, 0.652], [0.968, 1], [0.671, 1]])
    assert read(drawn.find(".//{*}g[@id='stop-0']")) == np.array([[0.9, 0.8]])


def test_a_month_with_no_run_is_a_gap_in_the_line():
    line = green_line(parsed(by_month(charts.scores_by_month, [0, 1, 3, 4], 0.9)))
    assert re.findall("[ML]", line.find("{*}path").get("d")) == ["M", "L", "M", "L"]
    assert len(marks(line)) == 4


def test_pounds_are_drawn_from_zero_with_short_labels():
    drawn = parsed(by_month(charts.pounds_by_month, [11, 12], 17.6e6))
    assert {"0", "2.5M", "17.5M"} <= ticks(drawn, "y").keys()
    assert list(ticks(drawn, "x")) == ["2020-12", "2021-01"]


def test_a_label_is_text_whatever_it_holds_and_whatever_the_users_own_settings():
    label = r"$5 or $\bad <b>"
    with matplotlib.rc_context({"text.usetex": True}):
        svg = to_svg(charts.pounds_by_month([date(2020, 1, 1)], {label: [1]}))
    assert r"$5 or $\bad &lt;b&gt;" in svg


@pytest.mark.slow
@pytest.mark.parametrize("numbers", [[11], [11, 12], range(5), range(121)])
def test_odd_histories_are_drawn_within_the_picture(page, numbers):
    for value in (None, 0, 1, 2.5e9):
        for chart in (charts.scores_by_month, charts.pounds_by_month):
            assert "nan" not in to_svg(by_month(chart, numbers, value))
            assert misplaced_texts(page, by_month(chart, numbers, value)) == []


@pytest.mark.slow
def test_the_months_charts_are_drawn_within_the_picture(page):
    narrow = [point | {"equity": 1 - point["equity"] / 1e4} for point in POINTS]
    for points in (POINTS, narrow):
        assert misplaced_texts(page, charts.frontier_chart(points)) == []
    for agencies in (61, 60_000):
        assert misplaced_texts(page, charts.fill_rate_curve(np.linspace(0, 1, agencies))) == []


@pytest.mark.slow
def test_the_measure_finds_a_label_that_is_cut_off_and_labels_that_collide(page):
    too_long = "Agencies, from the lowest fill rate up, and then a good many more words than fit"
    with house_style():
        cut, _ = new_chart(too_long, "Fill rate")
        crowded, axes = new_chart("Month", "Pounds")
        axes.set_xticks([0, 0.5, 0.52], ["2020-01", "2020-02", "2020-03"])
    assert misplaced_texts(page, cut) == [too_long]
    assert misplaced_texts(page, crowded) == ["2020-02", "2020-03"]


def test_each_chart_can_be_an_image_too():
    for chart in (charts.frontier_chart(POINTS), charts.fill_rate_curve([0.1] * 61)):
        assert to_png(chart).startswith(b"\x89PNG")


def test_commands_that_draw_nothing_do_not_wait_for_matplotlib(bank):
    program = f"""
import sys, foodbank.cli, foodbank.report.artifacts
for command in (["allocate"], ["status"], ["export"], ["query", "kpi_trend"],
                ["plan", {str(EXAMPLE_CENSUS)!r}, "--supply", "9", "--period", "2020-10"]):
    sys.argv = ["foodbank", *command]
    try:
        foodbank.cli.main()
    except SystemExit as ended:
        assert ended.code == 0, command
assert "matplotlib" not in sys.modules
"""
    bank.with_march().run()
    bank.cli("report")
    subprocess.run([sys.executable, "-c", program], check=True, cwd=bank.home)


def test_charts_are_drawn_under_the_backend_that_jupyter_names():
    backend = "module://matplotlib_inline.backend_inline"
    program = f"""
import os
from foodbank.report.drawing import figure
assert figure.to_svg(figure.new_chart("x", "y")[0]).startswith("<svg")
assert os.environ["MPLBACKEND"] == {backend!r}
"""
    subprocess.run(
        [sys.executable, "-c", program], check=True, env=os.environ | {"MPLBACKEND": backend}
    )
