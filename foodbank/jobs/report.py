"""Write the reports. A stored run stands whatever happens here."""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from datetime import date
from pathlib import Path

import sqlalchemy as sa
from filelock import FileLock

from foodbank.errors import DataError
from foodbank.periods import PERIOD_PATTERN, last_day
from foodbank.planning.agencies import last_twelve_months
from foodbank.progress import tracked
from foodbank.records import Run
from foodbank.report import history_page, month_page, month_record, order_sheets, sheets
from foodbank.report.agencies import folder as agency_folder
from foodbank.report.agencies.addresses import file_names
from foodbank.report.agencies.directory import load_agencies_with_pages
from foodbank.report.counties.month import load_month_counties
from foodbank.report.counties.page import counties_section
from foodbank.report.deliveries import files as delivery_files
from foodbank.report.deliveries.month import load_warehouse_month
from foodbank.report.deliveries.week import load_week
from foodbank.report.files import Written
from foodbank.report.folders import STAMP, ReportFolder, built_once
from foodbank.report.in_force import InForce, load_in_force
from foodbank.report.month_record import MonthRecord, RunOverview
from foodbank.report.run_kinds import folder_of, has_slips
from foodbank.report.site import HOME, MENU, Files, Section, Site
from foodbank.report.years import files as year_files
from foodbank.report.years.months import finished_months
from foodbank.report.years.year import fiscal_years
from foodbank.steps.allocate.gains import load_gains_of_run
from foodbank.steps.allocate.next_plan import plan_section
from foodbank.steps.counties.crediting import load_crediting_of_run
from foodbank.steps.stock.stock_section import stock_section
from foodbank.stock.journal.history import has_deliveries
from foodbank.store import counties
from foodbank.workspace import Progress, Workspace, quiet

_SLIP_FILES = (*order_sheets.FILES, order_sheets.SLIPS)
_ALL_FILES = (month_page.FILE, *sheets.FILES, *_SLIP_FILES, *delivery_files.FILES)
_DAY_PATTERN = "[0-9][0-9][0-9][0-9]-[0-9][0-9]-[0-9][0-9]"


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


def _load_sections(
    workspace: Workspace, connection: sa.Connection, in_force: InForce
) -> list[Section]:
    """Return the sections of the site, also those that have nothing to show."""
    return [
        counties_section(list(in_force.counties.values()), workspace.settings.goal_lb_per_person),
        plan_section(connection, workspace.settings),
        stock_section(connection, workspace.settings),
    ]


def _publish(
    workspace: Workspace, period: date | None, force: bool, progress: Progress, written: Written
) -> None:
    reports = workspace.reports
    with workspace.database.read() as connection:
        in_force = load_in_force(connection)
        agencies = load_agencies_with_pages(connection, in_force)
        county_months = counties.months(connection)
        years = fiscal_years(finished_months(in_force), workspace.settings.fiscal_year_start)
        sections = [agency_folder.list_section(agencies, in_force), year_files.list_section(years)]
        sections += _load_sections(workspace, connection, in_force)
    shown = {HOME, *(section.item for section in sections if section.source is not None)}
    menu = [item for item in MENU if item in shown]
    agency_files = file_names([each for agency in agencies or () for each in agency.spellings])
    site = Site(reports, workspace.settings.name, menu, agency_files)

    folders = {run: _round_folder(reports, run, in_force) for run in in_force.rounds}
    folders |= {month.run: _month_folder(workspace, month, in_force) for month in in_force.months}
    in_order = sorted(folders, key=lambda run: (run.period, run.round_number))
    wanted = [folders[run] for run in in_order if period in (None, run.period)]
    if period and not wanted and period not in {month.period for month in in_force.shipments}:
        raise DataError(f"{period:%Y-%m} has not been allocated. Run `foodbank run` first.")

    # What people ship from comes first, so that no fault in another page can hold it up.
    _remove_retired(reports, {folder.path for folder in folders.values()}, written)
    stale = [folder for folder in wanted if force or folder.is_stale(site)]
    for folder in tracked(
        stale, progress, lambda each: f"Writing the report for {each.path.relative_to(reports)}"
    ):
        _write(workspace, site, folder, written)

    with workspace.database.read() as connection:
        agency_folder.publish_pages(connection, site, in_force, agencies, force, written)
    year_files.remove_other_years(reports, years, written)
    others = [year_files.year_folder(reports, year, in_force, county_months) for year in years]
    others += [ReportFolder.of_section(reports, section) for section in sections]
    for folder in others:
        if folder.source is None:
            folder.remove(written)
        elif (force and not period) or folder.is_stale(site):
            _write(workspace, site, folder, written)

    if force or in_force.is_empty:
        written.remove(reports, [history_page.SECTIONS_FILE])
    index = _index(site, in_force, in_order)
    if in_force.is_empty and shown == {HOME}:
        index.remove(written)
    elif force or index.is_stale(site):
        _write(workspace, site, index, written)


