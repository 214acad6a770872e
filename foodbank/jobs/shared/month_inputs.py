"""A month's inputs, as the database holds them now."""

from datetime import date

import pandas as pd
import sqlalchemy as sa

from foodbank.errors import DataError
from foodbank.intake.inbox import list_inbox
from foodbank.rules.agencies import agencies_for, census_for, last_twelve_months
from foodbank.rules.due import Inputs
from foodbank.rules.terms import Request, Terms
from foodbank.store import inputs, runs
from foodbank.workspace import Workspace


def month_agencies(connection: sa.Connection, period: date) -> tuple[date | None, pd.DataFrame]:
    """The period of the month's census, and its agencies."""
    used = census_for(period, inputs.census_periods(connection))
    if not used:
        raise DataError(
            f"{period:%Y-%m} has donations and no census. Put a census for that month or an "
            "earlier one in inbox/census, or withdraw the month's donations with `foodbank forget`."
        )
    census = inputs.census(connection, used)
    if census.capacity_lb.isna().any():
        census = inputs.census(connection, [*used, *last_twelve_months(period)])
    return used[0], agencies_for(period, used[0], census)


def month_inputs(connection: sa.Connection, period: date) -> Inputs:
    supply_lb = inputs.supplies(connection).get(period)
    if supply_lb is None:
        raise DataError(
            f"There are no donations for {period:%Y-%m}. Put its export in inbox/donations."
        )
    census_period, agencies = month_agencies(connection, period)
    batch_ids = set(agencies.batch_id) | {
        batch.batch_id
        for batch in inputs.current_batches(connection, "donations")
        if batch.period == period and batch.copy_count < batch.row_count
    }
    return Inputs(period, supply_lb, census_period, agencies, batch_ids)


def inputs_and_terms(workspace: Workspace, request: Request, period: date) -> tuple[Inputs, Terms]:
    with workspace.database.read() as connection:
        month, run = month_inputs(connection, period), runs.current(connection).get(period)
    return month, workspace.settings.terms().for_month(request, run)


def refused_files(workspace: Workspace, connection: sa.Connection) -> dict[str, str]:
    """The refused files that still lie in the inbox, each with its reason."""
    refused = inputs.refusals(connection)
    files = list_inbox(workspace.inbox)[0] if refused else []
    return {str(f): refused[f.kind, f.name] for f in files if (f.kind, f.name) in refused}
