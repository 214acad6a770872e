"""This module solves the benchmark model of Sengul Orgut, Ivy, Uzsoy and Wilson (2016).

Ship the most pounds while each agency's share of them stays within K of its share of demand.
The total is unique, but it can be split in many ways: `solve` gives GLOP's, and `most_equitable`
the best for equity. Both give pounds for each agency of the month, along the last axis, at one K
or at many.
"""

import numpy as np

from foodbank.model.linear import Constraint, Program, Term
from foodbank.model.month import Floats, Month
from foodbank.model.water_filling import water_fill

# Without presolve, GLOP splits the total nearly as it does on the program as its authors write it.
_PARAMETERS = "use_preprocessing:false"


class Benchmark:
    """A benchmark is that model for one month."""

    def __init__(self, month: Month) -> None:
        self._month = month
        self._fair = month.demand_lb / month.demand_lb.sum()
        self._capacity_lb = np.fmin(month.capacity_lb, month.supply_lb)

    def solve(self, k: float | Floats) -> Floats:
        """Return the pounds at GLOP's own optimum, solved afresh at each K.

        Once the total is known, each agency's band is just the bounds of its share.
        """
        limit = np.asarray(k, float).reshape(-1, 1)
        shipped_lb = self._most_shipped_lb(limit)
        upper = np.minimum(self._fair + limit, self._capacity_lb / shipped_lb)
        lower = np.clip(self._fair - limit, 0, upper)
        program = Program()
        share = program.add_variables(most=np.ones(self._month.n), gain=1.0)
        program.require(Constraint("total", [Term(0, share)], at_most=np.ones(1)))
        shares = program.maximise_within(zip(lower, upper, strict=True), _PARAMETERS)
        pounds: Floats = np.clip(shares, lower, upper) * shipped_lb
        return pounds.reshape(*np.shape(k), -1)

    def most_equitable(self, k: float | Floats) -> Floats:
        """Return the optimum with the highest lowest fill rate, and so on (leximin).

        One common fill rate rises until all is placed, and each agency stops at the top of its
        band. That rate is at least the mean, so nobody is left below the bottom of a band.
        """
        limit = np.asarray(k, float)[..., None]
        demand_lb, shipped_lb = self._month.demand_lb, self._most_shipped_lb(limit)
        top_lb = np.minimum(self._capacity_lb, (self._fair + limit) * shipped_lb)
        k_number, agency = np.indices((limit.size, self._month.n)).reshape(2, -1)
        pounds = water_fill(shipped_lb.ravel(), demand_lb[agency], top_lb.ravel(), group=k_number)
        return pounds.reshape(top_lb.shape)

    def _most_shipped_lb(self, limit: Floats) -> Floats:
        """Return the most pounds that can ship at each K.

        Any set of agencies must take a least share of the total, so the set's capacity bounds the
        total. The tightest set is one agency at the bottom of its band, or those who fill up first
        while the rest stand at the top of theirs.
        """
        order = np.argsort(self._capacity_lb / (self._fair + limit))
        rest = np.arange(self._month.n)[::-1]
        shares = np.array([self._fair - limit, self._fair[order].cumsum(-1) - rest * limit])
        room_lb = np.array(
            np.broadcast_arrays(self._capacity_lb, self._capacity_lb[order].cumsum(-1))
        )
        bounds_lb = np.divide(room_lb, shares, out=np.full_like(shares, np.inf), where=shares > 0)
        return np.minimum(bounds_lb.min((0, -1)), self._month.supply_lb)[..., None]  # type: ignore[no-any-return]

    def k_upper(self) -> float:
        """Return K_U, the least K at which all that the capacities admit of the supply ships.

        It must cover each agency's shortfall from its fair share, and let the others make all of
        them up.
        """
        shipped_lb = min(self._month.supply_lb, self._capacity_lb.sum())
        room = np.sort(self._capacity_lb / shipped_lb - self._fair)
        made_up = (room - room.cumsum()) / np.arange(self._month.n, 0, -1)
        return float(max(-room[0], made_up.max(), 0.0))
