"""Write the sheets of a range of months."""

from datetime import date
from pathlib import Path

from foodbank.errors import DataError
from foodbank.report import month_record, order_sheets, sheets
from foodbank.report.files import Written
from foodbank.report.run_kinds import has_orders
from foodbank.store import runs
from foodbank.workspace import Workspace


def export(
    workspace: Workspace, first: date | None, last: date | None, out: Path | None
) -> Written:
    """Write the sheets of the months from `first` to `last`, of which either may be left open.

    They go into `out`, or else into a folder of reports/ that is named for the months.
    """
    with workspace.database.read() as connection:
        chosen = [
            run
            for period, run in runs.current(connection).items()
            if (first or date.min) <= period <= (last or date.max)
        ]
        months = month_record.load_all(connection, chosen)
    if not months:
        raise DataError("No month in that range has been allocated. See `foodbank status`.")

    files = sheets.files(months)
    if any(has_orders(run) for run in chosen):
        files |= order_sheets.files(months)
    name = f"export-{chosen[0].period:%Y-%m}-to-{chosen[-1].period:%Y-%m}"
    written = Written()
    written.write(out or workspace.reports / name, files)
    return written
