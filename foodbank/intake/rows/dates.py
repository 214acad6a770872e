"""The day or month that each row is for, with a year from elsewhere if its cell gives none."""

import re
from datetime import date
from pathlib import PurePosixPath

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from foodbank.intake import headings
from foodbank.intake.findings import Findings
from foodbank.intake.formats.cells import Cell, Column, Mask, UnreadableError, text
from foodbank.intake.table import Table
from foodbank.intake.values.dates import NO_YEAR, read_date, read_day
from foodbank.intake.values.months import calendar_date, months_named, read_month, years_named
from foodbank.intake.values.parsed import days_in
from foodbank.intake.values.years import names_a_year, spans_years, years_of

Days = NDArray[np.datetime64]
_NOT_A_DAY = np.datetime64("NaT")
# A date with no year takes that of the rows around it, if it then lies this close to them.
_NEAR_DAYS = 45
_NO_YEAR = (
    "has no year that the file settles. Write it like {}, add a Year column of calendar "
    "years, or put the year in the file's name: 2024, or 2023-24 for months that pass New Year."
)


def row_days(table: Table, findings: Findings) -> Days:
    """Return a day for each row, or for each column if those are months. NaT is unreadable.

    A month stands as its first day.
    """
    column = table.date_column()
    if column is None:
        return np.full(len(table), _month_of_the_sheet(table), "datetime64[D]")
    days = _days(table, column)
    monthly = table.layout.by_month or "day" in table or headings.is_monthly(column.header)
    if monthly or (np.isnat(days).all() and table.file_type.flow):
        days = _or_months(column, days, needs_year=not monthly)
    days, day_of_month = _with_years(days, table, findings), table.get("day")
    only_days = np.isnat(days).all() and column.header.casefold().startswith("day")
    if only_days and len(named := _months_in_names(table)) == 1:
        days[:], day_of_month = named.pop(), column
    if table.layout.form == "months" and np.isnat(days).any():
        header = table.headers[table.parts[int(np.isnat(days).argmax())]]
        raise table.refusal(f'the header "{header}" {_NO_YEAR.format("2024-03")}')
    return _on_days_of_month(days, day_of_month) if day_of_month else days


def census_periods(table: Table, rows: Mask, findings: Findings) -> NDArray[np.object_]:
    """Return each row's month: from its columns, else the sheet's name, else the file's.

    None stands for the standing census. A cell that is no month comes back as its text.
    """
    named, column = _months_in_names(table), table.date_column()
    if not column or column.blank()[rows].all():
        if len(named) > 1:
            message = "the name holds more than one month. Rename it, or add a period column."
            raise UnreadableError(message, table.sheet.name)
        return np.full(len(table), next(iter(named), None))
    written = _or_months(column, _days(table, column), needs_year=False)
    written[~rows] = _NOT_A_DAY
    months = _with_years(written, table, findings).astype("datetime64[M]")
    if len(named) == 1:
        months[column.blank()] = next(iter(named))
    if "year" in table:
        stated = table["year"].map(_calendar_year, int)
        read = months.astype("datetime64[Y]").astype(int) + 1970
        months[(stated > 0) & (stated != read)] = _NOT_A_DAY
    periods = months.astype("datetime64[D]").astype(object)
    return np.where(np.isnat(months), column.map(text), periods)


def why_no_day(table: Table, cell: str) -> str:
    """Return what is wrong with a cell that gave no day, and how to write it."""
    if any(read_date(cell).values()):
        return "is not in the order of the file's other dates. Write it like 2024-03-28."
    if table.layout.by_month and (read_month(cell) or any(read_day(cell).values())):
        return _NO_YEAR.format("2024-03")
    if any(read_day(cell).values()):
        return _NO_YEAR.format("2024-03-28")
    return "is not a date. Write it like 2024-03-28."


def why_no_month(cell: str) -> str:
    """Return that a census's cell lacks its year, or "" if something else is wrong with it."""
    month = read_month(cell)
    if month:
        lacks_year = month[0] is None
    else:
        lacks_year = any(day and day.year == NO_YEAR for day in read_day(cell).values())
    return _NO_YEAR.format("2024-03") if lacks_year else ""


def _days(table: Table, column: Column) -> Days:
    order = table.conventions.date_order or "mdy"
    return np.array([each[order] for each in days_in(column)], "datetime64[D]").take(column.codes)


def _calendar_year(cell: Cell) -> int:
    words = text(cell)
    return int(words) if words in map(str, years_named(words)) else 0


def _on_days_of_month(months: Days, column: Column) -> Days:
    day = column.map(lambda c: int(text(c)) if re.fullmatch("[0-9]{1,2}", text(c)) else 0, int)
    months = months.astype("datetime64[M]")
    days: Days = months.astype("datetime64[D]") + (day - 1)
    days[days.astype("datetime64[M]") != months] = _NOT_A_DAY
    return days


