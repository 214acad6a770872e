"""A sheet to count the stock on. Once it is filled in, it is a file for inbox/counts."""

from collections.abc import Iterable
from datetime import date

import pandas as pd

from foodbank.report.csv_files import csv_file
from foodbank.report.workbook import DAY, EXACT_POUNDS, TEXT, Column, Workbook
from foodbank.stock.journal.inventory import ItemStock

_COLUMNS = {
    "date": Column(12, DAY),
    "storage": Column(10, TEXT),
    "item": Column(18, TEXT),
    "item_name": Column(36, TEXT),
    "category": Column(12, TEXT),
    "program": Column(11, TEXT),
    "best_before": Column(13, DAY),
    "case_lb": Column(10, "General"),
    "cases": Column(10, "General"),
    "pounds": Column(12, EXACT_POUNDS),
}


def count_sheet(items: Iterable[ItemStock], day: date, as_workbook: bool) -> bytes:
    """Return the sheet, with cases and pounds left blank so that no figure is merely copied."""
    rows = [
        {
            "date": day,
            "storage": each.storage,
            "item": each.item,
            "item_name": each.item_name,
            "category": each.kind,
            "program": each.program,
            "best_before": each.last_day if each.is_date_stated else None,
            "case_lb": each.case_lb,
        }
        for each in items
    ]
    table = pd.DataFrame(rows, columns=list(_COLUMNS))
    if not as_workbook:
        return csv_file(table, _COLUMNS)
    workbook = Workbook()
    workbook.add_table("Count", table, _COLUMNS, frozen=0)
    return workbook.finish()
