"""Keep the stored stock ledger in step with receipts, runs and rounds."""

from collections.abc import Collection
from datetime import date

import pandas as pd
import sqlalchemy as sa

from foodbank.periods import add_months
from foodbank.planning.snapshot import AllocationSnapshot
from foodbank.records import DataWarning, Lot, Run
from foodbank.steps.allocate.month_inputs import (
    load_draws,
    load_opening,
    load_received,
    load_snapshot,
)
from foodbank.steps.stock.moved_draws import follow_corrections, follow_corrections_of
from foodbank.steps.stock.stock_books import refresh_books
from foodbank.stock.journal.line_ledger import ledger_by_line
from foodbank.stock.journal.rows import as_ledger_lots
from foodbank.stock.ledger.lots import (
    UNKNOWN_CATEGORY_WARNING,
    UNLISTED_PROGRAM_WARNING,
    sorted_into_lots,
    sorting_warnings,
)
from foodbank.stock.ledger.month_ledger import (
    PAST_DATE_WARNING,
    SHORT_WARNING,
    expired_by_donor,
    month_ledger,
    past_date_warning,
    shortage_warnings,
)
from foodbank.store import data_warnings, journal, runs, stock
from foodbank.store.rows import records

# The warnings that are worked out anew with each month's ledger.
_WARNINGS = (SHORT_WARNING, UNKNOWN_CATEGORY_WARNING, UNLISTED_PROGRAM_WARNING)


def inputs_changed(connection: sa.Connection, changed: Collection[tuple[str, date | None]]) -> None:
    """Update the ledger, and drop the saved digests that no longer hold, after an ingest.

    `changed` are the kinds of file, each with a period, whose rows came or went.
    """
    if censuses := [period or date.min for kind, period in changed if kind == "census"]:
        runs.drop_digests(connection, first=min(censuses), last=date.max)
    if months := {period for kind, period in changed if period and kind == "donations"}:
        refresh(connection, months | follow_corrections(connection, months))
    elif changed:
        _refresh_journal(connection, load_snapshot(connection))


def fixed_runs_changed(connection: sa.Connection, run: Run) -> None:
    """Update the ledger after a run was approved or reopened, or a round was withdrawn.

    Only the pounds of issued rounds and approved runs follow a corrected receipt.
    """
    refresh(connection, follow_corrections_of(connection, run))


def refresh(connection: sa.Connection, periods: Collection[date]) -> None:
    """Work out and store these months' ledgers again, and then the warehouse's journal."""
    if periods:
        snapshot = load_snapshot(connection)  # Only ledgers are written below, and it holds none.
        _refresh_ledgers(connection, snapshot, periods)
        _refresh_journal(connection, snapshot)


def _refresh_journal(connection: sa.Connection, snapshot: AllocationSnapshot) -> None:
    """The journal opens with what a ledger left, and later ledgers show what it finds expired."""
    if months_with_expiries := refresh_books(connection, snapshot):
        _refresh_ledgers(connection, snapshot, months_with_expiries)


def _refresh_ledgers(
    connection: sa.Connection, snapshot: AllocationSnapshot, periods: Collection[date]
) -> None:
    """Store these months' ledgers, and later ones as far as stock moves."""
    allocated = snapshot.latest_runs
    # Months since the last allocated one may have to pass its stock on.
    allocated_before = [month for month in allocated if month < min(periods)]
    period = add_months(allocated_before[-1], 1) if allocated_before else min(periods)
    last = max([stock.last_period(connection) or date.min, *allocated])
    opening_may_differ = False
    while period <= last:
        only_passes_on = period not in allocated and snapshot.inventory_in(period).carry_over
        if period in periods or opening_may_differ or only_passes_on:
            has_changed = _refresh_month(connection, snapshot, period)
            opening_may_differ = has_changed or period in periods
            runs.drop_digests(connection, first=period, last=period)
        period = add_months(period, 1)


def _refresh_month(connection: sa.Connection, snapshot: AllocationSnapshot, period: date) -> bool:
    """Store one month's ledger, warnings and expiries, and return whether the ledger changed."""
    ledger: list[Lot] = []
    expired: list[Lot] = []
    warnings: list[DataWarning] = []
    if snapshot.keeps_ledger(period):
        inventory = snapshot.inventory_in(period)
        lots = load_opening(connection, snapshot, period, inventory)
        lots += load_received(connection, snapshot, period, inventory)
        draws = load_draws(connection, snapshot, period)
        if inventory.deliveries:  # The journal warns of food that left and never came.
            expired = as_ledger_lots(journal.expired_lb(connection, period, add_months(period, 1)))
            ledger = ledger_by_line(period, lots, draws, expired)
        else:
            ledger = expired = month_ledger(lots, draws)
            warnings = shortage_warnings(ledger, period)
        if inventory.kinds:
            receipts = _load_sorted_receipts(connection, snapshot, period)
            warnings += sorting_warnings(receipts, period, inventory)
            warnings += _load_past_date_warnings(connection, snapshot, period)
    origins = sorted({lot.origin for lot in expired if lot.expired_lb})
    gifts = [_load_sorted_receipts(connection, snapshot, origin) for origin in origins]

    data_warnings.replace(connection, (*_WARNINGS, PAST_DATE_WARNING), warnings, period)
    stock.set_expiries(connection, period, expired_by_donor(expired, gifts))
    return stock.set_ledger(connection, period, ledger)


def _load_past_date_warnings(
    connection: sa.Connection, snapshot: AllocationSnapshot, period: date
) -> list[DataWarning]:
    in_force = runs.issued(connection, period)
    if period in snapshot.current_runs:
        in_force.append(snapshot.current_runs[period])
    warnings = (
        past_date_warning(period, run.through_date, stock.past_date_draws(connection, run.run_id))
        for run in in_force
    )
    return [warning for warning in warnings if warning]


def _load_sorted_receipts(
    connection: sa.Connection, snapshot: AllocationSnapshot, period: date
) -> pd.DataFrame:
    receipts = stock.receipts(connection, period)
    return sorted_into_lots(receipts, period, snapshot.inventory_in(period))


def load_warnings(connection: sa.Connection, period: date) -> list[str]:
    """Return the messages of the open warnings on a month's stock as a whole."""
    query = "select kind, message from data_warnings where period = :period order by message"
    rows = records(connection, query, period=period)
    return [row["message"] for row in rows if row["kind"] in _WARNINGS]
