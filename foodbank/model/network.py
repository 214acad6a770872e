"""Who can take which food: the stock, and the agencies with their limits."""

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


@dataclass(frozen=True, eq=False)
class Stock:
    """A line is one kind under one program, and a lot is a line's food of one last day.

    A line that earlier rounds used up is listed too, with no lots.
    """

    storage: Ints  # of each line, as its place in STORAGES
    program: Ints  # of each line; 0 is none
    line: Ints  # of each lot
    pounds: Floats
    last_day: Floats

    @classmethod
    def plain(cls, supply_lb: float) -> "Stock":
        first = np.zeros(1, int)
        return cls(first, first, first, np.array([float(supply_lb)]), np.zeros(1))

    @cached_property
    def total_lb(self) -> float:
        return math.fsum(self.pounds.tolist())

    def by_line(self, of_lots: Floats) -> Floats:
        return np.bincount(self.line, of_lots, len(self.storage)).astype(float)


@dataclass(frozen=True, eq=False)
class Network:
    """A round to allocate. Demands and limits count from the month's first day."""

    stock: Stock
    demand_lb: Floats
    capacity_lb: Floats  # NaN where unknown
    storage_lb: Floats  # agency, storage; infinite where it has no limit of its own
    takes: Mask  # agency, program
    earlier_lb: Floats  # agency, storage: what earlier rounds gave
    lost_lb: float = 0.0  # the month's food that has neither shipped nor is in this stock

    @classmethod
    def plain(cls, supply_lb: float, demand_lb: ArrayLike, capacity_lb: ArrayLike) -> "Network":
        demand, capacity = np.asarray(demand_lb, float), np.asarray(capacity_lb, float)
        none = np.zeros((demand.size, len(STORAGES)))
        takes = np.ones((demand.size, 1), bool)
        return cls(Stock.plain(supply_lb), demand, capacity, none + np.inf, takes, none)

    @cached_property
    def has_limits(self) -> bool:
        return bool(np.isfinite(self.storage_lb).any() or self.stock.program.any())

    @cached_property
    def given_lb(self) -> Floats:
        return np.asarray(self.earlier_lb.sum(axis=1))

    @cached_property
    def supply_lb(self) -> float:
        """What has shipped this month, and what still can."""
        return self.stock.total_lb + math.fsum(self.given_lb.tolist())

    @cached_property
    def room_lb(self) -> Floats:
        return np.maximum(np.fmin(self.capacity_lb, self.demand_lb) - self.given_lb, 0)

    @cached_property
    def storage_room_lb(self) -> Floats:
        return np.clip(self.storage_lb - self.earlier_lb, 0, self.room_lb[:, None])

    def reach(self, storage: Ints, program: Ints) -> Mask:
        """For each agency and storage: whether it may take one of these lines or classes there."""
        stored = storage[:, None] == np.arange(len(STORAGES))
        return np.asarray(self.takes[:, program] @ stored)

    @cached_property
    def classes(self) -> "Classes":
        return Classes(self)

    def lifted(self, storage: int | None, program: int | None, who: int | slice) -> "Network":
        """Without one storage limit, or one program's rule, or both."""
        storage_lb, takes = self.storage_lb.copy(), self.takes.copy()
        if storage is not None:
            storage_lb[who, storage] = np.inf
        if program is not None:
            takes[who, program] = True
        return replace(self, storage_lb=storage_lb, takes=takes)


class Classes:
    """The lines in stock, joined by storage and program, and the sets of those classes.

    Totals x can be shipped exactly when, for every set, what agencies cannot store from that set,
    Σ max(0, x − room), is no more than the stock outside it (max-flow min-cut). A set with a
    storage's unrestricted food may as well hold that whole storage, so only those are listed.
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
            [network.takes[:, self.program[part]].any(axis=1) * room for part in of_storage]
            for of_storage, room in zip(parts, network.storage_room_lb.T, strict=True)
        ]
        self._choices = list(product(*(range(len(of_storage)) for of_storage in parts)))
        # The empty set comes first, and the set of all classes last.
        self.sets: Mask = np.array([a | b | c for a, b, c in product(*parts)])
        self.outside_lb: Floats = ~self.sets @ self.stock_lb

    def _subsets(self, storage: int) -> list[Mask]:
        stored: Mask = self.storage == storage
        subsets = [np.zeros(len(stored), bool)]
        for restricted in np.flatnonzero(stored & (self.program > 0)):
            subsets += [subset | (np.arange(len(stored)) == restricted) for subset in subsets]
        return subsets if (subsets[-1] == stored).all() else [*subsets, stored]

    def room_lb(self, of_set: int) -> Floats:
        """How much of a set's food each agency can store."""
        (a, b, c), (dry, chilled, frozen) = self._choices[of_set], self._room_lb
        room: Floats = dry[a] + chilled[b] + frozen[c]
        return room

    def excess_lb(self, pounds: Floats, of_set: int) -> float:
        """Above 0 if these totals need more from outside the set than there is."""
        return float(np.maximum(pounds - self.room_lb(of_set), 0).sum() - self.outside_lb[of_set])
