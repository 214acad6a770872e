"""Write the reports. A stored run stands whatever happens here."""

import re
from collections.abc import Collection
from contextlib import suppress
from datetime import date
from functools import partial
from pathlib import Path

import sqlalchemy as sa
from filelock import FileLock

from foodbank.errors import DataError
from foodbank.periods import PERIOD_PATTERN
from foodbank.progress import tracked
from foodbank.report import history_page, month_page, month_record, order_sheets, sheets
from foodbank.report.files import Written
from foodbank.report.folders import STAMP, ReportFolder, built_once
from foodbank.report.history_page import History, Link
from foodbank.report.month_record import RunOverview, folder_of, has_orders
from foodbank.store import runs
from foodbank.workspace import Progress, Workspace, quiet

_RUN_FILES = (month_page.FILE, *sheets.FILES, *order_sheets.FILES, order_sheets.SLIPS)


def publish(
    workspace: Workspace,
    period: date | None = None,
    force: bool = False,
    progress: Progress = quiet,
) -> Written:
    """Bring the reports up to date, for `period` or for every month, and return what was written.

    `force` also writes those that are up to date.
    """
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
        months = month_record.overviews(connection, runs.current(connection).values())
        rounds = [RunOverview(run, warnings=[], ledger=[]) for run in runs.issued(connection)]
    in_order = sorted(months + rounds, key=lambda each: (each.run.period, each.run.round_number))
    in_force = [(each.run.period, _run_folder(reports, each)) for each in in_order]
    wanted = [folder for its_period, folder in in_force if period in (None, its_period)]
    if period and not wanted:
        raise DataError(f"{period:%Y-%m} has not been allocated. Run `foodbank run` first.")

    _remove_retired(reports, {folder.path for _, folder in in_force}, written)
    stale = [folder for folder in wanted if force or folder.is_stale()]
    for folder in tracked(
        stale, progress, lambda each: f"Writing the report for {each.path.relative_to(reports)}"
    ):
        _write(workspace, folder, written)
    links = history_page.slip_links([each.run for each in in_order])
    _publish_history(workspace, links, history_page.load_history(months), force, written)


def _publish_history(
    workspace: Workspace, links: list[Link], history: History, force: bool, written: Written
) -> None:
    reports = workspace.reports
    if history.is_empty and not links:
        if (reports / STAMP).exists():
            written.remove(reports, (history_page.FILE, history_page.SECTIONS_FILE, STAMP))
        return
    if force:
        written.remove(reports, [history_page.SECTIONS_FILE])

    def build(connection: sa.Connection) -> dict[str, bytes]:
        draw = partial(history_page.history_sections, connection, history)
        sections = built_once(reports / history_page.SECTIONS_FILE, history, draw)
        return {history_page.FILE: history_page.history_page(links, sections)}

    top = ReportFolder(reports, [history_page.FILE], (links, history), build)
    if force or top.is_stale():
        _write(workspace, top, written)


def _write(workspace: Workspace, folder: ReportFolder, written: Written) -> None:
    with workspace.database.read() as connection:
        files = folder.build(connection)
    folder.write(files, written)


def _run_folder(reports: Path, overview: RunOverview) -> ReportFolder:
    """Return the folder of a month's run, or of a round within its month's."""
    run = overview.run
    names = [] if run.is_round else [month_page.FILE, *sheets.FILES]
    if has_orders(run):
        names += [*order_sheets.FILES, order_sheets.SLIPS]

    def build(connection: sa.Connection) -> dict[str, bytes]:
        record = month_record.load(connection, overview)
        files: dict[str, bytes] = {}
        if month_page.FILE in names:
            files |= {month_page.FILE: month_page.month_page(record), **sheets.files([record])}
        if has_orders(run):
            files |= order_sheets.files([record])
        if order_sheets.SLIPS in names:
            files[order_sheets.SLIPS] = order_sheets.pick_slips(record)
        return files

    outdated = set(_RUN_FILES) - set(names)
    return ReportFolder(reports / folder_of(run), names, overview, build, outdated)


def _remove_retired(reports: Path, in_force: Collection[Path], written: Written) -> None:
    """Remove the files of runs and rounds no longer in force, so that nobody ships from them."""
    months = [path for path in reports.iterdir() if re.fullmatch(PERIOD_PATTERN, path.name)]
    rounds = {path for month in months for path in month.glob("round-[0-9]*") if path.is_dir()}
    stamped = {month for month in months if (month / STAMP).exists()}
    for folder in sorted((rounds | stamped).difference(in_force)):
        if written.remove(folder, _RUN_FILES):
            written.remove(folder, [STAMP])
        if folder in rounds:
            with suppress(OSError):  # Someone's own files stay.
                folder.rmdir()
