"""The files of reports/deliveries/DATE/. Columns are only ever added, at the end."""

import pandas as pd

from foodbank.report.csv_files import csv_file
from foodbank.report.deliveries import day_sheets, explanations
from foodbank.report.deliveries.week import Line, Week
from foodbank.report.site import Files, Page
from foodbank.report.workbook import DAY, TEXT, Column, Workbook

PICK_LISTS, DAY_SHEETS = "pick-lists.html", "day-sheets.html"
FILES = (PICK_LISTS, DAY_SHEETS, "deliveries.xlsx", "deliveries.csv")
# Named as a shipments file names them, so that either sheet can be corrected and read back.
COLUMNS = {
    "date": Column(12, DAY),
    "agency_id": Column(12, TEXT),
    "agency_name": Column(30, TEXT),
    "item": Column(14, TEXT),
    "item_name": Column(36, TEXT),
    "category": Column(12, TEXT),
    "storage": Column(10, TEXT),
    "program": Column(11, TEXT),
    "cases": Column(9, "General"),
    "case_lb": Column(10, "General"),
    "pounds": Column(10, "General"),
    "order_id": Column(20, TEXT),
    "best_before": Column(14, DAY),
}


def files(week: Week) -> Files:
    """Return the round's pages and sheets, by file name."""
    table = _as_shipments(week)
    workbook = Workbook()
    workbook.add_table("Deliveries", table, COLUMNS, frozen=3)
    sheets = day_sheets.day_sheets(week)
    on_both_pages = {"week": week, "sheets": sheets, "cases_in": day_sheets.cases_in}
    return {
        PICK_LISTS: Page(
            "pick_lists.html",
            why_this_much=explanations.why_this_much,
            what_is_owed=explanations.what_is_owed,
            **on_both_pages,
        ),
        DAY_SHEETS: Page(
            "day_sheets.html",
            held=day_sheets.held_for_agencies(week),
            staying=day_sheets.not_on_a_day_sheet(week, sheets),
            **on_both_pages,
        ),
        "deliveries.xlsx": workbook.finish(),
        "deliveries.csv": csv_file(table, COLUMNS),
    }


def _as_shipments(week: Week) -> pd.DataFrame:
    """Return a row for each line, in the order of the printed lists."""
    lines = [line for its_lines in week.lines_by_list.values() for line in its_lines]
    table = pd.DataFrame(lines, columns=Line._fields)
    # A date that rests on an assumed shelf life must not come back as one that a label stated.
    stated_days = [line.last_day if line.is_date_stated else None for line in lines]
    return table.assign(date=table.delivery_date, category=table.kind, best_before=stated_days)
