"""The ledger's lots, and what each run drew from them."""

from collections.abc import Iterable
from dataclasses import asdict
from datetime import date

import pandas as pd
import sqlalchemy as sa

from foodbank.records import Draw, Lot
from foodbank.store import input_tables, stock_tables
from foodbank.store.rows import frame, insert_frame, typed


def receipts(connection: sa.Connection, period: date, through: date | None = None) -> pd.DataFrame:
    """Return the receipts that count towards the month's supply, in all or `through` a day."""
    rows, batches = input_tables.receipts, input_tables.batches
    of_month = sa.select(batches.c.batch_id).where(
        batches.c.period == period, batches.c.status == "current"
    )
    columns = rows.c["date", "pounds", "donor", "category", "storage", "program", "best_before"]
    query = sa.select(*columns).where(rows.c.batch_id.in_(of_month), ~rows.c.is_copy)
    return frame(connection, query.where(rows.c.date <= (through or date.max)))


def draws(connection: sa.Connection, run_ids: Iterable[int]) -> list[Draw]:
    """Return what these runs drew, in the order of their lots."""
    query = sa.select(stock_tables.draws).where(stock_tables.draws.c.run_id.in_(list(run_ids)))
    return sorted(typed(connection, query, Draw), key=lambda draw: (draw.key, draw.shipped_lb))


def add_draws(connection: sa.Connection, run_id: int, drawn: list[Draw]) -> None:
    """Store what a run drew from each lot."""
    if drawn:
        rows = [{"run_id": run_id, **asdict(draw)} for draw in drawn]
        connection.execute(stock_tables.draws.insert(), rows)


def ledger(connection: sa.Connection, period: date) -> list[Lot]:
    """Return a month's stored ledger, in the order of its lots."""
    query = sa.select(stock_tables.lots).where(stock_tables.lots.c.period == period)
    return sorted(typed(connection, query, Lot), key=lambda lot: lot.key)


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
