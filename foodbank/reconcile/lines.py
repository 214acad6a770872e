"""The rows of dated files, in the form in which those of two files are compared."""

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

_LEADING_ZEROS = re.compile(r"^0+(?=\d)")
# A spreadsheet adds noise far below this many decimals to a weight that it saves again.
_DECIMALS_COMPARED = 4


class Line(NamedTuple):
    """One row, without what a spreadsheet changes on saving: noise, case and zeros before an id.

    A text is empty where the row gives none.
    """

    day: int  # counted from 1970-01-01
    pounds: float
    donor: str
    category: str
    reference: str  # its receipt_id


Lines = dict[int, Line]  # by position among the rows that they came from
Pairs = dict[int, int]  # a position of ours, and the position of theirs that it is paired with


@dataclass(frozen=True, eq=False)
class SheetRows:
    """One month's rows from one sheet of one version of a file."""

    file_name: str
    sheet: str
    rows: pd.DataFrame
    version: int = 0

    def __str__(self) -> str:
        return f'{self.file_name} (sheet "{self.sheet}")' if self.sheet else self.file_name

    @cached_property
    def lines(self) -> Lines:
        """The rows as they are compared."""
        return as_lines(self.rows)

    @cached_property
    def total_lb(self) -> float:
        """The pounds of all the rows."""
        return total_lb(line.pounds for line in self.lines.values())

    @cached_property
    def fingerprints(self) -> set[Hashable]:
        """Values of which two sheets share one if they hold a row twice, in any form.

        Sheets with none in common need no comparing, which keeps a month of daily files quick.
        """
        found: set[Hashable] = set()
        for day, pounds, donor, _, reference in self.lines.values():
            found |= {(day, None, donor), (day, pounds, None), (None, pounds, donor), reference}
        return found - {""}


def as_lines(rows: pd.DataFrame) -> Lines:
    """Return the rows in the form in which they are compared."""
    columns = (
        np.asarray(rows["date"], "datetime64[D]").astype(int).tolist(),
        rows["pounds"].to_numpy().round(_DECIMALS_COMPARED).tolist(),
        map(str.casefold, _texts(rows, "donor")),
        map(str.casefold, _texts(rows, "category")),
        (_LEADING_ZEROS.sub("", text) for text in _texts(rows, "receipt_id")),
    )
    return dict(enumerate(map(Line, *columns)))


def _texts(rows: pd.DataFrame, column: str) -> list[str]:
    return [value if isinstance(value, str) else "" for value in rows[column].tolist()]


def pair_up(ours: Lines, theirs: Lines, *fields: str) -> Pairs:
    """Return pairs of lines that are equal in these fields, matched one to one and in order."""
    key: Callable[[Line], Hashable] = attrgetter(*fields)
    waiting = defaultdict(list)
    for position, line in reversed(theirs.items()):
        waiting[key(line)].append(position)
    pairs = {}
    for position, line in ours.items():
        if equal := waiting.get(key(line)):
            pairs[position] = equal.pop()
    return pairs


def unpaired(ours: Lines, theirs: Lines, pairs: Pairs) -> tuple[Lines, Lines]:
    """Return the lines of each side that are in none of the pairs."""
    taken = set(pairs.values())
    return (
        {position: line for position, line in ours.items() if position not in pairs},
        {position: line for position, line in theirs.items() if position not in taken},
    )


def with_reference(lines: Lines) -> Lines:
    """Return the lines that have a reference."""
    return {position: line for position, line in lines.items() if line.reference}


def without_reference(lines: Lines) -> Lines:
    """Return the lines that have no reference."""
    return {position: line for position, line in lines.items() if not line.reference}


def both_give(ours: Lines, theirs: Lines, *fields: str) -> list[str]:
    """Return those of the fields that neither side leaves blank throughout."""
    return [
        name
        for name in fields
        if all(any(map(attrgetter(name), side.values())) for side in (ours, theirs))
    ]


def days_of(lines: Lines) -> list[int]:
    """Return the days that have a line, in order."""
    return sorted({line.day for line in lines.values()})
