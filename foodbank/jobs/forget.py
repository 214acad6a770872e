"""Withdraw files' rows. They stay in the history views."""

from datetime import date
from pathlib import Path

from foodbank.errors import DataError, SettingsError
from foodbank.reconcile.conflicts import ConflictError
from foodbank.records import Batch
from foodbank.steps.ingest.after_ingest import recompute_after_ingest
from foodbank.steps.ingest.filling import fill_again
from foodbank.store import inputs, layouts
from foodbank.words import count, some
from foodbank.workspace import Workspace

_MOST_LISTED = 12  # a year's months, or its monthly files


def forget(workspace: Workspace, names: list[str], period: date | None = None) -> list[str]:
    """Withdraw all rows of these files, or those of one month, and return notices that say so."""
    with workspace.database.write() as connection:
        batches = inputs.current_batches(connection)
        if period:
            batches = [batch for batch in batches if batch.period == period]

        by_file = [_batches_of(name, batches, workspace.inbox) for name in names]
        withdrawn = [batch for its_batches in by_file for batch in its_batches]
        changed = {(batch.file_type, batch.period) for batch in withdrawn}

        inputs.end_batches(connection, withdrawn, "withdrawn")
        dropped_layouts = layouts.drop_unused(connection, withdrawn)
        refilled = fill_again(connection, changed)
        try:
            recompute_after_ingest(connection, changed | refilled.changed, workspace.settings)
        except ConflictError as conflict:
            raise DataError(
                f"Nothing was withdrawn, because of what would be left:\n{conflict}\n"
                "Name several files to forget them together."
            ) from None
    notices = [*map(_notice, by_file), *refilled.notices]
    if dropped_layouts:
        notices.append("No other file was read by the same layout, so the next one gives it anew.")
    return [*notices, "Run `foodbank run` to allocate those months again."]


def _batches_of(name: str, batches: list[Batch], inbox: Path) -> list[Batch]:
    """Return the batches of the one file that the user means, or raise an error that lists some."""
    paths = {
        (batch.file_type, batch.name): inbox / batch.file_type / batch.name for batch in batches
    }
    found = _files_called(Path(name), paths)
    if len(found) == 1:
        return [batch for batch in batches if (batch.file_type, batch.name) == found[0]]
    choices = some(sorted("/".join(key) for key in found or paths), _MOST_LISTED) or "none"
    if found:
        raise SettingsError(f'"{name}" could be {choices}. Give the longer name.')
    raise DataError(f'No rows from "{name}" count now. The files that do: {choices}.')


def _files_called(given: Path, paths: dict[inputs.FileKey, Path]) -> list[inputs.FileKey]:
    """Return the files with this name in the inbox, else at this path, else with this ending."""
    return (
        [key for key in paths if given in (Path(key[1]), Path(*key))]
        or [key for key, path in paths.items() if path.resolve() == given.resolve()]
        or [key for key, path in paths.items() if path.parts[-len(given.parts) :] == given.parts]
    )


def _time_of(batch: Batch) -> str:
    if batch.file_type == "need":
        return f"the need of {batch.period.year if batch.period else 'any year'}"
    return f"{batch.period:%Y-%m}" if batch.period else "the standing census"


def _notice(batches: list[Batch]) -> str:
    months = set(map(_time_of, batches))
    rows = count(sum(batch.row_count for batch in batches), "row")
    return f"Withdrew {rows} of {batches[0].name}: {some(sorted(months), _MOST_LISTED)}."
