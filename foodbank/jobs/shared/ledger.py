"""Keep the stock ledger in step with receipts, runs and rounds."""

from collections.abc import Collection
from datetime import date

import pandas as pd
import sqlalchemy as sa

from foodbank.jobs.shared.month_inputs import Books
from foodbank.periods import add_months
from foodbank.planning import kinds
from foodbank.planning.stock import account, expired_by_donor, shortages
from foodbank.records import DataWarning, Lot
from foodbank.store import data_warnings, runs, stock

DOUBTS = ("short", *kinds.DOUBTS)


def inputs_changed(connection: sa.Connection, changed: Collection[tuple[str, date | None]]) -> None:
    """`changed` are the kinds of file, each with a period, whose rows came or went."""
    if censuses := [period or date.min for kind, period in changed if kind == "census"]:
        runs.set_digest(connection, min(censuses), date.max, None)
    refresh(connection, {period for kind, period in changed if period and kind == "donations"})


def refresh(connection: sa.Connection, periods: Collection[date]) -> None:
    """Work out these months again, and the later ones as far as their stock moves."""
    if not periods:
        return
    books = Books(connection)
    before = [month for month in books.booked if month < min(periods)]
    period = add_months(before[-1], 1) if before else min(periods)
    last = max(stock.last_period(connection) or date.min, max(books.booked, default=date.min))
    moved = False
    while period <= last:
        passes_on = period not in books.booked and books.stocking(period).carry_over
        if moved or passes_on or period in periods:
            moved = _work_out(books, period) or period in periods
            runs.set_digest(connection, period, period, None)
        period = add_months(period, 1)


def _work_out(books: Books, period: date) -> bool:
    connection, run, stocking = books.connection, books.booked.get(period), books.stocking(period)
    lots: list[Lot] = []
    said: list[DataWarning] = []
    if run or (stocking.carry_over and period < max(books.booked)):
        held = books.opening(period, stocking) + books.received(period, stocking)
        lots = account(held, stock.draws(connection, [run.run_id] if run else []))
        said = shortages(lots, period)
        if stocking.kinds:
            said += kinds.sorting_warnings(books.receipts(period, stocking), period, stocking)
    data_warnings.replace(connection, DOUBTS, said, period)
    origins = {lot.origin for lot in lots if lot.expired_lb}
    given = [books.receipts(origin, books.stocking(origin)) for origin in sorted(origins)]
    expired = expired_by_donor(lots, pd.concat(given)) if given else pd.DataFrame()
    stock.set_expiries(connection, period, expired)
    return stock.set_ledger(connection, period, lots)
