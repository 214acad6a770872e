"""The command `query`."""

import sys
from typing import Annotated

from typer import Argument, Option

from foodbank import words
from foodbank.cli import flags
from foodbank.cli.output import print_json, print_table, progress
from foodbank.errors import SettingsError


def query(
    name: Annotated[str | None, Argument(metavar="[NAME]", help="Leave it out for a list.")] = None,
    as_csv: Annotated[bool, Option("--csv", help="Print the result as CSV, in UTF-8.")] = False,
    item: Annotated[
        str | None, Option(metavar="CODE", help="Only this item's rows, as for a recall.")
    ] = None,
    program: Annotated[str | None, Option(metavar="NAME", help="Only this program's rows.")] = None,
    period: flags.OnePeriod = None,
    home: flags.Home = None,
    as_json: flags.Json = False,
) -> None:
    """Run one of the ready-made SQL reports, or list them.

    Example: foodbank query kpi_trend --csv
    """
    from foodbank.jobs import query as job
    from foodbank.report.csv_files import csv_text

    if as_csv and as_json:
        raise SettingsError("Give --csv or --json, not both.")
    asked = {"item": item, "program": program, "period": period}
    only = {column: str(value).strip() for column, value in asked.items() if value is not None}
    if name:
        rows = job.run(job.query_text(name), flags.open_workspace(home), only)
    elif only:
        raise SettingsError("Name a query, as in: foodbank query item_recipients --item CODE")
    else:
        rows = job.list_queries()
    if as_json:
        print_json(rows)
    elif not rows:
        progress("No rows.")
    elif as_csv:
        if hasattr(sys.stdout, "reconfigure") and not sys.stdout.isatty():
            sys.stdout.reconfigure(encoding="utf-8")
        print(words.printable(csv_text(rows[0], (row.values() for row in rows))), end="")
    else:
        print_table(rows)
