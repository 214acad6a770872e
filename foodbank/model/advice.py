"""This module finds what more capacity or storage would gain, by solving the month again."""

from dataclasses import dataclass, replace

import numpy as np

from foodbank.model.allocation import Solution
from foodbank.model.kpis import evenness, rank_weights, ratio
from foodbank.model.month import AT_LIMIT, Floats, Ints
from foodbank.model.network import STORAGES, Network
from foodbank.model.tradeoff import TradeOff

# The most agencies advised on capacity, and again on storage. Each one costs another solve.
MOST_ADVISED = 10
# A few more are tried on capacity, since the estimate that picks them can be slightly off.
_MOST_TRIED = 15
# How often a capacity is cut to what the agency would use of it. Twice is nearly always enough.
_MOST_CUTS = 4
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
    """Return advice for the agencies whose limits are most worth raising, each taken alone."""
    return _on_capacity(solution) + _on_storage(solution)


def _on_capacity(solution: Solution) -> list[Advice]:
    """Return advice on capacity, by its gain: in pounds shipped first, and then in equity."""
    target = _target_fill_rate(solution)
    tried = [_with_more_capacity(solution, row, target) for row in _worth_trying(solution, target)]
    helpful = [
        advice
        for advice in tried
        if advice.extra_capacity_lb > _LEAST_EXTRA_LB
        and (advice.shipped_gain_lb > 0 or advice.equity_gain > AT_LIMIT)
    ]
    helpful.sort(key=lambda advice: (-advice.shipped_gain_lb, -advice.equity_gain))
    return helpful[:MOST_ADVISED]


def _worth_trying(solution: Solution, target: float) -> list[int]:
    """Return the agencies that capacity holds below the target, and whose gain looks greatest.

    Solving again for each of thousands would take too long. The estimate lets an agency share, at
    one fill rate, what is left over and the pounds of those that no limit of their own holds back.
    """
    network, month = solution.network, solution.month
    limited_by, pounds = solution.limited_by()[month.rows], solution.new_lb[month.rows]
    fill_rate = pounds / month.demand_lb
    held = np.flatnonzero((limited_by == "capacity") & (fill_rate < target * (1 - AT_LIMIT)))
    gives_way = np.isin(limited_by, ["policy", "supply"])
    leftover_lb = max(network.stock.total_lb - pounds.sum(), 0)
    shared_lb = leftover_lb + pounds[gives_way].sum() + pounds[held]
    sharing_demand_lb = month.demand_lb[gives_way].sum() + month.demand_lb[held]
    reached = np.minimum(shared_lb / sharing_demand_lb, target)
    shipped_gain_lb = np.minimum((reached - fill_rate[held]) * month.demand_lb[held], leftover_lb)
    equity = _equity_if_raised(fill_rate, held, reached)
    best_first = held[np.lexsort((-equity, -shipped_gain_lb.round(_DECIMALS)))]
    rows: list[int] = month.rows[best_first[:_MOST_TRIED]].tolist()
    return rows


def _equity_if_raised(fill_rate: Floats, who: Ints, reached: Floats) -> Floats:
    """Return the equity if each of `who` alone reached a fill rate, and nobody stayed above it.

    Gini is the sum of the gaps between all pairs, over n times the total. Running sums of the
    sorted fill rates give both for all the cases at once.
    """
    n, ordered, own = len(fill_rate), np.sort(fill_rate), fill_rate[who]

    def sum_under(limits: Floats, weights: Floats) -> Floats:
        below = ordered.searchsorted(limits)
        uncut, weight = (np.append(0.0, np.cumsum(terms)) for terms in (ordered * weights, weights))
        total: Floats = uncut[below] + limits * (weight[-1] - weight[below])
        return total

    total, total_under_own = sum_under(reached, np.ones(n)), sum_under(own, np.ones(n))
    all_gaps = n * sum_under(reached, rank_weights(n))
    its_gaps_before = (total - total_under_own) + (n * own - total_under_own)
    its_gaps_after = n * reached - total - (reached - own)
    gaps = all_gaps - its_gaps_before + its_gaps_after
    return 1 - ratio(gaps, n * (total + reached - own))


def _with_more_capacity(solution: Solution, row: int, target: float) -> Advice:
    """Return the capacity that one agency could use on the way to the target, with its gain.

    It seldom reaches the target, because its new pounds come from the others and lower theirs. So
    the capacity is cut to the pounds that it would really get.
    """
    network = solution.network
    capacity_lb = network.capacity_lb.copy()
    capacity_lb[row] = target * network.demand_lb[row]
    for _ in range(_MOST_CUTS):
        after = _solved_again(solution, replace(network, capacity_lb=capacity_lb.copy()))
        is_all_used = after.new_lb[row] >= capacity_lb[row] * (1 - AT_LIMIT)
        capacity_lb[row] = after.new_lb[row]
        # Capacity that goes unused can move another policy's ceiling, but not that of no-waste.
        if is_all_used or solution.policy.value == "no-waste":
            break
    reached = float(capacity_lb[row] / network.demand_lb[row])
    extra_lb = float(capacity_lb[row] - network.capacity_lb[row])
    return Advice(row, None, reached, extra_lb, *_gains(solution, after))


def _target_fill_rate(solution: Solution) -> float:
    """Return the highest fill rate that more capacity is to bring: usually the ceiling."""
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
