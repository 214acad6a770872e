"""The day or month that each row is for, with a year from elsewhere if its cell gives none."""

import re
from datetime import date
from pathlib import PurePosixPath

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from foodbank.intake.conventions import Conventions, date_column
from foodbank.intake.formats.cells import Column, Mask, UnreadableError, text
from foodbank.intake.layout import forms
from foodbank.intake.layout.findings import Findings
from foodbank.intake.layout.table import Table
from foodbank.intake.values.dates import NO_YEAR
from foodbank.intake.values.months import calendar_date, months_named, read_month, years_named
from foodbank.intake.values.years import names_a_year, spans_years, years_of

Days = NDArray[np.datetime64]
NO_YEAR_CURE = (
    "has no year that the file settles. Write it like 2024-03{}, add a Year column of calendar "
    "years, or put the year in the file's name: 2024, or 2023-24 for months that pass New Year."
)


def receipt_dates(table: Table, conventions: Conventions) -> Days:
    """One for each row, or for each column if those are the months. A month is its first day."""
    column = date_column(table)
    assert column
    days = conventions.dates(column)
    monthly = table.form.by_month or "day" in table or forms.is_monthly(column.header)
    if monthly or np.isnat(days).all():
        days = _or_months(column, days, bare=monthly)
    days, of_month = _with_years(days, table, conventions), table.get("day")
    bare_days = np.isnat(days).all() and column.header.casefold().startswith("day")
    if bare_days and len(named := _months_in_names(table, conventions)) == 1:
        days[:], of_month = named.pop(), column
    if of_month:
        day = of_month.map(
            lambda c: int(text(c)) if re.fullmatch("[0-9]{1,2}", text(c)) else 0, int
        )
        months = days.astype("datetime64[M]")
        days = months.astype("datetime64[D]") + (day - 1)
        days[days.astype("datetime64[M]") != months] = np.datetime64("NaT")
    return days


def _or_months(column: Column, days: Days, bare: bool) -> Days:
    """`bare`: whether March or 3 will do, without a year."""

    def first_day(cell: str | float) -> date | None:
        year, month = read_month(text(cell)) or (None, 0)
        return calendar_date(year or NO_YEAR, month, 1) if year or bare else None

    months = column.map(first_day, "datetime64[D]")
    return np.where(np.isnat(months), days, months)


def _with_years(days: Days, table: Table, conventions: Conventions) -> Days:
    """From a Year column, else the sheet's name, the file's, or the title. NaT if that is open."""
    yearless = (days >= np.datetime64(f"{NO_YEAR}")) & (days < np.datetime64(f"{NO_YEAR + 1}"))
    if not yearless.any():
        return days
    path = PurePosixPath(conventions.options.file_name)
    places = (table.sheet.name, path.stem, str(path.parent), *map(" ".join, table.titles))
    sources = np.full(len(days), next(filter(names_a_year, places), ""), object)
    at = table.positions.get("year", forms.year_column(table.headers))
    if at is not None and table.form.name != "months":
        table.uses[at] = "used for the year"
        fiscal = "FY" * (spans_years(table.headers[at]))
        stated = table.columns[at].map(lambda cell: text(cell) and fiscal + text(cell))
        sources = np.where(stated == "", sources, stated)
    column, days = date_column(table), days.copy()
    # Period 1 of a fiscal year need not be January.
    numbered = column and "period" in column.header.casefold() and "1" in map(text, column.values)
    for source in pd.unique(sources[yearless]):
        rows = yearless & (sources == source)
        codes, distinct = pd.factorize(days[rows].astype(int))
        written: list[date] = distinct.astype("datetime64[D]").tolist()
        years = years_of(list(dict.fromkeys(day.month for day in written)), source)
        years = {} if numbered and spans_years(source) else years
        dated = [calendar_date(years.get(day.month, 0), day.month, day.day) for day in written]
        days[rows] = np.array(dated, "datetime64[D]")[codes]
    return days


def census_periods(
    table: Table, conventions: Conventions, sound: Mask, findings: Findings
) -> NDArray[np.object_]:
    """From the row's columns, else the sheet's name, else the file's; else None (standing)."""
    named, column = _months_in_names(table, conventions), date_column(table)
    if not column or column.blank()[sound].all():
        if len(named) > 1:
            message = "the name holds more than one month. Rename it, or add a period column."
            raise UnreadableError(message, table.sheet.name)
        return np.full(len(table), next(iter(named), None))
    written = _or_months(column, conventions.dates(column), bare=True)
    written[~sound] = np.datetime64("NaT")
    months = _with_years(written, table, conventions).astype("datetime64[M]")
    if len(named) == 1:
        months[column.blank()] = next(iter(named))
    if "year" in table:
        stated = table["year"].map(
            lambda cell: int(text(cell)) if text(cell) in map(str, years_named(text(cell))) else 0,
            int,
        )
        months[(stated > 0) & (stated != months.astype("datetime64[Y]").astype(int) + 1970)] = "NaT"
    for at in np.flatnonzero(sound & np.isnat(months)).tolist():
        yearless = str(written[at]).startswith(str(NO_YEAR))
        fault = (
            NO_YEAR_CURE.format("")
            if yearless
            else "is not one month of one year. Write it like 2024-03."
        )
        findings.problems.append(table.problem(at, "period", f"{{}} {fault}"))
    return months.astype("datetime64[D]").astype(object)


def _months_in_names(table: Table, conventions: Conventions) -> set[date]:
    path = PurePosixPath(conventions.options.file_name)
    for place in (table.sheet.name, path.stem, f"{table.sheet.name} {path.with_suffix('')}"):
        named = months_named(place)
        in_order = [m for t in conventions.tables for _, m in months_named(t.sheet.name)]
        by_sheet = len(set(in_order)) > 1 and place not in (table.sheet.name, path.stem)
        if len({month for _, month in named}) == 1 and (
            spans_years(place) or (by_sheet and names_a_year(place))
        ):
            ((_, month), *_) = named
            source = str(path.with_suffix("")) if by_sheet else place
            years = years_of(list(dict.fromkeys(in_order)) if by_sheet else [month], source)
            if month not in years:
                message = "the name leaves the month's year open. Write it like 2024-03."
                raise UnreadableError(message, table.sheet.name)
            return {date(years[month], month, 1)}
        if any(year for year, _ in named):
            return {date(year, month, 1) for year, month in named if year}
    return set()
