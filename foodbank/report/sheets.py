"""Allocations as CSV and as a workbook. Columns are only ever added, at the end."""

import csv
import io
import math
from collections.abc import Iterable, Sequence
from dataclasses import fields
from datetime import date, datetime
from typing import Any

import pandas as pd

from foodbank.records import Run
from foodbank.report.month_record import MonthRecord
from foodbank.report.workbook import Workbook

POUNDS, _EXACT_POUNDS, _RATE = "#,##0", "#,##0.00", "0.0%"
# Each with its width and number format in the workbook.
COLUMNS = {
    "period": (12, "yyyy-mm-dd"),
    "agency_id": (12, "@"),
    "agency_name": (30, "@"),
    "county": (16, "@"),
    "order_lb": (13, POUNDS),
    "allocated_lb": (15, _EXACT_POUNDS),
    "people": (11, POUNDS),
    "demand_lb": (14, POUNDS),
    "capacity_lb": (14, POUNDS),
    "capacity_source": (17, "@"),
    "fill_rate": (11, _RATE),
    "utilization": (12, _RATE),
    "limited_by": (13, "@"),
    "reason": (80, "@"),
    "run_id": (9, "0"),
}
_WITH_ROUNDS = {"earlier_lb": (13, POUNDS), "to_ship_lb": (13, POUNDS)}
_LEFT_OUT = ("period", "run_id", "inputs_sha256", "is_round", "through_date", "available_lb")
_FIGURES = ["run_id", *(f.name for f in fields(Run) if f.name not in _LEFT_OUT), "available_lb"]


def _blank(value: Any) -> bool:
    return value is None or (isinstance(value, float) and math.isnan(value))


def csv_text(header: Iterable[str], rows: Iterable[Iterable[Any]]) -> str:
    return _joined(header, (map(_csv_cell, row) for row in rows))


def _joined(header: Iterable[str], rows: Iterable[Iterable[Any]]) -> str:
    written = io.StringIO()
    writer = csv.writer(written, lineterminator="\n")
    writer.writerow(header)
    writer.writerows(rows)
    return written.getvalue()


def _csv_cell(value: Any) -> Any:
    if _blank(value):
        return ""
    if isinstance(value, float):
        return f"{value + 0.0:.6f}".rstrip("0").removesuffix(".")
    # A leading apostrophe keeps a spreadsheet from running the text as a formula.
    return f"'{value}" if isinstance(value, str) and value.startswith(tuple("=+-@\t\r")) else value


def csv_file(table: pd.DataFrame, columns: Iterable[str]) -> bytes:
    def cells(column: pd.Series) -> list[str]:
        codes, values = pd.factorize(column)  # Most values repeat. A blank's code is -1.
        texts = [*(str(_csv_cell(value)) for value in values.tolist()), ""]
        return [texts[code] for code in codes.tolist()]

    return _joined(columns, zip(*(cells(table[name]) for name in columns), strict=True)).encode()


def order_format(months: Sequence[MonthRecord]) -> str:
    return POUNDS if all(month.run.round_to_lb.is_integer() for month in months) else _EXACT_POUNDS


def files(months: Sequence[MonthRecord]) -> dict[str, bytes]:
    columns = COLUMNS | (_WITH_ROUNDS if any(month.rounds for month in months) else {})
    for name in columns.keys() & {"order_lb", *_WITH_ROUNDS}:
        columns[name] = 13, order_format(months)
    table = pd.concat(month.table.assign(period=month.period) for month in months)
    workbook = Workbook()
    workbook.add_table("Allocations", table, columns, frozen=3)
    _add_kpis(workbook.book, months, workbook.heading)
    return {"allocations.xlsx": workbook.content(), "allocations.csv": csv_file(table, columns)}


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
