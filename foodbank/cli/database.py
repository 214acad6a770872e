"""The `move-database` and `use-database` commands give a workspace another database."""

from typing import Annotated

from typer import Argument

from foodbank import words
from foodbank.cli import flags
from foodbank.cli.output import print_json, progress, say


def move_database(
    url: Annotated[
        str | None,
        Argument(metavar="[URL]", help="Default: from foodbank.db to FOODBANK_DATABASE_URL."),
    ] = None,
    home: flags.Home = None,
    as_json: flags.Json = False,
) -> None:
    """Copy the database into an empty PostgreSQL one, and go on with that.

    Every table and view must give the same rows in the copy. The old database is kept.

    Example: foodbank move-database postgresql://foodbank@localhost/foodbank
    """
    from foodbank.jobs.database import move
    from foodbank.workspace import Workspace

    moved = move(Workspace.open(home), url, progress)
    if as_json:
        print_json(vars(moved))
        return
    say(f"Copied {words.count(moved.rows, 'row')} from {moved.source} to {moved.target}.")
    say(f"All {moved.views_checked} views give the same rows. The old database is kept.")
    if moved.not_copied:
        say(f"Your own were not copied, so make them again: {', '.join(moved.not_copied)}.")
    say("From now on FOODBANK_DATABASE_URL must name the new one, for the service too.")


def use_database(home: flags.Home = None) -> None:
    """Go on with the database that the settings name, as it is.

    A workspace refuses any database but its own. Use this after restoring to another server, or to
    start afresh. Nothing is copied, and the next run writes the reports from this database.

    Example: foodbank use-database
    """
    from foodbank.jobs.database import use
    from foodbank.workspace import Workspace

    workspace = Workspace.open(home)
    workspace.require_inbox()
    found = use(workspace)
    say(f"This workspace's database is now {found.place}.")
    if not found.first_file:
        say("It is empty. The next run allocates every month anew, and replaces any sheets.")
