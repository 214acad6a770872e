"""A chart as an image file, by matplotlib, which is slow to import."""

import io

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from foodbank.report.drawing.chart import GRID, HEIGHT, WIDTH, Chart


def styled(axes: Axes) -> Axes:
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color=GRID, linewidth=0.8)
    axes.set_axisbelow(True)
    axes.ticklabel_format(useOffset=False)
    return axes


def saved(figure: Figure, kind: str) -> bytes:
    written = io.BytesIO()
    figure.savefig(written, format=kind, dpi=150)
    return written.getvalue()


def picture(chart: Chart, kind: str) -> bytes:
    figure, (left, top, right, bottom) = Figure((WIDTH / 72, HEIGHT / 72)), chart.frame
    box = (left / WIDTH, 1 - bottom / HEIGHT, (right - left) / WIDTH, (bottom - top) / HEIGHT)
    axes = styled(figure.add_axes(box, xlabel=chart.x.label, ylabel=chart.y.label))
    for series in chart.series:
        if series.shaded:
            axes.fill_between(series.x, series.y, color=series.colour, linewidth=0)
        axes.plot(
            series.x,
            series.y,
            color=series.colour,
            label=series.label,
            linestyle=series.line,
            marker=series.marker,
            markersize=series.size,
            fillstyle="none" if series.hollow else "full",
        )
    axes.set_xticks([*chart.x.ticks], chart.x.ticks.values())
    axes.set_yticks([*chart.y.ticks], chart.y.ticks.values())
    axes.set(xlim=(chart.x.low, chart.x.high), ylim=(chart.y.low, chart.y.high))
    if chart.legend_above:
        axes.legend(frameon=False, ncols=3, loc="lower center", bbox_to_anchor=(0.45, 1))
    elif any(series.label for series in chart.series):
        axes.legend(frameon=False, loc="lower left")
    return saved(figure, kind)
