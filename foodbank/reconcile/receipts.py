"""Receipts in the form in which those of two files are compared."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

import numpy as np
import pandas as pd

from foodbank.pounds import total_lb

_ZEROS = re.compile(r"^0+(?=\d)")


class Receipt(NamedTuple):
    """Without what a spreadsheet changes on saving: noise in weights, zeros before an id."""

    day: int
    pounds: float
    donor: str
    category: str
    receipt_id: str


Receipts = dict[int, Receipt]  # by position


@dataclass(frozen=True, eq=False)
class Part:
    """One month's receipts from one sheet of one version of a file."""

    file_name: str
    sheet: str
    rows: pd.DataFrame
    version: int = 0

    def __str__(self) -> str:
        return f'{self.file_name} (sheet "{self.sheet}")' if self.sheet else self.file_name

    @cached_property
    def receipts(self) -> Receipts:
        return comparable(self.rows)

    @cached_property
    def total_lb(self) -> float:
        return total_lb(receipt.pounds for receipt in self.receipts.values())

    @cached_property
    def marks(self) -> set[Hashable]:
        """Two parts with no mark in common hold no receipt twice, in any form."""
        found: set[Hashable] = set()
        for day, pounds, donor, _, receipt_id in self.receipts.values():
            found |= {(day, None, donor), (day, pounds, None), (None, pounds, donor), receipt_id}
        return found - {""}


def comparable(rows: pd.DataFrame) -> Receipts:
    def texts(name: str) -> list[str]:
        return [value if isinstance(value, str) else "" for value in rows[name].tolist()]

    columns = (
        np.asarray(rows["date"], "datetime64[D]").astype(int).tolist(),
        rows["pounds"].to_numpy().round(4).tolist(),
        map(str.casefold, texts("donor")),
        map(str.casefold, texts("category")),
        (_ZEROS.sub("", text) for text in texts("receipt_id")),
    )
    return dict(enumerate(map(Receipt, *columns)))


def paired(ours: Receipts, theirs: Receipts, *on: str) -> dict[int, int]:
    """Pair receipts that are equal in these fields, one to one and in order."""
    key: Callable[[Receipt], Hashable] = attrgetter(*on)
    waiting = defaultdict(list)
    for at, receipt in reversed(theirs.items()):
        waiting[key(receipt)].append(at)
    return {at: twins.pop() for at, receipt in ours.items() if (twins := waiting.get(key(receipt)))}


def unpaired(ours: Receipts, theirs: Receipts, pairs: dict[int, int]) -> tuple[Receipts, Receipts]:
    taken = set(pairs.values())
    return (
        {at: receipt for at, receipt in ours.items() if at not in pairs},
        {at: receipt for at, receipt in theirs.items() if at not in taken},
    )


def numbered(receipts: Receipts, has_id: bool = True) -> Receipts:
    return {at: each for at, each in receipts.items() if bool(each.receipt_id) == has_id}


def both_give(ours: Receipts, theirs: Receipts, *fields: str) -> list[str]:
    """Those of the fields that neither side leaves blank throughout."""
    return [
        name
        for name in fields
        if all(any(map(attrgetter(name), side.values())) for side in (ours, theirs))
    ]


def days_of(receipts: Receipts) -> list[int]:
    return sorted({receipt.day for receipt in receipts.values()})
