"""The steps from a file's bytes to its tables, each under the layout that it must be read by."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import pandas as pd

from foodbank.intake.file_types import FileType
from foodbank.intake.findings import Findings
from foodbank.intake.formats.cells import UnreadableError
from foodbank.intake.infer.agency_ids import with_true_ids
from foodbank.intake.infer.categories import split_into_categories
from foodbank.intake.infer.conventions import conventions_of, remembering
from foodbank.intake.infer.date_column import with_date_column, with_period_column
from foodbank.intake.infer.drafts import Draft, with_repeated_headers_settled
from foodbank.intake.infer.need_tables import only_tables_of_counties
from foodbank.intake.infer.row_rules import with_row_rules
from foodbank.intake.infer.second_figures import require_no_second_figure
from foodbank.intake.infer.sheets import find_tables
from foodbank.intake.infer.sign import with_sign
from foodbank.intake.infer.summary_sheets import sort_out_summaries
from foodbank.intake.infer.units import with_units
from foodbank.intake.infer.weight_column import with_weight_column
from foodbank.intake.layout import Layout
from foodbank.intake.options import ReadOptions
from foodbank.intake.rows.validated import validated_rows
from foodbank.intake.table import Table


@dataclass(frozen=True)
class InferredFile:
    """A file that is ready to be read."""

    tables: list[Table]
    left_sheets: dict[str, str]  # a sheet's name, and why it is not read
    layouts: tuple[Layout, ...]  # to be stored


def infer_file(
    data: bytes,
    file_type: FileType,
    options: ReadOptions,
    stored: Mapping[str, Layout],
    findings: Findings,
) -> InferredFile:
    """Return the file's tables under their stored layouts, or under new ones for new headers."""
    found = find_tables(data, file_type, options, stored, findings)

    def trial(drafts: list[Draft]) -> pd.DataFrame | None:
        unheard = Findings()
        try:
            rows = validated_rows(_complete(drafts, found.notes, unheard), unheard)
        except UnreadableError:
            return None
        return None if unheard.problems and rows.empty else rows

    drafts, summaries = found.drafts, dict[str, str]()
    if file_type.lists_counties:
        drafts, summaries = only_tables_of_counties(drafts)
    elif not found.is_chosen_by_setting:
        drafts, summaries = sort_out_summaries(drafts, trial, findings)
    tables = _complete(drafts, found.notes, findings)
    # A table with no rows shows too little to bind the files that come after it.
    layouts = {t.layout.key: t.layout for t in tables if len(t) or t.layout.key in stored}
    return InferredFile(
        tables=[split_into_categories(table) for table in tables],
        left_sheets=found.left | summaries,
        layouts=tuple(layouts.values()),
    )


def _complete(drafts: list[Draft], notes: list[str], findings: Findings) -> list[Table]:
    """Return the drafts under full layouts. Sheets with the same headers share one layout."""
    layouts: dict[str, Layout] = {}
    # The longest sheet shows most, so it decides for the others.
    longest_first = sorted(drafts, key=lambda draft: -len(draft.table))
    keys = {draft: draft.table.layout.key for draft in drafts}
    for draft in longest_first:
        key = keys[draft]
        shared = Draft(_under(draft.table, layouts[key]), {}, True) if key in layouts else draft
        layouts[key] = _with_columns(shared).layout
    tables = {draft: _under(draft.table, layouts[keys[draft]]) for draft in drafts}
    conventions = conventions_of(list(tables.values()), findings)
    for draft in longest_first:
        table = replace(tables[draft], layout=layouts[keys[draft]], conventions=conventions)
        table = with_units(remembering(table), notes)
        table = with_sign(with_row_rules(table, findings), findings)
        require_no_second_figure(table)
        layouts[keys[draft]] = table.layout
    whole = [replace(d.table, layout=layouts[keys[d]], conventions=conventions) for d in drafts]
    return with_true_ids(whole, may_change=not any(draft.is_stored for draft in drafts))


def _under(table: Table, layout: Layout) -> Table:
    return replace(table, layout=layout)


def _with_columns(draft: Draft) -> Table:
    draft = with_repeated_headers_settled(draft)
    if draft.table.file_type.is_dated:
        draft = with_weight_column(with_date_column(draft))
    elif draft.table.file_type.lists_agencies:
        draft = with_period_column(draft)
    for name, positions in draft.undecided.items():
        raise draft.table.doubt(draft.table.either(positions, name))
    return draft.table
