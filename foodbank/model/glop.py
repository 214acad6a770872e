"""This module solves the paper's Model 2 with GLOP, and checks the exact frontier against it.

The program maximises Σ [β_i − θ (β − β_i)]: the sum of fill rates, less θ times each one's gap to
the ceiling β. No fill rate may pass its top or the ceiling, nor the pounds the supply.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
from ortools.linear_solver.python import model_builder_helper as helper
from scipy import sparse

from foodbank.errors import SolverError
from foodbank.model.blocks import Blocks
from foodbank.model.ends import level
from foodbank.model.month import TIE, Floats, Month

# How far GLOP's answer may lie from ours, relatively. Its own tolerances are about 1e-8.
TOLERANCE = 1e-6
# Above this many agencies GLOP works on blocks: the whole program's time grows as their square.
MOST_SOLVED_WHOLE = 2000
# GLOP's settings, tried in turn. The dual simplex is the fastest.
# The others are for a month on which it loses precision.
_ATTEMPTS = (
    "use_dual_simplex:true",
    "use_preprocessing:false",
    "use_preprocessing:false use_scaling:false "
    "primal_feasibility_tolerance:1e-11 dual_feasibility_tolerance:1e-11",
)


def solve(month: Month, theta: float, parameters: str = _ATTEMPTS[0]) -> Floats:
    """Return GLOP's fill rates at θ from the whole program, with equal demands levelled."""
    unit, ones = _mean_fill_rate(month), np.ones((1, month.n))
    pounds = month.demand_lb / month.demand_lb.mean()
    model = _program(month, theta, month.top_fill_rate[None] / unit, ones, pounds[None])
    return _levelled(month, optimum(model, parameters)[:-1] * unit)


def solve_in_blocks(month: Month, theta: float, parameters: str = _ATTEMPTS[0]) -> Floats:
    """Return what `solve` finds, from small programs, in time that grows as n log n.

    This is aggregation with refinement: agencies move in blocks. That loses nothing if a block's
    top fill rates all lie on one side of the ceiling, and its demands on one side of the demand at
    which a fill rate is just worth its pounds: GLOP's dual values then hold for the whole program.
    Other blocks are split, and GLOP solves again. Nothing here comes from the exact frontier.
    """
    unit = _mean_fill_rate(month)
    top, pounds = month.top_fill_rate / unit, month.demand_lb / month.demand_lb.mean()
    blocks = Blocks.of(top, pounds)
    while True:
        solver = _solved(_solver(parameters), _program(month, theta, *blocks.columns()))
        found = np.array(solver.variable_values())
        finer = blocks.split_at(ceiling=found[-1], price=solver.dual_value(0))
        if finer.count == blocks.count:
            return _levelled(month, blocks.fill_rates(found[:-1]) * unit)
        blocks = finer


def _mean_fill_rate(month: Month) -> float:
    """Return the unit of all columns, so that GLOP's tolerances hold in a lean month too."""
    return float(month.supply_lb / month.demand_lb.sum())


def _program(
    month: Month, theta: float, most: Floats, gain: Floats, pounds: Floats
) -> helper.ModelBuilderHelper:
    """Return Model 2 for agencies or for blocks of them. Its last column is the ceiling.

    Each array has a row for each layer of columns. A unit of a column adds `gain` to the sum of
    fill rates, and takes `pounds`, in mean demands, from the supply in row 0. Each later row holds
    one stack of layers under the ceiling.
    """
    stacks, each = most.shape[1], np.arange(most.size)
    values = np.concatenate([pounds.ravel(), np.ones(most.size), -np.ones(stacks)])
    rows = np.concatenate([np.zeros_like(each), each % stacks + 1, np.arange(stacks) + 1])
    columns = np.concatenate([each, each, np.full(stacks, most.size)])
    model = linear_program(
        np.zeros(most.size + 1),
        np.append(most, 1 / _mean_fill_rate(month)),
        np.append(gain, -month.n * theta / (1 + theta)),
        np.full(stacks + 1, -np.inf),
        np.append(float(month.n), np.zeros(stacks)),
        sparse.csr_matrix((values, (rows, columns))),
    )
    model.set_maximize(True)
    return model


def _levelled(month: Month, fill: Floats) -> Floats:
    """Return GLOP's fill rates, with agencies of equal demand brought to one level.

    The program does not mind which of them gets the food, so GLOP's choice would be arbitrary.
    """
    _require_feasible(month, fill, "GLOP's allocation")
    top, starts, ends = month.top_fill_rate, month.groups[:-1], month.groups[1:]
    short = np.logical_or.reduceat(fill < np.minimum(top, fill.max()) * (1 - TIE), starts)
    uneven = short & np.logical_or.reduceat(fill > 0, starts) & (ends - starts > 1)
    for start, end in zip(starts[uneven], ends[uneven], strict=True):
        fill[start:end] = level(top[start:end], fill[start:end].sum())
    return fill


def linear_program(*parts: Any) -> helper.ModelBuilderHelper:
    """Return a program from its columns' bounds, objective, rows' bounds and matrix.

    Each pair of bounds is two arguments, the lower first.
    """
    model = helper.ModelBuilderHelper()
    model.fill_model_from_sparse_data(*parts)
    return model


def optimum(model: helper.ModelBuilderHelper, parameters: str) -> Floats:
    """Return the values of a program's columns at GLOP's optimum."""
    return optima([model], parameters)[0]


def optima(models: Iterable[helper.ModelBuilderHelper], parameters: str) -> list[Floats]:
    """Return the optimum of each program. Each is solved afresh, with no warm start."""
    solver = _solver(parameters)
    return [np.array(_solved(solver, model).variable_values()) for model in models]


def _solver(parameters: str) -> helper.ModelSolverHelper:
    solver = helper.ModelSolverHelper("glop")
    solver.set_solver_specific_parameters(parameters)
    return solver


def _solved(
    solver: helper.ModelSolverHelper, model: helper.ModelBuilderHelper
) -> helper.ModelSolverHelper:
    solver.solve(model)
    if solver.status() != helper.SolveStatus.OPTIMAL:
        raise SolverError(f"GLOP ended with status {solver.status().name}.")
    return solver


def objective(fill_rate: Floats, theta: float) -> float:
    """Return Model 2's objective, Σ [β_i − θ(β − β_i)], for these fill rates."""
    return float((fill_rate - theta * (fill_rate.max() - fill_rate)).sum())


def confirm(month: Month, theta: float, exact: Floats) -> None:
    """Fail unless GLOP, at a θ inside the point's interval, agrees with the exact allocation."""
    _require_feasible(month, exact, "The exact allocation")
    solved = solve if month.n <= MOST_SOLVED_WHOLE else solve_in_blocks
    for parameters in _ATTEMPTS:
        try:
            return _require_agreement(solved(month, theta, parameters), exact, theta)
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
