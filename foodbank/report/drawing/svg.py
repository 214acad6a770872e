"""A chart as SVG for a page. Laying one out with matplotlib would take longer than its month."""

from collections.abc import Iterator
from functools import partial
from html import escape

import numpy as np
from numpy.typing import ArrayLike

from foodbank.model.month import Floats
from foodbank.report.drawing.chart import GRID, HEIGHT, WIDTH, Axis, Chart, Series, text_width

_DASHES = {"-": "none", "--": "5.55 2.4", ":": "1.5 2.475"}
_MARKERS = {  # from the centre, with a radius r and a diameter d
    "o": "m-{r} 0a{r} {r} 0 1 0 {d} 0a{r} {r} 0 1 0 -{d} 0z",
    "s": "m-{r} -{r}h{d}v{d}h-{d}z",
    "^": "m0 -{r}l{r} {d}h-{d}z",
}


def svg(chart: Chart) -> str:
    """To stand inside a page."""
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" '
        f'width="{WIDTH}pt" height="{HEIGHT}pt" stroke-linejoin="round" font-size="10" '
        f'font-family="DejaVu Sans, Verdana, sans-serif">{"".join(_parts(chart))}</svg>'
    )


def _parts(chart: Chart) -> Iterator[str]:
    left, top, right, bottom = chart.frame
    across = partial(_placed, chart.x, left, right)
    down = partial(_placed, chart.y, bottom, top)
    grid, axes = "", f"M{left:.1f} {top}V{bottom:.1f}H{right:.1f}"
    for x, text in zip(across([*chart.x.ticks]), chart.x.ticks.values(), strict=True):
        grid += f"M{x:.1f} {top}V{bottom:.1f}"
        axes += f"M{x:.1f} {bottom:.1f}v3.5"
        yield _text(x, bottom + 14.6, text, "middle")
    for y, text in zip(down([*chart.y.ticks]), chart.y.ticks.values(), strict=True):
        grid += f"M{left:.1f} {y:.1f}H{right:.1f}"
        axes += f"M{left:.1f} {y:.1f}h-3.5"
        yield _text(left - 7, y + 3.8, text, "end")
    yield _text((left + right) / 2, bottom + 29, chart.x.label, "middle")
    upright = _text(-(top + bottom) / 2, 11, chart.y.label, "middle")
    yield f'<g transform="rotate(-90)">{upright}</g>'
    for path, colour in ((grid, GRID), (axes, "black")):
        yield f'<path d="{path}" fill="none" stroke="{colour}" stroke-width="0.8"/>'
    for series in chart.series:
        xs, ys = across(series.x), down(series.y)
        if series.shaded:
            outline = f"{_line(xs, ys)}V{bottom:.1f}H{xs[0]:.1f}z"
            yield f'<path d="{outline}" fill="{series.colour}"/>'
        else:
            yield _drawn(series, _line(xs, ys), xs, ys)
    yield from _legend(chart)


def _placed(axis: Axis, start: float, end: float, values: ArrayLike) -> Floats:
    shares: Floats = (np.asarray(values, float) - axis.low) / (axis.high - axis.low)
    return start + shares * (end - start)


def _legend(chart: Chart) -> Iterator[str]:
    left, top, right, bottom = chart.frame
    named = [series for series in chart.series if series.label]
    widths = [38 + text_width(series.label) for series in named]
    for n, series in enumerate(named):
        x, y = left + 9, bottom + 1 - 15 * (len(named) - n)
        if chart.legend_above:
            x, y = (left + right - sum(widths)) / 2 + sum(widths[:n]), top - 14
        yield _drawn(series, f"M{x:.1f} {y:.1f}h20", np.array([x + 10]), np.array([y]))
        yield _text(x + 28, y + 3.5, series.label, "start")


def _drawn(series: Series, line: str, xs: Floats, ys: Floats) -> str:
    paths = ""
    if series.line:
        dashes = _DASHES[series.line]
        paths = f'<path d="{line}" fill="none" stroke-width="1.5" stroke-dasharray="{dashes}"/>'
    if series.marker:
        shape = _MARKERS[series.marker].format(r=series.size / 2, d=series.size)
        places = zip(xs.tolist(), ys.tolist(), strict=True)
        marks = "".join(f"M{x:.1f} {y:.1f}{shape}" for x, y in places if not np.isnan(x + y))
        paths += f'<path d="{marks}" fill="{"none" if series.hollow else series.colour}"/>'
    named = f' id="{escape(series.id)}"' if series.id else ""
    return f'<g{named} stroke="{series.colour}">{paths}</g>'


def _line(xs: Floats, ys: Floats) -> str:
    known = ~np.isnan(xs + ys)
    moves = np.where(np.append(False, known[:-1]), "L", "M")
    steps = zip(moves[known].tolist(), xs[known].tolist(), ys[known].tolist(), strict=True)
    return "".join(f"{move}{x:.2f} {y:.2f}" for move, x, y in steps)


def _text(x: float, y: float, text: str, anchor: str) -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}">{escape(text)}</text>'
