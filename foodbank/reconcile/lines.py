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
from foodbank.reconcile.identity import normalised
from foodbank.reconcile.items import item_key
from foodbank.reconcile.line_rules import LINE_RULES, LineRules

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
    reference: str  # its receipt_id or order_id; in a count, the food that it counts
    item: str  # in a file of items, a row with none has its category here
    agency_id: str
    agency_name: str
    program: str
    storage: str
    reason: str
    best_before: str


Lines = dict[int, Line]  # by position among the rows that they came from
Pairs = dict[int, int]  # a position of ours, and the position of theirs that it is paired with


@dataclass(frozen=True, eq=False)
class SheetRows:
    """One month's rows from one sheet of one version of a file."""

    file_type: str
    file_name: str
    sheet: str
    rows: pd.DataFrame
    version: int = 0

    def __str__(self) -> str:
        return f'{self.file_name} (sheet "{self.sheet}")' if self.sheet else self.file_name

    @property
    def rules(self) -> LineRules:
        """How rows of its type of file are compared."""
        return LINE_RULES[self.file_type]

    @cached_property
    def lines(self) -> Lines:
        """The rows as they are compared."""
        return as_lines(self.rows, self.rules)

    @cached_property
    def total_lb(self) -> float:
        """The pounds of all the rows."""
        return total_lb(line.pounds for line in self.lines.values())

    @cached_property
    def fingerprints(self) -> set[Hashable]:
        """Values of which two sheets share one if they hold a row twice, in any form.

        Sheets with none in common need no comparing, which keeps a month of daily files quick.
        """
        if not self.rules.reference_names_a_row:  # Then a row is sought only in its own days.
            days = days_of(self.lines)
            return set(range(days[0], days[-1] + 1))
        found: set[Hashable] = set()
        for line in self.lines.values():
            day, pounds, donor = line.day, line.pounds, line.donor
            found |= {
                (day, None, donor),
                (day, pounds, None),
                (None, pounds, donor),
                line.reference,
            }
        return found - {""}


def as_lines(rows: pd.DataFrame, rules: LineRules) -> Lines:
    """Return the rows in the form in which they are compared."""
    categories = _texts(rows, "category", str.casefold)
    items = _texts(rows, "item", item_key)
    foods = [item or category for item, category in zip(items, categories, strict=True)]
    references = _texts(rows, rules.reference_column, lambda text: _LEADING_ZEROS.sub("", text))
    columns = (
        np.asarray(rows["date"], "datetime64[D]").astype(int).tolist(),
        rows["pounds"].to_numpy().round(_DECIMALS_COMPARED).tolist(),
        _texts(rows, "donor", str.casefold),
        categories,
        foods if rules.states_stock else references,
        foods if any(items) else items,
        _texts(rows, "agency_id", normalised),
        _texts(rows, "agency_name", normalised),
        *(_texts(rows, name, str.casefold) for name in ("program", "storage", "reason")),
        _texts(rows, "best_before", lambda text: text.partition(" ")[0]),
    )
    return dict(enumerate(map(Line, *columns)))


def _texts(rows: pd.DataFrame, column: str | None, tidy: Callable[[str], str]) -> list[str]:
    """Return a column as tidied text, which is empty for a blank and for a column not there."""
    if column not in rows:
        return [""] * len(rows)
    codes, distinct = pd.factorize(rows[column])
    # A blank has the code -1, and so takes the last entry.
    tidied = np.array([*(tidy(str(value)) for value in distinct), ""], object)
    return list(tidied[codes])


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


def subject_fields(ours: Lines, theirs: Lines, rules: LineRules) -> list[str]:
    """Return the fields in which two of these rows must agree to be about the same thing."""
    fields = both_give(ours, theirs, *rules.subjects)
    if "item" in fields:  # An item may have moved to another category between two exports.
        fields = [name for name in fields if name != "category"]
    if "agency_id" in fields and _share_only_names(ours, theirs):
        fields[fields.index("agency_id")] = "agency_name"
    return fields


def _share_only_names(ours: Lines, theirs: Lines) -> bool:
    """Return whether one side has no ids, and knows the other's agencies by their names."""
    sides = (ours.values(), theirs.values())
    if not any(all(line.agency_id == line.agency_name for line in side) for side in sides):
        return False
    our_names, their_names = ({line.agency_name for line in side} for side in sides)
    return not our_names.isdisjoint(their_names)


def days_of(lines: Lines) -> list[int]:
    """Return the days that have a line, in order."""
    return sorted({line.day for line in lines.values()})


def within_days_of(lines: Lines, export: Lines) -> Lines:
    """Return the lines that fall on the days that another export covers."""
    days = days_of(export)
    return {at: line for at, line in lines.items() if days[0] <= line.day <= days[-1]}
