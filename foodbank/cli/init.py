import os
from pathlib import Path
from typing import Annotated

from typer import Argument

from foodbank.cli import flags as o
from foodbank.cli.output import say
from foodbank.cli.run import run_monthly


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
    as_json: o.Json = False,
) -> None:
    """Make the example workspace and run it, always on a SQLite file of its own.

    Example: foodbank demo
    """
    from foodbank.jobs import init as job

    # The example's invented pounds must never reach a real database, nor take on real settings.
    for name in [name for name in os.environ if name.upper().startswith("FOODBANK_")]:
        del os.environ[name]
    job.init_example(directory.resolve())
    run_monthly(directory, {}, as_json)
    if not as_json:
        say("\nThe example: 34 North Carolina counties in 2020. The poverty counts and October's")
        say("total are real. Capacities, single receipts and the other months are assumed.")
        say(f"Open {directory / 'reports' / 'index.html'} in a browser.")
