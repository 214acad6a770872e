"""Freeze a month once its sheet has gone to the agencies, or lift that."""

from datetime import date
from typing import Literal

from foodbank.errors import DataError
from foodbank.planning.terms import Terms
from foodbank.steps.allocate.due_months import load_states
from foodbank.steps.ingest.after_ingest import measure_changes
from foodbank.steps.outcome import Outcome
from foodbank.steps.snapshot import load_snapshot
from foodbank.steps.stock import ledger
from foodbank.store import runs
from foodbank.workspace import Workspace


class Unchanged(Outcome):
    """The month was already as the person wanted it."""


def decide(
    workspace: Workspace, period: date, action: Literal["approve", "reopen"], person: str
) -> Outcome:
    """Record that a person approved or reopened the month's current run."""
    month = f"{period:%Y-%m}"
    with workspace.database.write() as connection:
        run = runs.current(connection, period).get(period)
        if run is None:
            raise DataError(f"{month} has not been allocated. Run `foodbank run` first.")
        if run.is_approved == (action == "approve"):
            state = "is already approved" if run.is_approved else "is not approved"
            return Unchanged(notices=[f"{month} {state}. Nothing changed."])
        runs.record_decision(connection, run, action, person)
        ledger.fixed_runs_changed(connection, run)
        if action == "reopen":
            notice = f"{month} was reopened by {person}. The next run may change it."
            return Outcome(notices=[notice])
        measure_changes(connection, run)
        (now,) = load_states(connection, load_snapshot(connection), {period: Terms.of(run)})
    outcome = Outcome(notices=[f"{month} (run {run.run_id}) was approved by {person}."])
    if now.inputs_sha256 != run.inputs_sha256:
        outcome.warnings.append(f"The inputs of {month} have changed since that run.")
    return outcome
