"""A census lists each agency once a month, however its id or name is typed."""

import numpy as np
import pandas as pd

from foodbank.errors import Problem
from foodbank.intake import meanings
from foodbank.intake.findings import Findings
from foodbank.intake.formats.cells import Column
from foodbank.intake.headings import squash
from foodbank.intake.options import toml
from foodbank.intake.table import Table
from foodbank.intake.values.dates import is_date
from foodbank.validation import MOST_AGENCIES, disagreeing_agencies

_AGENCY = ["period", "agency_id"]


def each_agency_once(
    rows: pd.DataFrame, tables: list[Table], findings: Findings
) -> tuple[pd.DataFrame, list[Problem]]:
    """Return one row for each agency and month, and the faults that no skipped row can cure."""
    rows = _with_one_id_each(rows, tables)
    faults = _rows_for_other_weeks(rows, tables, findings) or _disagreements(rows, tables[0])
    once = rows.drop_duplicates(_AGENCY)
    if repeats := len(rows) - len(once):
        findings.notices.append(f"Repeated agency rows that agree count once: {repeats:,}.")
    if once.period.isna().any():
        findings.notices.append("No month and year in its columns or name: a standing census.")
    if len(once) and once.period.value_counts(dropna=False).max() > MOST_AGENCIES:
        faults.append(Problem(f"more than {MOST_AGENCIES:,} agencies in one month."))
    return once, faults


def _with_one_id_each(rows: pd.DataFrame, tables: list[Table]) -> pd.DataFrame:
    """Give rows whose id and name differ only in case, punctuation or zeros those of the first."""
    names = rows.agency_name.map(lambda name: squash(name) or name)
    ids = rows.agency_id.map(lambda id_: (squash(id_) or id_).lstrip("0"))
    # An id is a code and no phrase, so its punctuation counts.
    if not all("agency_name" in table for table in tables):
        names = rows.agency_name.map(str.casefold)
    elif all("agency_id" in table for table in tables):
        ids = rows.agency_id.map(lambda id_: id_.casefold().lstrip("0"))
    first = rows.groupby([ids, names])[["agency_id", "agency_name"]].transform("first")
    retyped = rows.agency_id != first.agency_id
    rows = rows.copy()
    rows.loc[retyped, ["agency_id", "agency_name"]] = first[retyped]
    return rows


def _disagreements(rows: pd.DataFrame, table: Table) -> list[Problem]:
    options = table.options
    return [
        Problem(
            f'agency "{second.agency_id}" is also in row {first.row_number}, for the same month, '
            "with other values. Keep one row.",
            second.sheet,
            second.row_number,
        )
        for first, second in disagreeing_agencies(rows, options.by_kind, options.deliveries)
    ]


def _rows_for_other_weeks(
    rows: pd.DataFrame, tables: list[Table], findings: Findings
) -> list[Problem]:
    """Refuse an agency's repeated rows if they are for other days, even when the figures agree."""
    repeated = rows[rows.duplicated(_AGENCY, keep=False)]
    for table in tables:
        of_sheet = repeated[repeated.sheet == table.sheet.name]
        if not of_sheet.empty and (fault := _first_difference(table, of_sheet, findings)):
            return [fault]
    return []


def _first_difference(table: Table, repeated: pd.DataFrame, findings: Findings) -> Problem | None:
    places = np.searchsorted(table.grid.row_numbers, repeated.row_number)
    agency = repeated.groupby(_AGENCY, dropna=False).ngroup().to_numpy()
    columns = list(table.unclaimed().values())
    for column in [table["period"], *columns] if "period" in table else columns:
        cells = pd.Series(column.take(places).texts())
        differs = (cells.groupby(agency).transform("nunique") > 1).to_numpy()
        if not differs.any() or meanings.IDENTIFIER.fill(column.header):
            continue
        at = int(places[differs][-1])
        if _tells_when(column, cells[differs].dropna().tolist(), table):
            return table.problem(at, column, _by_week(column, table))
        message = (
            f'repeats an agency with another "{column.header}". Rows that agree count once. '
            "If they are different people, add them up in one row."
        )
        findings.warn(table, at, message)
        break
    return None


def _tells_when(column: Column, cells: list[str], table: Table) -> bool:
    if column is table.get("period"):
        return len({cell for cell in cells if is_date(cell)}) > 1
    if meanings.EDITED.within(column.header):
        return False
    return meanings.WHEN.within(f"{column.header} {cells[0]}") or all(map(is_date, cells))


def _by_week(column: Column, table: Table) -> str:
    message = (
        "an agency has several rows in one month, as in a census by week. We cannot tell whether "
        "they count the same people. Give one row for each agency and month."
    )
    if "period" not in table:
        message += f" If these are months: under [columns], period = {toml(column.header)}."
    return message
