"""This module works out all that a round could do, before a policy chooses."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from foodbank.model.ends import fill_rates
from foodbank.model.fair import covered_minimums, fair_shares
from foodbank.model.frontier import Frontier, exact_frontier, wanted_lb
from foodbank.model.frontier_kpis import frontier_kpis
from foodbank.model.kpis import evenness, price_of_equity
from foodbank.model.month import TIE, Floats, Month, Regime
from foodbank.model.network import Network


@dataclass(frozen=True, eq=False)
class TradeOff:
    """A trade-off is a network with its frontier.

    `month` counts earlier rounds' pounds both as supply and as given. Under storage limits or
    programs its top fill rates are those of the fair shares, `fair_lb`. Without them it is the
    paper's month, and `fair_lb` is None.

    Minimums are served first, at every point of the frontier, as an earlier round's pounds are.
    """

    network: Network
    month: Month
    frontier: Frontier
    least_lb: Floats  # of this stock, what each agency's minimum takes
    earned_lb: Floats | None  # the fair shares, before any is raised to its `least_lb`

    @classmethod
    def of(cls, network: Network) -> "TradeOff":
        """Return the trade-off of a network."""
        month = Month.of(network.supply_lb, network.demand_lb, network.capacity_lb)
        least_lb = covered_minimums(network)
        if network.has_limits and network.supply_lb:
            earned_lb = fair_shares(network, network.room_lb, least_lb)
            month = _under_limits(network, np.maximum(earned_lb, least_lb))
            frontier = _frontier_of_cuts(network, month)
        else:
            earned_lb, frontier = None, exact_frontier(month)
        if network.lost_lb:
            kept = network.supply_lb / (network.supply_lb + network.lost_lb)
            frontier = replace(frontier, efficiency=np.nan_to_num(frontier.efficiency) * kept)
        return cls(network, month, frontier, least_lb, earned_lb)

    @cached_property
    def fair_lb(self) -> Floats | None:
        """Return each agency's fair pounds of this stock, if there are limits or programs."""
        return None if self.earned_lb is None else np.maximum(self.earned_lb, self.least_lb)

    @cached_property
    def _is_plain(self) -> bool:
        """Return whether this is the paper's case: no limits, rounds, minimums or lost food."""
        network = self.network
        is_anyone_ahead = network.given_lb.any() or self.least_lb.any()
        return self.fair_lb is None and not (is_anyone_ahead or network.lost_lb)

    def without_minimums(self) -> "TradeOff":
        """Return the trade-off that there would be if no agency had a minimum."""
        network = replace(self.network, minimum_lb=0.0)
        if self.fair_lb is None:  # The frontier is then the same, and need not be found again.
            return replace(self, network=network, least_lb=np.zeros_like(self.least_lb))
        return TradeOff.of(network)

    @property
    def most_lb(self) -> float:
        """Return the most of this stock that can ship."""
        takes_lb = self.network.room_lb if self.fair_lb is None else self.fair_lb
        return min(float(takes_lb.sum()), self.network.stock.total_lb)

    def pounds(self, fill_rate: Floats) -> Floats:
        """Return the pounds of this stock when a policy aims at these fill rates."""
        return np.maximum(self.shares(fill_rate), self.least_lb)

    def shares(self, fill_rate: Floats) -> Floats:
        """Return those pounds, in the caller's order, before any are raised to a minimum."""
        network = self.network
        wanted = self.month.in_row_order(self.month.pounds(fill_rate))
        if self._is_plain:
            return wanted
        wanted = np.clip(wanted - network.given_lb, 0, network.room_lb)
        wanted[wanted <= network.given_lb * TIE] = 0
        # Nothing is taken back, so where some are ahead the stock cannot lift all the others.
        if self.earned_lb is None:
            return fair_shares(network, wanted, self.least_lb)
        return np.minimum(wanted, self.earned_lb)

    def _kpis_at(self, point: int) -> tuple[float, float, float]:
        """Return the efficiency, equity and utiloquity of a frontier point."""
        month, network = self.month, self.network
        total = network.given_lb + self.pounds(fill_rates(month, self.frontier.ceiling[point]))
        pounds = total[month.rows]
        useful = total.sum() - np.maximum(pounds - month.demand_lb, 0).sum()
        return (
            min(useful / (network.supply_lb + network.lost_lb), 1.0),
            evenness(pounds / month.demand_lb),
            evenness((pounds / month.capacity_lb)[~np.isnan(month.capacity_lb)]),
        )

    def describe(self, points: Iterable[int]) -> dict[str, Floats]:
        """Return the columns that describe these frontier points, which must be in order."""
        points = list(points)
        columns = frontier_kpis(self.month, self.frontier, points)
        if not self._is_plain:
            measured = np.array([self._kpis_at(point) for point in points]).T
            columns |= dict(zip(("efficiency", "equity", "utiloquity"), measured, strict=True))
        return columns

    @cached_property
    def price_of_equity(self) -> float:
        """Return the efficiency given up for each unit of equity gained, with no minimums."""
        if self.least_lb.any():
            return self.without_minimums().price_of_equity
        if self._is_plain or self.month.regime != "constrained":
            return price_of_equity(self.month)
        (most, least_even, _), (least, most_even, _) = map(
            self._kpis_at, (self.frontier.no_waste, 0)
        )
        return (most - least) / (most_even - least_even) if most_even > least_even else math.nan


def _under_limits(network: Network, fair_lb: Floats) -> Month:
    """Return the month in which each agency's top fill rate is its fair one."""
    reach = network.reach(network.stock.storage, network.stock.program)
    takes_part = (reach & (network.storage_lb > 0)).any(axis=1) | (network.given_lb > 0)
    capacity_lb = np.where(takes_part, network.capacity_lb, 0)
    most_lb = np.minimum(network.given_lb + fair_lb, network.demand_lb)
    month = Month.of(network.supply_lb, network.demand_lb, capacity_lb, most_lb)
    could_take_lb = np.minimum(
        np.where(reach, network.storage_room_lb, 0.0).sum(axis=1), network.room_lb
    )
    regime: Regime = "constrained"
    if month.n and not np.ptp(month.top_fill_rate):
        regime = "utopian"
    elif (fair_lb >= could_take_lb * (1 - TIE)).all():
        regime = "abundant"
    return replace(month, regime=regime)


def _frontier_of_cuts(network: Network, month: Month) -> Frontier:
    """Return the frontier under storage limits or programs.

    The fair fill rates can all be met at once, so each ceiling just cuts them. Below a ceiling, the
    slope of their sum is the number of agencies that reach it.
    """
    ceiling, counts = np.unique(month.top_fill_rate, return_counts=True)
    slope = np.cumsum(counts[::-1])[::-1][1:]
    theta = slope / (month.n - slope)
    theta_from, theta_to = np.append(theta, 0.0), np.append(np.inf, theta)
    if month.regime != "constrained":
        ceiling = np.array([ceiling.max(initial=0.0)])
        theta_from = theta_to = np.array([math.nan])
    given = np.minimum(network.given_lb[month.rows] / month.demand_lb, month.top_fill_rate)
    new_lb = wanted_lb(month, ceiling) - wanted_lb(replace(month, top_fill_rate=given), ceiling)
    efficiency = np.minimum((network.given_lb.sum() + new_lb) / network.supply_lb, 1)
    return Frontier(ceiling, theta_from, theta_to, efficiency, len(ceiling) - 1)
