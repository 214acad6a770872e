"""Withdraw files' rows. They stay in the history views."""

from datetime import date
from pathlib import Path

from foodbank.errors import DataError, SettingsError
from foodbank.jobs.shared.after_ingest import recompute_after_ingest
from foodbank.reconcile.conflicts import ConflictError
from foodbank.records import Batch
from foodbank.store import inputs
from foodbank.words import count, some
from foodbank.workspace import Workspace


def forget(workspace: Workspace, names: list[str], period: date | None = None) -> list[str]:
    """Returns what there is to say."""
    notices = []
    with workspace.database.write() as connection:
        batches = [b for b in inputs.current_batches(connection) if period in (None, b.period)]
        withdrawn = []
        for name in names:
            its = _batches_of(workspace, name, batches)
            months = sorted(
                {f"{b.period:%Y-%m}" if b.period else "the standing census" for b in its}
            )
            rows = count(sum(batch.row_count for batch in its), "row")
            notices.append(f"Withdrew {rows} of {its[0].name}: {some(months, 12)}.")
            withdrawn += its
        inputs.end_batches(connection, withdrawn, "withdrawn")
        try:
            recompute_after_ingest(
                connection,
                [(batch.file_type, batch.period) for batch in withdrawn],
                workspace.settings.today(),
            )
        except ConflictError as conflict:
            raise DataError(
                f"Nothing was withdrawn, because of what would be left:\n{conflict}\n"
                "Name several files to forget them together."
            ) from None
    return [*notices, "Run `foodbank run` to allocate those months again."]


def _batches_of(workspace: Workspace, name: str, batches: list[Batch]) -> list[Batch]:
    """A file is named by its path, or by any end of its path that only it has."""
    paths = {(b.file_type, b.name): workspace.inbox / b.file_type / b.name for b in batches}
    given = Path(name)
    found = (
        [key for key in paths if given in (Path(key[1]), Path(*key))]
        or [key for key, path in paths.items() if path.resolve() == given.resolve()]
        or [key for key, path in paths.items() if path.parts[-len(given.parts) :] == given.parts]
    )
    if len(found) == 1:
        return [batch for batch in batches if (batch.file_type, batch.name) == found[0]]
    choices = some(sorted("/".join(key) for key in found or paths), 12) or "none"
    if found:
        raise SettingsError(f'"{name}" could be {choices}. Give the longer name.')
    raise DataError(f'No rows from "{name}" count now. The files that do: {choices}.')
