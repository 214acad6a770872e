"""This module finds fair fill rates under storage limits and programs.

Fair means leximin: the lowest fill rate is as high as it can be, then the next lowest, and so on.
"""

import numpy as np

from foodbank.model.month import AT_LIMIT, TIE, Floats
from foodbank.model.network import ALL_CLASSES, STORAGES, Mask, Network
from foodbank.model.water_filling import water_levels

# A limit is a storage (by its place in STORAGES), a program (by its number), or both at once.
Limit = tuple[int | None, int | None]


def fair_shares(network: Network, most_lb: Floats) -> Floats:
    """Return the leximin shares of the stock, with no agency above its `most_lb`.

    This is progressive filling. One fill rate rises for all until the food outside some set of
    classes runs out (see `Classes`). The agencies that need that food stop there, and the rest go
    on, so it takes at most one step for each class.
    """
    classes, demand, given = network.classes, network.demand_lb, network.given_lb
    noise = network.supply_lb * TIE / 10

    def overdrawn(pounds: Floats, sets: dict[int, float]) -> dict[int, float]:
        """Return the sets whose condition these pounds break, each with the pounds lacking."""
        return {each: over for each in sets if (over := classes.excess_lb(pounds, each)) > noise}

    top: Floats = np.minimum(most_lb, classes.room_lb(ALL_CLASSES))
    ahead = dict.fromkeys(range(len(classes.sets)), 0.0)
    while ahead := overdrawn(top, ahead):
        # Find the set that runs out first: try the most overdrawn, and repeat while another is
        # still overdrawn at that set's level.
        sooner = ahead.copy()
        while sooner:
            first = max(sooner, key=sooner.__getitem__)
            room = classes.room_lb(first)
            (level,) = water_levels(classes.outside_lb[first], demand, top - room, given + room)
            pounds = np.clip(level * demand - given, 0, top)
            del sooner[first]
            sooner = overdrawn(pounds, sooner)
        del ahead[first]
        top = np.minimum(top, np.maximum(pounds, room))
    return top


def held_by(network: Network, fair_lb: Floats) -> dict[Limit, Mask]:
    """Return, for each limit, who would get more without it at no cost to anyone as poor.

    Only a set that is used up can stop an agency. With the limit lifted, the agency gains if every
    such set leaves it something more: room for the set's own food, or outside food that a richer
    agency now has.
    """
    classes, noise = network.classes, network.supply_lb * TIE * 10
    limits = _limits(network)
    lifted = {limit: network.lifted(*limit, slice(None)).classes for limit in limits}
    gains = dict.fromkeys(limits, network.room_lb > fair_lb + noise)
    fill = (network.given_lb + fair_lb) / np.where(network.demand_lb > 0, network.demand_lb, 1)
    order = np.argsort(fill)
    first_richer = fill[order].searchsorted(fill * (1 + AT_LIMIT), "right")
    for each in range(len(classes.sets)):
        if classes.excess_lb(fair_lb, each) < -noise:
            continue
        from_outside = np.maximum(fair_lb - classes.room_lb(each), 0)
        richer_lb = np.append(np.cumsum(from_outside[order][::-1])[::-1], 0)[first_richer]
        for limit, freer in lifted.items():
            could_get_lb = freer.room_lb(each) + from_outside + richer_lb
            gains[limit] = gains[limit] & (could_get_lb > fair_lb + noise)
    # Two limits together are named only where no single one would do.
    singly = np.any([who for limit, who in gains.items() if None in limit], axis=0)
    return {limit: who if None in limit else who & ~singly for limit, who in gains.items()}


def _limits(network: Network) -> list[Limit]:
    """Return each storage, each program, and each pair of the two that has food in stock."""
    stocked = zip(network.classes.storage, network.classes.program, strict=True)
    return [
        *((storage, None) for storage in range(len(STORAGES))),
        *((None, program) for program in range(1, network.takes.shape[1])),
        *((int(storage), int(program)) for storage, program in stocked if program),
    ]
