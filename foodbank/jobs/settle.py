"""After files change: count each receipt once, and find files that contradict each other."""

from collections.abc import Iterable
from datetime import date

import pandas as pd
import sqlalchemy as sa

from foodbank.errors import DataError
from foodbank.intake.options import MOST_AGENCIES
from foodbank.intake.overlap import Batch, disagreeing_agencies, reconcile
from foodbank.store import inputs, warnings
from foodbank.words import amount, some

_KEEP_ONE = (
    "Keep the right one: take the other out of the inbox, and if it was stored, "
    "`foodbank forget` it."
)


class ConflictError(DataError):
    """Files that cannot all be right. `names` are those files, as the inbox lists them."""

    def __init__(self, message: str, kind: str, period: date | None, names: Iterable[str]) -> None:
        super().__init__(message)
        self.kind, self.period, self.names = kind, period, set(names)


def settle(connection: sa.Connection, changed: Iterable[tuple[str, date | None]]) -> None:
    batches = inputs.current_batches(connection)
    for kind, period in sorted(set(changed), key=str):
        of_month = [batch for batch in batches if (batch.kind, batch.period) == (kind, period)]
        if kind == "donations" and period:
            _settle_supply(connection, period, of_month)
        elif len(of_month) > 1:
            _settle_census(inputs.census(connection, [period]), period)


def _settle_supply(connection: sa.Connection, period: date, stored: list[inputs.Stored]) -> None:
    copies: list[list[int]] = [[] for _ in stored]
    pounds, doubts = pd.Series([batch.total_lb for batch in stored], dtype=float), []
    if len(stored) > 1:
        batches = [
            Batch(b.name, b.sheet, inputs.receipts_of(connection, b.batch_id)) for b in stored
        ]
        overlap = reconcile(batches)
        for involved, why in overlap.conflicts:
            raise ConflictError(
                f"{some(sorted(map(str, involved)))}, for {period:%Y-%m}, {why}. {_KEEP_ONE}",
                "donations",
                period,
                (batch.file_name for batch in involved),
            )
        copies, doubts = [overlap.copies[batch] for batch in batches], overlap.doubts
        pounds = pd.concat([batch.rows.pounds.drop(overlap.copies[batch]) for batch in batches])
    supply_lb = inputs.total_lb(pounds)
    if supply_lb < 0:
        names = sorted({batch.name for batch in stored if batch.total_lb < 0})
        raise ConflictError(below_zero(period, supply_lb, names), "donations", period, names)
    for batch, row_numbers in zip(stored, copies, strict=True):
        inputs.mark_copies(connection, batch, row_numbers)
    counted = sum(batch.row_count for batch in stored) - sum(map(len, copies))
    inputs.set_supply(connection, period, supply_lb, counted)
    found = [warnings.Doubt(period, "overlap", f"{period:%Y-%m}: {doubt}") for doubt in doubts]
    warnings.replace(connection, ["overlap"], found, period)


def below_zero(period: date, supply_lb: float, names: list[str]) -> str:
    return (
        f"With {some(names) or 'its returns'}, {period:%Y-%m} sums to {amount(supply_lb)} lb, "
        "below zero. Add that month's receipts, or leave out shipments with [row_filter] in "
        "foodbank.toml."
    )


def _settle_census(census: pd.DataFrame, period: date | None) -> None:
    month = f"{period:%Y-%m}" if period else "the standing census"
    for first, second in disagreeing_agencies(census):
        raise ConflictError(
            f"{first.file_name}, row {first.row_number}, and {second.file_name}, row "
            f'{second.row_number}, give agency "{first.agency_id}" different values for {month}. '
            f"{_KEEP_ONE}",
            "census",
            period,
            (first.file_name, second.file_name),
        )
    if census.agency_id.nunique() > MOST_AGENCIES:
        names = sorted(set(census.file_name))
        message = f"{some(names)} list more than {MOST_AGENCIES:,} agencies for {month}."
        raise ConflictError(message, "census", period, names)
