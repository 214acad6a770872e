"""Load the warehouse's books, and keep the stored journal and balances up to date."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from datetime import date

import pandas as pd
import sqlalchemy as sa

from foodbank.planning.snapshot import AllocationSnapshot
from foodbank.reconcile.recipients import match_to_census
from foodbank.steps.stock.journal_inputs import load_journal
from foodbank.stock.journal import balances
from foodbank.stock.journal.books import StockBooks
from foodbank.stock.journal.confirmation import FORGOTTEN_EXPORT
from foodbank.stock.journal.history import DeliveryHistory
from foodbank.stock.kinds import InventorySettings
from foodbank.store import deliveries, journal, runs, tallies
from foodbank.warehouse_records import Account


def load_history(
    connection: sa.Connection,
    new_period: date | None = None,
    new_inventory: InventorySettings | None = None,
) -> DeliveryHistory:
    """Return the runs in force. A month that is about to get a new run is left without its old."""
    closing = [run for period, run in runs.current(connection).items() if period != new_period]
    return DeliveryHistory.of([*closing, *runs.issued(connection)], new_period, new_inventory)


def load_books(
    connection: sa.Connection,
    history: DeliveryHistory,
    through: date,
    names: Mapping[str, str],
    held_items: Collection[str] = (),
) -> StockBooks:
    """Return the books at the end of a day. `names` are today's agencies, by id. It only reads."""
    update = load_journal(connection, history, through)
    ordered_lb = tallies.total_lb(connection, "ordered", history.latest_run_ids)
    lapsed_lb = tallies.total_lb(connection, "lapsed", history.round_ids)
    from_slips_lb = deliveries.ordered_lb(
        connection, history.run_ids_before_a_switch, with_earlier_rounds=True
    )
    sent_lb = (from_slips_lb, update.sent_lb, balances.listed_lb(update.open_lists))
    owed_lb = balances.difference(ordered_lb, *sent_lb, lapsed_lb)
    owed_lb = under_todays_ids(connection, history, owed_lb, names)
    open_lists = update.open_lists
    if former_ids := {each.agency_id for each in open_lists} - names.keys():
        todays_id = _todays_ids(connection, history, former_ids, names)
        open_lists = [
            replace(x, agency_id=todays_id.get(x.agency_id, x.agency_id)) for x in open_lists
        ]
    return StockBooks(replace(update, open_lists=open_lists), owed_lb, names, held_items)


def under_todays_ids(
    connection: sa.Connection,
    history: DeliveryHistory,
    pounds: Mapping[Account, float],
    names: Mapping[str, str],
) -> dict[Account, float]:
    """Return the pounds with each agency's under one id, though the census has retyped it."""
    others = {account.agency_id for account in pounds} - names.keys()
    todays_id = _todays_ids(connection, history, others, names) if others else {}
    return balances.summed(
        (account._replace(agency_id=todays_id.get(account.agency_id, account.agency_id)), lb)
        for account, lb in pounds.items()
    )


def _todays_ids(
    connection: sa.Connection, history: DeliveryHistory, ids: set[str], names: Mapping[str, str]
) -> dict[str, str]:
    """Return the id that the census now has, for each of these that is one of its agencies."""
    former_names = deliveries.agency_names(connection, history.latest_run_ids, ids)
    columns = ["agency_id", "agency_name"]
    former = pd.DataFrame([(each, former_names.get(each, each)) for each in ids], columns=columns)
    matches = match_to_census(former, pd.DataFrame(names.items(), columns=columns))
    return {old: new for old, new in zip(former.agency_id, matches, strict=True) if new}


def refresh_books(connection: sa.Connection, snapshot: AllocationSnapshot) -> set[date]:
    """Store the journal through the latest run with `deliveries`, and the balances after it.

    Returns the months whose expired pounds may have changed, since their ledgers show those.
    """
    if snapshot.first_month_with_deliveries is None:
        if journal.written_through(connection):  # The only round was cancelled.
            journal.clear(connection)
        return set()
    history = load_history(connection)
    tallies.bring_up_to_date(connection, "ordered", history.latest_run_ids)
    tallies.bring_up_to_date(connection, "lapsed", history.round_ids)
    latest = history.delivery_runs[-1]
    names = deliveries.agency_names(connection, [latest.run_id])
    books = load_books(connection, history, latest.through_date, names)

    update = books.update
    months = journal.months_with_expiries(connection, update.first_day)
    journal.replace_entries(connection, update.first_day, update.journal.movements)
    journal.replace_warnings(connection, update.first_day, FORGOTTEN_EXPORT, update.warnings)
    journal.set_extent(connection, update.through, update.sources, update.batch_days)
    journal.set_lots(connection, books.on_hand_lb, books.reserved_lb)
    journal.set_balances(connection, update.sent_lb, books.owed_lb, names)
    deliveries.set_confirmed(connection, update.confirmed)
    return months | journal.months_with_expiries(connection, update.first_day)
