"""Solve the months that are due, and store each one whole.

The monthly flow runs `prepare`, `draft` and `store` as tasks. `allocate` runs them without Prefect.
"""

from datetime import date, datetime
from zoneinfo import ZoneInfo

from foodbank.errors import DataError
from foodbank.periods import add_months
from foodbank.planning.due import Due
from foodbank.planning.rounds import Draft, draft_of
from foodbank.planning.terms import Request
from foodbank.progress import tracked
from foodbank.steps.allocate.due_months import prepare_months
from foodbank.steps.allocate.month_inputs import load_month
from foodbank.steps.allocate.run_writing import close_month
from foodbank.steps.counties.county_months import (
    load_need_faults,
    remeasure_counties,
    with_county_figures,
)
from foodbank.steps.ingest.after_ingest import remeasure_shipments
from foodbank.steps.ingest.refused import require_no_refused_file
from foodbank.steps.outcome import Outcome
from foodbank.store import actuals, inputs
from foodbank.workspace import Progress, Workspace, quiet


def allocate(workspace: Workspace, request: Request, progress: Progress = quiet) -> Outcome:
    """Give each due month its run. A month that fails does not stop the others."""
    due = prepare(workspace, request)
    outcome = Outcome().add(Outcome(notices=due.notices, errors=due.errors))
    for period in tracked(due.periods, progress, "Allocating {:%Y-%m}".format):
        with outcome.noting_errors():
            outcome.add(store(workspace, request, draft(workspace, request, period)))
    return outcome


def prepare(workspace: Workspace, request: Request) -> Due:
    """Retire the runs of months that lost their donations, and return the months that are due."""
    with workspace.database.write() as connection:
        require_no_refused_file(workspace, connection)
        # A month that has ended since the last ingest now gives capacities.
        remeasure_shipments(connection, workspace.settings)
        measured = actuals.digests(connection)
        if request.period in measured and not inputs.supplies(connection):
            request = Request()  # With shipments alone, the month is done once it is measured.
        due = prepare_months(connection, workspace.settings, request)
        remeasure_counties(connection, workspace.settings)  # A month may have lost its run.
        due.errors += load_need_faults(connection, workspace.settings)
        if not due.periods and not due.errors:
            if inputs.supplies(connection):
                due.notices.append("Nothing new to allocate.")
            else:
                due.notices.append("No donations are stored, so nothing to allocate.")
    return due


def draft(workspace: Workspace, request: Request, period: date) -> Draft:
    """Return the month solved. It takes no lock, so a long solve keeps no other writer waiting."""
    with workspace.database.read() as connection:
        month = load_month(connection, workspace.settings.terms(), request, period)
    return draft_of(month)


def store(
    workspace: Workspace, request: Request, solved: Draft, flow_run_id: str | None = None
) -> Outcome:
    """Store a draft as its month's run, unless another run or an approval has come between."""
    period, settings = solved.inputs.period, workspace.settings.terms()
    with workspace.database.write() as connection:
        require_no_refused_file(workspace, connection)
        outcome = close_month(connection, settings, request, period, flow_run_id, solved)
        outcome = with_county_figures(connection, workspace.settings, outcome)
    # With carry_over, a month may be listed only in case its opening stock changes.
    if not outcome.months and not solved.inputs.terms.inventory.carry_over:
        outcome.notices.append(f"{period:%Y-%m} was settled meanwhile by someone else.")
    return outcome


def require_month_just_ended(workspace: Workspace, due_at: datetime) -> None:
    """Raise DataError if the month just ended has no donations: somebody forgot the export.

    A workspace that has only ever had shipments is expected to have those instead.
    """
    ended = add_months(due_at.astimezone(ZoneInfo(workspace.settings.timezone)).date(), -1)
    with workspace.database.read() as connection:
        donated, shipped = inputs.supplies(connection), actuals.digests(connection)
    folder, months = ("shipments", shipped) if shipped and not donated else ("donations", donated)
    if ended not in months:
        raise DataError(
            f"There are no {folder} for {ended:%Y-%m}, the month just ended. Put its export "
            f"in inbox/{folder} and start a run."
        )
