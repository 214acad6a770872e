"""Load what the stock journal is written from, and write its missing part in memory.

Nothing here writes to the database.
"""

from collections.abc import Mapping, Sequence
from datetime import date, timedelta

import pandas as pd
import sqlalchemy as sa

from foodbank.intake.file_types import DATED_TYPES
from foodbank.periods import last_day
from foodbank.reconcile.censuses import census_for
from foodbank.reconcile.recipients import match_to_census
from foodbank.records import Lot
from foodbank.stock.journal import balances
from foodbank.stock.journal.books import JournalUpdate
from foodbank.stock.journal.confirmation import confirmed_through, forgotten_exports
from foodbank.stock.journal.floor import Floor
from foodbank.stock.journal.history import DeliveryHistory, FileDays
from foodbank.stock.journal.movements import EXPIRED_FOOD_LINGERS, Opening
from foodbank.stock.journal.replay import LISTS_RECALLED, Events, replay
from foodbank.stock.journal.rows import carried_lb, stock_rows
from foodbank.stock.journal.shelf_life import ShelfLife
from foodbank.stock.journal.sources import first_day_to_rewrite, journal_sources
from foodbank.stock.kinds import InventorySettings
from foodbank.store import deliveries, inputs, journal, stock
from foodbank.store.dated_rows import counted_rows
from foodbank.warehouse_records import Account, StockLot, StockRow

# Which round first saw a lot matters only while its date is near. A round serves 31 days at most,
# and food waits 60 days at most for one.
_DATES_THAT_MATTER = timedelta(days=100)


def load_journal(
    connection: sa.Connection, history: DeliveryHistory, through: date
) -> JournalUpdate:
    """Return the journal through a day: what is stored and still right, with the rest replayed."""
    batches = [each for each in inputs.current_batches(connection) if each.file_type in DATED_TYPES]
    file_days = FileDays(history, batches, journal.batch_days(connection, batches))
    rounds = deliveries.served_days(connection)
    confirmed = confirmed_through(rounds, file_days.shipment_days)
    carried = _load_carried(connection, history)
    sources = journal_sources(history, carried, file_days, rounds, confirmed)
    stored = journal.sources(connection), journal.written_through(connection)
    outdated_from = first_day_to_rewrite(*stored, sources, through)
    is_from_scratch = outdated_from <= history.first_day
    # From scratch, even entries before the journal's first day go: that day may have moved.
    replaced_from = date.min if is_from_scratch else outdated_from
    start = max(outdated_from, history.first_day)

    near = _days_before(start, _DATES_THAT_MATTER), through + _DATES_THAT_MATTER
    shelf_life = ShelfLife(
        history.inventory_of,
        deliveries.first_seen(connection, *near),
        history.last_day_before_deliveries,
    )
    shipments = _load_shipments(connection, file_days, start, through)
    recalled_from = _days_before(start, LISTS_RECALLED) if shipments else start
    lists = deliveries.lists_from(connection, recalled_from, confirmed)
    slip_runs = [run.run_id for run in history.slip_runs if start <= run.through_date <= through]
    events = Events(
        first_day=start,
        last_day=through,
        receipts=_load_rows(
            connection, "donations", max(start, history.first_receipt_day), through
        ),
        shipments=shipments,
        discards=_load_rows(connection, "discards", max(start, history.first_receipt_day), through),
        counts=_load_rows(connection, "counts", start, through),
        lists=lists,
        slip_orders=deliveries.slip_orders(connection, slip_runs),
        first_count_day=file_days.first_count_day,
        carried_lb=_by_item(connection, history, carried) if is_from_scratch else {},
    )
    opening, sent_before_lb = (
        (Opening(), {}) if is_from_scratch else _load_opening(connection, start)
    )
    written = replay(opening, events, shelf_life)

    sent_since_lb = balances.sent_lb(written.movements)
    return JournalUpdate(
        first_day=replaced_from,
        through=through,
        journal=written,
        warnings=[
            *(file_days.warnings() if is_from_scratch else []),
            *written.findings.warnings(),
            *forgotten_exports(rounds, confirmed, file_days.shipment_days, through),
        ],
        sent_lb=balances.summed([*sent_before_lb.items(), *sent_since_lb.items()]),
        sources=sources,
        batch_days=file_days.batch_days,
        confirmed=confirmed,
        open_lists=[each for each in lists if each.day > through],
    )


def _days_before(day: date, days: timedelta) -> date:
    return max(day, date.min + days) - days


def _load_opening(
    connection: sa.Connection, first_day: date
) -> tuple[Opening, Mapping[Account, float]]:
    """Return the floor, and what had been sent, before a day: the totals less what came since."""
    floor = Floor(journal.on_hand_lb(connection))
    for lot, pounds in journal.moved_lb_since(connection, first_day).items():
        floor.add(lot, -pounds)
    lingering_since = _days_before(first_day, EXPIRED_FOOD_LINGERS)
    opening = Opening(
        on_hand_lb=floor.as_dict(),
        expired_lb=journal.expired_lb(connection, lingering_since, before=first_day),
        known_items=journal.known_items(connection, before=first_day),
    )
    sent_since_lb = journal.sent_lb_since(connection, first_day)
    return opening, balances.difference(journal.sent_lb(connection), sent_since_lb)


def _load_rows(
    connection: sa.Connection, file_type: str, first: date, last: date
) -> list[StockRow]:
    if first > last:
        return []
    return stock_rows(counted_rows(connection, file_type, first, last))


def _load_shipments(
    connection: sa.Connection, file_days: FileDays, first: date, last: date
) -> list[StockRow]:
    """Return the shipments that the journal takes, each under the census's id for its agency."""
    if first > last:
        return []
    rows = counted_rows(connection, "shipments", max(first, file_days.first_shipment_day), last)
    days = [day for day in set(rows.date) if file_days.history.counts_shipments_on(day)]
    rows = rows[rows.date.isin(days)]
    censuses, shipments = inputs.census_periods(connection), []
    for period, of_month in rows.groupby(rows.date.map(lambda day: day.replace(day=1))):
        census = inputs.census(connection, census_for(period, censuses))
        listed: pd.Series = match_to_census(of_month, census.drop_duplicates("agency_id"))
        shipments += stock_rows(of_month.assign(agency_id=listed.fillna(of_month.agency_id)))
    return shipments


def _load_carried(connection: sa.Connection, history: DeliveryHistory) -> list[Lot]:
    """Return the lots that the last month before `deliveries` carries over."""
    run = history.last_run_of_earlier_months
    if run is None or not InventorySettings.from_json(run.stocking).carry_over:
        return []
    ledger = stock.ledger(connection, history.first_day.replace(day=1))
    return [lot for lot in ledger or stock.ledger(connection, run.period) if lot.closing_lb > 0]


def _by_item(
    connection: sa.Connection, history: DeliveryHistory, carried: Sequence[Lot]
) -> dict[StockLot, float]:
    receipts: list[StockRow] = []
    for origin in sorted({lot.origin for lot in carried}):
        receipts += _load_rows(connection, "donations", origin, last_day(origin))
    return carried_lb(carried, receipts, ShelfLife(history.inventory_of, first_seen={}))
