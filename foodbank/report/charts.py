"""What the reports' charts show. No user's text goes into one."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from foodbank.records import Run
from foodbank.report.drawing.chart import BLUE, GREEN, ORANGE, Axis, Chart, Series, percents, short
from foodbank.report.drawing.svg import svg as svg
from foodbank.store.rows import Record

_STYLES: list[tuple[str, Literal["-", "--", ":"], Literal["o", "s", "^"]]] = [
    (GREEN, "-", "o"),
    (ORANGE, "--", "s"),
    (BLUE, ":", "^"),
]


def image(chart: Chart, kind: str) -> bytes:
    from foodbank.report.drawing.picture import picture

    return picture(chart, kind)


def frontier_chart(points: Sequence[Record], stops: Sequence[tuple[float, float]] = ()) -> Chart:
    """`stops` get hidden rings, with ids stop-0, stop-1, ..., for a page's slider to show."""
    places = np.array([(point["equity"], point["efficiency"]) for point in points], float)
    no_waste, chosen = (
        places[[bool(point[flag]) for point in points]].T for flag in ("is_no_waste", "is_chosen")
    )
    series = [
        Series(places[:, 0], places[:, 1], GREEN, "Frontier", "-", "" if points[79:] else "o", 3),
        Series(no_waste[0], no_waste[1], BLUE, "No-waste point", marker="s", size=11, hollow=True),
        Series(chosen[0], chosen[1], ORANGE, "This month's choice", marker="o", size=7),
        *(
            Series([x], [y], "black", marker="o", size=16, hollow=True, id=f"stop-{number}")
            for number, (x, y) in enumerate(stops)
        ),
    ]
    equity, efficiency = np.vstack([places, *stops]).astype(float).T
    x, y = Axis.over("Equity", equity, steps=5), Axis.over("Efficiency", efficiency, percents)
    return Chart(x, y, series)


def fill_rate_curve(fill_rates: Sequence[float]) -> Chart:
    ranks = np.unique(np.linspace(0, len(fill_rates) - 1, 500).astype(int))
    rates = np.sort(fill_rates)[ranks]
    return Chart(
        Axis.over("Agencies, from the lowest fill rate up", ranks + 1, steps=6),
        Axis.over("Fill rate", rates, percents, from_zero=True),
        [Series(ranks + 1, rates, GREEN, shaded=True)],
    )


def _by_month(months: Sequence[Run], lines: dict[str, str]) -> tuple[Axis, list[Series]]:
    at = np.array([month.year * 12 + month.month_number - 1 for month in months])
    every, series = range(at[0], at[-1] + 1), []
    for (name, label), (colour, line, marker) in zip(lines.items(), _STYLES, strict=False):
        values = np.full(len(every), np.nan)  # A month with no run is a gap in the line.
        values[at - at[0]] = np.array([getattr(month, name) for month in months], float)
        series.append(Series(every, values, colour, label, line, marker))
    ticks = every[:: (len(every) - 1) // 4 + 1]
    named = {float(tick): f"{tick // 12}-{tick % 12 + 1:02}" for tick in ticks}
    return replace(Axis.over("", at), ticks=named), series


def kpi_trend(months: Sequence[Run]) -> Chart:
    x, series = _by_month(months, {n: n.title() for n in ("efficiency", "equity", "utiloquity")})
    return Chart(x, Axis.over("1 is best", np.array([s.y for s in series])), series, True)


def supply_against_need(months: Sequence[Run]) -> Chart:
    x, series = _by_month(months, {"supply_lb": "Supply", "demand_lb": "Need"})
    y = Axis.over("Pounds", np.array([s.y for s in series]), short, from_zero=True)
    return Chart(x, y, series, True)
