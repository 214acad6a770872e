"""Write the sheets of a range of months."""

from datetime import date
from pathlib import Path

from foodbank.errors import DataError
from foodbank.report import month_record, order_sheets, sheets
from foodbank.report.files import Written
from foodbank.store import runs
from foodbank.workspace import Workspace


def export(
    workspace: Workspace, first: date | None, last: date | None, out: Path | None
) -> Written:
    with workspace.database.read() as connection:
        chosen = [
            r for p, r in runs.current(connection).items() if (first or p) <= p <= (last or p)
        ]
        months = month_record.load_all(connection, chosen)
    if not months:
        raise DataError("No month in that range has been allocated. See `foodbank status`.")
    name, written = f"export-{chosen[0].period:%Y-%m}-to-{chosen[-1].period:%Y-%m}", Written()
    by_kind = order_sheets.files(months) if any(map(month_record.has_orders, chosen)) else {}
    written.write(out or workspace.reports / name, sheets.files(months) | by_kind)
    return written
