"""Which months need a run, and under which terms."""

from dataclasses import dataclass
from datetime import date, datetime
from zoneinfo import ZoneInfo

import sqlalchemy as sa

from foodbank.errors import DataError
from foodbank.intake.inbox import list_inbox
from foodbank.jobs.months import Inputs, month_inputs
from foodbank.jobs.outcome import Outcome
from foodbank.jobs.solving import Terms
from foodbank.model.policy import Policy
from foodbank.periods import add_months
from foodbank.store import inputs, runs
from foodbank.workspace import Workspace


@dataclass(frozen=True)
class Request:
    period: date | None = None
    policy: Policy | None = None  # from a flag or the UI's form, not from the settings


def refused_files(workspace: Workspace, connection: sa.Connection) -> dict[str, str]:
    """The refused files that still lie in the inbox, each with its reason."""
    refused = inputs.refusals(connection)
    files = list_inbox(workspace.inbox)[0] if refused else []
    return {str(f): refused[f.kind, f.name] for f in files if (f.kind, f.name) in refused}


def require_no_refused_file(workspace: Workspace, connection: sa.Connection) -> None:
    if refused := refused_files(workspace, connection):
        held_up = (
            "Nothing was allocated, since the month would be short of what a refused file holds. "
            "Correct the file or take it out of the inbox, then run again."
        )
        raise DataError("\n".join([*dict.fromkeys(refused.values()), held_up]))


def months_due(workspace: Workspace, request: Request) -> tuple[list[date], Outcome]:
    """The months to allocate, and what there is to say of the others."""
    due, outcome = [], Outcome()
    with workspace.database.read() as connection:
        require_no_refused_file(workspace, connection)
        current, supplies = runs.current(connection), inputs.supplies(connection)
        for period in [request.period] if request.period else supplies:
            if not request.period and add_months(period, 1) > workspace.settings.today():
                outcome.notices.append(
                    f"{period:%Y-%m} is not over, so it waits. "
                    f"--period {period:%Y-%m} takes it now."
                )
                continue
            run = current.get(period)
            try:
                month, terms = month_inputs(connection, period), terms_for(workspace, request, run)
            except DataError as error:
                (outcome.notices if run and run.approval_id else outcome.errors).append(str(error))
                continue
            if is_up_to_date(run, month, terms):
                continue
            if run and run.approval_id:
                (outcome.errors if request.period and request.policy else outcome.notices).append(
                    f"{period:%Y-%m} is approved, so it stays as it is though its inputs or policy "
                    f"differ. `foodbank reopen {period:%Y-%m}` lifts that."
                )
            else:
                due.append(period)
    wanted = terms_for(workspace, request, None)
    kept = [run for run in current.values() if request.period in (None, run.period)]
    if not (request.period and request.policy) and any(_own_terms(r) != wanted for r in kept):
        outcome.notices.append(
            "A month already allocated keeps its own policy and rates. To change one, give "
            "--period together with --policy, --theta or --min-efficiency."
        )
    if not due and not outcome.errors:
        outcome.notices.append(
            "Nothing new to allocate."
            if supplies
            else "No donations are stored, so nothing to allocate."
        )
    return due, outcome


def require_month_just_ended(workspace: Workspace, due_at: datetime) -> None:
    """On a schedule, a month with no donations means that somebody forgot the export."""
    local = due_at.astimezone(ZoneInfo(workspace.settings.timezone))
    ended = add_months(local.date(), -1)
    with workspace.database.read() as connection:
        if ended not in inputs.supplies(connection):
            raise DataError(
                f"There are no donations for {ended:%Y-%m}, the month just ended. Put its export "
                "in inbox/donations and start a run."
            )


def _own_terms(run: inputs.Stored) -> Terms:
    return Terms.of(run, Policy.parse(run.policy))


def terms_for(workspace: Workspace, request: Request, run: inputs.Stored | None) -> Terms:
    if run and not (request.period and request.policy):
        return _own_terms(run)
    return Terms.of(workspace.settings, request.policy or workspace.settings.chosen_policy())


def is_up_to_date(run: inputs.Stored | None, month: Inputs, terms: Terms) -> bool:
    return run is not None and run.inputs_sha256 == month.sha256 and _own_terms(run) == terms
