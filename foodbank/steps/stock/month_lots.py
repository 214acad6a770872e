"""Load the lots that a month opened with and received, which both kinds of stock start from."""

from dataclasses import dataclass, field
from datetime import date

import sqlalchemy as sa

from foodbank.periods import add_months
from foodbank.planning.snapshot import AllocationSnapshot
from foodbank.pounds import total_lb
from foodbank.records import DataWarning, Draw, Lot
from foodbank.steps.snapshot import load_snapshot
from foodbank.stock.kinds import InventorySettings
from foodbank.stock.ledger.lots import lots_of, plain_lot, sorted_into_lots
from foodbank.stock.ledger.month_ledger import opening_lots
from foodbank.store import stock
from foodbank.store.rows import Record


@dataclass(frozen=True)
class MonthLedger:
    """A month's rows of the stock ledger, the lots that expired in it, and what to warn of."""

    rows: list[Lot] = field(default_factory=list)
    expired: list[Lot] = field(default_factory=list)
    warnings: list[DataWarning] = field(default_factory=list)


@dataclass(frozen=True)
class OnHand:
    """The stock as `status` shows it."""

    by_kind: list[Record]
    latest_week: Record | None = None  # the latest round's pick lists, if it has any


def load_opening(
    connection: sa.Connection,
    snapshot: AllocationSnapshot,
    period: date,
    inventory: InventorySettings,
) -> list[Lot]:
    """Return the lots that the month opens with, which are none without `carry_over`."""
    source = snapshot.month_that_opens(period, inventory)
    return opening_lots(stock.ledger(connection, source), inventory) if source else []


def load_received(
    connection: sa.Connection,
    snapshot: AllocationSnapshot,
    period: date,
    inventory: InventorySettings,
    through: date | None = None,
) -> list[Lot]:
    """Return the lots that the month received, in all or `through` a day of it."""
    if not inventory.kinds and through is None:  # The stored total saves reading every receipt.
        return [plain_lot(period, snapshot.supplies.get(period, 0.0))]
    receipts = stock.receipts(connection, period, through)
    if not inventory.kinds:
        return [plain_lot(period, total_lb(receipts.pounds))]
    return lots_of(sorted_into_lots(receipts, period, inventory))


def load_returnable(connection: sa.Connection, period: date) -> float:
    """Return how many pounds of earlier months' food a month's returns can plausibly be of.

    That is the stock carried into it, or else last month's donations: food can be sent back after
    it was ordered. Any more is likely a file of shipments, read as returns.
    """
    snapshot = load_snapshot(connection)
    last_allocated = max(
        (month for month in snapshot.latest_runs if month < period), default=date.min
    )
    left = [lot.closing_lb for lot in stock.ledger(connection, last_allocated)]
    since = [
        pounds for month, pounds in snapshot.supplies.items() if last_allocated < month < period
    ]
    return max(total_lb(left + since), snapshot.supplies.get(add_months(period, -1), 0.0), 0.0)


def load_draws(connection: sa.Connection, snapshot: AllocationSnapshot, period: date) -> list[Draw]:
    """Return what the month has drawn so far, as its latest run or round stored it."""
    run = snapshot.latest_runs.get(period)
    return stock.draws(connection, [run.run_id]) if run else []
