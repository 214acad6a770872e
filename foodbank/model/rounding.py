"""Pounds that a warehouse can pick."""

import math
from typing import Any

import numpy as np
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

from foodbank.errors import SolverError
from foodbank.model.month import Floats
from foodbank.model.network import STORAGES, Network

_NOISE = 1e-13
_CELL = 1000  # the cost of rounding up a remainder of 0


def _steps(limit_lb: Floats, step_lb: float) -> Floats:
    return np.floor(limit_lb / step_lb * (1 + _NOISE))


def round_orders(pounds: Floats, limit_lb: Floats, supply_lb: float, step_lb: float) -> Floats:
    """Whole multiples of `step_lb` by largest remainder, within each limit and the supply.

    Among equal remainders the smaller allocation goes first, then the earlier row.
    """
    exact, most = pounds / step_lb, _steps(limit_lb, step_lb)
    steps = np.minimum(np.floor(exact), most)
    total = min(math.fsum(exact.tolist()) * (1 + 100 * _NOISE), supply_lb / step_lb * (1 + _NOISE))
    remainder = (exact - steps).round(7)
    queue = np.lexsort((exact.round(7), -remainder))
    queue = queue[((remainder > 0) & (steps < most))[queue]]
    steps[queue[: max(int(total - steps.sum()), 0)]] += 1
    return np.minimum((steps * step_lb).round(9), limit_lb)


def round_lines(network: Network, table: Floats, order_lb: Floats, step_lb: float) -> Floats:
    """Round pounds by agency and line so that no limit is passed, and so that each agency's
    lines add up to its rounded total, `order_lb`, wherever whole steps allow that.

    All is rounded down, and a flow of least cost hands out the steps that are left.
    """
    stock, (n, lines) = network.stock, table.shape
    if lines == 1:
        return order_lb[:, None]
    exact = (table / step_lb).round(9)
    steps = np.floor(table / step_lb)
    stored = stock.storage[:, None] == np.arange(len(STORAGES))
    wanted = (order_lb / step_lb).round() - steps.sum(axis=1)
    most = _steps(network.room_lb, step_lb) - steps.sum(axis=1)
    due = np.minimum(np.floor(exact.sum(axis=1) + 1e-7) - steps.sum(axis=1), wanted)
    spare = np.minimum(np.ceil(exact.sum(axis=1) - 1e-7) - steps.sum(axis=1), most) - wanted
    left = _steps(stock.by_line(stock.pounds), step_lb) - steps.sum(axis=0)
    owed = np.minimum(np.ceil(exact.sum(axis=0) - 1e-7) - steps.sum(axis=0), left)

    flow, source, sink = SimpleMinCostFlow(), 0, 1

    def arcs(*parts: Any) -> Any:
        tails, heads, capacity, cost = (part.ravel() for part in np.broadcast_arrays(*parts))
        return flow.add_arcs_with_capacity_and_unit_cost(
            tails, heads, np.maximum(capacity, 0).astype(np.int64), cost.astype(np.int64)
        )

    line = 2 + np.arange(lines)
    agency = 2 + lines + np.arange(n)
    shelf = 2 + lines + n + np.arange(n * len(STORAGES)).reshape(n, -1)
    who, what = np.nonzero(exact)
    into, cost = shelf[who, stock.storage[what]], (_CELL * (1 - exact + steps)[who, what]).round()
    arcs(source, line, owed, 0)
    arcs(source, line, left - owed, 2 * _CELL)
    once, again = arcs(line[what], into, 1, cost), arcs(line[what], into, lines, 3 * _CELL)
    arcs(shelf, agency[:, None], _steps(network.storage_room_lb, step_lb) - steps @ stored, 0)
    for capacity, rank in ((due, 0), (wanted - due, 1), (spare, 2)):
        arcs(agency, sink, capacity, 20 * _CELL * rank)
    total = max(int(wanted.sum()), 0)
    flow.set_node_supply(source, total)
    flow.set_node_supply(sink, -total)
    if (status := flow.solve_max_flow_with_min_cost()) != flow.OPTIMAL:
        raise SolverError(f"Rounding the orders ended with status {status.name}.")
    steps[who, what] += flow.flows(once) + flow.flows(again)
    rounded: Floats = (steps * step_lb).round(9)
    return rounded
