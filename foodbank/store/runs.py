"""Runs, which never change, and which of them is each month's current one."""

from collections.abc import Iterable
from datetime import date

import pandas as pd
import sqlalchemy as sa

from foodbank.records import Kpis, Run
from foodbank.store import run_tables as t
from foodbank.store.rows import frame, insert_frame, insert_one, now, records
from foodbank.store.tables import metadata


def current(connection: sa.Connection) -> dict[date, Run]:
    query = """
        select k.*, h.lb_per_meal, h.meals_per_day, h.round_to_lb, h.version, h.created_at,
            h.inputs_sha256
        from monthly_kpis k join run_history h on h.run_id = k.run_id order by k.period"""
    return {row["period"]: Run(**row) for row in records(connection, query)}


def add(
    connection: sa.Connection,
    period: date,
    kpis: Kpis,
    batch_ids: Iterable[int],
    parts: dict[str, pd.DataFrame],
    **about: object,
) -> int:
    """Store a run with its allocations, frontier and advice, as its month's current one."""
    when = {"period": period, "year": period.year, "month_number": period.month}
    run_id = insert_one(connection, t.runs, **vars(kpis) | about | when, created_at=now())
    parts = {"run_batches": pd.DataFrame({"batch_id": sorted(batch_ids)}), **parts}
    for name, rows in parts.items():
        insert_frame(connection, metadata.tables[name], rows.assign(run_id=run_id))
    retire(connection, period)
    connection.execute(t.current_runs.insert().values(period=period, run_id=run_id))
    return run_id


def retire(connection: sa.Connection, period: date) -> None:
    """Leave the month with no current run, unless it is approved."""
    open_run = (t.current_runs.c.period == period) & t.current_runs.c.approval_id.is_(None)
    connection.execute(t.current_runs.delete().where(open_run))


def allocations(connection: sa.Connection, run_id: int) -> pd.DataFrame:
    rows = frame(connection, sa.select(t.allocations).where(t.allocations.c.run_id == run_id))
    return rows.sort_values("agency_id", ignore_index=True)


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
