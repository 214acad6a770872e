"""The columns that describe a row's food or an agency's calendar, apart from its figures.

While a column's setting is off, a cell that cannot be read is a blank. Otherwise its text is
passed on, for the schema to refuse.
"""

from datetime import date, timedelta

import numpy as np
from numpy.typing import NDArray

from foodbank.columns import ColumnSpec
from foodbank.intake.formats.cells import Cell, Column, text
from foodbank.intake.table import Table
from foodbank.intake.values.dates import date_order, is_placeholder, read_date
from foodbank.intake.values.months import read_month
from foodbank.intake.values.storage import says_nothing, storage_named, yes_or_no
from foodbank.periods import add_months
from foodbank.words import some


def is_checked(table: Table, spec: ColumnSpec) -> bool:
    """Say whether a fault in this column refuses the file."""
    return table.options.is_on(spec.setting) and not spec.never_refuses


def is_read(table: Table, spec: ColumnSpec) -> bool:
    """Say whether the column is read at all. Those of by_kind are kept until it is switched on."""
    return spec.setting == "by_kind" or table.options.is_on(spec.setting)


def only_one(table: Table, spec: ColumnSpec, places: list[int]) -> Column | None:
    """Return the one column at these places. Several are refused if the column is checked."""
    if len(places) > 1 and is_checked(table, spec):
        raise table.doubt(table.either(places, spec.name))
    return table.columns[places[0]] if len(places) == 1 else None


def read_texts(table: Table, spec: ColumnSpec, rows: NDArray[np.intp]) -> NDArray[np.object_]:
    """Return these rows' values in a column of text, storage, dates on food or calendar days."""
    only_one(table, spec, table.optional_positions.get(spec.name, []))
    column = table.get(spec.name) if is_read(table, spec) else None
    if column is None:
        return np.empty(len(rows), object)  # NumPy fills it with None.
    return _values(table, spec, column)[rows]


def _values(table: Table, spec: ColumnSpec, column: Column) -> NDArray[np.object_]:
    match spec.holds:
        case "storage":
            values = column.map(lambda cell: storage_named(text(cell)))
        case "last day":
            column = _without_placeholders(column)
            values = _last_days(table, table.dated(column))
        case "delivery days":
            return column.map(_calendar_text)
        case "closed days":
            return _closures(table, table.dated(column))
        case _:
            return column.texts()
    if not is_checked(table, spec):
        return values
    written = column.map(lambda cell: None if says_nothing(text(cell)) else text(cell))
    return np.where(values.astype(bool), values, written)


def _without_placeholders(column: Column) -> Column:
    values = ["" if is_placeholder(cell) else cell for cell in column.values]
    return Column(column.header, values, column.codes)


def order_of_other_dates(table: Table, column: Column) -> str | None:
    """Return the order of an optional column's dates: the file's own, else what it shows."""
    readings = [read_date(cell) for cell in column.values]
    return table.conventions.date_order or date_order(readings, "", table.options.date_order)


def _last_days(table: Table, column: Column) -> NDArray[np.object_]:
    order = order_of_other_dates(table, column)

    def last_day(cell: Cell) -> date | None:
        year, month = read_month(text(cell)) or (None, 0)
        if year and isinstance(cell, str):  # "March 2025" means the end of that month.
            return add_months(date(year, month, 1), 1) - timedelta(1)
        return _one_day(cell, order)

    return column.map(last_day)


def _one_day(cell: Cell, order: str | None) -> date | None:
    """Return the cell's day. With no order, it must be the same day first or month first."""
    days = {read_date(cell)[each] for each in ([order] if order else ["mdy", "dmy"])}
    return days.pop() if len(days) == 1 else None


def _closures(table: Table, column: Column) -> NDArray[np.object_]:
    """Return the cells as text. A spreadsheet rewrites one day in its own form, so undo that."""
    order = order_of_other_dates(table, column)
    return column.map(lambda c: str(day) if (day := _one_day(c, order)) else _calendar_text(c))


def _calendar_text(cell: Cell) -> str | None:
    """Return the cell's text. A No, as under Closed, is a blank."""
    words = text(cell)
    return None if says_nothing(words) or yes_or_no(words) is False or words == "0" else words


def unused_notices(tables: list[Table]) -> list[str]:
    """Return a notice for each setting that is off while the file has columns that need it."""
    unused: dict[str, dict[str, None]] = {}
    for table in tables:
        for name, places in table.optional_positions.items():
            spec = table.file_type.by_name[name]
            # Items and cases stand in many exports whose owners have no use for pick lists.
            is_telling = spec.setting == "by_kind" or spec.holds == "delivery days"
            if is_telling and not table.options.is_on(spec.setting):
                headers = (f'"{table.headers[at]}"' for at in places)
                unused.setdefault(str(spec.setting), {}).update(dict.fromkeys(headers))
    return [
        f"{some(list(headers))} {'is' if len(headers) == 1 else 'are'} used only with "
        f"{setting} = true in foodbank.toml."
        for setting, headers in unused.items()
    ]
