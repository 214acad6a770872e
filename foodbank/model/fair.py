"""Fair fill rates: the lowest as high as it can be, then the next lowest, and so on (leximin)."""

from bisect import bisect_right
from dataclasses import dataclass

import numpy as np

from foodbank.model.month import TIE, Floats
from foodbank.model.network import STORAGES, Mask, Network

# A storage and a program, of which one may be None.
Limit = tuple[int | None, int | None]


@dataclass(frozen=True, eq=False)
class Fair:
    pounds: Floats  # from this stock, in the caller's row order
    levels: list[float]  # the fill rates at which some food ran out


def fair_shares(network: Network, most_lb: Floats) -> Fair:
    """Raise one fill rate for all, each up to `most_lb`, until the food outside some set runs
    out. Who needs that food stops there, and the rest go on.
    """
    classes, demand, given = network.classes, network.demand_lb, network.given_lb
    noise = network.supply_lb * TIE / 10

    def passed(pounds: Floats, sets: dict[int, float]) -> dict[int, float]:
        return {s: over for s in sets if (over := classes.excess_lb(pounds, s)) > noise}

    top, levels = np.minimum(most_lb, classes.room_lb(-1)), []
    ahead = dict.fromkeys(range(len(classes.sets)), 0.0)
    while ahead := passed(top, ahead):
        sooner = ahead.copy()
        while sooner:
            first = max(sooner, key=sooner.__getitem__)
            room = classes.room_lb(first)
            level = _level(demand, given + room, top - room, classes.outside_lb[first])
            pounds = np.clip(level * demand - given, 0, top)
            del sooner[first]
            sooner = passed(pounds, sooner)
        del ahead[first]
        top = np.minimum(top, np.maximum(pounds, room))
        levels.append(level)
    return Fair(top, sorted(levels))


def _level(demand: Floats, start_lb: Floats, span_lb: Floats, total_lb: float) -> float:
    """The fill rate at which Σ clip(rate · demand − start, 0, span) reaches `total_lb`."""
    demand, start_lb, span_lb = (values[span_lb > 0] for values in (demand, start_lb, span_lb))
    starts, ends = start_lb / demand, (start_lb + span_lb) / demand

    def taken(rate: float) -> float:
        return float(np.clip(rate * demand - start_lb, 0, span_lb).sum())

    bends = np.unique(np.append(starts, ends))
    below = float(bends[max(bisect_right(bends, total_lb, key=taken) - 1, 0)])
    rising = demand[(starts <= below) & (below < ends)].sum()
    return below + max(total_lb - taken(below), 0) / (rising or np.inf)


def held_by(network: Network, fair_lb: Floats) -> dict[Limit, Mask]:
    """For each limit, who would get more without it, at no cost to anyone who has as little."""
    classes, noise = network.classes, network.supply_lb * TIE * 10
    limits: list[Limit] = [(storage, None) for storage in range(len(STORAGES))]
    limits += [(None, program) for program in range(1, network.takes.shape[1])]
    limits += [(int(s), int(p)) for s, p in zip(classes.storage, classes.program, strict=True) if p]
    lifted = {limit: network.lifted(*limit, slice(None)).classes for limit in limits}
    gains = dict.fromkeys(limits, network.room_lb > fair_lb + noise)
    fill = (network.given_lb + fair_lb) / np.where(network.demand_lb > 0, network.demand_lb, 1)
    order = np.argsort(fill)
    first_richer = fill[order].searchsorted(fill * (1 + 1e-9), "right")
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
