"""The receipts, shipments, discards and counts that count: those that are current and no copy."""

from collections.abc import Iterable
from datetime import date
from typing import Any

import pandas as pd
import sqlalchemy as sa

from foodbank.store.input_tables import ROW_TABLES, batches, files, receipts
from foodbank.store.rows import frame
from foodbank.store.warehouse_tables import filled_rows
from foodbank.warehouse_records import ItemWords


def counted_rows(
    connection: sa.Connection,
    file_type: str,
    first: date | None = None,
    last: date | None = None,
    with_copies: bool = False,
) -> pd.DataFrame:
    """Return the rows of a dated type of file that count, from day `first` to day `last`.

    They have their table's columns but `is_copy`, and `file_name` and `sheet`. They are sorted by
    date, file name, sheet and row, whatever the order in which their files came.
    """
    table = ROW_TABLES[file_type]
    columns = [column for column in table.c if column.name != "is_copy"]
    query = (
        sa.select(*columns, files.c.name.label("file_name"), batches.c.sheet)
        .select_from(table.join(batches).join(files))
        .where(table.c.batch_id.in_(_current_batch_ids(file_type, first, last)))
    )
    if not with_copies:
        query = query.where(~table.c.is_copy)
    if first:
        query = query.where(table.c.date >= first)
    if last:
        query = query.where(table.c.date <= last)
    # Sorted here, since the two databases order text differently.
    order = ["date", "file_name", "sheet", "row_number", "part", "batch_id"]
    return frame(connection, query).sort_values(order, ignore_index=True)


def count_after(connection: sa.Connection, file_type: str, file_name: str, day: date) -> int:
    """Return how many current rows of one file are dated after a day, copies included."""
    table = ROW_TABLES[file_type]
    of_file = _current_batch_ids(file_type, first=day).where(files.c.name == file_name)
    query = sa.select(sa.func.count()).where(table.c.batch_id.in_(of_file), table.c.date > day)
    return connection.scalar(query) or 0


def item_rows(connection: sa.Connection, file_type: str) -> pd.DataFrame:
    """Return the current rows of a type of file that name an item, with what they state of it.

    What was filled in from other rows is left blank.
    """
    table, filled = ROW_TABLES[file_type], filled_rows.c
    weights = (table.c[name] for name in ("pounds", "case_lb"))
    description = (table.c[name] for name in ("category", "storage", "program"))
    is_same_row = sa.and_(*(filled[column.name] == column for column in table.primary_key))
    query = (
        sa.select(*table.c["item", "date", "cases"])
        .add_columns(*(_unless(filled.lacks_weight, column) for column in weights))
        .add_columns(*(_unless(filled.lacks_description, column) for column in description))
        .select_from(table.outerjoin(filled_rows, is_same_row))
        .where(table.c.batch_id.in_(_current_batch_ids(file_type)), table.c.item.is_not(None))
    )
    return frame(connection, query)


def item_words(connection: sa.Connection) -> set[ItemWords]:
    """Return each code, name and category that current receipts and counts have together."""
    found = set()
    for file_type in ("donations", "counts"):
        table = ROW_TABLES[file_type]
        query = sa.select(*table.c[ItemWords._fields]).distinct()
        rows = connection.execute(query.where(table.c.batch_id.in_(_current_batch_ids(file_type))))
        found |= {ItemWords(*(text or "" for text in row)) for row in rows}
    return found


def _unless(flag: sa.ColumnElement[bool], column: sa.Column[Any]) -> sa.Label[Any]:
    return sa.type_coerce(sa.case((flag, sa.null()), else_=column), column.type).label(column.name)


def _current_batch_ids(
    file_type: str, first: date | None = None, last: date | None = None
) -> sa.Select[tuple[int]]:
    """Return a query that picks batches by month, so that no other month's rows are read."""
    query = sa.select(batches.c.batch_id).join(files).correlate(None)
    query = query.where(batches.c.status == "current", files.c.kind == file_type)
    if first:
        query = query.where(batches.c.period >= first.replace(day=1))
    if last:
        query = query.where(batches.c.period <= last)
    return query


def largest_receipts(connection: sa.Connection, periods: Iterable[date], most: int) -> pd.DataFrame:
    """Return the `most` largest receipts that count in each month, with their period and source."""
    columns = [*receipts.c["pounds", "row_number"], *batches.c["period", "sheet"]]
    query = (
        sa.select(*columns, files.c.name.label("file_name"))
        .select_from(receipts.join(batches).join(files))
        .where(~receipts.c.is_copy)
        .order_by(receipts.c.pounds.desc())
        .limit(most)
    )
    of_months = [_current_batch_ids("donations", period, period) for period in periods]
    found = [frame(connection, query.where(receipts.c.batch_id.in_(ids))) for ids in of_months]
    return pd.concat(found, ignore_index=True)
