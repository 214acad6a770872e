"""Load what the stock journal is written from, and write its missing part in memory.

Nothing here writes to the database.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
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
from foodbank.stock.journal.confirmation import (
    confirmed_through,
    forgotten_exports,
    last_days_read_back,
    mostly_not_collected,
)
from foodbank.stock.journal.floor import Floor
from foodbank.stock.journal.history import DeliveryHistory, FileDays
from foodbank.stock.journal.movements import EXPIRED_FOOD_LINGERS, Opening
from foodbank.stock.journal.replay import LISTS_RECALLED, Events, replay
from foodbank.stock.journal.returns import RETURNED_WITHIN
from foodbank.stock.journal.rows import carried_lb, stock_rows
from foodbank.stock.journal.shelf_life import ShelfLife
from foodbank.stock.journal.sources import first_day_to_rewrite, journal_sources
from foodbank.stock.kinds import InventorySettings
from foodbank.store import deliveries, inputs, journal, shipments_ahead, stock
from foodbank.store.dated_rows import counted_rows
from foodbank.warehouse_records import Account, ServedDays, StockLot, StockRow, StockWarning

# Which round first saw a lot matters only while its date is near. A round serves 31 days at most,
# and food waits 60 days at most for one.
_DATES_THAT_MATTER = timedelta(days=100)


@dataclass(frozen=True)
class _Basis:
    """All that the journal rests on today, short of the rows themselves."""

    history: DeliveryHistory
    file_days: FileDays
    rounds: list[ServedDays]
    confirmed: dict[int, date | None]  # by run, the day up to which shipments replace its lists
    carried: list[Lot]  # what the months before `deliveries` left

    def rounds_read_back_since(self, day: date) -> dict[ServedDays, date]:
        """Return the rounds that have shipments, and whose days reach this one, with their last."""
        return {
            served: last_day
            for served, last_day in last_days_read_back(self.rounds).items()
            if self.confirmed[served.run_id] and last_day >= day
        }


@dataclass(frozen=True)
class _Start:
    """The day from which the journal is replayed, and how things stand before it."""

    day: date
    replaces_from: date  # Stored entries from this day on give way to the replayed ones.
    opening: Opening = field(default_factory=Opening)
    sent_lb: Mapping[Account, float] = field(default_factory=dict)
    carried_lb: Mapping[StockLot, float] = field(default_factory=dict)  # It comes in on that day.
    warnings: Sequence[StockWarning] = ()


def load_journal(
    connection: sa.Connection, history: DeliveryHistory, through: date
) -> JournalUpdate:
    """Return the journal through a day: what is stored and still right, with the rest replayed."""
    basis = _load_basis(connection, history, through)
    file_days, rounds, confirmed = basis.file_days, basis.rounds, basis.confirmed
    sources = journal_sources(history, basis.carried, file_days, rounds, confirmed)
    outdated_from = first_day_to_rewrite(
        journal.sources(connection), journal.written_through(connection), sources, through
    )
    # A round's shipments are judged together, so its days are written again together.
    reached = basis.rounds_read_back_since(outdated_from)
    outdated_from = min([outdated_from, *(served.first_list_day for served in reached)])
    if outdated_from <= history.first_day:
        start = _start_from_scratch(connection, basis)
    else:
        start = _start_from_stored(connection, outdated_from)

    judged = {
        served: last_day
        for served, last_day in basis.rounds_read_back_since(start.day).items()
        if served.first_list_day >= start.day
    }
    shipments = _load_shipments(
        connection,
        file_days,
        first=min([start.day, *(served.through + timedelta(1) for served in judged)]),
        last=max([through, *judged.values()]),
    )
    events = _load_events(connection, basis, start, through, shipments)
    shelf_life = _load_shelf_life(connection, history, start.day, through)
    written = replay(_with_recent_shipments(connection, start, events), events, shelf_life)

    sent_since_lb = balances.sent_lb(written.movements)
    return JournalUpdate(
        first_day=start.replaces_from,
        through=through,
        journal=written,
        warnings=[
            *start.warnings,
            *written.findings.warnings(),
            *mostly_not_collected(judged, events.lists, shipments),
            *forgotten_exports(rounds, confirmed, file_days.shipment_days, through),
        ],
        sent_lb=balances.summed([*start.sent_lb.items(), *sent_since_lb.items()]),
        sources=sources,
        batch_days=file_days.batch_days,
        confirmed=confirmed,
        open_lists=[each for each in events.lists if each.day > through],
    )


def _load_basis(connection: sa.Connection, history: DeliveryHistory, through: date) -> _Basis:
    batches = [each for each in inputs.current_batches(connection) if each.file_type in DATED_TYPES]
    file_days = FileDays(
        history, batches, journal.batch_days(connection, batches), shipments_ahead.load(connection)
    )
    rounds = deliveries.served_days(connection)
    confirmed = confirmed_through(rounds, file_days.shipment_days, through)
    return _Basis(history, file_days, rounds, confirmed, _load_carried(connection, history))


def _start_from_scratch(connection: sa.Connection, basis: _Basis) -> _Start:
    """Start on the journal's first day. All stored entries go, since that day may have moved."""
    return _Start(
        day=basis.history.first_day,
        replaces_from=date.min,
        carried_lb=_by_item(connection, basis.history, basis.carried),
        warnings=basis.file_days.warnings(),
    )


