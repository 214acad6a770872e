"""The commands `init` and `demo`."""

import os
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Context, Option

from foodbank.cli import flags
from foodbank.cli.output import progress, say
from foodbank.cli.run import run_monthly
from foodbank.errors import SettingsError
from foodbank.progress import tracked
from foodbank.steps.outcome import Outcome

if TYPE_CHECKING:
    from foodbank.workspace import Workspace

_DEMO_FOLDER = Path("foodbank-demo")
_WAREHOUSE_DEMO_FOLDER, _COUNTIES_DEMO_FOLDER = Path("warehouse-demo"), Path("counties-demo")
_ABOUT_THE_EXAMPLE = """\
The example: 34 North Carolina counties in 2020. The poverty counts and October's
total are real. Capacities, single receipts and the other months are assumed."""
_ABOUT_THE_WEEKLY_EXAMPLE = "So are cold limits, who takes TEFAP, and shelf lives."
_ABOUT_THE_WAREHOUSE = """\
The example: a made-up food bank with 60 agencies, from October to December 2023. All of it is
assumed: agencies, items, receipts, missed pickups, a spoiled pallet and the counts."""
_ABOUT_THE_COUNTIES = """\
The example: a made-up food bank in 14 North Carolina counties in 2024. It shipped by habit until
September, and shares by county from October. The counties and their poverty counts are real. The
agencies, shipments, donations and the goal are all assumed."""


def init(
    directory: Annotated[
        Path | None, Argument(metavar="[DIR]", help="Default: the workspace.")
    ] = None,
    warehouse: Annotated[
        bool, Option("--warehouse", help="With pick lists on, and every column in the templates.")
    ] = False,
    home: flags.Home = None,
) -> None:
    """Make a workspace, with a commented settings file and blank templates.

    Example: foodbank init my-food-bank
    """
    from foodbank.jobs import init as job
    from foodbank.workspace import home_folder

    folder = home_folder(directory or home)
    new_files = job.init(folder, warehouse)
    say(f"{'Made a' if new_files else 'There is already a'} workspace in {folder}.")
    say("Save donations in inbox/donations and a census in inbox/census, as CSV or workbooks.")
    if not warehouse:
        say("templates/ shows the columns. Then, in that folder: foodbank run")
        return
    say("Save a count of your opening stock in inbox/counts.")
    if folder / "foodbank.toml" not in new_files:
        say("Your foodbank.toml and templates were kept. Pick lists need deliveries = true there.")
    say("templates/ shows the columns. Then, in that folder: foodbank round")


def demo(
    context: Context,
    directory: Annotated[
        Path,
        Argument(
            metavar="[DIR]",
            help=f"A new folder. With --warehouse the default is {_WAREHOUSE_DEMO_FOLDER}, and "
            f"with --counties {_COUNTIES_DEMO_FOLDER}.",
        ),
    ] = _DEMO_FOLDER,
    weekly: Annotated[
        bool, Option("--weekly", help="With kinds of food, stock and a quarter of weekly rounds.")
    ] = False,
    warehouse: Annotated[
        bool,
        Option("--warehouse", help="A made-up food bank's quarter, with pick lists and stock."),
    ] = False,
    counties: Annotated[
        bool, Option("--counties", help="A year of made-up agencies in real counties, with a map.")
    ] = False,
    as_json: flags.Json = False,
) -> None:
    """Make the example workspace and run it, always on a SQLite file of its own.

    Example: foodbank demo
    """
    from foodbank.jobs import init as job

    if weekly + warehouse + counties > 1:
        raise SettingsError(
            "Give just one of --weekly, --warehouse and --counties. They are separate examples."
        )
    source = context.get_parameter_source("directory")
    is_unset = source is None or source.name == "DEFAULT"
    folder = directory
    if is_unset and (warehouse or counties):
        folder = _WAREHOUSE_DEMO_FOLDER if warehouse else _COUNTIES_DEMO_FOLDER
    # The example's invented pounds must never reach a real database, nor take on real settings.
    for name in [name for name in os.environ if name.upper().startswith("FOODBANK_")]:
        del os.environ[name]
    job.init_example(folder.resolve(), weekly, warehouse, counties)

    if warehouse:
        rounds, about = play_warehouse_quarter(flags.open_workspace(folder)), _ABOUT_THE_WAREHOUSE
    elif weekly:
        rounds = _issue_weekly_rounds(flags.open_workspace(folder))
        about = f"{_ABOUT_THE_EXAMPLE}\n{_ABOUT_THE_WEEKLY_EXAMPLE}"
    else:
        rounds, about = Outcome(), _ABOUT_THE_COUNTIES if counties else _ABOUT_THE_EXAMPLE
    run_monthly(folder, {}, as_json, rounds)
    if not as_json:
        say(f"\n{about}")
        page = "counties.html" if counties else "index.html"
        say(f"Open {folder / 'reports' / page} in a browser.")


def _issue_weekly_rounds(workspace: "Workspace") -> Outcome:
    from foodbank.jobs.ingest import ingest
    from foodbank.jobs.init import ROUND_DAYS
    from foodbank.jobs.round import issue

    outcome = ingest(workspace)
    for day in _days_to_issue(workspace, ROUND_DAYS):
        done = issue(workspace, day)
        outcome.add(Outcome(months=done.months, rounds=done.rounds))
    return outcome


def play_warehouse_quarter(workspace: "Workspace") -> Outcome:
    """Issue the warehouse example's rounds, each after last week's shipments are read back."""
    from foodbank.jobs import demo as example
    from foodbank.jobs.ingest import ingest
    from foodbank.jobs.round import issue
    from foodbank.jobs.stock import stock

    outcome = ingest(workspace)
    for day in _days_to_issue(workspace, example.ROUND_DAYS):
        if day != example.ROUND_DAYS[0]:
            example.write_shipments(workspace, day - timedelta(weeks=1))
            outcome.add(ingest(workspace))
        if day == example.COUNT_DAY:
            example.write_count(workspace, stock(workspace, day).items)
            outcome.add(ingest(workspace))
        outcome.add(issue(workspace, day))
    outcome.notices.clear()  # They speak of weeks that are long past. Any warning is kept.
    return outcome


def _days_to_issue(workspace: "Workspace", days: Sequence[date]) -> Iterator[date]:
    """Yield the days that no round has reached yet, and show the progress."""
    from foodbank.jobs.status import status

    issued = status(workspace)["rounds"]
    to_issue = [day for day in days if not issued or day > issued[-1]["through_date"]]
    yield from tracked(to_issue, progress, "Issuing the round through {}".format)
