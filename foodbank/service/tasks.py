"""The tasks that the monthly flow and the round's both take.

Each opens the workspace itself, so that no task's parameters hold the database's address.
"""

from prefect import get_run_logger
from prefect.artifacts import create_markdown_artifact, create_table_artifact
from prefect.runtime import deployment

from foodbank.errors import DataError
from foodbank.jobs import fetch, ingest
from foodbank.jobs.report import publish
from foodbank.report import artifacts, month_record, shipments_section
from foodbank.report.counties.artifact import scorecard_artifact
from foodbank.report.counties.scorecard import load_scorecard
from foodbank.report.deliveries.week import load_week
from foodbank.report.files import Written
from foodbank.service.blocks import read_block
from foodbank.service.run_log import for_the_reader
from foodbank.service.served import with_slug
from foodbank.service.steps import say, step
from foodbank.service.this_run import open_its_workspace
from foodbank.steps.allocate.next_plan import plan_artifacts
from foodbank.steps.outcome import Outcome, RunFailedError
from foodbank.stock.journal.history import has_deliveries
from foodbank.store import actuals, runs
from foodbank.store.migrate import migrate
from foodbank.workspace import Workspace


@step("migrate")
def migrate_database() -> None:
    """Bring the database up to this release's schema. Every flow starts with this."""
    say(migrate(open_its_workspace().database) or "The database is up to date")


@step("fetch", "fetch {source}")
def fetch_source(source: str) -> Outcome:
    """Copy what is new at one source into the inbox."""
    return fetch.fetch(Workspace.open(), source, read_block, say)


class _RefusedError(DataError):
    """An error that fails the task that met a bad file, and carries the good ones on."""

    found: ingest.Validated


@step("validate")
def validate_inbox(skip_bad_rows: bool) -> ingest.Validated:
    """Return the inbox's new files, read and checked. A refused file fails the task."""
    say("Reading the inbox")
    found = ingest.validate(Workspace.open(), skip_bad_rows, say)
    if found.refused:
        error = _RefusedError("\n".join(found.refused.values()))
        error.found = found
        raise error
    return found


@step("ingest")
def ingest_files(found: ingest.Validated) -> Outcome:
    """Store the files that passed their checks."""
    return ingest.store(Workspace.open(), found, say)


def read_inbox(skip_bad_rows: bool) -> Outcome:
    """Run the tasks migrate, fetch, validate and ingest. One bad file holds no good one back."""
    migrate_database()
    fetched = fetch.fetch_all(Workspace.open(), fetch_source)
    try:
        found = validate_inbox(skip_bad_rows)
    except _RefusedError as error:
        found = error.found
    return fetched.add(ingest_files(found))


@step("publish")
def publish_results(run_ids: list[int], inbox_warnings: list[str], with_plan: bool) -> Written:
    """Write the reports, and show these runs and the data's warnings in Prefect's UI."""
    workspace = Workspace.open()
    written = publish(workspace, progress=say)
    with workspace.database.read() as connection:
        in_force = [*runs.current(connection).values(), *runs.issued(connection)]
        months = month_record.load_all(
            connection, [run for run in in_force if run.run_id in run_ids]
        )
        rounds = [month.run for month in months if month.run.is_round]
        weeks = [load_week(connection, run) for run in rounds if has_deliveries(run)]
        shipped, allocated = actuals.months(connection), list(runs.current(connection).values())
        plan = plan_artifacts(connection, workspace.settings) if with_plan else []
        scorecard = load_scorecard(connection, workspace.settings.goal_lb_per_person)
    _show(plan)
    if scorecard:
        _show([scorecard_artifact(scorecard)])
    for week in weeks:
        _show(artifacts.of_deliveries(week))
    if shipped:
        summary = shipments_section.markdown(shipped, allocated)
        _show([artifacts.Artifact("actual-kpis", "What really shipped, by month", summary)])
    warnings = list(inbox_warnings)
    for month in months:
        _show(artifacts.of_run(month))
        warnings += month.warnings
    if months:
        _show([artifacts.Artifact("kpi-summary", "KPIs by month", artifacts.kpi_summary(months))])
    if months or warnings:
        listed = artifacts.bullets(list(dict.fromkeys(warnings))[: artifacts.MOST_ROWS])
        text = listed or "The data raised no warnings."
        _show([artifacts.Artifact("data-warnings", "Data warnings", text)])
    return written


def _show(shown: list[artifacts.Artifact]) -> None:
    """Make these artifacts. The UI lists those of one key as versions, so each bank has its own."""
    slug = Workspace.open().settings.slug
    for general_key, description, content in shown:
        key = with_slug(general_key, slug)
        if isinstance(content, str):
            create_markdown_artifact(content, key, description)
        else:
            create_table_artifact(content, key, description)


def publish_outcome(
    outcome: Outcome, inbox_warnings: list[str], with_plan: bool = False
) -> Outcome:
    """Run the task publish for the runs and rounds that were made, and return what it wrote."""
    run_ids = [row["run_id"] for row in outcome.months + outcome.rounds]
    written = publish_results(run_ids, inbox_warnings, with_plan)
    # Nobody watches a deployed run, so a mere warning of a missing report would go unseen.
    return Outcome(errors=written.failures if deployment.id else []).add(written)


def finish(outcome: Outcome) -> Outcome:
    """Log what was done and return it, or fail the flow if it had errors."""
    for notice in outcome.notices:
        get_run_logger().info(for_the_reader(notice))
    for warning in outcome.warnings[: artifacts.MOST_ROWS]:
        get_run_logger().warning(for_the_reader(warning))
    if outcome.errors:
        raise RunFailedError("\n".join(outcome.errors), outcome)
    return outcome
