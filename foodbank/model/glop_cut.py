"""This module has GLOP check the ceiling at which a policy cuts the fair fill rates.

The program is the paper's Model 2, with the fair fill rates as tops and the food by class. Agencies
move in groups: each has one variable, its scale, which multiplies its agencies' fill rates under
the chosen ceiling. That is exact between the frontier points on either side, which is enough
because the objective is concave.
"""

import numpy as np

from foodbank.model.glop import objective, penalty_of_ceiling
from foodbank.model.glop_groups import Groups, likeness, require_agreement
from foodbank.model.linear import TOLERANCE, Constraint, Optimum, Program, Term
from foodbank.model.month import Floats, Ints
from foodbank.model.network import Mask
from foodbank.model.tradeoff import TradeOff


def confirm(trade_off: TradeOff, theta: float, exact: Floats, pounds: Floats) -> None:
    """Fail unless GLOP's optimum of Model 2 at θ is as good as the exact fill rates.

    `exact` is in the month's order, and `pounds` are this round's, in the caller's.
    """
    network, month = trade_off.network, trade_off.month
    top, chosen_ceiling = month.in_row_order(month.top_fill_rate), exact.max() or 1.0
    is_served = top > 0
    reaches_ceiling = is_served & (top >= exact.max())
    groups = Groups(
        network, likeness(network, pounds), is_served.astype(int), reaches_ceiling.astype(int)
    )
    # The fill rates at a scale of 1. The program counts them, and the ceiling, in chosen ceilings.
    unscaled = np.where(reaches_ceiling, chosen_ceiling, top)
    relative = unscaled / chosen_ceiling
    # A group's scale ends where the first of its agencies reaches its top.
    most_scale = -groups.most(-top / np.where(unscaled > 0, unscaled, 1))

    program = Program()
    food = groups.add_food(program, worth=np.zeros(groups.count))
    scale = program.add_variables(most=most_scale, gain=groups.sum(relative))
    ceiling = program.add_variables(most=np.inf, gain=-penalty_of_ceiling(month, theta))
    program.require(
        _fed(groups, food, scale, unscaled, gets_food=pounds > 0),
        _under_ceiling(groups, scale, relative, ceiling),
    )

    def agrees(best: Optimum) -> bool:
        fill_rate = (unscaled * best.values[scale][groups.of_agency])[month.rows]
        gap = abs(objective(fill_rate, theta) - objective(exact, theta)) / (1 + theta)
        return bool(gap <= TOLERANCE * (exact.sum() or 1))

    require_agreement(f"the exact frontier at θ = {theta:g}", program, agrees)


def _fed(groups: Groups, food: Ints, scale: Ints, unscaled: Floats, gets_food: Mask) -> Constraint:
    """Return the rule that a group's fill rates need no more than its food and earlier pounds.

    An agency that gets no food in this round stays out, since it cannot pass on its earlier pounds.
    """
    network = groups.network
    need, earlier = (
        groups.sum(np.where(gets_food, pounds, 0.0)) / groups.unit_lb
        for pounds in (unscaled * network.demand_lb, network.given_lb)
    )
    terms = [Term(groups.numbers, scale, need), Term(groups.numbers[:, None], food, -1)]
    return Constraint("fed", terms, at_most=earlier)


def _under_ceiling(groups: Groups, scale: Ints, relative: Floats, ceiling: Ints) -> Constraint:
    """Return the rule that a group's highest fill rate does not pass the ceiling."""
    terms = [Term(groups.numbers, scale, groups.most(relative)), Term(groups.numbers, ceiling, -1)]
    return Constraint("under the ceiling", terms, at_most=np.zeros(groups.count))
