"""Solve the months that are due, and store each one whole."""

from datetime import date, datetime
from zoneinfo import ZoneInfo

from foodbank.errors import DataError, SolverError
from foodbank.jobs.shared.booking import Booked, Desk
from foodbank.jobs.shared.month_inputs import Books
from foodbank.jobs.shared.outcome import Outcome
from foodbank.periods import add_months
from foodbank.planning.due import Due
from foodbank.planning.rounds import Draft, draft_of
from foodbank.planning.terms import Request
from foodbank.progress import tracked
from foodbank.store import inputs
from foodbank.workspace import Progress, Workspace, quiet


def allocate(workspace: Workspace, request: Request, progress: Progress = quiet) -> Outcome:
    outcome = Outcome().add(due := find_due(workspace, request))
    for period in tracked(due.periods, progress, "Allocating {:%Y-%m}".format):
        try:
            outcome.add(store(workspace, request, draft(workspace, request, period)))
        except (DataError, SolverError) as error:
            outcome.errors.append(str(error))
    return outcome


def find_due(workspace: Workspace, request: Request) -> Due:
    with workspace.database.write() as connection:
        desk = Desk(workspace, connection)
        desk.require_no_refused_file()
        due = desk.find_due(request)
        if not due.periods and not due.errors:
            none = "No donations are stored, so nothing to allocate."
            due.notices.append("Nothing new to allocate." if inputs.supplies(connection) else none)
    return due


def draft(workspace: Workspace, request: Request, period: date) -> Draft:
    with workspace.database.read() as connection:
        month = Books(connection).inputs_for(workspace.settings.terms(), request, period)
    return draft_of(month)


def store(
    workspace: Workspace, request: Request, ready: Draft, flow_run_id: str | None = None
) -> Booked:
    """Under the writer's lock, look again: another run or an approval may have come between."""
    period = ready.inputs.period
    with workspace.database.write() as connection:
        desk = Desk(workspace, connection, flow_run_id)
        desk.require_no_refused_file()
        if not desk.close(request, period, ready) and not ready.inputs.terms.inventory.carry_over:
            desk.done.notices.append(f"{period:%Y-%m} was settled meanwhile by someone else.")
    return desk.done


def require_month_just_ended(workspace: Workspace, due_at: datetime) -> None:
    """On a schedule, a month with no donations means that somebody forgot the export."""
    ended = add_months(due_at.astimezone(ZoneInfo(workspace.settings.timezone)).date(), -1)
    with workspace.database.read() as connection:
        if ended not in inputs.supplies(connection):
            raise DataError(
                f"There are no donations for {ended:%Y-%m}, the month just ended. Put its export "
                "in inbox/donations and start a run."
            )
