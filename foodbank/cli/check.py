"""This is `foodbank check`: what one file holds."""

from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

from foodbank.cli import flags
from foodbank.cli.output import print_json, print_remarks, print_table, progress, say


def check(
    file: Annotated[Path, Argument(metavar="FILE", help="A CSV file or a workbook.")],
    kind: Annotated[Literal["donations", "census"], Option(help="What the file holds.")],
    skip_bad_rows: flags.SkipBadRows = False,
    home: flags.Home = None,
    as_json: flags.Json = False,
) -> None:
    """Validate one file and print what was read. Nothing is stored.

    Example: foodbank check inbox/donations/2020-10.csv --kind donations
    """
    from foodbank.jobs.check import check as job
    from foodbank.workspace import Workspace

    settings = Workspace.open(home).settings
    options = settings.read_options(skip_bad_rows, progress)
    checked = job(file, kind, options, settings.terms().inventory)
    if as_json:
        print_json(vars(checked))
        return
    for line in checked.account:
        say(line)
    print()
    for table in (checked.first_rows, checked.months, checked.kinds):
        print_table(table)
    notices = [notice for notice in checked.notices if notice not in checked.account]
    print_remarks({"notices": notices, "warnings": checked.warnings})
