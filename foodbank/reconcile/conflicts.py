"""A month's files taken together: what counts, or the reason why they cannot all be right."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from foodbank.errors import DataError
from foodbank.pounds import total_lb
from foodbank.reconcile.copies import Overlap, find_overlap
from foodbank.reconcile.identity import identities, normalised
from foodbank.reconcile.lines import SheetRows
from foodbank.records import Batch, DataWarning
from foodbank.validation import MOST_AGENCIES, disagreeing_agencies
from foodbank.words import amount, some

_KEEP_ONE = "Keep the right one, and take the other out of the inbox."
_OR_BOTH = "If both are right, put their rows together in one sheet."

RowKey = tuple[int, int]  # a row's number in its sheet, and its part


class ConflictError(DataError):
    """Files that cannot all be right. `names` are those files, as the inbox lists them."""

    def __init__(
        self, message: str, file_type: str, period: date | None, names: Iterable[str]
    ) -> None:
        super().__init__(message)
        self.file_type, self.period, self.names = file_type, period, set(names)


class EitherOrError(ConflictError):
    """A conflict that ends when any one of the files is taken away."""


@dataclass(frozen=True)
class CountedMonth:
    """One month of one type of file, with each row counted once."""

    total_lb: float
    row_count: int
    copies: dict[Batch, list[RowKey]]  # the rows of each batch that count in another instead
    warnings: list[DataWarning]


def forget_command(file_type: str, name: str, period: date | None) -> str:
    """Return the command that withdraws a file, or one month of it, ready to be pasted."""
    path = f"{file_type}/{name}"
    if not re.fullmatch(r"[\w./-]+", path):
        path = f'"{path}"'
    month = f" --period {period:%Y-%m}" if period else ""
    return f"`foodbank forget {path}{month}`"


def overlap_topic(file_type: str) -> str:
    """Return the topic of the warnings about two files of a type that look alike."""
    return "overlap" if file_type == "donations" else f"{file_type}-overlap"


def count_month(
    file_type: str,
    period: date,
    batches: list[Batch],
    rows: pd.DataFrame | None,
    returnable_lb: float = 0.0,
) -> CountedMonth:
    """Return what a month's current batches come to, or raise a ConflictError.

    `rows` are those batches' rows in the order of their ids. A lone batch has no copies, so its
    rows are not needed. `returnable_lb` is as for `supply_of`.
    """
    copies: dict[Batch, list[RowKey]] = {batch: [] for batch in batches}
    pounds = [batch.total_lb or 0.0 for batch in batches]
    warnings = []
    if rows is not None:
        sheets = {batch: _sheet_rows(batch, rows) for batch in batches}
        pounds, overlap = count_once(period, list(sheets.values()))
        for batch, sheet in sheets.items():
            copied = sheet.rows.iloc[overlap.copies[sheet]]
            copies[batch] = list(zip(copied.row_number, copied.part, strict=True))
        warnings = [
            DataWarning(period, overlap_topic(file_type), f"{period:%Y-%m}: {warning}")
            for warning in overlap.warnings
        ]
    below_zero = sorted({batch.name for batch in batches if (batch.total_lb or 0) < 0})
    row_count = sum(batch.row_count - len(copies[batch]) for batch in batches)
    total = total_lb(pounds)
    if file_type == "donations":
        total = supply_of(period, pounds, below_zero, returnable_lb)
    return CountedMonth(total, row_count, copies, warnings)


def _sheet_rows(batch: Batch, rows: pd.DataFrame) -> SheetRows:
    start = int(rows.batch_id.searchsorted(batch.batch_id))
    its_rows = rows.iloc[start : start + batch.row_count]
    return SheetRows(batch.file_type, batch.name, batch.sheet, its_rows, batch.file_id)


def count_once(period: date, sheets: list[SheetRows]) -> tuple[list[float], Overlap]:
    """Return the pounds of each row of a month that is no copy, and which rows are copies."""
    overlap = find_overlap(sheets) if len(sheets) > 1 else Overlap({each: [] for each in sheets})
    if overlap.conflicts:
        involved, reason = overlap.conflicts[0]
        names = some(sorted(map(str, involved)))
        message = f"{names}, for {period:%Y-%m}, {reason}. {_KEEP_ONE} {_OR_BOTH}"
        files = {each.file_name for each in involved}
        raise EitherOrError(message, involved[0].file_type, period, files)
    counted = (np.delete(each.rows.pounds.to_numpy(), overlap.copies[each]) for each in sheets)
    return [pounds for each in counted for pounds in each.tolist()], overlap


def supply_of(
    period: date, pounds: Iterable[float], below_zero: list[str], returnable_lb: float = 0.0
) -> float:
    """Return the sum of a month's receipts, or blame the files `below_zero` for too many returns.

    `returnable_lb` is the food of earlier months that this month's returns may be of.
    """
    supply_lb = total_lb(pounds)
    if supply_lb < -returnable_lb:
        message = (
            f"With {some(below_zero) or 'its returns'}, {period:%Y-%m} sums to {amount(supply_lb)} "
            "lb, below zero. Add that month's receipts, or leave out shipments with [row_filter] "
            "in foodbank.toml."
        )
        raise ConflictError(message, "donations", period, below_zero)
    return supply_lb


def require_agreement(census: pd.DataFrame, period: date | None, by_kind: bool = False) -> None:
    """Raise a ConflictError unless the censuses of one month can be joined into one list.

    Storage limits and programs must agree only with `by_kind`, since they count only then.
    """
    month = f"{period:%Y-%m}" if period else "the standing census"
    compared = census.assign(
        written=census.agency_id,
        agency_id=identities(census),
        county=census.county.map(normalised, na_action="ignore"),
    )
    # Names differ only if both files give one, and by more than how it is typed.
    given = census.agency_name.where(census.agency_name != census.agency_id)
    names = given.map(normalised, na_action="ignore").astype(object)
    compared["agency_name"] = names.fillna(names.groupby(compared.agency_id).transform("first"))
    for first, second in disagreeing_agencies(compared, by_kind):
        agency = f'"{first.written}"'
        if first.written != second.written:
            agency += f' (also written "{second.written}")'
        raise EitherOrError(
            f"{first.file_name}, row {first.row_number}, and {second.file_name}, row "
            f"{second.row_number}, give agency {agency} different values for {month}. {_KEEP_ONE}",
            "census",
            period,
            (first.file_name, second.file_name),
        )
    if compared.agency_id.nunique() > MOST_AGENCIES:
        files = sorted(set(census.file_name))
        message = f"{some(files)} list more than {MOST_AGENCIES:,} agencies for {month}."
        raise ConflictError(message, "census", period, files)
