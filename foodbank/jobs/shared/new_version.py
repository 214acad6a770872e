"""Store one version of one file, in place of the rows that it corrects."""

from dataclasses import dataclass, field
from datetime import date
from functools import partial

import pandas as pd
import sqlalchemy as sa

from foodbank.intake.layout.findings import Reading
from foodbank.pounds import total_lb
from foodbank.reconcile import versions
from foodbank.records import Batch, DataWarning, StoredFile
from foodbank.store import data_warnings, inputs
from foodbank.words import amount, count, some

_OF_A_READING = ("file", "rejected-rows")


@dataclass
class Stored:
    months: dict[date | None, pd.DataFrame]  # the rows that count
    changed: set[date | None] = field(default_factory=set)
    notices: list[str] = field(default_factory=list)
    reads_the_same: bool = False


def by_month(rows: pd.DataFrame) -> dict[date | None, pd.DataFrame]:
    if "pounds" not in rows:
        periods = [None if pd.isna(period) else period for period in rows.period.unique()]
        return {p: rows[rows.period == p if p else rows.period.isna()] for p in periods}
    months = rows.date.to_numpy().astype("datetime64[M]")
    codes = pd.unique(months.astype(int))
    if len(codes) == 1:
        return {months[0].item(): rows}
    return {month.item(): rows[months == month] for month in sorted(codes.astype(months.dtype))}


def store_version(
    connection: sa.Connection, version: StoredFile, reading: Reading, last: StoredFile | None
) -> Stored:
    """`last` is the newest version that is stored under this name."""
    done = Stored(by_month(reading.rows))
    older = inputs.current_batches(connection, version.file_type, version.name) if last else []
    if last and last.sha256 == version.sha256:
        forgotten = inputs.forgotten_periods(connection, version) & set(done.months)
        done.months = {p: rows for p, rows in done.months.items() if p not in forgotten}
        if months := sorted(f"{period:%Y-%m}" for period in forgotten if period):
            done.notices.append(f"Still forgotten: {some(months, 12)}.")
        its = [batch for batch in older if batch.sha256 == version.sha256]
        if inputs.batches_match_rows(connection, its, done.months):
            inputs.mark_read(connection, version, reading.layout, reading.rejected)
            held = {batch.period: batch.batch_id for batch in its}
            notes = _notes(version, reading, held)
            data_warnings.replace(connection, _OF_A_READING, notes, batches=its)
            done.reads_the_same = True
            return done
    judge = _judge_receipts if version.file_type == "donations" else _judge_census
    replaced, found = judge(connection, version, done, older)
    held = inputs.add_file(connection, version, done.months, reading.rejected, reading.layout)
    inputs.end_batches(connection, replaced, "replaced")
    found = [doubt._replace(batch_id=doubt.batch_id or held[doubt.period]) for doubt in found]
    if kept := [b for b in older if b.batch_id in {doubt.batch_id for doubt in found}]:
        data_warnings.replace(connection, ["month-kept"], [], batches=kept)
    data_warnings.add(connection, _notes(version, reading, held) + found)
    done.changed = {*held, *(batch.period for batch in replaced)}
    return done


def _notes(
    version: StoredFile, reading: Reading, held: dict[date | None, int]
) -> list[DataWarning]:
    notes = [("file", warning) for warning in reading.warnings]
    if bad := {(problem.sheet, problem.row) for problem in reading.rejected}:
        left_out = f"{count(len(bad), 'bad row')} left out. See the view rejected_rows."
        notes.append(("rejected-rows", left_out))
    return [
        DataWarning(period, kind, f"{version.name}: {note}", batch_id=batch_id)
        for period, batch_id in held.items()
        for kind, note in notes
    ]


def _judge_receipts(
    connection: sa.Connection, version: StoredFile, done: Stored, older: list[Batch]
) -> tuple[list[Batch], list[DataWarning]]:
    if not older:
        return [], []
    rows_of = partial(inputs.rows_of, connection)
    replaced = versions.receipts_replaced(version.sha256, done.months, older, rows_of)
    for period in done.months:
        if kept := [b.total_lb or 0 for b in older if b.period == period and b not in replaced]:
            done.notices.append(
                f"Adds to the {amount(total_lb(kept))} lb that it gave for other days of "
                f"{period:%Y-%m}."
            )
    return replaced, list(versions.receipt_doubts(done.months, older, replaced))


def _judge_census(
    connection: sa.Connection, version: StoredFile, done: Stored, older: list[Batch]
) -> tuple[list[Batch], list[DataWarning]]:
    rows_of = partial(inputs.rows_of, connection)
    others = {b.period for b in inputs.current_batches(connection, "census") if b not in older}
    replaced = versions.census_replaced(version.sha256, done.months, older, others, rows_of)
    for period in sorted({b.period for b in replaced if b.period and b.period not in done.months}):
        done.notices.append(f"Takes the place of the list that it gave for {period:%Y-%m}.")
    if None in done.months and (first := min(filter(None, others), default=None)):
        done.notices.append(f"It is used only before {first:%Y-%m}, when dated censuses begin.")
    return replaced, list(versions.census_doubts(done.months, older, replaced, rows_of))
