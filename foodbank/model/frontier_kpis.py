"""This module computes the KPIs of many frontier points at once."""

import math
from collections.abc import Iterable

import numpy as np

from foodbank.model.ends import fill_rates
from foodbank.model.frontier import Frontier
from foodbank.model.kpis import rank_weights, ratio
from foodbank.model.month import Floats, Month


def _evenness_under(values: Floats, limits: Floats) -> Floats:
    """Return 1 − Gini of min(values, limit) for each limit. The values must ascend.

    Cutting at a limit keeps the values in order, so running sums give every Gini without a new
    sort.
    """
    if not len(values):
        return np.full(len(limits), np.nan)
    weights = rank_weights(len(values))
    below = values.searchsorted(limits)
    total, ranked, weight = (
        np.append(0.0, np.cumsum(terms))[below] for terms in (values, values * weights, weights)
    )
    return 1 - ratio(ranked - limits * weight, total + limits * (len(values) - below))


def frontier_kpis(month: Month, frontier: Frontier, points: Iterable[int]) -> dict[str, Floats]:
    """Return the columns that describe these frontier points, which must be in order."""
    points = list(points)
    ceiling, top = frontier.ceiling[points], month.top_fill_rate
    load = month.demand_lb / month.capacity_lb
    known = int((~np.isnan(load)).sum())
    by_top, by_load = np.argsort(top), np.argsort(load)[:known]
    # Up to the no-waste point a fill rate is min(top, ceiling), and a utilization is
    # min(1, load · ceiling), which is as even as min(load, 1 / ceiling).
    equity = _evenness_under(top[by_top], ceiling)
    utiloquity = _evenness_under(load[by_load], 1 / np.where(ceiling > 0, ceiling, np.inf))
    # Beyond it, ever fewer agencies are served. Those two orders still hold for all but the
    # marginal group, so sorting again takes a single pass.
    for row in np.flatnonzero(np.array(points) > frontier.no_waste):
        fill = fill_rates(month, ceiling[row])
        served = month.n - int((fill[::-1] > 0).argmax())
        by_top, by_load = by_top[by_top < served], by_load[by_load < served]
        equity[row] = _evenness_with_zeros(fill.take(by_top), month.n)
        fill[fill == top] = ceiling[row]  # so that each full agency comes to exactly 1
        utiloquity[row] = _evenness_with_zeros(np.minimum((fill * load).take(by_load), 1), known)
    theta_to = frontier.theta_to[points]
    return {
        "theta_from": frontier.theta_from[points],
        "theta_to": np.where(np.isinf(theta_to), np.nan, theta_to),
        "ceiling": ceiling,
        "efficiency": frontier.efficiency[points],
        "equity": equity,
        "utiloquity": utiloquity,
    }


def _evenness_with_zeros(values: Floats, n: int) -> float:
    """Sort `values` in place, and return their 1 − Gini when padded to `n` with 0."""
    values.sort(kind="stable")
    spread = values @ rank_weights(n)[n - len(values) :]
    return 1 - float(spread / (values.sum() or 1)) if n else math.nan
