"""This module rounds allocations to pounds that a warehouse can pick."""

import math
from typing import Any

import numpy as np
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

from foodbank.errors import SolverError
from foodbank.model.month import Floats
from foodbank.model.network import STORAGES, Network

# A quotient this close below a whole number, relatively, is that number: 0.3 / 0.1 is 3 steps.
_NOISE = 1e-13
# Remainders that agree to this many decimals are equal, so noise never decides who is rounded up.
_REMAINDER_DECIMALS = 7
# A sum of steps this close to a whole number is that number.
WHOLE_WITHIN = 1e-7
# Orders are rounded to this many decimals, so that three steps of 0.1 lb are 0.3 lb.
_ORDER_DECIMALS = 9

# The costs of the flow, which must be whole numbers. Rounding a cell up costs less the larger its
# remainder is, and _CELL_COST with none. Each other cost outweighs the ones before it.
_CELL_COST = 1000
_BEYOND_LINE_COST = 2 * _CELL_COST  # for shipping more of a line than was allocated
_SECOND_STEP_COST = 3 * _CELL_COST  # for rounding one cell up by more than a step
_AGENCY_RANK_COST = 20 * _CELL_COST  # for serving an agency that has less claim to a step


def whole_steps(limit_lb: Floats, step_lb: float) -> Floats:
    """Return how many whole steps fit within each limit."""
    return np.floor(limit_lb / step_lb * (1 + _NOISE))


def in_pounds(steps: Floats, step_lb: float) -> Floats:
    """Return the pounds of so many steps, without the noise of the multiplication."""
    pounds: Floats = (steps * step_lb).round(_ORDER_DECIMALS)
    return pounds


class StepFlow:
    """A flow of whole steps, with a node for each line, each agency, and each of its storages."""

    source, sink = 0, 1

    def __init__(self, agencies: int, lines: int) -> None:
        self.line = 2 + np.arange(lines)
        self.agency = 2 + lines + np.arange(agencies)
        shelves = np.arange(agencies * len(STORAGES)).reshape(agencies, len(STORAGES))
        self.shelf = 2 + lines + agencies + shelves
        self._flow = SimpleMinCostFlow()

    def arcs(self, *parts: Any) -> Any:
        """Add arcs from their tails, heads, capacities and costs, and return their numbers."""
        tails, heads, capacity, cost = (part.ravel() for part in np.broadcast_arrays(*parts))
        return self._flow.add_arcs_with_capacity_and_unit_cost(
            tails, heads, np.maximum(capacity, 0).astype(np.int64), cost.astype(np.int64)
        )

    def send(self, steps: int) -> None:
        """Send as many of these steps as can go from the source to the sink, at the least cost."""
        self._flow.set_node_supply(self.source, steps)
        self._flow.set_node_supply(self.sink, -steps)
        if (status := self._flow.solve_max_flow_with_min_cost()) != self._flow.OPTIMAL:
            raise SolverError(f"Rounding the orders ended with status {status.name}.")

    def steps_on(self, arcs: Any) -> Any:
        """Return the steps that were sent along each of these arcs."""
        return self._flow.flows(arcs)


def round_orders(pounds: Floats, limit_lb: Floats, supply_lb: float, step_lb: float) -> Floats:
    """Return the pounds as whole multiples of `step_lb`, within each limit and the supply.

    This is the method of largest remainders: all are rounded down, and the steps left over go to
    those who lost the most. Among equal remainders the smaller allocation goes first, then the
    earlier row.
    """
    exact, most = pounds / step_lb, whole_steps(limit_lb, step_lb)
    steps = np.minimum(np.floor(exact), most)
    total = min(math.fsum(exact.tolist()) * (1 + 100 * _NOISE), supply_lb / step_lb * (1 + _NOISE))
    remainder = (exact - steps).round(_REMAINDER_DECIMALS)
    queue = np.lexsort((exact.round(_REMAINDER_DECIMALS), -remainder))
    queue = queue[((remainder > 0) & (steps < most))[queue]]
    steps[queue[: max(int(total - steps.sum()), 0)]] += 1
    return np.minimum(in_pounds(steps, step_lb), limit_lb)


def round_lines(network: Network, table: Floats, order_lb: Floats, step_lb: float) -> Floats:
    """Return the table of pounds by agency and line, rounded so that no limit is passed.

    Each agency's lines add up to its rounded total, `order_lb`, wherever whole steps allow that.
    Every cell is rounded down, and a flow of least cost hands out the steps that are left. It runs
    from each line through an agency's storage to the agency, so its capacities are the limits, and
    a flow of whole capacities is itself whole.
    """
    stock, (n, lines) = network.stock, table.shape
    if lines == 1:
        return order_lb[:, None]
    exact = (table / step_lb).round(_ORDER_DECIMALS)
    steps = np.floor(table / step_lb)
    stored = stock.storage[:, None] == np.arange(len(STORAGES))
    # In steps above the rounded-down table, an agency is `due` its total rounded down, `wanted`
    # makes up its order, and `spare` is how far beyond that it could go.
    wanted = (order_lb / step_lb).round() - steps.sum(axis=1)
    most = whole_steps(network.room_lb, step_lb) - steps.sum(axis=1)
    due = np.minimum(np.floor(exact.sum(axis=1) + WHOLE_WITHIN) - steps.sum(axis=1), wanted)
    spare = np.minimum(np.ceil(exact.sum(axis=1) - WHOLE_WITHIN) - steps.sum(axis=1), most) - wanted
    # A line has `left` steps in stock, of which `owed` were allocated.
    left = whole_steps(stock.by_line(stock.pounds), step_lb) - steps.sum(axis=0)
    owed = np.minimum(np.ceil(exact.sum(axis=0) - WHOLE_WITHIN) - steps.sum(axis=0), left)

    flow = StepFlow(n, lines)
    who, what = np.nonzero(exact)
    line, into = flow.line[what], flow.shelf[who, stock.storage[what]]
    cost = (_CELL_COST * (1 - exact + steps)[who, what]).round()
    room = whole_steps(network.storage_room_lb, step_lb) - steps @ stored
    flow.arcs(flow.source, flow.line, owed, 0)
    flow.arcs(flow.source, flow.line, left - owed, _BEYOND_LINE_COST)
    once = flow.arcs(line, into, 1, cost)
    again = flow.arcs(line, into, lines, _SECOND_STEP_COST)
    flow.arcs(flow.shelf, flow.agency[:, None], room, 0)
    for capacity, rank in ((due, 0), (wanted - due, 1), (spare, 2)):
        flow.arcs(flow.agency, flow.sink, capacity, _AGENCY_RANK_COST * rank)
    flow.send(max(int(wanted.sum()), 0))
    steps[who, what] += flow.steps_on(once) + flow.steps_on(again)
    return in_pounds(steps, step_lb)