def _write(workspace: Workspace, site: Site, folder: ReportFolder, written: Written) -> None:
    with workspace.database.read() as connection:
        files = folder.build(connection)
    folder.write(files, site, written)


def _index(site: Site, in_force: InForce, runs_in_order: Sequence[Run]) -> ReportFolder:
    links = history_page.slip_links(runs_in_order)
    history = history_page.load_history(in_force.months, in_force.shipments)

    def build(connection: sa.Connection) -> Files:
        def draw() -> bytes:
            page = history_page.history_sections(connection, history)
            return site.render(site.reports / history_page.FILE, page)

        kept = site.reports / history_page.SECTIONS_FILE
        sections = built_once(kept, (site.frame, history), draw)
        return {history_page.FILE: history_page.history_page(links, sections)}

    return ReportFolder(site.reports, [history_page.FILE], (links, history), build)


def _month_folder(workspace: Workspace, overview: RunOverview, in_force: InForce) -> ReportFolder:
    """Return the folder of a month's run."""
    run, reports, settings = overview.run, workspace.reports, workspace.settings
    its_rounds = [each for each in in_force.rounds if each.period == run.period]
    names = [month_page.FILE, *sheets.FILES, *(_SLIP_FILES if has_slips(run) else ())]
    months_end = last_day(run.period)
    its_sources = [each for each in in_force.journal_sources if each.first_day <= months_end]

    def build(connection: sa.Connection) -> Files:
        record = month_record.load(connection, overview)
        floor = load_warehouse_month(connection, run.period) if has_deliveries(run) else None
        county_need = load_month_counties(connection, run)
        crediting = load_crediting_of_run(connection, run, record.table)
        gains = load_gains_of_run(connection, settings, run)
        page = month_page.month_page(record, its_rounds, floor, county_need, crediting, gains)
        return {month_page.FILE: page, **sheets.files([record]), **_slip_files(record)}

    # Who gains and who loses rests on the shipments of twelve months.
    history = [in_force.shipment_digests.get(period) for period in last_twelve_months(run.period)]
    source = (
        overview,
        its_sources if has_deliveries(run) else [],
        in_force.counties.get(run.period),
        (history, settings.keep_share) if any(history) else None,
    )
    outdated = set(_SLIP_FILES) - set(names)
    return ReportFolder(reports / folder_of(run), names, source, build, outdated)


def _round_folder(reports: Path, run: Run, in_force: InForce) -> ReportFolder:
    """Return the folder of a round: its pick lists if it has deliveries, and else its slips."""

    def build(connection: sa.Connection) -> Files:
        if has_deliveries(run):
            return delivery_files.files(load_week(connection, run))
        return _slip_files(month_record.load(connection, RunOverview(run, warnings=[], ledger=[])))

    names = delivery_files.FILES if has_deliveries(run) else _SLIP_FILES
    source = run, in_force.replaced_lists.get(run.run_id)
    return ReportFolder(reports / folder_of(run), names, source, build)


def _slip_files(record: MonthRecord) -> Files:
    if not has_slips(record.run):
        return {}
    return {**order_sheets.files([record]), order_sheets.SLIPS: order_sheets.pick_slips(record)}


def _remove_retired(reports: Path, in_force: Collection[Path], written: Written) -> None:
    """Remove the files of runs and rounds no longer in force, so that nobody ships from them."""
    months = [path for path in reports.iterdir() if re.fullmatch(PERIOD_PATTERN, path.name)]
    rounds = {path for month in months for path in month.glob("round-[0-9]*")}
    rounds |= set(reports.glob(f"deliveries/{_DAY_PATTERN}"))
    stamped = {month for month in months if (month / STAMP).exists()}
    for folder in sorted(filter(Path.is_dir, (rounds | stamped).difference(in_force))):
        if written.remove(folder, _ALL_FILES):
            written.remove(folder, [STAMP])
        if folder in rounds:
            with suppress(OSError):  # Someone's own files stay.
                folder.rmdir()
