"""Load the books as they stand between rounds, with the files that have been read since."""

from datetime import date, timedelta

import sqlalchemy as sa

from foodbank.errors import SettingsError
from foodbank.intake.file_types import DATED_TYPES
from foodbank.records import Run
from foodbank.settings import Settings
from foodbank.steps.stock.stock_books import load_books, load_history
from foodbank.stock.journal.books import StockBooks
from foodbank.stock.journal.history import DeliveryHistory
from foodbank.store import deliveries, inputs, journal


def load_current_books(
    connection: sa.Connection, settings: Settings, through: date | None = None
) -> tuple[StockBooks, Run | None]:
    """Return the books at the end of a day, and the latest run with `deliveries`, if any.

    The day is by default the last that a round or a file reaches.
    """
    history = _load_history(connection, settings)
    latest_run = history.delivery_runs[-1:]
    booked_through = max((run.through_date for run in latest_run), default=date.min)
    if through and through < booked_through:
        raise SettingsError(
            f"The books already run through {booked_through}. Give --through that day or a "
            "later one. The view stock_movements has the earlier days."
        )
    today = settings.today()
    through = through or max([booked_through, *_days_with_rows(connection, today)])
    through = today if through == date.min else through
    names = deliveries.agency_names(connection, [run.run_id for run in latest_run])
    books = load_books(connection, history, through, names, settings.held_items)
    return books, latest_run[0] if latest_run else None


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
