"""Charts, drawn with matplotlib. No user's text goes into one."""

import io
from collections.abc import Sequence
from typing import Any

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter, MaxNLocator, PercentFormatter

from foodbank.records import Run
from foodbank.store.rows import Record

GREEN, ORANGE, BLUE = "#1d6b4f", "#b8530f", "#2f63a8"


def new_chart(x_label: str, y_label: str, size: tuple[float, float] = (4.6, 3.3)) -> Axes:
    axes = Figure(size, layout="constrained").add_subplot(xlabel=x_label, ylabel=y_label)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="#e5e8e6", linewidth=0.8)
    axes.set_axisbelow(True)
    axes.ticklabel_format(useOffset=False)
    return axes


def image(axes: Axes, kind: str) -> bytes:
    written = io.BytesIO()
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "foodbank"}):
        axes.figure.savefig(written, format=kind, dpi=150)  # type: ignore[union-attr]
    return written.getvalue()


def svg(axes: Axes) -> str:
    """To stand inside a page."""
    document = image(axes, "svg").decode()
    start, metadata = document.index("<svg"), document.index("<metadata>")
    return document[start:metadata] + document.partition("</metadata>")[2]


def frontier_chart(points: Sequence[Record], stops: Sequence[tuple[float, float]] = ()) -> Axes:
    """`stops` get hidden rings, with ids stop-0, stop-1, ..., for a page's slider to show."""
    axes = new_chart("Equity", "Efficiency")
    equity, efficiency = ([point[name] for point in points] for name in ("equity", "efficiency"))
    axes.plot(equity, efficiency, ".-" if len(points) < 80 else "-", color=GREEN, label="Frontier")
    for flag, label, style in (
        (
            "is_no_waste",
            "No-waste point",
            {"marker": "s", "color": BLUE, "markersize": 11, "fillstyle": "none"},
        ),
        ("is_chosen", "This month's choice", {"marker": "o", "color": ORANGE, "markersize": 7}),
    ):
        at = next(point for point in points if point[flag])
        marker: dict[str, Any] = {**style, "linestyle": "", "label": label}
        axes.plot(at["equity"], at["efficiency"], **marker)
    for number, stop in enumerate(stops):
        ring: dict[str, Any] = {"markersize": 16, "fillstyle": "none", "gid": f"stop-{number}"}
        axes.plot(*stop, "ko", clip_on=False, **ring)
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.xaxis.set_major_locator(MaxNLocator(5))
    axes.legend(frameon=False, loc="lower left")
    return axes


def fill_rate_curve(fill_rates: Sequence[float]) -> Axes:
    axes = new_chart("Agencies, from the lowest fill rate up", "Fill rate")
    ranks = np.unique(np.linspace(0, len(fill_rates) - 1, 500).astype(int))
    axes.fill_between(ranks + 1, np.sort(fill_rates)[ranks], color=GREEN, linewidth=0)
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    axes.set_ylim(bottom=0)
    return axes


def _by_month(months: Sequence[Run], y_label: str, lines: dict[str, str]) -> Axes:
    axes = new_chart("", y_label)
    at = [month.year * 12 + month.month_number for month in months]
    for (name, label), colour, style in zip(
        lines.items(), (GREEN, ORANGE, BLUE), ("o-", "s--", "^:"), strict=False
    ):
        values = np.full(at[-1] - at[0] + 1, np.nan)  # A month with no run is a gap in the line.
        values[np.array(at) - at[0]] = np.array([getattr(month, name) for month in months], float)
        axes.plot(
            np.arange(len(values)) + at[0], values, style, color=colour, label=label, markersize=4
        )
    ticks = range(at[0], at[-1] + 1, (at[-1] - at[0]) // 4 + 1)
    axes.set_xticks(ticks, [f"{(tick - 1) // 12}-{(tick - 1) % 12 + 1:02}" for tick in ticks])
    axes.legend(
        frameon=False, ncols=3, loc="lower center", bbox_to_anchor=(0.45, 1), columnspacing=1
    )
    return axes


def kpi_trend(months: Sequence[Run]) -> Axes:
    return _by_month(
        months, "1 is best", {n: n.title() for n in ("efficiency", "equity", "utiloquity")}
    )


def supply_against_need(months: Sequence[Run]) -> Axes:
    axes = _by_month(months, "Pounds", {"supply_lb": "Supply", "demand_lb": "Need"})
    axes.yaxis.set_major_formatter(EngFormatter(sep=""))
    axes.set_ylim(0, axes.get_ylim()[1] * 1.05)
    return axes


def study_chart(numbers: pd.DataFrame, x: str, y: str, x_label: str, title: str) -> Axes:
    """A line for each model and variability. Prices get a band of two standard errors."""
    axes = new_chart(x_label, y.replace("_", " ").capitalize(), (5.6, 4.1))
    axes.set_title(title, fontsize=11, loc="left")
    for (model, level), line in numbers.groupby(["model", "variability"], sort=False):
        colour = GREEN if model == "ours" else ORANGE
        label = f"{'This model' if model == 'ours' else 'Benchmark'}, {level} variability"
        axes.plot(
            line[x],
            line[y],
            ".-" if level == "low" else "x--",
            color=colour,
            label=label,
            markersize=3.5,
        )
        if x.endswith("_lb"):
            band = 2 * line[f"{y}_standard_error"]
            axes.fill_between(
                line[x], line[y] - band, line[y] + band, color=colour, alpha=0.15, linewidth=0
            )
            axes.xaxis.set_major_formatter(EngFormatter(sep=""))
    axes.legend(frameon=False, fontsize=8.5)
    return axes
