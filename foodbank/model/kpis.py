"""Efficiency, equity, utiloquity and the other measures. NaN stands for "not defined"."""

import math
from collections.abc import Callable, Iterable
from functools import lru_cache

import numpy as np

from foodbank.model.ends import fill_rates
from foodbank.model.frontier import Frontier
from foodbank.model.month import TIE, Floats, Month


@lru_cache(maxsize=8)
def _rank_weights(n: int) -> Floats:
    return (2 * np.arange(n) - (n - 1)) / n


def _ratio(top: Floats, bottom: Floats) -> Floats:
    """A spread over a mean, which is 0 when all values are 0."""
    return top / (bottom + (bottom == 0))


def gini(values: Floats) -> Floats:
    ordered = np.sort(values)
    # Measuring from the lowest value makes equal values give exactly 0.
    return _ratio((ordered - ordered[..., :1]) @ _rank_weights(values.shape[-1]), values.sum(-1))


# Each measures inequality along the last axis.
MEASURES: dict[str, Callable[[Floats], Floats]] = {
    "gini": gini,
    "cv": lambda v: _ratio(v.std(-1), v.mean(-1)),
    "variance": lambda v: v.var(-1),
    "mad": lambda v: np.abs(v - v.mean(-1, keepdims=True)).mean(-1),
    "range": lambda v: np.ptp(v, -1),
}


def evenness(values: Floats) -> float:
    """1 − Gini: equity of fill rates, utiloquity of utilizations."""
    return 1 - float(gini(values)) if len(values) else math.nan


def weighted_evenness(values: Floats, weights: Floats) -> float:
    if not len(values):
        return math.nan
    order = np.argsort(values, kind="stable")
    values, share = values[order], weights[order] / weights.sum()
    rank = 2 * np.cumsum(share) - share - 1
    return 1 - float(_ratio((values - values[0]) @ (share * rank), values @ share))


def measure(month: Month, pounds: Floats) -> dict[str, float]:
    """The KPIs of any allocation, ours or not. Pounds above an agency's demand are waste."""
    fill = pounds / month.demand_lb
    utilization = (pounds / month.capacity_lb)[~np.isnan(month.capacity_lb)]
    shipped = math.fsum(pounds.tolist())
    if math.isclose(shipped, month.supply_lb, rel_tol=10 * TIE):
        shipped = month.supply_lb
    waste = float(np.maximum(pounds - month.demand_lb, 0).sum())
    kpis = {
        "supply_lb": month.supply_lb,
        "allocated_lb": shipped,
        "leftover_lb": month.supply_lb - shipped,
        "efficiency": (shipped - waste) / (month.supply_lb or math.nan),
        "equity": evenness(fill),
        "utiloquity": evenness(utilization),
        "people_equity": weighted_evenness(fill, month.demand_lb),
        "min_fill_rate": float(fill.min()) if month.n else math.nan,
        "ceiling": float(fill.max()) if month.n else math.nan,
        "agencies": month.listed,
        "agencies_unserved": int((pounds == 0).sum()),
    }
    for of, values in (("fill_rate", fill), ("utilization", utilization)):
        for name, spread in MEASURES.items():
            kpis[f"{of}_{name}"] = float(spread(values)) if len(values) else math.nan
    return kpis


def price_of_equity(month: Month, frontier: Frontier) -> float:
    """Efficiency given up for each unit of equity, from the no-waste point to the equitable end."""
    if month.regime != "constrained":
        return 0.0 if month.regime == "utopian" else math.nan
    inequity = float(gini(fill_rates(month, frontier.ceiling[frontier.no_waste])))
    return float(1 - frontier.efficiency[0]) / inequity if inequity else 0.0


def frontier_kpis(month: Month, frontier: Frontier, points: Iterable[int]) -> dict[str, Floats]:
    """The columns that describe these frontier points."""
    points = list(points)
    known = np.flatnonzero(~np.isnan(month.capacity_lb))
    load = (month.demand_lb / month.capacity_lb)[known]
    equity, utiloquity = np.empty(len(points)), np.empty(len(points))
    for row, ceiling in enumerate(frontier.ceiling[points]):
        fill = fill_rates(month, ceiling)
        equity[row] = evenness(fill)
        utiloquity[row] = evenness((fill if len(known) == month.n else fill[known]) * load)
    theta_to = frontier.theta_to[points]
    return {
        "theta_from": frontier.theta_from[points],
        "theta_to": np.where(np.isinf(theta_to), np.nan, theta_to),
        "ceiling": frontier.ceiling[points],
        "efficiency": frontier.efficiency[points],
        "equity": equity,
        "utiloquity": utiloquity,
    }
