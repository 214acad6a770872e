"""The pounds, cases and case weight of each row of a table of dated weights."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from foodbank.intake.findings import Findings
from foodbank.intake.formats.cells import Column, Figures, Mask
from foodbank.intake.rows import weights
from foodbank.intake.rows.optional_columns import is_read, only_one
from foodbank.intake.rows.weights import DECIMALS, is_dash
from foodbank.intake.schemas import UNREADABLE
from foodbank.intake.table import Table
from foodbank.intake.values.parsed import numbers_in
from foodbank.intake.values.storage import says_nothing
from foodbank.intake.values.units import LB_PER, units_in


@dataclass(frozen=True, eq=False)
class Measures:
    """The figures of every row of a table, under the layout's sign."""

    pounds: Figures  # NaN where the row gives none, or none that can be read
    by_part: Figures  # the pounds in each of the row's weight columns
    cases: Figures
    case_lb: Figures
    only_cases: Mask  # rows that give cases, and leave the pounds to the item's case weight


def measure(table: Table, findings: Findings) -> Measures:
    """Return each row's figures. Where the pounds are blank, the cases stand for them."""
    by_part, pounds = _stated_pounds(table, findings)
    cases, case_lb = _cases_and_case_weights(table, findings)
    only_cases = np.zeros(len(table), bool)
    if not np.isnan(cases).all():
        only_cases = _has_no_weight(table) & ~np.isnan(cases)
        if table.file_type.is_supply and only_cases.any():
            case_lb = _with_those_of_the_same_item(table, case_lb, only_cases)
        with np.errstate(invalid="ignore"):
            product = np.where(cases == 0, 0, cases * case_lb).round(DECIMALS)
        pounds = np.where(only_cases & np.isfinite(product), product, pounds)
        only_cases &= np.isnan(pounds)
        # A Quantity such as "3 bags" is no fault in a shipment whose pounds are plain.
        if table.file_type.always_reads_cases:
            cases[(cases == UNREADABLE) & np.isnan(case_lb) & ~only_cases] = np.nan
    sign = table.layout.sign or 1
    pounds = sign * pounds + 0.0  # Adding 0 turns -0 into 0.
    signed = np.where(only_cases, sign * cases, np.copysign(cases, pounds)) + 0.0
    cases = np.where(cases == UNREADABLE, UNREADABLE, signed)
    return Measures(pounds, sign * by_part, cases, case_lb, only_cases)


def _with_those_of_the_same_item(table: Table, case_lb: Figures, rows: Mask) -> Figures:
    """Fill in these rows' case weights from the table's other receipts, where those agree."""
    by_item = pd.Series(case_lb).groupby(table.texts("item"))
    lightest, heaviest = (by_item.transform(how).to_numpy(float) for how in ("min", "max"))
    return np.where(rows & np.isnan(case_lb) & (lightest == heaviest), lightest, case_lb)


def _stated_pounds(table: Table, findings: Findings) -> tuple[Figures, Figures]:
    """Return each row's pounds in each weight column, and in all."""
    if "pounds" not in table:
        return np.full((len(table), 1), np.nan), np.full(len(table), np.nan)
    places = table.parts or [table.positions["pounds"]]
    by_part = np.column_stack([weights.pounds_in(table, at, findings) for at in places])
    pounds = weights.sum_of_parts(table, by_part) if table.parts else by_part[:, 0]
    if "multiply_by" in table:
        times = weights.counts_in(table, table.positions["multiply_by"])
        by_part, pounds = by_part * times[:, None], pounds * times
    if "tare" in table:
        tare = weights.pounds_in(table, table.positions["tare"], findings)
        pounds = pounds - np.where(table["tare"].map(is_dash, bool), 0, tare)
    return by_part.round(DECIMALS), pounds.round(DECIMALS)


def _has_no_weight(table: Table) -> Mask:
    places = table.parts or ([table.positions["pounds"]] if "pounds" in table else [])
    blank = np.ones(len(table), bool)
    for at in places:
        blank &= table.columns[at].map(is_dash, bool)
    return blank


def _cases_and_case_weights(table: Table, findings: Findings) -> tuple[Figures, Figures]:
    cases, case_lb = np.full(len(table), np.nan), np.full(len(table), np.nan)
    if column := _column(table, "cases"):
        cases = _figures(table, column, None)
    if column := _column(table, "case_lb"):
        case_lb = _figures(table, column, _unit_of_a_case(table, column))
    elif "tare" not in table and _is_multiplied_by_cases(table):
        case_lb = weights.pounds_in(table, table.positions["pounds"], findings)
    case_lb[case_lb == 0] = np.nan  # Exports write 0 for food that does not come in cases.
    return cases, case_lb


def _is_multiplied_by_cases(table: Table) -> bool:
    return "multiply_by" in table and _column(table, "cases") is table["multiply_by"]


def _column(table: Table, name: str) -> Column | None:
    spec = table.file_type.by_name[name]
    if not is_read(table, spec):
        return None
    return only_one(table, spec, table.optional_positions.get(name, []))


def _unit_of_a_case(table: Table, column: Column) -> str:
    """Return the unit in the case weight's header, else the unit of the row's weight."""
    stated = [unit for unit in LB_PER if unit in units_in(column.header)]
    of_weight = table.layout.units.get(table.layout.columns.get("pounds", ""))
    return stated[0] if stated else of_weight or table.options.unit or "lb"


def _figures(table: Table, column: Column, unit: str | None) -> Figures:
    """Return pounds if the column has a unit, and else a count. A blank is NaN."""
    mark = weights.mark_of_optional(table, column)
    values = []
    for cell, number in zip(column.values, numbers_in(column), strict=True):
        is_open = not mark and abs(number.point - number.comma) > 0
        value = np.nan if is_open or (number.unit and not unit) else number.under(mark or ".")
        if unit:
            value *= LB_PER.get(number.unit or unit, np.nan)
        is_blank = np.isnan(value) and says_nothing(str(cell).strip())
        values.append(UNREADABLE if np.isnan(value) and not is_blank else value)
    return np.array(values, float).round(DECIMALS).take(column.codes)
