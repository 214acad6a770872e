"""Load what the stock journal takes each shipment to be. Nothing here writes.

The journal knows the pick lists and the floor, so where it has a shipment, it alone says of which
kind and program that is.
"""

from collections.abc import Collection
from datetime import date

import pandas as pd
import sqlalchemy as sa

from foodbank.steps.stock.journal_inputs import load_journal
from foodbank.steps.stock.stock_books import load_history
from foodbank.store import actuals


def load_booked(
    connection: sa.Connection, batch_ids: Collection[int], last_day: date
) -> pd.DataFrame:
    """Return these batches' shipments as the journal books them, through `last_day` at least.

    The stored journal ends with the latest round, so later days are booked here, as the next round
    will book them. The columns are `actuals.BOOKED_COLUMNS`.
    """
    if not batch_ids or not (history := load_history(connection)).delivery_runs:
        return pd.DataFrame(columns=actuals.BOOKED_COLUMNS)
    through = max(history.delivery_runs[-1].through_date, last_day)
    update = load_journal(connection, history, through)
    rows = actuals.booked_shipments(connection, batch_ids, before=update.first_day)
    rows += [
        (x.day, x.batch_id, x.row_number, x.agency_id, x.lot.kind, x.lot.program, -x.pounds)
        for x in update.journal.movements
        if x.movement == "shipped" and x.batch_id in batch_ids
    ]
    return pd.DataFrame(rows, columns=actuals.BOOKED_COLUMNS)
