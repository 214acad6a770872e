"""The rows of a table of dated weights: receipts, shipments, discards or counts."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from foodbank.errors import Problem
from foodbank.intake import schemas
from foodbank.intake.findings import Findings
from foodbank.intake.formats.cells import Column, Figures, Mask
from foodbank.intake.headings import is_count
from foodbank.intake.options import NO_COLUMN
from foodbank.intake.rows.dates import Days, row_days, why_no_day
from foodbank.intake.rows.measures import Measures, measure
from foodbank.intake.rows.optional_columns import is_checked, order_of_other_dates, read_texts
from foodbank.intake.rows.repeated_totals import doubt_repeated_totals
from foodbank.intake.rows.row_filter import Candidates, kept_rows, require_calculated
from foodbank.intake.rows.total_rows import TotalRows, doubt_unmarked_totals, find_total_rows
from foodbank.intake.rows.weighed_rows import account_for_other_rows, weight_cell_at_fault
from foodbank.intake.schemas import UNREADABLE
from foodbank.intake.table import Table
from foodbank.intake.values.agreement import are_whole_cases
from foodbank.intake.values.dates import read_date
from foodbank.intake.values.numbers import is_number
from foodbank.intake.values.units import without_units

_TELLING_COUNTS = 3  # Fewer different figures, such as 1, 2 and 4, divide any pounds by chance.
_UNDATED = "{} is a weight with no date. Give the row its date, or label it Total if it is one."
_FOUND = (
    "{} is food that was found, since this file writes what went out with a minus sign. Take the "
    "row out, and record the food in a count."
)
_NO_PACK_SIZE = "{} holds no pack size such as 24/2 LB. Add one, or add a column of pounds."


def candidates(table: Table) -> Candidates:
    """Return the rows that have a date and a weight and are no totals, with their pounds."""
    unheard = Findings()
    measures = measure(table, unheard)
    rows, _ = _whole_rows(table, _is_dated(table, row_days(table, unheard)), measures, unheard)
    return Candidates(rows, np.where(measures.only_cases, measures.cases, measures.pounds))


def read_rows(table: Table, findings: Findings) -> pd.DataFrame:
    """Return the rows that count, with those whose date or weight the schema must refuse."""
    days, measures = row_days(table, findings), measure(table, findings)
    dated, pounds = _is_dated(table, days), measures.pounds
    whole, totals = _whole_rows(table, dated, measures, findings)
    kept = kept_rows(table, Candidates(whole, pounds), findings)
    faulty = account_for_other_rows(table, whole, kept, dated, measures, totals, findings)
    sound = whole & kept
    doubt_unmarked_totals(table, pounds, whole, kept, findings)
    doubt_repeated_totals(table, pounds, sound, findings)
    _warn_of_weightless_cases(table, np.where(sound, pounds, np.nan), findings)
    _require_calculated_texts(table, sound, findings)
    _require_no_rows_above_the_header(table, findings)
    if table.layout.by_month:
        findings.notices.append("It gives months, so each row counts on its month's first day.")
    return _frame(table, sound, faulty, days, measures)


def _is_dated(table: Table, days: Days) -> Mask:
    return np.ones(len(table), bool) if table.layout.form == "months" else ~np.isnat(days)


def _whole_rows(
    table: Table, dated: Mask, measures: Measures, findings: Findings
) -> tuple[Mask, TotalRows]:
    whole = dated & (~np.isnan(measures.pounds) | measures.only_cases)
    whole[table.grid.split_rows] = False
    totals = find_total_rows(table, whole, measures.pounds, findings)
    return whole & ~totals.labelled & ~totals.summing, totals


def _frame(table: Table, sound: Mask, faulty: Mask, days: Days, measures: Measures) -> pd.DataFrame:
    rows, parts, pounds = _one_for_each_weight(table, sound, faulty, measures)
    values: dict[str, Any] = {
        "date": days[parts if table.layout.form == "months" else rows].astype("datetime64[s]"),
        "pounds": np.where(np.isnan(pounds) & ~measures.only_cases[rows], UNREADABLE, pounds),
        "cases": measures.cases[rows],
        "case_lb": measures.case_lb[rows],
    }
    specs = [spec for spec in table.file_type.columns if not spec.is_helper]
    for spec in specs:
        if spec.name not in values:
            values[spec.name] = read_texts(table, spec, rows)
    if table.layout.form in ("months", "categories"):  # The row's cases are those of no one part.
        values["cases"] = np.full(len(rows), np.nan)
    if table.layout.form == "categories" and "category" not in table:
        names = [without_units(table.headers[at]) for at in table.parts]
        values["category"] = np.array(names, object)[parts]
    if "agency_id" in values:
        values |= id_and_name(values["agency_id"], values["agency_name"])
    columns = {
        s.name: pd.Series(values[s.name], dtype=values[s.name].dtype, copy=False) for s in specs
    }
    numbers = table.grid.row_numbers[rows]
    return pd.DataFrame({"row_number": numbers, **columns, "part": parts}, copy=False)


def id_and_name(
    ids: NDArray[np.object_], names: NDArray[np.object_]
) -> dict[str, NDArray[np.object_]]:
    """Return the columns agency_id and agency_name, each standing in where the other is blank."""
    return {
        "agency_id": np.where(pd.isna(ids), names, ids),
        "agency_name": np.where(pd.isna(names), ids, names),
    }


def _one_for_each_weight(
    table: Table, sound: Mask, faulty: Mask, measures: Measures
) -> tuple[NDArray[np.intp], NDArray[np.intp], NDArray[np.float64]]:
    """Return the position, the part and the pounds of each weight that becomes a row."""
    if table.layout.form not in ("months", "categories"):
        rows = np.flatnonzero(sound | faulty)
        return rows, np.zeros(len(rows), np.intp), measures.pounds[rows]
    by_part = measures.by_part.copy()
    given = ~np.isnan(by_part)
    if table.file_type.flow:  # No food moved where a part is 0, but a count of 0 is a count.
        given &= by_part != 0
    given &= sound[:, None]
    given[faulty, 0], by_part[faulty, 0] = True, measures.pounds[faulty]
    rows, parts = np.nonzero(given)
    return rows, parts, by_part[rows, parts]


def word_fault(table: Table, position: int, name: str, message: str) -> Problem | None:
    """Return a failure of the schema in the file's own terms, or None if another one says it."""
    if name == "date":
        return _date_fault(table, position)
    is_negative = message == schemas.NEGATIVE_CASES or (
        name == "pounds" and "is negative" in message
    )
    if is_negative and table.layout.sign == -1:
        return table.problem(position, weight_cell_at_fault(table, position), _FOUND)
    if name == "pounds" or message in (schemas.CONTRADICTION, schemas.TOO_MUCH_STOCK):
        return _weight_fault(table, position, message)
    if message in (schemas.NO_CASE_WEIGHT, schemas.TOO_MANY_CASES, schemas.NEGATIVE_CASES):
        return table.problem(position, "cases", f"{{}} {message}")
    if not name:
        named = next((each for each in table.file_type.named_by if table.get(each)), "")
        return table.problem(position, named, f"the row {message}")
    if message == schemas.NOT_ONE_DATE:
        column = table.get(name)
        if column and not order_of_other_dates(table, column):
            message += " If day and month could be swapped, set date_order."
    return table.problem(position, name, f"{{}} {message}")


