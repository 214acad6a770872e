"""The counties on a month's page."""

from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from foodbank.planning.counties.advice import CountyAdvice, county_advice
from foodbank.records import Run
from foodbank.store import counties


@dataclass(frozen=True)
class MonthCounties:
    """What templates/month_counties.html shows."""

    rows: list[Any]  # each county's totals and `fill_rate`, the lowest first
    equity: float | None
    advice: list[CountyAdvice]  # only for a month that is allocated by county


def load_month_counties(connection: sa.Connection, run: Run) -> MonthCounties | None:
    """Return the counties of a month's run, or None if their need is not known."""
    totals = counties.totals(connection, [run.period])
    if totals.empty:
        return None
    (measured,) = (month for month in counties.months(connection) if month.period == run.period)
    totals = totals.assign(
        fill_rate=totals.allocated_lb / totals.demand_lb.where(totals.demand_lb > 0),
        lb_per_person=totals.allocated_lb / totals.people.where(totals.people > 0),
    )
    # Rounded, so that counties at the same share stay in order of name.
    lowest_first = totals.sort_values("fill_rate", key=lambda rate: rate.round(6), kind="stable")
    advice = county_advice(totals, run.available_lb) if run.service_area else []
    return MonthCounties(list(lowest_first.itertuples()), measured.allocated_equity, advice)
