"""Validate and store what is new in the inbox. Files that arrive together are judged together."""

import hashlib
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date
from itertools import chain
from typing import Any

import sqlalchemy as sa

from foodbank.errors import DataError
from foodbank.intake.inbox import InboxFile, list_inbox, read_bytes
from foodbank.intake.layout.findings import Reading
from foodbank.intake.options import ReadOptions
from foodbank.intake.read import read_file
from foodbank.jobs.shared.after_ingest import recompute_after_ingest
from foodbank.jobs.shared.new_version import Stored, by_month, store_version
from foodbank.pounds import total_lb
from foodbank.reconcile import versions
from foodbank.reconcile.conflicts import (
    ConflictError,
    RivalsError,
    forget_command,
    require_agreement,
)
from foodbank.records import StoredFile
from foodbank.store import data_warnings, inputs
from foodbank.words import count
from foodbank.workspace import Progress, Workspace, quiet


@dataclass(frozen=True, eq=False)
class Arrival:
    file: InboxFile
    version: StoredFile
    reading: Reading

    def holds(self, period: date | None) -> bool:
        return period in by_month(self.reading.rows)


@dataclass
class Validated:
    """The inbox's new files, read and checked, and not yet stored."""

    notices: list[str]
    arrivals: list[Arrival] = field(default_factory=list)
    refused: dict[InboxFile, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Ingested:
    files: list[dict[str, Any]]
    notices: list[str]
    warnings: list[str]
    errors: list[str]


def ingest(
    workspace: Workspace, skip_bad_rows: bool = False, progress: Progress = quiet
) -> Ingested:
    return store(workspace, validate(workspace, skip_bad_rows, progress), progress)


def validate(workspace: Workspace, skip_bad_rows: bool, progress: Progress) -> Validated:
    workspace.require_inbox()
    files, passed_over = list_inbox(workspace.inbox)
    found = Validated(passed_over)
    with workspace.database.read() as connection:
        known = inputs.latest_files(connection)
    for file in files:
        try:
            data = read_bytes(file.path, str(file))
            sha256 = hashlib.sha256(data).hexdigest()
            read_with = workspace.settings.read_with(file.kind, file.name)
            version = StoredFile(file.kind, file.name, sha256, read_with)
            last = known.get((file.kind, file.name))
            if versions.is_new(version, known):
                skipped = set()
                if last and last.sha256 == sha256:
                    with workspace.database.read() as connection:
                        skipped = inputs.skipped_rows(connection, version)
                options = workspace.settings.read_options(skip_bad_rows, _about(file, progress))
                found.arrivals.append(Arrival(file, version, _read(file, data, options, skipped)))
            elif last and last.is_forgotten:
                found.notices.append(f"{file} was forgotten, and is read again only if it changes.")
        except DataError as error:
            found.refused[file] = str(error)
    return found


def _read(
    file: InboxFile, data: bytes, options: ReadOptions, skipped: set[tuple[str, int]]
) -> Reading:
    """Bad rows that the same bytes were once stored without need no second --skip-bad-rows."""
    if skipped:
        reading = read_file(
            data, file.name, file.kind, replace(options, skip_bad_rows=True), str(file)
        )
        if {(problem.sheet, problem.row) for problem in reading.rejected} <= skipped:
            return reading
    return read_file(data, file.name, file.kind, options, str(file))


def unread_files(workspace: Workspace) -> list[InboxFile]:
    """The inbox's files that differ from what is stored."""
    with workspace.database.read() as connection:
        stored = {key: file.sha256 for key, file in inputs.latest_files(connection).items()}
    unread = []
    for file in list_inbox(workspace.inbox)[0]:
        with suppress(DataError):
            digest = hashlib.sha256(read_bytes(file.path, str(file))).hexdigest()
            if stored.get((file.kind, file.name)) == digest:
                continue
        unread.append(file)
    return unread


def _about(file: InboxFile, progress: Progress) -> Progress:
    return lambda message: progress(f"{file}: {message}")


def store(workspace: Workspace, found: Validated, progress: Progress) -> Ingested:
    """One transaction. After a conflict it is tried again without the files at fault."""
    arrivals, refused = found.arrivals, found.refused.copy()
    while True:
        try:
            with workspace.database.write() as connection:
                before, layouts = (
                    set(data_warnings.messages(connection)),
                    inputs.layouts(connection),
                )
                known = inputs.latest_files(connection)  # Another run may have stored some by now.
                arrivals = [a for a in arrivals if versions.is_new(a.version, known)]
                stored = {a: _store(connection, a, known, progress) for a in arrivals}
                changed = [(a.file.kind, p) for a, done in stored.items() for p in done.changed]
                if workspace.settings.by_kind:
                    _require_same_limits(connection, stored)
                recompute_after_ingest(connection, changed, workspace.settings.today())
                inputs.set_refusals(connection, {(f.kind, f.name): m for f, m in refused.items()})
                notices = _notices(stored, layouts) + _copies(connection, changed)
                warnings = [w for w in data_warnings.messages(connection) if w not in before]
            break
        except ConflictError as conflict:
            at_fault = _at_fault(conflict, arrivals)
            if not at_fault:
                raise
            refused |= dict.fromkeys((a.file for a in at_fault), _refusal(conflict, at_fault))
            arrivals = [arrival for arrival in arrivals if arrival not in at_fault]
    files = [_summary(a.file, done) for a, done in stored.items() if not done.reads_the_same]
    files += [{"file": str(file), "status": "refused"} for file in refused]
    notices = found.notices + notices + ["Nothing new in the inbox."] * (not files)
    return Ingested(files, notices, warnings, list(dict.fromkeys(refused.values())))


def _store(
    connection: sa.Connection,
    arrival: Arrival,
    known: dict[tuple[str, str], StoredFile],
    progress: Progress,
) -> Stored:
    file, reading = arrival.file, arrival.reading
    if len(reading.rows) >= 250_000:
        progress(f"{file}: storing {len(reading.rows):,} rows")
    return store_version(connection, arrival.version, reading, known.get((file.kind, file.name)))


def _require_same_limits(connection: sa.Connection, stored: dict[Arrival, Stored]) -> None:
    """Also of censuses that read the same: their limits did not count while by_kind was off."""
    periods = {p for a, done in stored.items() if a.file.kind == "census" for p in done.months}
    for period in sorted(periods, key=str):
        require_agreement(inputs.census(connection, [period]), period, by_kind=True)


def _at_fault(conflict: ConflictError, arrivals: list[Arrival]) -> list[Arrival]:
    of_kind = [a for a in arrivals if a.file.kind == conflict.kind]
    return (
        [a for a in of_kind if a.file.name in conflict.names and a.holds(conflict.period)]
        or [a for a in of_kind if a.holds(conflict.period)]
        or of_kind
    )


def _refusal(conflict: ConflictError, at_fault: list[Arrival]) -> str:
    lines = [str(conflict)]
    if isinstance(conflict, RivalsError):
        lines += [
            f"{name} was stored earlier. If it is the wrong one, also run "
            f"{forget_command(conflict.kind, name, conflict.period)}"
            f"{', or without --period for all its months' if conflict.period else ''}."
            for name in sorted(conflict.names - {arrival.file.name for arrival in at_fault})
        ]
    names = " or ".join(str(arrival.file) for arrival in at_fault)
    return "\n".join([*lines, f"Nothing from {names} was stored."])


def _summary(file: InboxFile, done: Stored) -> dict[str, Any]:
    months = done.months.values()
    pounds = chain.from_iterable(rows.pounds.tolist() for rows in months)
    return {
        "file": str(file),
        "status": "stored",
        "rows": sum(map(len, months)),
        "pounds": total_lb(pounds) if file.kind == "donations" else None,
        "periods": sorted(f"{period:%Y-%m}" for period in done.months if period),
    }


def _notices(stored: dict[Arrival, Stored], layouts: set[tuple[str, str]]) -> list[str]:
    notices, seen = [], layouts.copy()
    for arrival, done in stored.items():
        file, reading = arrival.file, arrival.reading
        if reading.account and (file.kind, reading.layout) not in seen:
            seen.add((file.kind, reading.layout))
            heading = f"{file} is the first file of its layout. It was read like this:"
            notices.append("\n  ".join([heading, *reading.account]))
        if not done.reads_the_same:
            notices += [f"{file}: {notice}" for notice in reading.notices + done.notices]
    if same := sum(done.reads_the_same for done in stored.values()):
        notices.append(f"Read {count(same, 'file')} again, and found the same rows.")
    return notices


def _copies(connection: sa.Connection, changed: Iterable[tuple[str, date | None]]) -> list[str]:
    touched = {period for kind, period in changed if kind == "donations"}
    return [
        f"{b.name}: {count(b.copy_count, 'row')} of {b.period:%Y-%m} also stand elsewhere, "
        "and count once."
        for b in (inputs.current_batches(connection, "donations") if touched else ())
        if b.copy_count and b.period in touched
    ]
