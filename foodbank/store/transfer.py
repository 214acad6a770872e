"""Copy every table to PostgreSQL, and check the copy against its source."""

import math
from collections import Counter
from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal
from typing import Any

import sqlalchemy as sa

Row = tuple[Any, ...]
_STREAMED = {"yield_per": 10_000}


def copy_table(table: sa.Table, source: sa.Connection, target: sa.Connection) -> int:
    """Copy a table's rows to the same table on PostgreSQL, and return how many there were."""
    quote, copied = target.dialect.identifier_preparer.quote, 0
    name, columns = quote(table.name), ", ".join(quote(column.name) for column in table.c)
    driver: Any = target.connection.driver_connection
    with driver.cursor().copy(f"copy {name} ({columns}) from stdin") as copy:
        for row in source.execute(table.select(), execution_options=_STREAMED):
            copy.write_row(row)
            copied += 1
    target.exec_driver_sql(f"analyze {name}")
    return copied


def same_rows(name: str, source: sa.Connection, target: sa.Connection) -> bool:
    """Return whether a table or view has the same rows in both databases, in any order.

    Rows that match exactly cancel out. The rest are sorted and compared in pairs with a tolerance,
    since the two databases' sums may differ in their last digits.
    """
    surplus = Counter(_rows(source, name))
    surplus.subtract(_rows(target, name))
    only_source = sorted((+surplus).elements(), key=_order)
    only_target = sorted((-surplus).elements(), key=_order)
    return len(only_source) == len(only_target) and all(map(_alike, only_source, only_target))


def _rows(connection: sa.Connection, name: str) -> Iterator[Row]:
    query = sa.select(sa.text("*")).select_from(sa.table(name))
    for row in connection.execute(query, execution_options=_STREAMED):
        yield tuple(map(_as_in_sqlite, row))


def _as_in_sqlite(value: Any) -> Any:
    if isinstance(value, datetime):
        return value.isoformat(" ", "microseconds")
    if isinstance(value, date):
        return value.isoformat()
    return float(value) if isinstance(value, Decimal) else value


def _order(row: Row) -> tuple[list[str], list[float]]:
    """Return a sort key that ignores the last digits of numbers."""
    texts = ["" if isinstance(value, int | float) else repr(value) for value in row]
    numbers = [float(f"{round(value, 4):.8g}") for value in row if isinstance(value, int | float)]
    return texts, numbers


def _alike(ours: Row, theirs: Row) -> bool:
    return len(ours) == len(theirs) and all(map(_close, ours, theirs))


def _close(ours: Any, theirs: Any) -> bool:
    if isinstance(ours, int | float) and isinstance(theirs, int | float):
        return math.isclose(ours, theirs, rel_tol=1e-11, abs_tol=1e-6)
    return bool(ours == theirs)
