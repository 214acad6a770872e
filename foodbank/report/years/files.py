"""The folder reports/years/, and the page that lists it."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from pathlib import Path

import sqlalchemy as sa

from foodbank.records import CountyMonth
from foodbank.report.files import Written
from foodbank.report.folders import STAMP, ReportFolder
from foodbank.report.in_force import InForce
from foodbank.report.site import YEARS, Files, Page, Section
from foodbank.report.years.page import year_page
from foodbank.report.years.workbook import year_workbook
from foodbank.report.years.year import FOLDER, Year, load_year


def list_section(years: Sequence[Year]) -> Section:
    """Return the page that lists the years."""
    shown = [
        (year.name, [(month.period, month.out_lb, month.meals) for month in year.months])
        for year in years
    ]
    page = Page("years.html", years=years, folder=FOLDER)
    return Section(YEARS, shown or None, lambda _: {YEARS.address: page})


def year_folder(
    reports: Path, year: Year, in_force: InForce, counties: Sequence[CountyMonth]
) -> ReportFolder:
    """Return a year's page and workbook. `counties` are all the months measured by county."""

    def build(connection: sa.Connection) -> Files:
        record = load_year(connection, year)
        return {year.page_file: year_page(record), year.workbook_file: year_workbook(record)}

    # Approving a month changes nothing here, so the source holds no whole runs.
    ledgers = [(month.period, month.ledger) for month in [*year.months_before, *year.months]]
    last = year.months[-1].period
    measured = [month for month in counties if month.period <= last]
    source = year.first_period, ledgers, measured, in_force.source_of(date.min, last)
    names = [year.page_file, year.workbook_file]
    return ReportFolder(reports / FOLDER, names, source, build, stamp=f"{STAMP}-{year.name}")


def remove_other_years(reports: Path, years: Sequence[Year], written: Written) -> None:
    """Remove the years that have lost their months, or that started in another month."""
    folder = reports / FOLDER
    for stamp in sorted(folder.glob(f"{STAMP}-*")):
        name = stamp.name.removeprefix(f"{STAMP}-")
        is_gone = name not in {year.name for year in years}
        if is_gone and written.remove(folder, [f"{name}.html", f"{name}.xlsx"]):
            written.remove(folder, [stamp.name])
    if not years:
        with suppress(OSError):  # Someone's own files stay.
            folder.rmdir()
