"""The month that each census row is for."""

from datetime import date
from pathlib import PurePosixPath

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from foodbank.intake.conventions import Conventions
from foodbank.intake.formats.cells import Mask, UnreadableError
from foodbank.intake.layout.findings import Findings
from foodbank.intake.layout.locate import Table
from foodbank.intake.values.months import calendar_date, months_named, read_month, years_named


def census_periods(
    table: Table, conventions: Conventions, sound: Mask, findings: Findings
) -> NDArray[np.object_]:
    """From the row's columns, else the sheet's name, else the file's; else None (standing)."""
    path = PurePosixPath(conventions.file_name)
    places = (table.sheet.name, path.stem, f"{table.sheet.name} {path.with_suffix('')}")
    named = next((m for m in map(months_named, places) if any(year for year, _ in m)), set())
    written = table.texts("period")
    years = table.texts("year")
    periods = np.full(len(table), None)
    if pd.isna(written[sound]).all():
        periods[:] = _one_month(named, table)
        return periods
    days = conventions.dates(table["period"]).tolist()
    for at in np.flatnonzero(sound).tolist():
        year, month = read_month(written[at] or "") or (None, 0)
        if not month and days[at]:
            year, month = days[at].year, days[at].month
        if not written[at] and len(named) == 1:
            ((year, month),) = named
        stated = {year, _year(years[at])} - {None} or {*years_named(path.name)}
        if len(stated) == 1 and (period := calendar_date(stated.pop() or 0, month, 1)):
            periods[at] = period
        else:
            message = "{} is not one month of one year. Write it like 2024-03."
            findings.problems.append(table.problem(at, "period", message))
    return periods


def _year(words: str | None) -> int | None:
    if words is None:
        return None
    return int(words) if words.isascii() and words.isdigit() and len(words) == 4 else 0


def _one_month(named: set[tuple[int | None, int]], table: Table) -> date | None:
    if len(named) > 1:
        raise UnreadableError(
            "the name holds more than one month. Rename it, or add a period column.",
            table.sheet.name,
        )
    return next((date(year, month, 1) for year, month in named if year), None)