def _date_fault(table: Table, position: int) -> Problem | None:
    if cell := table["date"].at(position):
        return table.problem(position, "date", f"{{}} {why_no_day(table, cell)}")
    column = weight_cell_at_fault(table, position)
    if column.at(position) and not is_number(column.at(position)):
        return None
    return table.problem(position, column, _UNDATED)


def _weight_fault(table: Table, position: int, message: str) -> Problem:
    column = weight_cell_at_fault(table, position)
    if message == schemas.NOT_A_NUMBER and table.layout.form == "packs":
        is_description = column is table["pounds"]
        return table.problem(
            position, column, _NO_PACK_SIZE if is_description else f"{{}} {message}"
        )
    if message == schemas.CONTRADICTION:
        cases, case_lb = (table.get(name) for name in ("cases", "case_lb"))
        if cases and case_lb:
            message = (
                f'is not "{cases.header}" times "{case_lb.header}", which is {cases.at(position)} '
                f"× {case_lb.at(position)}. Correct one of the three. If the column is no case "
                f"weight, in foodbank.toml: {table.options.cure('case_lb', NO_COLUMN, 'columns')}."
            )
    return table.problem(position, column, f"{{}} {message}")


def _warn_of_weightless_cases(table: Table, pounds: Figures, findings: Findings) -> None:
    """Warn of a weight of 0 beside some cases. Exports write that when they lack a case weight."""
    if not (weightless := pounds == 0).any():
        return
    counts = (column for column in table.others().values() if _holds_cases(table, column, pounds))
    if (cases := table.get("multiply_by") or table.get("cases") or next(counts, None)) is None:
        return
    rows = weightless & (table.sizes_in(cases) > 0)
    if places := np.flatnonzero(rows).tolist():
        message = f'counts as 0 lb, though its "{cases.header}" is {cases.at(places[0])}.'
        findings.warn_of_rows(table, places, message, "Enter the pounds, or 0 cases for no food.")


def _holds_cases(table: Table, column: Column, pounds: Figures) -> bool:
    """Say whether a column counts cases, by its header or since it divides the pounds evenly."""
    counts = table.sizes_in(column)
    is_varied = len(set(counts[(counts > 1) & (np.abs(pounds) > 0)])) >= _TELLING_COUNTS
    return is_count(column.header) or (is_varied and are_whole_cases(pounds, counts))


def _require_calculated_texts(table: Table, rows: Mask, findings: Findings) -> None:
    if table.sheet.separator:
        return
    for spec in table.file_type.columns:
        is_text = spec.holds in ("text", "agency id", "item") and not spec.is_helper
        if is_text and is_checked(table, spec) and (column := table.get(spec.name)):
            require_calculated(table, column, rows, findings)


def _require_no_rows_above_the_header(table: Table, findings: Findings) -> None:
    date_at, pounds_at = table.positions.get("date", -1), table.positions.get("pounds", -1)
    for number, row in enumerate(table.grid.titles, start=1):
        cells = dict(enumerate(row))
        if any(read_date(cells.get(date_at, "")).values()) and is_number(cells.get(pounds_at, "")):
            noun = table.file_type.row_noun
            message = f"a {noun} stands above the header. Move the header to the top."
            findings.problems.append(Problem(message, table.sheet.name, number))
