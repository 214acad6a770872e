"""This module lowers a round's ceiling so that it ships less, and says which food then ships."""

from dataclasses import replace

import numpy as np

from foodbank.model.allocation import Solution
from foodbank.model.mix import shipped_by_lot
from foodbank.model.month import LOOSE_TIE, Floats
from foodbank.model.network import Mask, Network
from foodbank.model.policy import Policy
from foodbank.model.rounding import round_orders
from foodbank.model.tradeoff import TradeOff
from foodbank.model.water_filling import water_levels


def released_by_lot(
    network: Network, policy: Policy, keeps: Mask, most_lb: float, step_lb: float
) -> Floats | None:
    """Return the pounds of each lot that ship under a ceiling at which `most_lb` do.

    Only the lots that `keeps` marks may be held. The ceiling stays high enough for all that the
    policy would ship of the others, and for the minimums, even if more than `most_lb` then ship.
    Returns None if that leaves the policy's own ceiling as it is.
    """
    stock, trade_off = network.stock, TradeOff.of(network)
    solution = Solution.at(trade_off, policy)
    if solution.point > trade_off.frontier.no_waste:  # A higher ceiling ships the same pounds.
        solution = Solution.at(trade_off, Policy())
    unlimited_lb = solution.new_lb
    must_ship_lb = np.where(keeps, 0.0, shipped_by_lot(network, unlimited_lb))

    # Each set of classes has food that must ship, and only so much room at each agency.
    classes = network.classes
    by_set_lb = classes.sets @ (stock.by_line(must_ship_lb) @ classes.of_line)
    ceiling = max(
        _lowest_ceiling(trade_off, most_lb, unlimited_lb),
        *(
            _lowest_ceiling(trade_off, pounds, np.minimum(unlimited_lb, classes.room_lb(each)))
            for each, pounds in enumerate(by_set_lb.tolist())
        ),
    )
    least_lb = np.minimum(trade_off.least_lb, unlimited_lb)
    limited_lb = np.clip(ceiling * network.demand_lb - network.given_lb, least_lb, unlimited_lb)
    if unlimited_lb.sum() - limited_lb.sum() < step_lb * (1 - LOOSE_TIE):
        return None

    # What must ship goes first, whatever its date. Of the rest, the food that lasts longest stays.
    in_turn = replace(
        stock,
        pounds=np.where(keeps, stock.pounds, must_ship_lb),
        last_day=np.where(keeps, stock.last_day, 0.0),
    )
    shipped_lb = shipped_by_lot(replace(network, stock=in_turn), limited_lb)
    # Whole steps of each lot, since a part of a step could not be ordered.
    spared_lb = np.where(keeps, shipped_lb, 0.0) * (1 + LOOSE_TIE)
    return must_ship_lb + round_orders(spared_lb, stock.pounds, stock.total_lb, step_lb)


def _lowest_ceiling(trade_off: TradeOff, total_lb: float, most_lb: Floats) -> float:
    """Return the ceiling at which so many pounds ship, where no agency gets more than its most."""
    network, least_lb = trade_off.network, np.minimum(trade_off.least_lb, most_lb)
    beyond_minimums_lb = total_lb - least_lb.sum()
    if beyond_minimums_lb <= 0:
        return 0.0
    ahead_lb = network.given_lb + least_lb
    return float(
        water_levels(beyond_minimums_lb, network.demand_lb, most_lb - least_lb, ahead_lb)[0]
    )
