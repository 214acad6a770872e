"""The model of Sengul Orgut, Ivy, Uzsoy and Wilson (2016), on GLOP.

Ship the most pounds while each agency's share of them stays within K of its share of demand.
It has many optima, so its equity depends on the solver's choice.
"""

import numpy as np
from ortools.linear_solver.python import model_builder_helper as helper
from scipy import sparse

from foodbank.errors import SolverError
from foodbank.model.glop import linear_program, optimum
from foodbank.model.month import Floats, Month

# GLOP's presolve would settle the ties by pushing every share to a limit, the least equitable way.
_PARAMETERS = "use_preprocessing:false use_scaling:false"


class Benchmark:
    """The variables are each agency's share of the pounds shipped, and w = supply / pounds shipped.

    Minimising w is then linear, and K stands only in the shares' bounds: one matrix serves every K.
    """

    def __init__(self, month: Month) -> None:
        self._month, n = month, month.n
        self._fair = month.demand_lb / month.demand_lb.sum()
        self._capacity_lb = np.fmin(month.capacity_lb, month.supply_lb)
        self._most = np.fmin(month.capacity_lb / month.supply_lb, 1)
        self._model = _minimise_last(  # share ≤ most · w
            [(1, -self._most)], np.zeros(n), np.append(np.zeros(n), 1), np.full(n + 1, np.inf)
        )

    def solve(self, k: float) -> Floats:
        """Pounds for each agency of the month."""
        return self._pounds(self._optimum(k))

    def solve_all(self, ks: Floats) -> Floats:
        """Pounds at each of a sorted series of K.

        The least w is convex in K. So where a solve between two others falls on their chord, w is
        linear there, and the same blend of two optima is an optimum at every K between them.
        """
        found = np.empty((len(ks), self._month.n + 1))
        found[0], found[-1] = self._optimum(ks[0]), self._optimum(ks[-1])

        def blend(first: int, last: int) -> Floats:
            weight = (ks[first : last + 1, None] - ks[first]) / ((ks[last] - ks[first]) or 1)
            return (1 - weight) * found[first] + weight * found[last]  # type: ignore[no-any-return]

        spans = [(0, len(ks) - 1)]
        while spans:
            first, last = spans.pop()
            if last - first > 1:
                middle = (first + last) // 2
                found[middle] = self._optimum(ks[middle])
                halves = [(first, middle), (middle, last)]
                if blend(first, last)[middle - first, -1] > found[middle, -1] * (1 + 1e-10):
                    spans += halves
                    continue
                for start, end in halves:
                    found[start : end + 1] = blend(start, end)
        return self._pounds(found)

    def _optimum(self, k: float) -> Floats:
        lower, upper = np.maximum(self._fair - k, 0).tolist(), (self._fair + k).tolist()
        for agency in range(self._month.n):
            self._model.set_var_lower_bound(agency, lower[agency])
            self._model.set_var_upper_bound(agency, upper[agency])
        try:
            return optimum(self._model, _PARAMETERS)
        except SolverError:  # Sizes that lie many orders apart need the scaling.
            return optimum(self._model, "")

    def _pounds(self, found: Floats) -> Floats:
        shares: Floats = np.clip(found[..., :-1] / found[..., -1:], 0, self._most)
        return shares * self._month.supply_lb

    def most_equitable(self, k: float | Floats) -> Floats:
        """Pounds for each agency of the month, along the last axis, at one K or at many.

        Of the optima, this has the highest lowest fill rate, then next lowest, and so on: one
        common fill rate rises until all is placed, and each agency stops at the top of its band.
        That rate is at least the mean, so nobody is left below the bottom of a band.
        """
        limit = np.asarray(k, float)[..., None]
        demand_lb, shipped_lb = self._month.demand_lb, self._most_shipped_lb(limit)
        top_lb = np.minimum(self._capacity_lb, (self._fair + limit) * shipped_lb)
        order = np.argsort(top_lb / demand_lb)
        held_lb = np.take_along_axis(top_lb, order, -1)
        rising_lb = demand_lb[order[..., ::-1]].cumsum(-1)[..., ::-1]
        rates = (shipped_lb - (held_lb.cumsum(-1) - held_lb)) / rising_lb
        pounds: Floats = np.minimum(top_lb, rates.max(-1, keepdims=True) * demand_lb)
        return pounds

    def _most_shipped_lb(self, limit: Floats) -> Floats:
        """Any set of agencies must take a least share of the total, so its capacity bounds that.

        The tightest set is one agency, at the bottom of its band, or those who fill up first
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
        """K_U, the least K at which all the supply ships, or all that the capacities admit.

        It covers each agency's shortfall from its fair share, and lets the others make all up.
        """
        shipped_lb = min(self._month.supply_lb, self._capacity_lb.sum())
        room = np.sort(self._capacity_lb / shipped_lb - self._fair)
        made_up = (room - room.cumsum()) / np.arange(self._month.n, 0, -1)
        return float(max(-room[0], made_up.max(), 0.0))


def _minimise_last(
    blocks: list[tuple[int, Floats]], limits: Floats, lower: Floats, upper: Floats
) -> helper.ModelBuilderHelper:
    """Shares that sum to 1, and a last variable. A block gives each share one row, with these two
    coefficients on that share and on the last variable, and at most its limit.
    """
    n = len(lower) - 1
    values = [np.column_stack([np.full(n, own), last]).ravel() for own, last in blocks]
    columns = [np.column_stack([np.arange(n), np.full(n, n)]).ravel()] * len(blocks)
    starts = np.append(np.arange(0, 2 * len(limits) + 1, 2), 2 * len(limits) + n)
    matrix = (
        np.concatenate([*values, np.ones(n)]),
        np.concatenate([*columns, np.arange(n)]),
        starts,
    )
    return linear_program(
        lower,
        upper,
        np.append(np.zeros(n), 1),
        np.append(np.full(len(limits), -np.inf), 1),
        np.append(limits, 1),
        sparse.csr_matrix(matrix),
    )
