"""This is `foodbank forget`: withdraw what a file gave."""

from typing import Annotated

from typer import Argument

from foodbank.cli import flags
from foodbank.cli.output import finish
from foodbank.steps.outcome import Outcome


def forget(
    files: Annotated[list[str], Argument(metavar="FILE...", help="As named in the inbox.")],
    period: flags.OnePeriod = None,
    home: flags.Home = None,
    as_json: flags.Json = False,
) -> None:
    """Withdraw a file's rows. They stay in the history, and the file is left alone.

    Example: foodbank forget 2020-12.csv
    """
    from foodbank.jobs.forget import forget as job

    finish(as_json, Outcome(notices=job(flags.open_workspace(home), files, period)))
