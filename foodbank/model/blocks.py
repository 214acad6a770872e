"""This module groups agencies that move together, so that a large month makes a small program."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from foodbank.model.month import Floats, Ints

# A split cuts a block into this many pieces. More pieces mean fewer but larger programs.
_PIECES = 6
_NEAR = 1e-9  # The solver cannot tell values this close apart, relatively.


@dataclass(frozen=True, eq=False)
class Blocks:
    """Blocks divide the agencies into groups, each of which is two columns of the program.

    The columns are layers. The first lifts all the block's agencies alike, up to its lowest top
    fill rate. The second lifts each in proportion to what then remains of its own. So the layers'
    sum is the block's highest fill rate, and no agency passes its top.
    """

    values: Floats  # two rows: each agency's top fill rate, and its demand
    ranks: Ints  # of those values, with ties ranked alike
    block: Ints  # the number of each agency's block

    @classmethod
    def of(cls, top: Floats, demand: Floats) -> "Blocks":
        """Return all the agencies as one block."""
        ranks = np.array([_ranks(top), _ranks(demand)])
        return cls(np.array([top, demand]), ranks, np.zeros(len(top), int))

    @cached_property
    def count(self) -> int:
        """Return the number of blocks."""
        return int(self.block.max()) + 1

    def columns(self) -> tuple[Floats, Floats, Floats]:
        """Return each layer's height, and the fill rate and pounds in one unit of that height.

        Each of the three arrays has a row for each layer and a column for each block.
        """
        least, most = self._range(self.values[0])
        gain, pounds = (
            np.array([np.bincount(self.block, lift * weight) for lift in self._lifts], float)
            for weight in (1, self.values[1])
        )
        return np.array([least, most - least]), gain, pounds

    def fill_rates(self, columns: Floats) -> Floats:
        """Return each agency's fill rate, from the values that GLOP gave the columns."""
        return np.asarray((columns.reshape(2, -1)[:, self.block] * self._lifts).sum(0))

    def split_at(self, ceiling: float, price: float) -> "Blocks":
        """Return finer blocks, in which those that the solution cuts through are split.

        A block is cut through if its top fill rates span the ceiling, or if its demands span the
        one whose pounds cost exactly 1 at this price.
        """
        top, cost = self._range(self.values[0] / ceiling), self._range(self.values[1] * price)
        served, block = cost[0] < 1 + _NEAR, self.block
        for ranks, (least, most) in zip(self.ranks, (top, cost), strict=True):
            spans = served & (least < 1 + _NEAR) & (most > 1 - _NEAR) & (most - least > _NEAR)
            first, last = (end.astype(int)[self.block] for end in self._range(ranks.astype(float)))
            piece = (ranks - first) * _PIECES // (last - first + 1)
            block = block * _PIECES + np.where(spans[self.block], piece, 0)
        return Blocks(self.values, self.ranks, _ranks(block))

    @cached_property
    def _lifts(self) -> Floats:
        """Return what a unit of each layer adds to each agency's fill rate."""
        least, most = self._range(self.values[0])
        height = np.where(most > least, most - least, 1)
        above = (self.values[0] - least[self.block]) / height[self.block]
        return np.array([np.ones_like(above), above])

    def _range(self, values: Floats) -> tuple[Floats, Floats]:
        """Return the least and the greatest of these values in each block."""
        least, most = np.full(self.count, np.inf), np.full(self.count, -np.inf)
        np.minimum.at(least, self.block, values)
        np.maximum.at(most, self.block, values)
        return least, most


def _ranks(values: Floats | Ints) -> Ints:
    """Return each value's rank among the distinct values, from 0."""
    return np.unique(values, return_inverse=True)[1]
