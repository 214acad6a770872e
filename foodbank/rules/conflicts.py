"""A month's files taken together: its supply, or the reason why they cannot all be right."""

from collections.abc import Iterable
from datetime import date

import pandas as pd

from foodbank.errors import DataError
from foodbank.pounds import total_lb
from foodbank.rules.copies import Overlap, Part, reconcile
from foodbank.validation import MOST_AGENCIES, disagreeing_agencies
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


def count_once(period: date, parts: list[Part]) -> tuple[pd.Series, Overlap]:
    """The pounds of a month's receipts without their copies, and which rows those are."""
    overlap = reconcile(parts) if len(parts) > 1 else Overlap({part: [] for part in parts})
    for involved, why in overlap.conflicts:
        message = f"{some(sorted(map(str, involved)))}, for {period:%Y-%m}, {why}. {_KEEP_ONE}"
        raise ConflictError(message, "donations", period, (part.file_name for part in involved))
    counted = (p.rows.pounds.reset_index(drop=True).drop(overlap.copies[p]) for p in parts)
    return pd.concat(counted), overlap


def supply_of(period: date, pounds: Iterable[float], below_zero: list[str]) -> float:
    """`below_zero` are the files to blame if the sum is."""
    if (supply_lb := total_lb(pounds)) < 0:
        message = (
            f"With {some(below_zero) or 'its returns'}, {period:%Y-%m} sums to {amount(supply_lb)} "
            "lb, below zero. Add that month's receipts, or leave out shipments with [row_filter] "
            "in foodbank.toml."
        )
        raise ConflictError(message, "donations", period, below_zero)
    return supply_lb


def require_agreement(census: pd.DataFrame, period: date | None) -> None:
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
