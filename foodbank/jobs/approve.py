"""Freeze a month once its sheet has gone to the agencies, or lift that."""

from datetime import date
from typing import Literal

from foodbank.errors import DataError
from foodbank.jobs.months import month_inputs
from foodbank.jobs.outcome import Outcome
from foodbank.jobs.review import measure_changes
from foodbank.store import runs
from foodbank.workspace import Workspace


def decide(
    workspace: Workspace, period: date, action: Literal["approve", "reopen"], person: str
) -> Outcome:
    month = f"{period:%Y-%m}"
    with workspace.database.write() as connection:
        run = runs.current(connection).get(period)
        if run is None:
            raise DataError(f"{month} has not been allocated. Run `foodbank run` first.")
        if bool(run.approval_id) == (action == "approve"):
            state = "is already approved" if run.approval_id else "is not approved"
            return Outcome(notices=[f"{month} {state}. Nothing changed."])
        runs.record_decision(connection, run, action, person)
        if action == "reopen":
            return Outcome(
                notices=[f"{month} was reopened by {person}. The next run may change it."]
            )
        measure_changes(connection, run)
        outcome = Outcome(notices=[f"{month} (run {run.run_id}) was approved by {person}."])
        try:
            unchanged = month_inputs(connection, period).sha256 == run.inputs_sha256
        except DataError:
            unchanged = False
        if not unchanged:
            outcome.warnings.append(f"The inputs of {month} have changed since that run.")
    return outcome
