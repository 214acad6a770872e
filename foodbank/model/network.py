"""This module describes who can take which food: the stock, and the agencies with their limits."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np
from numpy.typing import ArrayLike, NDArray

from foodbank.model.month import Floats, Ints

Mask = NDArray[np.bool_]
STORAGES = ("dry", "chilled", "frozen")
MOST_PROGRAMS = 4  # The sets of classes grow eightfold with each.
ALL_CLASSES = -1  # The last of `Classes.sets` is the set of all classes.


@dataclass(frozen=True, eq=False)
class Stock:
    """The stock is the food of one round, in lines and lots.

    A line is one kind under one program, and a lot is a line's food of one last day. A line that
    earlier rounds used up is listed too, with no lots.
    """

    storage: Ints  # of each line, as its place in STORAGES
    program: Ints  # of each line; 0 is none
    line: Ints  # of each lot
    pounds: Floats
    last_day: Floats

    @classmethod
    def plain(cls, supply_lb: float) -> "Stock":
        """Return a stock of one lot, with no program."""
        first = np.zeros(1, int)
        return cls(first, first, first, np.array([float(supply_lb)]), np.zeros(1))

    @cached_property
    def total_lb(self) -> float:
        """Return the pounds of all lots."""
        return math.fsum(self.pounds.tolist())

    def by_line(self, of_lots: Floats) -> Floats:
        """Return the sum of the lots' values for each line."""
        return np.bincount(self.line, of_lots, len(self.storage)).astype(float)


@dataclass(frozen=True, eq=False)
class Network:
    """A network is a round to allocate. Demands and limits count from the month's first day."""

    stock: Stock
    demand_lb: Floats
    capacity_lb: Floats  # NaN where unknown
    storage_lb: Floats  # agency, storage; infinite where it has no limit of its own
    takes: Mask  # agency, program
    earlier_lb: Floats  # agency, storage: what earlier rounds gave
    lost_lb: float = 0.0  # the month's food that has neither shipped nor is in this stock
    minimum_lb: Floats | float = 0.0  # what each agency gets before the policy shares the rest
    was_at_minimum: Mask | bool = False  # whether its earlier pounds are just that minimum

    @classmethod
    def plain(cls, supply_lb: float, demand_lb: ArrayLike, capacity_lb: ArrayLike) -> "Network":
        """Return the paper's case: one kind of food, and no limit but each agency's capacity."""
        demand, capacity = np.asarray(demand_lb, float), np.asarray(capacity_lb, float)
        none = np.zeros((demand.size, len(STORAGES)))
        takes = np.ones((demand.size, 1), bool)
        return cls(Stock.plain(supply_lb), demand, capacity, none + np.inf, takes, none)

    @cached_property
    def has_limits(self) -> bool:
        """Return whether any agency has a storage limit, or any food a program."""
        return bool(np.isfinite(self.storage_lb).any() or self.stock.program.any())

    @cached_property
    def given_lb(self) -> Floats:
        """Return what the month's earlier rounds gave each agency."""
        return np.asarray(self.earlier_lb.sum(axis=1))

    @cached_property
    def supply_lb(self) -> float:
        """Return the pounds that have shipped this month, and those that still can."""
        return self.stock.total_lb + math.fsum(self.given_lb.tolist())

    @cached_property
    def room_lb(self) -> Floats:
        """Return how much more each agency can take within its demand and capacity."""
        return np.maximum(np.fmin(self.capacity_lb, self.demand_lb) - self.given_lb, 0)

    @cached_property
    def storage_room_lb(self) -> Floats:
        """Return how much more each agency can take in each storage."""
        return np.clip(self.storage_lb - self.earlier_lb, 0, self.room_lb[:, None])

    @cached_property
    def promised_lb(self) -> Floats:
        """Return each agency's minimum, cut to its demand and to what it can take."""
        most_lb = np.fmin(self.capacity_lb, np.minimum(self.demand_lb, self.storage_lb.sum(axis=1)))
        promised_lb: Floats = np.minimum(self.minimum_lb, most_lb)
        return promised_lb

    def for_minimums(self) -> "Network":
        """Return the network in which agencies need only their minimums.

        Its fair shares cover the minimums, or else cut all that want the same food by one share.
        """
        return replace(self, demand_lb=self.promised_lb, minimum_lb=0.0)

    @cached_property
    def is_wanted(self) -> Mask:
        """Return, for each line, whether any agency has the storage and the program for it."""
        stock = self.stock
        can_take = self.takes[:, stock.program] & (self.storage_lb[:, stock.storage] > 0)
        return np.asarray(can_take.any(axis=0))

    def reach(self, storage: Ints, program: Ints) -> Mask:
        """Return, by agency and storage, whether it may take one of these lines or classes."""
        stored = storage[:, None] == np.arange(len(STORAGES))
        return np.asarray(self.takes[:, program] @ stored)

    @cached_property
    def classes(self) -> "Classes":
        """Return the stock joined by storage and program."""
        return Classes(self)

    def lifted(self, storage: int | None, program: int | None, who: int | slice) -> "Network":
        """Return the network with a storage limit, a program's rule or both lifted for `who`."""
        storage_lb, takes = self.storage_lb.copy(), self.takes.copy()
        if storage is not None:
            storage_lb[who, storage] = np.inf
        if program is not None:
            takes[who, program] = True
        return replace(self, storage_lb=storage_lb, takes=takes)


