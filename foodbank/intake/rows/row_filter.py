"""Which rows count, by [row_filter] in the settings and by the layout's rules about statuses."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from foodbank.intake.findings import Findings
from foodbank.intake.formats.cells import NEVER_CALCULATED, Column, Figures, Mask, text
from foodbank.intake.headings import positions_named
from foodbank.intake.table import Table
from foodbank.words import some


class Candidates(NamedTuple):
    """The rows that count unless a filter or a status says otherwise, and each row's size."""

    rows: Mask
    sizes: Figures


class Filtered(NamedTuple):
    """What [row_filter] made of a table."""

    kept: Mask
    columns: set[int]  # those that it applied to
    settled: set[int]  # those for which it lists the values to keep, which beats the layout


def kept_rows(table: Table, candidates: Candidates, findings: Findings) -> Mask:
    """Return the rows that neither the settings nor the layout leave out."""
    kept, _, settled = apply_row_filter(table, candidates, findings)
    for column_id, rule in table.layout.row_rules.items():
        at = table.position_of(column_id)
        if at is None or at in settled or at not in table.columns:
            continue
        column = table.columns[at]
        require_calculated(table, column, candidates.rows, findings)
        out = holding(column, rule.left_out)
        if found := [text(cell) or "blank" for cell in column.take(out & kept).values]:
            why = f'"{column.header}" is {some(list(dict.fromkeys(found)))}'
            findings.uses[table.sheet.name, at] = "used to leave out rows"
            findings.leave_out(table, out & kept & candidates.rows, why, candidates.sizes)
            kept &= ~out
    return kept


def holding(column: Column, values: Collection[str]) -> Mask:
    """Return the rows whose cell in this column is one of the values."""
    return column.map(lambda cell: text(cell) in values, bool)


def apply_row_filter(table: Table, candidates: Candidates, findings: Findings) -> Filtered:
    """Return the rows that [row_filter] keeps. A filter binds only files that have its column."""
    filtered = Filtered(np.ones(len(table), bool), set(), set())
    for header, rule in table.options.row_filter.items():
        for at in positions_named(table.headers, [header]):
            column = table.grid.columns[at] if at not in table.columns else table.columns[at]
            require_calculated(table, column, candidates.rows, findings)
            if isinstance(rule, Mapping):
                out = _listed(column, rule["not"])
            else:
                out = ~_listed(column, rule)
                if candidates.rows.any() and not (filtered.kept & ~out).any():
                    _report_that_no_row_is_kept(table, column, rule, findings)
                    continue
                filtered.settled.add(at)
            filtered.columns.add(at)
            findings.uses.setdefault((table.sheet.name, at), "used by [row_filter]")
            why = f'[row_filter] on "{column.header}"'
            findings.leave_out(table, out & filtered.kept & candidates.rows, why, candidates.sizes)
            filtered.kept[out] = False
    return filtered


def _listed(column: Column, values: Sequence[str]) -> Mask:
    listed = {text(value).casefold() for value in values}
    return column.map(lambda cell: text(cell).casefold() in listed, bool)


def _report_that_no_row_is_kept(
    table: Table, column: Column, values: Sequence[str], findings: Findings
) -> None:
    message = (
        f'[row_filter] keeps no row: "{column.header}" is never {" or ".join(values)}. '
        "Correct the filter in foodbank.toml, or give it to the files it is meant for, under "
        '[files."PATTERN".row_filter].'
    )
    if table.file_type.is_supply or table.options.is_own("row_filter"):
        raise table.doubt(message)
    # A filter that was written for the receipts must not refuse other files with the same header.
    findings.warnings.append(f"{message} Until then all rows count.")


def require_calculated(table: Table, column: Column, rows: Mask, findings: Findings) -> None:
    """Record a fault for each of the rows whose cell is a formula that was never calculated."""
    if NEVER_CALCULATED in column.values:
        for at in np.flatnonzero(rows & column.equals(NEVER_CALCULATED)).tolist():
            findings.problems.append(table.problem(at, column, ""))
