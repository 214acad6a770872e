"""Rows in and out, alike on both databases."""

from collections.abc import Callable
from dataclasses import fields
from datetime import UTC, date, datetime
from decimal import Decimal
from itertools import chain
from sqlite3 import SQLITE_LIMIT_VARIABLE_NUMBER
from typing import Any, TypeVar

import numpy as np
import pandas as pd
import sqlalchemy as sa

Record = dict[str, Any]
T = TypeVar("T")
_ROWS_PER_INSERT = 500


def now() -> datetime:
    return datetime.now(UTC).replace(tzinfo=None, microsecond=0)


def next_id(connection: sa.Connection, table: sa.Table) -> int:
    (key,) = table.primary_key
    last = connection.exec_driver_sql(f"select max({key.name}) from {table.name}").scalar()
    return int(last or 0) + 1


def insert_one(connection: sa.Connection, table: sa.Table, /, **values: Any) -> int:
    (key,) = table.primary_key
    new_id = next_id(connection, table)
    connection.execute(table.insert(), {key.name: new_id, **values})
    return new_id


def insert_frame(
    connection: sa.Connection, table: sa.Table, frame: pd.DataFrame, **same: int
) -> None:
    """Insert the columns that the table has, and the `same` in each row, by the fastest way."""
    if frame.empty:
        return
    # sqlite3 takes longer over a None than over any value, so an empty column is left out.
    names = [n for n in frame.columns if n in table.c and not _is_empty(frame[n], table.c[n])]
    rows = np.empty((len(frame), len(names) + len(same)), object)
    for at, values in enumerate(chain((plain(frame[name]) for name in names), same.values())):
        rows[:, at] = values
    names += same
    target = f"{table.name} ({', '.join(names)})"
    driver: Any = connection.connection.driver_connection
    if connection.dialect.name == "postgresql":
        with driver.cursor().copy(f"copy {target} from stdin") as copy:
            for row in rows.tolist():
                copy.write_row(row)
        return
    marks = f"({', '.join('?' * len(names))})"
    step = min(_ROWS_PER_INSERT, driver.getlimit(SQLITE_LIMIT_VARIABLE_NUMBER) // len(names))
    for start in range(0, len(rows), step):
        some = rows[start : start + step]
        many = ", ".join([marks] * len(some))
        driver.execute(f"insert into {target} values {many}", some.ravel().tolist())


def _is_empty(values: pd.Series, column: sa.Column[Any]) -> bool:
    return column.server_default is None and pd.isna(values.iloc[0]) and bool(values.isna().all())


def plain(column: pd.Series) -> np.ndarray:
    """As a driver takes it: dates as text, and None for what is missing."""
    if column.dtype.kind == "M":
        days, codes = np.unique(column.to_numpy("datetime64[D]"), return_inverse=True)
        cells = np.array([day and day.isoformat() for day in days.tolist()], object)[codes]
    else:
        cells = np.array(column, object)
        cells[pd.isna(cells)] = None
    return cells


def frame(connection: sa.Connection, query: sa.Select[Any]) -> pd.DataFrame:
    """Doubles as floats with NaN; everything else as Python objects with None."""
    columns = query.selected_columns
    rows = np.array([*map(tuple, connection.execute(query))], object).reshape(-1, len(columns))
    names = np.array(columns.keys(), object)
    double = np.array([isinstance(column.type, sa.Double) for column in columns])
    numbers = pd.DataFrame(rows[:, double], columns=names[double], dtype=float)
    others = pd.DataFrame(rows[:, ~double], columns=names[~double], dtype=object)
    return pd.concat([numbers, others], axis=1)[names]


def typed(connection: sa.Connection, query: sa.Select[Any], record: Callable[..., T]) -> list[T]:
    """The rows of a query as dataclasses, from the columns named as their fields."""
    names = [field.name for field in fields(record)]  # type: ignore[arg-type]
    return [record(*row) for row in connection.execute(query).columns(*names)]


def records(connection: sa.Connection, query: str, /, **values: Any) -> list[Record]:
    """The rows of a query on the views."""
    result = connection.execute(sa.text(query).bindparams(**values))
    names = list(result.keys())
    return [{n: _portable(n, v) for n, v in zip(names, row, strict=True)} for row in result]


def _portable(name: str, value: Any) -> Any:
    """SQLite has no dates or booleans, so the column's name says which it is."""
    if isinstance(value, Decimal):
        return float(value)
    if isinstance(value, int) and name.startswith("is_"):
        return bool(value)
    if isinstance(value, str) and name.endswith(("period", "date", "best_before")):
        return date.fromisoformat(value)
    if isinstance(value, str) and name.endswith("_at"):
        return datetime.fromisoformat(value)
    return value
