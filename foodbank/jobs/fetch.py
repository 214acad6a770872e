"""Bring the sources' files into the inbox."""

from collections.abc import Callable
from dataclasses import dataclass
from zoneinfo import ZoneInfo

from foodbank.errors import DataError, SourceError
from foodbank.reconcile.conflicts import forget_command
from foodbank.sources import databases, files, queries
from foodbank.sources.folder import SourceFolder, opened
from foodbank.sources.secrets import ReadBlock, secret_of
from foodbank.steps.outcome import Outcome, RunFailedError
from foodbank.store import inputs
from foodbank.words import count, some
from foodbank.workspace import Progress, Workspace, quiet


class SourcesFailedError(RunFailedError, DataError):
    """One source or more failed, which ends the run before anything is stored."""


@dataclass(frozen=True)
class _Stored:
    """What the database knows of a source's files, by their names in its folder."""

    counted: set[str]
    forgotten: set[str]
    refused: set[str]


def fetch_all(workspace: Workspace, fetch_one: Callable[[str], Outcome]) -> Outcome:
    """Call `fetch_one` with each source's name. If any fails, raise an error once all are tried."""
    outcome = Outcome()
    for name in workspace.settings.sources:
        with outcome.noting_errors():
            outcome.add(fetch_one(name))
    if outcome.errors:
        outcome.errors.append(
            "Nothing was stored or allocated, since the data would not be whole. To go on without "
            "a source, take it out of foodbank.toml."
        )
        raise SourcesFailedError("\n".join(outcome.errors), outcome)
    return outcome


def fetch(
    workspace: Workspace, name: str, read_block: ReadBlock, progress: Progress = quiet
) -> Outcome:
    """Fetch what is new at one source, or raise a SourceError that names it and the cure."""
    workspace.require_inbox()
    below_inbox = f"{workspace.settings.sources[name].kind}/fetched/{name}"
    stored, patience = _load_stored(workspace, name), workspace.settings.lock_wait_seconds
    progress(f'Fetching from the source "{name}"')
    try:
        with opened(workspace.inbox / below_inbox, stored.refused, patience) as folder:
            warnings = _fill(workspace, name, folder, stored, read_block, progress)
            fetched = folder.move_in()
    except SourceError as error:
        raise type(error)(f'The source "{name}" failed. {error}') from None
    except OSError as error:
        raise SourceError(
            f'The source "{name}" failed. inbox/{below_inbox} cannot be written '
            f"({error.strerror}). Check its permissions and the disk, and close any file in it."
        ) from None
    outcome = Outcome(warnings=[f'The source "{name}": {warning}' for warning in warnings])
    news = f"{count(len(fetched), 'new or changed file')}: {some(fetched, 3)}" if fetched else ""
    outcome.notices.append(f'The source "{name}" gave {news or "nothing new"}.')
    outcome.warnings += [
        f"inbox/{below_inbox}/{file} was refused and taken out. It stays out until it changes."
        for file in folder.notes.taken_out
    ]
    return outcome


def _fill(
    workspace: Workspace,
    name: str,
    folder: SourceFolder,
    stored: _Stored,
    read_block: ReadBlock,
    progress: Progress,
) -> list[str]:
    """Give the folder the source's new files, and return warnings."""
    settings, source = workspace.settings, workspace.settings.sources[name]
    secret = secret_of(source, read_block)
    if source.url:
        return files.download(source, secret, folder, workspace.home, progress)

    def cure_if_it_had_rows(file: str) -> str | None:
        if file in stored.counted:
            return f"run {forget_command(source.kind, f'fetched/{name}/{file}', None)}"
        if folder.has(file) and file not in stored.forgotten:
            return f"delete inbox/{source.kind}/fetched/{name}/{file}"
        return None

    with databases.reading(secret or "", workspace.home) as connection:
        query = queries.Query(connection, source.query, ZoneInfo(settings.timezone))
        return queries.export(
            query, source, folder, settings.today(), cure_if_it_had_rows, progress
        )


def _load_stored(workspace: Workspace, name: str) -> _Stored:
    kind, prefix = workspace.settings.sources[name].kind, f"fetched/{name}/"

    def in_folder(keys: list[inputs.FileKey]) -> set[str]:
        names = (file for file_type, file in keys if file_type == kind)
        return {file.removeprefix(prefix) for file in names if file.startswith(prefix)}

    with workspace.database.read() as connection:
        batches, latest = inputs.current_batches(connection, kind), inputs.latest_files(connection)
        return _Stored(
            counted=in_folder([(batch.file_type, batch.name) for batch in batches]),
            forgotten=in_folder([key for key, file in latest.items() if file.is_forgotten]),
            refused=in_folder(list(inputs.refusals(connection))),
        )
