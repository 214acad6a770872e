"""This module puts one month's supply and agencies in the sorted form that the model works on."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from foodbank.errors import DataError

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Regime = Literal["no-supply", "utopian", "abundant", "constrained"]

# Values this close, relatively, are a tie that floating point has broken. A float has about 16
# digits, and a sum over thousands of agencies can lose the last three or four.
TIE = 1e-12
# The tolerance for a value that has passed through several such sums.
LOOSE_TIE = 10 * TIE
# The tolerance for θ, a quotient of differences, which loses more digits than a sum does.
THETA_TIE = 100 * TIE
# An agency this close to a limit, relatively, is said to be at it. It is far below one pound.
AT_LIMIT = 1e-9
# An allocation this many times a rounding excess can absorb it with no visible change.
_ABSORBS_EXCESS = 1e9


@dataclass(frozen=True, eq=False)
class Month:
    """A month holds the agencies that take part, sorted by demand and then by top fill rate.

    An agency with no demand or no capacity takes no part. Sorting first makes every sum, and so
    every answer, independent of row order.
    """

    supply_lb: float  # S
    demand_lb: Floats  # D
    capacity_lb: Floats  # C, NaN where unknown
    top_fill_rate: Floats  # t
    effective_lb: Floats  # the pounds at that fill rate
    regime: Regime
    rows: Ints  # where each agency stands in the caller's arrays
    listed: int  # the caller's agencies, with those that have no demand or no capacity

    @classmethod
    def of(
        cls,
        supply_lb: float,
        demand_lb: ArrayLike,
        capacity_lb: ArrayLike,
        most_lb: Floats | None = None,
    ) -> "Month":
        """Check and sort the caller's arrays, and return their month.

        `most_lb` stands for min(C, D) where storage limits or programs hold agencies back as well.
        """
        demand, capacity = np.asarray(demand_lb, float), np.asarray(capacity_lb, float)
        if not (math.isfinite(supply_lb) and supply_lb >= 0):
            raise DataError(f"The supply must be 0 lb or more, not {supply_lb}.")
        if demand.ndim != 1 or demand.shape != capacity.shape:
            raise DataError("Give one demand and one capacity for each agency.")
        if not (np.isfinite(demand) & (demand >= 0) & ~(capacity < 0) & ~np.isinf(capacity)).all():
            raise DataError("Demands and capacities must be finite and 0 lb or more.")
        rows = np.flatnonzero((demand > 0) & (capacity != 0))
        tied_demand = _restore_ties(demand[rows])
        most = np.fmin(capacity, demand) if most_lb is None else most_lb
        top = _restore_ties(most[rows] / demand[rows])
        order = np.lexsort((capacity[rows], top, tied_demand))
        rows, tied_demand, top = rows[order], tied_demand[order], top[order]
        effective = np.minimum(most[rows], tied_demand)
        regime = _regime(supply_lb, tied_demand, top)
        return cls(
            supply_lb, tied_demand, capacity[rows], top, effective, regime, rows, len(demand)
        )

    @property
    def n(self) -> int:
        """Return the number of agencies that take part."""
        return len(self.rows)

    @cached_property
    def groups(self) -> Ints:
        """Return the position at which each run of equal demand starts, and last of all `n`."""
        return np.append(np.flatnonzero(np.diff(self.demand_lb, prepend=0)), self.n)

    def pounds(self, fill_rate: Floats) -> Floats:
        """Return the pounds at these fill rates, with no limit passed even in the last bit."""
        full = fill_rate >= self.top_fill_rate
        pounds = np.where(full, self.effective_lb, fill_rate * self.demand_lb)
        pounds = np.minimum(pounds, self.effective_lb)
        excess = math.fsum(pounds.tolist()) - self.supply_lb
        if 0 < excess <= LOOSE_TIE * self.supply_lb:
            # Rounding has passed the supply. Take twice that off the largest allocation that is
            # not at its limit, or off all of them if they are tiny.
            largest = np.argmax(pounds if full.all() else np.where(full, 0, pounds))
            can_absorb = pounds[largest] > _ABSORBS_EXCESS * excess
            trimmed = pounds == pounds[largest] if can_absorb else pounds > 0
            pounds[trimmed] *= 1 - 2 * excess / pounds[trimmed].sum()
        return pounds

    def in_row_order(self, values: Floats, absent: float = 0.0) -> Floats:
        """Return the values in the caller's row order, with `absent` for who takes no part."""
        spread = np.full(self.listed, absent)
        spread[self.rows] = values
        return spread


def _regime(supply_lb: float, demand_lb: Floats, top: Floats) -> Regime:
    """Return which of the four regimes a month is in. Only `constrained` has a trade-off."""
    if supply_lb == 0:
        return "no-supply"
    if len(top) and supply_lb / demand_lb.sum() <= top.min() * (1 + TIE):
        return "utopian"
    return "abundant" if supply_lb >= (demand_lb @ top) * (1 - TIE) else "constrained"


def _restore_ties(values: Floats) -> Floats:
    """Return the values, with each run of nearly equal ones set to its lowest."""
    distinct, position = np.unique(values, return_inverse=True)
    starts = np.diff(distinct, prepend=-np.inf) > TIE * distinct
    tied: Floats = distinct[starts][np.cumsum(starts) - 1][position]
    return tied
