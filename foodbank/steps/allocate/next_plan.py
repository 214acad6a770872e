"""The plan for next month that every run publishes."""

import sqlalchemy as sa

from foodbank.errors import DataError, SettingsError, SolverError
from foodbank.planning.plan import Plan, month_to_plan, plan_of
from foodbank.planning.terms import Request
from foodbank.planning.usual_supply import outlook_for
from foodbank.reconcile.censuses import census_for
from foodbank.report import plan_page
from foodbank.report.artifacts import Artifact, escape_markdown
from foodbank.report.site import PLAN, Files, Section
from foodbank.settings import Settings
from foodbank.steps.allocate.plan_inputs import finished_supplies, load_plan_inputs
from foodbank.steps.snapshot import load_snapshot
from foodbank.store import inputs


def plan_section(connection: sa.Connection, settings: Settings) -> Section:
    """Return the plan's part of the site, which is there once there is a usual supply."""

    def build(connection: sa.Connection) -> Files:
        plan = _load_plan_or_why_not(connection, settings)
        if isinstance(plan, str):
            return plan_page.files_without_a_plan(plan)
        return plan_page.files(plan)

    return Section(PLAN, _load_source(connection, settings), build, plan_page.SHEETS)


def plan_artifacts(connection: sa.Connection, settings: Settings) -> list[Artifact]:
    """Return the plan for Prefect's UI, or nothing while there is no usual supply."""
    if _load_source(connection, settings) is None:
        return []
    plan = _load_plan_or_why_not(connection, settings)
    if isinstance(plan, str):
        return [Artifact("plan", "No plan for next month", escape_markdown(plan))]
    return [plan_page.artifact(plan)]


def _load_plan_or_why_not(connection: sa.Connection, settings: Settings) -> Plan | str:
    """A fault in next month's inputs must not fail the run of this one."""
    try:
        return plan_of(load_plan_inputs(connection, settings, Request(), supply_lb={}))
    except (DataError, SettingsError, SolverError) as error:
        return str(error)


def _load_source(connection: sa.Connection, settings: Settings) -> object | None:
    """Return what changes whenever the next month's plan does, or None if there can be no plan.

    A month that is shipped in rounds is planned once, and not again after each of them.
    """
    snapshot = load_snapshot(connection)
    period = month_to_plan(snapshot, settings.today())
    finished = finished_supplies(snapshot, settings, period)
    has_census = census_for(period, inputs.census_periods(connection))
    if not (has_census and outlook_for(period, finished, settings.usual_supply_lb)):
        return None
    is_in_rounds = period in snapshot.last_rounds
    batch_ids = [
        batch.batch_id
        for batch in inputs.current_batches(connection)
        if not (is_in_rounds and batch.last_date and batch.last_date >= period)
    ]
    run_ids = [run.run_id for run in snapshot.current_runs.values()]
    return period, finished, batch_ids, run_ids, settings.terms(), settings.usual_supply_lb
