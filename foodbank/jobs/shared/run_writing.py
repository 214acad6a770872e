"""Store runs and rounds, each with its ledger. The caller holds the write transaction."""

from datetime import date

import sqlalchemy as sa

from foodbank.jobs.shared import ledger
from foodbank.jobs.shared.month_inputs import load_month, load_snapshot
from foodbank.jobs.shared.outcome import Outcome
from foodbank.planning.due import is_up_to_date
from foodbank.planning.rounds import Draft, draft_of
from foodbank.planning.terms import Request, Terms
from foodbank.report.sentences import remarks
from foodbank.store import runs, stock


def close_month(
    connection: sa.Connection,
    settings: Terms,
    request: Request,
    period: date,
    flow_run_id: str | None = None,
    draft: Draft | None = None,
) -> Outcome:
    """Give the month a new run, unless it is approved or its run is up to date.

    A `draft` that was solved outside the transaction is used if its inputs still hold.
    """
    inputs = load_month(connection, settings, request, period)
    run = runs.current(connection, period).get(period)
    if is_up_to_date(run, inputs.sha256, inputs.terms) or (run and run.is_approved):
        return Outcome()
    if draft is None or not draft.inputs.same_as(inputs):
        draft = draft_of(inputs)

    warnings = write_run(connection, draft, flow_run_id)
    outcome = Outcome(months=[runs.month_kpis(connection, period)], warnings=warnings)
    if inputs.terms.inventory.carry_over:
        # Later open months must not be left ordering what this one has now taken.
        for later in _allocated_months_after(connection, period):
            if any(lot.short_lb for lot in stock.ledger(connection, later)):
                outcome.add(close_month(connection, settings, Request(), later, flow_run_id))
    return outcome


def _allocated_months_after(connection: sa.Connection, period: date) -> list[date]:
    snapshot = load_snapshot(connection)
    return [month for month in snapshot.months if month > period and month in snapshot.current_runs]


def write_run(connection: sa.Connection, draft: Draft, flow_run_id: str | None) -> list[str]:
    """Store a solved round or closing run, update the ledger, and return its warnings."""
    inputs, solved, period = draft.inputs, draft.solved, draft.inputs.period
    details = draft.details(flow_run_id)
    run_id = runs.add(connection, draft.kpis, details, inputs.batch_ids, draft.tables)
    stock.add_draws(connection, run_id, draft.draws)
    if inputs.closes_month:
        runs.make_current(connection, period, run_id)
    else:
        runs.issue(connection, period, run_id, inputs.round_number)
    ledger.refresh(connection, [period])
    runs.save_digest(connection, period, inputs.sha256)

    on_orders = remarks(draft.kpis, solved.table, solved.solution.trade_off, solved.lines)
    on_stock = ledger.load_warnings(connection, period)
    return [f"{period:%Y-%m}: {remark}" for remark in on_orders] + on_stock
