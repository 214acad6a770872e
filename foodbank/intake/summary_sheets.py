"""A sheet that only sums up the others must not count beside them."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from foodbank.intake.formats.cells import UnreadableError
from foodbank.intake.layout import meanings
from foodbank.intake.layout.findings import Findings
from foodbank.intake.layout.sheets import Contents
from foodbank.intake.layout.table import Table
from foodbank.intake.options import Kind, ReadOptions

_SUMMARY = meanings.Words("summary|totals?|pivot|overview|recap|rollup|dashboard")
# Reads tables for their rows alone. None if they have a fault.
Trial = Callable[[list[Table]], pd.DataFrame | None]


def leave_summaries(
    contents: Contents, kind: Kind, options: ReadOptions, findings: Findings, trial: Trial
) -> None:
    tables = contents.tables
    doubted = [table for table in tables if _may_sum_up(table, tables, kind)]
    main = [table for table in tables if table not in doubted]
    if contents.chosen or not (doubted and main) or (rows := trial(main)) is None:
        return
    for table in doubted:
        name, its = table.sheet.name, trial([table])
        cure = options.cure("sheet", [each.sheet.name for each in main])
        sums_up = its is not None and _is_covered(its, rows, kind)
        if its is not None and its.empty:
            continue
        if sums_up or (table.form.name != "plain" and (its is None or table.form.by_month)):
            tables.remove(table)
            contents.left[name] = (
                "it sums up the other sheets" if sums_up else "it is in another form"
            )
            if not sums_up:
                findings.warnings.append(
                    f'Sheet "{name}" was not read, and is not the sum of the other sheets. '
                    "If its rows count too, name all the sheets to read in the setting sheet."
                )
        elif _SUMMARY.within(name) and kind == "donations":
            raise UnreadableError(
                "the sheet is named like a summary, but is not the sum of the others. Name the "
                f"sheets to read in foodbank.toml: {cure}.",
                name,
            )


def _may_sum_up(table: Table, tables: list[Table], kind: Kind) -> bool:
    if table.form.name != "plain" and any(other.form.name == "plain" for other in tables):
        return True
    if kind == "census":
        return False
    lacks_donors = "donor" not in table and any("donor" in other for other in tables)
    coarser = table.form.by_month and not all(other.form.by_month for other in tables)
    return lacks_donors or coarser or _SUMMARY.within(table.sheet.name)


def _is_covered(its: pd.DataFrame, rows: pd.DataFrame, kind: Kind) -> bool:
    if kind == "census":
        known = {*rows.agency_id, *rows.agency_name}
        return set(its.period) <= {*rows.period, None} and set(its.agency_id) <= known
    sums, theirs = (each.groupby(each.date.dt.to_period("M")).pounds.sum() for each in (its, rows))
    return bool(np.allclose(sums, theirs.reindex(sums.index, fill_value=0), 0, 0.51))
