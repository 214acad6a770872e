"""The reserve: food of a rich month that is held for the months after it.

It is a step before the allocation. It finds the lower ceiling at which the month ships its part,
and leaves on offer only the food that ships at that ceiling.
"""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import date, timedelta

import numpy as np
import pandas as pd

from foodbank.model.reserve import released_by_lot
from foodbank.periods import add_months, days_in, last_day
from foodbank.planning.networks import network_of
from foodbank.planning.terms import Terms
from foodbank.pounds import total_lb
from foodbank.records import Draw, LotKey
from foodbank.stock.offer import Offer


@dataclass(frozen=True)
class Reserve:
    """What a round holds back, and the offer that is left for it to share out."""

    reserve_lb: float
    offer: Offer


def most_to_ship_lb(available_lb: float, usual_lb: float, spread_months: int) -> float:
    """Return the usual supply and one month's part of what there is beyond it."""
    return min(available_lb, usual_lb + (available_lb - usual_lb) / spread_months)


def reserve_of(
    offer: Offer,
    agencies: pd.DataFrame,
    earlier_orders: pd.DataFrame,
    terms: Terms,
    through: date,
    usual_lb: float,
) -> Reserve | None:
    """Return what a round that ends on `through` holds back, or None if it holds nothing.

    `agencies` have their needs for the month's days so far, and `usual_lb` is for a whole month.
    """
    offered_lb = total_lb(draw.offered_lb for draw in offer.draws)
    ordered_lb = total_lb(earlier_orders.order_lb)
    usual_so_far_lb = usual_lb * through.day / days_in(through)
    month_lb = most_to_ship_lb(ordered_lb + offered_lb, usual_so_far_lb, terms.spread_months)
    if month_lb >= ordered_lb + offered_lb:
        return None
    step_lb = terms.round_to_lb
    most_lb = max(round((month_lb - ordered_lb) / step_lb) * step_lb, 0.0)

    keys, lots, keeps = _apart_by_date(offer, last_day(add_months(through, terms.spread_months)))
    if not keeps.any():
        return None
    network, _, _ = network_of(agencies, lots, earlier_orders)
    released_lb = released_by_lot(network, terms.policy, keeps, most_lb, step_lb)
    if released_lb is None:
        return None
    # Food that nobody can take stays on offer, so that the report still warns of it.
    held_lb = np.where(network.is_wanted[network.stock.line], network.stock.pounds - released_lb, 0)
    reserve_lb = total_lb([min(held_lb[keeps].sum(), offered_lb - most_lb)])
    held_of: dict[LotKey, float] = defaultdict(float)
    for key, pounds in zip(keys, held_lb.tolist(), strict=True):
        held_of[key] += pounds
    return Reserve(reserve_lb, offer.without(held_of, reserve_lb))


def _apart_by_date(offer: Offer, day: date) -> tuple[list[LotKey], list[Draw], np.ndarray]:
    """Return the offer's lots for the solver, each with its key and whether it lasts to the day."""
    keys, lots, keeps = [], [], []
    for draw, as_solved in zip(offer.draws, offer.for_solver(), strict=True):
        lasting_lb = offer.lasting_lb(draw, day)
        ends_sooner = as_solved
        if draw.last_day >= day:  # It stands for several lots, and is dated as the last of them.
            ends_sooner = replace(draw, last_day=day - timedelta(1))
        for lot, pounds, lasts in (
            (ends_sooner, total_lb([draw.offered_lb, -lasting_lb]), False),
            (as_solved, lasting_lb, True),
        ):
            if pounds > 0:
                keys.append(draw.key)
                lots.append(replace(lot, offered_lb=pounds))
                keeps.append(lasts)
    return keys, lots, np.array(keeps, bool)
