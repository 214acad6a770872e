"""This module rounds an order up where rounding it down would break the agency's minimum.

The extra step comes from the stock that is left. Failing that it comes from the agency that was
rounded up with the least claim, and failing that from whoever loses the smallest part of its
pounds. Nobody gives a step that its own minimum needs.
"""

from dataclasses import dataclass

import numpy as np

from foodbank.model.month import Floats, Ints
from foodbank.model.network import ALL_CLASSES, STORAGES, Network
from foodbank.model.rounding import WHOLE_WITHIN, StepFlow, in_pounds, whole_steps

# A flow's costs are whole numbers, so ours are multiplied by this. Moving a step then costs 1.
_COST_SCALE = 1_000_000


@dataclass(frozen=True, eq=False)
class _Exchange:
    """The steps that agencies lack, and those that others offer. Cheaper ones go first."""

    lacking: Floats  # of each agency
    taking_cost: Floats  # of each agency: how far its minimum lies below its next whole step
    givers: Ints  # the agency of each step on offer
    giving_cost: Floats  # of each step on offer


def keep_minimums(
    network: Network, least_lb: Floats, exact_lb: Floats, orders: Floats, step_lb: float
) -> Floats:
    """Return the orders, by agency and line, with each total at `least_lb` if whole steps allow.

    `exact_lb` is each agency's total before rounding. Orders of one column stand for all the food.
    """
    limit_lb = np.minimum(network.room_lb, network.classes.room_lb(ALL_CLASSES))
    least = np.minimum(np.ceil(least_lb / step_lb - WHOLE_WITHIN), whole_steps(limit_lb, step_lb))
    steps = (orders / step_lb).round()
    moves_for = _moves_of_one_line if orders.shape[1] == 1 else _moves_by_line
    while (lacking := np.maximum(least - steps.sum(axis=1), 0)).any():
        offers = _offers(steps.sum(axis=1), least, exact_lb / step_lb, lacking.sum())
        exchange = _Exchange(lacking, least - least_lb / step_lb, *offers)
        moves = moves_for(network, steps, step_lb, exchange)
        if not moves.any():
            break
        steps += moves
        orders = np.minimum(in_pounds(steps, step_lb), limit_lb[:, None])
    return orders


def _offers(steps: Floats, least: Floats, exact: Floats, wanted: float) -> tuple[Ints, Floats]:
    """Return the steps that agencies could give, by their agency, and the cost of each.

    A step that came from rounding up costs less than 1, and any other more. An agency offers little
    more than its part of what is wanted, which keeps the list short.
    """
    spare = np.maximum(steps - least, 0)
    its_part = wanted * exact / (exact[spare > 0].sum() or 1)
    counts = np.minimum(spare, np.ceil(its_part) + 1).astype(int)
    givers = np.repeat(np.arange(len(steps)), counts)
    given_before = np.arange(len(givers)) - (counts.cumsum() - counts)[givers]
    loss = np.maximum(exact[givers] - (steps[givers] - given_before - 1), 0)
    was_rounded_up = loss < 1 - WHOLE_WITHIN
    return givers, np.where(was_rounded_up, loss, 1 + loss / np.maximum(exact[givers], 1))


def _moves_of_one_line(
    network: Network, steps: Floats, step_lb: float, exchange: _Exchange
) -> Floats:
    """Return the steps that each agency gains or gives, where any step serves any agency."""
    left = int(whole_steps(np.array(network.stock.total_lb), step_lb) - steps.sum())
    givers = exchange.givers[np.argsort(exchange.giving_cost, kind="stable")]
    in_turn = np.argsort(exchange.taking_cost, kind="stable")
    takers = np.repeat(in_turn, exchange.lacking[in_turn].astype(int))[: left + len(givers)]
    givers = givers[: max(len(takers) - left, 0)]
    gained, given = (np.bincount(who, minlength=len(steps)) for who in (takers, givers))
    return (gained - given).astype(float)[:, None]


def _moves_by_line(network: Network, steps: Floats, step_lb: float, exchange: _Exchange) -> Floats:
    """Return the steps that each agency gains or gives of each line, by a flow of least cost.

    A step goes from a giver back to its line, and from there to a taker. On the way other agencies
    may trade one line for another, so that the taker gets food that it may have and can store.
    """
    stock, flow = network.stock, StepFlow(*steps.shape)
    in_storage = steps @ (stock.storage[:, None] == np.arange(len(STORAGES)))
    left = whole_steps(stock.by_line(stock.pounds), step_lb) - steps.sum(axis=0)
    room = whole_steps(network.storage_room_lb, step_lb) - in_storage
    wanted = exchange.lacking.sum()
    who, what = np.nonzero(network.takes[:, stock.program])
    line, shelf = flow.line[what], flow.shelf[who, stock.storage[what]]

    flow.arcs(flow.source, flow.line, left, 0)
    flow.arcs(flow.source, flow.agency[exchange.givers], 1, exchange.giving_cost * _COST_SCALE)
    flow.arcs(flow.agency[:, None], flow.shelf, in_storage, 0)
    given = flow.arcs(shelf, line, steps[who, what], 1)
    gained = flow.arcs(line, shelf, wanted, 1)
    flow.arcs(flow.shelf, flow.agency[:, None], room, 0)
    flow.arcs(flow.agency, flow.sink, exchange.lacking, exchange.taking_cost * _COST_SCALE)
    flow.send(int(wanted))

    moves = np.zeros_like(steps)
    moves[who, what] = flow.steps_on(gained) - flow.steps_on(given)
    return moves
