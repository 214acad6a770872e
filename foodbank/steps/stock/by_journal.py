"""The stock with `deliveries`: a journal by item and day, with orders paid out as pick lists.

Its functions are those of `keeper.StockKeeper`.
"""

from dataclasses import replace
from datetime import date, timedelta

import sqlalchemy as sa

from foodbank.periods import add_months
from foodbank.picking.calendars import Span
from foodbank.picking.round_deliveries import deliveries_of
from foodbank.planning.announcements import closed_into_balances
from foodbank.planning.rounds import Draft, RoundInputs, draft_of
from foodbank.planning.snapshot import AllocationSnapshot
from foodbank.records import Draw, Lot, Run
from foodbank.settings import Settings
from foodbank.steps.outcome import Outcome
from foodbank.steps.stock.delivery_inputs import load_delivery_inputs, load_round_books
from foodbank.steps.stock.month_lots import (
    MonthLedger,
    OnHand,
    load_opening,
)
from foodbank.steps.stock.stock_books import load_history
from foodbank.steps.stock.week import load_latest_week, load_stock_by_kind
from foodbank.stock.journal.books import StockBooks
from foodbank.stock.journal.confirmation import NOT_COLLECTED
from foodbank.stock.journal.free_stock import expired_in_month, free_stock, owed_beyond_stock
from foodbank.stock.journal.line_ledger import ledger_by_line, offer_again, offer_of_free_stock
from foodbank.stock.journal.rows import as_ledger_lots
from foodbank.stock.kinds import InventorySettings
from foodbank.stock.offer import Offer
from foodbank.store import deliveries, journal, runs, stock
from foodbank.warehouse_records import Account


def load_carried_in(
    connection: sa.Connection,
    snapshot: AllocationSnapshot,
    period: date,
    inventory: InventorySettings,
) -> list[Lot]:
    """Return no lots. A change of stock reaches the next round by itself, and makes nothing due."""
    return []


def load_moved(
    connection: sa.Connection,
    snapshot: AllocationSnapshot,
    inventory: InventorySettings,
    through: date,
) -> list[Draw]:
    """Return no draws, since the journal follows a correction by being written again."""
    return []


def load_offer(
    connection: sa.Connection, snapshot: AllocationSnapshot, inputs: RoundInputs
) -> Offer:
    """Return the free stock, or if later rounds have had that, what the month had ordered."""
    history = load_history(connection, inputs.period, inputs.terms.inventory)
    if any(run.period > inputs.period for run in history.runs):
        closing = runs.current(connection, inputs.period).values()
        drawn = stock.draws(connection, [run.run_id for run in closing])
        return offer_again(inputs.period, drawn, inputs.earlier_draws)
    books = load_round_books(connection, inputs, history)
    return _load_free_stock(connection, snapshot, inputs, books, lapsing_lb={})


def draft_round(
    connection: sa.Connection,
    snapshot: AllocationSnapshot,
    inputs: RoundInputs,
    settings: Settings,
    span: Span,
) -> Draft:
    """Load the books, allocate the free stock, and pay the balances out as pick lists."""
    warehouse = load_delivery_inputs(connection, inputs, settings, span)
    offer = _load_free_stock(connection, snapshot, inputs, warehouse.books, warehouse.lapsing_lb)
    draft = draft_of(replace(inputs, offer=offer, served_through=span.last_day))
    return replace(draft, deliveries=deliveries_of(warehouse, draft.solved.orders))


def record(connection: sa.Connection, run_id: int, draft: Draft) -> None:
    """Store what the run drew from each line, and its pick lists. A closing run has none."""
    stock.add_draws(connection, run_id, draft.draws)
    if draft.deliveries:
        deliveries.add(connection, run_id, draft.deliveries)


def load_ledger(
    connection: sa.Connection, period: date, lots: list[Lot], draws: list[Draw]
) -> MonthLedger:
    """Return a row for each line. The journal itself warns of food that left and never came."""
    expired = as_ledger_lots(journal.expired_lb(connection, period, add_months(period, 1)))
    return MonthLedger(ledger_by_line(period, lots, draws, expired), expired)


def load_on_hand(
    connection: sa.Connection,
    snapshot: AllocationSnapshot,
    inventory: InventorySettings,
    next_through: date,
) -> OnHand:
    """Return the stock at the journal's end, and the latest round's lists."""
    return OnHand(load_stock_by_kind(connection, next_through), load_latest_week(connection))


def describe_round(
    connection: sa.Connection, settings: Settings, draft: Draft, previous: Run | None
) -> Outcome:
    """Return the round with its lists, and the journal's warnings since the round before."""
    issued = runs.latest_round_with_orders(connection, draft.inputs.period)
    a_round_ago = draft.inputs.through - timedelta(settings.round_days)
    since = min(a_round_ago, previous.through_date) if previous else date.min
    recent = [each for each in journal.warnings(connection) if each.day > since]
    of_picking = draft.deliveries.warnings if draft.deliveries else []
    return Outcome(
        rounds=[issued | {"deliveries": load_latest_week(connection)}],
        warnings=[each.message for each in recent] + of_picking,
        urgent=[each.message for each in recent if each.topic == NOT_COLLECTED],
    )


def describe_closing(connection: sa.Connection, run: Run, dry_run: bool) -> str:
    """Return what the month's run has added to the balances."""
    return closed_into_balances(run, runs.orders(connection, run.run_id), dry_run)


def _load_free_stock(
    connection: sa.Connection,
    snapshot: AllocationSnapshot,
    inputs: RoundInputs,
    books: StockBooks,
    lapsing_lb: dict[Account, float],
) -> Offer:
    """Return the offer of the food that is on hand and not yet owed."""
    period = inputs.period
    stored_lb = journal.expired_lb(connection, period, before=books.update.first_day)
    free = free_stock(books, lapsing_lb, expired_in_month(stored_lb, books, period))
    lots = load_opening(connection, snapshot, period, inputs.terms.inventory) + inputs.lots
    offer = offer_of_free_stock(period, free, lots, inputs.earlier_draws)
    return replace(offer, uncovered_lb=owed_beyond_stock(books, lapsing_lb))
