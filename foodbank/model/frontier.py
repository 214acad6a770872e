"""This module finds the exact frontier: every allocation that some θ selects.

F(b), the most that fill rates can sum to under a ceiling b, is concave and piecewise linear.
Each bend is a frontier point, optimal while n·θ/(1+θ) lies between the slopes on its two sides.
Sorting and running sums find all the bends, with no solver.
"""

import math
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, pairwise

import numpy as np

from foodbank.model.ends import efficient_end
from foodbank.model.month import THETA_TIE, TIE, Floats, Ints, Month


@dataclass(frozen=True, eq=False)
class Frontier:
    """A frontier lists its points by rising ceiling, from the equitable to the efficient end.

    A month with no trade-off has one point, whose θ are NaN.
    """

    ceiling: Floats
    theta_from: Floats
    theta_to: Floats  # infinite at the equitable end
    efficiency: Floats
    no_waste: int  # the first point that ships all that can be shipped

    def __len__(self) -> int:
        return len(self.ceiling)

    @property
    def theta_lower(self) -> float:
        """Return θ_L, at and below which the efficient end is optimal."""
        return float(self.theta_to[-1])

    @property
    def theta_upper(self) -> float:
        """Return θ_U, at and above which the equitable end is optimal."""
        return float(self.theta_from[0])

    def at_theta(self, theta: float | Floats) -> Ints:
        """Return the point that θ selects. On a border, that is the lower ceiling."""
        return np.asarray(np.searchsorted(-self.theta_from, -theta * (1 + THETA_TIE)))

    def inner_theta(self, point: int) -> float:
        """Return a θ strictly inside the point's interval, where one ceiling is best."""
        start = float(self.theta_from[point])
        # The equitable end's interval has no upper end, and a huge θ would cost GLOP its precision.
        return (start + min(float(self.theta_to[point]), 3 * start + 2)) / 2

    def sample(self, most: int, chosen: int) -> list[int]:
        """Return up to `most` points: both ends, the no-waste point, `chosen` and a spread.

        Three in four go to the side where equity costs pounds, because beyond it efficiency is
        flat.
        """
        if len(self) <= most:
            return list(range(len(self)))
        spare = most - 1
        lower = min(self.no_waste + 1, max(spare * 3 // 4, spare - (len(self) - 1 - self.no_waste)))
        spread = np.append(
            np.linspace(0, self.no_waste, lower),
            np.linspace(len(self) - 1, self.no_waste, spare - lower, endpoint=False),
        )
        return sorted({chosen, *spread.round().astype(int).tolist()})


def exact_frontier(month: Month) -> Frontier:
    """Return every frontier point of a month, in time that grows as n log n.

    A slope m of F belongs to θ = m / (n − m), so the slopes on a bend's two sides give its
    interval.
    """
    if month.regime != "constrained":
        return _single_point(month)
    bends = {ceiling: slope for ceiling, slope in _bends(month) if slope > 0}
    ceiling = np.array(list(bends))[::-1]
    slope = np.maximum.accumulate(list(bends.values()))[::-1]
    theta_to = np.append(np.inf, slope[1:] / (month.n - slope[1:]))
    efficiency = wanted_lb(month, ceiling) / month.supply_lb
    ships_all = efficiency >= 1 - TIE / 2
    efficiency[ships_all] = 1.0
    no_waste = int(ships_all.argmax())
    return Frontier(ceiling, np.append(theta_to[1:], 0.0), theta_to, efficiency, no_waste)


def _single_point(month: Month) -> Frontier:
    """Return the frontier of a month that has no trade-off."""
    if month.regime == "utopian":
        ceiling, efficiency = month.supply_lb / month.demand_lb.sum(), 1.0
    else:
        ceiling = efficient_end(month).max(initial=0.0)
        efficiency = min(month.effective_lb.sum() / (month.supply_lb or math.nan), 1.0)
    none = np.array([math.nan])
    return Frontier(np.array([ceiling]), none, none, np.array([efficiency]), 0)


def wanted_lb(month: Month, ceiling: Floats) -> Floats:
    """Return the pounds that would ship under each ceiling if supply were no limit."""
    order = np.argsort(month.top_fill_rate, kind="stable")
    top, demand = month.top_fill_rate[order], month.demand_lb[order]
    held_lb = np.append(0.0, np.cumsum(top * demand))
    rising_lb = np.append(np.cumsum(demand[::-1])[::-1], 0.0)
    held = top.searchsorted(ceiling, "right")
    wanted: Floats = held_lb[held] + ceiling * rising_lb[held]
    return wanted


def _bends(month: Month) -> Iterator[tuple[float, float]]:
    """Lower the ceiling from 1, and yield each bend with the slope of F just below it.

    One group of equal demand is at the margin: smaller agencies are served up to the ceiling,
    larger ones get nothing. F bends where the ceiling reaches a served agency's top fill rate,
    and where the pounds freed have filled the marginal group. Going downward, the demand at the
    ceiling only grows, so no small demand is lost by subtracting large ones.
    """
    supply, slack = month.supply_lb, month.supply_lb * TIE / 10
    demand, top = [*month.demand_lb.tolist(), math.inf], month.top_fill_rate.tolist()
    usable = month.demand_lb * month.top_fill_rate
    waiting = np.argsort(month.top_fill_rate, kind="stable").tolist()
    short = np.cumsum(usable).searchsorted(supply + slack, "right")
    groups = [*month.groups[month.groups.searchsorted(short, "right") - 1 :].tolist(), month.n]
    usable_lb = usable.tolist()

    held_lb = math.fsum(usable_lb[: groups[0]])  # the pounds of served agencies at their own top
    rising, rising_lb = 0, 0.0  # how many served agencies are at the ceiling, and their demand
    ceiling = math.inf
    for start, end in pairwise(groups):
        size = demand[start]  # the demand of each agency in the marginal group
        group_held_lb = list(accumulate(usable_lb[start:end], initial=0.0))
        held = bisect_left(top, ceiling, start, end) - start
        yield ceiling, rising - rising_lb / size
        while waiting:
            agency = waiting[-1]
            if start < end and top[agency] < ceiling:
                fixed = held_lb + group_held_lb[held]
                moving = rising_lb + (end - start - held) * size
                if fixed + moving * top[agency] < supply - slack:
                    if fixed + moving * ceiling > supply + slack:
                        ceiling = (supply - fixed) / moving
                    break  # The marginal group is full, and the next one takes its place.
            waiting.pop()
            ceiling = top[agency]
            if agency < start:
                held_lb -= usable_lb[agency]
                rising, rising_lb = rising + 1, rising_lb + demand[agency]
                yield ceiling, rising - rising_lb / size
            elif agency < end:
                held -= 1
        if start < end:
            held_lb += group_held_lb[held]
            rising += end - start - held
            rising_lb += (end - start - held) * size
