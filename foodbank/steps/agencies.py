"""Load the agencies of a month, from the census that applies to it. Nothing here writes."""

from datetime import date

import pandas as pd
import sqlalchemy as sa

from foodbank.errors import DataError
from foodbank.planning.agencies import agencies_for, last_twelve_months
from foodbank.planning.shipped_capacity import with_shipped_capacities
from foodbank.planning.terms import Terms
from foodbank.reconcile.censuses import census_for
from foodbank.reconcile.identity import spelled_as
from foodbank.store import actuals, deliveries, inputs, runs


def month_agencies(connection: sa.Connection, period: date) -> tuple[date | None, pd.DataFrame]:
    """Return the month's census as `census_agencies` does, with capacities from shipments too."""
    census_period, agencies = census_agencies(connection, period)
    if (agencies.capacity_source != "stated").any():
        shipped = actuals.finished_shipments(connection, last_twelve_months(period))
        agencies = with_shipped_capacities(agencies, shipped)
    return census_period, agencies


def closing_agencies(connection: sa.Connection, period: date) -> tuple[date | None, pd.DataFrame]:
    """Return `month_agencies` for the run that closes the month, which takes in no newcomers."""
    census_period, agencies = month_agencies(connection, period)
    is_new = are_newcomers(connection, period, census_period, agencies)
    return census_period, agencies[~is_new].reset_index(drop=True)


def are_newcomers(
    connection: sa.Connection, period: date, census_period: date | None, agencies: pd.DataFrame
) -> pd.Series:
    """Return which agencies joined the standing census after the month's orders went onto lists.

    That census says who is served today, and nothing of when an agency joined. A census that is
    dated does say who belongs to its month, so it has no newcomers.
    """
    none = pd.Series(False, agencies.index)
    if census_period is not None:
        return none
    in_order = [*runs.issued(connection, period), *runs.current(connection, period).values()]
    if not (in_order and Terms.of(in_order[-1]).inventory.deliveries):
        return none
    if not any(served.through >= period for served in deliveries.served_days(connection)):
        return none
    served_then = runs.allocations(connection, in_order[-1].run_id)
    respelled = spelled_as(agencies.assign(todays_id=agencies.agency_id), served_then)
    known = respelled.todays_id[respelled.agency_id.isin(served_then.agency_id)]
    # With no agency in common, the list was numbered anew.
    return ~agencies.agency_id.isin(known) if len(known) else none


def census_agencies(connection: sa.Connection, period: date) -> tuple[date | None, pd.DataFrame]:
    """Return the period of the census that the month uses, and that census's agencies."""
    used = census_for(period, inputs.census_periods(connection))
    if not used:
        raise DataError(
            f"{period:%Y-%m} has donations and no census. Put a census for that month or an "
            "earlier one in inbox/census, or withdraw the month's donations with `foodbank forget`."
        )
    census = inputs.census(connection, used)
    if census.capacity_lb.isna().any():  # Estimates need what was handed out in the last year.
        census = inputs.census(connection, [*used, *last_twelve_months(period)])
    return used[0], agencies_for(period, used[0], census)
