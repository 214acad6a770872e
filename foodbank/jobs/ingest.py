"""Store what is new in the inbox. All files that arrive together are judged together."""

import hashlib
import json
from contextlib import suppress

import sqlalchemy as sa

from foodbank.errors import DataError
from foodbank.intake.files import read_file
from foodbank.intake.inbox import InboxFile, list_inbox, read_bytes
from foodbank.jobs.outcome import Outcome
from foodbank.jobs.review import review
from foodbank.jobs.settle import ConflictError, settle
from foodbank.jobs.versions import Arrival, store_version
from foodbank.store import inputs, warnings
from foodbank.words import count
from foodbank.workspace import Progress, Workspace, quiet


def ingest(
    workspace: Workspace, skip_bad_rows: bool = False, progress: Progress = quiet
) -> Outcome:
    workspace.require_inbox()
    files, passed_over = list_inbox(workspace.inbox)
    outcome = Outcome(notices=passed_over)
    with workspace.database.read() as connection:
        known = inputs.latest_files(connection)
    read_with = workspace.settings.model_dump(
        include={"columns", "row_filter", "date_order", "decimal_mark"}, exclude_defaults=True
    )
    terms = json.dumps(read_with, sort_keys=True)
    arrivals, refused = [], {}
    for file in files:
        try:
            data = read_bytes(file.path, str(file))
            sha256, stored = hashlib.sha256(data).hexdigest(), known.get((file.kind, file.name))
            if not _is_stored(stored, sha256, terms):
                options = workspace.read_options(skip_bad_rows, _about(file, progress))
                reading = read_file(data, file.name, file.kind, options, str(file))
                arrivals.append(Arrival(file, sha256, terms, reading))
            elif stored and stored.is_forgotten:
                outcome.notices.append(
                    f"{file} was forgotten, and is read again only if it changes."
                )
        except DataError as error:
            refused[file] = str(error)
    outcome.add(_store_all(workspace, arrivals, refused, progress))
    outcome.files += [{"file": str(file), "status": "refused"} for file in refused]
    outcome.errors += dict.fromkeys(refused.values())
    if not outcome.files:
        outcome.notices.append("Nothing new in the inbox.")
    return outcome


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


def _is_stored(stored: inputs.Stored | None, sha256: str, read_with: str) -> bool:
    if stored is None or stored.sha256 != sha256:
        return False
    return bool(stored.read_with == read_with or stored.is_forgotten)


def _store_all(
    workspace: Workspace, arrivals: list[Arrival], refused: dict[InboxFile, str], progress: Progress
) -> Outcome:
    """One transaction. After a conflict it is tried again without the files at fault."""
    while True:
        try:
            with workspace.database.write() as connection:
                before = set(warnings.messages(connection))
                known = inputs.latest_files(connection)  # Another run may have stored some by now.
                arrivals = [
                    a
                    for a in arrivals
                    if not _is_stored(known.get((a.file.kind, a.file.name)), a.sha256, a.read_with)
                ]
                changed = [c for a in arrivals for c in store_version(connection, a, progress)]
                settle(connection, changed)
                inputs.set_refusals(connection, {(f.kind, f.name): m for f, m in refused.items()})
                review(connection, workspace.settings.today())
                outcome = _describe(connection, arrivals)
                outcome.warnings = [w for w in warnings.messages(connection) if w not in before]
            return outcome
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


def _describe(connection: sa.Connection, arrivals: list[Arrival]) -> Outcome:
    outcome, batches = Outcome(), inputs.current_batches(connection)
    for arrival in arrivals:
        file, rows = arrival.file, arrival.reading.rows
        its = [
            b
            for b in batches
            if (b.kind, b.name, b.sha256) == (file.kind, file.name, arrival.sha256)
        ]
        outcome.files.append(
            {
                "file": str(file),
                "status": "stored",
                "rows": len(rows),
                "pounds": inputs.total_lb(rows.pounds) if "pounds" in rows else None,
                "periods": sorted({f"{batch.period:%Y-%m}" for batch in its if batch.period}),
            }
        )
        outcome.notices += [f"{file}: {notice}" for notice in arrival.reading.notices]
    touched = {period for file in outcome.files for period in file["periods"]}
    outcome.notices += [
        f"{b.name}: {count(b.copy_count, 'row')} of {b.period:%Y-%m} also stand elsewhere, "
        "and count once."
        for b in batches
        if b.copy_count and f"{b.period:%Y-%m}" in touched
    ]
    return outcome
