"""Commands on the record: reports, approvals and withdrawn files."""

import getpass
from datetime import date
from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

from foodbank.cli import options as o
from foodbank.cli.output import finish, progress
from foodbank.errors import DataError, SettingsError
from foodbank.periods import parse_period

Month = Annotated[date, Argument(parser=parse_period, metavar="YYYY-MM", help="The month.")]
By = Annotated[str | None, Option(metavar="NAME", help="Who decided. Default: your login name.")]


def report(period: o.OnePeriod = None, home: o.Home = None, as_json: o.Json = False) -> None:
    """Write the reports again, from the stored runs.

    Example: foodbank report --period 2020-10
    """
    from foodbank.jobs.publish import publish

    outcome = publish(o.open_workspace(home), period, force=True, progress=progress)
    if not (outcome.reports or outcome.warnings):
        raise DataError("No month has been allocated. Run `foodbank run` first.")
    finish(outcome, as_json)


def export(
    first: Annotated[date | None, o.month_option("--from", "Default: the first month.")] = None,
    last: Annotated[date | None, o.month_option("--to", "Default: the last month.")] = None,
    period: o.OnePeriod = None,
    out: Annotated[
        Path | None, Option(metavar="DIR", help="Default: a folder in reports/.")
    ] = None,
    home: o.Home = None,
    as_json: o.Json = False,
) -> None:
    """Write allocations.xlsx and allocations.csv for a range of months.

    Example: foodbank export --from 2020-07 --to 2020-12 --out second-half
    """
    from foodbank.jobs.publish import export as job

    if period and (first or last):
        raise SettingsError("Give --period, or --from and --to, not both.")
    if first and last and first > last:
        raise SettingsError("--from is after --to. Swap them.")
    outcome = job(o.open_workspace(home), period or first, period or last, out)
    if not outcome.reports:
        outcome.errors, outcome.warnings = outcome.warnings, []
    finish(outcome, as_json)


def approve(period: Month, by: By = None, home: o.Home = None, as_json: o.Json = False) -> None:
    """Freeze a month once its sheet has gone to the agencies.

    Example: foodbank approve 2020-10
    """
    _decide("approve", period, by, home, as_json)


def reopen(period: Month, by: By = None, home: o.Home = None, as_json: o.Json = False) -> None:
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
    from foodbank.jobs.publish import publish

    try:
        person = (by or "").strip() or getpass.getuser()
    except (KeyError, OSError):
        raise SettingsError("This login has no name. Say who decided with --by.") from None
    workspace = o.open_workspace(home)
    finish(decide(workspace, period, action, person).add(publish(workspace)), as_json)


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

    finish(job(o.open_workspace(home), files, period), as_json)
