"""The pandera schema of each file type. It declares every column, and checks every value.

The readers pass on a cell that they cannot read: as UNREADABLE in a column of numbers, as NaT in
the date, and as its own text elsewhere. A check's error completes a sentence about the cell.
"""

import math
import re
from collections.abc import Callable
from datetime import date
from functools import cache

import numpy as np
import pandas as pd
import pandera.pandas as pa

from foodbank.columns import STORAGES, ColumnSpec
from foodbank.delivery_days import parse_closed, parse_delivery_days
from foodbank.intake.file_types import FileType
from foodbank.reconcile.items import LONGEST_ITEM
from foodbank.validation import MOST_POUNDS, NOT_NEGATIVE

UNREADABLE = math.inf
CALENDAR_PARSERS: dict[str, Callable[[str], object]] = {
    "delivery_days": parse_delivery_days,
    "closed": parse_closed,
}

# Case weights are rounded, and so are totals. A larger gap than both of these is a typing error.
CASES_SLACK_SHARE = 0.02
CASES_SLACK_LB = 0.5
_LONGEST_ID = 500  # characters, which the database can still index
# No row of one food comes near these, and a barcode in the wrong cell is far above them.
_MOST_CASES = 1e6
_MOST_LB_IN_STOCK = 5e7
# How a spreadsheet writes a number of 12 or more digits into a CSV file, as in 8.52345E+11.
_ROUNDED_NUMBER = re.compile(r"\d([.,]\d+)?E\+\d\d+", re.IGNORECASE)

NOT_A_NUMBER = "is not a number."
NOT_A_LIMIT = "is not a number of pounds. Enter pounds a month, Yes for no limit, or No for none."
NOT_ONE_DATE = "is not one date. Write it like 2024-03-28, or leave it blank."
NOT_A_MONTH = "is not one month of one year. Write it like 2024-03."
NOT_A_CALENDAR = "is no calendar."
NO_SIZE = "gives no people and no demand. Enter a number, 0 if the agency is closed."
NO_COUNTY = 'gives no county, which need_by = "county" goes by. Enter the agency\'s county.'
NO_NEED = "gives no people and no demand. Enter the county's need, or delete the row."
BY_COUNTY_INSTEAD = (
    'To go by the counties\' need instead, set need_by = "county" in foodbank.toml: then an agency '
    "needs only its county."
)
NO_NAME = "names no {}. Fill it in, or label the row Total if it is one."
NO_CASE_WEIGHT = "cases have no weight. Enter the pounds, or the weight of one case."
CONTRADICTION = "is not the cases times the case weight. Correct one of the three."
TOO_MANY_CASES = "is too many cases to be true. If it is a barcode, enter the cases in its place."
NEGATIVE_CASES = "is below zero. Enter the number of cases, or 0 for none."

_ROUNDED_ITEM = (
    "is an item code that a spreadsheet has rounded, so its last digits are lost. Use the "
    "workbook (.xlsx) or the original export in place of this file, or type the code in full."
)
_LONG_ITEM = f"is too long for an item code. Shorten it to {LONGEST_ITEM} characters or fewer."
TOO_MUCH_STOCK = "is too large to be true. If it is a barcode, enter the weight in its place."
_NOT_STORAGE = "is no storage that foodbank knows. Write dry, chilled or frozen, or leave it blank."
_PLAUSIBLE = pa.Check(
    lambda values: (values.abs() <= MOST_POUNDS) | np.isinf(values),
    error="is too large to be true.",
)


@cache
def schema_for(file_type: FileType, need_by: str = "agency") -> pa.DataFrameSchema:
    """Return the schema of a type's rows, each of which also says where in the file it stood."""
    declared = {"row_number": pa.Column(int)}
    declared |= {spec.name: _column(spec) for spec in file_type.columns if not spec.is_helper}
    if file_type.is_dated:
        declared["part"] = pa.Column(int, description="Which of the row's weight columns it is.")
    declared["sheet"] = pa.Column(object, nullable=True)
    return pa.DataFrameSchema(
        declared, _row_checks(file_type, need_by), strict=True, name=file_type.name
    )


def _column(spec: ColumnSpec) -> pa.Column:
    if spec.holds == "day":
        return pa.Column("datetime64[s]", description=spec.description)
    if checks := _number_checks(spec):
        return pa.Column(float, checks, nullable=True, description=spec.description)
    return pa.Column(object, _text_checks(spec), nullable=True, description=spec.description)


def _number_checks(spec: ColumnSpec) -> list[pa.Check]:
    if not spec.is_number:
        return []
    unreadable = NOT_A_LIMIT if spec.holds == "limit" else NOT_A_NUMBER
    checks = [pa.Check(lambda values: values != UNREADABLE, error=unreadable), _PLAUSIBLE]
    # Cases take the sign of their pounds, so a return has negative cases.
    return checks if spec.may_be_negative or spec.holds == "cases" else [*checks, NOT_NEGATIVE]


