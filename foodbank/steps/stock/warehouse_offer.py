"""Load the food that the warehouse offers to a round or a closing run. Nothing here writes."""

from dataclasses import replace
from datetime import timedelta

import sqlalchemy as sa

from foodbank.planning.rounds import RoundInputs
from foodbank.steps.stock.stock_books import load_books, load_history, under_todays_ids
from foodbank.stock.journal import balances
from foodbank.stock.journal.books import StockBooks, require_few_enough_items
from foodbank.stock.journal.free_stock import expired_in_month, free_stock
from foodbank.stock.journal.history import DeliveryHistory
from foodbank.stock.journal.line_ledger import offer_again, offer_of_free_stock
from foodbank.store import deliveries, journal, runs, stock
from foodbank.warehouse_records import Account


def with_closing_offer(connection: sa.Connection, inputs: RoundInputs) -> RoundInputs:
    """Return the inputs of a month's closing run, with the warehouse's food as their offer."""
    history = load_history(connection, inputs.period, inputs.terms.inventory)
    if any(run.period > inputs.period for run in history.runs):
        closing = runs.current(connection, inputs.period).values()
        drawn = stock.draws(connection, [run.run_id for run in closing])
        earlier = inputs.earlier.draws if inputs.earlier else []
        return replace(inputs, warehouse_offer=offer_again(inputs.period, drawn, earlier))
    return with_free_stock(connection, inputs, load_round_books(connection, inputs, history), {})


def load_round_books(
    connection: sa.Connection, inputs: RoundInputs, history: DeliveryHistory
) -> StockBooks:
    """Return the books at the end of a round's last day, before it has ordered anything."""
    names = dict(zip(inputs.agencies.agency_id, inputs.agencies.agency_name, strict=True))
    books = load_books(connection, history, inputs.through, names)
    require_few_enough_items([lot.item for lot in books.on_hand_lb])
    return books


def load_lapsing(
    connection: sa.Connection,
    books: StockBooks,
    history: DeliveryHistory,
    hold_days: int,
    step_lb: float,
) -> dict[Account, float]:
    """Return the pounds that were ordered more than `hold_days` ago and are still owed."""
    held_since = books.update.through - timedelta(hold_days)
    recent = [run.run_id for run in history.delivery_runs if run.through_date >= held_since]
    recent_lb = deliveries.ordered_lb(connection, recent, with_earlier_rounds=False)
    recent_lb = under_todays_ids(connection, history, recent_lb, books.agency_names)
    return balances.lapsing_lb(
        books.owed_lb, recent_lb, books.unreserved_lb, books.agency_names, step_lb
    )


def with_free_stock(
    connection: sa.Connection,
    inputs: RoundInputs,
    books: StockBooks,
    lapsing_lb: dict[Account, float],
) -> RoundInputs:
    """Return the inputs with the food that is on hand and not yet owed as their offer."""
    period = inputs.period
    stored_lb = journal.expired_lb(connection, period, before=books.update.first_day)
    free = free_stock(books, lapsing_lb, expired_in_month(stored_lb, books, period))
    earlier = inputs.earlier.draws if inputs.earlier else []
    return replace(inputs, warehouse_offer=offer_of_free_stock(period, free, inputs.lots, earlier))
