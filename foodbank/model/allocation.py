"""A month solved at a policy."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from foodbank.model import glop
from foodbank.model.ends import fill_rates
from foodbank.model.frontier import Frontier, exact_frontier
from foodbank.model.kpis import measure, price_of_equity
from foodbank.model.month import TIE, Floats, Month
from foodbank.model.policy import Policy
from foodbank.model.rounding import round_orders
from foodbank.records import Kpis


@dataclass(frozen=True, eq=False)
class Solution:
    """One frontier point of a month. Methods answer in the caller's row order."""

    month: Month
    frontier: Frontier
    policy: Policy
    point: int
    theta: float | None
    fill_rate: Floats

    @classmethod
    def at(cls, month: Month, frontier: Frontier, policy: Policy) -> "Solution":
        point, theta = policy.choose(frontier)
        fill_rate = fill_rates(month, frontier.ceiling[point])
        return cls(month, frontier, policy, point, theta, fill_rate)

    @property
    def ceiling(self) -> float:
        return float(self.frontier.ceiling[self.point])

    @property
    def solver_status(self) -> str:
        return "optimal" if self.month.regime == "constrained" else "closed-form"

    def allocated_lb(self) -> Floats:
        return self.month.in_row_order(self.month.pounds(self.fill_rate))

    def order_lb(self, round_to_lb: float) -> Floats:
        limit_lb = self.month.in_row_order(self.month.effective_lb)
        return round_orders(self.allocated_lb(), limit_lb, self.month.supply_lb, round_to_lb)

    def limited_by(self, demand_lb: Floats) -> NDArray[np.str_]:
        month, fill = self.month, self.fill_rate
        full = fill >= month.top_fill_rate * (1 - 10 * TIE)
        at_ceiling = (fill >= self.ceiling * (1 - 1e-9)) & (month.regime == "constrained")
        reasons = np.where(demand_lb == 0, "no-demand", "no-capacity")
        reasons[month.rows] = np.select(
            [full & (month.top_fill_rate >= 1 - 10 * TIE), full, at_ceiling],
            ["demand", "capacity", "policy"],
            "supply",
        )
        return reasons

    def kpis(self, order_lb: float = 0.0, demand_lb: float = 0.0) -> Kpis:
        lower, upper = self.frontier.theta_lower, self.frontier.theta_upper
        position = math.nan
        if self.theta is not None and not math.isclose(lower, upper, rel_tol=100 * TIE):
            position = min(max((self.theta - lower) / (upper - lower), 0.0), 1.0)
        price = price_of_equity(self.month)
        numbers: dict[str, Any] = {
            "position": position,
            "theta": math.nan if self.theta is None else self.theta,
            "theta_lower": lower,
            "theta_upper": upper,
            **measure(self.month, self.month.pounds(self.fill_rate)),
            "price_of_equity": price,
            "price_of_efficiency": 1 / (price or math.nan),
        }
        defined: dict[str, Any] = {k: None if math.isnan(v) else v for k, v in numbers.items()}
        defined |= {"order_lb": order_lb, "demand_lb": demand_lb}
        return Kpis(policy=str(self.policy), regime=self.month.regime, **defined)


def solve(
    supply_lb: float, demand_lb: ArrayLike, capacity_lb: ArrayLike, policy: Policy
) -> Solution:
    """Allocate at a policy. A constrained month is solved twice: exactly, and by GLOP."""
    month = Month.of(float(supply_lb), demand_lb, capacity_lb)
    solution = Solution.at(month, exact_frontier(month), policy)
    if month.regime == "constrained":
        glop.confirm(month, solution.frontier.inner_theta(solution.point), solution.fill_rate)
    return solution
