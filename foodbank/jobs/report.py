"""Write the reports. A stored run stands whatever happens here."""

import hashlib
import re
from datetime import date
from pathlib import Path

from filelock import FileLock

from foodbank import __version__
from foodbank.periods import PERIOD_PATTERN, add_months
from foodbank.report import month_record, pages, sheets
from foodbank.report.files import Written, replace_file
from foodbank.store import runs
from foodbank.workspace import Progress, Workspace, quiet

_MONTH_FILES = ("report.html", "allocations.xlsx", "allocations.csv")
# Says what a folder was written from, so that a run cut short is finished by the next one.
_STAMP = ".written-from"


def publish(
    workspace: Workspace,
    period: date | None = None,
    force: bool = False,
    progress: Progress = quiet,
) -> Written:
    """Bring the reports up to date. `force` writes them again, for `period` or for every month."""
    written = Written()
    try:
        with FileLock(workspace.reports / ".lock"):
            _publish(workspace, period, force, progress, written)
    except OSError as error:
        written.warnings.append(
            f"The reports were not written ({error}). The stored runs stand. Mend that, then run "
            "`foodbank report`."
        )
    return written


def _publish(
    workspace: Workspace, period: date | None, force: bool, progress: Progress, written: Written
) -> None:
    with workspace.database.read() as connection:
        months = runs.current(connection)
        wanted = {period: month_record.run_of(months, period)} if period else months
        sources = {p: (k, month_record.month_warnings(connection, k)) for p, k in wanted.items()}
    for month, source in sources.items():
        folder = workspace.reports / f"{month:%Y-%m}"
        if force or _is_stale(folder, _MONTH_FILES, source):
            progress(f"Writing the report for {month:%Y-%m}")
            with workspace.database.read() as connection:
                record = month_record.load(connection, source[0])
            files = {"report.html": pages.month_page(record), **sheets.files([record])}
            _write(folder, files, source, written)
    _remove_retired(workspace.reports, {f"{month:%Y-%m}" for month in months})
    if months and (force or _is_stale(workspace.reports, ("index.html",), months)):
        with workspace.database.read() as connection:
            first = add_months(max(months), 1 - pages.MOST_MAPPED_MONTHS)
            rates = month_record.fill_rates_since(connection, first)
        index = pages.history_page(list(months.values()), rates)
        _write(workspace.reports, {"index.html": index}, months, written)


def _digest(source: object) -> bytes:
    return hashlib.sha256(repr((__version__, source)).encode()).hexdigest().encode()


def _is_stale(folder: Path, names: tuple[str, ...], source: object) -> bool:
    if not all((folder / name).is_file() for name in (*names, _STAMP)):
        return True
    return (folder / _STAMP).read_bytes() != _digest(source)


def _write(folder: Path, contents: dict[str, bytes], source: object, written: Written) -> None:
    if written.write(folder, contents):
        replace_file(folder / _STAMP, _digest(source))


def _remove_retired(reports: Path, current: set[str]) -> None:
    """A sheet of pounds must not outlive its month's run."""
    for stamp in reports.glob(f"[0-9]*/{_STAMP}"):
        if re.fullmatch(PERIOD_PATTERN, stamp.parent.name) and stamp.parent.name not in current:
            _remove(stamp.parent, _MONTH_FILES)
    if not current and (reports / _STAMP).exists():
        _remove(reports, ("index.html",))


def _remove(folder: Path, names: tuple[str, ...]) -> None:
    for name in (*names, _STAMP):
        (folder / name).unlink(missing_ok=True)
