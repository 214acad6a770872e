"""This module reads shipments in sums, and stores what was measured on them."""

from collections.abc import Collection
from datetime import date
from typing import Any

import pandas as pd
import sqlalchemy as sa

from foodbank.records import ActualMonth
from foodbank.store.actual_tables import actual_agencies, actual_months, shipped_totals
from foodbank.store.county_tables import county_measures
from foodbank.store.input_tables import batches, receipts, shipment_rows
from foodbank.store.rows import frame, insert_frame, typed
from foodbank.store.warehouse_tables import journal_entries

_FOOD = ("item", "category", "storage", "program")
BOOKED_COLUMNS = ("date", "batch_id", "row_number", "agency_id", "kind", "program", "pounds")


def shipment_lines(
    connection: sa.Connection,
    batch_ids: Collection[int],
    by_food: bool,
    booked_days: Collection[date] = (),
) -> pd.DataFrame:
    """Return the pounds of these batches' shipments that count, summed by agency and batch.

    With `by_food` they are also kept apart by item, category, storage and program. `is_booked`
    marks the pounds that moved on the `booked_days`, and `row_number` is each line's first.
    """
    rows = shipment_rows.c
    is_booked = (rows.date.in_(booked_days) & (rows.pounds != 0)).label("is_booked")
    names = ["agency_id", "agency_name", "batch_id", *(_FOOD if by_food else ())]
    wanted = sa.select(*rows[(*names, "pounds", "row_number")], is_booked)
    each = wanted.where(rows.batch_id.in_(batch_ids), ~rows.is_copy).subquery().c
    keys = each[(*names, "is_booked")]
    first_row = sa.func.min(each.row_number).label("row_number")
    query = sa.select(*keys, sa.func.sum(each.pounds).label("pounds"), first_row).group_by(*keys)
    return frame(connection, query)


def booked_shipments(
    connection: sa.Connection, batch_ids: Collection[int], before: date
) -> list[tuple[Any, ...]]:
    """Return the BOOKED_COLUMNS of the stored journal's shipments from these batches."""
    entry = journal_entries.c
    first_day = sa.select(sa.func.min(batches.c.period)).where(batches.c.batch_id.in_(batch_ids))
    keys = list(entry["date", "batch_id", "agency_id", "kind", "program"])
    query = sa.select(
        *keys[:2], sa.func.min(entry.row_number), *keys[2:], -sa.func.sum(entry.pounds)
    ).where(entry.date >= first_day.scalar_subquery(), entry.date < before)
    query = query.where(entry.movement == "shipped", entry.batch_id.in_(batch_ids))
    return [tuple(row) for row in connection.execute(query.group_by(*keys))]


def item_receipts(connection: sa.Connection, batch_ids: Collection[int]) -> pd.DataFrame:
    """Return each way in which an item came in with these batches, in order of its last date."""
    keys = [receipts.c[name] for name in _FOOD]
    query = (
        sa.select(*keys, sa.func.max(receipts.c.date).label("date"))
        .where(receipts.c.batch_id.in_(batch_ids), receipts.c["item"].is_not(None))
        .group_by(*keys)
    )
    return frame(connection, query).sort_values(["date", *_FOOD])


def months(connection: sa.Connection) -> list[ActualMonth]:
    """Return every measured month, in order."""
    query = sa.select(
        actual_months,
        county_measures.c.shipped_equity.label("county_equity"),
        county_measures.c.best_shipped_equity.label("best_county_equity"),
    ).outerjoin(county_measures, county_measures.c.period == actual_months.c.period)
    return typed(connection, query.order_by(actual_months.c.period), ActualMonth)


def digests(connection: sa.Connection) -> dict[date, str]:
    """Return, for each measured month, the digest of the inputs that it was measured on."""
    query = sa.select(actual_months.c.period, actual_months.c.inputs_sha256)
    return {row.period: row.inputs_sha256 for row in connection.execute(query)}


def agencies(connection: sa.Connection, period: date) -> pd.DataFrame:
    """Return a measured month's agencies, on its census or not. Any other month has none."""
    query = sa.select(actual_agencies).where(actual_agencies.c.period == period)
    return frame(connection, query).sort_values("agency_id", ignore_index=True)


def finished_shipments(connection: sa.Connection, periods: Collection[date]) -> pd.DataFrame:
    """Return what each agency was sent in those of these months that were over when measured."""
    names = ("period", "agency_id", "agency_name", "shipped_lb", "distributed_lb")
    query = sa.select(*actual_agencies.c[names]).join(actual_months)
    query = query.where(actual_months.c.period.in_(periods), actual_months.c.is_finished)
    return frame(connection, query)


def remove_month(connection: sa.Connection, period: date) -> None:
    """Delete all that was measured for a month."""
    for table in (shipped_totals, actual_agencies, actual_months):
        connection.execute(table.delete().where(table.c.period == period))


def add_month(
    connection: sa.Connection,
    month: ActualMonth,
    its_agencies: pd.DataFrame,
    totals: pd.DataFrame,
    inputs_sha256: str,
) -> None:
    """Store a month's figures, with its agencies and their totals by kind."""
    period = month.period
    about = {"year": period.year, "month_number": period.month, "inputs_sha256": inputs_sha256}
    connection.execute(actual_months.insert(), vars(month) | about)
    insert_frame(connection, actual_agencies, its_agencies.assign(period=period.isoformat()))
    insert_frame(connection, shipped_totals, totals.assign(period=period.isoformat()))


def unlisted_names(connection: sa.Connection) -> list[tuple[str, str]]:
    """Return each id that shipments name and their month's census does not, with its names."""
    query = sa.select(*actual_agencies.c["agency_id", "agency_name"]).distinct()
    found = connection.execute(query.where(~actual_agencies.c.is_listed))
    return [(agency_id, name) for agency_id, name in found]


def totals(connection: sa.Connection, period: date) -> pd.DataFrame:
    """Return what each agency was sent of each kind and program in a month."""
    query = sa.select(shipped_totals).where(shipped_totals.c.period == period)
    return frame(connection, query).sort_values(["agency_id", "kind", "program"], ignore_index=True)
