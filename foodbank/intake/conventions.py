"""A file's columns as dates and numbers, under conventions that hold for the whole file."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from foodbank.intake.formats.cells import Cell, Column, Figures, UnreadableError
from foodbank.intake.layout.forms import month_in
from foodbank.intake.layout.table import Table
from foodbank.intake.options import ReadOptions
from foodbank.intake.values.dates import Readings, date_order, read_day
from foodbank.intake.values.numbers import Number, decimal_mark, read_number
from foodbank.intake.values.units import METRIC, unit_in

Columns = list[tuple[Table, Column]]

_UNCLEAR_ORDER = (
    "could be day first or month first. Put the month in the file's name, or set date_order in "
    'foodbank.toml to "mdy", "dmy" or "ymd".'
)
_MIXED_ORDERS = "stands among dates written in another order. Write them all like 2024-03-28."


@dataclass(frozen=True, eq=False)
class Conventions:
    tables: list[Table]
    options: ReadOptions
    notes: list[str]  # from sheets that hold only words

    def dates(self, column: Column) -> NDArray[np.datetime64]:
        order = self._date_order
        return column.map(lambda cell: self._dates[cell][order], "datetime64[D]")

    def numbers(self, column: Column) -> tuple[Figures, NDArray[np.object_] | None]:
        """NaN where blank or unreadable; and each cell's own unit, if any cell gives one."""
        mark = self._decimal_mark
        numbers = [self._numbers[cell] for cell in column.values]
        values = np.array([number.under(mark) for number in numbers], float)[column.codes]
        units = [number.unit or "" for number in numbers]
        return values, np.array(units, object)[column.codes] if any(units) else None

    @property
    def shown_date_order(self) -> str | None:
        """The order of the file's dates, if any of them depends on it."""
        depends = any(each["mdy"] != each["dmy"] for each in self._dates.values())
        return self._date_order if depends else None

    def decimal_mark_of(self, column: Column) -> str | None:
        """For a column that has no say in the file's own mark."""
        if any(n.point != n.comma and not np.isnan(n[:2]).all() for n in self._numbers.values()):
            return self._decimal_mark
        metric = unit_in(column.header) in METRIC
        mark = decimal_mark(map(read_number, column.values), self.tables[0].sheet.separator, metric)
        return mark or self.options.decimal_mark

    @cached_property
    def _date_columns(self) -> Columns:
        return [(table, column) for table in self.tables if (column := date_column(table))]

    @cached_property
    def _number_columns(self) -> Columns:
        return [(table, column) for table in self.tables for column in table.figures().values()]

    @cached_property
    def _dates(self) -> dict[Cell, Readings]:
        return {cell: read_day(cell) for _, column in self._date_columns for cell in column.values}

    @cached_property
    def _date_order(self) -> str:
        name, setting = self.options.file_name, self.options.date_order
        order = date_order(self._dates.values(), name, setting) or self._order_of_first_days()
        if order is None:
            unclear = {c for c, each in self._dates.items() if len(set(each.values()) - {None}) > 1}
            if unclear:
                raise self._first(self._date_columns, unclear, _UNCLEAR_ORDER)
            mixed = {cell for cell, each in self._dates.items() if len(set(each.values())) > 1}
            raise self._first(self._date_columns, mixed, _MIXED_ORDERS)
        self._require_unswapped(order)
        return order

    def _order_of_first_days(self) -> str | None:
        """Excel saves the month March 2024 as 3/1/2024, or as 1/3/2024."""
        if all(table.form.by_month or "period" in table for table, _ in self._date_columns):
            dated = [each for each in self._dates.values() if any(each.values())]
            for order in ("mdy", "dmy"):
                if all((day := each[order]) and day.day == 1 for each in dated):
                    return order
        return None

    def _require_unswapped(self, order: str) -> None:
        """Excel turns 04/03 into a date in its own order, and leaves 15/03 beside it as text."""
        if self.tables[0].sheet.separator:
            return
        typed, months = {}, set()
        for cell, each in self._dates.items():
            if day := each[order]:
                if len(set(each.values())) > 1:
                    months.add((day.year, day.month))
                else:
                    typed[cell] = day
        strays = {cell for cell, day in typed.items() if (day.year, day.month) not in months}
        if strays and all((day.year, day.day) in months for day in typed.values()):
            raise self._first(
                self._date_columns,
                strays,
                "stands among dates held as text, and Excel seems to have swapped its day and "
                "month. Use the original export, or make every cell a true date.",
            )

    @cached_property
    def _numbers(self) -> dict[Cell, Number]:
        return {cell: read_number(cell) for _, c in self._number_columns for cell in c.values}

    @cached_property
    def _decimal_mark(self) -> str:
        columns = self._number_columns
        metric = any((unit_in(c.header) or self.options.unit) in METRIC for _, c in columns)
        mark = decimal_mark(self._numbers.values(), self.tables[0].sheet.separator, metric)
        if mark := mark or self.options.decimal_mark:
            return mark
        raise self._first(
            columns,
            {
                cell
                for cell, number in self._numbers.items()
                if abs(number.point - number.comma) > 0
            },
            "could hold a decimal mark or a thousands separator. Set decimal_mark in foodbank.toml "
            'to "." or ",".',
        )

    @staticmethod
    def _first(columns: Columns, cells: set[Cell], fault: str) -> UnreadableError:
        table, column = next((t, c) for t, c in columns if cells.intersection(c.values))
        at = int(column.map(cells.__contains__, bool).argmax())
        message = f'"{column.at(at)}" in column "{column.header}" {fault}'
        return table.refusal(message, None if table.form.name == "months" else at)


def date_column(table: Table) -> Column | None:
    """The dates or months of its rows, or of its columns if it has one for each month."""
    if table.form.name == "months":
        months: list[Cell] = [month_in(table.headers[at]) for at in table.parts]
        return Column(table["pounds"].header, months, np.arange(len(months)))
    column = table.get("date") or table.get("period")
    return table.dated(column) if column else None
