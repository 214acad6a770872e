"""What was made of each sheet, column and row of a file, and what in it looks odd."""

import hashlib
import re

import numpy as np
import pandas as pd

from foodbank.intake.formats.cells import Column, text
from foodbank.intake.layout import forms, meanings
from foodbank.intake.layout.findings import Findings
from foodbank.intake.layout.headers import squash
from foodbank.intake.layout.sheets import Contents
from foodbank.intake.layout.table import Table
from foodbank.intake.options import Kind, ReadOptions, toml
from foodbank.intake.values.months import MONTHS
from foodbank.intake.values.numbers import is_number
from foodbank.intake.values.units import spaced, without_units
from foodbank.words import amount, count, some

_LOOKS_LIKE = {"capacity_lb": "capacit", "demand_lb": "demand", "period": "date$|month$|period$"}
_NOTES = meanings.Words("notes?|comments?|remarks?|memo")
_REMARKS = {  # A pattern, and parts of it that are quick to look for
    "donations": (
        r"\b(in error|by mistake|duplicate|do not count|never (came|arrived)|void(ed)?)\b",
        ("error", "mistake", "duplicate", "count", "never", "void"),
    ),
    "census": (
        r"\b(closed(?! (on |pantry|for |\w+day))|inactive|shut down|no longer|suspended)\b",
        ("closed", "inactive", "shut", "longer", "suspended"),
    ),
}
_MOST_VALUES_SHOWN = 4
_FAR_DAYS = 60


def layout_of(contents: Contents, kind: Kind) -> str:
    """Next month's export has the same, though its sheets or columns are named for other months."""

    def timeless(name: str) -> str:
        return " ".join(word for word in spaced(name).split() if word not in MONTHS)

    sheets = {
        (timeless(t.sheet.name), *sorted({*map(timeless, t.headers)} - {""}))
        for t in contents.tables
    }
    described = (kind, sorted(sheets), sorted({timeless(name) for name in contents.left}))
    return hashlib.sha256(repr(described).encode()).hexdigest()[:16]


def size_unit(table: Table) -> str:
    return "people" if "people" in table else "lb"


def account_of(
    contents: Contents, rows: pd.DataFrame, options: ReadOptions, findings: Findings
) -> list[str]:
    lines: list[str] = []
    previous: list[str] = []
    several = len(contents.tables) > 1
    for table in contents.tables:
        name = table.sheet.name
        its = rows[rows.sheet == name] if several else rows
        sizes = its[next(n for n in ("pounds", "people", "demand_lb") if n in table)].to_numpy()
        places = np.searchsorted(table.row_numbers, its.row_number)
        columns = [
            f"Column {_named(table, at)}: {_use(table, at, options)}"
            f"{'' if several else _split(table, at, places, sizes)}."
            for at in table.columns
        ]
        if name:
            held = count(its.row_number.nunique(), "row")
            held += f" with {amount(np.nansum(sizes))} {size_unit(table)}"
            lines.append(
                f'Sheet "{name}": read, {held}{", in the same columns" * (columns == previous)}.'
            )
        lines += columns * (columns != previous)
        previous = columns
        lines += [
            findings.about_left_out(sheet, why, size_unit(table))
            for sheet, why in findings.left_out
            if sheet == name
        ]
    return lines + [f'Sheet "{name}": left, since {why}.' for name, why in contents.left.items()]


def _named(table: Table, at: int) -> str:
    return f'"{table.headers[at][:80]}"' if table.headers[at] else f"{at + 1}, with no header"


def _use(table: Table, at: int, options: ReadOptions) -> str:
    name = next((name for name, place in table.positions.items() if place == at), None)
    by_kind = next((name for name, found in table.kind_columns.items() if at in found), None)
    units = some(list(dict.fromkeys(table.units.get(at, ()))))
    converted = f", from {units}" if units else ""
    if at in table.parts:
        header = table.headers[at]
        if table.form.name in ("months", "categories"):
            of = forms.month_in(header) if table.form.name == "months" else without_units(header)
            return f"used as pounds of {of}{converted}"
        return f"added into {'people' if 'people' in table else 'pounds'}{converted}"
    if name in ("multiply_by", "tare"):
        return "taken off the pounds" if name == "tare" else "multiplies the pounds"
    if name:
        return f"used as {name}{converted}"
    if by_kind and (options.by_kind or at not in table.uses):
        return f"used as {by_kind}" if options.by_kind else f"kept as {by_kind}, for by_kind"
    return table.uses.get(at, "left")


