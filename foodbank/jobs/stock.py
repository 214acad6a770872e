"""Say what is on hand, owed and free, and write a sheet to count it on. Nothing is stored."""

from dataclasses import dataclass
from datetime import date
from pathlib import Path

from foodbank.errors import FoodbankError, SettingsError
from foodbank.report.count_sheet import count_sheet
from foodbank.report.files import Written
from foodbank.report.sentences import reserve_notices
from foodbank.steps.stock.current_books import load_current_books
from foodbank.steps.stock.floor_rules import require_held_items_known
from foodbank.stock.journal.inventory import ItemStock, KindStock, stock_by_item, stock_by_kind
from foodbank.workspace import Workspace


@dataclass(frozen=True)
class Stock:
    """The stock at the end of one day. Its fields are the keys of the command's --json."""

    through_date: date
    kinds: list[KindStock]
    items: list[ItemStock]
    warnings: list[str]  # about the days since the latest round
    reserve_lb: float  # of the free pounds, what the latest round held for leaner months
    notices: list[str]


def stock(workspace: Workspace, through: date | None = None) -> Stock:
    """Return the stock at the end of a day, by default the last that a round or a file reaches."""
    with workspace.database.read() as connection:
        require_held_items_known(connection, workspace.settings.held_items)
        books, latest = load_current_books(connection, workspace.settings, through)
    through, booked_through = books.update.through, latest.through_date if latest else date.min
    warnings = [each.message for each in books.update.warnings if each.day > booked_through]
    reserve_lb, notices = latest.reserve_lb if latest else 0.0, reserve_notices(latest)
    return Stock(through, stock_by_kind(books), stock_by_item(books), warnings, reserve_lb, notices)


def write_count_sheet(found: Stock, path: Path, day: date) -> Written:
    """Write a sheet with a row for each item on hand, to be filled in at the end of `day`."""
    if path.suffix.casefold() not in (".csv", ".xlsx"):
        raise SettingsError(f"{path} is not a name for a count sheet. End it in .xlsx or .csv.")
    if path.exists():  # It may hold a morning's counting.
        raise SettingsError(f"{path} is already there. Give the count sheet another name.")
    content = count_sheet(found.items, day, as_workbook=path.suffix.casefold() == ".xlsx")
    written = Written()
    if not written.write(path.parent, {path.name: content}):
        raise FoodbankError("\n".join(written.warnings))
    return written
