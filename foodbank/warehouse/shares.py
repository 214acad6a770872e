"""How many pounds of one kind and program each of a round's deliveries should get."""

from collections import Counter
from collections.abc import Mapping, Sequence

from foodbank.warehouse.loads import Load


def shares_lb(
    loads: Sequence[Load],
    storage: str,
    owed_lb: Mapping[str, float],
    stock_lb: float,
    must_go_lb: float,
) -> dict[Load, float]:
    """Return each delivery's share of the stock, before it is made into whole cases.

    A delivery gets what its agency is owed, as far as it has room, and an agency that comes twice
    gets half each time. If the stock falls short, all get the same part of that. If more must go
    than is owed, the rest is an advance.
    """
    visits = Counter(load.delivery.agency_id for load in loads)
    shares = {}
    for load in loads:
        agency_id = load.delivery.agency_id
        its_part_lb = max(owed_lb.get(agency_id, 0.0), 0.0) / visits[agency_id]
        shares[load] = min(its_part_lb, load.room_lb(storage))
    owed_in_all_lb = sum(shares.values())
    if owed_in_all_lb > stock_lb:
        return {load: lb * stock_lb / owed_in_all_lb for load, lb in shares.items()}
    if must_go_lb > owed_in_all_lb:
        room_lb = {load: load.room_lb(storage) - lb for load, lb in shares.items()}
        for load, lb in _in_proportion_to_need(room_lb, must_go_lb - owed_in_all_lb).items():
            shares[load] += lb
    return shares


def _in_proportion_to_need(room_lb: Mapping[Load, float], pounds: float) -> dict[Load, float]:
    """Share pounds by water-filling: all rise at one rate per pound of need, until each is full.

    The deliveries that fill up first are settled first, and the rest share what they leave.
    """
    takers = [load for load in room_lb if load.delivery.need_lb > 0]
    need_lb = sum(load.delivery.need_lb for load in takers)
    shares = {}
    for load in sorted(takers, key=lambda load: room_lb[load] / load.delivery.need_lb):
        its_need_lb = load.delivery.need_lb
        shares[load] = min(room_lb[load], pounds * its_need_lb / max(need_lb, its_need_lb))
        pounds -= shares[load]
        need_lb -= its_need_lb
    return shares
