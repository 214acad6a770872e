"""Runs and rounds, which never change, and which of them are in force."""

from collections.abc import Iterable
from dataclasses import asdict
from datetime import date

import pandas as pd
import sqlalchemy as sa

from foodbank.records import Kpis, Run, RunDetails
from foodbank.store import stock_tables
from foodbank.store.input_tables import batches, files, supplies
from foodbank.store.rows import Record, frame, insert_frame, insert_one, now, records, typed
from foodbank.store.run_tables import allocations as allocation_rows
from foodbank.store.run_tables import approvals, current_runs, run_batches, runs
from foodbank.store.stock_tables import rounds
from foodbank.store.tables import metadata

_IS_ROUND_IN_FORCE = rounds.c.run_id.is_not(None) & rounds.c.cancelled_at.is_(None)
# A column for each field of `Run`.
_RUNS = (
    sa.select(
        runs,
        current_runs.c.approval_id.is_not(None).label("is_approved"),
        approvals.c.person.label("approved_by"),
        approvals.c.created_at.label("approved_at"),
        sa.case(
            (_IS_ROUND_IN_FORCE, 0.0),
            else_=sa.func.coalesce(supplies.c.supply_lb, 0) - runs.c.supply_lb,
        ).label("supply_change_lb"),
        *current_runs.c["demand_change_lb", "capacity_change_lb"],
        rounds.c.run_id.is_not(None).label("is_round"),
    )
    .outerjoin(current_runs, current_runs.c.run_id == runs.c.run_id)
    .outerjoin(approvals, approvals.c.approval_id == current_runs.c.approval_id)
    .outerjoin(supplies, supplies.c.period == runs.c.period)
    .outerjoin(rounds, rounds.c.run_id == runs.c.run_id)
    .order_by(runs.c.period, runs.c.round_number)
)


def _runs_where(
    connection: sa.Connection, condition: sa.ColumnElement[bool], period: date | None = None
) -> list[Run]:
    of_month = runs.c.period == period if period else sa.true()
    return typed(connection, _RUNS.where(condition, of_month), Run)


def current(connection: sa.Connection, period: date | None = None) -> dict[date, Run]:
    """Return the current run of every allocated month, or of one, by month."""
    found = _runs_where(connection, current_runs.c.run_id.is_not(None), period)
    return {run.period: run for run in found}


def issued(connection: sa.Connection, period: date | None = None) -> list[Run]:
    """Return the rounds in force, of every month or of one, from the first on."""
    return _runs_where(connection, _IS_ROUND_IN_FORCE, period)


def last_rounds(connection: sa.Connection) -> dict[date, Run]:
    """Return the latest round in force of each month that has one, by month."""
    last_ids = sa.select(sa.func.max(rounds.c.run_id)).where(_IS_ROUND_IN_FORCE)
    is_last = runs.c.run_id.in_(last_ids.group_by(rounds.c.period).correlate(None))
    return {run.period: run for run in _runs_where(connection, is_last)}


def allocations(connection: sa.Connection, run_id: int) -> pd.DataFrame:
    """Return a run's agencies with their pounds, sorted by id."""
    query = sa.select(allocation_rows).where(allocation_rows.c.run_id == run_id)
    return frame(connection, query).sort_values("agency_id", ignore_index=True)


def minimums(connection: sa.Connection, run_id: int) -> pd.DataFrame:
    """Return those of a run's agencies that have a minimum, with their census's `file_name`."""
    has_minimum = (allocation_rows.c.minimum_lb > 0) | (allocation_rows.c.stated_minimum_lb > 0)
    query = (
        sa.select(allocation_rows, files.c.name.label("file_name"), batches.c.sheet)
        .join(batches, batches.c.batch_id == allocation_rows.c.batch_id)
        .join(files, files.c.file_id == batches.c.file_id)
        .where(allocation_rows.c.run_id == run_id, has_minimum)
    )
    return frame(connection, query).sort_values("agency_id", ignore_index=True)


def has_usual_pounds(connection: sa.Connection, run_id: int) -> bool:
    """Return whether the run knew the usual pounds of any of its agencies."""
    is_known = sa.exists().where(allocation_rows.c.run_id == run_id, allocation_rows.c.usual_lb > 0)
    return bool(connection.scalar(sa.select(is_known)))


def orders(connection: sa.Connection, run_id: int) -> pd.DataFrame:
    """Return a run's pounds, sorted by agency, kind and program."""
    query = sa.select(stock_tables.orders).where(stock_tables.orders.c.run_id == run_id)
    return frame(connection, query).sort_values(["agency_id", "kind", "program"], ignore_index=True)


def month_kpis(connection: sa.Connection, period: date) -> Record:
    """Return an allocated month's row of the view monthly_kpis."""
    (row,) = records(connection, "select * from monthly_kpis where period = :period", period=period)
    return row