class Classes:
    """A class is all the food of one storage and one program. This lists them and their sets.

    By the max-flow min-cut theorem, totals x can be shipped exactly when, for every set of classes,
    what agencies cannot store from that set, Σ max(0, x − room), is no more than the stock outside
    it. A set with a storage's unrestricted food may as well hold that whole storage, so only those
    sets are listed.
    """

    def __init__(self, network: Network) -> None:
        stock = network.stock
        line_lb = stock.by_line(stock.pounds)
        keys = stock.storage * (MOST_PROGRAMS + 1) + stock.program
        found = np.unique(keys[line_lb > 0])
        self.storage, self.program = np.divmod(found, MOST_PROGRAMS + 1)
        self.of_line: Mask = keys[:, None] == found
        self.stock_lb: Floats = line_lb @ self.of_line
        parts = [self._subsets(storage) for storage in range(len(STORAGES))]
        self._room_lb = [
            [
                np.where(network.takes[:, self.program[part]].any(axis=1), room, 0.0)
                for part in of_storage
            ]
            for of_storage, room in zip(parts, network.storage_room_lb.T, strict=True)
        ]
        self._choices = list(product(*(range(len(of_storage)) for of_storage in parts)))
        # The empty set comes first, and the set of all classes last.
        self.sets: Mask = np.array(
            [dry | chilled | frozen for dry, chilled, frozen in product(*parts)]
        )
        self.outside_lb: Floats = ~self.sets @ self.stock_lb

    def _subsets(self, storage: int) -> list[Mask]:
        """Return each subset of a storage's program food, and last the whole storage."""
        stored: Mask = self.storage == storage
        subsets = [np.zeros(len(stored), bool)]
        for restricted in np.flatnonzero(stored & (self.program > 0)):
            subsets += [subset | (np.arange(len(stored)) == restricted) for subset in subsets]
        return subsets if (subsets[-1] == stored).all() else [*subsets, stored]

    def room_lb(self, of_set: int) -> Floats:
        """Return how much of a set's food each agency can store."""
        dry, chilled, frozen = self._choices[of_set]
        room: Floats = self._room_lb[0][dry] + self._room_lb[1][chilled] + self._room_lb[2][frozen]
        return room

    def excess_lb(self, pounds: Floats, of_set: int) -> float:
        """Return how much more these totals need from outside the set than there is."""
        return float(np.maximum(pounds - self.room_lb(of_set), 0).sum() - self.outside_lb[of_set])
