"""The linear program (the paper's Model 2) on GLOP, and its check against the exact frontier."""

from itertools import pairwise
from typing import Any

import numpy as np
from ortools.linear_solver.python import model_builder_helper as helper
from scipy import sparse

from foodbank.errors import SolverError
from foodbank.model.ends import level
from foodbank.model.month import Floats, Month

TOLERANCE = 1e-6
# The dual simplex is the faster. The others are for a month on which it loses precision.
_ATTEMPTS = (
    "use_dual_simplex:true",
    "use_preprocessing:false",
    "use_preprocessing:false use_scaling:false "
    "primal_feasibility_tolerance:1e-11 dual_feasibility_tolerance:1e-11",
)


def solve(month: Month, theta: float, parameters: str = _ATTEMPTS[0]) -> Floats:
    """GLOP's fill rates at θ, with agencies of equal demand levelled."""
    n, each = month.n, np.arange(month.n)
    # Columns are the n fill rates, then the ceiling, all in units of the mean fill rate, so that
    # GLOP's absolute tolerances mean the same in a lean month. Row 0 is the supply.
    unit = month.supply_lb / month.demand_lb.sum()
    values = np.concatenate([month.demand_lb / month.demand_lb.mean(), np.ones(n), -np.ones(n)])
    rows = np.concatenate([np.zeros(n, int), each + 1, each + 1])
    columns = np.concatenate([each, each, np.full(n, n)])
    model = linear_program(
        np.zeros(n + 1),
        np.append(month.top_fill_rate, 1.0) / unit,
        np.append(np.ones(n), -n * theta / (1 + theta)),
        np.full(n + 1, -np.inf),
        np.append(float(n), np.zeros(n)),
        sparse.csr_matrix((values, (rows, columns)), shape=(n + 1, n + 1)),
    )
    model.set_maximize(True)
    fill: Floats = optimum(model, parameters)[:n] * unit
    _require_feasible(month, fill, "GLOP's allocation")
    for start, end in pairwise(month.groups.tolist()):
        if end - start > 1:
            fill[start:end] = level(month.top_fill_rate[start:end], fill[start:end].sum())
    return fill


def linear_program(*parts: Any) -> helper.ModelBuilderHelper:
    """From the columns' lower and upper bounds, the objective, the rows' bounds and the matrix."""
    model = helper.ModelBuilderHelper()
    model.fill_model_from_sparse_data(*parts)
    return model


def optimum(model: helper.ModelBuilderHelper, parameters: str) -> Floats:
    solver = helper.ModelSolverHelper("glop")
    solver.set_solver_specific_parameters(parameters)
    solver.solve(model)
    if solver.status() != helper.SolveStatus.OPTIMAL:
        raise SolverError(f"GLOP ended with status {solver.status().name}.")
    return np.array(solver.variable_values())


def objective(fill_rate: Floats, theta: float) -> float:
    """Σ [β_i − θ(β − β_i)]."""
    return float((fill_rate - theta * (fill_rate.max() - fill_rate)).sum())


def confirm(month: Month, theta: float, exact: Floats) -> None:
    """Fail unless GLOP, at a θ inside the point's interval, agrees with the exact allocation."""
    _require_feasible(month, exact, "The exact allocation")
    for parameters in _ATTEMPTS:
        try:
            return _require_agreement(solve(month, theta, parameters), exact, theta)
        except SolverError as error:
            fault = error
    raise fault


def _require_agreement(fill: Floats, exact: Floats, theta: float) -> None:
    same = np.abs(fill - exact).max() <= TOLERANCE * exact.max()
    # In an interval narrower than its tolerances GLOP may stop at a neighbour that is as good.
    gap = abs(objective(fill, theta) - objective(exact, theta)) / (1 + theta)
    if not (same or gap <= TOLERANCE / 10 * exact.sum()):
        raise SolverError(f"GLOP and the exact frontier disagree at θ = {theta:g}.")


def _require_feasible(month: Month, fill: Floats, what: str) -> None:
    slack = TOLERANCE * max(fill.max(), 0.0)
    within = (fill >= -slack) & (fill <= month.top_fill_rate + slack)
    if not (within.all() and fill @ month.demand_lb <= month.supply_lb * (1 + TOLERANCE)):
        raise SolverError(f"{what} passes a limit of supply, demand or capacity.")
