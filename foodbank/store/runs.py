"""Runs and rounds, which never change, and which of them are in force."""

from collections.abc import Iterable
from datetime import date
from typing import Any

import pandas as pd
import sqlalchemy as sa

from foodbank.records import Kpis, Run
from foodbank.store import run_tables as t
from foodbank.store.input_tables import supplies
from foodbank.store.rows import frame, insert_frame, insert_one, now, typed
from foodbank.store.stock_tables import orders as order_rows
from foodbank.store.stock_tables import rounds
from foodbank.store.tables import metadata

_IN_FORCE = rounds.c.run_id.is_not(None) & rounds.c.cancelled_at.is_(None)
_RUNS = (
    sa.select(
        t.runs,
        t.current_runs.c.approval_id.is_not(None).label("is_approved"),
        t.approvals.c.person.label("approved_by"),
        t.approvals.c.created_at.label("approved_at"),
        sa.case(
            (_IN_FORCE, 0.0),
            else_=sa.func.coalesce(supplies.c.supply_lb, 0) - t.runs.c.supply_lb,
        ).label("supply_change_lb"),
        *t.current_runs.c["demand_change_lb", "capacity_change_lb"],
        rounds.c.run_id.is_not(None).label("is_round"),
    )
    .outerjoin(t.current_runs, t.current_runs.c.run_id == t.runs.c.run_id)
    .outerjoin(t.approvals, t.approvals.c.approval_id == t.current_runs.c.approval_id)
    .outerjoin(supplies, supplies.c.period == t.runs.c.period)
    .outerjoin(rounds, rounds.c.run_id == t.runs.c.run_id)
    .order_by(t.runs.c.period, t.runs.c.round_number)
)


def _runs(connection: sa.Connection, which: Any, period: date | None) -> list[Run]:
    of_month = t.runs.c.period == period if period else sa.true()
    return typed(connection, _RUNS.where(which, of_month), Run)


def current(connection: sa.Connection, period: date | None = None) -> dict[date, Run]:
    """Of every month, or of one."""
    found = _runs(connection, t.current_runs.c.run_id.is_not(None), period)
    return {run.period: run for run in found}


def issued(connection: sa.Connection, period: date | None = None) -> list[Run]:
    """The rounds in force, from the first on."""
    return _runs(connection, _IN_FORCE, period)


def last_rounds(connection: sa.Connection) -> dict[date, Run]:
    """Of each month that has rounds in force."""
    last = sa.select(sa.func.max(rounds.c.run_id)).where(_IN_FORCE)
    which = t.runs.c.run_id.in_(last.group_by(rounds.c.period).correlate(None))
    return {run.period: run for run in _runs(connection, which, None)}


def add(
    connection: sa.Connection,
    period: date,
    kpis: Kpis,
    batch_ids: Iterable[int],
    parts: dict[str, pd.DataFrame],
    is_round: bool,
    **about: object,
) -> int:
    """Store a run with its parts, as an issued round or as its month's current run."""
    when = {"period": period, "year": period.year, "month_number": period.month}
    run_id = insert_one(connection, t.runs, **vars(kpis) | about | when, created_at=now())
    parts = {"run_batches": pd.DataFrame({"batch_id": sorted(batch_ids)}), **parts}
    for name, rows in parts.items():
        insert_frame(connection, metadata.tables[name], rows.assign(run_id=run_id))
    its = {"period": period, "run_id": run_id}
    if is_round:
        connection.execute(rounds.insert().values(**its, round_number=about["round_number"]))
    else:
        retire(connection, period)
        connection.execute(t.current_runs.insert().values(its))
    return run_id


def cancel(connection: sa.Connection, run: Run) -> None:
    update = rounds.update().where(rounds.c.run_id == run.run_id)
    connection.execute(update.values(cancelled_at=now()))


def retire(connection: sa.Connection, period: date) -> None:
    """Leave the month with no current run, unless it is approved."""
    open_run = (t.current_runs.c.period == period) & t.current_runs.c.approval_id.is_(None)
    connection.execute(t.current_runs.delete().where(open_run))


def allocations(connection: sa.Connection, run_id: int) -> pd.DataFrame:
    rows = frame(connection, sa.select(t.allocations).where(t.allocations.c.run_id == run_id))
    return rows.sort_values("agency_id", ignore_index=True)


def orders(connection: sa.Connection, run_id: int) -> pd.DataFrame:
    rows = frame(connection, sa.select(order_rows).where(order_rows.c.run_id == run_id))
    return rows.sort_values(["agency_id", "kind", "program"], ignore_index=True)


def digests_found(connection: sa.Connection) -> dict[date, str | None]:
    """Of allocated months' inputs as they are now, where that is known."""
    query = sa.select(t.current_runs.c.period, t.current_runs.c.found_sha256)
    return {row.period: row.found_sha256 for row in connection.execute(query)}


def set_digest(connection: sa.Connection, first: date, last: date, sha256: str | None) -> None:
    c = t.current_runs.c
    moved = c.period.between(first, last) & c.found_sha256.is_distinct_from(sha256)
    connection.execute(t.current_runs.update().where(moved).values(found_sha256=sha256))


def record_decision(connection: sa.Connection, run: Run, action: str, person: str) -> None:
    approval_id = insert_one(
        connection, t.approvals, run_id=run.run_id, action=action, person=person, created_at=now()
    )
    update = t.current_runs.update().where(t.current_runs.c.period == run.period)
    connection.execute(update.values(approval_id=approval_id if action == "approve" else None))
    set_changes(connection, run.period, None, None)


def set_changes(
    connection: sa.Connection, period: date, demand_lb: float | None, capacity_lb: float | None
) -> None:
    """How far the census has moved since an approved month was allocated."""
    c = t.current_runs.c
    moved = c.demand_change_lb.is_distinct_from(demand_lb)
    moved |= c.capacity_change_lb.is_distinct_from(capacity_lb)
    update = t.current_runs.update().where(c.period == period, moved)
    connection.execute(update.values(demand_change_lb=demand_lb, capacity_change_lb=capacity_lb))
