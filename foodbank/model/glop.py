"""This module solves the paper's Model 2 with GLOP, and checks the exact frontier against it.

The program maximises Σ [β_i − θ (β − β_i)]: the sum of fill rates, less θ times each one's gap to
the ceiling β. No fill rate may pass its top or the ceiling, nor the pounds the supply.
"""

import numpy as np

from foodbank.errors import SolverError
from foodbank.model.blocks import Blocks
from foodbank.model.ends import level
from foodbank.model.linear import TOLERANCE, Constraint, Program, Term
from foodbank.model.month import TIE, Floats, Ints, Month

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
    program = _program(month, theta, month.top_fill_rate[None] / unit, ones, pounds[None])
    return _levelled(month, program.maximise(parameters).values[:-1] * unit)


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
        best = _program(month, theta, *blocks.columns()).maximise(parameters)
        finer = blocks.split_at(ceiling=best.values[-1], price=best.prices["supply"][0])
        if finer.count == blocks.count:
            return _levelled(month, blocks.fill_rates(best.values[:-1]) * unit)
        blocks = finer


def _mean_fill_rate(month: Month) -> float:
    """Return the unit of all columns, so that GLOP's tolerances hold in a lean month too."""
    return float(month.supply_lb / month.demand_lb.sum())


def _program(month: Month, theta: float, most: Floats, gain: Floats, pounds: Floats) -> Program:
    """Return Model 2 for agencies or for blocks of them. Its last variable is the ceiling.

    Each array has a column for each agency or block, whose fill rate is the sum of the layers in
    that column. A unit of a layer adds `gain` to the sum of fill rates, and takes `pounds`, in mean
    demands, from the supply.
    """
    program = Program()
    layers = program.add_variables(most, gain)
    ceiling = program.add_variables(1 / _mean_fill_rate(month), -penalty_of_ceiling(month, theta))
    program.require(_within_supply(month, layers, pounds), _under_ceiling(layers, ceiling))
    return program


def penalty_of_ceiling(month: Month, theta: float) -> float:
    """Return what a unit of the ceiling costs, in the objective divided by 1 + θ."""
    return month.n * theta / (1 + theta)


def _within_supply(month: Month, layers: Ints, pounds: Floats) -> Constraint:
    """Return the rule that the pounds do not pass the supply, which is `n` in these units."""
    return Constraint("supply", [Term(0, layers, pounds)], at_most=np.array([float(month.n)]))


def _under_ceiling(layers: Ints, ceiling: Ints) -> Constraint:
    """Return the rule that no fill rate passes the ceiling."""
    row = np.arange(layers.shape[1])
    terms = [Term(row, layers), Term(row, ceiling, -1)]
    return Constraint("under the ceiling", terms, at_most=np.zeros(len(row)))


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
