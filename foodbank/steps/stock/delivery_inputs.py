"""Load what a round's pick lists are made from. Nothing here writes."""

from datetime import date, timedelta

import pandas as pd
import sqlalchemy as sa

from foodbank.picking.round_deliveries import DeliveryInputs
from foodbank.planning.agencies import with_demand
from foodbank.planning.rounds import RoundInputs
from foodbank.reconcile.identity import spelled_as
from foodbank.settings.deliveries import DeliverySettings
from foodbank.steps.agencies import month_agencies
from foodbank.steps.stock.stock_books import load_books, load_history, under_todays_ids
from foodbank.stock.journal import balances
from foodbank.stock.journal.books import StockBooks, require_few_enough_items
from foodbank.stock.journal.history import DeliveryHistory
from foodbank.stock.journal.movements import EXPIRED_FOOD_LINGERS
from foodbank.store import deliveries
from foodbank.warehouse_records import Account

# An agency that comes monthly had its last list within this time.
_LAST_LIST_WITHIN = timedelta(days=45)


def load_delivery_inputs(
    connection: sa.Connection, inputs: RoundInputs, settings: DeliverySettings
) -> DeliveryInputs:
    """Return the books at the end of a round's last day, and who comes on the days after it."""
    through, terms = inputs.through, inputs.terms
    history = load_history(connection, inputs.period, terms.inventory)
    books = load_round_books(connection, inputs, history)
    days_served = (through + timedelta(days) for days in range(1, settings.round_days + 1))
    months_served = sorted({day.replace(day=1) for day in days_served})
    return DeliveryInputs(
        books=books,
        terms=terms,
        round_days=settings.round_days,
        lapsing_lb=_load_lapsing(connection, books, history, settings.hold_days, terms.round_to_lb),
        agencies_by_month={
            period: _load_agencies(connection, inputs, period) for period in months_served
        },
        last_items=deliveries.items_last_listed(connection, through - _LAST_LIST_WITHIN),
        already_pulled=deliveries.lots_listed_as_past(connection, through - EXPIRED_FOOD_LINGERS),
    )


def load_round_books(
    connection: sa.Connection, inputs: RoundInputs, history: DeliveryHistory
) -> StockBooks:
    """Return the books at the end of a round's last day, before it has ordered anything."""
    names = dict(zip(inputs.agencies.agency_id, inputs.agencies.agency_name, strict=True))
    books = load_books(connection, history, inputs.through, names)
    require_few_enough_items([lot.item for lot in books.on_hand_lb])
    return books


def _load_lapsing(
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


def _load_agencies(connection: sa.Connection, inputs: RoundInputs, period: date) -> pd.DataFrame:
    """Return a month's agencies under the round's ids. The next month may have its own census."""
    agencies = inputs.agencies
    if period != inputs.period:
        agencies = spelled_as(month_agencies(connection, period)[1], agencies)
    return with_demand(agencies, period, inputs.terms)
