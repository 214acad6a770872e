"""What ingest, `check` and `map` all do to a file once the intake has read it."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

import pandas as pd
import sqlalchemy as sa

from foodbank.errors import refusal
from foodbank.intake.file_types import FILE_TYPES
from foodbank.intake.findings import Reading
from foodbank.intake.layout import Layout
from foodbank.intake.options import ReadOptions
from foodbank.reconcile.known_items import (
    TEACHING_TYPES,
    describe_items,
    is_undescribed,
    item_facts,
    newest_facts,
    weigh_cases,
)
from foodbank.reconcile.row_warnings import misspelt_programs
from foodbank.store import dated_rows
from foodbank.store.layouts import StoredLayout

_WEIGHT_CURE = (
    "Give each of these rows its pounds or its case_lb, or put the item's receipts, with their "
    "cases, in inbox/donations."
)

BadRows = Collection[tuple[str, int]]  # each a sheet and a row's number


def as_layouts(stored: Mapping[str, StoredLayout]) -> dict[str, Layout]:
    """Return the stored layouts as the intake takes them."""
    return {key: Layout.from_json(layout.definition) for key, layout in stored.items()}


def as_stored(layout: Layout, file_name: str) -> StoredLayout:
    """Return a layout as the store takes it."""
    headers = "; ".join(filter(None, layout.headers))
    description = " ".join(layout.describe())
    return StoredLayout(
        layout.key, layout.file_type, file_name, headers, description, layout.to_json()
    )


def with_remarks(reading: Reading, file_type: str, options: ReadOptions) -> Reading:
    """Return the reading with warnings of misspelt programs, and a notice if it will not count."""
    notices, warnings = reading.notices.copy(), reading.warnings.copy()
    if options.by_kind:
        warnings += misspelt_programs(reading.rows, options.programs)
    if FILE_TYPES[file_type].needs_deliveries and not options.deliveries:
        notices.append(
            f"These {file_type} change no result until foodbank.toml has deliveries = true."
        )
    return replace(reading, notices=notices, warnings=warnings)


def load_item_facts(connection: sa.Connection) -> pd.DataFrame:
    """Return what the stored receipts and counts say of their items."""
    stored = [item_facts(dated_rows.item_rows(connection, each), each) for each in TEACHING_TYPES]
    return pd.concat(stored, ignore_index=True)


def with_facts_of(stored: pd.DataFrame, readings: Iterable[tuple[str, Reading]]) -> pd.DataFrame:
    """Return the stored facts of items with those of new files, each given with its type."""
    arriving = [
        item_facts(reading.rows, file_type)
        for file_type, reading in readings
        if file_type in TEACHING_TYPES
    ]
    return newest_facts(stored, arriving)


def needs_item_facts(reading: Reading, file_type: str) -> bool:
    """Return whether a row lacks pounds, or a receipt a category, that its item may supply."""
    if not FILE_TYPES[file_type].is_dated:
        return False
    if file_type == "donations" and is_undescribed(reading.rows).any():
        return True
    return bool(reading.rows.pounds.isna().any())


def completed(
    reading: Reading,
    file_type: str,
    facts: pd.DataFrame,
    shown: str,
    options: ReadOptions,
    skipped_before: BadRows = (),
) -> Reading:
    """Return the reading with what its rows left to their items' `facts`, or raise a DataError.

    Errors call the file `shown`. A row that cannot be weighed is a bad row like any other, which
    may be skipped.
    """
    rows = describe_items(reading.rows, facts) if file_type == "donations" else reading.rows
    rows, problems = weigh_cases(rows, facts)
    are_known = all((problem.sheet, problem.row) in skipped_before for problem in problems)
    if rows.empty or not (are_known or options.skip_bad_rows):
        needs = "" if options.deliveries else " Receipts give items only with deliveries = true."
        raise refusal(shown, problems, _WEIGHT_CURE + needs)
    return replace(reading, rows=rows, rejected=reading.rejected + problems)
