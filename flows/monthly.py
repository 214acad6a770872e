"""The monthly job: migrate, validate, ingest, allocate, store, publish."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from typing import Annotated, Literal

from prefect import flow, get_run_logger
from prefect.artifacts import create_markdown_artifact, create_table_artifact
from prefect.runtime import flow_run
from pydantic import Field

from foodbank.errors import DataError, SolverError
from foodbank.jobs import allocate, ingest
from foodbank.jobs.report import publish
from foodbank.jobs.shared.outcome import Outcome, RunFailedError
from foodbank.model.policy import Policy
from foodbank.periods import PERIOD_PATTERN, parse_period
from foodbank.report import artifacts, month_record
from foodbank.report.files import Written
from foodbank.rules.due import Due
from foodbank.rules.terms import Request
from foodbank.service.notify import notify
from foodbank.service.steps import SCHEDULED_TAG, say, step
from foodbank.store import runs
from foodbank.store.migrate import migrate
from foodbank.workspace import Workspace

Share = Annotated[float, Field(ge=0, le=1)]

# Each task opens the workspace itself, so that no task's parameters hold the database's address.


@step("migrate")
def migrate_database() -> None:
    say(migrate(Workspace.open().database) or "The database is up to date")


class _RefusedError(DataError):
    """Fails the task that met a bad file, and carries the good ones on."""

    found: ingest.Validated


@step("validate")
def validate_inbox(skip_bad_rows: bool) -> ingest.Validated:
    say("Reading the inbox")
    found = ingest.validate(Workspace.open(), skip_bad_rows, say)
    if found.refused:
        error = _RefusedError("\n".join(found.refused.values()))
        error.found = found
        raise error
    return found


@step("ingest")
def ingest_files(found: ingest.Validated) -> ingest.Ingested:
    return ingest.store(Workspace.open(), found, say)


@step("find-due-months")
def find_due_months(request: Request) -> Due:
    return allocate.find_due(Workspace.open(), request)


@step("expect-donations")
def expect_donations() -> None:
    allocate.require_month_just_ended(Workspace.open(), flow_run.scheduled_start_time)


@step("allocate", "allocate {period:%Y-%m}")
def allocate_month(request: Request, period: date) -> allocate.Draft:
    say(f"Allocating {period:%Y-%m}")
    return allocate.draft(Workspace.open(), request, period)


@step("store")
def store_runs(request: Request, drafts: list[allocate.Draft]) -> allocate.Allocated:
    workspace, done = Workspace.open(), allocate.Allocated()
    for draft in drafts:
        allocate.store(workspace, request, draft, done, flow_run.id)
    allocate.retire_emptied_months(workspace, done)
    return done


@step("publish")
def publish_results(periods: list[date], warnings: list[str]) -> Written:
    workspace = Workspace.open()
    written = publish(workspace, progress=say)
    with workspace.database.read() as connection:
        months = [
            month_record.load(connection, r)
            for p, r in runs.current(connection).items()
            if p in periods
        ]
    for month in months:
        name = f"{month.period:%Y-%m}"
        rows = artifacts.allocation_rows(month)
        which = "" if len(rows) == len(month.table) else f", the {len(rows):,} largest"
        table, about = artifacts.table(rows), f"Pounds by agency, {name}{which}"
        if isinstance(table, str):
            create_markdown_artifact(table, f"allocations-{name}", about)
        else:
            create_table_artifact(table, f"allocations-{name}", about)
        if len(month.frontier) > 1:
            chart = artifacts.frontier_image(month)
            create_markdown_artifact(chart, f"frontier-{name}", f"The frontier, {name}")
    if months:
        create_markdown_artifact(artifacts.kpi_summary(months), "kpi-summary", "KPIs by month")
    doubts = list(dict.fromkeys(warnings + [w for month in months for w in month.warnings]))
    if months or doubts:
        listed = artifacts.bullets(doubts[: artifacts.MOST_ROWS]) or "The data raised no warnings."
        create_markdown_artifact(listed, "data-warnings", "Data warnings")
    return written


def _run_name() -> str:
    given = flow_run.parameters
    policy = [
        f"{n} {given[n]}" for n in ("policy", "theta", "min_efficiency") if given.get(n) is not None
    ]
    when = f"{flow_run.scheduled_start_time:%Y-%m-%d %H:%M} UTC"
    return ", ".join([f"Allocate {given.get('period') or 'due months'}", *policy, when])


@contextmanager
def _noting_errors(outcome: Outcome) -> Iterator[None]:
    try:
        yield
    except (DataError, SolverError) as error:
        outcome.add(Outcome(errors=[str(error)]))


@flow(
    name="foodbank",
    flow_run_name=_run_name,
    persist_result=False,
    on_failure=[notify],
    on_crashed=[notify],
)
def monthly(
    period: Annotated[str, Field(pattern=PERIOD_PATTERN)] | None = None,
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
    request = Request(parse_period(period) if period else None, chosen)
    migrate_database()
    try:
        found = validate_inbox(skip_bad_rows)
    except _RefusedError as error:
        found = error.found
    outcome = Outcome().add(ingest_files(found))
    doubts = outcome.warnings.copy()
    with _noting_errors(outcome):
        outcome.add(due := find_due_months(request))
        drafts = []
        for month in due.periods:
            with _noting_errors(outcome):
                drafts.append(allocate_month(request, month))
        outcome.add(store_runs(request, drafts))
        if SCHEDULED_TAG in flow_run.tags:
            expect_donations()
    outcome.add(publish_results([month["period"] for month in outcome.months], doubts))
    for notice in outcome.notices:
        get_run_logger().info(notice)
    for warning in outcome.warnings[: artifacts.MOST_ROWS]:
        get_run_logger().warning(warning)
    if outcome.errors:
        raise RunFailedError("\n".join(outcome.errors), outcome)
    return outcome
