"""Which census a month uses, and its agencies' demands and capacities."""

from datetime import date

import numpy as np
import pandas as pd

from foodbank.errors import DataError
from foodbank.periods import add_months, days_in
from foodbank.planning.terms import Terms
from foodbank.reconcile.censuses import census_for
from foodbank.reconcile.conflicts import require_agreement
from foodbank.reconcile.identity import identities


def last_twelve_months(period: date) -> list[date]:
    return [add_months(period, -back) for back in range(12)]


def agencies_for(period: date, used: date | None, census: pd.DataFrame) -> pd.DataFrame:
    """One census as a whole list, by agency id, with blank capacities estimated where possible."""
    listed = census.period.isna() if used is None else census.period == used
    who = identities(census)
    if who[listed].nunique() < census.agency_id[listed].nunique():
        require_agreement(census[listed], used)  # Earlier releases took them for two agencies.
    agencies = census[listed & ~who.where(listed).duplicated()].sort_values("agency_id")
    if agencies.capacity_lb.notna().all():
        return agencies.reset_index(drop=True).assign(capacity_source="stated")
    recent = census.period.isin(last_twelve_months(period)) | (listed & (used is None))
    estimate = who[agencies.index].map(census.distributed_lb[recent].groupby(who[recent]).max())
    agencies, estimate = agencies.reset_index(drop=True), estimate.reset_index(drop=True)
    sources = [agencies.capacity_lb.notna(), estimate.notna()]
    return agencies.assign(
        capacity_lb=agencies.capacity_lb.fillna(estimate.astype(float)),
        capacity_source=np.select(sources, ["stated", "estimated"], "unknown"),
    )


def with_demand(agencies: pd.DataFrame, period: date, terms: Terms) -> pd.DataFrame:
    needed = agencies.people * (terms.lb_per_meal * terms.meals_per_day * days_in(period))
    if terms.capacity_headroom:
        raised = (agencies.capacity_lb * (1 + terms.capacity_headroom)).round(6)
        estimated = agencies.capacity_source == "estimated"
        agencies = agencies.assign(capacity_lb=agencies.capacity_lb.mask(estimated, raised))
    return agencies.assign(demand_lb=agencies.demand_lb.fillna(needed.round(6)))


def agencies_in(census: pd.DataFrame, name: str, period: date | None, terms: Terms) -> pd.DataFrame:
    """A census file's agencies for a month, with their demands."""
    censuses = set(census.period)
    if not censuses:
        raise DataError(f"{name} lists no agencies.")
    period = period or max(filter(None, censuses), default=None)
    if period is None:
        if census.demand_lb.isna().any():
            raise DataError(
                f"{name} names no month, and demand depends on its days. Give --period."
            )
        period = date.max.replace(day=1)
    used = census_for(period, censuses)
    if not used:
        raise DataError(
            f"{name} starts in {min(censuses):%Y-%m}, so it has no census for {period:%Y-%m}. "
            "Give a later --period."
        )
    return with_demand(agencies_for(period, used[0], census), period, terms)
