"""Allocations as CSV and as a workbook. Columns are only ever added, at the end."""

import csv
import io
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields
from datetime import date, datetime
from typing import Any

import xlsxwriter

from foodbank.errors import DataError
from foodbank.records import Run
from foodbank.report.month_record import MonthRecord

_POUNDS, _EXACT_POUNDS, _RATE = "#,##0", "#,##0.00", "0.0%"
# Each with its width and number format in the workbook.
COLUMNS = {
    "period": (12, "yyyy-mm-dd"),
    "agency_id": (12, "@"),
    "agency_name": (30, "@"),
    "county": (16, "@"),
    "order_lb": (13, _POUNDS),
    "allocated_lb": (15, _EXACT_POUNDS),
    "people": (11, _POUNDS),
    "demand_lb": (14, _POUNDS),
    "capacity_lb": (14, _POUNDS),
    "capacity_source": (17, "@"),
    "fill_rate": (11, _RATE),
    "utilization": (12, _RATE),
    "limited_by": (13, "@"),
    "reason": (80, "@"),
    "run_id": (9, "0"),
}
_FIGURES = [
    "run_id",
    *(f.name for f in fields(Run) if f.name not in ("period", "run_id", "inputs_sha256")),
]
_EXCEL_ROWS = 1_048_575


def _rows(months: Sequence[MonthRecord]) -> Iterator[tuple[Any, ...]]:
    for month in months:
        table = month.table.assign(period=month.period)
        yield from table[list(COLUMNS)].itertuples(index=False, name=None)


def _blank(value: Any) -> bool:
    return value is None or (isinstance(value, float) and math.isnan(value))


def csv_text(header: Iterable[str], rows: Iterable[Iterable[Any]]) -> str:
    written = io.StringIO()
    writer = csv.writer(written, lineterminator="\n")
    writer.writerow(header)
    writer.writerows(map(_csv_cell, row) for row in rows)
    return written.getvalue()


def _csv_cell(value: Any) -> Any:
    if _blank(value):
        return ""
    if isinstance(value, float):
        return f"{value + 0.0:.6f}".rstrip("0").removesuffix(".")
    # A leading apostrophe keeps a spreadsheet from running the text as a formula.
    return f"'{value}" if isinstance(value, str) and value.startswith(tuple("=+-@\t\r")) else value


def files(months: Sequence[MonthRecord]) -> dict[str, bytes]:
    text = csv_text(COLUMNS, _rows(months))
    return {"allocations.xlsx": _workbook(months), "allocations.csv": text.encode()}


def _workbook(months: Sequence[MonthRecord]) -> bytes:
    count = sum(len(month.table) for month in months)
    if count > _EXCEL_ROWS:
        raise DataError(f"{count:,} rows do not fit in a sheet. Export fewer months at a time.")
    written = io.BytesIO()
    with xlsxwriter.Workbook(written, {"constant_memory": True}) as book:
        heading = book.add_format({"bold": True, "font_color": "white", "bg_color": "#1d6b4f"})
        sheet = book.add_worksheet("Allocations")
        whole_orders = all(month.run.round_to_lb.is_integer() for month in months)
        for at, (name, (width, form)) in enumerate(COLUMNS.items()):
            form = _EXACT_POUNDS if name == "order_lb" and not whole_orders else form
            sheet.set_column(at, at, width, book.add_format({"num_format": form}))
        sheet.write_row(0, 0, list(COLUMNS), heading)
        dates = book.add_format({"num_format": "yyyy-mm-dd"})
        for number, row in enumerate(_rows(months), start=1):
            for at, value in enumerate(row):
                _write(sheet, number, at, value, dates if at == 0 else None)
        sheet.freeze_panes(1, 3)
        sheet.autofilter(0, 0, count, len(COLUMNS) - 1)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(0)
        _add_kpis(book, months, heading)
    return written.getvalue()


def _add_kpis(book: Any, months: Sequence[MonthRecord], heading: Any) -> None:
    sheet = book.add_worksheet("KPIs and settings")
    sheet.set_column(0, len(months), 24)
    sheet.freeze_panes(1, 1)
    sheet.write_row(0, 0, ["period", *(f"{month.period:%Y-%m}" for month in months)], heading)
    for number, name in enumerate(_FIGURES, start=1):
        sheet.write_string(number, 0, name)
        for at, month in enumerate(months, start=1):
            value = getattr(month.run, name)
            form = _EXACT_POUNDS if name.endswith("_lb") else "0.0000"
            forms = {float: form, date: "yyyy-mm-dd", datetime: 'yyyy-mm-dd hh:mm "UTC"'}
            style = {"num_format": forms.get(type(value), "General"), "align": "right"}
            _write(sheet, number, at, value, book.add_format(style))


def _write(sheet: Any, row: int, column: int, value: Any, form: Any) -> None:
    if isinstance(value, str):
        sheet.write_string(row, column, value, form)  # never a formula or a link
    elif not _blank(value):
        sheet.write(row, column, value, form)
