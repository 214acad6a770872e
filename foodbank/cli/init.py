import os
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from foodbank.cli import flags as o
from foodbank.cli.output import progress, say
from foodbank.cli.run import run_monthly
from foodbank.jobs.shared.outcome import Outcome
from foodbank.progress import tracked


def init(
    directory: Annotated[
        Path | None, Argument(metavar="[DIR]", help="Default: the workspace.")
    ] = None,
    home: o.Home = None,
) -> None:
    """Make a workspace, with a commented settings file and blank templates.

    Example: foodbank init my-food-bank
    """
    from foodbank.jobs import init as job
    from foodbank.workspace import home_folder

    folder = home_folder(directory or home)
    say(f"{'Made a' if job.init(folder) else 'There is already a'} workspace in {folder}.")
    say("Save donations in inbox/donations and a census in inbox/census, as CSV or workbooks.")
    say("templates/ shows the columns. Then, in that folder: foodbank run")


def demo(
    directory: Annotated[Path, Argument(metavar="[DIR]", help="A new folder.")] = Path(
        "foodbank-demo"
    ),
    weekly: Annotated[
        bool, Option("--weekly", help="With kinds of food, stock and a quarter of weekly rounds.")
    ] = False,
    as_json: o.Json = False,
) -> None:
    """Make the example workspace and run it, always on a SQLite file of its own.

    Example: foodbank demo
    """
    from foodbank.jobs import init as job

    # The example's invented pounds must never reach a real database, nor take on real settings.
    for name in [name for name in os.environ if name.upper().startswith("FOODBANK_")]:
        del os.environ[name]
    job.init_example(directory.resolve(), weekly)
    run_monthly(directory, {}, as_json, *[_issue_rounds(directory)] if weekly else [])
    if not as_json:
        say("\nThe example: 34 North Carolina counties in 2020. The poverty counts and October's")
        say("total are real. Capacities, single receipts and the other months are assumed.")
        if weekly:
            say("So are cold limits, who takes TEFAP, and shelf lives.")
        say(f"Open {directory / 'reports' / 'index.html'} in a browser.")


def _issue_rounds(directory: Path) -> Outcome:
    from foodbank.jobs.ingest import ingest
    from foodbank.jobs.init import ROUND_DAYS
    from foodbank.jobs.round import issue
    from foodbank.jobs.status import status

    workspace = o.open_workspace(directory)
    outcome, issued = Outcome().add(ingest(workspace)), status(workspace)["rounds"]
    days = [day for day in ROUND_DAYS if not issued or day > issued[-1]["through_date"]]
    for day in tracked(days, progress, "Issuing the round through {}".format):
        done = issue(workspace, day)
        outcome.add(Outcome(months=done.months, rounds=done.rounds))
    return outcome
