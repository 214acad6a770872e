"""The study's figures, by matplotlib."""

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter

from foodbank.report.drawing.chart import GREEN, ORANGE
from foodbank.report.drawing.picture import saved, styled


def study_png(numbers: pd.DataFrame, x: str, y: str, x_label: str, title: str) -> bytes:
    """A line for each model and variability. Prices get a band of two standard errors."""
    figure = Figure((5.6, 4.1), layout="constrained")
    axes = styled(figure.add_subplot(xlabel=x_label, ylabel=y.replace("_", " ").capitalize()))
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
    return saved(figure, "png")
