"""Load what a round's pick lists are made from. Nothing here writes."""

from datetime import date, timedelta

import pandas as pd
import sqlalchemy as sa

from foodbank.periods import add_months
from foodbank.picking.calendars import Span
from foodbank.picking.declines import Catalogue
from foodbank.picking.round_deliveries import DeliveryInputs
from foodbank.picking.short_takers import MONTHS_LOOKED_AT, short_takers
from foodbank.planning.agencies import with_demand
from foodbank.planning.rounds import RoundInputs
from foodbank.reconcile.identity import spelled_as
from foodbank.settings.deliveries import DeliverySettings
from foodbank.steps.agencies import month_agencies
from foodbank.steps.stock.floor_rules import load_catalogue
from foodbank.steps.stock.stock_books import load_books, load_history, under_todays_ids
from foodbank.stock.journal import balances
from foodbank.stock.journal.books import StockBooks, require_few_enough_items
from foodbank.stock.journal.history import DeliveryHistory
from foodbank.stock.journal.movements import EXPIRED_FOOD_LINGERS
from foodbank.store import deliveries, journal
from foodbank.store.pickups import lists_and_shipments
from foodbank.warehouse_records import Account, StockLot

# An agency that comes monthly had its last list within this time.
_LAST_LIST_WITHIN = timedelta(days=45)
# Cases that nobody has been owed whole for this long are unlikely to be soon.
_STANDING_AFTER = timedelta(weeks=4)


def load_delivery_inputs(
    connection: sa.Connection, inputs: RoundInputs, settings: DeliverySettings, span: Span
) -> DeliveryInputs:
    """Return the books at the end of a round's last day, and who comes on the days it serves."""
    through, terms = inputs.through, inputs.terms
    history = load_history(connection, inputs.period, terms.inventory)
    books = load_round_books(connection, inputs, history)
    agencies = {period: _load_agencies(connection, inputs, period) for period in span.months}
    any_declines = any(month.declines.notna().any() for month in agencies.values())
    return DeliveryInputs(
        books=books,
        terms=terms,
        span=span,
        round_days=settings.round_days,
        lapsing_lb=_load_lapsing(connection, books, history, settings.hold_days, terms.round_to_lb),
        agencies_by_month=agencies,
        catalogue=load_catalogue(connection, books.on_hand_lb) if any_declines else Catalogue([]),
        standing=_load_standing(connection, books),
        short_takers=_load_short_takers(connection, through),
        last_items=deliveries.items_last_listed(connection, through - _LAST_LIST_WITHIN),
        already_pulled=deliveries.lots_listed_as_past(connection, through - EXPIRED_FOOD_LINGERS),
    )


def load_round_books(
    connection: sa.Connection, inputs: RoundInputs, history: DeliveryHistory
) -> StockBooks:
    """Return the books at the end of a round's last day, before it has ordered anything."""
    names = dict(zip(inputs.agencies.agency_id, inputs.agencies.agency_name, strict=True))
    books = load_books(connection, history, inputs.through, names, inputs.terms.held_items)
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
        books.owed_lb, recent_lb, books.pickable_lb, books.agency_names, step_lb
    )


def _load_standing(connection: sa.Connection, books: StockBooks) -> set[StockLot]:
    """Return the lots on hand into which no food has come for four weeks."""
    update = books.update
    since = update.through - _STANDING_AFTER + timedelta(1)
    came = journal.lots_that_came(connection, since, before=update.first_day)
    came |= {each.lot for each in update.journal.movements if each.pounds > 0 and each.day >= since}
    return books.on_hand_lb.keys() - came


def _load_short_takers(connection: sa.Connection, through: date) -> set[str]:
    """Return the agencies that keep taking less, as far as the stored journal shows."""
    first_day = add_months(through, 1 - MONTHS_LOOKED_AT)
    last_day = min(journal.written_through(connection) or date.min, through)
    lists, shipments = lists_and_shipments(connection, first_day, last_day)
    return {each.agency_id for each in short_takers(lists, shipments)}


def _load_agencies(connection: sa.Connection, inputs: RoundInputs, period: date) -> pd.DataFrame:
    """Return a month's agencies under the round's ids. The next month may have its own census."""
    agencies = inputs.agencies
    if period != inputs.period:
        agencies = spelled_as(month_agencies(connection, period)[1], agencies)
    return with_demand(agencies, period, inputs.terms)
