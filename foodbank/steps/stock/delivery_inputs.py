"""Load what a round's pick lists are made from. Nothing here writes."""

from datetime import date, timedelta

import pandas as pd
import sqlalchemy as sa

from foodbank.picking.round_deliveries import DeliveryInputs
from foodbank.planning.agencies import with_demand
from foodbank.planning.rounds import RoundInputs
from foodbank.reconcile.identity import spelled_as
from foodbank.settings.deliveries import DeliverySettings
from foodbank.steps.allocate.month_inputs import month_agencies
from foodbank.steps.stock.stock_books import load_history
from foodbank.steps.stock.warehouse_offer import load_lapsing, load_round_books
from foodbank.stock.journal.movements import EXPIRED_FOOD_LINGERS
from foodbank.store import deliveries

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
        lapsing_lb=load_lapsing(connection, books, history, settings.hold_days, terms.round_to_lb),
        agencies_by_month={
            period: _load_agencies(connection, inputs, period) for period in months_served
        },
        last_items=deliveries.items_last_listed(connection, through - _LAST_LIST_WITHIN),
        already_pulled=deliveries.lots_listed_as_past(connection, through - EXPIRED_FOOD_LINGERS),
    )


def _load_agencies(connection: sa.Connection, inputs: RoundInputs, period: date) -> pd.DataFrame:
    """Return a month's agencies under the round's ids. The next month may have its own census."""
    agencies = inputs.agencies
    if period != inputs.period:
        agencies = spelled_as(month_agencies(connection, period)[1], agencies)
    return with_demand(agencies, period, inputs.terms)
