"""This module estimates capacities from what agencies were really shipped."""

import numpy as np
import pandas as pd

from foodbank.reconcile.recipients import match_to_census

# One or two months say little about the most that an agency can take, and an estimate that is too
# low would keep food from it.
LEAST_MONTHS = 3


def with_shipped_capacities(agencies: pd.DataFrame, shipped: pd.DataFrame) -> pd.DataFrame:
    """Return the agencies, with each capacity that is not stated raised to its best month.

    `shipped` has a row for each agency in each finished month with shipments, of the twelve that
    end with the agencies' month. Shipments stand in for `distributed_lb`, so they do not count for
    a month in which the census gave that itself. An agency that got nothing gets no estimate,
    because a capacity of 0 would leave it with nothing for good.
    """
    if shipped.period.nunique() < LEAST_MONTHS:
        return agencies
    counted = shipped[shipped.distributed_lb.isna() & (shipped.shipped_lb != 0)]
    monthly_lb = counted.shipped_lb.groupby(
        [match_to_census(counted, agencies), counted.period]
    ).sum()
    best_month_lb = monthly_lb[monthly_lb > 0].groupby(level=0).max()
    estimate_lb = agencies.agency_id.map(best_month_lb).astype(float)
    is_estimated = estimate_lb.notna() & (agencies.capacity_source != "stated")
    return agencies.assign(
        capacity_lb=agencies.capacity_lb.mask(
            is_estimated, np.fmax(agencies.capacity_lb, estimate_lb)
        ),
        capacity_source=agencies.capacity_source.mask(is_estimated, "estimated"),
    )
