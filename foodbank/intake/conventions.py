"""A file's columns as dates and pounds, under conventions that hold for the whole file."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from foodbank.intake.formats.cells import Cell, Column, UnreadableError, text
from foodbank.intake.layout import headers
from foodbank.intake.layout.locate import Table
from foodbank.intake.options import ReadOptions
from foodbank.intake.values.dates import Readings, date_order, read_date
from foodbank.intake.values.numbers import LB_PER_KG, Number, decimal_mark, read_number

_NUMERIC = (*headers.WEIGHTS, "people")
_OTHER_UNIT = "is in a unit other than lb or kg. Convert the column to pounds."
_UNCLEAR_ORDER = (
    "could be day first or month first. Put the month in the file's name, or set date_order in "
    'foodbank.toml to "mdy", "dmy" or "ymd".'
)
_MIXED_ORDERS = "stands among dates written in another order. Write them all like 2024-03-28."


@dataclass(frozen=True, eq=False)
class Conventions:
    file_name: str
    tables: list[Table]
    options: ReadOptions

    def dates(self, column: Column) -> NDArray[np.datetime64]:
        order = self._date_order
        return column.map(lambda cell: self._dates[cell][order], "datetime64[D]")

    def numbers(self, table: Table, name: str) -> NDArray[np.float64]:
        """A numeric column, weights in pounds. NaN where blank or unreadable."""
        if name not in table:
            return np.full(len(table), np.nan)
        column, mark = table[name], self._decimal_mark
        numbers = [self._numbers[cell] for cell in column.values]
        values = np.array([number.under(mark) for number in numbers], float)[column.codes]
        units = np.array([number.unit or "" for number in numbers], "U2")[column.codes]
        if name == "people":
            return np.where(units == "", values, np.nan)
        units = np.where(units == "", _units_beside(table, name), units)
        return np.where(units == "kg", values * LB_PER_KG, values).round(6)

    @property
    def shown_date_order(self) -> str | None:
        """The order of the file's dates, if any of them depends on it."""
        depends = any(each["mdy"] != each["dmy"] for each in self._dates.values())
        return self._date_order if depends else None

    def decimal_mark_of(self, column: Column) -> str | None:
        """For a column that has no say in the file's own mark."""
        if any(n.point != n.comma and not np.isnan(n[:2]).all() for n in self._numbers.values()):
            return self._decimal_mark
        metric = headers.unit_in(column.header) == "kg"
        mark = decimal_mark(map(read_number, column.values), self.tables[0].sheet.separator, metric)
        return mark or self.options.decimal_mark

    def _columns(self, *names: str) -> list[tuple[Table, str]]:
        return [(table, name) for table in self.tables for name in names if name in table]

    @cached_property
    def _dates(self) -> dict[Cell, Readings]:
        columns = self._columns("date", "period")
        return {cell: read_date(cell) for table, name in columns for cell in table[name].values}

    @cached_property
    def _date_order(self) -> str:
        order = date_order(self._dates.values(), self.file_name, self.options.date_order)
        if order is None:
            unclear = {c for c, each in self._dates.items() if len(set(each.values()) - {None}) > 1}
            if unclear:
                raise self._first(self._columns("date", "period"), unclear, _UNCLEAR_ORDER)
            mixed = {cell for cell, each in self._dates.items() if len(set(each.values())) > 1}
            raise self._first(self._columns("date", "period"), mixed, _MIXED_ORDERS)
        self._require_unswapped(order)
        return order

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
                self._columns("date", "period"),
                strays,
                "stands among dates held as text, and Excel seems to have swapped its day and "
                "month. Use the original export, or make every cell a true date.",
            )

    @cached_property
    def _numbers(self) -> dict[Cell, Number]:
        columns = self._columns(*_NUMERIC)
        return {cell: read_number(cell) for table, name in columns for cell in table[name].values}

    @cached_property
    def _decimal_mark(self) -> str:
        columns = self._columns(*_NUMERIC)
        metric = any(headers.unit_in(table[name].header) == "kg" for table, name in columns)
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
    def _first(columns: list[tuple[Table, str]], cells: set[Cell], fault: str) -> UnreadableError:
        table, name = next((t, n) for t, n in columns if cells.intersection(t[n].values))
        at = int(table[name].map(cells.__contains__, bool).argmax())
        message = f'"{table[name].at(at)}" in column "{table[name].header}" {fault}'
        return UnreadableError(message, table.sheet.name, table.row_number(at))


def _units_beside(table: Table, name: str) -> NDArray[np.str_] | str:
    """The unit of cells that give none: from the header, else a unit column, else pounds."""

    def refuse(message: str) -> UnreadableError:
        header = table[name].header
        return UnreadableError(f'column "{header}" {message}', table.sheet.name, table.header_row)

    if (unit := headers.unit_in(table[name].header)) == "other":
        raise refuse(_OTHER_UNIT)
    if unit:
        return unit
    say_which = "Add (lb) or (kg) to the header."
    counted = any(re.search("quantity|qty", headers.squash(header)) for header in table.headers)
    for column in table.others():
        key = headers.squash(column.header)
        if "unit" in key or "uom" in key:
            units = column.map(lambda cell: headers.unit_in(text(cell)) or "", "U5")
            if not counted or "weight" in key:
                if (units == "other").any():
                    raise refuse(
                        f'has units other than lb and kg in "{column.header}". {say_which}'
                    )
                return units
            if (units == "kg").any():
                raise refuse(f'may or may not be in the kg of "{column.header}". {say_which}')
    if any(re.search(r"\b(kgs?|kilo\w*)\b", " ".join(row), re.I) for row in table.titles):
        raise refuse(f"gives no unit, and the title mentions kilograms. {say_which}")
    return "lb"
