"""How food is shared out without the model, for `compare` to set beside it."""

from dataclasses import replace

import numpy as np

from foodbank.model.fair import fair_shares
from foodbank.model.month import Floats
from foodbank.model.network import Network, Stock


def shippable(network: Network, wanted_lb: Floats) -> Floats:
    """Return as much of each agency's wanted pounds as storage limits and programs allow."""
    if not (network.has_limits and network.supply_lb):
        return wanted_lb
    return fair_shares(network, np.minimum(wanted_lb, network.room_lb))


def by_demand(network: Network) -> Floats:
    """Return shares in proportion to demand, cut at each agency's limits, as a spreadsheet does."""
    shares_lb = network.supply_lb * network.demand_lb / (network.demand_lb.sum() or 1)
    return shippable(network, np.fmin(shares_lb, network.capacity_lb))


def each_kind(network: Network) -> Floats:
    """Return each agency's pounds when every kind and program is shared out by itself.

    Each goes in proportion to need among those with room for it, whatever else they got. Program
    food goes first, and then the coldest, as it has the fewest takers.
    """
    stock = network.stock
    given_lb = np.zeros_like(network.earlier_lb)  # by agency and storage
    line_lb = stock.by_line(stock.pounds)
    for line in np.lexsort((-stock.storage, stock.program == 0)):
        if not line_lb[line]:
            continue
        one_line = replace(
            Stock.plain(line_lb[line]), storage=stock.storage[[line]], program=stock.program[[line]]
        )
        so_far = replace(network, stock=one_line, earlier_lb=given_lb.copy())
        room_lb = np.minimum(so_far.room_lb, so_far.classes.room_lb(-1))
        shares_lb = fair_shares(replace(network, stock=one_line), room_lb)
        given_lb[:, stock.storage[line]] += shares_lb
    total_lb: Floats = given_lb.sum(axis=1)
    return total_lb