def _text_checks(spec: ColumnSpec) -> list[pa.Check]:
    match spec.holds:
        case "storage":
            return [_each_value(STORAGES.__contains__, _NOT_STORAGE)]
        case "last day":
            return [_each_value(lambda value: isinstance(value, date), NOT_ONE_DATE)]
        case "month":
            return [_each_value(lambda value: isinstance(value, date), NOT_A_MONTH)]
        case "agency id":
            return [_each_value(lambda value: len(str(value)) <= _LONGEST_ID, "is too long.")]
        case "item":
            return [
                _each_value(lambda code: not _ROUNDED_NUMBER.fullmatch(str(code)), _ROUNDED_ITEM),
                _each_value(lambda code: len(str(code)) <= LONGEST_ITEM, _LONG_ITEM),
            ]
        case "delivery days" | "closed days":
            return [_each_value(lambda cell: not calendar_fault(spec.name, cell), NOT_A_CALENDAR)]
    return []


def _each_value(is_sound: Callable[[object], bool], error: str) -> pa.Check:
    """Return a check that tries each distinct value once, however many rows hold it."""

    def check(values: pd.Series) -> pd.Series:
        wrong = [value for value in values.unique() if not (pd.isna(value) or is_sound(value))]
        return ~values.isin(wrong) if wrong else pd.Series(True, values.index)

    return pa.Check(check, error=error, ignore_na=False)


def calendar_fault(name: str, cell: object) -> str:
    """Return what is wrong with a cell of delivery_days or closed, or "" if it can be read."""
    try:
        CALENDAR_PARSERS[name](str(cell))
    except ValueError as error:
        return str(error)
    return ""


def _row_checks(file_type: FileType, need_by: str) -> list[pa.Check]:
    if file_type.lists_counties:
        return [_row_check(_has_size, NO_NEED)]
    if file_type.lists_agencies and need_by == "county":
        return [_row_check(lambda rows: _has_size(rows) | rows.county.notna(), NO_COUNTY)]
    if file_type.lists_agencies:
        return [_row_check(_has_size, NO_SIZE)]

    checks = [_row_check(_has_weight, NO_CASE_WEIGHT), _row_check(_cases_agree, CONTRADICTION)]
    checks.append(_row_check(_has_few_enough_cases, TOO_MANY_CASES))
    if not file_type.by_name["pounds"].may_be_negative:
        checks.append(_row_check(_has_no_negative_cases, NEGATIVE_CASES))
        checks.append(_row_check(_has_few_enough_pounds, TOO_MUCH_STOCK))
    if names := list(file_type.named_by):
        message = NO_NAME.format(" or ".join(names))
        checks.append(_row_check(lambda rows: rows[names].notna().any(axis=1), message))
    return checks


def _row_check(is_sound: Callable[[pd.DataFrame], pd.Series], error: str) -> pa.Check:
    return pa.Check(is_sound, error=error, ignore_na=False)


def _has_size(rows: pd.DataFrame) -> pd.Series:
    return rows.people.notna() | rows.demand_lb.notna()


def _cases_agree(rows: pd.DataFrame) -> pd.Series:
    gap = (rows.cases * rows.case_lb - rows.pounds).abs()
    slack = np.maximum(CASES_SLACK_LB, CASES_SLACK_SHARE * rows.pounds.abs())
    return ~(np.isfinite(gap) & (gap > slack))


def _has_few_enough_cases(rows: pd.DataFrame) -> pd.Series:
    """A Quantity that only stands beside the pounds may be in any unit, and is not judged."""
    gives_the_pounds = rows.pounds.isna() | rows.case_lb.notna()
    return ~(gives_the_pounds & rows.cases.abs().between(_MOST_CASES, MOST_POUNDS, "right"))


def _has_no_negative_cases(rows: pd.DataFrame) -> pd.Series:
    """Where a row has pounds, their own check speaks."""
    return ~(rows.pounds.isna() & (rows.cases < 0))


def _has_few_enough_pounds(rows: pd.DataFrame) -> pd.Series:
    is_too_much = rows.pounds.between(_MOST_LB_IN_STOCK, MOST_POUNDS, "right")
    return ~(is_too_much & _has_few_enough_cases(rows))


def _has_weight(rows: pd.DataFrame) -> pd.Series:
    """Return which rows have pounds, or cases of an item whose receipts may show their weight."""
    weighed = rows.pounds.notna()
    return weighed if weighed.all() else weighed | rows["item"].notna()
