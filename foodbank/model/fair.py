"""This module finds fair fill rates under storage limits and programs.

Fair means leximin: the lowest fill rate is as high as it can be, then the next lowest, and so on.
"""

import numpy as np

from foodbank.model.month import AT_LIMIT, TIE, Floats
from foodbank.model.network import ALL_CLASSES, STORAGES, Mask, Network
from foodbank.model.water_filling import water_levels

# The part of the supply by which a sum of pounds may be off through rounding alone.
_NOISE = TIE / 10
# A limit is a storage (by its place in STORAGES), a program (by its number), or both at once.
Limit = tuple[int | None, int | None]


def covered_minimums(network: Network) -> Floats:
    """Return the pounds of the stock that go to minimums, on top of what earlier rounds gave."""
    if not np.any(network.minimum_lb):
        return np.zeros(len(network.demand_lb))
    promises = network.for_minimums()
    return fair_shares(promises, promises.room_lb)


def fair_shares(network: Network, most_lb: Floats, least_lb: Floats | float = 0.0) -> Floats:
    """Return the leximin shares of the stock, with no agency above its `most_lb`.

    The stock must cover `least_lb`. The shares allow for each agency getting at least that, but
    are not raised to it, so the caller can see who gets more than its fill rate earns it.

    This is progressive filling. One fill rate rises for all until the food outside some set of
    classes runs out (see `Classes`). The agencies that need that food stop there, and the rest go
    on, so it takes at most one step for each class.
    """
    classes, demand, given = network.classes, network.demand_lb, network.given_lb
    noise = network.supply_lb * _NOISE

    def overdrawn(pounds: Floats, sets: dict[int, float]) -> dict[int, float]:
        """Return the sets whose condition these pounds break, each with the pounds lacking."""
        pounds = np.maximum(pounds, least_lb)
        return {each: over for each in sets if (over := classes.excess_lb(pounds, each)) > noise}

    top: Floats = np.minimum(most_lb, classes.room_lb(ALL_CLASSES))
    ahead = dict.fromkeys(range(len(classes.sets)), 0.0)
    while ahead := overdrawn(top, ahead):
        # Find the set that runs out first: try the most overdrawn, and repeat while another is
        # still overdrawn at that set's level.
        sooner = ahead.copy()
        while sooner:
            first = max(sooner, key=sooner.__getitem__)
            level = _level_that_uses_up(network, first, top, least_lb)
            pounds = np.clip(level * demand - given, 0, top)
            del sooner[first]
            sooner = overdrawn(pounds, sooner)
        del ahead[first]
        top = np.minimum(top, np.maximum(pounds, classes.room_lb(first)))
    return top


def _level_that_uses_up(
    network: Network, of_set: int, top_lb: Floats, least_lb: Floats | float
) -> float:
    """Return the fill rate at which the food outside a set runs out.

    An agency needs none of it for the pounds that it can store from the set, and minimums have had
    theirs first.
    """
    room_lb = network.classes.room_lb(of_set)
    secure_lb = np.maximum(room_lb, least_lb)
    free_lb = network.classes.outside_lb[of_set] - (secure_lb - room_lb).sum()
    ahead_lb, wants_more = network.given_lb + secure_lb, top_lb > secure_lb
    if free_lb <= network.supply_lb * _NOISE:  # The level stops where the first would need some.
        return float((ahead_lb[wants_more] / network.demand_lb[wants_more]).min(initial=1.0))
    return float(water_levels(free_lb, network.demand_lb, top_lb - secure_lb, ahead_lb)[0])


def held_by(network: Network, fair_lb: Floats, least_lb: Floats) -> dict[Limit, Mask]:
    """Return, for each limit, who would get more without it at no cost to anyone as poor.

    Only a set that is used up can stop an agency. With the limit lifted, the agency gains if every
    such set leaves it something more: room for the set's own food, or outside food that a richer
    agency now has beyond the `least_lb` of its minimum.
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
        could_give_lb = np.minimum(from_outside, fair_lb - least_lb)
        richer_lb = np.append(np.cumsum(could_give_lb[order][::-1])[::-1], 0)[first_richer]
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
