"""A file's date order and decimal mark: by its own values, else a setting, else its layout."""

import math
from collections.abc import Callable

import numpy as np

from foodbank.intake.findings import Findings
from foodbank.intake.formats.cells import Column, UnreadableError
from foodbank.intake.table import Conventions, Table
from foodbank.intake.values.dates import Readings, date_order
from foodbank.intake.values.numbers import Number, decimal_mark
from foodbank.intake.values.parsed import days_in, numbers_in
from foodbank.intake.values.units import METRIC, unit_in

Columns = list[tuple[Table, Column]]

_UNCLEAR_ORDER = (
    "could be day first or month first. Put the month in the file's name, or set date_order in "
    'foodbank.toml to "mdy", "dmy" or "ymd".'
)
_MIXED_ORDERS = "stands among dates written in another order. Write them all like 2024-03-28."
_SWAPPED = (
    "stands among dates held as text, and Excel seems to have swapped its day and month. Use the "
    "original export, or make every cell a true date."
)
_UNCLEAR_MARK = (
    'could hold a decimal mark or a thousands separator. Set decimal_mark in foodbank.toml to "." '
    'or ",".'
)


def conventions_of(tables: list[Table], findings: Findings) -> Conventions:
    """Return what holds for all tables of a file, and warn where it differs from earlier files."""
    order, mark = _date_order(tables), _decimal_mark(tables)
    layout = tables[0].layout
    if order and layout.date_order not in (None, order) and not tables[0].options.date_order:
        findings.warnings.append(
            f'Its dates are in the order "{order}", and those of earlier files with these headers '
            f'in "{layout.date_order}". Check that it was not saved again with another program.'
        )
    return Conventions(order, mark, tuple(table.sheet.name for table in tables))


def remembering(table: Table) -> Table:
    """Return the table with the order and mark in its layout, if it is the first to prove them."""
    layout, conventions = table.layout, table.conventions
    days = [each for _, column in _date_columns([table]) for each in days_in(column)]
    if not layout.date_order and conventions.date_order and _depend_on_the_order(days):
        proved = date_order(days, table.options.file_name, None)
        if proved == conventions.date_order:
            table = table.with_layout(date_order=proved)
    if not layout.decimal_mark and _prove_a_mark(_numbers([table])):
        table = table.with_layout(decimal_mark=conventions.decimal_mark)
    return table


def _date_columns(tables: list[Table]) -> Columns:
    return [(table, column) for table in tables if (column := table.date_column())]


def _depend_on_the_order(days: list[Readings]) -> bool:
    return any(
        each["mdy"] != each["dmy"] or each["ymd"] not in (None, each["mdy"]) for each in days
    )


def _date_order(tables: list[Table]) -> str | None:
    columns, options = _date_columns(tables), tables[0].options
    days = [each for _, column in columns for each in days_in(column)]
    if not _depend_on_the_order(days):
        return None
    order = (
        date_order(days, options.file_name, options.date_order)
        or _order_of_first_days(columns, days)
        or date_order(days, options.file_name, tables[0].layout.date_order)
    )
    if order is None:
        unclear = _first_cell(
            columns, lambda each: len({*each.values()} - {None}) > 1, _UNCLEAR_ORDER
        )
        mixed = _first_cell(columns, lambda each: len({*each.values()}) > 1, _MIXED_ORDERS)
        raise unclear or mixed or UnreadableError(_MIXED_ORDERS)
    if not tables[0].sheet.separator:
        _require_unswapped(columns, days, order)
    return order


def _order_of_first_days(columns: Columns, days: list[Readings]) -> str | None:
    """Return the order in which every month is its first day, as Excel saves March 2024."""
    if all(table.layout.by_month or "period" in table for table, _ in columns):
        dated = [each for each in days if any(each.values())]
        for order in ("mdy", "dmy"):
            if all((day := each[order]) and day.day == 1 for each in dated):
                return order
    return None


def _require_unswapped(columns: Columns, days: list[Readings], order: str) -> None:
    """Refuse a workbook where Excel made 04/03 a date in its own order and left 15/03 as text."""

    def is_text(each: Readings) -> bool:
        return len({*each.values()}) > 1

    months = {(day.year, day.month) for each in days if is_text(each) and (day := each[order])}
    true_dates = [day for each in days if not is_text(each) and (day := each[order])]
    if all((day.year, day.day) in months for day in true_dates):
        strays = {day for day in true_dates if (day.year, day.month) not in months}
        if error := _first_cell(columns, lambda e: not is_text(e) and e[order] in strays, _SWAPPED):
            raise error


def _first_cell(
    columns: Columns, is_at_fault: Callable[[Readings], bool], fault: str
) -> UnreadableError | None:
    for table, column in columns:
        if error := _refusal(table, column, [is_at_fault(each) for each in days_in(column)], fault):
            return error
    return None


def _refusal(
    table: Table, column: Column, by_value: list[bool], fault: str
) -> UnreadableError | None:
    """Return the refusal at the first row whose value is at fault, if there is one."""
    if not any(by_value):
        return None
    at = int(np.array(by_value)[column.codes].argmax())
    is_a_header = table.layout.form == "months" and column not in table.columns.values()
    message = f'"{column.at(at)}" in column "{column.header}" {fault}'
    return table.refusal(message, None if is_a_header else at)


def _number_columns(tables: list[Table]) -> Columns:
    return [(table, column) for table in tables for column in table.figures().values()]


def _numbers(tables: list[Table]) -> list[Number]:
    return [number for _, column in _number_columns(tables) for number in numbers_in(column)]


def _prove_a_mark(numbers: list[Number]) -> bool:
    """Say whether any cell is a number under one decimal mark only, as 12.5 is."""
    return any(math.isnan(number.point) != math.isnan(number.comma) for number in numbers)


def _is_open(number: Number) -> bool:
    return abs(number.point - number.comma) > 0


def _decimal_mark(tables: list[Table]) -> str | None:
    columns, numbers, options = _number_columns(tables), _numbers(tables), tables[0].options
    is_proved = _prove_a_mark(numbers)
    if not is_proved and not any(map(_is_open, numbers)):
        return None
    before = None if options.decimal_mark else tables[0].layout.decimal_mark
    if before and not is_proved:
        return before
    is_metric = any((unit_in(column.header) or options.unit) in METRIC for _, column in columns)
    shown = decimal_mark(numbers, tables[0].sheet.separator, is_metric)
    if mark := shown or options.decimal_mark:
        return mark
    errors = (_refusal(t, c, list(map(_is_open, numbers_in(c))), _UNCLEAR_MARK) for t, c in columns)
    raise next(filter(None, errors), UnreadableError(f"a number {_UNCLEAR_MARK}"))
