"""A census lists each agency once a month, however its id or name is typed."""

import re

import numpy as np
import pandas as pd

from foodbank.errors import Problem
from foodbank.intake.formats.cells import Column
from foodbank.intake.layout import meanings
from foodbank.intake.layout.findings import Findings
from foodbank.intake.layout.headers import squash
from foodbank.intake.layout.rivals import is_mapped
from foodbank.intake.layout.table import Table
from foodbank.intake.options import ReadOptions, toml
from foodbank.intake.values.dates import is_date
from foodbank.validation import disagreeing_agencies

_AGENCY = ["period", "agency_id"]


def with_one_id_each(rows: pd.DataFrame, tables: list[Table], options: ReadOptions) -> pd.DataFrame:
    """Ids and names that differ only in case, punctuation or leading zeros become the first."""
    names = rows.agency_name.map(lambda name: squash(name) or name)
    if _only_counts_rows(rows, names, tables, options):
        rows = rows.assign(agency_id=rows.agency_name)
        for table in tables:
            table.uses[table.positions.pop("agency_id")] = "left: it only counts the rows"
    ids = rows.agency_id.map(lambda id_: (squash(id_) or id_).lstrip("0"))
    # An id that serves as its own name is no sentence, so its punctuation counts.
    if not all("agency_name" in table for table in tables):
        names = rows.agency_name.map(str.casefold)
    elif all("agency_id" in table for table in tables):
        ids = rows.agency_id.map(lambda id_: id_.casefold().lstrip("0"))
    first = rows.groupby([ids, names])[["agency_id", "agency_name"]].transform("first")
    retyped = rows.agency_id != first.agency_id
    rows = rows.copy()
    rows.loc[retyped, ["agency_id", "agency_name"]] = first[retyped]
    return rows


def _only_counts_rows(
    rows: pd.DataFrame, names: pd.Series, tables: list[Table], options: ReadOptions
) -> bool:
    for table in tables:
        if not {"agency_id", "agency_name"} <= {*table.positions} or is_mapped(
            table, "agency_id", options
        ):
            return False
    if (
        rows.empty
        or not rows.agency_id.map(lambda id_: bool(re.fullmatch("0|[1-9][0-9]{0,8}", id_))).all()
    ):
        return False
    ids = rows.agency_id.astype(int)
    steps, apart = np.diff(ids), np.diff(rows.row_number)
    counts = ((steps > 0) & (steps <= np.maximum(apart, 1))) | (ids[1:] <= 1).to_numpy()
    if not counts.all() or rows.assign(name=names).duplicated(["period", "name"]).any():
        return False
    renumbered = (ids.groupby(names).nunique() > 1).any()
    reused = ids.is_unique or (names.groupby(ids).nunique() > 1).any()
    # Data portals add a column _id, which numbers the rows of each download afresh.
    return bool(renumbered and reused) or all(t["agency_id"].header == "_id" for t in tables)


def agencies_twice(
    rows: pd.DataFrame, tables: list[Table], options: ReadOptions, findings: Findings
) -> list[Problem]:
    """Rows for one agency and month must be copies. Two weeks with equal figures are not."""
    by_sheet = {table.sheet.name: table for table in tables}
    again = rows[rows.duplicated(_AGENCY, keep=False)]
    for sheet, of_sheet in again.groupby("sheet"):
        table = by_sheet[str(sheet)]
        places = np.searchsorted(table.row_numbers, of_sheet.row_number)
        agency = of_sheet.groupby(_AGENCY, dropna=False).ngroup().to_numpy()
        columns = [*([table["period"]] if "period" in table else []), *table.others().values()]
        for column in columns:
            cells = pd.Series(column.take(places).texts())
            differs = (cells.groupby(agency).transform("nunique") > 1).to_numpy()
            if not differs.any() or meanings.IDENTIFIER.fill(column.header):
                continue
            at = int(places[differs][-1])
            if _tells_when(column, cells[differs].dropna().tolist(), table):
                return [table.problem(at, column, _by_date(column, table))]
            said = f'repeats an agency with another "{column.header}". Rows that agree count once.'
            findings.warn(
                table, at, f"{said} If they are different people, add them up in one row."
            )
            break
    return [
        Problem(
            f'agency "{second.agency_id}" is also in row {first.row_number}, for the same month, '
            "with other values. Keep one row.",
            second.sheet,
            second.row_number,
        )
        for first, second in disagreeing_agencies(rows, options.by_kind)
    ]


def _tells_when(column: Column, cells: list[str], table: Table) -> bool:
    if column is table.get("period"):
        return len({cell for cell in cells if is_date(cell)}) > 1
    if meanings.TYPED_IN.within(column.header) or meanings.Words("updated|modified").within(
        column.header
    ):
        return False
    return meanings.WHEN.within(f"{column.header} {cells[0]}") or all(map(is_date, cells))


def _by_date(column: Column, table: Table) -> str:
    message = (
        "an agency has several rows in one month, as in a census by week. We cannot tell whether "
        "they count the same people. Give one row for each agency and month."
    )
    if "period" not in table:
        message += f" If these are months: under [columns], period = {toml(column.header)}."
    return message
