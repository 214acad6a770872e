"""Store runs and rounds, each with its ledger. The caller holds the write transaction."""

from datetime import date

import sqlalchemy as sa

from foodbank.planning.announcements import changed_orders
from foodbank.planning.counties.division import median_notices
from foodbank.planning.due import is_up_to_date
from foodbank.planning.rounds import Draft, draft_of
from foodbank.planning.terms import Request, Terms
from foodbank.records import Run
from foodbank.report.sentences import remarks, reserve_notices
from foodbank.steps.allocate.month_inputs import load_month
from foodbank.steps.outcome import Outcome
from foodbank.steps.snapshot import load_snapshot
from foodbank.steps.stock import ledger
from foodbank.steps.stock.keeper import keeper_for
from foodbank.stock.ledger.month_ledger import past_date_warning
from foodbank.store import deliveries, runs, stock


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
    outcome.notices += median_notices(period, draft.inputs.needs)
    if inputs.terms.spread_months > 1:
        outcome.notices += reserve_notices(runs.current(connection, period)[period])
    if run and not request.about(period).reallocates:
        outcome.add(_describe_changes(connection, run, draft))
    if inputs.terms.inventory.carry_over:
        # Later open months must not be left ordering what this one has now taken.
        for later in _allocated_months_after(connection, period):
            if any(lot.short_lb for lot in stock.ledger(connection, later)):
                outcome.add(close_month(connection, settings, Request(), later, flow_run_id))
    return outcome


def _describe_changes(connection: sa.Connection, replaced: Run, draft: Draft) -> Outcome:
    """Say how a month's orders differ from those of the run before, which may have shipped."""
    again = f"{replaced.period:%Y-%m} was allocated again, since its inputs changed."
    agencies, orders = (
        runs.allocations(connection, replaced.run_id),
        runs.orders(connection, replaced.run_id),
    )
    if changes := changed_orders(agencies, orders, draft):
        cure = "Approve a month once it has shipped, and it stays as it is."
        return Outcome(warnings=[f"{again} {changes} {cure}"])
    return Outcome(notices=[f"{again} No agency's order changed."])


def _allocated_months_after(connection: sa.Connection, period: date) -> list[date]:
    snapshot = load_snapshot(connection)
    return [month for month in snapshot.months if month > period and month in snapshot.current_runs]


def write_run(connection: sa.Connection, draft: Draft, flow_run_id: str | None) -> list[str]:
    """Store a solved round or closing run, update the stock, and return the run's warnings."""
    inputs, solved, period = draft.inputs, draft.solved, draft.inputs.period
    details = draft.details(flow_run_id)
    run_id = runs.add(connection, draft.kpis, details, inputs.batch_ids, draft.tables)
    if inputs.closes_month:
        runs.make_current(connection, period, run_id)
    else:
        runs.issue(connection, period, run_id, inputs.round_number)
    keeper_for(inputs.terms.inventory).record(connection, run_id, draft)
    ledger.refresh(connection, [period])
    runs.save_digest(connection, period, inputs.sha256)

    said = remarks(draft.kpis, solved.table, solved.solution.trade_off, solved.lines)
    warnings = [f"{period:%Y-%m}: {remark}" for remark in said]
    if past_date := past_date_warning(period, inputs.through, draft.draws):
        warnings.append(past_date.message)
    return warnings + ledger.load_warnings(connection, period)


def withdraw_round(connection: sa.Connection, latest: Run) -> None:
    """Withdraw the latest round, and any run that closed its month. Their food is back in stock."""
    runs.cancel(connection, latest)
    deliveries.forget_seen_lots(connection, latest.run_id)
    runs.retire(connection, latest.period)
    ledger.fixed_runs_changed(connection, latest)
    ledger.refresh(connection, [latest.period])
