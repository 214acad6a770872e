"""Solve the months that are due, and store each one whole."""

from dataclasses import dataclass, field
from datetime import date, datetime
from functools import partial
from zoneinfo import ZoneInfo

import pandas as pd
import sqlalchemy as sa

from foodbank import __version__
from foodbank.errors import DataError, SolverError
from foodbank.jobs.shared.month_inputs import inputs_and_terms, month_inputs, refused_files
from foodbank.periods import add_months
from foodbank.report.sentences import remarks
from foodbank.rules.agencies import with_demand
from foodbank.rules.due import Due, Inputs, is_up_to_date, months_due
from foodbank.rules.solving import Solved, solve_month
from foodbank.rules.terms import Request, Terms
from foodbank.store import inputs, runs
from foodbank.store.rows import Record, records
from foodbank.workspace import Workspace


@dataclass(frozen=True, eq=False)
class Draft:
    """A month solved and not yet stored."""

    inputs: Inputs
    terms: Terms
    solved: Solved
    parts: dict[str, pd.DataFrame]


@dataclass
class Allocated:
    months: list[Record] = field(default_factory=list)  # rows of monthly_kpis
    notices: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)


def allocate(workspace: Workspace, request: Request) -> Allocated:
    due = find_due(workspace, request)
    done = Allocated(notices=due.notices, errors=due.errors)
    for period in due.periods:
        try:
            store(workspace, request, draft(workspace, request, period), done)
        except (DataError, SolverError) as error:
            done.errors.append(str(error))
    retire_emptied_months(workspace, done)
    return done


def find_due(workspace: Workspace, request: Request) -> Due:
    terms, today = workspace.settings.terms(), workspace.settings.today()
    with workspace.database.read() as connection:
        _require_no_refused_file(workspace, connection)
        stored = inputs.supplies(connection), runs.current(connection)
        return months_due(request, terms, today, *stored, partial(month_inputs, connection))


def _require_no_refused_file(workspace: Workspace, connection: sa.Connection) -> None:
    if refused := refused_files(workspace, connection):
        held_up = (
            "Nothing was allocated, since the month would be short of what a refused file holds. "
            "Correct the file or take it out of the inbox, then run again."
        )
        raise DataError("\n".join([*dict.fromkeys(refused.values()), held_up]))


def draft(workspace: Workspace, request: Request, period: date) -> Draft:
    return _solve(*inputs_and_terms(workspace, request, period))


def _solve(month: Inputs, terms: Terms) -> Draft:
    agencies = with_demand(month.agencies, month.period, terms)
    try:
        solved = solve_month(agencies, month.supply_lb, terms.policy, terms.round_to_lb)
    except SolverError as error:
        raise SolverError(f"{month.period:%Y-%m} was not allocated. {error}") from None
    parts = {"allocations": solved.table, "frontier": solved.frontier(), "advice": solved.advice()}
    return Draft(month, terms, solved, parts)


def store(
    workspace: Workspace,
    request: Request,
    ready: Draft,
    done: Allocated,
    flow_run_id: str | None = None,
) -> None:
    """Under the writer's lock, look again: another run or an approval may have come between."""
    was, period = ready.inputs, ready.inputs.period
    with workspace.database.write() as connection:
        _require_no_refused_file(workspace, connection)
        month, run = month_inputs(connection, period), runs.current(connection).get(period)
        terms = workspace.settings.terms().for_month(request, run)
        if is_up_to_date(run, month, terms) or (run and run.is_approved):
            return done.notices.append(f"{period:%Y-%m} was settled meanwhile by someone else.")
        if (month.sha256, month.batch_ids, terms) != (was.sha256, was.batch_ids, ready.terms):
            ready = _solve(month, terms)
        about = vars(terms) | {
            "policy": str(terms.policy),
            "census_period": month.census_period,
            "inputs_sha256": month.sha256,
            "version": __version__,
            "solver_status": ready.solved.solution.solver_status,
            "flow_run_id": flow_run_id,
        }
        runs.add(connection, period, ready.solved.kpis, month.batch_ids, ready.parts, **about)
        row = records(connection, "select * from monthly_kpis where period = :p", p=period)
    done.months += row
    done.warnings += [
        f"{period:%Y-%m}: {r}" for r in remarks(ready.solved.kpis, ready.solved.table)
    ]
    return None


def retire_emptied_months(workspace: Workspace, done: Allocated) -> None:
    """A month whose donations were all withdrawn must not go on showing pounds to ship."""
    with workspace.database.write() as connection:
        supplies = inputs.supplies(connection)
        for period, run in runs.current(connection).items():
            if period not in supplies and not run.is_approved:
                runs.retire(connection, period)
                done.notices.append(
                    f"{period:%Y-%m} has no donations left, so it has no current run."
                )


def require_month_just_ended(workspace: Workspace, due_at: datetime) -> None:
    """On a schedule, a month with no donations means that somebody forgot the export."""
    ended = add_months(due_at.astimezone(ZoneInfo(workspace.settings.timezone)).date(), -1)
    with workspace.database.read() as connection:
        if ended not in inputs.supplies(connection):
            raise DataError(
                f"There are no donations for {ended:%Y-%m}, the month just ended. Put its export "
                "in inbox/donations and start a run."
            )
