"""The commands `run`, `ingest` and `allocate`."""

from pathlib import Path
from typing import Any

from foodbank.cli import flags
from foodbank.cli.output import finish, progress
from foodbank.steps.outcome import Outcome, RunFailedError


def run(
    period: flags.OnePeriod = None,
    policy: flags.PolicyName = None,
    theta: flags.Theta = None,
    min_efficiency: flags.MinEfficiency = None,
    skip_bad_rows: flags.SkipBadRows = False,
    home: flags.Home = None,
    as_json: flags.Json = False,
) -> None:
    """Run the monthly job as a Prefect flow: ingest, allocate, report.

    Without --period it takes every finished month that is new or whose inputs changed. A policy
    together with --period allocates that month again.

    Example: foodbank run --period 2020-10 --min-efficiency 0.95
    """
    from foodbank.model.policy import Policy

    parameters: dict[str, Any] = {
        "period": period and f"{period:%Y-%m}",
        "skip_bad_rows": skip_bad_rows,
    }
    if chosen := Policy.one_of(policy, theta, min_efficiency):
        parameters[chosen.setting] = chosen.value
    run_monthly(home, parameters, as_json)


def run_monthly(
    home: Path | None, parameters: dict[str, Any], as_json: bool, *before: Outcome
) -> None:
    """Run the monthly flow, and print what it did together with what was done `before` it."""
    from foodbank.service.run_flow import run_flow
    from foodbank.workspace import Workspace

    workspace = Workspace.open(home)
    workspace.require_inbox()
    try:
        outcome = run_flow(workspace.home, "monthly", parameters, progress)
    except RunFailedError as failure:
        outcome = failure.outcome
    finish(as_json, *before, outcome)


def ingest(
    skip_bad_rows: flags.SkipBadRows = False, home: flags.Home = None, as_json: flags.Json = False
) -> None:
    """Store what is new in the inbox, without Prefect.

    Example: foodbank ingest
    """
    from foodbank.jobs.ingest import ingest as job

    finish(as_json, job(flags.open_workspace(home), skip_bad_rows, progress))


def allocate(
    period: flags.OnePeriod = None,
    policy: flags.PolicyName = None,
    theta: flags.Theta = None,
    min_efficiency: flags.MinEfficiency = None,
    home: flags.Home = None,
    as_json: flags.Json = False,
) -> None:
    """Allocate the stored months that are due and write their reports, without Prefect.

    Example: foodbank allocate --period 2020-10 --policy equitable
    """
    from foodbank.jobs.allocate import allocate as job
    from foodbank.jobs.ingest import unread_files
    from foodbank.jobs.report import publish
    from foodbank.jobs.shipments import measure
    from foodbank.model.policy import Policy
    from foodbank.planning.terms import Request

    request = Request(period, Policy.one_of(policy, theta, min_efficiency))
    workspace = flags.open_workspace(home)
    unread = [
        f"{file} is new or changed, and does not count until `foodbank ingest` reads it."
        for file in unread_files(workspace)
    ]
    finish(
        as_json,
        Outcome(warnings=unread),
        job(workspace, request, progress),
        measure(workspace),
        publish(workspace, progress=progress),
    )
