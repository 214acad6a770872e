"""Warnings about what looks odd in a file that was read. None of them changes a row."""

import re

import numpy as np
import pandas as pd

from foodbank.intake import meanings
from foodbank.intake.findings import Findings
from foodbank.intake.formats.cells import Column, text
from foodbank.intake.headings import squash
from foodbank.intake.options import toml
from foodbank.intake.rows.row_filter import holding
from foodbank.intake.table import Table
from foodbank.intake.values.storage import yes_or_no
from foodbank.intake.values.units import spaced
from foodbank.words import amount, some

_LOOKS_LIKE = {"capacity_lb": "capacit", "demand_lb": "demand", "period": "date$|month$|period$"}
_NOTES = meanings.Words("notes?|comments?|remarks?|memo")
_ASKS_IF_NON_FOOD = meanings.Words("(?:is ?)?(?:non ?|not )food(?: (?:item|product|flag))?")
_ASKS_IF_FOOD = meanings.Words("is ?food")
_A_WEEK = meanings.Words("week(?: ending| of| starting| beginning| no| number)?|wk")
# Each is a pattern, with parts of it that are quick to look for in a million cells.
_ENTERED_IN_ERROR = (
    r"\b(in error|by mistake|duplicate|do not count|never (came|arrived)|void(ed)?)\b",
    ("error", "mistake", "duplicate", "count", "never", "void"),
)
_NO_LONGER_OPEN = (
    r"\b(closed(?! (on |pantry|for |\w+day))|inactive|shut down|no longer|suspended)\b",
    ("closed", "inactive", "shut", "longer", "suspended"),
)
# Rows this many days from all others are likely mistyped, if they are at most this share.
_FAR_DAYS = 60
_FEW_ROWS = 0.1
_RECOUNT_WITHIN = 0.25  # A second count of the same food seldom differs by more than this share.


def warn_of_oddities(rows: pd.DataFrame, tables: list[Table], findings: Findings) -> None:
    """Add a warning for each thing in the rows or the unread columns that someone should check."""
    file_type = tables[0].file_type
    if file_type.lists_agencies:
        for table in tables:
            _warn_of_unread_census_columns(table, findings)
    elif file_type.is_dated and not rows.empty:
        if file_type.is_supply:
            _warn_of_non_food(rows, tables[0], findings)
        if file_type.flow:
            _warn_of_far_dates(rows, tables, findings)
            for table in tables:
                _warn_of_rows_marked_non_food(table, rows, findings)
        else:
            for table in tables:
                _warn_of_recounts(table, rows, findings)
        if file_type.is_supply:
            _warn_of_receivers(tables, findings)
    for table in tables:
        _warn_of_remarks(table, rows, findings)


def _warn_of_remarks(table: Table, rows: pd.DataFrame, findings: Findings) -> None:
    """Warn of free text that doubts a row. It cannot settle whether the row counts."""
    is_census = table.file_type.lists_agencies
    pattern, clues = _NO_LONGER_OPEN if is_census else _ENTERED_IN_ERROR
    for at, column in table.labels().items():
        is_name = is_census and at == table.positions.get("agency_name")
        is_free_text = is_name or _NOTES.within(column.header)
        if not is_free_text or (table.sheet.name, at) in findings.uses or not column.holds(*clues):
            continue
        said = column.map(lambda cell: bool(re.search(pattern, text(cell), re.I)), bool)
        counted = np.isin(table.grid.row_numbers, rows.row_number[rows.sheet == table.sheet.name])
        if places := np.flatnonzero(said & counted).tolist():
            more = f", as do {len(places) - 1:,} more like it" if len(places) > 1 else ""
            message = f'says "{column.at(places[0])[:60]}", and counts{more}.'
            findings.warn(table, places[0], f"{message} If it should not, delete it.")


def _warn_of_recounts(table: Table, rows: pd.DataFrame, findings: Findings) -> None:
    """Warn of two rows of a count that differ only in their figures, and by little."""
    its = rows[rows.sheet == table.sheet.name]
    places = np.searchsorted(table.grid.row_numbers, its.row_number)
    figures = [*table.figures().values(), table.get("cases")]
    cells = [column.codes[places] for column in table.columns.values() if column not in figures]
    sizes = its.pounds.fillna(its.cases)
    before = sizes.groupby([its.part, *cells]).shift()
    is_near = (sizes != before) & ((sizes - before).abs() <= _RECOUNT_WITHIN * before)
    if again := places[is_near].tolist():
        fault = "may be a recount of an earlier row, and is added to it."
        cure = "If it is, delete the earlier row. If not, add a column that tells their bins apart."
        findings.warn_of_rows(table, again, fault, cure)


