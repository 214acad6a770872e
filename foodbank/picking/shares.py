"""How many pounds of one kind and program each of a round's deliveries should get."""

from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from foodbank.model.water_filling import water_fill
from foodbank.picking.loads import Load, Pile


def shares_lb(
    loads: Sequence[Load],
    storage: str,
    owed_lb: Mapping[str, float],
    piles: Sequence[Pile],
    must_go_lb: float,
    most_fresh_lb: Mapping[Load, float],
) -> dict[Load, float]:
    """Return each delivery's share of the stock, before it is made into whole cases.

    A delivery gets what its agency is owed, as far as it has room, and an agency that comes twice
    gets half each time. A stock that falls short of that is shared by need, so that one agency's
    long backlog cannot crowd out the others. If more must go than is owed, the rest is an advance
    by need, of which an agency that is still ahead from earlier ones gets that much less.
    `most_fresh_lb` limits some deliveries' part of the food that must go.
    """
    agency_ids = [load.delivery.agency_id for load in loads]
    visits = Counter(agency_ids)
    balance_lb = np.array([owed_lb.get(each, 0.0) / visits[each] for each in agency_ids])
    stock_lb = sum(pile.pounds for pile in piles)
    room_lb = np.array(
        [min(load.room_lb(storage), stock_lb - _declined_lb(load, piles)) for load in loads]
    )
    fresh_lb = np.array([most_fresh_lb.get(load, must_go_lb) for load in loads])
    room_lb = np.minimum(room_lb, stock_lb - (must_go_lb - fresh_lb))
    need_lb = np.array([load.delivery.need_lb for load in loads])
    shares = np.clip(balance_lb, 0, room_lb)
    if shares.sum() > stock_lb:
        shares = water_fill(stock_lb, need_lb, most=shares)
    elif must_go_lb > shares.sum():
        ahead_lb = np.maximum(-balance_lb, 0)
        shares += water_fill(must_go_lb - shares.sum(), need_lb, room_lb - shares, ahead_lb)
    return dict(zip(loads, shares.tolist(), strict=True))


def _declined_lb(load: Load, piles: Sequence[Pile]) -> float:
    if not (declined := load.delivery.declined):
        return 0.0
    return sum(pile.pounds for pile in piles if pile.item_key in declined)
