"""The ledger's lots, and what each run drew from them."""

from collections.abc import Iterable
from dataclasses import asdict
from datetime import date

import pandas as pd
import sqlalchemy as sa

from foodbank.records import Draw, Lot
from foodbank.store import input_tables
from foodbank.store import stock_tables as t
from foodbank.store.rows import frame, insert_frame, typed


def receipts(connection: sa.Connection, period: date, through: date | None = None) -> pd.DataFrame:
    """Those that count towards the month's supply."""
    rows, batches = input_tables.receipts, input_tables.batches
    of_month = sa.select(batches.c.batch_id).where(
        batches.c.period == period, batches.c.status == "current"
    )
    columns = rows.c["date", "pounds", "donor", "category", "storage", "program", "best_before"]
    query = sa.select(*columns).where(rows.c.batch_id.in_(of_month), ~rows.c.is_copy)
    return frame(connection, query.where(rows.c.date <= (through or date.max)))


def draws(connection: sa.Connection, run_ids: Iterable[int]) -> list[Draw]:
    query = sa.select(t.draws).where(t.draws.c.run_id.in_(list(run_ids)))
    return sorted(typed(connection, query, Draw), key=lambda draw: (draw.key, draw.shipped_lb))


def add_draws(connection: sa.Connection, run_id: int, drawn: list[Draw]) -> None:
    if drawn:
        connection.execute(t.draws.insert(), [{"run_id": run_id, **asdict(d)} for d in drawn])


def ledger(connection: sa.Connection, period: date) -> list[Lot]:
    query = sa.select(t.lots).where(t.lots.c.period == period)
    return sorted(typed(connection, query, Lot), key=lambda lot: lot.key)


def last_period(connection: sa.Connection) -> date | None:
    last: date | None = connection.scalar(sa.select(sa.func.max(t.lots.c.period)))
    return last


def set_ledger(connection: sa.Connection, period: date, lots: list[Lot]) -> bool:
    """Returns whether it has changed."""
    if lots == ledger(connection, period):
        return False
    connection.execute(t.lots.delete().where(t.lots.c.period == period))
    if lots:
        connection.execute(t.lots.insert(), [{"period": period, **asdict(lot)} for lot in lots])
    return True


def set_expiries(connection: sa.Connection, period: date, rows: pd.DataFrame) -> None:
    connection.execute(t.expiries.delete().where(t.expiries.c.period == period))
    insert_frame(connection, t.expiries, rows.assign(period=str(period), line=range(len(rows))))
