"""This module solves a round at a policy. A month with no rounds is one round."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from foodbank.model import glop, glop_cut, glop_shares
from foodbank.model.ends import fill_rates
from foodbank.model.fair import Limit, held_by
from foodbank.model.frontier import Frontier
from foodbank.model.kpis import highest_fill_rate, measure, spreads
from foodbank.model.month import AT_LIMIT, LOOSE_TIE, THETA_TIE, Floats, Month
from foodbank.model.network import ALL_CLASSES, Mask, Network
from foodbank.model.policy import Policy
from foodbank.model.rounding import round_orders
from foodbank.model.tradeoff import TradeOff
from foodbank.model.whole_minimums import keep_minimums
from foodbank.records import Kpis


@dataclass(frozen=True, eq=False)
class Solution:
    """A solution is the frontier point that a policy chose, with the pounds that it gives.

    Every array but `fill_rate` is in the caller's row order.
    """

    trade_off: TradeOff
    policy: Policy
    point: int
    theta: float | None
    fill_rate: Floats  # the policy's aim for each agency of `month`
    new_lb: Floats  # from this round's stock, without what earlier rounds gave
    is_at_minimum: Mask  # whether it gets more than its share, and only because of its minimum

    @classmethod
    def at(cls, trade_off: TradeOff, policy: Policy) -> "Solution":
        """Return the exact solution at a policy. Unlike `solve`, this does not ask GLOP."""
        point, theta = policy.choose(trade_off.frontier)
        fill_rate = fill_rates(trade_off.month, trade_off.frontier.ceiling[point])
        share_lb, least_lb = trade_off.shares(fill_rate), trade_off.least_lb
        network, new_lb = trade_off.network, np.maximum(share_lb, least_lb)
        is_at_minimum = least_lb - share_lb > AT_LIMIT * network.minimum_lb
        is_at_minimum |= network.was_at_minimum & (new_lb == 0)
        return cls(trade_off, policy, point, theta, fill_rate, new_lb, is_at_minimum)

    @property
    def network(self) -> Network:
        """Return the stock and the agencies that were solved."""
        return self.trade_off.network

    @property
    def month(self) -> Month:
        """Return the agencies that take part, in the model's sorted order."""
        return self.trade_off.month

    @property
    def frontier(self) -> Frontier:
        """Return all the points that the policy chose among."""
        return self.trade_off.frontier

    @property
    def ceiling(self) -> float:
        """Return the highest fill rate that the chosen point allows, but for a minimum."""
        ceiling = float(self.frontier.ceiling[self.point])
        if not self.is_at_minimum.any():
            return ceiling
        # The food that minimums take may leave too little for the others to reach that.
        rows = self.month.rows
        fill_rate = self.allocated_lb()[rows] / self.month.demand_lb
        return min(ceiling, highest_fill_rate(fill_rate, self.is_at_minimum[rows]))

    @property
    def solver_status(self) -> str:
        """Return `optimal` if the month had a trade-off to solve, and `closed-form` if not."""
        return "optimal" if self.month.regime == "constrained" else "closed-form"

    def allocated_lb(self) -> Floats:
        """Return each agency's pounds for the month so far, earlier rounds included."""
        network = self.network
        most_lb = np.maximum(np.fmin(network.capacity_lb, network.demand_lb), network.given_lb)
        return np.minimum(network.given_lb + self.new_lb, most_lb)

    def order_lb(self, round_to_lb: float) -> Floats:
        """Return this round's rounded total for each agency, before it is split by kind."""
        network = self.network
        limit_lb = np.minimum(network.room_lb, network.classes.room_lb(ALL_CLASSES))
        return round_orders(self.new_lb, limit_lb, network.stock.total_lb, round_to_lb)

    def with_minimums_kept(self, orders: Floats, round_to_lb: float) -> Floats:
        """Return rounded orders, by agency and line, with none rounded to below its minimum."""
        least_lb = self.trade_off.least_lb
        return keep_minimums(self.network, least_lb, self.new_lb, orders, round_to_lb)

    @cached_property
    def held_by(self) -> dict[Limit, Mask]:
        """Return, for each storage limit and program, who would get more without it."""
        if (fair_lb := self.trade_off.fair_lb) is None:
            return {}
        uncut = self.new_lb >= fair_lb - LOOSE_TIE * self.allocated_lb()
        held = held_by(self.network, fair_lb, self.trade_off.least_lb)
        return {limit: who & uncut for limit, who in held.items()}

    def limited_by(self) -> NDArray[np.str_]:
        """Return why each agency gets no more. The first reason that applies is given."""
        network, month = self.network, self.month
        pounds = self.allocated_lb() * (1 + AT_LIMIT)
        demand_lb, nobody = network.demand_lb, np.zeros(len(pounds), bool)
        by_storage = [who for (storage, _), who in self.held_by.items() if storage is not None]
        minimums_take_all = self.is_at_minimum.any() and not self.ceiling
        has_a_ceiling = month.regime == "constrained" and not minimums_take_all
        reasons = {
            "no-demand": demand_lb == 0,
            "no-capacity": month.in_row_order(np.ones(month.n)) == 0,
            "minimum": self.is_at_minimum,
            "demand": pounds >= demand_lb,
            "capacity": pounds >= network.capacity_lb,
            "storage": np.any([nobody, *by_storage], axis=0),
            "program": np.any([nobody, *self.held_by.values()], axis=0),
            "policy": (pounds >= self.ceiling * demand_lb) & has_a_ceiling,
        }
        return np.select(list(reasons.values()), list(reasons), "supply")

    def measured(self) -> dict[str, float]:
        """Return the main KPIs, with NaN for one that is not defined."""
        network, pounds = self.network, self.allocated_lb()
        whole = replace(self.month, supply_lb=network.supply_lb + network.lost_lb)
        others_lb = np.delete(pounds, whole.rows).sum()
        return measure(whole, pounds[whole.rows], others_lb, self.is_at_minimum[whole.rows])

    def kpis(self, order_lb: float = 0.0) -> Kpis:
        """Return all the KPIs that a run stores, with None for one that is not defined."""
        lower, upper = self.frontier.theta_lower, self.frontier.theta_upper
        position = math.nan
        if self.theta is not None and not math.isclose(lower, upper, rel_tol=THETA_TIE):
            position = min(max((self.theta - lower) / (upper - lower), 0.0), 1.0)
        network, price = self.network, self.trade_off.price_of_equity
        numbers: dict[str, Any] = {
            "position": position,
            "theta": math.nan if self.theta is None else self.theta,
            "theta_lower": lower,
            "theta_upper": upper,
            **self.measured(),
            **spreads(self.month, self.allocated_lb()[self.month.rows]),
            "price_of_equity": price,
            "price_of_efficiency": 1 / (price or math.nan),
            "demand_lb": math.fsum(network.demand_lb.tolist()),
            "order_lb": order_lb,
            "available_lb": network.supply_lb + network.lost_lb,
        }
        defined: dict[str, Any] = {
            name: None if math.isnan(value) else value for name, value in numbers.items()
        }
        return Kpis(policy=str(self.policy), regime=self.month.regime, **defined)


