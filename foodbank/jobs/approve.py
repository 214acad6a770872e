"""Freeze a month once its sheet has gone to the agencies, or lift that."""

from datetime import date
from typing import Literal, NamedTuple

from foodbank.errors import DataError
from foodbank.jobs.shared.after_ingest import measure_changes
from foodbank.jobs.shared.month_inputs import Books
from foodbank.planning.terms import Terms
from foodbank.store import runs
from foodbank.workspace import Workspace


class Decided(NamedTuple):
    notices: list[str]
    warnings: list[str]


def decide(
    workspace: Workspace, period: date, action: Literal["approve", "reopen"], person: str
) -> Decided:
    month = f"{period:%Y-%m}"
    with workspace.database.write() as connection:
        run = runs.current(connection, period).get(period)
        if run is None:
            raise DataError(f"{month} has not been allocated. Run `foodbank run` first.")
        if run.is_approved == (action == "approve"):
            state = "is already approved" if run.is_approved else "is not approved"
            return Decided([f"{month} {state}. Nothing changed."], [])
        runs.record_decision(connection, run, action, person)
        if action == "reopen":
            return Decided([f"{month} was reopened by {person}. The next run may change it."], [])
        measure_changes(connection, run)
        try:
            unchanged = Books(connection).digest(period, Terms.of(run)) == run.inputs_sha256
        except DataError:
            unchanged = False
    changed = [] if unchanged else [f"The inputs of {month} have changed since that run."]
    return Decided([f"{month} (run {run.run_id}) was approved by {person}."], changed)
