"""Load the agencies of a month, from the census that applies to it. Nothing here writes."""

from datetime import date

import pandas as pd
import sqlalchemy as sa

from foodbank.errors import DataError
from foodbank.planning.agencies import agencies_for, last_twelve_months
from foodbank.planning.shipped_capacity import with_shipped_capacities
from foodbank.reconcile.censuses import census_for
from foodbank.store import actuals, inputs


def month_agencies(connection: sa.Connection, period: date) -> tuple[date | None, pd.DataFrame]:
    """Return the month's census as `census_agencies` does, with capacities from shipments too."""
    census_period, agencies = census_agencies(connection, period)
    if (agencies.capacity_source != "stated").any():
        shipped = actuals.finished_shipments(connection, last_twelve_months(period))
        agencies = with_shipped_capacities(agencies, shipped)
    return census_period, agencies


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
