"""Keep what rows took from their items' receipts and counts in step with those.

A batch never changes, so one whose rows come out differently is replaced by a new one.
"""

from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import date

import pandas as pd
import sqlalchemy as sa

from foodbank.errors import Problem
from foodbank.reconcile.known_items import DESCRIPTION, TEACHING_TYPES, gaps_in, refilled
from foodbank.records import Batch, DataWarning, StoredFile
from foodbank.steps.ingest.new_version import by_month
from foodbank.steps.ingest.readings import load_item_facts
from foodbank.store import data_warnings, filled_rows, inputs
from foodbank.words import amount, count

UNWEIGHED_TOPIC = "case-weight-gone"

Changed = Collection[tuple[str, date | None]]  # each a type of file and a period


@dataclass
class Refilled:
    """The months whose rows were filled in differently, and a notice for each file and month."""

    changed: set[tuple[str, date | None]] = field(default_factory=set)
    notices: list[str] = field(default_factory=list)


def note_gaps(connection: sa.Connection, version: StoredFile, rows: pd.DataFrame) -> None:
    """Record which rows of a file that was just stored were filled in. `rows` are as it gave them.

    `fill_again` must follow, to find the days that they rest on.
    """
    months = by_month(gaps_in(rows, version.file_type).assign(rests_on_date=date.max))
    for batch in inputs.current_batches(connection, version.file_type, version.name):
        if batch.sha256 == version.sha256 and batch.period in months:
            gaps = months[batch.period]
            filled_rows.replace(connection, batch.batch_id, gaps[gaps.sheet == batch.sheet])


def fill_again(connection: sa.Connection, changed: Changed) -> Refilled:
    """Fill in again each row that the `changed` months' receipts or counts can bear on."""
    periods = [period for file_type, period in changed if period and file_type in TEACHING_TYPES]
    batch_ids = filled_rows.batches_resting_on(connection, min(periods, default=date.max))
    done = Refilled()
    if not batch_ids:
        return done
    facts = load_item_facts(connection)
    batches = [each for each in inputs.current_batches(connection) if each.batch_id in batch_ids]
    for file_type in sorted({batch.file_type for batch in batches}):
        of_type = {batch.batch_id: batch for batch in batches if batch.file_type == file_type}
        stored = inputs.rows_of(connection, list(of_type.values()))
        filled = refilled(stored, filled_rows.load(connection, of_type), facts)
        for batch_id, rows in filled.groupby("batch_id"):
            _store(connection, of_type[batch_id], stored.loc[rows.index], rows, done)
    return done


def _store(
    connection: sa.Connection, batch: Batch, old: pd.DataFrame, new: pd.DataFrame, done: Refilled
) -> None:
    """Store a batch's rows anew if they differ, and add that to what was `done`."""
    data_warnings.replace(connection, [UNWEIGHED_TOPIC], [], batches=[batch])
    batch_id, names = batch.batch_id, ["pounds", "case_lb", *DESCRIPTION]
    is_same = (old[names] == new[names]) | (old[names].isna() & new[names].isna())
    if differing := int((~is_same.all(axis=1)).sum()):
        batch_id = inputs.replace_batch(connection, batch, new)
        done.changed.add((batch.file_type, batch.period))
        done.notices.append(
            f"{batch.file_type}/{batch.name}: {count(differing, 'row')} of {batch.period:%Y-%m} "
            "took another case weight or description, since the item's receipts or counts changed."
        )
    filled_rows.replace(connection, batch_id, new[new.lacks_weight | new.lacks_description])
    unweighed = new[new.is_weight_gone]
    if len(unweighed):
        first = unweighed.iloc[0]
        more = f", as do {count(len(unweighed) - 1, 'more row')}" if len(unweighed) > 1 else ""
        message = (
            f'no receipt or count shows any more what a case of "{first["item"]}" weighs. The row '
            f"keeps its {amount(first.case_lb)} lb a case{more}. Give it its pounds or its case_lb."
        )
        placed = Problem(message, batch.sheet, first.row_number).at(batch.name)
        warning = DataWarning(batch.period, UNWEIGHED_TOPIC, placed, batch_id=batch_id)
        data_warnings.add(connection, [warning])
