"""Why each agency's pounds differ from the month before's.

The earlier month is turned into the later one a step at a time, and is shared out again after each
step. What a step does to an agency's pounds is that cause's part, so the parts add up to the whole
change. The steps share plain pounds. What they cannot account for, such as the days on which food
came, is the last part.
"""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd

from foodbank.model.allocation import Solution
from foodbank.model.month import AT_LIMIT, Floats
from foodbank.model.network import Network
from foodbank.model.policy import Policy
from foodbank.model.tradeoff import TradeOff

Cause = Literal[
    "food", "reserve", "days", "need", "capacity", "others", "minimum", "policy", "rest"
]


@dataclass(frozen=True, eq=False)
class SharedMonth:
    """What a month's pounds were worked out from, with those pounds."""

    days: int
    available_lb: float
    policy: Policy
    # By agency id: `pounds`, `demand_lb`, `capacity_lb` and perhaps `minimum_lb`. The capacity is
    # the most that it could take of the month's food, or NaN if that is not known.
    agencies: pd.DataFrame
    reserve_lb: float = 0.0  # of the available pounds, those that were held for later months


@dataclass(frozen=True, eq=False)
class _Step:
    """The earlier month, with some of its inputs replaced by the later one's."""

    available_lb: float
    reserve_lb: float
    demand_lb: Floats
    capacity_lb: Floats
    minimum_lb: Floats
    policy: Policy

    def shared_lb(self) -> Floats:
        supply_lb = max(self.available_lb - self.reserve_lb, 0.0)
        network = Network.plain(supply_lb, self.demand_lb, self.capacity_lb)
        if self.minimum_lb.any():
            minimum_lb = np.minimum(self.minimum_lb, network.room_lb)
            network = replace(
                network, minimum_lb=minimum_lb * min(supply_lb / (minimum_lb.sum() or 1), 1)
            )
        return Solution.at(TradeOff.of(network), self.policy).allocated_lb()

    def is_same_as(self, other: "_Step") -> bool:
        return (
            (self.available_lb, self.reserve_lb) == (other.available_lb, other.reserve_lb)
            and self.policy == other.policy
            and np.array_equal(self.demand_lb, other.demand_lb)
            and np.array_equal(self.capacity_lb, other.capacity_lb, equal_nan=True)
            and np.array_equal(self.minimum_lb, other.minimum_lb)
        )


def unchanged_need_lb(before: SharedMonth, after: SharedMonth) -> pd.Series:
    """Return the later month's need of each earlier agency, had only the month's length changed.

    A need that comes from people follows the days, and one that is stated in pounds does not. An
    agency whose need fits neither is taken to be like the usual agency.
    """
    old_lb, longer = before.agencies.demand_lb, after.days / before.days
    growth = after.agencies.demand_lb.reindex(old_lb.index) / old_lb.where(old_lb > 0)
    usual = growth.dropna().median()
    is_usually_by_day = bool(abs(usual - longer) < abs(usual - 1))
    is_by_day = np.isclose(growth, longer) | (is_usually_by_day & ~np.isclose(growth, 1))
    return old_lb.mask(is_by_day, old_lb * longer)


