"""Rounds for the model's tests, and a plain linear program to judge the answers by."""

import numpy as np
from scipy.optimize import linprog

from foodbank.model.allocation import solve
from foodbank.model.network import Network, Stock


def solve_plain(supply_lb, demand_lb, capacity_lb, policy):
    return solve(Network.plain(supply_lb, demand_lb, capacity_lb), policy)


def random_network(seed, earlier=False, most_agencies=9):
    """Even seeds give round figures with many ties, and odd ones sizes that lie far apart."""
    random = np.random.default_rng(seed)
    n, lines = random.integers(1, most_agencies + 1), random.integers(1, 9)

    def shares(choices, *shape):
        picked = random.choice(choices, shape)
        return picked * random.uniform(0.5, 1.5, shape) if seed % 2 else picked

    demand = random.lognormal(7, 2, n).round(1) if seed % 2 else shares([0, 300, 300, 600, 3e3], n)
    line = random.integers(0, lines, lines + random.integers(0, 4))
    pounds = shares([0.01, 0.02, 0.05, 0.1, 0.3], len(line)) * demand.sum()
    stock = Stock(
        random.integers(0, 3, lines),
        random.choice([0, 0, 1, 2], lines),
        line,
        pounds.round(seed % 3),
        random.integers(0, 3, len(line)).astype(float),
    )
    given = shares([0, 0, 0.01, 0.1], n, 3) * demand[:, None] * earlier
    return Network(
        stock,
        demand,
        shares([np.nan, 0, 0.1, 0.2, 0.5, 0.5, 1.2], n) * demand,
        shares([np.inf, np.inf, np.inf, 0, 0.01, 0.05], n, 3) * np.maximum(demand, 1)[:, None],
        (random.random((n, 3)) < 0.6) | [True, False, False],
        given.round(),
    )


def most_lb(network, gain, least_lb=None, at_most_lb=None):
    """The most of Σ gain · y over pounds y by agency and lot, by HiGHS."""
    stock, n = network.stock, len(network.demand_lb)
    lots, given = len(stock.line), network.earlier_lb.sum(axis=1)
    totals = np.kron(np.eye(n), np.ones(lots))
    room = np.maximum(np.fmin(network.capacity_lb, network.demand_lb) - given, 0)
    stored = np.array([stock.storage[stock.line] == storage for storage in range(3)])
    rows = [np.kron(np.ones(n), np.eye(lots)), totals, -totals, np.kron(np.eye(n), stored)]
    limits = [
        stock.pounds,
        room if at_most_lb is None else at_most_lb,
        np.zeros(n) if least_lb is None else -least_lb * (1 - 1e-11),
        np.clip(network.storage_lb - network.earlier_lb, 0, 1e12).ravel(),
    ]
    allowed = network.takes[:, stock.program[stock.line]].ravel()
    bounds = [(0, None if may else 0) for may in allowed]
    gain = np.broadcast_to(gain, (n, lots)).ravel()
    found = linprog(-gain, np.vstack(rows), np.concatenate(limits), bounds=bounds)
    assert found.status == 0, found.message
    return -found.fun
