"""Allocations as CSV and as a workbook. Columns are only ever added, at the end."""

from collections.abc import Sequence
from dataclasses import fields
from datetime import date, datetime

import pandas as pd

from foodbank.records import Run
from foodbank.report.csv_files import csv_file
from foodbank.report.month_record import MonthRecord
from foodbank.report.workbook import (
    DAY,
    EXACT_POUNDS,
    RATE,
    TEXT,
    WHOLE_POUNDS,
    Column,
    Workbook,
    write_cell,
)

FILES = ("allocations.xlsx", "allocations.csv")
COLUMNS = {
    "period": Column(12, DAY),
    "agency_id": Column(12, TEXT),
    "agency_name": Column(30, TEXT),
    "county": Column(16, TEXT),
    "order_lb": Column(13, WHOLE_POUNDS),
    "allocated_lb": Column(15, EXACT_POUNDS),
    "people": Column(11, WHOLE_POUNDS),
    "demand_lb": Column(14, WHOLE_POUNDS),
    "capacity_lb": Column(14, WHOLE_POUNDS),
    "capacity_source": Column(17, TEXT),
    "fill_rate": Column(11, RATE),
    "utilization": Column(12, RATE),
    "limited_by": Column(13, TEXT),
    "reason": Column(80, TEXT),
    "run_id": Column(9, "0"),
}
# The KPI sheet has a row for each field of a run. These fields have none, or a place of their own.
_NOT_IN_ORDER = ("period", "run_id", "inputs_sha256", "is_round", "through_date", "available_lb")
_RUN_FIELDS = [field.name for field in fields(Run) if field.name not in _NOT_IN_ORDER]
# Rows are only ever added at the end, and this one was released after the fields up to there.
_AVAILABLE_AT = _RUN_FIELDS.index("hindsight_lb") + 1
_KPI_ROWS = ["run_id", *_RUN_FIELDS[:_AVAILABLE_AT], "available_lb", *_RUN_FIELDS[_AVAILABLE_AT:]]


def order_format(months: Sequence[MonthRecord]) -> str:
    """Return the number format for orders, which has decimals only if some order can have them."""
    in_whole_pounds = all(month.run.round_to_lb.is_integer() for month in months)
    return WHOLE_POUNDS if in_whole_pounds else EXACT_POUNDS


def files(months: Sequence[MonthRecord]) -> dict[str, bytes]:
    """Return allocations.xlsx and allocations.csv for these months, by file name."""
    order_column = Column(13, order_format(months))
    columns = COLUMNS | {"order_lb": order_column}
    if any(month.rounds for month in months):
        columns |= {"earlier_lb": order_column, "to_ship_lb": order_column}
    if any(month.table.minimum_lb.notna().any() for month in months):
        columns["minimum_lb"] = Column(14, WHOLE_POUNDS)
    table = pd.concat(month.table.assign(period=month.period) for month in months)
    workbook = Workbook()
    workbook.add_table("Allocations", table, columns, frozen=3)
    _add_kpi_sheet(workbook, [month.run for month in months])
    return {"allocations.xlsx": workbook.finish(), "allocations.csv": csv_file(table, columns)}


def _add_kpi_sheet(workbook: Workbook, runs: Sequence[Run]) -> None:
    """Add a sheet with a row for each KPI or setting, and a column for each month."""
    sheet = workbook.book.add_worksheet("KPIs and settings")
    sheet.set_column(0, len(runs), 24)
    sheet.freeze_panes(1, 1)
    sheet.write_row(0, 0, ["period", *(f"{run.period:%Y-%m}" for run in runs)], workbook.heading)
    for row, name in enumerate(_KPI_ROWS, start=1):
        sheet.write_string(row, 0, name)
        for column, run in enumerate(runs, start=1):
            value = getattr(run, name)
            style = {"num_format": _kpi_format(name, value), "align": "right"}
            write_cell(sheet, row, column, value, workbook.book.add_format(style))


def _kpi_format(name: str, value: object) -> str:
    if isinstance(value, float):
        return EXACT_POUNDS if name.endswith("_lb") else "0.0000"
    if isinstance(value, datetime):
        return 'yyyy-mm-dd hh:mm "UTC"'
    return DAY if isinstance(value, date) else "General"