def parts_of_change(before: SharedMonth, after: SharedMonth) -> pd.DataFrame:
    """Return the pounds of each `Cause`, with a row for each agency that is in both months."""
    everyone = before.agencies.index.union(after.agencies.index)
    zeros = {"pounds": 0.0, "demand_lb": 0.0, "minimum_lb": 0.0}
    old, new = (
        month.agencies.reindex(index=everyone, columns=[*zeros, "capacity_lb"]).fillna(zeros)
        for month in (before, after)
    )
    same_need_lb = unchanged_need_lb(before, after).reindex(everyone, fill_value=0.0)

    start = _Step(
        before.available_lb,
        before.reserve_lb,
        old.demand_lb.to_numpy(),
        old.capacity_lb.to_numpy(),
        old.minimum_lb.to_numpy(),
        before.policy,
    )
    steps = {"food": replace(start, available_lb=after.available_lb)}
    steps["reserve"] = replace(steps["food"], reserve_lb=after.reserve_lb)
    steps["days"] = replace(steps["reserve"], demand_lb=same_need_lb.to_numpy())
    steps["census"] = replace(
        steps["days"], demand_lb=new.demand_lb.to_numpy(), capacity_lb=new.capacity_lb.to_numpy()
    )
    steps["minimum"] = replace(steps["census"], minimum_lb=new.minimum_lb.to_numpy())
    steps["policy"] = replace(steps["minimum"], policy=after.policy)

    parts, shared = {}, {}
    last_step, last_lb = start, start.shared_lb()
    for cause, step in steps.items():
        shared[cause] = last_lb if step.is_same_as(last_step) else step.shared_lb()
        parts[cause] = shared[cause] - last_lb
        last_step, last_lb = step, shared[cause]
    del parts["census"]
    parts |= _own_and_others(steps["days"], shared["days"], steps["census"], shared["census"])
    table = pd.DataFrame(parts, everyone)
    table["rest"] = new.pounds - old.pounds - table.sum(axis=1)
    return table.loc[before.agencies.index.intersection(after.agencies.index)]


def _own_and_others(old: _Step, old_lb: Floats, new: _Step, new_lb: Floats) -> dict[str, Floats]:
    """Divide what a new census does among each agency's own need, its capacity, and the others.

    Solving again for each agency alone would take too long. So each first claims what its new
    figures would bring at the old fill rate. The claims together then move the fill rate, and each
    agency is put down for its own claim's share of that.
    """
    was_full, is_full = _is_full(old, old_lb), _is_full(new, new_lb)
    fill_rate = np.divide(old_lb, old.demand_lb, np.zeros(len(old_lb)), where=old.demand_lb > 0)
    at_minimum = (old.minimum_lb > 0) & (old_lb <= old.minimum_lb * (1 + AT_LIMIT))
    fill_rate = np.where(was_full | at_minimum, fill_rate[~at_minimum].max(initial=0.0), fill_rate)

    def claimed_lb(demand_lb: Floats, capacity_lb: Floats) -> Floats:
        wanted_lb = np.maximum(fill_rate * demand_lb, np.minimum(old.minimum_lb, demand_lb))
        return np.fmin(wanted_lb, capacity_lb)

    with_new_need_lb = claimed_lb(new.demand_lb, old.capacity_lb)
    for_need_lb = with_new_need_lb - claimed_lb(old.demand_lb, old.capacity_lb)
    for_capacity_lb = claimed_lb(new.demand_lb, new.capacity_lb) - with_new_need_lb
    claim_lb = for_need_lb + for_capacity_lb

    has_new_need = ~np.isclose(old.demand_lb, new.demand_lb, rtol=AT_LIMIT)
    has_new_capacity = ~np.isclose(old.capacity_lb, new.capacity_lb, rtol=AT_LIMIT, equal_nan=True)
    has_changed = has_new_need | has_new_capacity
    own_share = np.clip(claim_lb / (claim_lb.sum() or np.inf), 0, 1)
    # The others have no part if none of them changed, or if it had all that it could take anyway,
    # or if it had no need or no capacity in one of the months.
    own_share[has_changed & ((has_changed.sum() == 1) | (was_full & is_full))] = 1
    own_share[_takes_part(old) != _takes_part(new)] = 1
    moved_lb = new_lb - old_lb - claim_lb
    is_for_capacity = has_new_capacity & (~has_new_need | (abs(for_capacity_lb) > abs(for_need_lb)))
    return {
        "need": for_need_lb + np.where(is_for_capacity, 0, own_share * moved_lb),
        "capacity": for_capacity_lb + np.where(is_for_capacity, own_share * moved_lb, 0),
        "others": (1 - own_share) * moved_lb,
    }


def _takes_part(step: _Step) -> np.ndarray:
    return np.asarray((step.demand_lb > 0) & (step.capacity_lb != 0))


def _is_full(step: _Step, pounds: Floats) -> np.ndarray:
    """Return whether each agency has all that it needs or can take."""
    return np.asarray(pounds * (1 + AT_LIMIT) >= np.fmin(step.demand_lb, step.capacity_lb))
