"""The study's figures."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter, MaxNLocator

from foodbank.report.drawing.figure import BLUE, GREEN, ORANGE, house_style, to_png

# The colour and line of the low variability, and of the high.
_PRICE_STYLES = ((GREEN, ".-"), (BLUE, "x--"))


@house_style()
def study_png(numbers: pd.DataFrame, x: str, y: str, x_label: str, title: str) -> bytes:
    """Draw one figure of the study from the columns `x` and `y` of its numbers.

    A figure against equity compares both models, in a panel for each variability. Any other shows
    this model's price of equity, in one panel.
    """
    figure = Figure((5.6, 4.1))
    figure.subplots_adjust(left=0.12, right=0.97, bottom=0.2, top=0.86, wspace=0.14)
    figure.suptitle(title, x=0.12, fontsize=11, horizontalalignment="left")
    figure.supxlabel(x_label, x=0.545, y=0.09, fontsize=10)
    compares = x == "equity"
    panel_count = 2 if compares else 1
    panels = figure.subplots(1, panel_count, sharex=True, sharey=True, squeeze=False)[0]
    for at, (level, rows) in enumerate(numbers.groupby("variability", sort=False)):
        name = f"{level} variability".capitalize()
        if compares:
            _draw_models(panels[at], rows, y, name)
        else:
            _draw_prices(panels[0], rows, x, y, name, at)
    panels[0].set_ylabel(y.replace("_", " ").capitalize())
    legend = panels[0].get_legend_handles_labels()
    figure.legend(*legend, loc="lower center", ncols=3, frameon=False, fontsize=8, columnspacing=1)
    return to_png(figure)


def _draw_models(axes: Axes, rows: pd.DataFrame, y: str, name: str) -> None:
    """Draw this model as a line, and the benchmark as a band between two of its optima."""
    ours, theirs = (rows[rows.model == model] for model in ("ours", "benchmark"))
    own = theirs[["equity", y]].to_numpy()
    best = theirs[["most_equitable_equity", f"most_equitable_{y}"]].to_numpy()
    axes.fill(*np.vstack([own, best[::-1]]).T, color=ORANGE, alpha=0.15, linewidth=0)
    axes.plot(ours.equity, ours[y], ".-", color=GREEN, linewidth=2.2, label="This model")
    axes.plot(*own.T, "-", color=ORANGE, label="Benchmark, GLOP's optimum")
    axes.plot(*best.T, "--", color=ORANGE, label="Benchmark, most equitable")
    axes.set_title(name, fontsize=10)
    axes.xaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 2.5, 5, 10]))


def _draw_prices(axes: Axes, rows: pd.DataFrame, x: str, y: str, name: str, at: int) -> None:
    """Draw one variability's prices, with a band of two standard errors."""
    colour, style = _PRICE_STYLES[at]
    band = 2 * rows[f"{y}_standard_error"]
    axes.plot(rows[x], rows[y], style, color=colour, label=name, markersize=3.5)
    axes.fill_between(rows[x], rows[y] - band, rows[y] + band, color=colour, alpha=0.15, lw=0)
    axes.xaxis.set_major_formatter(EngFormatter(sep=""))
