from typing import Annotated

from typer import Argument

from foodbank.cli import flags as o
from foodbank.cli.output import finish
from foodbank.jobs.shared.outcome import Outcome


def forget(
    files: Annotated[list[str], Argument(metavar="FILE...", help="As named in the inbox.")],
    period: o.OnePeriod = None,
    home: o.Home = None,
    as_json: o.Json = False,
) -> None:
    """Withdraw a file's rows. They stay in the history, and the file is left alone.

    Example: foodbank forget 2020-12.csv
    """
    from foodbank.jobs.forget import forget as job

    finish(as_json, Outcome(notices=job(o.open_workspace(home), files, period)))
