"""Keep the stored stock, the ledger and any journal, in step with files, runs and rounds."""

from collections.abc import Collection
from datetime import date

import pandas as pd
import sqlalchemy as sa

from foodbank.periods import add_months
from foodbank.planning.minimum_warnings import MINIMUM_WARNING
from foodbank.planning.snapshot import AllocationSnapshot
from foodbank.planning.usual_supply import MONTHS_OF_HISTORY
from foodbank.records import DataWarning, Run
from foodbank.steps.allocate.minimums import load_minimum_warnings
from foodbank.steps.snapshot import load_snapshot
from foodbank.steps.stock.keeper import keeper_for
from foodbank.steps.stock.month_lots import MonthLedger, load_draws, load_opening, load_received
from foodbank.steps.stock.moved_draws import follow_corrections, follow_corrections_of
from foodbank.steps.stock.stock_books import refresh_books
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
    past_date_warning,
)
from foodbank.store import data_warnings, runs, stock
from foodbank.store.rows import records

# The warnings that are worked out anew with each month's ledger.
_WARNINGS = (SHORT_WARNING, UNKNOWN_CATEGORY_WARNING, UNLISTED_PROGRAM_WARNING, MINIMUM_WARNING)


def inputs_changed(connection: sa.Connection, changed: Collection[tuple[str, date | None]]) -> None:
    """Update the ledger, and drop the saved digests that no longer hold, after an ingest.

    `changed` are the kinds of file, each with a period, whose rows came or went.
    """
    if censuses := [period or date.min for kind, period in changed if kind == "census"]:
        runs.drop_digests(connection, first=min(censuses), last=date.max)
    if months := {period for kind, period in changed if period and kind == "donations"}:
        refresh(connection, months | follow_corrections(connection, months))
        # They count in the usual supply of the months after them.
        last = add_months(max(months), MONTHS_OF_HISTORY)
        runs.drop_digests(connection, first=min(months), last=last, only_with_a_reserve=True)
    elif changed:
        _refresh_stock(connection, periods=set())


def fixed_runs_changed(connection: sa.Connection, run: Run) -> None:
    """Update the ledger after a run was approved or reopened, or a round was withdrawn.

    Only the pounds of issued rounds and approved runs follow a corrected receipt.
    """
    refresh(connection, follow_corrections_of(connection, run))


def refresh(connection: sa.Connection, periods: Collection[date]) -> None:
    """Work out and store the stock again, since these months' receipts or runs have changed."""
    if periods:
        _refresh_stock(connection, set(periods))


def _refresh_stock(connection: sa.Connection, periods: set[date]) -> None:
    """Store the stock in order of time: the ledgers before the journal, the journal, the rest.

    The journal opens with what the last ledger before it left, and the later ledgers show what
    the journal finds expired.
    """
    snapshot = load_snapshot(connection)  # Only stock is written below, and it holds none.
    journal_begins = snapshot.first_month_with_deliveries or date.max
    earlier = [month for month in _months(connection, snapshot, periods) if month < journal_begins]
    if _refresh_ledgers(connection, snapshot, earlier, periods):
        periods = periods | {journal_begins}
    periods = periods | refresh_books(connection, snapshot)
    later = [month for month in _months(connection, snapshot, periods) if month >= journal_begins]
    _refresh_ledgers(connection, snapshot, later, periods)


def _months(
    connection: sa.Connection, snapshot: AllocationSnapshot, changed: Collection[date]
) -> list[date]:
    """Return the months whose ledgers a change to these can reach, in order."""
    if not changed:
        return []
    # Months since the last allocated one may have to pass its stock on.
    allocated_before = [month for month in snapshot.latest_runs if month < min(changed)]
    period = add_months(allocated_before[-1], 1) if allocated_before else min(changed)
    last = max([stock.last_period(connection) or date.min, *snapshot.latest_runs])
    months = []
    while period <= last:
        months.append(period)
        period = add_months(period, 1)
    return months


def _refresh_ledgers(
    connection: sa.Connection,
    snapshot: AllocationSnapshot,
    months: list[date],
    changed: Collection[date],
) -> bool:
    """Store the ledgers of the `changed` months among these, and later ones as far as stock moves.

    Returns whether the month after the last may now open with other stock.
    """
    opening_may_differ = False
    for period in months:
        is_allocated = period in snapshot.latest_runs
        only_passes_on = not is_allocated and snapshot.inventory_in(period).carry_over
        if period in changed or opening_may_differ or only_passes_on:
            has_changed = _refresh_month(connection, snapshot, period)
            opening_may_differ = has_changed or period in changed
            runs.drop_digests(connection, first=period, last=period)
    return opening_may_differ


def _refresh_month(connection: sa.Connection, snapshot: AllocationSnapshot, period: date) -> bool:
    """Store one month's ledger, warnings and expiries, and return whether the ledger changed."""
    ledger = MonthLedger()
    warnings: list[DataWarning] = []
    if snapshot.keeps_ledger(period):
        inventory = snapshot.inventory_in(period)
        lots = load_opening(connection, snapshot, period, inventory)
        lots += load_received(connection, snapshot, period, inventory)
        draws = load_draws(connection, snapshot, period)
        ledger = keeper_for(inventory).load_ledger(connection, period, lots, draws)
        # Plain pounds with no rounds keep no stock. Lower donations only make that month due, or
        # show as its change of supply once it is approved.
        if inventory.kinds or period in snapshot.last_rounds:
            warnings += ledger.warnings
        if inventory.kinds:
            receipts = _load_sorted_receipts(connection, snapshot, period)
            warnings += sorting_warnings(receipts, period, inventory)
            warnings += _load_past_date_warnings(connection, snapshot, period)
    if run := snapshot.latest_runs.get(period):
        warnings += load_minimum_warnings(connection, run)
    origins = sorted({lot.origin for lot in ledger.expired if lot.expired_lb})
    gifts = [_load_sorted_receipts(connection, snapshot, origin) for origin in origins]

    data_warnings.replace(connection, (*_WARNINGS, PAST_DATE_WARNING), warnings, period)
    stock.set_expiries(connection, period, expired_by_donor(ledger.expired, gifts))
    return stock.set_ledger(connection, period, ledger.rows)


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
    """Return the messages of the open warnings on a month's stock as a whole, and its minimums."""
    query = "select kind, message from data_warnings where period = :period order by message"
    rows = records(connection, query, period=period)
    return [row["message"] for row in rows if row["kind"] in _WARNINGS]