def _or_months(column: Column, days: Days, needs_year: bool) -> Days:
    """Return the days, with a month's first day for each cell that is written as a month."""

    def first_day(cell: Cell) -> date | None:
        year, month = read_month(text(cell)) or (None, 0)
        return calendar_date(year or NO_YEAR, month, 1) if year or not needs_year else None

    months = column.map(first_day, "datetime64[D]")
    return np.where(np.isnat(months), days, months)


def _with_years(days: Days, table: Table, findings: Findings) -> Days:
    """Give each day that lacks one its year. It becomes NaT if the file leaves that open."""
    yearless = (days >= np.datetime64(f"{NO_YEAR}")) & (days < np.datetime64(f"{NO_YEAR + 1}"))
    if not yearless.any():
        return days
    sources = _sources_of_years(table, len(days), findings)
    column, days = table.date_column(), days.copy()
    full_dates = days[~yearless & ~np.isnat(days)]
    # Period 1 of a fiscal year need not be January.
    numbered = column and "period" in column.header.casefold() and "1" in map(text, column.values)
    for source in pd.unique(sources[yearless]):
        rows = yearless & (sources == source)
        codes, distinct = pd.factorize(days[rows].astype(int))
        written: list[date] = distinct.astype("datetime64[D]").tolist()
        years = years_of(list(dict.fromkeys(day.month for day in written)), source)
        if numbered and spans_years(source):
            years = {}
        dated = [
            calendar_date(years.get(day.month, 0), day.month, day.day) or _near(day, full_dates)
            for day in written
        ]
        days[rows] = np.array(dated, "datetime64[D]")[codes]
    return days


def _sources_of_years(table: Table, rows: int, findings: Findings) -> NDArray[np.object_]:
    """Return for each row the words that give its year: a Year column, else a name or title."""
    path = PurePosixPath(table.options.file_name)
    places = (table.sheet.name, path.stem, str(path.parent), *map(" ".join, table.grid.titles))
    sources = np.full(rows, next(filter(names_a_year, places), ""), object)
    at = table.positions.get("year", table.position_of(table.layout.year_column))
    if at is None or table.layout.form == "months":
        return sources
    findings.uses[table.sheet.name, at] = "used for the year"
    prefix = "FY" if spans_years(table.headers[at]) else ""
    stated = table.columns[at].map(lambda cell: text(cell) and prefix + text(cell))
    return np.where(stated == "", sources, stated)


def _near(day: date, full_dates: Days) -> date | None:
    """Return the day in the only year that puts it among the file's full dates, if there is one."""
    if not len(full_dates):
        return None
    first, last = (full_dates.min() - _NEAR_DAYS).item(), (full_dates.max() + _NEAR_DAYS).item()
    tried = (calendar_date(year, day.month, day.day) for year in range(first.year, last.year + 1))
    fitting = [each for each in tried if each and first <= each <= last]
    return fitting[0] if len(fitting) == 1 else None


def _month_of_the_sheet(table: Table) -> date:
    named = _months_in_names(table)
    if len(named) != 1:
        raise table.refusal(
            "there is no column of dates, and the name of the sheet or the file does not give one "
            "month. Name it like 2024-03, or add a date column."
        )
    return named.pop()


def _months_in_names(table: Table) -> set[date]:
    """Return the months that the sheet's name gives, else the file's, else both together."""
    path = PurePosixPath(table.options.file_name)
    whole_path = str(path.with_suffix(""))
    of_sheets = [month for name in table.conventions.sheet_names for _, month in months_named(name)]
    for place in (table.sheet.name, path.stem, f"{table.sheet.name} {whole_path}"):
        named = months_named(place)
        months = [*{month for _, month in named}]
        a_sheet_a_month = len(set(of_sheets)) > 1 and place not in (table.sheet.name, path.stem)
        if len(months) == 1 and a_sheet_a_month and (spans_years(place) or names_a_year(place)):
            return {_in_its_year(table, months[0], list(dict.fromkeys(of_sheets)), whole_path)}
        if len(months) == 1 and spans_years(place):
            return {_in_its_year(table, months[0], months, place)}
        if dated := _first_days(named):
            return dated
    return set()


def _first_days(named: set[tuple[int | None, int]]) -> set[date]:
    return {date(year, month, 1) for year, month in named if year}


def _in_its_year(table: Table, month: int, in_order: list[int], name: str) -> date:
    years = years_of(in_order, name)
    if month not in years:
        message = "the name leaves the month's year open. Write it like 2024-03."
        raise UnreadableError(message, table.sheet.name)
    return date(years[month], month, 1)
