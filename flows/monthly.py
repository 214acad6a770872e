"""The monthly job: migrate, fetch, validate, ingest, allocate, store, publish."""

from datetime import date, datetime
from typing import Annotated, Literal

from prefect import flow
from prefect.runtime import flow_run
from pydantic import Field

from foodbank.jobs import allocate, shipments
from foodbank.model.policy import Policy
from foodbank.periods import parse_period
from foodbank.planning.due import Due
from foodbank.planning.rounds import Draft
from foodbank.planning.terms import Request
from foodbank.progress import tracked
from foodbank.service import this_run
from foodbank.service.notify import notify
from foodbank.service.run_log import failing_plainly
from foodbank.service.steps import say, step
from foodbank.service.tasks import finish, publish_outcome, read_inbox
from foodbank.steps.outcome import Outcome
from foodbank.workspace import Workspace

Share = Annotated[float, Field(ge=0, le=1)]


@step("prepare-months")
def prepare_months(request: Request) -> Due:
    """Retire the runs of months that lost their donations, and return the months that are due."""
    return allocate.prepare(Workspace.open(), request)


@step("expect-donations")
def expect_donations(due_at: datetime) -> None:
    """Fail if the month just ended has no donations."""
    allocate.require_month_just_ended(Workspace.open(), due_at)


@step("allocate", "allocate {period:%Y-%m}")
def allocate_month(request: Request, period: date) -> Draft:
    """Return the month solved, and store nothing."""
    return allocate.draft(Workspace.open(), request, period)


@step("store")
def store_run(request: Request, draft: Draft) -> Outcome:
    """Store a solved month as its current run."""
    return allocate.store(Workspace.open(), request, draft, flow_run.id)


@step("measure-shipments")
def measure_shipments() -> Outcome:
    """Bring the figures of what really shipped up to date with the months as now allocated."""
    return shipments.measure(Workspace.open())


def _run_name() -> str:
    given = flow_run.parameters
    names = ("policy", "theta", "min_efficiency")
    policy = [f"{name} {given[name]}" for name in names if given.get(name) is not None]
    months = this_run.as_typed(given.get("period")) or "due months"
    return ", ".join([f"Allocate {months}", *policy, this_run.start_time()])


def _name_if_not_as_asked(request: Request, outcome: Outcome) -> str | None:
    """Return a name that says so, if the run did not do what it was named for."""
    if request.policy and not request.period:
        if all(month["policy"] != str(request.policy) for month in outcome.months):
            return f"Policy not applied: give a period with it, {this_run.start_time()}"
    elif not outcome.months:
        return f"Nothing new to allocate, {this_run.start_time()}"
    return None


@flow(
    name="foodbank",
    flow_run_name=_run_name,
    persist_result=False,
    on_failure=[notify],
    on_crashed=[notify],
)
@failing_plainly
def monthly(
    period: str | None = None,
    policy: Literal["no-waste", "efficient", "equitable"] | Share | None = None,
    theta: Annotated[float, Field(ge=0)] | None = None,
    min_efficiency: Share | None = None,
    skip_bad_rows: bool = False,
) -> Outcome:
    """Store what is new in the inbox, allocate the months that are due, and write their reports.

    Args:
        period: One month, as YYYY-MM. Leave it empty for every finished month that is due.
        policy: A named policy, or a position from 0 (efficient) to 1 (equitable). With a period,
            it allocates that month again. Give at most one of policy, theta and min_efficiency.
        theta: The penalty on unequal fill rates.
        min_efficiency: The least share of the food to ship, such as 0.95.
        skip_bad_rows: Store the good rows of a file that has bad ones.
    """
    chosen = Policy.one_of(policy, theta, min_efficiency)
    period = this_run.as_typed(period)
    request = Request(parse_period(period) if period else None, chosen)
    outcome = read_inbox(skip_bad_rows)
    inbox_warnings = outcome.warnings.copy()
    with outcome.noting_errors():
        due = prepare_months(request)
        outcome.add(Outcome(notices=due.notices, errors=due.errors))
        for month in tracked(due.periods, say, "Allocating {:%Y-%m}".format):
            with outcome.noting_errors():
                outcome.add(store_run(request, allocate_month(request, month)))
        if shipments.has_shipments(Workspace.open()):
            outcome.add(measure_shipments())
        if due_at := this_run.scheduled_for():
            expect_donations(due_at)
    if not outcome.errors and (name := _name_if_not_as_asked(request, outcome)):
        this_run.rename(name)
    return finish(outcome.add(publish_outcome(outcome, inbox_warnings, with_plan=True)))
