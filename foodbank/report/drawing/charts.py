"""The charts of the month's report and of the history."""

import math
from collections.abc import Mapping, Sequence
from datetime import date

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter, MaxNLocator, PercentFormatter

from foodbank.report.drawing.figure import BLUE, GREEN, ORANGE, house_style, new_chart
from foodbank.store.rows import Record

# With more points than this, their dots would run together into a thicker line.
_MOST_DOTS = 79
# A curve of more points than this looks no smoother, and makes the page larger.
_MOST_CURVE_POINTS = 500
# As many labels such as "2020-10" as fit side by side.
_MOST_MONTH_LABELS = 4
_ROUND_STEPS = [1, 2, 2.5, 5, 10]
# Colour, line and marker all differ, so that the lines can be told apart in black and white.
_LINE_STYLES = [(GREEN, "o-"), (ORANGE, "s--"), (BLUE, "^:")]


@house_style()
def frontier_chart(points: Sequence[Record], stops: Sequence[tuple[float, float]] = ()) -> Figure:
    """Draw efficiency against equity, from rows of the view frontier_points.

    `stops` are the (equity, efficiency) of a slider's stops. Each gets a ring with the id stop-0,
    stop-1, ..., which the page shows while the slider stands there.
    """
    figure, axes = new_chart("Equity", "Efficiency")
    line = "o-" if len(points) <= _MOST_DOTS else "-"
    axes.plot(*_places(points), line, color=GREEN, markersize=3, label="Possible policies")
    no_waste = _places([point for point in points if point["is_no_waste"]])
    axes.plot(*no_waste, "s", color=BLUE, markersize=11, fillstyle="none", label="No-waste point")
    chosen = _places([point for point in points if point["is_chosen"]])
    axes.plot(*chosen, "o", color=ORANGE, markersize=7, label="This month's choice")
    for number, (equity, efficiency) in enumerate(stops):
        (ring,) = axes.plot(equity, efficiency, "ko", markersize=16, fillstyle="none")
        ring.set(gid=f"stop-{number}", clip_on=False, in_layout=False)
    axes.xaxis.set_major_locator(MaxNLocator(5, steps=_ROUND_STEPS))
    axes.yaxis.set_major_formatter(PercentFormatter(xmax=1))
    axes.legend(loc="lower left")
    return figure


def _places(points: Sequence[Record]) -> tuple[list[float], list[float]]:
    return [point["equity"] for point in points], [point["efficiency"] for point in points]


@house_style()
def fill_rate_curve(fill_rates: Sequence[float]) -> Figure:
    """Draw the agencies' fill rates from the lowest up, for a month with too many for bars."""
    figure, axes = new_chart("Agencies, from the lowest fill rate up", "Fill rate")
    ranks = np.unique(np.linspace(0, len(fill_rates) - 1, _MOST_CURVE_POINTS).astype(int))
    axes.fill_between(ranks + 1, np.sort(fill_rates)[ranks], color=GREEN, linewidth=0)
    axes.set_ylim(bottom=0)
    axes.xaxis.set_major_locator(MaxNLocator(5, steps=_ROUND_STEPS, integer=True))
    axes.yaxis.set_major_formatter(PercentFormatter(xmax=1))
    return figure


@house_style()
def scores_by_month(periods: Sequence[date], lines: Mapping[str, Sequence[float | None]]) -> Figure:
    """Draw up to three labelled lines of scores from 0 to 1, with a value for each period."""
    figure, _ = _by_month(periods, lines, "1 is best")
    return figure


@house_style()
def pounds_by_month(periods: Sequence[date], lines: Mapping[str, Sequence[float | None]]) -> Figure:
    """Draw up to three labelled lines of pounds, with a value for each period."""
    figure, axes = _by_month(periods, lines, "Pounds")
    axes.update_datalim([(0, 0)], updatex=False)
    axes.set_ylim(bottom=0)
    axes.yaxis.set_major_formatter(EngFormatter(sep=""))
    return figure


def _by_month(
    periods: Sequence[date], lines: Mapping[str, Sequence[float | None]], y_label: str
) -> tuple[Figure, Axes]:
    """Draw the lines over every calendar month, so that a missing month is a gap in them."""
    figure, axes = new_chart("", y_label)
    numbers = [period.year * 12 + period.month - 1 for period in periods]
    months = range(numbers[0], numbers[-1] + 1)
    for (label, values), (colour, style) in zip(lines.items(), _LINE_STYLES, strict=False):
        known = dict(zip(numbers, values, strict=True))
        heights = np.array([known.get(month) for month in months], float)
        axes.plot(months, heights, style, color=colour, markersize=4, label=label)
    labelled = months[:: math.ceil(len(months) / _MOST_MONTH_LABELS)]
    axes.set_xticks(labelled, [f"{month // 12}-{month % 12 + 1:02}" for month in labelled])
    axes.set_xlim(months[0] - 0.5, months[-1] + 0.5)
    figure.legend(loc="outside upper center", ncols=len(lines), columnspacing=1)
    return figure, axes
