"""Each agency's minimum for a round, from the census's `minimum_lb` and from `keep_share`."""

from datetime import date

import numpy as np
import pandas as pd

from foodbank.columns import STORAGE_COLUMNS
from foodbank.delivery_days import days_in_month, parse_closed, parse_delivery_days
from foodbank.errors import DataError
from foodbank.periods import days_in
from foodbank.planning.counties.division import most_taken_lb
from foodbank.words import LEAST_SHOWN_LB

_LIMITS = ["demand_lb", "capacity_lb", *STORAGE_COLUMNS]
# Pounds for the days so far have six decimals. Scaled up again they keep these, so that a whole
# month's 8,000 lb are 8,000 and not a hair less.
_DECIMALS = 4


def with_minimums(agencies: pd.DataFrame, keep_share: float, shared_lb: float) -> pd.DataFrame:
    """Return the agencies with `minimum_lb` as the model takes it, and NaN for none.

    It is the larger of the census's, which stays as `stated_minimum_lb`, and `keep_share` of the
    agency's usual part of `shared_lb`. An agency that has left has neither.
    """
    stated_lb = agencies.minimum_lb.astype(float).mask(agencies.has_left)
    minimum_lb = stated_lb
    if keep_share:
        usual_lb = agencies.usual_lb.astype(float).mask(agencies.has_left)
        minimum_lb = np.fmax(stated_lb, keep_share * usual_shares_lb(usual_lb, shared_lb))
    return agencies.assign(stated_minimum_lb=stated_lb, minimum_lb=minimum_lb)


def with_earlier_minimums(agencies: pd.DataFrame, last_round: pd.DataFrame) -> pd.DataFrame:
    """Return the agencies with `was_at_minimum`: the last round gave it a minimum that still holds.

    If it gets no more now, that is still the reason for its pounds.
    """
    lifted = last_round[last_round.limited_by == "minimum"].set_index("agency_id")
    earlier_lb = agencies.agency_id.map(lifted.minimum_lb).astype(float)
    return agencies.assign(was_at_minimum=agencies.minimum_lb >= earlier_lb - LEAST_SHOWN_LB)


def usual_shares_lb(usual_lb: pd.Series, shared_lb: float) -> pd.Series:
    """Return what each agency would get if these pounds were shared as usual, else NaN."""
    return usual_lb * (shared_lb / (usual_lb.sum() or np.nan))


def with_minimums_due(agencies: pd.DataFrame, through: date, served_through: date) -> pd.DataFrame:
    """Return the agencies with each `minimum_lb` due by its delivery days, not by the days so far.

    They come with their pounds for the month's days through `through`. Where a minimum then passes
    the need or the limits so far, those run ahead just enough to hold it, but no further than its
    deliveries have.
    """
    days_share = through.day / days_in(through.replace(day=1))
    lead = (share_of_deliveries(agencies, served_through, through) / days_share).fillna(1.0)
    minimum_lb = (agencies.minimum_lb.astype(float) * lead).round(_DECIMALS)
    room_lb = np.minimum(agencies.demand_lb, most_taken_lb(agencies))
    stretch = np.minimum(minimum_lb / room_lb.where(room_lb > 0), lead)
    is_stretched = (stretch > 1) & ~agencies.has_left
    limits = agencies[_LIMITS].astype(float)
    stretched = limits.mul(stretch, axis=0).round(_DECIMALS)
    return agencies.assign(minimum_lb=minimum_lb, **limits.mask(is_stretched, stretched, axis=0))


def share_of_deliveries(agencies: pd.DataFrame, served_through: date, month: date) -> pd.Series:
    """Return the part of each agency's deliveries in a month that fall by this day.

    It is 0 for one with no delivery in the month, and NaN for one with no minimum or no days.
    """

    def share(name: str, delivery_days: str, closed: object) -> float:
        try:
            days = days_in_month(parse_delivery_days(delivery_days), month.replace(day=1))
        except ValueError as fault:  # An earlier release may have stored days that are unclear.
            raise DataError(f"Correct the census's delivery_days of {name}: {fault}") from None
        closures = parse_closed(closed if isinstance(closed, str) else "")
        days = [day for day in days if not any(closure.covers(day) for closure in closures)]
        return sum(day <= served_through for day in days) / max(len(days), 1)

    has_days = agencies.delivery_days.map(lambda days: isinstance(days, str) and bool(days.strip()))
    chosen = agencies[has_days & (agencies.minimum_lb > 0)]
    shares = list(map(share, chosen.agency_id, chosen.delivery_days, chosen.closed))
    return pd.Series(shares, chosen.index, float).reindex(agencies.index)
