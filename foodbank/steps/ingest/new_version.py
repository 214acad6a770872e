"""Store one version of one file, in place of the rows that it corrects."""

from dataclasses import dataclass, field, replace
from datetime import date

import pandas as pd
import sqlalchemy as sa

from foodbank.intake.findings import Reading
from foodbank.reconcile import census_versions, need, versions
from foodbank.reconcile.line_rules import LINE_RULES
from foodbank.reconcile.verdicts import MONTH_KEPT_TOPIC, Months, Verdict, verdict_on_dated_file
from foodbank.records import Batch, DataWarning, StoredFile
from foodbank.store import data_warnings, inputs, layouts
from foodbank.words import count, some

# The warnings that reading a file gives, whatever else is stored.
_READING_TOPICS = ("file", "rejected-rows")


@dataclass(frozen=True)
class StoredVersion:
    """What storing one version of a file did."""

    months: Months  # its rows, but for the months that stay forgotten
    notices: list[str]
    changed: set[date | None] = field(default_factory=set)  # periods whose rows came or went
    reads_the_same: bool = False  # it was read again, and gave the rows that are stored


@dataclass(frozen=True)
class _History:
    """What is stored under a file's name, as far as a new version is judged against it."""

    batches: list[Batch]
    rows: dict[Batch, pd.DataFrame]  # of the batches that must be compared row by row
    other_censuses: set[date | None]  # for a census, the periods that other names hold


def by_month(rows: pd.DataFrame) -> dict[date | None, pd.DataFrame]:
    """Return a file's rows by period. The standing census has none, nor has need of any year."""
    if "year" in rows:
        by_year = rows.groupby(rows.year.fillna(0).astype(int))
        return {need.period_of(year or None): its_rows for year, its_rows in by_year}
    if "period" in rows:
        return {
            None if pd.isna(period) else period: its_rows
            for period, its_rows in rows.groupby("period", sort=False, dropna=False)
        }
    months = rows.date.to_numpy().astype("datetime64[M]")
    distinct = pd.unique(months.astype(int)).astype(months.dtype)
    if len(distinct) == 1:  # A large file is not copied for nothing.
        return {months[0].item(): rows}
    return {month.item(): rows[months == month] for month in sorted(distinct)}


def store_version(
    connection: sa.Connection,
    version: StoredFile,
    reading: Reading,
    last: StoredFile | None,
    is_whole: bool,
) -> StoredVersion:
    """Store a file's rows and end the batches that they correct, or raise a ConflictError.

    `last` is the newest version that is stored under this name. A version that `is_whole` can only
    replace the earlier ones, and never add to them.
    """
    older = inputs.current_batches(connection, version.file_type, version.name) if last else []
    stored = StoredVersion(by_month(reading.rows), [])
    if last and last.sha256 == version.sha256:
        stored = _without_months(stored, inputs.forgotten_periods(connection, version))
        same_bytes = [batch for batch in older if batch.sha256 == version.sha256]
        if inputs.batches_match_rows(connection, same_bytes, stored.months):
            _write_reading_again(connection, version, reading, same_bytes)
            return replace(stored, reads_the_same=True)
    history = _load_history(connection, version, stored.months, older)
    verdict = _judge(version, stored.months, history, is_whole)
    _write_version(connection, version, reading, stored.months, verdict, older)
    changed = {*stored.months, *(batch.period for batch in verdict.replaced)}
    return StoredVersion(stored.months, stored.notices + verdict.notices, changed)


def _without_months(stored: StoredVersion, forgotten: set[date | None]) -> StoredVersion:
    months = {period: rows for period, rows in stored.months.items() if period not in forgotten}
    names = sorted(f"{period:%Y-%m}" for period in forgotten if period and period in stored.months)
    return StoredVersion(months, [f"Still forgotten: {some(names, 12)}."] if names else [])


def _load_history(
    connection: sa.Connection, version: StoredFile, months: Months, older: list[Batch]
) -> _History:
    other_censuses = set()
    if version.file_type == "census":
        compared = census_versions.batches_to_compare(version, months, older)
        censuses = inputs.current_batches(connection, "census")
        other_censuses = {batch.period for batch in censuses if batch.name != version.name}
    elif version.file_type == "need":
        compared = []
    else:
        compared = versions.batches_to_compare(version, months, older)
    rows = {batch: inputs.rows_of(connection, [batch]) for batch in compared}
    return _History(older, rows, other_censuses)


def _judge(version: StoredFile, months: Months, history: _History, is_whole: bool) -> Verdict:
    if version.file_type == "census":
        return census_versions.judge_version(
            version, months, history.batches, history.rows, history.other_censuses
        )
    if version.file_type == "need":
        return need.judge_version(version, months, history.batches)
    if is_whole:
        rules = LINE_RULES[version.file_type]
        return verdict_on_dated_file(months, history.batches, history.batches, rules)
    return versions.judge_version(version, months, history.batches, history.rows)


def _write_version(
    connection: sa.Connection,
    version: StoredFile,
    reading: Reading,
    months: Months,
    verdict: Verdict,
    older: list[Batch],
) -> None:
    batch_ids = inputs.add_file(
        connection, version, months, reading.rejected, _layout_keys(reading)
    )
    inputs.end_batches(connection, verdict.replaced, "replaced")
    warnings = [
        warning._replace(batch_id=warning.batch_id or batch_ids[warning.period])
        for warning in verdict.warnings
    ]
    warned_of = {warning.batch_id for warning in warnings}
    if kept := [batch for batch in older if batch.batch_id in warned_of]:
        data_warnings.replace(connection, [MONTH_KEPT_TOPIC], [], batches=kept)
    data_warnings.add(connection, _reading_warnings(version, reading, batch_ids) + warnings)


def _write_reading_again(
    connection: sa.Connection, version: StoredFile, reading: Reading, batches: list[Batch]
) -> None:
    inputs.mark_read(connection, version, _layout_keys(reading), reading.rejected)
    batch_ids = {batch.period: batch.batch_id for batch in batches}
    warnings = _reading_warnings(version, reading, batch_ids)
    data_warnings.replace(connection, _READING_TOPICS, warnings, batches=batches)


def _layout_keys(reading: Reading) -> str:
    return layouts.KEY_SEPARATOR.join(layout.key for layout in reading.layouts)


def _reading_warnings(
    version: StoredFile, reading: Reading, batch_ids: dict[date | None, int]
) -> list[DataWarning]:
    """Return the intake's warnings about a file, once for each of its months."""
    messages = [("file", warning) for warning in reading.warnings]
    if bad_rows := {(problem.sheet, problem.row) for problem in reading.rejected}:
        left_out = f"{count(len(bad_rows), 'bad row')} left out. See the view rejected_rows."
        messages.append(("rejected-rows", left_out))
    return [
        DataWarning(period, topic, f"{version.name}: {message}", batch_id=batch_id)
        for period, batch_id in batch_ids.items()
        for topic, message in messages
    ]