def solve(network: Network, policy: Policy) -> Solution:
    """Return the allocation at a policy, once GLOP has confirmed it."""
    solution = Solution.at(TradeOff.of(network), policy)
    confirm(solution)
    return solution


def confirm(solution: Solution) -> None:
    """Raise a SolverError unless GLOP agrees with each step, down to the pounds that are stored."""
    network, month, trade_off = solution.network, solution.month, solution.trade_off
    least_lb, most_lb = trade_off.least_lb, network.room_lb
    if np.any(network.minimum_lb):
        promises = network.for_minimums()
        glop_shares.confirm("the minimums", promises, least_lb, 0 * least_lb, promises.room_lb)
    if trade_off.fair_lb is not None:
        glop_shares.confirm("the fair fill rates", network, trade_off.fair_lb, least_lb, most_lb)
    if month.regime == "constrained":
        theta = solution.frontier.inner_theta(solution.point)
        if trade_off.fair_lb is not None:
            glop_cut.confirm(trade_off, theta, solution.fill_rate, solution.new_lb)
        else:
            glop.confirm(month, theta, solution.fill_rate)
        aim_lb = month.in_row_order(solution.fill_rate * month.demand_lb)
        most_lb = np.clip(aim_lb - network.given_lb, least_lb, most_lb)
    glop_shares.confirm("the agencies' pounds", network, solution.new_lb, least_lb, most_lb)
