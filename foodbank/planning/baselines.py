"""How food is shared out without the model, for `compare`."""

from dataclasses import replace

import numpy as np

from foodbank.model.fair import fair_shares
from foodbank.model.month import Floats
from foodbank.model.network import Network, Stock


def shippable(network: Network, wanted_lb: Floats) -> Floats:
    """As much of these pounds as storage limits and programs allow."""
    if not (network.has_limits and network.supply_lb):
        return wanted_lb
    return fair_shares(network, np.minimum(wanted_lb, network.room_lb)).pounds


def by_demand(network: Network) -> Floats:
    shares = network.supply_lb * network.demand_lb / (network.demand_lb.sum() or 1)
    return shippable(network, np.fmin(shares, network.capacity_lb))


def each_kind(network: Network) -> Floats:
    """Each line in proportion to need, among those with room for it, whatever else they got.

    Program food goes first, and then the coldest, as it has the fewest takers.
    """
    stock, given = network.stock, np.zeros_like(network.earlier_lb)
    line_lb = stock.by_line(stock.pounds)
    for line in np.lexsort((-stock.storage, stock.program == 0)):
        if line_lb[line]:
            own = Stock.plain(line_lb[line])
            own = replace(own, storage=stock.storage[[line]], program=stock.program[[line]])
            so_far = replace(network, stock=own, earlier_lb=given.copy())
            room_lb = np.minimum(so_far.room_lb, so_far.classes.room_lb(-1))
            given[:, stock.storage[line]] += fair_shares(
                replace(network, stock=own), room_lb
            ).pounds
    total: Floats = given.sum(axis=1)
    return total
