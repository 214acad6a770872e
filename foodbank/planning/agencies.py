"""A month's agencies, with their demands and capacities."""

from datetime import date

import numpy as np
import pandas as pd

from foodbank.columns import AGENCY_COLUMNS
from foodbank.errors import DataError
from foodbank.periods import add_months, days_in
from foodbank.planning.terms import Terms
from foodbank.reconcile.censuses import census_for
from foodbank.reconcile.conflicts import require_agreement
from foodbank.reconcile.identity import identities

_MONTHLY_POUNDS = [spec.name for spec in AGENCY_COLUMNS if spec.is_monthly]


def last_twelve_months(period: date) -> list[date]:
    """Return the twelve months that end with this one, latest first."""
    return [add_months(period, -back) for back in range(12)]


def agencies_for(period: date, census_period: date | None, census: pd.DataFrame) -> pd.DataFrame:
    """Return the agencies of one census, sorted by id, each with its `capacity_source`.

    `census` also holds the rows of earlier months. A blank capacity is estimated from them, as
    the most that the agency handed out in any of the twelve months that end with `period`.
    """
    is_standing = census_period is None
    is_listed = census.period.isna() if is_standing else census.period == census_period
    identity = identities(census)
    if identity[is_listed].nunique() < census.agency_id[is_listed].nunique():
        # Two spellings of one id may be stored side by side, and their figures must agree.
        require_agreement(census[is_listed], census_period)
    is_repeat = identity.where(is_listed).duplicated()
    agencies = census[is_listed & ~is_repeat].sort_values("agency_id")
    if agencies.capacity_lb.notna().all():
        return agencies.reset_index(drop=True).assign(capacity_source="stated")

    is_recent = census.period.isin(last_twelve_months(period))
    if is_standing:
        is_recent |= is_listed
    most_handed_out = census.distributed_lb[is_recent].groupby(identity[is_recent]).max()
    estimate = identity[agencies.index].map(most_handed_out).reset_index(drop=True)
    agencies = agencies.reset_index(drop=True)
    return agencies.assign(
        capacity_lb=agencies.capacity_lb.fillna(estimate.astype(float)),
        capacity_source=np.select(
            [agencies.capacity_lb.notna(), estimate.notna()], ["stated", "estimated"], "unknown"
        ),
    )


def with_demand(agencies: pd.DataFrame, period: date, terms: Terms) -> pd.DataFrame:
    """Return the agencies with blank demands worked out from people, and headroom on estimates."""
    needed_lb = agencies.people * (terms.lb_per_meal * terms.meals_per_day * days_in(period))
    if terms.capacity_headroom:
        raised_lb = (agencies.capacity_lb * (1 + terms.capacity_headroom)).round(6)
        is_estimated = agencies.capacity_source == "estimated"
        agencies = agencies.assign(capacity_lb=agencies.capacity_lb.mask(is_estimated, raised_lb))
    return agencies.assign(demand_lb=agencies.demand_lb.fillna(needed_lb.round(6)))


def for_days(agencies: pd.DataFrame, days: int, days_in_month: int) -> pd.DataFrame:
    """Return the agencies with their monthly demands and limits cut pro rata to so many days."""
    return agencies.assign(**(agencies[_MONTHLY_POUNDS] * days / days_in_month).round(6))


def digested_values(agencies: pd.DataFrame, terms: Terms) -> list[object]:
    """Return what a month's digest holds of its agencies, as each column's `digested` says.

    Released digests hold the columns that need no setting, the capacities' source, and the
    columns of by_kind, in that order. Any later column follows by name, unless it is all blank.
    """
    by_kind, deliveries = bool(terms.inventory.kinds), terms.inventory.deliveries
    specs = [spec for spec in AGENCY_COLUMNS if spec.counts_with(by_kind, deliveries)]
    always = [spec for spec in specs if spec.digested == "always"]
    released = [
        *(spec.name for spec in always if not spec.setting),
        "capacity_source",
        *(spec.name for spec in always if spec.setting),
    ]
    later = sorted(spec.name for spec in specs if spec.digested == "if given")

    def values(name: str) -> list[object]:
        return [None if pd.isna(value) else value for value in agencies[name].tolist()]

    given = [(name, values(name)) for name in later if agencies[name].notna().any()]
    return [*map(values, released), *given]


def agencies_in(census: pd.DataFrame, name: str, period: date | None, terms: Terms) -> pd.DataFrame:
    """Return a census file's agencies with their demands, for a month or else for its latest."""
    census_periods = set(census.period)
    if not census_periods:
        raise DataError(f"{name} lists no agencies.")
    period = period or max(filter(None, census_periods), default=None)
    if period is None:
        if census.demand_lb.isna().any():
            raise DataError(
                f"{name} names no month, and demand depends on its days. Give --period."
            )
        period = date.max.replace(day=1)  # Every demand is stated, so any month will do.
    used = census_for(period, census_periods)
    if not used:
        raise DataError(
            f"{name} starts in {min(census_periods):%Y-%m}, so it has no census for "
            f"{period:%Y-%m}. Give a later --period."
        )
    return with_demand(agencies_for(period, used[0], census), period, terms)
