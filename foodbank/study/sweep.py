"""This module solves our model and the benchmark on drawn months."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from foodbank.model import glop
from foodbank.model.ends import fill_rates
from foodbank.model.frontier import exact_frontier
from foodbank.model.kpis import MEASURES, gini, price_of_equity, prices_of_equity
from foodbank.model.month import Floats, Month
from foodbank.model.policy import Policy
from foodbank.study.benchmark import Benchmark
from foodbank.study.design import CAPACITY_FACTORS, POSITIONS, Design

# The models: ours, and the benchmark at two of its optima.
OURS, GLOPS_OWN, MOST_EQUITABLE = range(3)
METRICS = ("efficiency", "utiloquity", *MEASURES)
# GLOP confirms one draw in this many. Confirming all would take most of the study's time.
CHECK_EVERY = 20


@dataclass(frozen=True, eq=False)
class Sweeps:
    """Sweeps hold what was measured on some draws. The first axis of each array is the draw.

    A price is NaN where the month is not constrained.
    """

    curves: Floats  # draw, model, point from the efficient end to the equitable end, metric
    price: Floats
    price_by_supply: Floats
    price_by_capacity: Floats
    spreads: Floats
    checked: Floats  # how many of the draw's frontier points GLOP confirmed

    @classmethod
    def joined(cls, parts: Sequence["Sweeps"]) -> "Sweeps":
        """Return the draws of all the parts, in order."""
        return cls(
            *(np.concatenate([vars(part)[name] for part in parts]) for name in vars(parts[0]))
        )


def sweep(design: Design, level: str, numbers: Sequence[int], first: int = 0) -> Sweeps:
    """Solve both models on the draws of these numbers, and return what was measured.

    `first` is the place of `numbers[0]` among all kept draws, and decides which ones GLOP confirms.
    """
    rows = [
        _one_draw(design, design.draw(level, number), check=place % CHECK_EVERY == 0)
        for place, number in enumerate(numbers, first)
    ]
    return Sweeps(*(np.array(column) for column in zip(*rows, strict=True)))


def _one_draw(design: Design, month: Month, check: bool) -> tuple[object, ...]:
    """Return one draw's value for each field of `Sweeps`, in order."""
    frontier = exact_frontier(month)
    points = [Policy("policy", position).choose(frontier)[0] for position in POSITIONS.tolist()]
    fills = {point: fill_rates(month, frontier.ceiling[point]) for point in set(points)}
    if check:
        for point, fill in fills.items():
            glop.confirm(month, frontier.inner_theta(point), fill)
    ours = np.array([fills[point] for point in points]) * month.demand_lb
    benchmark = Benchmark(month)
    limits = benchmark.k_upper() * POSITIONS[::-1]
    return (
        _metrics(
            month, np.array([ours, benchmark.solve(limits), benchmark.most_equitable(limits)])
        ),
        price_of_equity(month),
        _prices(month, design.supplies_lb, np.ones_like(design.supplies_lb)),
        _prices(month, np.full_like(CAPACITY_FACTORS, month.supply_lb), CAPACITY_FACTORS),
        design.spreads(month),
        len(fills) if check else 0,
    )


def _metrics(month: Month, pounds: Floats) -> Floats:
    """Return the METRICS of many allocations, whose last axis is the agency."""
    fill = pounds / month.demand_lb
    utilization = (pounds / month.capacity_lb)[..., ~np.isnan(month.capacity_lb)]
    efficiency = np.minimum(pounds, month.demand_lb).sum(-1) / month.supply_lb
    spreads = [spread(fill) for spread in MEASURES.values()]
    return np.stack([efficiency, 1 - gini(utilization), *spreads], axis=-1)


def _prices(month: Month, supply_lb: Floats, capacity_factor: Floats) -> Floats:
    """Return the price of equity at each pair of a supply and a factor on the capacities."""
    order = np.argsort(month.capacity_lb / month.demand_lb)
    demand_lb = month.demand_lb[order]
    top = np.fmin(np.outer(capacity_factor, month.capacity_lb[order] / demand_lb), 1)
    constrained = (top[:, 0] * demand_lb.sum() < supply_lb) & (supply_lb < top @ demand_lb)
    return np.where(constrained, prices_of_equity(supply_lb, demand_lb, top), np.nan)