def _warn_of_unread_census_columns(table: Table, findings: Findings) -> None:
    for column in table.others().values():
        findings.warnings += [
            f'Column "{column.header}" was not read. If it is {name}, map it under [columns].'
            for name, pattern in _LOOKS_LIKE.items()
            if name not in table and re.search(pattern, squash(column.header))
        ]
        if _A_WEEK.fill(column.header):
            findings.warnings.append(
                f"Column \"{column.header}\" suggests one week's figures. They count as a month's."
            )


def _warn_of_receivers(tables: list[Table], findings: Findings) -> None:
    def names_a_receiver(column: Column) -> bool:
        return meanings.RECEIVER.fill(column.header) and spaced(column.header) != "to"

    findings.warnings += [
        f'It has a column "{column.header}" and none for a donor. Its rows count as '
        "food that came in. If they went out, take the file out and forget it."
        for table in tables
        for column in filter(names_a_receiver, table.others().values())
        if "donor" not in table
    ]


def _warn_of_non_food(rows: pd.DataFrame, table: Table, findings: Findings) -> None:
    categories = [each for each in rows.category.unique() if isinstance(each, str)]
    if not (named := list(filter(meanings.NON_FOOD.within, categories))):
        return
    sums = rows[rows.category.isin(named)].groupby("category").pounds.sum()
    cure = "list the others under [sum_columns]"
    if "category" in table:
        header = table.as_setting(table.positions["category"])
        cure = f"under [row_filter], {header} = {{ not = {toml(named[:20])} }}"
    shown = some([f'"{name}" ({amount(pounds)} lb)' for name, pounds in sums.items()])
    counts, it = ("counts", "it") if len(sums) == 1 else ("count", "them")
    findings.warnings.append(
        f"{shown} may not be food, and {counts} as supply. To leave {it} out, in foodbank.toml: "
        f"{cure}."
    )


def _warn_of_rows_marked_non_food(table: Table, rows: pd.DataFrame, findings: Findings) -> None:
    """Warn of the rows that count though a Yes/No column, such as Is Non Food, says otherwise."""
    for at, column in table.others().items():
        asks_if_non_food = _ASKS_IF_NON_FOOD.fill(column.header)
        if not (asks_if_non_food or _ASKS_IF_FOOD.fill(column.header)):
            continue
        answers = [cell for cell in map(text, column.values) if yes_or_no(cell) is asks_if_non_food]
        numbers = table.grid.row_numbers[holding(column, answers)]
        marked = rows[(rows.sheet == table.sheet.name) & rows.row_number.isin(numbers)]
        if marked.empty:
            continue
        more = f", as do {len(marked) - 1:,} more" if len(marked) > 1 else ""
        pounds = (
            f" That is {amount(marked.pounds.sum())} lb." if marked.pounds.notna().all() else ""
        )
        findings.warn(
            table,
            table.position(marked.row_number.iloc[0]),
            f'is not food by its "{column.header}", and counts as food{more}.{pounds} To leave '
            "such rows out, in foodbank.toml: under [row_filter], "
            f"{table.as_setting(at)} = {{ not = {toml(answers)} }}.",
        )


def _warn_of_far_dates(rows: pd.DataFrame, tables: list[Table], findings: Findings) -> None:
    days = rows.date.to_numpy().astype("datetime64[D]").astype(int)
    days -= days.min()
    rows_on = np.bincount(days)
    distinct = np.flatnonzero(rows_on)
    groups = np.split(distinct, np.flatnonzero(np.diff(distinct) > _FAR_DAYS) + 1)
    sizes = [int(rows_on[group].sum()) for group in groups]
    for group, size in zip(groups, sizes, strict=True):
        if size > max(1, _FEW_ROWS * len(rows)) or 2 * size > max(sizes):
            continue
        far = rows[np.isin(days, group)]
        first = far.iloc[0]
        table = next(table for table in tables if table.sheet.name == first.sheet)
        more = {1: "", 2: ", as is 1 more"}.get(size, f", as are {size - 1:,} more")
        findings.warn(
            table,
            table.position(first.row_number),
            f"is dated {first.date:%Y-%m-%d}, far from the file's other dates{more}. "
            f"Check it: {amount(far.pounds.sum())} lb count in {first.date:%Y-%m}.",
        )
