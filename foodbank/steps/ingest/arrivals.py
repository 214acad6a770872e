"""Find the inbox's files that are new or changed, and read them. Nothing here writes."""

import hashlib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date

from foodbank.errors import DataError
from foodbank.intake.findings import Reading
from foodbank.intake.inbox import InboxFile, list_inbox, read_bytes
from foodbank.intake.layout import Layout
from foodbank.intake.options import ReadOptions
from foodbank.intake.read import read_file
from foodbank.reconcile.versions import is_new
from foodbank.records import StoredFile
from foodbank.steps.ingest.new_version import by_month
from foodbank.steps.ingest.readings import BadRows, as_layouts, with_remarks
from foodbank.store import inputs, layouts
from foodbank.workspace import Progress, Workspace


@dataclass(frozen=True, eq=False)
class Arrival:
    """A new or changed file of the inbox, with what was read from it."""

    file: InboxFile
    version: StoredFile
    reading: Reading
    skipped_before: BadRows  # the bad rows that the same bytes were once stored without
    is_whole: bool  # A query wrote it, so it holds all the rows of its month.

    def holds(self, period: date | None) -> bool:
        """Return whether the file has rows of this period."""
        return period in by_month(self.reading.rows)


@dataclass
class Validated:
    """The inbox's new files, read and checked, and not yet stored."""

    notices: list[str]
    skip_bad_rows: bool = False
    passed_over: list[str] = field(default_factory=list)  # warnings of files that were not read
    unchanged: list[InboxFile] = field(default_factory=list)
    arrivals: list[Arrival] = field(default_factory=list)  # in the order that they were read
    refused: dict[InboxFile, str] = field(default_factory=dict)  # each with its error


def validate(workspace: Workspace, skip_bad_rows: bool, progress: Progress) -> Validated:
    """Return the inbox's new files as they were read, and an error for each that is refused.

    The first file with a set of headers gives the layout for the rest. Names that were stored
    before are read first, so that after an upgrade they give the layouts. Otherwise the order is
    that of the names.
    """
    workspace.require_inbox()
    files, passed_over = list_inbox(workspace.inbox)
    found = Validated([], skip_bad_rows, passed_over)
    with workspace.database.read() as connection:
        known = inputs.latest_files(connection)
        known_layouts = as_layouts(layouts.load(connection))
    for file in sorted(files, key=lambda file: (file.kind, file.name) not in known):
        try:
            data = read_bytes(file.path, str(file))
            read_with = workspace.settings.read_with(file.kind, file.name)
            version = StoredFile(file.kind, file.name, _sha256(data), read_with)
            last = known.get((file.kind, file.name))
            if is_new(version, known):
                options = workspace.settings.read_options(skip_bad_rows, _about(file, progress))
                skipped = _skipped_before(workspace, version, last)
                reading = _read(file, data, options, known_layouts, skipped)
                known_layouts |= {layout.key: layout for layout in reading.layouts}
                reading = with_remarks(reading, file.kind, options)
                is_whole = workspace.settings.is_whole_month(file.kind, file.name)
                found.arrivals.append(Arrival(file, version, reading, skipped, is_whole))
            elif last and last.is_forgotten:
                found.notices.append(f"{file} was forgotten, and is read again only if it changes.")
            else:
                found.unchanged.append(file)
        except DataError as error:
            found.refused[file] = str(error)
    return found


def unread_files(workspace: Workspace) -> list[InboxFile]:
    """Return the inbox's files whose bytes differ from what is stored."""
    with workspace.database.read() as connection:
        stored = {key: file.sha256 for key, file in inputs.latest_files(connection).items()}
    unread = []
    for file in list_inbox(workspace.inbox)[0]:
        with suppress(DataError):
            if stored.get((file.kind, file.name)) == _sha256(read_bytes(file.path, str(file))):
                continue
        unread.append(file)
    return unread


def _sha256(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _about(file: InboxFile, progress: Progress) -> Progress:
    return lambda message: progress(f"{file}: {message}")


def _skipped_before(workspace: Workspace, version: StoredFile, last: StoredFile | None) -> BadRows:
    if not last or last.sha256 != version.sha256:
        return set()
    with workspace.database.read() as connection:
        return inputs.skipped_rows(connection, version)


def _read(
    file: InboxFile,
    data: bytes,
    options: ReadOptions,
    known_layouts: Mapping[str, Layout],
    skipped_before: BadRows,
) -> Reading:
    """Read a file. Bad rows that it was once stored without need no second --skip-bad-rows."""
    if skipped_before:
        skipping = replace(options, skip_bad_rows=True)
        reading = read_file(data, file.name, file.kind, skipping, str(file), known_layouts)
        if all((problem.sheet, problem.row) in skipped_before for problem in reading.rejected):
            return reading
    return read_file(data, file.name, file.kind, options, str(file), known_layouts)
