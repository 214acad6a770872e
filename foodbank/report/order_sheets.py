"""What a warehouse picks from: orders by kind as a workbook and as CSV, and pick slips."""

from collections import defaultdict
from collections.abc import Sequence

import pandas as pd

from foodbank.report.csv_files import csv_file
from foodbank.report.month_record import MonthRecord
from foodbank.report.sheets import order_format
from foodbank.report.site import Page
from foodbank.report.workbook import DAY, TEXT, Column, Workbook
from foodbank.words import food

FILES = ("orders.xlsx", "orders.csv")
SLIPS = "pick-slips.html"
_LINE = ["agency_id", "agency_name", "kind", "storage", "program", "order_lb", "percent_of_kind"]
_MONTH_COLUMNS = ["period", *_LINE, "allocated_lb", "earlier_lb", "to_ship_lb", "run_id"]
_ROUND_COLUMNS = ["period", "round_number", "through_date", *_LINE, "run_id"]
_FIRST_COLUMNS = {
    "through_date": Column(14, DAY),
    "agency_id": Column(12, TEXT),
    "agency_name": Column(30, TEXT),
}


def files(months: Sequence[MonthRecord]) -> dict[str, bytes]:
    """Return orders.xlsx and orders.csv, by file name, for one round or for months' runs."""
    rows = pd.concat(map(_order_rows, months))
    columns = _MONTH_COLUMNS
    if months[0].run.is_round:
        # A round's file holds only what to ship now, and calls that the order.
        rows = rows[rows.to_ship_lb > 0]
        rows, columns = rows.assign(order_lb=rows.to_ship_lb), _ROUND_COLUMNS
    return {"orders.xlsx": _workbook(months), "orders.csv": csv_file(rows, columns)}


def _order_rows(month: MonthRecord) -> pd.DataFrame:
    run, orders = month.run, month.orders
    kind_lb = orders.groupby(["kind", "program"]).to_ship_lb.transform("sum")
    return orders.assign(
        period=run.period,
        round_number=run.round_number,
        through_date=run.through_date,
        agency_name=orders.agency_id.map(month.table.set_index("agency_id").agency_name),
        percent_of_kind=100 * orders.to_ship_lb / kind_lb,
    )


def pounds_by_kind(month: MonthRecord, pounds: str) -> pd.DataFrame:
    """Return the orders' column `pounds`, spread over a column for each kind and program.

    The rows are those of the month's table. A column's name is such as "dry (TEFAP) lb".
    """
    wide = month.orders.pivot(index="agency_id", columns=["kind", "program"], values=pounds)
    wide = wide.sort_index(axis=1).reindex(month.table.agency_id).fillna(0.0)
    names = [f"{food(kind, program)} lb" for kind, program in wide.columns]
    return wide.set_axis(names, axis=1).reset_index(drop=True)


def _workbook(months: Sequence[MonthRecord]) -> bytes:
    pounds_on_sheet = {"To ship": "to_ship_lb"}
    if any(month.run.round_number > 1 for month in months):
        whole = "Month so far" if months[0].run.is_round else "Whole month"
        pounds_on_sheet |= {"Sent in earlier rounds": "earlier_lb", whole: "order_lb"}
    workbook, number_format = Workbook(), order_format(months)
    tables = (month.table.assign(through_date=month.run.through_date) for month in months)
    agencies = pd.concat(tables, ignore_index=True)
    for title, pounds in pounds_on_sheet.items():
        by_month = (pounds_by_kind(month, pounds) for month in months)
        kinds = pd.concat(by_month, ignore_index=True).fillna(0.0)
        pound_columns = {
            name: Column(max(len(name) + 4, 12), number_format) for name in [*kinds, "total_lb"]
        }
        columns = _FIRST_COLUMNS | pound_columns | {"reason": Column(80, TEXT)}
        table = agencies.assign(total_lb=agencies[pounds], reason=agencies.why).join(kinds)
        workbook.add_table(title, table, columns, frozen=len(_FIRST_COLUMNS))
    return workbook.finish()


def pick_slips(month: MonthRecord) -> Page:
    """Return a page of the pounds to ship by kind, which prints a slip for each agency."""
    lines = defaultdict(list)
    for line in month.orders[month.orders.to_ship_lb > 0].itertuples():
        lines[line.agency_id].append(line)
    return Page("slips.html", run=month.run, agencies=month.table.itertuples(), lines=lines)
