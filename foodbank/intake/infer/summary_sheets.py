"""A sheet that only sums up the others must not count beside them."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from foodbank.intake import meanings
from foodbank.intake.findings import Findings
from foodbank.intake.formats.cells import UnreadableError
from foodbank.intake.headings import timeless
from foodbank.intake.infer.drafts import Draft
from foodbank.intake.table import Table

_SUMMARY = meanings.Words("summary|totals?|pivot|overview|recap|rollup|dashboard")
_SUMS_UP, _OTHER_FORM = "it sums up the other sheets", "it is in another form"
_ROUNDING_LB = 0.51  # A summary may show whole pounds.

# Reads drafts for their rows alone, and gives None if they cannot be read.
Trial = Callable[[list[Draft]], pd.DataFrame | None]


def sort_out_summaries(
    drafts: list[Draft], trial: Trial, findings: Findings
) -> tuple[list[Draft], dict[str, str]]:
    """Return the drafts to read, and why each other is left. Their layouts record each choice."""
    tables = [draft.table for draft in drafts]
    doubted = [draft for draft in drafts if _may_sum_up(draft.table, tables)]
    main = [draft for draft in drafts if draft not in doubted]
    if not (doubted and main) or (rows := trial(main)) is None:
        return drafts, {}
    left, choices = _choose(doubted, main, rows, trial, findings)
    recorded = {d: replace(d, table=d.table.with_layout(summary_sheets=choices)) for d in main}
    return [recorded.get(d, d) for d in drafts if d.table.sheet.name not in left], left


def _choose(
    doubted: list[Draft], main: list[Draft], rows: pd.DataFrame, trial: Trial, findings: Findings
) -> tuple[dict[str, str], dict[str, str]]:
    """Return why each summary is left, and the choices for the layout. An earlier choice stands."""
    before = {name: why for d in main for name, why in d.table.layout.summary_sheets.items()}
    left, choices = {}, dict(before)
    for draft in doubted:
        its, name = trial([draft]), draft.table.sheet.name
        if its is not None and its.empty:
            continue
        sums_up = its is not None and _is_covered(its, rows, draft.table)
        why = before.get(timeless(name), _why_left(draft.table, sums_up, its is not None))
        _check_choice(draft.table, why, sums_up, main, findings)
        choices[timeless(name)] = why
        if why:
            left[name] = why if sums_up or why == _OTHER_FORM else "it was a summary before"
    return left, choices


def _why_left(table: Table, sums_up: bool, is_readable: bool) -> str:
    if sums_up:
        return _SUMS_UP
    is_other_form = table.layout.form != "plain" and (table.layout.by_month or not is_readable)
    return _OTHER_FORM if is_other_form else ""


def _check_choice(
    table: Table, why: str, sums_up: bool, main: list[Draft], findings: Findings
) -> None:
    """Warn or refuse if the sheet's rows do not bear out that it is left, or that it is read."""
    name = table.sheet.name
    if why and not sums_up:
        findings.warnings.append(
            f'Sheet "{name}" was not read, and is not the sum of the other sheets. '
            "If its rows count too, name all the sheets to read in the setting sheet."
        )
    elif not why and (sums_up or (_SUMMARY.within(name) and table.file_type.is_dated)):
        fault = "is named like a summary, but is not the sum of the others"
        if sums_up:
            fault = "was read in earlier files, but here it equals the sum of the others"
        cure = table.options.cure("sheet", [draft.table.sheet.name for draft in main])
        message = f"the sheet {fault}. Name the sheets to read in foodbank.toml: {cure}."
        raise UnreadableError(message, name)


def _may_sum_up(table: Table, tables: list[Table]) -> bool:
    if table.layout.form != "plain" and any(other.layout.form == "plain" for other in tables):
        return True
    if not table.file_type.is_dated:
        return False
    lacks_detail = any(
        not table.get(name) and any(other.get(name) for other in tables)
        for name in (("donor",) if table.file_type.is_supply else ("item",))
    )
    is_coarser = table.layout.by_month and not all(other.layout.by_month for other in tables)
    return lacks_detail or is_coarser or _SUMMARY.within(table.sheet.name)


def _is_covered(its: pd.DataFrame, rows: pd.DataFrame, table: Table) -> bool:
    """Say whether a sheet's rows add nothing to the others: the same agencies or pounds."""
    if table.file_type.lists_agencies:
        known = {*rows.agency_id, *rows.agency_name}
        return set(its.period) <= {*rows.period, None} and set(its.agency_id) <= known
    sums, theirs = (each.groupby(each.date.dt.to_period("M")).pounds.sum() for each in (its, rows))
    return bool(np.allclose(sums, theirs.reindex(sums.index, fill_value=0), 0, _ROUNDING_LB))
