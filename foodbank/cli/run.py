"""The commands `run`, `ingest` and `allocate`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from foodbank.cli import flags
from foodbank.cli.output import finish, progress
from foodbank.steps.outcome import Outcome, RunFailedError

if TYPE_CHECKING:
    from foodbank.workspace import Workspace


def run(
    period: flags.OnePeriod = None,
    policy: flags.PolicyName = None,
    theta: flags.Theta = None,
    min_efficiency: flags.MinEfficiency = None,
    skip_bad_rows: flags.SkipBadRows = False,
    home: flags.Home = None,
    as_json: flags.Json = False,
) -> None:
    """Run the monthly job as a Prefect flow: fetch, ingest, allocate, report.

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
    fetch: Annotated[bool, Option("--fetch", help="First fetch the sources' files.")] = False,
    skip_bad_rows: flags.SkipBadRows = False,
    home: flags.Home = None,
    as_json: flags.Json = False,
) -> None:
    """Store what is new in the inbox, without Prefect.

    Example: foodbank ingest
    """
    from foodbank.jobs.ingest import ingest as job

    workspace = flags.open_workspace(home)
    try:
        fetched = fetch_sources(workspace) if fetch else Outcome()
    except RunFailedError as failure:
        finish(as_json, failure.outcome)
    else:
        finish(as_json, fetched, job(workspace, skip_bad_rows, progress))


def fetch_sources(workspace: "Workspace") -> Outcome:
    """Fetch every source once, without Prefect's retries, or raise a RunFailedError."""
    if not workspace.settings.sources:
        return Outcome()
    from foodbank.jobs.fetch import fetch, fetch_all
    from foodbank.service.blocks import blocks_for_a_command

    read_block = blocks_for_a_command(workspace, progress)
    return fetch_all(workspace, lambda name: fetch(workspace, name, read_block, progress))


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