def _split(table: Table, at: int, places: np.ndarray, sizes: np.ndarray) -> str:
    """How a column that was left divides what was read, if it has only a few words."""
    column: Column = table.columns[at]
    if at not in table.others() or at in table.uses or len(column.values) > 3 * _MOST_VALUES_SHOWN:
        return ""
    sums = pd.Series(sizes).groupby(column.map(text)[places]).sum()
    if not 1 < len(sums) <= min(_MOST_VALUES_SHOWN, len(places) - 1) or any(
        map(is_number, sums.index)
    ):
        return ""
    parts = [
        f"{value[:30] or 'blank'} ({amount(size)} {size_unit(table)})"
        for value, size in sums.items()
    ]
    return f". Its rows all count: {some(parts)}"


def warn_of_remarks(table: Table, rows: pd.DataFrame, kind: Kind, findings: Findings) -> None:
    """Free text cannot settle whether a row counts, but someone should look."""
    numbers = rows.row_number[rows.sheet == table.sheet.name]
    pattern, clues = _REMARKS[kind]
    for at, column in table.labels().items():
        free = _NOTES.within(column.header) or at == table.positions.get("agency_name")
        if free and at not in table.uses and column.holds(*clues):
            said = column.map(lambda cell: bool(re.search(pattern, text(cell), re.I)), bool)
            places = np.flatnonzero(said & np.isin(table.row_numbers, numbers))
            if len(places):
                first, more = int(places[0]), f", as do {len(places) - 1:,} more like it"
                message = f'says "{column.at(first)[:60]}", and counts{more * (len(places) > 1)}.'
                findings.warn(table, first, f"{message} If it should not, delete it.")


def warn_of_census(table: Table, findings: Findings) -> None:
    for column in table.others().values():
        for name, pattern in _LOOKS_LIKE.items():
            if name not in table and re.search(pattern, squash(column.header)):
                findings.warnings.append(
                    f'Column "{column.header}" was not read. '
                    f"If it is {name}, map it under [columns]."
                )
        if meanings.Words("week(?: ending| of| starting| beginning| no| number)?|wk").fill(
            column.header
        ):
            findings.warnings.append(
                f"Column \"{column.header}\" suggests one week's figures. They count as a month's."
            )


def warn_of_receipts(rows: pd.DataFrame, tables: list[Table], findings: Findings) -> None:
    if rows.empty:
        return
    _warn_of_non_food(rows, tables[0], findings)
    _warn_of_far_dates(rows, {table.sheet.name: table for table in tables}, findings)
    for table in tables:
        for column in table.others().values():
            receives = meanings.RECEIVER.fill(column.header) and spaced(column.header) != "to"
            if receives and "donor" not in table:
                findings.warnings.append(
                    f'It has a column "{column.header}" and none for a donor. Its rows count as '
                    "food that came in. If they went out, take the file out and forget it."
                )


def _warn_of_non_food(rows: pd.DataFrame, table: Table, findings: Findings) -> None:
    named = [
        c for c in rows.category.unique() if isinstance(c, str) and meanings.NON_FOOD.within(c)
    ]
    if named:
        sums = rows[rows.category.isin(named)].groupby("category").pounds.sum()
        cure = "list the others under [sum_columns]"
        if "category" in table:
            header = toml(table["category"].header)
            cure = f"under [row_filter], {header} = {{ not = {toml(named[:20])} }}"
        shown = some([f'"{name}" ({amount(pounds)} lb)' for name, pounds in sums.items()])
        findings.warnings.append(
            f"{shown} may not be food, and count{'s' * (len(sums) == 1)} as supply. To leave "
            f"{'it' if len(sums) == 1 else 'them'} out, in foodbank.toml: {cure}."
        )


def _warn_of_far_dates(rows: pd.DataFrame, tables: dict[str, Table], findings: Findings) -> None:
    """A few rows that lie months from all others are likely mistyped."""
    days = rows.date.to_numpy().astype("datetime64[D]").astype(int)
    held = np.bincount(days - days.min())
    distinct = np.flatnonzero(held)
    groups = np.split(distinct, np.flatnonzero(np.diff(distinct) > _FAR_DAYS) + 1)
    sizes = [int(held[group].sum()) for group in groups]
    for group, size in zip(groups, sizes, strict=True):
        if size <= max(1, len(rows) / 10) and 2 * size <= max(sizes):
            far = rows[np.isin(days - days.min(), group)]
            table, first = tables[far.sheet.iloc[0]], far.iloc[0]
            more = f", as {'is' if size == 2 else 'are'} {size - 1:,} more" * (size > 1)
            findings.warn(
                table,
                table.position(first.row_number),
                f"is dated {first.date:%Y-%m-%d}, far from the file's other dates{more}. "
                f"Check it: {amount(far.pounds.sum())} lb count in {first.date:%Y-%m}.",
            )
