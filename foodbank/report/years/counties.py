"""A year's pounds by county."""

from collections.abc import Sequence
from datetime import date

import pandas as pd
import sqlalchemy as sa

from foodbank.report.years.months import MonthOfAgencies, rows_gone_out
from foodbank.store import counties


def load_by_county_need(
    connection: sa.Connection, months: Sequence[MonthOfAgencies]
) -> pd.DataFrame:
    """Return the counties of the service area against their own need. It has none if unknown."""
    rows = counties.totals(connection, [each.month.period for each in months])
    pounds = rows.shipped_lb.fillna(rows.allocated_lb)
    groups = rows.assign(pounds=pounds, listed_lb=pounds).groupby("county")
    table = groups[["demand_lb", "pounds", "listed_lb"]].sum()
    return _least_served_first(table.join(groups[["agencies", "people"]].last()))


def load_county_equities(
    connection: sa.Connection, months: Sequence[MonthOfAgencies]
) -> dict[date, float]:
    """Return the equity between counties of each month that has one: as shipped, or as planned."""
    periods = {each.month.period for each in months}
    return {
        month.period: equity
        for month in counties.months(connection)
        if month.period in periods and (equity := month.shipped_equity or month.allocated_equity)
    }


def by_census_county(months: Sequence[MonthOfAgencies]) -> pd.DataFrame:
    """Return the counties that the census names, against the need of their agencies."""
    rows = rows_gone_out(months)
    if rows.county.isna().all():
        rows = rows[:0]
    groups = rows.groupby(rows.county.fillna("No county"))
    table = groups[["demand_lb", "pounds", "listed_lb"]].sum()
    return _least_served_first(
        table.assign(agencies=groups.agency_id.nunique(), people=float("nan"))
    )


def _least_served_first(table: pd.DataFrame) -> pd.DataFrame:
    table = table.assign(
        fill_rate=table.listed_lb / table.demand_lb.where(table.demand_lb > 0),
        lb_per_person=table.pounds / table.people.where(table.people > 0),
    )
    # Rounded, so that counties at the same share stay in order of name.
    return table.reset_index().sort_values(
        "fill_rate", kind="stable", key=lambda rate: rate.round(4)
    )
