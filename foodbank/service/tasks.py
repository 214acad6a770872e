"""The tasks that the monthly flow and the round's both take.

Each opens the workspace itself, so that no task's parameters hold the database's address.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from prefect import get_run_logger
from prefect.artifacts import create_markdown_artifact, create_table_artifact
from prefect.runtime import deployment

from foodbank.errors import DataError, SolverError
from foodbank.jobs import ingest
from foodbank.jobs.report import publish
from foodbank.jobs.shared.outcome import Outcome, RunFailedError
from foodbank.report import artifacts, month_record
from foodbank.report.files import Written
from foodbank.service.steps import say, step
from foodbank.store import runs
from foodbank.store.migrate import migrate
from foodbank.store.rows import Record
from foodbank.workspace import Workspace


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
def ingest_files(found: ingest.Validated) -> Outcome:
    return ingest.store(Workspace.open(), found, say)


def take_in(skip_bad_rows: bool) -> Outcome:
    migrate_database()
    try:
        found = validate_inbox(skip_bad_rows)
    except _RefusedError as error:
        found = error.found
    return Outcome().add(ingest_files(found))


@contextmanager
def noting_errors(outcome: Outcome) -> Iterator[None]:
    try:
        yield
    except (DataError, SolverError) as error:
        outcome.add(Outcome(errors=[str(error)]))


@step("publish")
def publish_results(run_ids: list[int], warnings: list[str]) -> Written:
    workspace = Workspace.open()
    written = publish(workspace, progress=say)
    with workspace.database.read() as connection:
        in_force = [*runs.current(connection).values(), *runs.issued(connection)]
        months = month_record.load_all(connection, [r for r in in_force if r.run_id in run_ids])
    for month in months:
        name = f"{month.period:%Y-%m}" + f"-round-{month.run.round_number}" * month.run.is_round
        rows = artifacts.allocation_rows(month)
        which = "" if len(rows) == len(month.table) else f", the {len(rows):,} largest"
        _table(rows, f"allocations-{name}", f"Pounds by agency, {name}{which}")
        if month_record.has_orders(month.run):
            _table(artifacts.ledger_rows(month), f"stock-{name}", f"Pounds by kind, {name}")
        if len(month.frontier) > 1 and not month.rounds:
            chart = artifacts.frontier_image(month)
            create_markdown_artifact(chart, f"frontier-{name}", f"The frontier, {name}")
    if months:
        create_markdown_artifact(artifacts.kpi_summary(months), "kpi-summary", "KPIs by month")
    doubts = list(dict.fromkeys(warnings + [w for month in months for w in month.warnings]))
    if months or doubts:
        listed = artifacts.bullets(doubts[: artifacts.MOST_ROWS]) or "The data raised no warnings."
        create_markdown_artifact(listed, "data-warnings", "Data warnings")
    return written


def _table(rows: list[Record], key: str, about: str) -> None:
    if isinstance(table := artifacts.table(rows), str):
        create_markdown_artifact(table, key, about)
    else:
        create_table_artifact(table, key, about)


def finish(outcome: Outcome, doubts: list[str]) -> Outcome:
    """Publish and log what was done, and fail the flow if it had errors."""
    run_ids = [row["run_id"] for row in outcome.months + outcome.rounds]
    outcome.add(written := publish_results(run_ids, doubts))
    if deployment.id:  # Nobody is watching it, so a warning would go unseen.
        outcome.add(Outcome(errors=written.failures))
    for notice in outcome.notices:
        get_run_logger().info(notice)
    for warning in outcome.warnings[: artifacts.MOST_ROWS]:
        get_run_logger().warning(warning)
    if outcome.errors:
        raise RunFailedError("\n".join(outcome.errors), outcome)
    return outcome
