"""Closed forms: the allocation under a ceiling, the two ends, and the two bounds of θ."""

import numpy as np

from foodbank.model.month import TIE, Floats, Month


def level(top_fill_rate: Floats, total: float) -> Floats:
    """Raise fill rates together, each up to its (ascending) top, until they sum to `total`."""
    below = np.cumsum(top_fill_rate) - top_fill_rate
    levels = (total - below) / np.arange(len(top_fill_rate), 0, -1)
    reached = np.flatnonzero(levels < top_fill_rate * (1 - TIE))
    if not len(reached):
        return top_fill_rate
    return np.minimum(top_fill_rate, max(levels[reached[0]], 0.0))


def fill_rates(month: Month, ceiling: float) -> Floats:
    """Serve agencies in order of rising demand, each up to the ceiling (Algorithm 1)."""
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
    return fill_rates(month, 1.0)


def equitable_end(month: Month) -> Floats:
    return np.full(month.n, month.top_fill_rate.min())


def theta_upper(month: Month) -> float:
    """θ_U of a constrained month: at and above it the equitable end is optimal."""
    lowest = int((month.top_fill_rate == month.top_fill_rate.min()).sum())
    return (month.n - lowest) / lowest


def theta_lower(month: Month) -> float:
    """θ_L of a constrained month: at and below it the efficient end is optimal.

    It jumps at some supplies, and one within TIE of a jump counts as on it. The frontier is finer.
    """
    fill = efficient_end(month)
    highest = fill >= fill.max() * (1 - TIE)
    wanting = ~highest & (fill < month.top_fill_rate * (1 - TIE))
    next_demand = month.demand_lb[wanting].min(initial=np.inf)
    slope = float((1 - month.demand_lb[highest] / next_demand).sum())
    return slope / (month.n - slope)