def round_history(connection: sa.Connection, period: date) -> list[Record]:
    """Return the month's rows of the view round_history that are in force, in order."""
    query = """
        select * from round_history where period = :period and is_in_force order by round_number"""
    return records(connection, query, period=period)


def latest_round_with_orders(connection: sa.Connection, period: date) -> Record:
    """Return the month's last row of round_history, with what that round ships under "orders"."""
    latest = round_history(connection, period)[-1]
    query = """
        select agency_id, agency_name, kind, storage, program, order_lb
        from round_orders where run_id = :run_id"""
    shipped = records(connection, query, run_id=latest["run_id"])
    # Sorted here, because the two databases order text differently.
    shipped.sort(key=lambda row: (row["agency_id"], row["kind"], row["program"] or ""))
    return latest | {"orders": shipped}


def add(
    connection: sa.Connection,
    kpis: Kpis,
    details: RunDetails,
    batch_ids: Iterable[int],
    tables: dict[str, pd.DataFrame],
) -> int:
    """Store a run with its rows of each named table, and return its id.

    It is not in force until it is given to `issue` or to `make_current`.
    """
    run_id = insert_one(
        connection,
        runs,
        **asdict(kpis),
        **asdict(details),
        year=details.period.year,
        month_number=details.period.month,
        created_at=now(),
    )
    insert_frame(
        connection, run_batches, pd.DataFrame({"batch_id": sorted(batch_ids)}), run_id=run_id
    )
    for name, rows in tables.items():
        insert_frame(connection, metadata.tables[name], rows.assign(run_id=run_id))
    return run_id


def issue(connection: sa.Connection, period: date, run_id: int, round_number: int) -> None:
    """Put a stored run in force as a round of its month."""
    connection.execute(
        rounds.insert().values(period=period, run_id=run_id, round_number=round_number)
    )


def make_current(connection: sa.Connection, period: date, run_id: int) -> None:
    """Put a stored run in force as its month's run. The database refuses if that is approved."""
    retire(connection, period)
    connection.execute(current_runs.insert().values(period=period, run_id=run_id))


def cancel(connection: sa.Connection, run: Run) -> None:
    """Take a round out of force. It stays in the history."""
    update = rounds.update().where(rounds.c.run_id == run.run_id)
    connection.execute(update.values(cancelled_at=now()))


def retire(connection: sa.Connection, period: date) -> None:
    """Leave the month with no current run, unless it is approved."""
    is_open_run = (current_runs.c.period == period) & current_runs.c.approval_id.is_(None)
    connection.execute(current_runs.delete().where(is_open_run))


def saved_digests(connection: sa.Connection) -> dict[date, str | None]:
    """Return the digest of each allocated month's inputs today, or None where none is saved."""
    query = sa.select(current_runs.c.period, current_runs.c.found_sha256)
    return {row.period: row.found_sha256 for row in connection.execute(query)}


def save_digest(connection: sa.Connection, period: date, sha256: str) -> None:
    """Save the digest of an allocated month's inputs today. It stands until they are touched."""
    differs = current_runs.c.found_sha256.is_distinct_from(sha256)
    update = current_runs.update().where(current_runs.c.period == period, differs)
    connection.execute(update.values(found_sha256=sha256))


def drop_digests(
    connection: sa.Connection, first: date, last: date, only_with_a_reserve: bool = False
) -> None:
    """Drop the saved digests of these months, whose inputs may have changed."""
    is_saved: sa.ColumnElement[bool] = current_runs.c.found_sha256.is_not(None)
    if only_with_a_reserve:
        spreading = sa.select(runs.c.run_id).where(runs.c.spread_months > 1)
        is_saved &= current_runs.c.run_id.in_(spreading)
    update = current_runs.update().where(current_runs.c.period.between(first, last), is_saved)
    connection.execute(update.values(found_sha256=None))


def record_decision(connection: sa.Connection, run: Run, action: str, person: str) -> None:
    """Record that a person chose to "approve" or to "reopen" a month's current run."""
    approval_id = insert_one(
        connection, approvals, run_id=run.run_id, action=action, person=person, created_at=now()
    )
    update = current_runs.update().where(current_runs.c.period == run.period)
    connection.execute(update.values(approval_id=approval_id if action == "approve" else None))
    set_changes(connection, run.period, None, None)


def set_changes(
    connection: sa.Connection, period: date, demand_lb: float | None, capacity_lb: float | None
) -> None:
    """Store how far the census has moved since an approved month was allocated."""
    differs = current_runs.c.demand_change_lb.is_distinct_from(demand_lb)
    differs |= current_runs.c.capacity_change_lb.is_distinct_from(capacity_lb)
    update = current_runs.update().where(current_runs.c.period == period, differs)
    connection.execute(update.values(demand_change_lb=demand_lb, capacity_change_lb=capacity_lb))


def flow_run_ids(connection: sa.Connection) -> set[str]:
    """Return the ids of the Prefect flow runs that have stored a run or a round here."""
    return set(filter(None, connection.scalars(sa.select(runs.c.flow_run_id).distinct())))
