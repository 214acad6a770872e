"""Storage, programs and dates in store. Without by_kind, a fault in one reads as a blank."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

import numpy as np
from numpy.typing import NDArray

from foodbank.intake.conventions import Conventions
from foodbank.intake.formats.cells import Cell, Column, Mask, UnreadableError, text
from foodbank.intake.layout import headers, kind_headers
from foodbank.intake.layout.findings import Findings
from foodbank.intake.layout.table import Table
from foodbank.intake.values.dates import date_order, read_date
from foodbank.intake.values.months import read_month
from foodbank.intake.values.numbers import read_number
from foodbank.intake.values.storage import (
    USUAL_PROGRAMS,
    may_mean,
    programs_listed,
    says_nothing,
    storage_named,
    yes_or_no,
)
from foodbank.intake.values.units import LB_PER, unit_in
from foodbank.periods import add_months
from foodbank.validation import MOST_POUNDS
from foodbank.words import some

_MOST_APPLIANCES = 12
_NO_STORAGE = (
    "{} is no storage that foodbank knows. Write dry, chilled or frozen, or leave it blank."
)
_NO_DATE = "{} is not one date. Write it like 2024-03-28, or leave it blank."
_NO_LIMIT = "{} is not a number of pounds. Enter pounds a month, Yes for no limit, or No for none."
_NO_PROGRAM = (
    "{} does not say plainly whether the agency takes the program. Write its name alone, "
    "or leave it out."
)
_A_COUNT = (
    "{} looks like a count of fridges, not pounds. Enter pounds a month, or Yes or No. "
    "If it is pounds, add (lb) to the header."
)


@dataclass(frozen=True)
class KindColumns:
    """Reads the columns for every row of a table. Only a `sound` row can have a fault."""

    table: Table
    conventions: Conventions
    findings: Findings
    sound: Mask

    def of_receipts(self) -> dict[str, NDArray[Any]]:
        readers: dict[str, Callable[[Column], NDArray[Any]]] = {
            "storage": self._storage,
            "program": Column.texts,
            "best_before": self._best_before,
        }
        blank = np.full(len(self.table), None)
        return {
            name: read(column) if (column := self._one(name, self._all(name))) else blank
            for name, read in readers.items()
        }

    def of_agencies(self) -> dict[str, NDArray[Any]]:
        return {**{n: self._limit(n) for n in kind_headers.LIMITS}, "programs": self._programs()}

    def _all(self, name: str) -> list[Column]:
        return list(self.table.kind_columns.get(name, {}).values())

    def _one(self, name: str, columns: list[Column]) -> Column | None:
        if len(columns) > 1 and self.conventions.options.by_kind:
            message = headers.either([column.header for column in columns], name)
            raise UnreadableError(message, self.table.sheet.name, self.table.header_row)
        return columns[0] if len(columns) == 1 else None

    def _faults(self, column: Column, unread: Mask, message: str) -> None:
        if self.conventions.options.by_kind:
            filled = column.map(lambda cell: not says_nothing(text(cell)), bool)
            for at in np.flatnonzero(unread & filled & self.sound).tolist():
                self.findings.problems.append(self.table.problem(at, column, message))

    def _storage(self, column: Column) -> NDArray[Any]:
        storage = column.map(lambda cell: storage_named(text(cell)))
        self._faults(column, ~storage.astype(bool), _NO_STORAGE)
        return storage

    def _best_before(self, column: Column) -> NDArray[Any]:
        readings = {cell: read_date(cell) for cell in column.values}
        setting = self.conventions.options.date_order
        order = self.conventions.shown_date_order or date_order(readings.values(), "", setting)

        def day(cell: Cell) -> date | None:
            days = {readings[cell][each] for each in ([order] if order else ["mdy", "dmy"])}
            year, month = read_month(text(cell)) or (None, 0)
            if year and isinstance(cell, str):  # Best before the end of March 2025.
                return add_months(date(year, month, 1), 1) - timedelta(1)
            return days.pop() if len(days) == 1 else None

        days = column.map(day)
        cure = "" if order else " If day and month could be swapped, set date_order."
        self._faults(column, ~days.astype(bool), _NO_DATE + cure)
        return days

    def _limit(self, name: str) -> NDArray[np.float64]:
        columns = self._all(name)
        mapped = {headers.squash(h) for h in self.conventions.options.columns.get(name, ())}
        stated = [
            column
            for column in columns
            if kind_headers.says_limit(column.header) or headers.squash(column.header) in mapped
        ]
        stated = [c for c in stated if not kind_headers.counts_appliances(c.header)]
        limit = np.full(len(self.table), np.nan)
        if column := self._one(name, stated):
            limit = self._pounds(column, stated=True)
        for column in columns:
            if column not in stated:
                limit = np.where(np.isnan(limit), self._pounds(column, stated=False), limit)
        return limit

    def _pounds(self, column: Column, stated: bool) -> NDArray[np.float64]:
        """Pounds where the column gives them. Of Yes, No or a count, only "none" is a limit."""
        header, unit = column.header, unit_in(column.header)
        mark = self.conventions.decimal_mark_of(column)

        def value(cell: Cell) -> float:
            number = read_number(cell)
            if (answer := yes_or_no(text(cell))) is not None:
                return np.inf if answer else 0
            if not mark and abs(number.point - number.comma) > 0:
                return np.nan
            return number.under(mark or ".") * LB_PER.get(number.unit or unit or "", 1)

        pounds = column.map(value, float).round(6)
        some_lb = np.isfinite(pounds) & (pounds > 0) & self.sound
        weighed = unit or any(read_number(cell).unit for cell in column.values)
        few = not weighed and bool((pounds[some_lb] <= _MOST_APPLIANCES).all())
        if (unit and unit not in LB_PER) or not (stated or kind_headers.names_appliance(header)):
            few = True
            if some_lb.any() and not kind_headers.counts_appliances(header):
                self._warn_unread(header)
                return np.full(len(pounds), np.nan)
        cure = "" if mark else " If it is a number, set decimal_mark."
        self._faults(column, np.isnan(pounds), _NO_LIMIT + cure)
        if few or kind_headers.counts_appliances(header):
            self._faults(column, some_lb & stated, _A_COUNT)
            pounds[some_lb] = np.nan
        if not self.conventions.options.by_kind:
            pounds[(pounds < 0) | (pounds > MOST_POUNDS)] = np.nan
        return np.where(np.isinf(pounds), np.nan, pounds)

    def _warn_unread(self, header: str) -> None:
        if self.conventions.options.by_kind:
            self.findings.warnings.append(
                f'Column "{header}" was not read. If it is a limit in pounds a month, add '
                '"capacity (lb)" to its header.'
            )

    def _programs(self) -> NDArray[np.object_]:
        options = self.conventions.options
        known = (*options.programs, *USUAL_PROGRAMS)
        taken: list[dict[str, str]] = [{} for _ in range(len(self.table))]
        for column in self._all("programs"):
            cells = [text(cell) for cell in column.values]
            if program := kind_headers.program_named(column.header, options):
                answers = [{"1": True, "0": False}.get(cell, yes_or_no(cell)) for cell in cells]
                if program in options.programs:
                    unread = np.array([answer is None for answer in answers], bool)[column.codes]
                    self._faults(column, unread, "{} is not Yes or No. Write one of them.")
                lists = [[program] * bool(answer) for answer in answers]
            else:
                lists = [programs_listed(cell, known) for cell in cells]
                doubted = {
                    name
                    for name in set().union(*lists) - set(known)
                    if any(may_mean(name, program) for program in options.programs)
                }
                unread = np.array([not doubted.isdisjoint(names) for names in lists], bool)
                self._faults(column, unread[column.codes], _NO_PROGRAM)
                lists = [[name for name in names if name not in doubted] for names in lists]
            for names, code in zip(taken, column.codes.tolist(), strict=True):
                names.update({name.casefold(): name for name in lists[code]})
        return np.array(["; ".join(sorted(names.values())) or None for names in taken], object)


def unused_notice(tables: list[Table]) -> list[str]:
    found = (c for t in tables for each in t.kind_columns.values() for c in each.values())
    names = list(dict.fromkeys(f'"{column.header}"' for column in found))
    uses = "is" if len(names) == 1 else "are"
    return [f"{some(names)} {uses} used only with by_kind = true in foodbank.toml."] * bool(names)
