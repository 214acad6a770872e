"""This module holds the paper's closed forms: the frontier's two ends, and the bounds of θ."""

import numpy as np

from foodbank.model.month import TIE, Floats, Month
from foodbank.model.water_filling import water_fill


def level(top_fill_rate: Floats, total: float) -> Floats:
    """Return fill rates that rise together, each up to its top, until they sum to `total`."""
    return water_fill(total, np.ones(len(top_fill_rate)), top_fill_rate)


def fill_rates(month: Month, ceiling: float) -> Floats:
    """Return the fill rates with the greatest sum under a ceiling (the paper's Algorithm 1).

    A pound raises a small agency's fill rate more than a large one's. So agencies are served in
    order of rising demand, each up to its top fill rate or the ceiling, until the supply runs out.
    Those of equal demand at the margin share what is left at one level.
    """
    fill = np.minimum(month.top_fill_rate, ceiling)
    shipped = np.cumsum(fill * month.demand_lb)
    slack = TIE * month.supply_lb
    short = int(shipped.searchsorted(month.supply_lb + slack, "right"))
    if short < month.n:
        group = month.groups.searchsorted(short, "right")
        start, end = month.groups[group - 1], month.groups[group]
        left = month.supply_lb - (shipped[start - 1] if start else 0.0)
        total = left / month.demand_lb[start] if left > slack else 0.0
        fill[start:end] = total if end - start == 1 else level(fill[start:end], total)
        fill[end:] = 0
    return fill


def efficient_end(month: Month) -> Floats:
    """Return the fill rates when equity counts for nothing: Algorithm 1 with no ceiling."""
    return fill_rates(month, 1.0)


def equitable_end(month: Month) -> Floats:
    """Return the fill rates at perfect equity: all equal the tightest agency's top."""
    return np.full(month.n, month.top_fill_rate.min())


def theta_upper(month: Month) -> float:
    """Return a constrained month's θ_U, at and above which the equitable end is optimal.

    Raising the ceiling from that end gains one unit for each of the n − J agencies that can follow,
    and costs θ for each of the J that cannot. The two balance at θ = (n − J) / J.
    """
    lowest = int((month.top_fill_rate == month.top_fill_rate.min()).sum())
    return (month.n - lowest) / lowest


def theta_lower(month: Month) -> float:
    """Return a constrained month's θ_L, at and below which the efficient end is optimal.

    Lowering the ceiling from that end takes one unit from each agency that stands at it, and their
    pounds go to the smallest agency that still wants some. With a net loss of m, that pays once θ
    passes m / (n − m).

    θ_L jumps where the supply runs out just as an agency reaches its top fill rate or the ceiling,
    though the pounds do not. With demands of 10, 20 and 40 lb and capacities of 10, 10 and 4 lb, it
    is 1/3 for a supply of 20 lb, and 1/5 for a little less. A supply within TIE of a jump counts as
    on it. The frontier's own bound is ten times finer, and its value is the one stored.
    """
    fill = efficient_end(month)
    highest = fill >= fill.max() * (1 - TIE)
    wanting = ~highest & (fill < month.top_fill_rate * (1 - TIE))
    next_demand = month.demand_lb[wanting].min(initial=np.inf)
    slope = float((1 - month.demand_lb[highest] / next_demand).sum())
    return slope / (month.n - slope)
