"""This module holds what GLOP's checks of a round share: who gets which class of food.

Agencies are joined into groups where that loses nothing, which keeps the programs small. Those with
the same programs, and whose pounds pass the same sums of their storage limits, meet every cut of
the network as one agency would.
"""

from collections.abc import Callable
from itertools import product

import numpy as np
from numpy.typing import NDArray

from foodbank.errors import SolverError
from foodbank.model.linear import Constraint, Optimum, Program, Term
from foodbank.model.month import Floats, Ints
from foodbank.model.network import STORAGES, Network

# GLOP's settings, tried in turn. The later ones are for a round on which it loses precision.
_ATTEMPTS = ("", "use_preprocessing:false", "use_preprocessing:false use_scaling:false")
# A column for each subset of the storages, so that `room @ _SUMS` gives every sum of limits.
_SUMS = np.array(list(product((0.0, 1.0), repeat=len(STORAGES)))).T


def likeness(network: Network, pounds: Floats) -> Ints:
    """Return a number for each agency, which is the same for those that may be joined."""
    traits = np.column_stack([network.takes, pounds[:, None] > network.storage_room_lb @ _SUMS])
    as_bits: Ints = traits @ (1 << np.arange(traits.shape[1]))
    return as_bits


class Groups:
    """The groups of a round's agencies. Agencies that differ in one of `marks` are never joined.

    A mark is a whole number for each agency. The programs count food in `unit_lb`, a group's mean
    share of the stock, so that GLOP's tolerances hold at any size.
    """

    def __init__(self, network: Network, *marks: NDArray[np.integer]) -> None:
        self.network = network
        keys = np.ravel_multi_index(marks, [mark.max(initial=0) + 1 for mark in marks])
        _, self._first, self.of_agency = np.unique(keys, return_index=True, return_inverse=True)
        self.count = len(self._first)
        self.unit_lb = network.stock.total_lb / max(self.count, 1) or 1.0
        self.numbers = np.arange(self.count)

    def sum(self, values: Floats) -> Floats:
        """Return the sum of the agencies' values in each group."""
        return np.bincount(self.of_agency, values, self.count).astype(float)

    def most(self, values: Floats) -> Floats:
        """Return the greatest of the agencies' values in each group."""
        most = np.full(self.count, -np.inf)
        np.maximum.at(most, self.of_agency, values)
        return most

    def add_food(self, program: Program, worth: Floats) -> Ints:
        """Add a variable for each group's food of each class, within the stock and its storage.

        A unit of a group's food gains its `worth`. Return the variables, with a row for each group.
        """
        may_take = self.network.takes[self._first][:, self.network.classes.program]
        food = program.add_variables(most=np.where(may_take, np.inf, 0), gain=worth[:, None])
        program.require(self._stock(food), self._storage(food))
        return food

    def _stock(self, food: Ints) -> Constraint:
        """Return the rule that no more of a class goes out than is in stock."""
        stock_lb = self.network.classes.stock_lb
        return Constraint("stock", [Term(np.arange(len(stock_lb)), food)], stock_lb / self.unit_lb)

    def _storage(self, food: Ints) -> Constraint:
        """Return the rule that a group gets no more of a storage's food than it has room for."""
        room_lb = np.column_stack([self.sum(room) for room in self.network.storage_room_lb.T])
        row = self.numbers[:, None] * len(STORAGES) + self.network.classes.storage
        return Constraint("storage", [Term(row, food)], room_lb.ravel() / self.unit_lb)


def require_agreement(what: str, program: Program, agrees: Callable[[Optimum], bool]) -> None:
    """Maximise the program with GLOP, and fail unless `agrees` accepts an optimum."""
    fault = SolverError(f"GLOP disagrees with {what}.")
    for parameters in _ATTEMPTS:
        try:
            if agrees(program.maximise(parameters)):
                return
        except SolverError as error:
            fault = error
    raise fault
