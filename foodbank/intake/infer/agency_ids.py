"""An id that only counts a census's rows is no id. Taken for one, it would mix agencies up."""

import re

import numpy as np
import pandas as pd

from foodbank.intake import meanings
from foodbank.intake.findings import Findings
from foodbank.intake.headings import squash
from foodbank.intake.options import NO_COLUMN
from foodbank.intake.rows.validated import validated_rows
from foodbank.intake.table import Table

_ROW_NUMBER = re.compile("0|[1-9][0-9]{0,8}")
# Two agencies may both be called no more than this.
_COMMON_NAME = meanings.Words(
    "(?:(?:the|food|community|mobile|soup|school|church) )*(?:pantry|kitchen|shelter|site|program)"
)
_PLACE = meanings.Words("county|city|town|address|street|zip|location")


def with_true_ids(tables: list[Table], may_change: bool) -> list[Table]:
    """Return the tables without an id column that only counts the rows, so that names serve."""
    if not (tables[0].file_type.lists_agencies and _may_count_rows(tables)):
        return tables
    rows = validated_rows(tables, Findings())
    if rows.empty or not _count_up(rows):
        return tables
    names = rows.agency_name.map(lambda name: squash(name) or name)
    repeated = rows.assign(name=names).duplicated(["period", "name"])
    if repeated.any():
        _require_no_second_answer(tables, rows, names, repeated)
        return tables
    is_renumbered = (rows.agency_id.groupby(names).nunique() > 1).any()
    is_reused = rows.agency_id.is_unique or (names.groupby(rows.agency_id).nunique() > 1).any()
    # Data portals add a column _id, which numbers the rows of each download afresh.
    if not ((is_renumbered and is_reused) or all(t["agency_id"].header == "_id" for t in tables)):
        return tables
    if not may_change:
        raise tables[0].doubt(
            f'earlier files with these headers were read with "{tables[0]["agency_id"].header}" as '
            f"agency_id, but here it only counts the rows. {_use_names(tables[0])}"
        )
    return [_without_id(table) for table in tables]


def _may_count_rows(tables: list[Table]) -> bool:
    """Say, without reading the rows, whether the id is a portal's or a name has several ids."""
    for table in tables:
        if not ("agency_id" in table and "agency_name" in table) or table.is_mapped("agency_id"):
            return False
    if all(table["agency_id"].header == "_id" for table in tables):
        return True
    ids, names = (
        pd.Series(np.concatenate([table.texts(name) for table in tables]))
        for name in ("agency_id", "agency_name")
    )
    return bool((ids.groupby(names.map(squash, na_action="ignore")).nunique() > 1).any())


def _count_up(rows: pd.DataFrame) -> bool:
    """Say whether the ids rise by one for each row of the sheet, or start again."""
    if not rows.agency_id.map(lambda id_: bool(_ROW_NUMBER.fullmatch(id_))).all():
        return False
    ids = rows.agency_id.astype(int).to_numpy()
    steps, rows_apart = np.diff(ids), np.maximum(np.diff(rows.row_number), 1)
    return bool((((steps > 0) & (steps <= rows_apart)) | (ids[1:] <= 1)).all())


def _require_no_second_answer(
    tables: list[Table], rows: pd.DataFrame, names: pd.Series, repeated: pd.Series
) -> None:
    """Refuse a form that numbers its answers under a bare Id, if one agency answered twice."""
    for second in rows[repeated].itertuples():
        table = next(table for table in tables if table.sheet.name == second.sheet)
        same = rows[(names == names[second.Index]) & (rows.sheet == second.sheet)]
        first, at = table.position(same.row_number.iloc[0]), table.position(second.row_number)
        places = [column for column in table.columns.values() if _PLACE.within(column.header)]
        is_elsewhere = any(column.at(first) != column.at(at) for column in places)
        is_bare_id = squash(table["agency_id"].header) == "id" and first != at
        if is_bare_id and not (is_elsewhere or _COMMON_NAME.fill(second.agency_name)):
            raise table.doubt(
                f'"{second.agency_name}" is also in row {table.row_number(first)}, and '
                f'"{table["agency_id"].header}" may only count the rows. If it is one agency, keep '
                "one row. If they are two, say so in foodbank.toml: under [columns], agency_id = "
                f"{table.as_setting(table.positions['agency_id'])}.",
                at,
            )


def _use_names(table: Table) -> str:
    return (
        'To know agencies by name, in foodbank.toml: under [files."census/*".columns], '
        f'agency_id = "{NO_COLUMN}". '
        f"To go on as before: under [columns], agency_id = "
        f"{table.as_setting(table.positions['agency_id'])}."
    )


def _without_id(table: Table) -> Table:
    columns = dict(table.layout.columns)
    reasons = table.layout.reasons | {columns.pop("agency_id"): "it only counts the rows"}
    return table.with_layout(columns=columns, reasons=reasons)
