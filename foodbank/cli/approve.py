"""The commands `approve` and `reopen`."""

import getpass
from datetime import date
from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

from foodbank.cli import flags
from foodbank.cli.output import finish
from foodbank.errors import SettingsError
from foodbank.periods import parse_period

Month = Annotated[date, Argument(parser=parse_period, metavar="YYYY-MM", help="The month.")]
By = Annotated[str | None, Option(metavar="NAME", help="Who decided. Default: your login name.")]


def approve(
    period: Month, by: By = None, home: flags.Home = None, as_json: flags.Json = False
) -> None:
    """Freeze a month once its sheet has gone to the agencies.

    Example: foodbank approve 2020-10
    """
    _decide("approve", period, by, home, as_json)


def reopen(
    period: Month, by: By = None, home: flags.Home = None, as_json: flags.Json = False
) -> None:
    """Lift a month's approval, so that a run may change it again.

    Example: foodbank reopen 2020-10
    """
    _decide("reopen", period, by, home, as_json)


def _decide(
    action: Literal["approve", "reopen"],
    period: date,
    by: str | None,
    home: Path | None,
    as_json: bool,
) -> None:
    from foodbank.jobs.approve import decide
    from foodbank.jobs.report import publish

    try:
        person = (by or "").strip() or getpass.getuser()
    except (KeyError, OSError):
        raise SettingsError("This login has no name. Say who decided with --by.") from None
    workspace = flags.open_workspace(home)
    finish(as_json, decide(workspace, period, action, person), publish(workspace))
