"""A column's distinct cells as numbers or days. Inference and reading share one parse of each."""

from weakref import WeakKeyDictionary

import numpy as np

from foodbank.intake.formats.cells import Column, Figures
from foodbank.intake.values.dates import Readings, read_day
from foodbank.intake.values.numbers import Number, decimal_mark, read_number

_numbers: WeakKeyDictionary[Column, list[Number]] = WeakKeyDictionary()
_days: WeakKeyDictionary[Column, list[Readings]] = WeakKeyDictionary()


def numbers_in(column: Column) -> list[Number]:
    """Return each of the column's distinct values as a number under either decimal mark."""
    if column not in _numbers:
        _numbers[column] = [read_number(cell) for cell in column.values]
    return _numbers[column]


def days_in(column: Column) -> list[Readings]:
    """Return each of the column's distinct values as a day under every date order."""
    if column not in _days:
        _days[column] = [read_day(cell) for cell in column.values]
    return _days[column]


def figures_under(column: Column, mark: str) -> Figures:
    """Return each row's number under a decimal mark, or NaN where it is blank or unreadable."""
    return np.array([number.under(mark) for number in numbers_in(column)], float).take(column.codes)


def rough_figures(column: Column, separator: str) -> Figures:
    """Return numbers that only serve to compare columns, so an open decimal mark is no fault."""
    usual = "," if separator == ";" else "."
    return figures_under(column, decimal_mark(numbers_in(column), separator, False) or usual)