def _start_from_stored(connection: sa.Connection, day: date) -> _Start:
    """Start on a later day. The floor and what was sent are the totals, less what came since."""
    floor = Floor(journal.on_hand_lb(connection))
    for lot, pounds in journal.moved_lb_since(connection, day).items():
        floor.add(lot, -pounds)
    lingering_since = _days_before(day, EXPIRED_FOOD_LINGERS)
    opening = Opening(
        on_hand_lb=floor.as_dict(),
        expired_lb=journal.expired_lb(connection, lingering_since, before=day),
        known_items=journal.known_items(connection, before=day),
    )
    sent_since_lb = journal.sent_lb_since(connection, day)
    sent_lb = balances.difference(journal.sent_lb(connection), sent_since_lb)
    return _Start(day=day, replaces_from=day, opening=opening, sent_lb=sent_lb)


def _load_events(
    connection: sa.Connection,
    basis: _Basis,
    start: _Start,
    through: date,
    shipments: Sequence[StockRow],
) -> Events:
    """Return what the files and the rounds say of the days to be replayed."""
    history = basis.history
    first_receipt_day = max(start.day, history.first_receipt_day)
    shipments = [row for row in shipments if start.day <= row.day <= through]
    first_list_day = _days_before(start.day, LISTS_RECALLED) if shipments else start.day
    slip_runs = [run for run in history.slip_runs if start.day <= run.through_date <= through]
    new_programs = {
        period: programs
        for period, programs in history.new_programs.items()
        if start.day <= period <= through
    }
    earlier = (
        _load_rows(connection, "donations", date.min, max(new_programs)) if new_programs else []
    )
    return Events(
        first_day=start.day,
        last_day=through,
        receipts=_load_rows(connection, "donations", first_receipt_day, through),
        shipments=shipments,
        discards=_load_rows(connection, "discards", first_receipt_day, through),
        counts=_load_rows(connection, "counts", start.day, through),
        lists=deliveries.lists_from(connection, first_list_day, basis.confirmed),
        slip_orders=deliveries.slip_orders(connection, [run.run_id for run in slip_runs]),
        first_count_day=basis.file_days.first_count_day,
        carried_lb=start.carried_lb,
        new_programs=new_programs,
        earlier_receipts=[row for row in earlier if row.program],
    )


def _with_recent_shipments(connection: sa.Connection, start: _Start, events: Events) -> Opening:
    """Return the opening, with what the agencies that return food had been sent before it."""
    returning = {row.agency_id for row in events.shipments if row.pounds < 0}
    if not returning:
        return start.opening
    since = _days_before(start.day, RETURNED_WITHIN)
    shipped = journal.shipped_to(connection, returning, since, before=start.replaces_from)
    return replace(start.opening, shipped=shipped)


def _load_shelf_life(
    connection: sa.Connection, history: DeliveryHistory, first_day: date, through: date
) -> ShelfLife:
    first_seen = deliveries.first_seen(
        connection, _days_before(first_day, _DATES_THAT_MATTER), through + _DATES_THAT_MATTER
    )
    return ShelfLife(history.inventory_of, first_seen, history.last_day_before_deliveries)


def _days_before(day: date, days: timedelta) -> date:
    return max(day, date.min + days) - days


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
