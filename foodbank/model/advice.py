"""What more capacity or storage would gain, found by solving the month again."""

from dataclasses import dataclass, replace

import numpy as np

from foodbank.model.allocation import Solution
from foodbank.model.kpis import evenness
from foodbank.model.network import STORAGES, Network
from foodbank.model.tradeoff import TradeOff

MOST_ADVISED = 10  # of capacity, and of storage


@dataclass(frozen=True)
class Advice:
    row: int  # the caller's
    storage: str | None  # None for the capacity in all
    target_fill_rate: float
    extra_capacity_lb: float
    equity_gain: float
    shipped_gain_lb: float


def capacity_advice(solution: Solution) -> list[Advice]:
    """For the agencies held back most, each taken alone."""
    return _on_capacity(solution) + _on_storage(solution)


def _on_capacity(solution: Solution) -> list[Advice]:
    month, frontier, network = solution.month, solution.frontier, solution.network
    target = solution.ceiling
    if not (month.top_fill_rate < target).any():
        # At perfect equity the tightest capacity is itself the ceiling, so aim for the ceiling
        # that would ship everything.
        target = frontier.ceiling[frontier.no_waste] if month.regime == "constrained" else target
        target = 1.0 if month.regime == "abundant" else target
    held = solution.limited_by()[month.rows] == "capacity"
    behind = np.flatnonzero(held & (month.top_fill_rate < target * (1 - 1e-9)))
    behind = behind[np.lexsort((-month.demand_lb[behind], month.top_fill_rate[behind]))]
    advice = []
    for row in month.rows[behind[:MOST_ADVISED]].tolist():
        capacity_lb = network.capacity_lb.copy()
        capacity_lb[row] = target * network.demand_lb[row]
        after = _again(solution, replace(network, capacity_lb=capacity_lb))
        if fair := after.trade_off.fair:  # Another limit may stop it short of the target.
            capacity_lb[row] = fair.pounds[row]
        if (extra_lb := float(capacity_lb[row] - network.capacity_lb[row])) > 1e-6:
            reached = float(capacity_lb[row] / network.demand_lb[row] if fair else target)
            advice.append(Advice(row, None, reached, extra_lb, *_gains(solution, after)))
    return advice


def _on_storage(solution: Solution) -> list[Advice]:
    """Tries the agencies with the lowest fill rates, and those that could take the most more."""
    network, pounds = solution.network, solution.new_lb
    held = {s: who for (s, p), who in solution.held_by.items() if s is not None and p is None}
    rows = np.flatnonzero(np.any([np.zeros(len(pounds), bool), *held.values()], axis=0))
    orders = (pounds[rows] / network.demand_lb[rows], (pounds - network.room_lb)[rows])
    tried = {row for by in orders for row in rows[np.argsort(by, kind="stable")[:MOST_ADVISED]]}
    best = [
        max(
            (_lifting(solution, int(row), storage) for storage, who in held.items() if who[row]),
            key=lambda advice: (advice.shipped_gain_lb, advice.equity_gain),
        )
        for row in sorted(tried)
    ]
    best.sort(key=lambda advice: -advice.shipped_gain_lb)
    shipping = [advice for advice in best[: MOST_ADVISED // 2] if advice.shipped_gain_lb > 0]
    others = sorted((a for a in best[len(shipping) :]), key=lambda advice: -advice.equity_gain)
    return (shipping + [advice for advice in others if advice.extra_capacity_lb])[:MOST_ADVISED]


def _lifting(solution: Solution, row: int, storage: int) -> Advice:
    network, classes = solution.network, solution.network.classes
    after = _again(solution, network.lifted(storage, None, row))
    # The least extra storage with which those totals can be shipped.
    extra_lb = max(classes.excess_lb(after.new_lb, each) for each in range(len(classes.sets)))
    reached = float(after.new_lb[row] / network.demand_lb[row])
    return Advice(
        row, STORAGES[storage], reached, max(round(extra_lb, 4), 0.0), *_gains(solution, after)
    )


def _again(solution: Solution, network: Network) -> Solution:
    return Solution.at(TradeOff.of(network), solution.policy)


def _gains(before: Solution, after: Solution) -> tuple[float, float]:
    """Equity is that of all who take part afterwards: a first freezer can bring one in."""
    month = after.month
    then, now = (evenness(each.new_lb[month.rows] / month.demand_lb) for each in (before, after))
    return now - then, round(float(after.new_lb.sum() - before.new_lb.sum()), 4) + 0.0
