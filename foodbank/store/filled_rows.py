"""The stored rows that took something from other rows of their item, and what that was."""

from collections.abc import Collection
from datetime import date

import pandas as pd
import sqlalchemy as sa

from foodbank.store.input_tables import batches
from foodbank.store.rows import frame
from foodbank.store.warehouse_rows import insert_rows
from foodbank.store.warehouse_tables import filled_rows


def batches_resting_on(connection: sa.Connection, first_day: date) -> set[int]:
    """Return the current batches with a row that a receipt or count from this day on bears on."""
    query = sa.select(filled_rows.c.batch_id).join(batches).distinct()
    wanted = (filled_rows.c.rests_on_date >= first_day, batches.c.status == "current")
    return set(connection.scalars(query.where(*wanted)))


def load(connection: sa.Connection, batch_ids: Collection[int]) -> pd.DataFrame:
    """Return the filled rows of these batches."""
    return frame(connection, sa.select(filled_rows).where(filled_rows.c.batch_id.in_(batch_ids)))


def replace(connection: sa.Connection, batch_id: int, rows: pd.DataFrame) -> None:
    """Make these the only filled rows of a batch."""
    connection.execute(filled_rows.delete().where(filled_rows.c.batch_id == batch_id))
    names = [column.name for column in filled_rows.c if column.name != "batch_id"]
    values = zip(*(rows[name].tolist() for name in names), strict=True)
    insert_rows(connection, filled_rows, names, values, batch_id=batch_id)
