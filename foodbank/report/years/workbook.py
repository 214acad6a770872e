"""A year's workbook. Columns are only ever added, at the end."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import pandas as pd

from foodbank.report.workbook import DAY, RATE, TEXT, WHOLE_POUNDS, Column, Workbook, write_cell
from foodbank.report.years.months import FinishedMonth
from foodbank.report.years.page import MEASURES
from foodbank.report.years.year import YearRecord
from foodbank.words import percent, score

_SCORE = "0.0000"
_NAME, _ID = Column(34, TEXT), Column(14, TEXT)
_POUNDS, _COUNT = Column(18, WHOLE_POUNDS), Column(20, WHOLE_POUNDS)
_RATE, _EQUITY = Column(16, RATE), Column(18, _SCORE)
_SHARE_OF_NEED = {"demand_lb": _POUNDS, "pounds": _POUNDS, "fill_rate": _RATE}
_SHEETS = {
    "Months": {
        "period": Column(12, DAY),
        **dict.fromkeys(["donated_lb", "ordered_lb", "shipped_lb", "meals"], _POUNDS),
        **dict.fromkeys(["planned_equity", "shipped_equity", "best_equity"], _EQUITY),
    },
    "Counties": {
        "county": _NAME,
        "agencies": _COUNT,
        **_SHARE_OF_NEED,
        "people": _COUNT,
        "lb_per_person": Column(16, "0.0"),
    },
    "Agencies": {"agency_id": _ID, "agency_name": _NAME, "county": _NAME, **_SHARE_OF_NEED},
    "Losses": {"reason": Column(44, TEXT), "pounds": _POUNDS},
    "Policies": {
        "policy": _NAME,
        **dict.fromkeys(["allocated_lb", "leftover_lb"], _POUNDS),
        "efficiency": _RATE,
        "equity": _EQUITY,
        "min_fill_rate": _RATE,
        "agencies_unserved": _COUNT,
    },
    "Capacity": {
        "agency_id": _ID,
        "agency_name": _NAME,
        "storage": _ID,
        "months_held": _COUNT,
        **dict.fromkeys(["extra_lb", "agency_gain_lb", "shipped_gain_lb"], _POUNDS),
        "equity_gain": _EQUITY,
    },
}


def year_workbook(record: YearRecord) -> bytes:
    """Return the year's workbook: its totals, and a sheet for each table of its page."""
    rows: Mapping[str, Any] = {
        "Months": list(map(_month_row, record.year.months)),
        "Counties": record.counties,
        "Agencies": record.agencies,
        "Losses": [loss._asdict() for loss in record.losses],
        "Policies": [{"policy": way.name, **vars(way)} for way in record.ways],
        "Capacity": [
            {"agency_name": name, **gain.limit._asdict(), **gain._asdict()}
            for name, gain in record.limits
        ],
    }
    workbook = Workbook()
    _add_totals(workbook, record)
    for name, columns in _SHEETS.items():
        workbook.add_table(name, pd.DataFrame(rows[name], columns=list(columns)), columns, frozen=1)
    return workbook.finish()


def _month_row(month: FinishedMonth) -> dict[str, Any]:
    row: dict[str, Any] = {"period": month.period, "meals": month.meals}
    if run := month.run:
        row |= {
            "donated_lb": run.supply_lb,
            "ordered_lb": run.order_lb,
            "planned_equity": run.equity,
        }
    if actual := month.actual:
        row |= {
            "shipped_lb": actual.shipped_lb,
            "shipped_equity": actual.equity,
            "best_equity": actual.best_equity,
        }
    return row


def _add_totals(workbook: Workbook, record: YearRecord) -> None:
    """Add a sheet with a row for each figure, and a column for the year and the year before."""
    years = {record.year.title: asdict(record.totals)}
    if record.totals_before:
        years["A year before"] = asdict(record.totals_before)
    sheet = workbook.book.add_worksheet("Year")
    sheet.set_column(0, len(years), 26)
    sheet.write_string(0, 0, "Figure", workbook.heading)
    right = workbook.book.add_format(
        {"bold": True, "font_color": "white", "bg_color": "#1d6b4f", "align": "right"}
    )
    for column, heading in enumerate(years, start=1):
        sheet.write_string(0, column, heading, right)
    figures = {"months": ("Months", None), **MEASURES}
    for row, (field, (name, written)) in enumerate(figures.items(), start=1):
        number_format = RATE if written is percent else _SCORE if written is score else WHOLE_POUNDS
        style = workbook.book.add_format({"num_format": number_format})
        sheet.write_string(row, 0, name)
        for column, totals in enumerate(years.values(), start=1):
            write_cell(sheet, row, column, totals[field], style)
    sheet.fit_to_pages(1, 0)
