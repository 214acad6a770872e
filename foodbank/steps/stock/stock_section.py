"""Load the stock for its page of the site. Nothing here writes."""

from datetime import date

import sqlalchemy as sa

from foodbank.planning.snapshot import AllocationSnapshot
from foodbank.report.site import STOCK, Files, Section
from foodbank.report.stock_page import StockPicture, stock_page
from foodbank.settings import Settings
from foodbank.steps.snapshot import load_snapshot
from foodbank.steps.stock.by_ledger import load_lots_on_hand
from foodbank.steps.stock.current_books import load_current_books
from foodbank.stock.journal import balances
from foodbank.stock.journal.claims import claimed_lots
from foodbank.stock.journal.history import has_deliveries
from foodbank.stock.journal.rows import lot_with_no_item
from foodbank.store import inputs, journal, runs
from foodbank.warehouse_records import ClaimedLot


def stock_section(connection: sa.Connection, settings: Settings) -> Section:
    """Return the stock's part of the site, which is there once food is kept for a later run."""
    snapshot = load_snapshot(connection)
    inventory = snapshot.inventory_in(date.max)

    def build(connection: sa.Connection) -> Files:
        if inventory.deliveries:
            return {STOCK.address: stock_page(_load_by_item(connection, settings))}
        return {STOCK.address: stock_page(_load_by_kind(connection, settings))}

    if not (inventory.carry_over or snapshot.last_rounds):
        return Section(STOCK, None, build)
    batches, today = inputs.current_batches(connection), settings.today()
    source = (
        [(batch.batch_id, batch.copy_count) for batch in batches],
        [(run.run_id, run.created_at) for run in snapshot.latest_runs.values()],
        journal.sources(connection),
        settings.held_items,
        settings.terms().inventory,
        # Rows that are dated ahead come to count as their days pass.
        min(today, max((batch.last_date or date.min for batch in batches), default=date.min)),
    )
    return Section(STOCK, source, build)


def _load_by_item(connection: sa.Connection, settings: Settings) -> StockPicture:
    """Return the stock as `foodbank stock` shows it."""
    books, latest = load_current_books(connection, settings)
    booked_through = latest.through_date if latest else date.min
    rounds = [run for run in runs.issued(connection) if has_deliveries(run)]
    return StockPicture(
        day=books.update.through,
        lots=claimed_lots(books),
        latest_run=latest,
        is_by_item=True,
        owed_lb=balances.net_owed_lb(books.owed_lb, books.agency_names),
        balances_lb=books.owed_lb,
        agency_names=books.agency_names,
        warnings=[each.message for each in books.update.warnings if each.day > booked_through],
        latest_round=max(rounds, key=lambda run: run.through_date, default=None),
    )


def _load_by_kind(connection: sa.Connection, settings: Settings) -> StockPicture:
    """Return the stock as `foodbank status` shows it without `deliveries`."""
    snapshot = load_snapshot(connection)
    lots = load_lots_on_hand(connection, snapshot, settings.terms().inventory)
    return StockPicture(
        day=_last_day_known(connection, snapshot, settings.today()),
        lots=[
            ClaimedLot(lot_with_no_item(lot), lot.closing_lb) for lot in lots if lot.closing_lb > 0
        ],
        latest_run=snapshot.latest_runs[max(snapshot.latest_runs)],
        is_by_item=False,
    )


def _last_day_known(connection: sa.Connection, snapshot: AllocationSnapshot, today: date) -> date:
    batches = inputs.current_batches(connection, "donations")
    received = max((batch.last_date or date.min for batch in batches), default=date.min)
    return max(min(received, today), *(run.through_date for run in snapshot.latest_runs.values()))
