"""Rows in and out, alike on both databases."""

from collections.abc import Callable
from dataclasses import fields
from datetime import UTC, datetime
from decimal import Decimal
from itertools import chain
from sqlite3 import SQLITE_LIMIT_VARIABLE_NUMBER
from typing import Any, TypeVar

import numpy as np
import pandas as pd
import sqlalchemy as sa

from foodbank.store.tables import COLUMN_TYPES

Record = dict[str, Any]
T = TypeVar("T")
# SQLite loads fastest with some hundreds of rows in each statement.
_ROWS_PER_INSERT = 500


def now() -> datetime:
    """Return the time in UTC to the second, as both databases store it."""
    return datetime.now(UTC).replace(tzinfo=None, microsecond=0)


def next_id(connection: sa.Connection, table: sa.Table) -> int:
    """Return the next free id of a table. Only the holder of the write lock may rely on it."""
    (key,) = table.primary_key
    last = connection.exec_driver_sql(f"select max({key.name}) from {table.name}").scalar()
    return int(last or 0) + 1


def insert_one(connection: sa.Connection, table: sa.Table, /, **values: Any) -> int:
    """Insert one row under the next free id, and return that id."""
    (key,) = table.primary_key
    new_id = next_id(connection, table)
    connection.execute(table.insert(), {key.name: new_id, **values})
    return new_id


def insert_frame(
    connection: sa.Connection, table: sa.Table, frame: pd.DataFrame, **constants: int
) -> None:
    """Insert those of a frame's columns that the table has, with the `constants` in every row.

    It goes to the driver directly, since SQLAlchemy takes several times as long over large files.
    """
    if frame.empty:
        return
    # sqlite3 takes longer over a None than over any value, so an empty column is left out.
    names = [
        name
        for name in frame.columns
        if name in table.c and not _is_empty(frame[name], table.c[name])
    ]
    rows = np.empty((len(frame), len(names) + len(constants)), object)
    columns = chain((driver_values(frame[name]) for name in names), constants.values())
    for position, values in enumerate(columns):
        rows[:, position] = values
    target = f"{table.name} ({', '.join([*names, *constants])})"
    if connection.dialect.name == "postgresql":
        _copy_into_postgresql(connection.connection.driver_connection, target, rows)
    else:
        _insert_into_sqlite(connection.connection.driver_connection, target, rows)


def _copy_into_postgresql(driver: Any, target: str, rows: np.ndarray) -> None:
    with driver.cursor().copy(f"copy {target} from stdin") as copy:
        for row in rows.tolist():
            copy.write_row(row)


def _insert_into_sqlite(driver: Any, target: str, rows: np.ndarray) -> None:
    width = rows.shape[1]
    placeholders = f"({', '.join(['?'] * width)})"
    step = min(_ROWS_PER_INSERT, driver.getlimit(SQLITE_LIMIT_VARIABLE_NUMBER) // width)
    for start in range(0, len(rows), step):
        chunk = rows[start : start + step]
        values = ", ".join([placeholders] * len(chunk))
        driver.execute(f"insert into {target} values {values}", chunk.ravel().tolist())


def _is_empty(values: pd.Series, column: sa.Column[Any]) -> bool:
    return column.server_default is None and pd.isna(values.iloc[0]) and bool(values.isna().all())


def driver_values(column: pd.Series) -> np.ndarray:
    """Return a column as a driver takes it: dates as text, and None for what is missing."""
    if column.dtype.kind == "M":
        days, codes = np.unique(column.to_numpy("datetime64[D]"), return_inverse=True)
        cells = np.array([day and day.isoformat() for day in days.tolist()], object)[codes]
    else:
        cells = np.array(column, object)
        cells[column.isna().to_numpy()] = None
    return cells


def frame(connection: sa.Connection, query: sa.Select[Any]) -> pd.DataFrame:
    """Return a query's rows: doubles as floats with NaN, the rest as objects with None."""
    columns = query.selected_columns
    rows = np.array([*map(tuple, connection.execute(query))], object).reshape(-1, len(columns))
    names = np.array(columns.keys(), object)
    double = np.array([isinstance(column.type, sa.Double) for column in columns])
    numbers = pd.DataFrame(rows[:, double], columns=names[double], dtype=float)
    others = pd.DataFrame(rows[:, ~double], columns=names[~double], dtype=object)
    return pd.concat([numbers, others], axis=1)[names]


def typed(connection: sa.Connection, query: sa.Select[Any], record: Callable[..., T]) -> list[T]:
    """Return a query's rows as dataclasses, from the columns named as their fields."""
    names = [field.name for field in fields(record)]  # type: ignore[arg-type]
    return [record(*row) for row in connection.execute(query).columns(*names)]


def records(connection: sa.Connection, query: str, /, **values: Any) -> list[Record]:
    """Return the rows of a query on the views, each as a dictionary, alike on both databases."""
    result = connection.execute(sa.text(query).bindparams(**values).columns(**COLUMN_TYPES))
    names = list(result.keys())
    return [dict(zip(names, map(_without_decimal, row), strict=True)) for row in result]


def _without_decimal(value: Any) -> Any:
    """Return a float for a Decimal, which PostgreSQL gives for some sums."""
    return float(value) if isinstance(value, Decimal) else value
