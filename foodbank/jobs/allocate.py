"""Solve the months that are due, and store each one whole."""

from dataclasses import dataclass
from datetime import date

import pandas as pd

from foodbank import __version__
from foodbank.errors import DataError, SolverError
from foodbank.jobs.due import Request, is_up_to_date, months_due, require_no_refused_file, terms_for
from foodbank.jobs.months import Inputs, month_inputs
from foodbank.jobs.outcome import Outcome
from foodbank.jobs.solving import Solved, Terms, solve_month, with_demand
from foodbank.report.sentences import remarks
from foodbank.store import inputs, runs
from foodbank.store.rows import records
from foodbank.workspace import Workspace


@dataclass(frozen=True, eq=False)
class Draft:
    """A month solved and not yet stored."""

    inputs: Inputs
    terms: Terms
    solved: Solved
    parts: dict[str, pd.DataFrame]


def allocate(workspace: Workspace, request: Request) -> Outcome:
    periods, outcome = months_due(workspace, request)
    for period in periods:
        try:
            outcome.add(store(workspace, request, draft(workspace, request, period)))
        except (DataError, SolverError) as error:
            outcome.errors.append(str(error))
    return outcome.add(retire_emptied_months(workspace))


def draft(workspace: Workspace, request: Request, period: date) -> Draft:
    with workspace.database.read() as connection:
        month, run = month_inputs(connection, period), runs.current(connection).get(period)
    return _solve(month, terms_for(workspace, request, run))


def _solve(month: Inputs, terms: Terms) -> Draft:
    agencies = with_demand(month.agencies, month.period, terms)
    try:
        solved = solve_month(agencies, month.supply_lb, terms.policy, terms.round_to_lb)
    except SolverError as error:
        raise SolverError(f"{month.period:%Y-%m} was not allocated. {error}") from None
    parts = {"allocations": solved.table, "frontier": solved.frontier(), "advice": solved.advice()}
    return Draft(month, terms, solved, parts)


def store(
    workspace: Workspace, request: Request, ready: Draft, flow_run_id: str | None = None
) -> Outcome:
    """Under the writer's lock, look again: another run or an approval may have come between."""
    period = ready.inputs.period
    with workspace.database.write() as connection:
        require_no_refused_file(workspace, connection)
        month, run = month_inputs(connection, period), runs.current(connection).get(period)
        terms = terms_for(workspace, request, run)
        if is_up_to_date(run, month, terms) or (run and run.approval_id):
            return Outcome(notices=[f"{period:%Y-%m} was settled meanwhile by someone else."])
        if (month.sha256, month.batch_ids, terms) != (
            ready.inputs.sha256,
            ready.inputs.batch_ids,
            ready.terms,
        ):
            ready = _solve(month, terms)
        about = {
            **vars(terms),
            **ready.solved.kpis,
            "period": period,
            "census_period": month.census_period,
            "inputs_sha256": month.sha256,
            "version": __version__,
            "solver_status": ready.solved.solution.solver_status,
            "flow_run_id": flow_run_id,
        }
        runs.add(connection, about, month.batch_ids, ready.parts)
        kpis = records(connection, "select * from monthly_kpis where period = :p", p=period)
    said = [f"{period:%Y-%m}: {remark}" for remark in remarks(kpis[0], ready.solved.table)]
    return Outcome(months=kpis, warnings=said)


def retire_emptied_months(workspace: Workspace) -> Outcome:
    """A month whose donations were all withdrawn must not go on showing pounds to ship."""
    outcome = Outcome()
    with workspace.database.write() as connection:
        supplies = inputs.supplies(connection)
        for period, run in runs.current(connection).items():
            if period not in supplies and not run.approval_id:
                runs.retire(connection, period)
                outcome.notices.append(
                    f"{period:%Y-%m} has no donations left, so it has no current run."
                )
    return outcome
