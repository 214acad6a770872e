"""A month's inputs, as the database holds them now."""

import hashlib
from dataclasses import dataclass
from datetime import date
from functools import cached_property

import pandas as pd
import sqlalchemy as sa

from foodbank.errors import DataError
from foodbank.jobs.solving import agencies_for, census_for, last_twelve_months
from foodbank.store import inputs

_SHAPING = "agency_id agency_name county people demand_lb capacity_lb capacity_source"


@dataclass(frozen=True, eq=False)
class Inputs:
    period: date
    supply_lb: float
    census_period: date | None
    agencies: pd.DataFrame
    batch_ids: set[int]

    @cached_property
    def sha256(self) -> str:
        """Changes when anything changes that a run would hold. Stored runs are compared by it."""
        columns = [
            [None if pd.isna(value) else value for value in self.agencies[name].tolist()]
            for name in _SHAPING.split()
        ]
        return hashlib.sha256(ascii([self.supply_lb, columns]).encode()).hexdigest()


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
