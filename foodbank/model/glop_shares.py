"""This module has GLOP check a round's pounds: that they can be shipped, and that they are fair.

Fair means that no agency could get more from the stock, or from an agency with a higher fill rate
that is above its minimum. The totals that can be shipped form a polymatroid. On that, this is the
same as being optimal when a poorer agency's pound is worth more than a richer one's, which is a
linear program. The checks see only the network and the pounds, and nothing of how those were found.
"""

import numpy as np

from foodbank.errors import SolverError
from foodbank.model.glop_groups import Groups, likeness, require_agreement
from foodbank.model.linear import TOLERANCE, Constraint, Optimum, Program, Term
from foodbank.model.month import AT_LIMIT, LOOSE_TIE, Floats, Ints
from foodbank.model.network import Network


def confirm(what: str, network: Network, pounds: Floats, least_lb: Floats, most_lb: Floats) -> None:
    """Fail unless GLOP finds these pounds to be the fair shares within each agency's bounds."""
    slack_lb = TOLERANCE * network.supply_lb
    if not ((pounds >= least_lb * (1 - TOLERANCE)) & (pounds <= most_lb + slack_lb)).all():
        raise SolverError(f"An agency's minimum is missed, or its limit passed, by {what}.")
    if network.stock.total_lb and len(pounds):
        # They can be shipped if, with nobody allowed more, they all ship.
        _require_best(what, network, pounds, np.ones(len(pounds), int), 0 * pounds, pounds)
        _require_best(what, network, pounds, _worth(network, pounds, most_lb), least_lb, most_lb)


def _worth(network: Network, pounds: Floats, most_lb: Floats) -> Ints:
    """Return what a pound is worth to each agency: 1 to the richest, and more to poorer ones.

    Agencies that are alike can take food from the same others. So a step in worth is needed only
    above the poorest of each such set that has room for more, and few steps keep the program small.
    """
    fill_rate = (network.given_lb + pounds) / np.where(network.demand_lb > 0, network.demand_lb, 1)
    a_little_more_lb = pounds + AT_LIMIT * network.supply_lb
    has_room = a_little_more_lb < most_lb
    alike = Groups(network, likeness(network, a_little_more_lb))
    poorest = -alike.most(np.where(has_room, -fill_rate, -np.inf))
    steps = np.unique(poorest[np.isfinite(poorest)]) * (1 + TOLERANCE)
    return np.asarray(1 + len(steps) - steps.searchsorted(fill_rate))


def _require_best(
    what: str, network: Network, pounds: Floats, worth: Ints, least_lb: Floats, most_lb: Floats
) -> None:
    """Fail unless the pounds are worth just what GLOP's best shares within the bounds are worth."""
    groups = Groups(network, likeness(network, least_lb), likeness(network, most_lb), worth)
    program = Program()
    food = groups.add_food(program, groups.most(worth.astype(float)))
    program.require(_minimums(groups, food, least_lb), _totals(groups, food, most_lb))

    def agrees(best: Optimum) -> bool:
        gap_lb = abs(best.objective * groups.unit_lb - worth @ pounds)
        return bool(gap_lb <= TOLERANCE * network.supply_lb)

    require_agreement(what, program, agrees)


def _minimums(groups: Groups, food: Ints, least_lb: Floats) -> Constraint:
    """Return the rule that a group gets its agencies' minimums, to within rounding noise."""
    of_group = Term(groups.numbers[:, None], food, -1)
    least = groups.sum(least_lb) * (1 - LOOSE_TIE) / groups.unit_lb
    return Constraint("minimums", [of_group], at_most=-least)


def _totals(groups: Groups, food: Ints, most_lb: Floats) -> Constraint:
    """Return the rule that a group gets no more in all than its agencies may."""
    of_group = Term(groups.numbers[:, None], food)
    return Constraint("totals", [of_group], groups.sum(most_lb) / groups.unit_lb)
