"""What the warehouse offers to a round's allocation: the food on hand that is not yet owed."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date

from foodbank.records import Line
from foodbank.stock.journal import balances
from foodbank.stock.journal.books import StockBooks
from foodbank.stock.journal.floor import rounded_lb
from foodbank.stock.journal.line_ledger import FreeStock
from foodbank.warehouse_records import Account, FoodLine, StockLot


def free_stock(
    books: StockBooks,
    lapsing_lb: Mapping[Account, float],
    expired_lb: Mapping[StockLot, float],
) -> list[FreeStock]:
    """Return each kind and program's free pounds, once `lapsing_lb` is no longer owed.

    `expired_lb` is what has expired in the month so far. Owed food is the oldest, since that is
    picked first, so the free food has the line's latest date.
    """
    owed_lb = balances.difference(books.owed_lb, lapsing_lb)
    free_lb = balances.free_lb(books.pickable_lb, owed_lb, books.agency_names)
    expired_by_line: dict[FoodLine, float] = defaultdict(float)
    for lot, pounds in sorted(expired_lb.items()):
        expired_by_line[lot.line] += pounds
    latest = {lot.line: lot for lot in [*sorted(expired_lb), *sorted(books.pickable_lb)]}
    dated_lb = defaultdict(list)
    for lot, pounds in sorted(books.pickable_lb.items()):
        dated_lb[lot.line].append((lot.last_day, pounds))
    return [
        FreeStock(
            kind=lot.kind,
            program=lot.program,
            storage=lot.storage,
            last_day=lot.last_day,
            free_lb=free_lb.get(line, 0.0),
            expired_lb=rounded_lb(max(expired_by_line[line], 0.0)),
            dated_lb=dated_lb[line],
        )
        for line, lot in sorted(latest.items())
    ]


def owed_beyond_stock(books: StockBooks, lapsing_lb: Mapping[Account, float]) -> dict[Line, float]:
    """Return the pounds of each kind and program that are owed, and not there to be picked."""
    owed_lb = balances.difference(books.owed_lb, lapsing_lb)
    beyond_lb = defaultdict(float, balances.net_owed_lb(owed_lb, books.agency_names))
    for lot, pounds in books.pickable_lb.items():
        beyond_lb[lot.line] -= pounds
    return {line: rounded_lb(pounds) for line, pounds in beyond_lb.items() if pounds > 0}


def expired_in_month(
    stored_lb: Mapping[StockLot, float], books: StockBooks, period: date
) -> dict[StockLot, float]:
    """Return a month's expired pounds: those stored before the journal's new part, and its own."""
    expired_lb = defaultdict(float, stored_lb)
    for moved in books.update.journal.movements:
        if moved.movement == "expired" and moved.day >= period:
            expired_lb[moved.lot] -= moved.pounds
    return expired_lb
