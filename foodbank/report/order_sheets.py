"""What a warehouse picks from: orders by kind as a workbook and as CSV, and pick slips."""

from collections import defaultdict
from collections.abc import Sequence

import pandas as pd

from foodbank.report.month_record import MonthRecord
from foodbank.report.pages import render
from foodbank.report.sheets import csv_file, order_format
from foodbank.report.workbook import Workbook
from foodbank.words import food

FILES = ("orders.xlsx", "orders.csv", "pick-slips.html")
_LINE = ["agency_id", "agency_name", "kind", "storage", "program", "order_lb", "percent_of_kind"]
_OF_MONTH = ["period", *_LINE, "allocated_lb", "earlier_lb", "to_ship_lb", "run_id"]
_OF_ROUND = ["period", "round_number", "through_date", *_LINE, "run_id"]


def files(months: Sequence[MonthRecord]) -> dict[str, bytes]:
    """Of one round, or of months' runs."""
    rows = pd.concat(map(_order_rows, months))
    if is_round := months[0].run.is_round:
        rows = rows[rows.to_ship_lb > 0].assign(order_lb=lambda these: these.to_ship_lb)
    return {
        "orders.xlsx": _workbook(months),
        "orders.csv": csv_file(rows, _OF_ROUND if is_round else _OF_MONTH),
    }


def _order_rows(month: MonthRecord) -> pd.DataFrame:
    run, orders = month.run, month.orders
    of_kind = orders.groupby(["kind", "program"]).to_ship_lb.transform("sum")
    return orders.assign(
        period=run.period,
        round_number=run.round_number,
        through_date=run.through_date,
        agency_name=orders.agency_id.map(month.table.set_index("agency_id").agency_name),
        percent_of_kind=100 * orders.to_ship_lb / of_kind,
    )


def grid(month: MonthRecord, pounds: str) -> pd.DataFrame:
    """The month's table, with a column of these pounds for each kind and program, by name."""
    wide = month.orders.pivot(index="agency_id", columns=["kind", "program"], values=pounds)
    wide = wide.sort_index(axis=1).reindex(month.table.agency_id).fillna(0.0)
    return wide.set_axis([f"{food(*line)} lb" for line in wide], axis=1).reset_index(drop=True)


def _workbook(months: Sequence[MonthRecord]) -> bytes:
    sheets = {"To ship": "to_ship_lb"}
    if any(month.run.round_number > 1 for month in months):
        whole = "Month so far" if months[0].run.is_round else "Whole month"
        sheets |= {"Sent in earlier rounds": "earlier_lb", whole: "order_lb"}
    workbook, form = Workbook(), order_format(months)
    agencies = pd.concat(
        (m.table.assign(through_date=m.run.through_date) for m in months), ignore_index=True
    )
    for title, pounds in sheets.items():
        kinds = pd.concat((grid(month, pounds) for month in months), ignore_index=True).fillna(0.0)
        columns = {
            "through_date": (14, "yyyy-mm-dd"),
            "agency_id": (12, "@"),
            "agency_name": (30, "@"),
        }
        columns |= {name: (max(len(name) + 4, 12), form) for name in [*kinds, "total_lb"]}
        table = agencies.assign(total_lb=agencies[pounds], reason=agencies.why).join(kinds)
        workbook.add_table(title, table, columns | {"reason": (80, "@")}, frozen=3)
    return workbook.content()


def pick_slips(month: MonthRecord) -> bytes:
    lines = defaultdict(list)
    for line in month.orders[month.orders.to_ship_lb > 0].itertuples():
        lines[line.agency_id].append(line)
    return render("slips.html", run=month.run, agencies=month.table.itertuples(), lines=lines)
