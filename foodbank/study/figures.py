"""This module gives the numbers behind each of the paper's figures."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from foodbank.model.month import Floats
from foodbank.study.design import CAPACITY_FACTORS, POSITIONS, Design
from foodbank.study.estimates import Sample
from foodbank.study.sweep import GLOPS_OWN, METRICS, MOST_EQUITABLE, OURS

_OTHER_MEASURES = {
    "C8": ("cv", "coefficient of variation"),
    "C9": ("variance", "variance"),
    "C10": ("mad", "mean absolute deviation"),
    "C11": ("range", "range"),
}


@dataclass(frozen=True, eq=False)
class Figure:
    """A figure is a table of numbers, with the names and labels that a chart of it needs."""

    name: str
    title: str
    x: str  # columns of `numbers`
    y: str
    x_label: str
    numbers: pd.DataFrame


def figures(design: Design, sample: Sample) -> Iterator[Figure]:
    """Yield the paper's Figures 4 to 7 and C.8 to C.11, computed from this sample."""
    for number, y in (("4", "efficiency"), ("5", "utiloquity")):
        title, numbers = f"Figure {number}. {y.title()} against equity", _curves(sample, y, "gini")
        yield Figure(f"figure-{number}", title, "equity", y, "Equity (1 − Gini)", numbers)
    mean_capacity_lb = np.nanmean(design.nominal.capacity_lb) * CAPACITY_FACTORS
    for number, what, sweep, x, values in (
        ("6", "supply", "price_by_supply", "supply_lb", design.supplies_lb),
        ("7", "mean capacity", "price_by_capacity", "mean_capacity_lb", mean_capacity_lb),
    ):
        title, label = (
            f"Figure {number}. Price of equity against {what}",
            f"{what.capitalize()} (lb)",
        )
        numbers = _prices(sample, sweep, x, values)
        yield Figure(f"figure-{number}", title, x, "price_of_equity", label, numbers)
    for number, (measure, words) in _OTHER_MEASURES.items():
        title = f"Figure C.{number[1:]}. Efficiency against equity"
        label, numbers = f"Equity (1 − scaled {words})", _curves(sample, "efficiency", measure)
        yield Figure(f"figure-{number}", title, "equity", "efficiency", label, numbers)


def _with_error(name: str, draws: Floats) -> dict[str, pd.Series]:
    """Return two columns: the mean over the draws, and its standard error."""
    values = pd.DataFrame(draws)
    return {name: values.mean(), f"{name}_standard_error": values.sem()}


def _curves(sample: Sample, metric: str, measure: str) -> pd.DataFrame:
    """Return a metric against equity, for each model and variability.

    The benchmark's rows are GLOP's own optimum, with the most equitable one in the last columns.
    """

    def columns(curves: Floats, prefix: str = "") -> dict[str, pd.Series]:
        return {
            **_with_error(prefix + metric, curves[..., METRICS.index(metric)]),
            **_with_error(prefix + measure, curves[..., METRICS.index(measure)]),
        }

    parts = []
    for level, drawn in sample.sweeps.items():
        ours = {"model": "ours", "share_of_range": POSITIONS, **columns(drawn.curves[:, OURS])}
        theirs = {
            "model": "benchmark",
            "share_of_range": POSITIONS[::-1],
            **columns(drawn.curves[:, GLOPS_OWN]),
            **columns(drawn.curves[:, MOST_EQUITABLE], "most_equitable_"),
        }
        parts += [pd.DataFrame({"variability": level, **part}) for part in (ours, theirs)]
    rows = pd.concat(parts, ignore_index=True)
    least, span = (0, 1) if measure == "gini" else (rows[measure].min(), np.ptp(rows[measure]))
    rows.insert(len(parts[0].columns), "equity", 1 - (rows[measure] - least) / span)
    return rows.assign(most_equitable_equity=1 - (rows[f"most_equitable_{measure}"] - least) / span)


def _prices(sample: Sample, sweep: str, x: str, values: Floats) -> pd.DataFrame:
    """Return the mean price of equity at each point of a sweep, for each variability."""
    parts = []
    for level, drawn in sample.sweeps.items():
        prices = getattr(drawn, sweep)
        part = pd.DataFrame({"variability": level, "model": "ours", x: values})
        part["constrained_draws"] = (~np.isnan(prices)).sum(0)
        measured = ~np.isnan(getattr(sample.means[level], sweep))
        errors = _with_error("price_of_equity", prices)
        parts.append(
            part.assign(**{name: column.where(measured) for name, column in errors.items()})
        )
    return pd.concat(parts)
