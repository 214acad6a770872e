"""Note the shipments that are dated after a round's last day, or after today."""

from datetime import date, timedelta

import pandas as pd
import sqlalchemy as sa

from foodbank.reconcile.censuses import census_for
from foodbank.stock.journal.dated_ahead import (
    DATED_AHEAD,
    ahead_warnings,
    is_still_stray,
    stray_files,
)
from foodbank.store import data_warnings, dated_rows, deliveries, inputs, shipments_ahead
from foodbank.warehouse_records import RowsAhead


def note_before_round(connection: sa.Connection, through: date) -> list[str]:
    """Note the shipments after a new round's last day, and store and return warnings of them."""
    rows = _load_rows_after(connection, through)
    stray = _load_stray_files(connection, rows, through)
    _store(connection, shipments_ahead.load(connection) + stray)
    warnings = list(ahead_warnings(rows, through, stray))
    data_warnings.replace(connection, [DATED_AHEAD], warnings)
    return [warning.message for warning in warnings]


def note_after_ingest(connection: sa.Connection, today: date) -> None:
    """Trust each file again that was corrected or has grown, and note shipments after today."""
    kept = [
        noted
        for noted in shipments_ahead.load(connection)
        if is_still_stray(
            noted,
            dated_rows.count_after(connection, "shipments", noted.file_name, noted.after_date),
        )
    ]
    in_the_future = _load_stray_files(connection, _load_rows_after(connection, today), today)
    _store(connection, kept + in_the_future)


def _load_rows_after(connection: sa.Connection, day: date) -> pd.DataFrame:
    """Copies are among them, since the days of a copy confirm lists too."""
    return dated_rows.counted_rows(connection, "shipments", day + timedelta(1), with_copies=True)


def _load_stray_files(connection: sa.Connection, rows: pd.DataFrame, day: date) -> list[RowsAhead]:
    if rows.empty:
        return []
    lists = deliveries.lists_from(connection, day + timedelta(1), confirmed={})
    used = census_for(day.replace(day=1), inputs.census_periods(connection))
    return stray_files(rows, day, lists, inputs.census(connection, used).agency_id.nunique())


def _store(connection: sa.Connection, noted: list[RowsAhead]) -> None:
    by_key = {(each.file_name, each.after_date): each for each in noted}
    shipments_ahead.replace(connection, by_key.values())
