"""The commands `report` and `export`."""

from datetime import date
from pathlib import Path
from typing import Annotated

from typer import Option

from foodbank.cli import flags
from foodbank.cli.output import finish, progress
from foodbank.errors import DataError, SettingsError
from foodbank.steps.outcome import Outcome


def report(
    period: flags.OnePeriod = None, home: flags.Home = None, as_json: flags.Json = False
) -> None:
    """Write the reports again, from the stored runs.

    Example: foodbank report --period 2020-10
    """
    from foodbank.jobs.report import publish

    written = publish(flags.open_workspace(home), period, force=True, progress=progress)
    if not (written.reports or written.warnings):
        raise DataError("No month has been allocated. Run `foodbank run` first.")
    finish(as_json, written)


def export(
    first: Annotated[date | None, flags.month_option("--from", "Default: the first month.")] = None,
    last: Annotated[date | None, flags.month_option("--to", "Default: the last month.")] = None,
    period: flags.OnePeriod = None,
    out: Annotated[
        Path | None, Option(metavar="DIR", help="Default: a folder in reports/.")
    ] = None,
    home: flags.Home = None,
    as_json: flags.Json = False,
) -> None:
    """Write allocations.xlsx and allocations.csv for a range of months.

    Example: foodbank export --from 2020-07 --to 2020-12 --out second-half
    """
    from foodbank.jobs.export import export as job

    if period and (first or last):
        raise SettingsError("Give --period, or --from and --to, not both.")
    if first and last and first > last:
        raise SettingsError("--from is after --to. Swap them.")
    written = job(flags.open_workspace(home), period or first, period or last, out)
    finish(as_json, written if written.reports else Outcome(errors=written.warnings))
