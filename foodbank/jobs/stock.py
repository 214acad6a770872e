"""Say what is on hand, owed and free, and write a sheet to count it on. Nothing is stored."""

from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path

import sqlalchemy as sa

from foodbank.errors import FoodbankError, SettingsError
from foodbank.intake.file_types import DATED_TYPES
from foodbank.report.count_sheet import count_sheet
from foodbank.report.files import Written
from foodbank.report.sentences import reserve_notices
from foodbank.settings import Settings
from foodbank.steps.stock.floor_rules import require_held_items_known
from foodbank.steps.stock.stock_books import load_books, load_history
from foodbank.stock.journal.history import DeliveryHistory
from foodbank.stock.journal.inventory import ItemStock, KindStock, stock_by_item, stock_by_kind
from foodbank.store import deliveries, inputs, journal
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
        history = _load_history(connection, workspace.settings)
        latest_run = history.delivery_runs[-1:]
        booked_through = max((run.through_date for run in latest_run), default=date.min)
        if through and through < booked_through:
            raise SettingsError(
                f"The books already run through {booked_through}. Give --through that day or a "
                "later one. The view stock_movements has the earlier days."
            )
        today = workspace.settings.today()
        through = through or max([booked_through, *_days_with_rows(connection, today)])
        through = today if through == date.min else through
        names = deliveries.agency_names(connection, [run.run_id for run in latest_run])
        require_held_items_known(connection, workspace.settings.held_items)
        books = load_books(connection, history, through, names, workspace.settings.held_items)
    warnings = [each.message for each in books.update.warnings if each.day > booked_through]
    latest = latest_run[0] if latest_run else None
    reserve_lb, notices = latest.reserve_lb if latest else 0.0, reserve_notices(latest)
    return Stock(through, stock_by_kind(books), stock_by_item(books), warnings, reserve_lb, notices)


def _load_history(connection: sa.Connection, settings: Settings) -> DeliveryHistory:
    """Before the first round, the stock is what that round would find."""
    history = load_history(connection)
    if history.delivery_runs:
        return history
    if not settings.deliveries:
        raise SettingsError(
            "Stock is kept by item only with deliveries = true in foodbank.toml. Without that, "
            "`foodbank status` shows it by kind."
        )
    if history.runs:
        first_day = history.runs[-1].through_date + timedelta(1)
    else:
        first_day = min(inputs.supplies(connection), default=settings.today())
    return DeliveryHistory(history.runs, first_day.replace(day=1), settings.terms().inventory)


def _days_with_rows(connection: sa.Connection, today: date) -> list[date]:
    batches = [each for each in inputs.current_batches(connection) if each.file_type in DATED_TYPES]
    return [each.day for each in journal.batch_days(connection, batches) if each.day <= today]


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
