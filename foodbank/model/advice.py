"""This module finds what more capacity or storage would gain, by solving the month again."""

from dataclasses import dataclass, replace

import numpy as np

from foodbank.model.allocation import Solution
from foodbank.model.kpis import evenness
from foodbank.model.month import AT_LIMIT
from foodbank.model.network import STORAGES, Network
from foodbank.model.tradeoff import TradeOff

# The most agencies advised on capacity, and again on storage. Each one costs another solve.
MOST_ADVISED = 10
# Less extra capacity than this is rounding noise, and is not worth a line of advice.
_LEAST_EXTRA_LB = 1e-6
# Pounds are rounded to this many decimals, so that noise does not look like a gain.
_DECIMALS = 4


@dataclass(frozen=True)
class Advice:
    """Advice says what one agency would need to reach a fill rate, and what all would gain."""

    row: int  # the agency's position in the caller's arrays
    storage: str | None  # None when the advice is on the agency's whole capacity
    target_fill_rate: float
    extra_capacity_lb: float
    equity_gain: float
    shipped_gain_lb: float


def capacity_advice(solution: Solution) -> list[Advice]:
    """Return advice for the agencies that are held back most, each taken alone."""
    return _on_capacity(solution) + _on_storage(solution)


def _on_capacity(solution: Solution) -> list[Advice]:
    """Return advice for the agencies whose capacity keeps them furthest below the target."""
    month, network = solution.month, solution.network
    target = _target_fill_rate(solution)
    held = solution.limited_by()[month.rows] == "capacity"
    behind = np.flatnonzero(held & (month.top_fill_rate < target * (1 - AT_LIMIT)))
    behind = behind[np.lexsort((-month.demand_lb[behind], month.top_fill_rate[behind]))]
    advice = []
    for row in month.rows[behind[:MOST_ADVISED]].tolist():
        capacity_lb = network.capacity_lb.copy()
        capacity_lb[row] = target * network.demand_lb[row]
        after = _solved_again(solution, replace(network, capacity_lb=capacity_lb))
        fair_lb = after.trade_off.fair_lb
        if fair_lb is not None:  # Another limit may stop it short of the target.
            capacity_lb[row] = fair_lb[row]
        if (extra_lb := float(capacity_lb[row] - network.capacity_lb[row])) > _LEAST_EXTRA_LB:
            reached = float(target if fair_lb is None else fair_lb[row] / network.demand_lb[row])
            advice.append(Advice(row, None, reached, extra_lb, *_gains(solution, after)))
    return advice


def _target_fill_rate(solution: Solution) -> float:
    """Return the fill rate that more capacity should bring an agency up to: usually the ceiling."""
    month, frontier = solution.month, solution.frontier
    if (month.top_fill_rate < solution.ceiling).any():
        return solution.ceiling
    # At perfect equity the tightest capacity is itself the ceiling, so aim for the ceiling that
    # would ship everything.
    if month.regime == "constrained":
        return float(frontier.ceiling[frontier.no_waste])
    return 1.0 if month.regime == "abundant" else solution.ceiling


def _on_storage(solution: Solution) -> list[Advice]:
    """Return advice on storage: up to half for the pounds it would ship, the rest for equity."""
    candidates = _storage_candidates(solution)
    candidates.sort(key=lambda advice: -advice.shipped_gain_lb)
    for_pounds = [each for each in candidates[: MOST_ADVISED // 2] if each.shipped_gain_lb > 0]
    for_equity = [each for each in candidates[len(for_pounds) :] if each.extra_capacity_lb]
    for_equity.sort(key=lambda advice: -advice.equity_gain)
    return (for_pounds + for_equity)[:MOST_ADVISED]


def _storage_candidates(solution: Solution) -> list[Advice]:
    """Return the best storage to add for each of the agencies that are most worth trying.

    Those are the ones with the lowest fill rates, and the ones with the most room left.
    """
    network, pounds = solution.network, solution.new_lb
    held = {
        storage: who
        for (storage, program), who in solution.held_by.items()
        if storage is not None and program is None
    }
    rows = np.flatnonzero(np.any([np.zeros(len(pounds), bool), *held.values()], axis=0))
    rankings = (pounds[rows] / network.demand_lb[rows], (pounds - network.room_lb)[rows])
    tried = {row for by in rankings for row in rows[np.argsort(by, kind="stable")[:MOST_ADVISED]]}
    return [
        max(
            (
                _without_limit(solution, int(row), storage)
                for storage, who in held.items()
                if who[row]
            ),
            key=lambda advice: (advice.shipped_gain_lb, advice.equity_gain),
        )
        for row in sorted(tried)
    ]


def _without_limit(solution: Solution, row: int, storage: int) -> Advice:
    """Return what lifting one agency's limit on one storage would gain."""
    network, classes = solution.network, solution.network.classes
    after = _solved_again(solution, network.lifted(storage, None, row))
    # The least extra storage with which those totals can be shipped.
    extra_lb = max(classes.excess_lb(after.new_lb, each) for each in range(len(classes.sets)))
    reached = float(after.new_lb[row] / network.demand_lb[row])
    extra_lb = max(round(extra_lb, _DECIMALS), 0.0)
    return Advice(row, STORAGES[storage], reached, extra_lb, *_gains(solution, after))


def _solved_again(solution: Solution, network: Network) -> Solution:
    """Return the solution of a changed network at the same policy."""
    return Solution.at(TradeOff.of(network), solution.policy)


def _gains(before: Solution, after: Solution) -> tuple[float, float]:
    """Return the gains in equity and in pounds shipped.

    Equity is that of all who take part afterwards, because a first freezer can bring an agency in.
    """
    month = after.month
    then, now = (evenness(each.new_lb[month.rows] / month.demand_lb) for each in (before, after))
    gain_lb = round(float(after.new_lb.sum() - before.new_lb.sum()), _DECIMALS)
    return now - then, gain_lb + 0.0  # Adding zero turns -0.0 into 0.0.
