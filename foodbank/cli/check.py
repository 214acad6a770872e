"""This is `foodbank check`: what one file holds."""

from pathlib import Path
from typing import Annotated

from typer import Argument

from foodbank import words
from foodbank.cli import flags
from foodbank.cli.output import print_json, print_remarks, print_table, progress, say


def check(
    file: Annotated[Path, Argument(metavar="FILE", help="A CSV file or a workbook.")],
    file_type: flags.FileType,
    skip_bad_rows: flags.SkipBadRows = False,
    home: flags.Home = None,
    as_json: flags.Json = False,
) -> None:
    """Validate one file and print what was read. Nothing is stored.

    Example: foodbank check inbox/donations/2020-10.csv --kind donations
    """
    from foodbank.jobs.check import check as job
    from foodbank.workspace import Workspace

    summary = job(Workspace.open(home), file, file_type, skip_bad_rows, progress)
    if as_json:
        print_json(vars(summary))
        return
    for layout in summary.layouts:
        if layout["is_stored"]:
            say(f"It is read by the stored layout that {layout['first_file_name']} gave:")
        else:
            say("Its layout is new. Once it is ingested, files with these headers are read so:")
        for sentence in layout["description"]:
            say(f"  {sentence}")
    print()
    for line in summary.account:
        say(line)
    print()
    for table in (summary.first_rows, summary.months, summary.kinds):
        print_table(table)
    for each in summary.declines:
        items = words.some(each["items"], most=len(each["items"])) or "nothing in stock"
        say(f'"{each["entry"]}", declined by {words.some(each["agencies"])}, matches {items}.')
    notices = [notice for notice in summary.notices if notice not in summary.account]
    print_remarks({"notices": notices, "warnings": summary.warnings})
