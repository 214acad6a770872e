"""A table's figures as numbers, and its weights in pounds."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from foodbank.intake.findings import Findings
from foodbank.intake.formats.cells import Cell, Column, Figures, Mask, UnreadableError, text
from foodbank.intake.meanings import UNIT_HEADER
from foodbank.intake.table import Table
from foodbank.intake.values.numbers import decimal_mark
from foodbank.intake.values.parsed import figures_under, numbers_in
from foodbank.intake.values.storage import says_nothing
from foodbank.intake.values.units import LB_PER, METRIC, OTHER, TON, unit_alone, unit_in

DECIMALS = 6  # of a pound, which is far below any scale and above the error of a conversion


def is_dash(cell: Cell) -> bool:
    """Say whether a cell is blank, or the dash that an accounting format shows for nothing."""
    return text(cell) in ("", "-", "–", "—")


def numbers_of(table: Table, column: Column) -> Figures:
    """Return a column's numbers under the file's decimal mark, with NaN where there is none."""
    return figures_under(column, table.conventions.decimal_mark or ".")


def own_units(column: Column) -> NDArray[np.object_] | None:
    """Return the unit that each cell states, as in "12 kg", or None if no cell states one."""
    units = [number.unit or "" for number in numbers_in(column)]
    return np.array(units, object)[column.codes] if any(units) else None


def mark_of_optional(table: Table, column: Column) -> str | None:
    """Return the decimal mark of a column that has no say in the file's, or None if it is open."""
    metric = unit_in(column.header) in METRIC
    return (
        table.conventions.decimal_mark
        or decimal_mark(numbers_in(column), table.sheet.separator, metric)
        or table.options.decimal_mark
    )


def counts_in(table: Table, position: int) -> Figures:
    """Return a column of people or packages. A number with a unit of weight is no count."""
    column = table.columns[position]
    values, units = numbers_of(table, column), own_units(column)
    return values if units is None else np.where(units == "", values, np.nan)


def sum_of_parts(table: Table, by_part: Figures) -> Figures:
    """Return each row's sum. A blank part is 0, but all blank or one unreadable gives NaN."""
    blank = np.column_stack([table.columns[at].map(is_dash, bool) for at in table.parts])
    return np.where(blank.all(axis=1), np.nan, np.where(blank, 0, by_part).sum(axis=1))


def pounds_in(table: Table, position: int, findings: Findings) -> Figures:
    """Return a weight column in pounds. A cell's own unit beats a unit column and the layout's."""
    column = table.columns[position]
    values, own = numbers_of(table, column), own_units(column)
    weighed = ~np.isnan(values)
    beside = _units_beside(table, position, weighed if own is None else weighed & (own == ""))
    if own is None and isinstance(beside, str):
        codes, units = np.zeros(len(values), int), [beside]
    else:
        codes, units = pd.factorize(beside if own is None else np.where(own == "", beside, own))
    factors = np.ones(len(units))
    for code in np.flatnonzero(np.bincount(codes[weighed])).tolist():
        unit = _settled(table, column, units[code])
        factors[code] = LB_PER[unit]
        if unit != "lb":
            findings.units[table.sheet.name, position].append(unit)
    pounds: Figures = (values * factors[codes]).round(DECIMALS)
    return pounds


def ask_for_unit(table: Table, column: Column, fault: str, unit: str) -> UnreadableError:
    """Return the refusal of a weight column whose unit is open, with `unit` as the likely cure."""
    return table.refusal(
        f'column "{column.header}" {fault}. Add the unit to the header, or set it in '
        f"foodbank.toml: {table.options.cure('unit', unit)}, say."
    )


def _settled(table: Table, column: Column, unit: str) -> str:
    if unit != TON:
        return unit
    if table.options.unit in ("tonne", "short ton"):
        return str(table.options.unit)
    raise ask_for_unit(table, column, "is in tons, of 2,000 lb or of 1,000 kg", "short ton")


def _units_beside(table: Table, position: int, rows: Mask) -> NDArray[np.object_] | str:
    """Return the unit of the cells that state none: one for all, or one for each row."""
    weight, stated = table.columns[position], table.layout.units.get(table.grid.ids[position])
    unit_at = table.position_of(table.layout.unit_column)
    if unit_at is None or unit_at not in table.columns or unit_in(weight.header):
        return stated or "lb"
    by_row = _units_in_column(table, table.columns[unit_at], weight, rows)
    unsaid = rows & (by_row == "")
    if unsaid.any() and not table.options.unit and (by_row[rows & ~unsaid] != "lb").any():
        row = table.row_number(int(unsaid.argmax()))
        raise ask_for_unit(table, weight, f"has a unit in some rows, and none in row {row}", "lb")
    return np.where(by_row == "", stated or "lb", by_row)


def _units_in_column(
    table: Table, column: Column, weight: Column, rows: Mask
) -> NDArray[np.object_]:
    units = column.map(lambda cell: unit_alone(text(cell)) or "")
    unknown = units == OTHER
    if UNIT_HEADER.within(column.header):
        unknown |= (units == "") & column.map(lambda cell: not says_nothing(text(cell)), bool)
    if (unknown & rows).any() and not table.options.is_own("unit"):
        first = int((unknown & rows).argmax())
        raise table.refusal(
            f'"{column.at(first)[:40]}" in column "{column.header}" is no unit of weight. Give '
            f'the row\'s weight. If "{weight.header}" is one already, say so in foodbank.toml: '
            f"{table.options.cure('unit', 'lb')}.",
            first,
        )
    units[unknown] = ""
    return units
