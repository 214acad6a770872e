from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

from foodbank.cli import flags as o
from foodbank.cli import output
from foodbank.cli.output import print_json, print_table, progress, say


def check(
    file: Annotated[Path, Argument(metavar="FILE", help="A CSV file or a workbook.")],
    kind: Annotated[Literal["donations", "census"], Option(help="What the file holds.")],
    skip_bad_rows: o.SkipBadRows = False,
    home: o.Home = None,
    as_json: o.Json = False,
) -> None:
    """Validate one file and print what was read. Nothing is stored.

    Example: foodbank check inbox/donations/2020-10.csv --kind donations
    """
    from foodbank.jobs.check import check as job
    from foodbank.workspace import Workspace

    settings = Workspace.open(home).settings
    options = settings.read_options(skip_bad_rows, progress)
    found = job(file, kind, options, settings.terms().inventory)
    if as_json:
        return print_json(found)
    for line in found["account"]:
        say(line)
    print()
    print_table(found["first_rows"])
    print_table(found["months"])
    print_table(found["kinds"])
    notices = [notice for notice in found["notices"] if notice not in found["account"]]
    return output.print_remarks({**found, "notices": notices})
