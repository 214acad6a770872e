"""Commands that make a workspace and run the monthly job."""

import os
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from foodbank.cli import options as o
from foodbank.cli.output import finish, progress, say


def init(
    directory: Annotated[
        Path | None, Argument(metavar="[DIR]", help="Default: the workspace.")
    ] = None,
    home: o.Home = None,
) -> None:
    """Make a workspace, with a commented settings file and blank templates.

    Example: foodbank init my-food-bank
    """
    from foodbank.jobs import scaffold
    from foodbank.workspace import home_folder

    folder = home_folder(directory or home)
    say(f"{'Made a' if scaffold.init(folder) else 'There is already a'} workspace in {folder}.")
    say("Save donations in inbox/donations and a census in inbox/census, as CSV or workbooks.")
    say("templates/ shows the columns. Then, in that folder: foodbank run")


def demo(
    directory: Annotated[Path, Argument(metavar="[DIR]", help="A new folder.")] = Path(
        "foodbank-demo"
    ),
    as_json: o.Json = False,
) -> None:
    """Make the example workspace and run it, always on a SQLite file of its own.

    Example: foodbank demo
    """
    from foodbank.jobs import scaffold

    # The example's invented pounds must never reach a real database, nor take on real settings.
    for name in [name for name in os.environ if name.upper().startswith("FOODBANK_")]:
        del os.environ[name]
    scaffold.init_example(directory.resolve())
    _run_flow(directory, {}, as_json)
    if not as_json:
        say("\nThe example: 34 North Carolina counties in 2020. The poverty counts and October's")
        say("total are real. Capacities, single receipts and the other months are assumed.")
        say(f"Open {directory / 'reports' / 'index.html'} in a browser.")


def run(
    period: o.OnePeriod = None,
    policy: o.PolicyName = None,
    theta: o.Theta = None,
    min_efficiency: o.MinEfficiency = None,
    skip_bad_rows: o.SkipBadRows = False,
    home: o.Home = None,
    as_json: o.Json = False,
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
    _run_flow(home, parameters, as_json)


def _run_flow(home: Path | None, parameters: dict[str, Any], as_json: bool) -> None:
    from foodbank.jobs.outcome import RunFailedError
    from foodbank.service.run import run_flow
    from foodbank.workspace import Workspace

    workspace = Workspace.open(home)
    workspace.require_inbox()
    try:
        outcome = run_flow(workspace.home, "monthly", parameters, progress)
    except RunFailedError as failure:
        outcome = failure.outcome
    finish(outcome, as_json)


def serve(
    port: Annotated[int, Option(min=1, max=65535, help="The port of the UI and the API.")] = 4200,
    host: Annotated[str, Option(help="Beyond loopback, a login must be set.")] = "127.0.0.1",
    home: o.Home = None,
) -> None:
    """Start the Prefect server with its UI, and run the job on its schedule.

    Example: foodbank serve --port 4200
    """
    from foodbank.service import serve as service
    from foodbank.workspace import Workspace

    workspace = Workspace.open(home)
    workspace.require_inbox()
    service.serve(workspace, host, port, say, progress)


def ingest(
    skip_bad_rows: o.SkipBadRows = False, home: o.Home = None, as_json: o.Json = False
) -> None:
    """Store what is new in the inbox, without Prefect.

    Example: foodbank ingest
    """
    from foodbank.jobs.ingest import ingest as job

    finish(job(o.open_workspace(home), skip_bad_rows, progress), as_json)


def allocate(
    period: o.OnePeriod = None,
    policy: o.PolicyName = None,
    theta: o.Theta = None,
    min_efficiency: o.MinEfficiency = None,
    home: o.Home = None,
    as_json: o.Json = False,
) -> None:
    """Allocate the stored months that are due and write their reports, without Prefect.

    Example: foodbank allocate --period 2020-10 --policy equitable
    """
    from foodbank.jobs.allocate import allocate as job
    from foodbank.jobs.due import Request
    from foodbank.jobs.ingest import unread_files
    from foodbank.jobs.publish import publish
    from foodbank.model.policy import Policy

    request = Request(period, Policy.one_of(policy, theta, min_efficiency))
    workspace = o.open_workspace(home)
    outcome = job(workspace, request).add(publish(workspace))
    outcome.warnings[:0] = [
        f"{file} is new or changed, and does not count until `foodbank ingest` reads it."
        for file in unread_files(workspace)
    ]
    finish(outcome, as_json)
