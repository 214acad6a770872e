"""Validate and store what is new in the inbox. Files that arrive together are judged together."""

from datetime import date
from itertools import chain

import sqlalchemy as sa

from foodbank.errors import DataError
from foodbank.intake.file_types import DATED_TYPES
from foodbank.intake.inbox import InboxFile
from foodbank.intake.options import ReadOptions
from foodbank.pounds import total_lb
from foodbank.reconcile.conflicts import (
    ConflictError,
    EitherOrError,
    forget_command,
    require_agreement,
)
from foodbank.reconcile.versions import is_new
from foodbank.records import DataWarning
from foodbank.settings import Settings
from foodbank.steps.ingest.after_ingest import recompute_after_ingest
from foodbank.steps.ingest.arrivals import Arrival, Validated, unread_files, validate
from foodbank.steps.ingest.filling import Refilled, fill_again, note_gaps
from foodbank.steps.ingest.new_version import StoredVersion, store_version
from foodbank.steps.ingest.readings import (
    as_stored,
    completed,
    load_item_facts,
    needs_item_facts,
    with_facts_of,
)
from foodbank.steps.outcome import Outcome
from foodbank.store import data_warnings, inputs, layouts, left_words
from foodbank.store.data_warnings import LEFT_OUT_TOPIC
from foodbank.words import count
from foodbank.workspace import Progress, Workspace, quiet

__all__ = ["Validated", "ingest", "store", "unread_files", "validate"]

# Storing this many rows takes a second or more, which is worth a line of progress.
_ROWS_WORTH_PROGRESS = 250_000


class _UnweighedError(DataError):
    """A file has rows of cases that no receipt gives a weight to."""

    def __init__(self, message: str, arrival: Arrival) -> None:
        super().__init__(message)
        self.arrival = arrival


def ingest(
    workspace: Workspace, skip_bad_rows: bool = False, progress: Progress = quiet
) -> Outcome:
    """Read the inbox's new files, store the good ones, and return what was done and refused."""
    return store(workspace, validate(workspace, skip_bad_rows, progress), progress)


def store(workspace: Workspace, found: Validated, progress: Progress) -> Outcome:
    """Store the validated files in one transaction, and return what was done and refused.

    A conflict between files, or cases of unknown weight, roll the transaction back. The files at
    fault are then refused, and the others are tried again.
    """
    arrivals, refused, settings = found.arrivals, found.refused.copy(), workspace.settings
    options = settings.read_options(found.skip_bad_rows, progress)
    while True:
        try:
            with workspace.database.write() as connection:
                arrivals = _still_new(connection, arrivals)
                outcome = _store_together(connection, arrivals, settings, options)
                outcome.warnings += _store_left_out(connection, found, arrivals)
                errors: dict[inputs.FileKey, str] = {
                    (file.kind, file.name): error for file, error in refused.items()
                }
                inputs.set_refusals(connection, errors)
            break
        except _UnweighedError as error:
            refused[error.arrival.file] = str(error)
        except ConflictError as conflict:
            at_fault = _at_fault(conflict, arrivals)
            if not at_fault:
                raise
            refused |= {arrival.file: _refusal(conflict, at_fault) for arrival in at_fault}
        arrivals = [arrival for arrival in arrivals if arrival.file not in refused]
    outcome.files += [{"file": str(file), "status": "refused"} for file in refused]
    outcome.errors = list(dict.fromkeys(refused.values()))
    outcome.notices = found.notices + outcome.notices
    if not outcome.files:
        outcome.notices.append("Nothing new in the inbox.")
    return outcome


def _still_new(connection: sa.Connection, arrivals: list[Arrival]) -> list[Arrival]:
    """Return the files that no other run has stored since they were read."""
    known = inputs.latest_files(connection)
    return [arrival for arrival in arrivals if is_new(arrival.version, known)]


def _store_together(
    connection: sa.Connection, arrivals: list[Arrival], settings: Settings, options: ReadOptions
) -> Outcome:
    old_warnings = set(data_warnings.messages(connection))
    first_of_layout = _store_layouts(connection, arrivals)
    stored = _store_files(connection, arrivals, options)
    changed = {
        (arrival.version.file_type, period)
        for arrival, done in stored.items()
        for period in done.changed
    }
    refilled = fill_again(connection, changed) if stored else Refilled()
    changed |= refilled.changed
    if settings.by_kind:
        _require_same_limits(connection, stored)
    shipments = recompute_after_ingest(connection, changed, settings)

    return Outcome(
        files=[
            _summary(arrival.file, done)
            for arrival, done in stored.items()
            if not done.reads_the_same
        ],
        shipments=shipments,
        notices=_notices(stored, first_of_layout)
        + refilled.notices
        + _notices_of_copies(connection, changed),
        warnings=[each for each in data_warnings.messages(connection) if each not in old_warnings],
    )


def _store_left_out(
    connection: sa.Connection, found: Validated, arrivals: list[Arrival]
) -> list[str]:
    """Store the warnings of files that gave no rows, and so have no month, and return them."""
    before = data_warnings.messages(connection, LEFT_OUT_TOPIC)
    unchanged = tuple(f"{file}: " for file in found.unchanged)
    messages = found.passed_over + [each for each in before if each.startswith(unchanged)]
    for arrival in arrivals:
        if arrival.reading.rows.empty:
            messages += [f"{arrival.file}: {warning}" for warning in arrival.reading.warnings]
    warnings = [DataWarning(None, LEFT_OUT_TOPIC, message) for message in messages]
    data_warnings.replace(connection, [LEFT_OUT_TOPIC], warnings)
    return messages


