"""This module shares a total by water-filling, the rule behind every fair share in foodbank.

One level rises for all. At a level, a member holds `level · weight`, less what it is already ahead
by, and never more than its most. The level stops when the total is handed out. With demands as
weights the level is a fill rate, and this is the no-waste rule.
"""

import numpy as np

from foodbank.model.month import TIE, Floats, Ints


def water_fill(
    total: float | Floats,
    weight: Floats,
    most: Floats,
    ahead: float | Floats = 0.0,
    group: Ints | None = None,
) -> Floats:
    """Return each member's share of the total. What nobody can take is left over.

    `most` may be infinite, and a member with no weight gets nothing. To share many totals at once,
    give an array of them, and in `group` the place in it of each member's total.
    """
    levels = water_levels(total, weight, most, ahead, group)
    reached = (levels if group is None else levels[group]) * weight
    is_full = reached >= (ahead + most) * (1 - TIE)  # Its share is then exact to the last bit.
    return np.where(is_full & (weight > 0), most, np.clip(reached - ahead, 0, most))


def water_levels(
    total: float | Floats,
    weight: Floats,
    most: Floats,
    ahead: float | Floats = 0.0,
    group: Ints | None = None,
) -> Floats:
    """Return the level at which each total is handed out, or else at which its members are full.

    The sum of the shares is piecewise linear in the level. It bends where a member starts to get
    something, and where it is full. A binary search finds the last bend below the answer, for all
    the totals together, and the slope there gives the rest.
    """
    totals = np.atleast_1d(np.asarray(total, float))
    group = np.zeros(len(weight), int) if group is None else group
    # Any finite amount above the total is as good as no limit, and gives a finite bend.
    most = np.where(np.isinf(most), 2 * totals[group] + 1, most)
    takes_part = (weight > 0) & (most > 0)
    weight, most, ahead, group = (
        np.broadcast_to(values, takes_part.shape)[takes_part]
        for values in (weight, most, ahead, group)
    )
    starts, ends = ahead / weight, (ahead + most) / weight

    def of_members(levels: Floats) -> Floats:
        return levels if len(totals) == 1 else levels[group]

    def sums(values: Floats, members: Ints = group) -> Floats:
        if len(totals) == 1:  # This is the faster sum, and the more exact.
            return np.array([values.sum()])
        return np.bincount(members, values, len(totals)).astype(float)

    def handed_out(levels: Floats) -> Floats:
        return sums(np.clip(of_members(levels) * weight - ahead, 0, most))

    bends, low, high = _bends_by_group(starts, ends, group, len(totals))
    while (high - low > 1).any():
        middle = (low + high) // 2
        fits = handed_out(bends[middle]) <= totals
        low, high = np.where(fits, middle, low), np.where(fits, high, middle)
    below = bends[low]
    is_rising = (starts <= of_members(below)) & (of_members(below) < ends)
    slope = sums(weight[is_rising], group[is_rising])
    rest = np.maximum(totals - handed_out(below), 0)
    levels: Floats = below + rest / np.where(slope > 0, slope, np.inf)
    return levels


def _bends_by_group(
    starts: Floats, ends: Floats, group: Ints, groups: int
) -> tuple[Floats, Ints, Ints]:
    """Return the bends in order within each group, and the places where each group's begin and end.

    Every group's first bend is 0, so a group with no members has one too.
    """
    bends = np.concatenate([np.zeros(groups), starts, ends])
    owner = np.concatenate([np.arange(groups), group, group])
    in_order = np.sort(bends) if groups == 1 else bends[np.lexsort((bends, owner))]
    counts = np.bincount(owner)
    return in_order, counts.cumsum() - counts, counts.cumsum()
