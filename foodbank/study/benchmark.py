"""The model of Sengul Orgut, Ivy, Uzsoy and Wilson (2016), on GLOP.

Ship the most pounds while each agency's share of them stays within K of its share of demand.
It has many optima, so its equity depends on the solver's choice.
"""

import numpy as np
from ortools.linear_solver.python import model_builder_helper as helper
from scipy import sparse

from foodbank.model.glop import optimum
from foodbank.model.month import Floats, Month


class Benchmark:
    """The matrix is built once. K stands in a single coefficient, in the row `band = K · total`."""

    def __init__(self, month: Month) -> None:
        self._month = month
        n, each = month.n, np.arange(month.n)
        share, ones = month.demand_lb / month.demand_lb.sum(), np.ones(month.n)
        # Columns, as shares of the supply: each agency's pounds, their total, and the band.
        self._total, self._band, self._k_row = n, n + 1, 2 * n + 1
        total, band = np.full(n, self._total), np.full(n, self._band)
        entries = [
            *((each, each, ones), (each, total, -share), (each, band, -ones)),  # ≤ 0
            *((each + n, each, ones), (each + n, total, -share), (each + n, band, ones)),  # ≥ 0
            (np.full(n + 1, 2 * n), np.arange(n + 1), np.append(ones, -1)),  # = 0
            (np.full(2, self._k_row), np.array([self._total, self._band]), np.array([-1, 1])),
        ]
        rows, columns, values = (np.concatenate(part) for part in zip(*entries, strict=True))
        self._most = np.fmin(month.capacity_lb / month.supply_lb, 1)
        self._model = helper.ModelBuilderHelper()
        self._model.fill_model_from_sparse_data(
            np.zeros(n + 2),
            np.append(self._most, [1, 1]),
            np.append(np.zeros(n), [1, 0]),
            np.append(np.full(n, -np.inf), np.zeros(n + 2)),
            np.concatenate([np.zeros(n), np.full(n, np.inf), [0, 0]]),
            sparse.csr_matrix((values, (rows, columns))),
        )
        self._model.set_maximize(True)

    def solve(self, k: float) -> Floats:
        """Pounds for each agency of the month. Each solve starts afresh, so none sways the next."""
        self._model.set_constraint_coefficient(self._k_row, self._total, -k)
        shares = optimum(self._model, "")[: self._month.n]
        return np.clip(shares, 0, self._most) * self._month.supply_lb

    def k_upper(self) -> float:
        """K_U, the least K at which all the supply ships, or all that capacities admit."""
        shipped = min(float(self._most.sum()), 1.0)
        second = helper.ModelBuilderHelper()
        second.overwrite_model(self._model)
        second.set_constraint_coefficient(self._k_row, self._total, 0)
        second.set_constraint_upper_bound(self._k_row, np.inf)
        second.set_var_lower_bound(self._total, shipped)
        second.set_var_objective_coefficient(self._total, 0)
        second.set_var_objective_coefficient(self._band, -1)
        return max(float(optimum(second, "")[self._band]) / shipped, 0.0)
