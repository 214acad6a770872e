"""Validate and store what is new in the inbox. Files that arrive together are judged together."""

import hashlib
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from typing import Any

import sqlalchemy as sa

from foodbank.errors import DataError
from foodbank.intake.inbox import InboxFile, list_inbox, read_bytes
from foodbank.intake.layout.findings import Reading
from foodbank.intake.read import read_file
from foodbank.jobs.shared.upkeep import settle
from foodbank.pounds import total_lb
from foodbank.records import Doubt, StoredFile
from foodbank.rules import versions
from foodbank.rules.conflicts import ConflictError
from foodbank.store import doubts, inputs
from foodbank.words import count
from foodbank.workspace import Progress, Workspace, quiet


@dataclass(frozen=True, eq=False)
class Arrival:
    file: InboxFile
    version: StoredFile
    reading: Reading

    def holds(self, period: date | None) -> bool:
        rows = self.reading.rows
        months = (
            rows.date.dt.to_period("M").dt.start_time.dt.date if "date" in rows else rows.period
        )
        return period in set(months)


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
            if versions.is_new(version, known):
                options = workspace.settings.read_options(skip_bad_rows, _about(file, progress))
                reading = read_file(data, file.name, file.kind, options, str(file))
                found.arrivals.append(Arrival(file, version, reading))
            elif known[file.kind, file.name].is_forgotten:
                found.notices.append(f"{file} was forgotten, and is read again only if it changes.")
        except DataError as error:
            found.refused[file] = str(error)
    return found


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
                before = set(doubts.messages(connection))
                known = inputs.latest_files(connection)  # Another run may have stored some by now.
                arrivals = [a for a in arrivals if versions.is_new(a.version, known)]
                changed = [c for a in arrivals for c in _store_version(connection, a, progress)]
                settle(connection, changed, workspace.settings.today())
                inputs.set_refusals(connection, {(f.kind, f.name): m for f, m in refused.items()})
                files, notices = _describe(connection, arrivals)
                warnings = [w for w in doubts.messages(connection) if w not in before]
            break
        except ConflictError as conflict:
            of_kind = [a for a in arrivals if a.file.kind == conflict.kind]
            at_fault = (
                [a for a in of_kind if a.file.name in conflict.names and a.holds(conflict.period)]
                or [a for a in of_kind if a.holds(conflict.period)]
                or of_kind
            )
            if not at_fault:
                raise
            names = " or ".join(str(arrival.file) for arrival in at_fault)
            refused |= {a.file: f"{conflict}\nNothing from {names} was stored." for a in at_fault}
            arrivals = [arrival for arrival in arrivals if arrival not in at_fault]
    files += [{"file": str(file), "status": "refused"} for file in refused]
    notices = found.notices + notices + ["Nothing new in the inbox."] * (not files)
    return Ingested(files, notices, warnings, list(dict.fromkeys(refused.values())))


def _store_version(
    connection: sa.Connection, arrival: Arrival, progress: Progress
) -> list[tuple[str, date | None]]:
    file, reading = arrival.file, arrival.reading
    if len(reading.rows) >= 250_000:
        progress(f"{file}: storing {len(reading.rows):,} rows")
    older = [b for b in inputs.current_batches(connection, file.kind) if b.name == file.name]
    held = inputs.add_file(connection, arrival.version, reading.rows, reading.rejected)
    replaced = versions.replaced_by(arrival.version.sha256, held, older)
    inputs.end_batches(connection, replaced, "replaced")
    notes = [("file", f"{file.name}: {warning}") for warning in reading.warnings]
    if bad := {(problem.sheet, problem.row) for problem in reading.rejected}:
        left_out = f"{count(len(bad), 'bad row')} left out. See the view rejected_rows."
        notes.append(("rejected-rows", f"{file.name}: {left_out}"))
    found = [Doubt(p, kind, note, batch_id=b) for p, b in held.items() for kind, note in notes]
    if file.kind == "donations":
        current = [b for b in inputs.current_batches(connection, file.kind) if b.name == file.name]
        found += versions.replacement_doubts(older, replaced, current)
    doubts.add(connection, found)
    return [(file.kind, period) for period in {*held, *(batch.period for batch in replaced)}]


def _describe(
    connection: sa.Connection, arrivals: list[Arrival]
) -> tuple[list[dict[str, Any]], list[str]]:
    files: list[dict[str, Any]] = []
    notices, batches = [], inputs.current_batches(connection)
    for arrival in arrivals:
        file, rows, sha256 = arrival.file, arrival.reading.rows, arrival.version.sha256
        its = [b for b in batches if (b.kind, b.name, b.sha256) == (file.kind, file.name, sha256)]
        files.append(
            {
                "file": str(file),
                "status": "stored",
                "rows": len(rows),
                "pounds": total_lb(rows.pounds.tolist()) if "pounds" in rows else None,
                "periods": sorted({f"{batch.period:%Y-%m}" for batch in its if batch.period}),
            }
        )
        notices += [f"{file}: {notice}" for notice in arrival.reading.notices]
    touched = {period for file in files for period in file["periods"]}
    return files, notices + [
        f"{b.name}: {count(b.copy_count, 'row')} of {b.period:%Y-%m} also stand elsewhere, "
        "and count once."
        for b in batches
        if b.copy_count and f"{b.period:%Y-%m}" in touched
    ]
