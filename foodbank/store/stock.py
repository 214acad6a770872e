"""The ledger's lots, and what each run drew from them."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import asdict, fields
from datetime import date
from typing import Any

import pandas as pd
import sqlalchemy as sa

from foodbank.records import Draw, Line, Lot, MovedDraw
from foodbank.store import input_tables, stock_tables
from foodbank.store.rows import frame, insert_frame, typed

_RECEIPT_COLUMNS = ("date", "pounds", "donor", "category", "storage", "program", "best_before")


def receipts(connection: sa.Connection, period: date, through: date | None = None) -> pd.DataFrame:
    """Return the receipts that count towards the month's supply, in all or `through` a day."""
    is_dated_in_time = input_tables.receipts.c.date <= (through or date.max)
    return frame(connection, _receipts_of(period).where(is_dated_in_time))


def _receipts_of(period: date) -> sa.Select[Any]:
    rows, batches = input_tables.receipts, input_tables.batches
    of_month = sa.select(batches.c.batch_id).where(
        batches.c.period == period, batches.c.status == "current"
    )
    columns = rows.c[_RECEIPT_COLUMNS]
    return sa.select(*columns).where(rows.c.batch_id.in_(of_month), ~rows.c.is_copy)


def receipts_with_files(connection: sa.Connection, period: date, former: bool) -> pd.DataFrame:
    """Return the month's receipts with their ids and files: those that count, or `former` ones.

    Former receipts are the rows of file versions that were replaced or withdrawn.
    """
    rows, batches = input_tables.receipts, input_tables.batches
    is_current = batches.c.status == "current"
    query = (
        sa.select(*rows.c[_RECEIPT_COLUMNS], rows.c.receipt_id, batches.c.file_id)
        .join_from(batches, rows)
        .where(batches.c.period == period, ~is_current if former else is_current & ~rows.c.is_copy)
        .order_by(rows.c.batch_id, rows.c.row_number, rows.c.part)
    )
    return frame(connection, query)


def months_with_former_receipts(connection: sa.Connection) -> set[date]:
    """Return the months of which some file has been replaced or withdrawn."""
    rows, batches = input_tables.receipts, input_tables.batches
    has_receipts = sa.exists().where(rows.c.batch_id == batches.c.batch_id)
    query = sa.select(batches.c.period).where(batches.c.status != "current", has_receipts)
    return set(connection.scalars(query.distinct()))


def receipts_past_date(connection: sa.Connection, period: date, through: date) -> pd.DataFrame:
    """Return the month's receipts so far whose stated best-before date is before `through`."""
    rows = input_tables.receipts
    query = _receipts_of(period).where(rows.c.date <= through, rows.c.best_before < through)
    return frame(connection, query)


def draws(connection: sa.Connection, run_ids: Iterable[int]) -> list[Draw]:
    """Return what these runs drew, in the order of their lots."""
    query = sa.select(stock_tables.draws).where(stock_tables.draws.c.run_id.in_(list(run_ids)))
    return sorted(typed(connection, query, Draw), key=lambda draw: (draw.key, draw.shipped_lb))


def draws_from(
    connection: sa.Connection, origin: date, run_ids: Iterable[int]
) -> dict[int, list[Draw]]:
    """Return what these runs drew from the lots that came in one month, by run id."""
    table = stock_tables.draws
    query = sa.select(table.c.run_id, *(table.c[field.name] for field in fields(Draw))).where(
        table.c.run_id.in_(list(run_ids)), table.c.origin == origin
    )
    drawn = defaultdict(list)
    for run_id, *values in sorted(map(tuple, connection.execute(query))):
        drawn[run_id].append(Draw(*values))
    return dict(drawn)


def moved_draws(
    connection: sa.Connection, periods: Iterable[date], but_for: date | None = None
) -> list[MovedDraw]:
    """Return the entries that change these months' draws, `but_for` those that one month causes."""
    table = stock_tables.moved_draws
    query = sa.select(table).where(table.c.period.in_(list(periods)))
    if but_for:
        query = query.where(table.c.corrected_period != but_for)
    return typed(connection, query.order_by(table.c.corrected_period, table.c.line), MovedDraw)


def set_moved_draws(
    connection: sa.Connection, corrected_period: date, entries: list[MovedDraw]
) -> set[date]:
    """Replace the entries that one month's corrections cause, and return the months that change."""
    table = stock_tables.moved_draws
    of_month = table.c.corrected_period == corrected_period
    stored = typed(connection, sa.select(table).where(of_month).order_by(table.c.line), MovedDraw)
    if stored == entries:
        return set()
    connection.execute(table.delete().where(of_month))
    if entries:
        rows = [
            {"corrected_period": corrected_period, "line": line, **asdict(entry)}
            for line, entry in enumerate(entries)
        ]
        connection.execute(table.insert(), rows)
    # The month in which a lot came must leave alone what a later month has shipped of it.
    return {month for entry in stored + entries for month in (entry.period, entry.origin)}


def past_date_draws(connection: sa.Connection, run_id: int) -> list[Draw]:
    """Return the draws of which a run ships some pounds after their stated date."""
    table = stock_tables.draws
    query = sa.select(table).where(table.c.run_id == run_id, table.c.past_date_lb > 0)
    return sorted(typed(connection, query, Draw), key=lambda draw: draw.key)


def add_draws(connection: sa.Connection, run_id: int, drawn: list[Draw]) -> None:
    """Store what a run drew from each lot."""
    if drawn:
        rows = [{"run_id": run_id, **asdict(draw)} for draw in drawn]
        connection.execute(stock_tables.draws.insert(), rows)


def ledger(connection: sa.Connection, period: date) -> list[Lot]:
    """Return a month's stored ledger, in the order of its lots."""
    query = sa.select(stock_tables.lots).where(stock_tables.lots.c.period == period)
    return sorted(typed(connection, query, Lot), key=lambda lot: lot.key)


def received_lb(connection: sa.Connection, after: date, through: date) -> dict[Line, float]:
    """Return what the ledgers of the months after one, and through another, received by line."""
    lots = stock_tables.lots.c
    query = sa.select(lots.kind, lots.program, sa.func.sum(lots.received_lb))
    query = query.where(lots.period > after, lots.period <= through).group_by(
        lots.kind, lots.program
    )
    return {(kind, program): pounds for kind, program, pounds in connection.execute(query)}


def last_period(connection: sa.Connection) -> date | None:
    """Return the latest month that has a ledger."""
    last: date | None = connection.scalar(sa.select(sa.func.max(stock_tables.lots.c.period)))
    return last


def set_ledger(connection: sa.Connection, period: date, lots: list[Lot]) -> bool:
    """Replace a month's ledger, and return whether that changed it."""
    if lots == ledger(connection, period):
        return False
    connection.execute(stock_tables.lots.delete().where(stock_tables.lots.c.period == period))
    if lots:
        connection.execute(
            stock_tables.lots.insert(), [{"period": period, **asdict(lot)} for lot in lots]
        )
    return True


def set_expiries(connection: sa.Connection, period: date, rows: pd.DataFrame) -> None:
    """Replace a month's expired pounds by kind, program and donor."""
    connection.execute(
        stock_tables.expiries.delete().where(stock_tables.expiries.c.period == period)
    )
    insert_frame(
        connection, stock_tables.expiries, rows.assign(period=str(period), line=range(len(rows)))
    )
