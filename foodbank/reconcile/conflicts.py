"""A month's files taken together: its supply, or the reason why they cannot all be right."""

import re
from collections.abc import Iterable
from datetime import date

import numpy as np
import pandas as pd

from foodbank.errors import DataError
from foodbank.pounds import total_lb
from foodbank.reconcile.copies import Overlap, Part, reconcile
from foodbank.reconcile.identity import identities, plain
from foodbank.validation import MOST_AGENCIES, disagreeing_agencies
from foodbank.words import amount, some

_KEEP_ONE = "Keep the right one, and take the other out of the inbox."
_OR_BOTH = "If both are right, put their rows together in one sheet."


class ConflictError(DataError):
    """Files that cannot all be right. `names` are those files, as the inbox lists them."""

    def __init__(self, message: str, kind: str, period: date | None, names: Iterable[str]) -> None:
        super().__init__(message)
        self.kind, self.period, self.names = kind, period, set(names)


class RivalsError(ConflictError):
    """A conflict that ends when any one of the files gives way."""


def forget_command(kind: str, name: str, period: date | None) -> str:
    path = f"{kind}/{name}"
    quoted = path if re.fullmatch(r"[\w./-]+", path) else f'"{path}"'
    return f"`foodbank forget {quoted}{f' --period {period:%Y-%m}' if period else ''}`"


def count_once(period: date, parts: list[Part]) -> tuple[list[float], Overlap]:
    """The pounds of a month's receipts without their copies, and which rows those are."""
    overlap = reconcile(parts) if len(parts) > 1 else Overlap({part: [] for part in parts})
    for involved, why in overlap.conflicts:
        names = some(sorted(map(str, involved)))
        message = f"{names}, for {period:%Y-%m}, {why}. {_KEEP_ONE} {_OR_BOTH}"
        raise RivalsError(message, "donations", period, (part.file_name for part in involved))
    counted = (np.delete(part.rows.pounds.to_numpy(), overlap.copies[part]) for part in parts)
    return [pounds for each in counted for pounds in each.tolist()], overlap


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


def require_agreement(census: pd.DataFrame, period: date | None, by_kind: bool = False) -> None:
    month = f"{period:%Y-%m}" if period else "the standing census"
    compared = census.assign(
        written=census.agency_id,
        agency_id=identities(census),
        county=census.county.map(plain, na_action="ignore"),
    )
    # Names differ only if both files give one, and by more than how it is typed.
    given = census.agency_name.where(census.agency_name != census.agency_id)
    names = given.map(plain, na_action="ignore").astype(object)
    compared["agency_name"] = names.fillna(names.groupby(compared.agency_id).transform("first"))
    for first, second in disagreeing_agencies(compared, by_kind):
        also = f' (also written "{second.written}")' * (first.written != second.written)
        raise RivalsError(
            f"{first.file_name}, row {first.row_number}, and {second.file_name}, row "
            f'{second.row_number}, give agency "{first.written}"{also} different values for '
            f"{month}. {_KEEP_ONE}",
            "census",
            period,
            (first.file_name, second.file_name),
        )
    if compared.agency_id.nunique() > MOST_AGENCIES:
        files = sorted(set(census.file_name))
        message = f"{some(files)} list more than {MOST_AGENCIES:,} agencies for {month}."
        raise ConflictError(message, "census", period, files)
