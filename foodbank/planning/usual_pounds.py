"""What each agency usually gets, by which a county's need is divided if nothing else is known."""

import pandas as pd

from foodbank.reconcile.recipients import match_to_census


def usual_lb(agencies: pd.DataFrame, shipped: pd.DataFrame, census: pd.DataFrame) -> pd.Series:
    """Return the mean of each agency's months from the first in which it got anything, else NaN.

    `shipped` has each agency's `shipped_lb` in the finished months among the twelve that give its
    capacity. An agency that such a month does not name got nothing in it. `census` has the
    `distributed_lb` of those months, which stands before the shipments, as it does for capacity.
    """
    pounds = _by_month(agencies, shipped, "shipped_lb").fillna(0.0).clip(lower=0)
    handed_out = _by_month(agencies, census, "distributed_lb")
    if len(handed_out.columns):
        pounds = handed_out.combine_first(pounds).sort_index(axis=1)
    has_begun = (pounds > 0).cumsum(axis=1) > 0
    mean_lb = agencies.agency_id.map(pounds.where(has_begun).mean(axis=1).round(6)).astype(float)
    # A standing census's figure is of no month, and serves where no month has one.
    return mean_lb.fillna(agencies.distributed_lb.where(agencies.distributed_lb > 0))


def _by_month(agencies: pd.DataFrame, rows: pd.DataFrame, column: str) -> pd.DataFrame:
    """Return a column's sums, with a row for each agency and a column for each month in order."""
    sums = rows[column].astype(float).groupby([match_to_census(rows, agencies), rows.period]).sum()
    return sums.unstack().reindex(index=agencies.agency_id, columns=sorted(set(rows.period)))
