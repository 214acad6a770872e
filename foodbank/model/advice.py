"""What more capacity would gain, found by solving the month again."""

import numpy as np

from foodbank.model.allocation import Solution
from foodbank.model.frontier import exact_frontier
from foodbank.model.kpis import evenness
from foodbank.model.month import Month

MOST_ADVISED = 10


def capacity_advice(solution: Solution) -> list[dict[str, float]]:
    """For the agencies held back most, each taken alone. `row` is the caller's row."""
    month, frontier = solution.month, solution.frontier
    held = solution.fill_rate >= month.top_fill_rate
    target = solution.ceiling
    if not (month.top_fill_rate < target).any():
        # At perfect equity the tightest capacity is itself the ceiling, so aim for the ceiling
        # that would ship everything.
        target = frontier.ceiling[frontier.no_waste] if month.regime == "constrained" else target
        target = 1.0 if month.regime == "abundant" else target
    behind = np.flatnonzero(held & (month.top_fill_rate < target * (1 - 1e-9)))
    behind = behind[np.lexsort((-month.demand_lb[behind], month.top_fill_rate[behind]))]
    advice = []
    for rank, agency in enumerate(behind[:MOST_ADVISED], start=1):
        capacity_lb = month.capacity_lb.copy()
        capacity_lb[agency] = target * month.demand_lb[agency]
        raised = Month.of(month.supply_lb, month.demand_lb, capacity_lb)
        after = Solution.at(raised, exact_frontier(raised), solution.policy)
        shipped_gain = after.allocated_lb().sum() - solution.allocated_lb().sum()
        advice.append(
            {
                "row": int(month.rows[agency]),
                "priority": rank,
                "target_fill_rate": float(target),
                "extra_capacity_lb": float(capacity_lb[agency] - month.capacity_lb[agency]),
                "equity_gain": evenness(after.fill_rate) - evenness(solution.fill_rate),
                "shipped_gain_lb": round(float(shipped_gain), 4) + 0.0,
            }
        )
    return advice
