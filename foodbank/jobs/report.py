"""Write the reports. A stored run stands whatever happens here."""

import hashlib
import re
from contextlib import suppress
from datetime import date
from pathlib import Path

from filelock import FileLock

from foodbank import __version__
from foodbank.errors import DataError
from foodbank.periods import PERIOD_PATTERN, add_months
from foodbank.progress import tracked
from foodbank.records import Run
from foodbank.report import month_record, order_sheets, pages, sheets
from foodbank.report.files import Written, replace_file
from foodbank.report.month_record import MonthRecord, Standing, has_orders
from foodbank.store import runs
from foodbank.workspace import Progress, Workspace, quiet

_MONTH_FILES = ("report.html", "allocations.xlsx", "allocations.csv")
_ALL_FILES = _MONTH_FILES + order_sheets.FILES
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
        written.fail(
            f"The reports were not written ({error}). The stored runs stand. Mend that, then run "
            "`foodbank report`."
        )
    return written


def _publish(
    workspace: Workspace, period: date | None, force: bool, progress: Progress, written: Written
) -> None:
    reports = workspace.reports
    with workspace.database.read() as connection:
        months = month_record.standings(connection, runs.current(connection).values())
        rounds = [Standing(run, [], []) for run in runs.issued(connection)]
    in_order = sorted(months + rounds, key=lambda each: (each.run.period, each.run.round_number))
    in_force = {reports / _folder(each.run): each for each in in_order}
    wanted = {f: each for f, each in in_force.items() if period in (None, each.run.period)}
    if period and not wanted:
        raise DataError(f"{period:%Y-%m} has not been allocated. Run `foodbank run` first.")
    _remove_retired(reports, set(in_force), written)
    stale = [f for f, each in wanted.items() if force or _is_stale(f, _names(each.run), each)]
    for folder in tracked(
        stale, progress, lambda f: f"Writing the report for {f.relative_to(reports)}"
    ):
        with workspace.database.read() as connection:
            record = month_record.load(connection, wanted[folder])
        files = _files(record)
        if written.remove(folder, set(_ALL_FILES) - set(files)) & written.write(folder, files):
            replace_file(folder / _STAMP, _digest(wanted[folder]))
    expired = {m.run.period: sum(row["expired_lb"] for row in m.ledger) for m in months}
    source = [month.run for month in months], expired if any(expired.values()) else {}
    if months and (force or _is_stale(reports, ("index.html",), source)):
        with workspace.database.read() as connection:
            first = add_months(months[-1].run.period, 1 - pages.MOST_MAPPED_MONTHS)
            rates = month_record.fill_rates_since(connection, first)
        if written.write(reports, {"index.html": pages.history_page(source[0], rates, source[1])}):
            replace_file(reports / _STAMP, _digest(source))
    elif not months and (reports / _STAMP).exists():
        written.remove(reports, ("index.html", _STAMP))


def _folder(run: Run) -> str:
    return f"{run.period:%Y-%m}" + f"/round-{run.round_number}" * run.is_round


def _names(run: Run) -> tuple[str, ...]:
    return _MONTH_FILES * (not run.is_round) + order_sheets.FILES * has_orders(run)


def _files(record: MonthRecord) -> dict[str, bytes]:
    files = {}
    if not record.run.is_round:
        files = {"report.html": pages.month_page(record), **sheets.files([record])}
    if has_orders(record.run):
        files |= order_sheets.files([record]) | {"pick-slips.html": order_sheets.pick_slips(record)}
    return files


def _digest(source: object) -> bytes:
    return hashlib.sha256(repr((__version__, source)).encode()).hexdigest().encode()


def _is_stale(folder: Path, names: tuple[str, ...], source: object) -> bool:
    if not all((folder / name).is_file() for name in (*names, _STAMP)):
        return True
    return (folder / _STAMP).read_bytes() != _digest(source)


def _remove_retired(reports: Path, in_force: set[Path], written: Written) -> None:
    """A sheet of pounds must not outlive its run or its round."""
    months = [path for path in reports.iterdir() if re.fullmatch(PERIOD_PATTERN, path.name)]
    rounds = {path for month in months for path in month.glob("round-[0-9]*") if path.is_dir()}
    stamped = {month for month in months if (month / _STAMP).exists()}
    for folder in sorted((rounds | stamped) - in_force):
        if written.remove(folder, _ALL_FILES):
            written.remove(folder, [_STAMP])
        if folder in rounds:
            with suppress(OSError):  # Someone's own files stay.
                folder.rmdir()
