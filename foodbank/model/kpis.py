"""This module measures efficiency, equity and the other KPIs. NaN stands for "not defined"."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from foodbank.model.month import LOOSE_TIE, Floats, Month


@lru_cache(maxsize=8)
def rank_weights(n: int) -> Floats:
    """Return the weights whose product with `n` sorted values is Gini times their sum."""
    return (2 * np.arange(n) - (n - 1)) / n


def ratio(top: Floats, bottom: Floats) -> Floats:
    """Return `top / bottom`, where `top` is a spread and so is 0 wherever `bottom` is."""
    quotient: Floats = top / np.where(bottom == 0, 1, bottom)
    return quotient


def gini(values: Floats) -> Floats:
    """Return the Gini coefficient along the last axis: 0 when all values are equal.

    Gini is the mean gap between all pairs, over twice the mean. Once the values are sorted, each is
    the larger of a pair as often as its rank says, so one weighted sum replaces the n² gaps.
    """
    ordered = np.sort(values)
    # Measuring from the lowest value makes equal values give exactly 0.
    return ratio((ordered - ordered[..., :1]) @ rank_weights(values.shape[-1]), values.sum(-1))


# Each measures inequality along the last axis.
MEASURES: dict[str, Callable[[Floats], Floats]] = {
    "gini": gini,
    "cv": lambda values: ratio(values.std(-1), values.mean(-1)),
    "variance": lambda values: values.var(-1),
    "mad": lambda values: np.abs(values - values.mean(-1, keepdims=True)).mean(-1),
    "range": lambda values: np.ptp(values, -1),
}


def evenness(values: Floats) -> float:
    """Return 1 − Gini, which is equity for fill rates and utiloquity for utilizations."""
    return 1 - float(gini(values)) if len(values) else math.nan


def weighted_evenness(values: Floats, weights: Floats) -> float:
    """Return 1 − Gini, with each value counted as often as its weight says."""
    if not len(values):
        return math.nan
    order = np.argsort(values, kind="stable")
    values, share = values[order], weights[order] / weights.sum()
    rank = 2 * np.cumsum(share) - share - 1
    return 1 - float(ratio((values - values[0]) @ (share * rank), values @ share))


def highest_fill_rate(fill_rate: Floats, is_at_minimum: NDArray[np.bool_] | bool) -> float:
    """Return the ceiling: the highest fill rate but for those that a minimum lifts."""
    return float(np.where(is_at_minimum, 0, fill_rate).max()) if len(fill_rate) else math.nan


def measure(
    month: Month,
    pounds: Floats,
    others_lb: float = 0.0,
    is_at_minimum: NDArray[np.bool_] | bool = False,
) -> dict[str, float]:
    """Return the KPIs of any allocation, ours or not. Pounds above an agency's demand are waste.

    `others_lb` went in earlier rounds to agencies that take no part now.
    """
    fill, utilization = _rates(month, pounds)
    shipped = math.fsum(pounds.tolist()) + float(others_lb)
    if math.isclose(shipped, month.supply_lb, rel_tol=LOOSE_TIE):
        shipped = month.supply_lb
    waste = float(np.maximum(pounds - month.demand_lb, 0).sum())
    return {
        "supply_lb": month.supply_lb,
        "allocated_lb": shipped,
        "leftover_lb": month.supply_lb - shipped,
        "efficiency": (shipped - waste) / (month.supply_lb or math.nan),
        "equity": evenness(fill),
        "utiloquity": evenness(utilization),
        "people_equity": weighted_evenness(fill, month.demand_lb),
        "min_fill_rate": float(fill.min()) if month.n else math.nan,
        "ceiling": highest_fill_rate(fill, is_at_minimum),
        "agencies": month.listed,
        "agencies_unserved": int((pounds == 0).sum()),
    }


def spreads(month: Month, pounds: Floats) -> dict[str, float]:
    """Return each measure of inequality, of fill rates and of utilizations."""
    return {
        f"{of}_{name}": float(spread(values)) if len(values) else math.nan
        for of, values in zip(("fill_rate", "utilization"), _rates(month, pounds), strict=True)
        for name, spread in MEASURES.items()
    }


def _rates(month: Month, pounds: Floats) -> tuple[Floats, Floats]:
    """Return the fill rates, and the utilizations of the agencies whose capacity is known."""
    return pounds / month.demand_lb, (pounds / month.capacity_lb)[~np.isnan(month.capacity_lb)]


def price_of_equity(month: Month) -> float:
    """Return the efficiency given up for each unit of equity gained.

    It is the slope of the chord from the no-waste point to the equitable end.
    """
    if month.regime != "constrained":
        return 0.0 if month.regime == "utopian" else math.nan
    order = np.argsort(month.top_fill_rate, kind="stable")
    supply_lb, top = np.array([month.supply_lb]), month.top_fill_rate[None, order]
    return float(prices_of_equity(supply_lb, month.demand_lb[order], top)[0])


def prices_of_equity(supply_lb: Floats, demand_lb: Floats, top: Floats) -> Floats:
    """Return the price of equity of many constrained months at once.

    Each month has a supply, and a row of ascending top fill rates in `top`.
    """
    held_lb = np.cumsum(top * demand_lb, axis=1) - top * demand_lb
    rising_lb = np.cumsum(demand_lb[::-1])[::-1]
    no_waste_ceiling = ((supply_lb[:, None] - held_lb) / rising_lb).max(axis=1, keepdims=True)
    inequity = gini(np.minimum(top, no_waste_ceiling))
    return ratio(1 - top[:, 0] * rising_lb[0] / supply_lb, inequity)
