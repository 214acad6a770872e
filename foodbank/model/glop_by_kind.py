"""This module has GLOP check a round that has storage limits or programs.

The program's columns y are each agency's pounds of each class of food. Agencies are joined where
that loses nothing: those with the same programs, and whose pounds pass the same sums of their
storage limits, meet every cut of the network as one agency would.
"""

from collections.abc import Callable
from itertools import product

import numpy as np
from scipy import sparse

from foodbank.errors import SolverError
from foodbank.model.glop import TOLERANCE, linear_program, objective, optimum
from foodbank.model.month import AT_LIMIT, Floats, Ints
from foodbank.model.network import STORAGES, Network
from foodbank.model.tradeoff import TradeOff

# GLOP's settings, tried in turn. The later ones are for a round on which it loses precision.
_ATTEMPTS = ("", "use_preprocessing:false", "use_preprocessing:false use_scaling:false")
# A column for each subset of the storages, so that `room @ _SUMS` gives every sum of limits.
_SUMS = np.array(list(product((0.0, 1.0), repeat=len(STORAGES)))).T


def confirm(trade_off: TradeOff, point: int, fill_rate: Floats, pounds: Floats) -> None:
    """Fail unless GLOP agrees with the fair shares, and with their cut at the point's θ."""
    network, fair = trade_off.network, trade_off.fair
    if fair and network.stock.total_lb:
        _confirm_fair(network, fair.pounds, fair.levels)
    if trade_off.month.regime == "constrained":
        _confirm_cut(trade_off, trade_off.frontier.inner_theta(point), fill_rate, pounds)


class _Groups:
    """The groups of joined agencies give the columns y, with their rows of stock and storage.

    Agencies that differ in one of the `marks` are never joined.
    """

    def __init__(self, network: Network, rows: Ints, pounds: Floats, *marks: Floats) -> None:
        classes, room, takes = network.classes, network.storage_room_lb[rows], network.takes[rows]
        keys = np.column_stack([takes, pounds[:, None] > room @ _SUMS, *marks])
        _, first, self.of = np.unique(keys, return_index=True, return_inverse=True, axis=0)
        self.count, self.unit = len(first), network.stock.total_lb / max(len(first), 1) or 1.0
        each, stored = sparse.eye(self.count), np.arange(len(STORAGES))[:, None] == classes.storage
        stocked = sparse.kron(np.ones((1, self.count)), np.eye(len(classes.storage)))
        self.matrix = sparse.vstack([stocked, sparse.kron(each, stored.astype(float))])
        room_lb = np.column_stack([self.sum(column) for column in room.T])
        self.limits = np.append(classes.stock_lb, room_lb) / self.unit
        self.totals = sparse.kron(each, np.ones((1, len(classes.storage))))
        self.upper = np.where(takes[first][:, classes.program], np.inf, 0).ravel()

    def sum(self, values: Floats) -> Floats:
        """Return the sum of the agencies' values in each group."""
        return np.bincount(self.of, values, self.count).astype(float)

    def most(self, values: Floats) -> Floats:
        """Return the greatest of the agencies' values in each group."""
        most = np.full(self.count, -np.inf)
        np.maximum.at(most, self.of, values)
        return most


def _confirm_fair(network: Network, fair_lb: Floats, levels: list[float]) -> None:
    """Fail unless the fair shares are optimal when poorer agencies' pounds weigh more.

    The feasible totals form a polymatroid, on which filling in order of weight is optimal. So
    passing this check also shows that the fair shares ship the most.
    """
    rows = np.flatnonzero(network.demand_lb > 0)
    fill = (network.given_lb + fair_lb)[rows] / network.demand_lb[rows]
    weight = (1 + len(levels) - np.searchsorted(levels, fill * (1 - AT_LIMIT))).astype(float)
    groups = _Groups(network, rows, network.room_lb[rows], weight)
    gain = groups.most(weight) @ groups.totals
    _require_agreement(
        "the fair fill rates",
        lambda y: (
            abs(gain @ y * groups.unit - weight @ fair_lb[rows]) <= TOLERANCE * network.supply_lb
        ),
        groups.upper,
        gain,
        np.append(groups.limits, groups.sum(network.room_lb[rows]) / groups.unit),
        sparse.vstack([groups.matrix, groups.totals]),
    )


def _confirm_cut(trade_off: TradeOff, theta: float, exact: Floats, pounds: Floats) -> None:
    """Fail unless GLOP's optimum of Model 2 at θ is as good as the exact fill rates.

    The program has one more column for each group and one for the ceiling. It is exact between the
    frontier points on either side, which is enough because the objective is concave.
    """
    network, month = trade_off.network, trade_off.month
    top, unit, pounds = month.top_fill_rate, exact.max() or 1.0, pounds[month.rows]
    # Agencies that get nothing, that stop at their own top, and that reach the ceiling stay apart.
    standing = np.count_nonzero([top > 0, top >= exact.max()], axis=0).astype(float)
    groups = _Groups(network, month.rows, pounds, standing)
    base = np.where(top >= exact.max(), unit, top)  # The fill rate is base · the group's column.
    highest = -groups.most(-top / np.where(base > 0, base, 1))
    need = groups.sum(np.where(pounds > 0, base * month.demand_lb, 0.0)) / groups.unit
    given = groups.sum(np.where(pounds > 0, network.given_lb[month.rows], 0.0)) / groups.unit

    def agrees(found: Floats) -> bool:
        fill = base * found[len(groups.upper) : -1][groups.of]
        gap = abs(objective(fill, theta) - objective(exact, theta)) / (1 + theta)
        return bool(gap <= TOLERANCE * (exact.sum() or 1))

    ceiling = -np.ones((groups.count, 1))
    _require_agreement(
        f"the exact frontier at θ = {theta:g}",
        agrees,
        np.concatenate([groups.upper, highest, [np.inf]]),
        np.concatenate(
            [np.zeros(len(groups.upper)), groups.sum(base) / unit, [-month.n * theta / (1 + theta)]]
        ),
        np.concatenate([groups.limits, given, np.zeros(groups.count)]),
        sparse.bmat(
            [
                [groups.matrix, None, None],
                [-groups.totals, sparse.diags(need), None],
                [None, sparse.diags(groups.most(base) / unit), ceiling],
            ]
        ),
    )


def _require_agreement(
    what: str,
    agrees: Callable[[Floats], bool],
    upper: Floats,
    gain: Floats,
    limits: Floats,
    matrix: object,
) -> None:
    """Maximise `gain` with GLOP, and fail unless `agrees` accepts an optimum."""
    none = np.full(len(limits), -np.inf)
    model = linear_program(
        np.zeros(len(upper)), upper, gain, none, limits, sparse.csr_matrix(matrix)
    )
    model.set_maximize(True)
    fault = SolverError(f"GLOP disagrees with {what}.")
    for parameters in _ATTEMPTS:
        try:
            if agrees(optimum(model, parameters)):
                return
        except SolverError as error:
            fault = error
    raise fault