def _store_layouts(connection: sa.Connection, arrivals: list[Arrival]) -> set[InboxFile]:
    """Store the layouts that these files gave or added to, and return those that gave a new one."""
    known, first_files = layouts.load(connection), set()
    for arrival in arrivals:
        for each in arrival.reading.layouts:
            layout = as_stored(each, arrival.file.name)
            if each.key not in known:
                layouts.add(connection, layout)
                first_files.add(arrival.file)
            elif known[each.key].definition != layout.definition:
                layouts.extend(connection, layout)
            known[each.key] = layout
    return first_files


def _store_files(
    connection: sa.Connection, arrivals: list[Arrival], options: ReadOptions
) -> dict[Arrival, StoredVersion]:
    """Store each file, with what its rows leave to be taken from other rows of their items."""
    known, stored = inputs.latest_files(connection), {}
    incomplete = [each for each in arrivals if needs_item_facts(each.reading, each.file.kind)]
    readings = [(each.file.kind, each.reading) for each in arrivals]
    facts = with_facts_of(load_item_facts(connection), readings) if incomplete else None
    for arrival in sorted(arrivals, key=lambda each: each.file.path):
        file, reading = arrival.file, arrival.reading
        if arrival in incomplete:
            try:
                reading = completed(
                    reading, file.kind, facts, str(file), options, arrival.skipped_before
                )
            except DataError as error:
                raise _UnweighedError(str(error), arrival) from None
        if len(reading.rows) >= _ROWS_WORTH_PROGRESS:
            options.progress(f"{file}: storing {len(reading.rows):,} rows")
        last = known.get((file.kind, file.name))
        stored[arrival] = store_version(
            connection, arrival.version, reading, last, arrival.is_whole
        )
        left_words.replace(connection, arrival.version, reading.left_words)
        if arrival in incomplete:
            note_gaps(connection, arrival.version, arrival.reading.rows.loc[reading.rows.index])
    return stored


def _require_same_limits(connection: sa.Connection, stored: dict[Arrival, StoredVersion]) -> None:
    """Raise a ConflictError if two censuses of a month disagree on storage limits or programs.

    Censuses that read the same are checked too: their limits did not count while by_kind was off.
    """
    periods = {
        period
        for arrival, done in stored.items()
        if arrival.version.file_type == "census"
        for period in done.months
    }
    for period in sorted(periods, key=str):
        require_agreement(inputs.census(connection, [period]), period, by_kind=True)


def _at_fault(conflict: ConflictError, arrivals: list[Arrival]) -> list[Arrival]:
    """Return the new files that a conflict names, or else those that may have brought it about."""
    of_type = [each for each in arrivals if each.version.file_type == conflict.file_type]
    of_month = [each for each in of_type if each.holds(conflict.period)]
    named = [each for each in of_month if each.file.name in conflict.names]
    return named or of_month or of_type


def _refusal(conflict: ConflictError, at_fault: list[Arrival]) -> str:
    lines = [str(conflict)]
    if isinstance(conflict, EitherOrError):
        or_all = ", or without `--period` for all its months" if conflict.period else ""
        lines += [
            f"{name} was stored earlier. If it is the wrong one, also run "
            f"{forget_command(conflict.file_type, name, conflict.period)}{or_all}."
            for name in sorted(conflict.names - {arrival.file.name for arrival in at_fault})
        ]
    names = " or ".join(str(arrival.file) for arrival in at_fault)
    return "\n".join([*lines, f"Nothing from {names} was stored."])


def _summary(file: InboxFile, done: StoredVersion) -> dict[str, object]:
    months = done.months.values()
    pounds = chain.from_iterable(rows.pounds.tolist() for rows in months)
    return {
        "file": str(file),
        "status": "stored",
        "rows": sum(map(len, months)),
        "pounds": total_lb(pounds) if file.kind in DATED_TYPES else None,
        "periods": sorted(f"{period:%Y-%m}" for period in done.months if period),
    }


def _notices(stored: dict[Arrival, StoredVersion], first_of_layout: set[InboxFile]) -> list[str]:
    notices = []
    for arrival, done in stored.items():
        file, reading = arrival.file, arrival.reading
        if file in first_of_layout:
            heading = f"{file} is the first file of its layout. It was read like this:"
            notices.append("\n  ".join([heading, *reading.account]))
        if not done.reads_the_same:
            notices += [f"{file}: {notice}" for notice in reading.notices + done.notices]
    if same := sum(done.reads_the_same for done in stored.values()):
        notices.append(f"Read {count(same, 'file')} again, and found the same rows.")
    return notices


def _notices_of_copies(
    connection: sa.Connection, changed: set[tuple[str, date | None]]
) -> list[str]:
    return [
        f"{batch.name}: {count(batch.copy_count, 'row')} of {batch.period:%Y-%m} also stand "
        "elsewhere, and count once."
        for batch in inputs.current_batches(connection)
        if batch.copy_count and (batch.file_type, batch.period) in changed
    ]
