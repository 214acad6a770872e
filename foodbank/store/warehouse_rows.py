"""What the warehouse's queries share: lots and accounts as columns, and bulk inserts."""

from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd
import sqlalchemy as sa

from foodbank.store.rows import insert_frame
from foodbank.warehouse_records import Account, StockLot

LOT = StockLot._fields
ACCOUNT = Account._fields


def insert_rows(
    connection: sa.Connection,
    table: sa.Table,
    columns: Sequence[str],
    rows: Iterable[Sequence[object]],
    **constants: int,
) -> None:
    """Insert rows whose values stand in the order of `columns`, with `constants` in each."""
    frame = pd.DataFrame(list(rows), columns=list(columns), dtype=object)
    for name in columns:
        if isinstance(table.c[name].type, sa.Date):
            as_text = {day: day and day.isoformat() for day in set(frame[name])}
            frame[name] = frame[name].map(as_text)
    insert_frame(connection, table, frame, **constants)


def pounds_by_lot(connection: sa.Connection, query: sa.Select[Any]) -> dict[StockLot, float]:
    """Return the rows of a query that gives a lot's columns and then its pounds."""
    return {StockLot._make(row[:-1]): row[-1] for row in connection.execute(query)}


def pounds_by_account(connection: sa.Connection, query: sa.Select[Any]) -> dict[Account, float]:
    """Return the rows of a query that gives an account's columns and then its pounds."""
    return {Account._make(row[:-1]): row[-1] for row in connection.execute(query)}
