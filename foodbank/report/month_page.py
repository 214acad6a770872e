"""The month's report: one file that needs no network."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from foodbank.planning.counties.crediting import Crediting
from foodbank.planning.gains import Gains
from foodbank.records import Run
from foodbank.report import sentences
from foodbank.report.advice import advice_of, advice_rows
from foodbank.report.counties.month import MonthCounties
from foodbank.report.deliveries.files import PICK_LISTS
from foodbank.report.deliveries.month import WarehouseMonth
from foodbank.report.gains import as_json
from foodbank.report.minimums import minimum_sentences
from foodbank.report.month_record import MonthRecord
from foodbank.report.order_sheets import SLIPS
from foodbank.report.reasons import held_back_by
from foodbank.report.rendering import linkable
from foodbank.report.run_kinds import folder_of, has_orders, has_slips
from foodbank.report.site import Page
from foodbank.report.slider import SliderStop, slider_stops
from foodbank.stock.journal.history import has_deliveries
from foodbank.words import LEAST_SHOWN_LB, amount

FILE = "report.html"
# With more agencies than this, a bar for each would not fit a printed page. They get a curve.
MOST_BARS = 60
_LEDGER_HEADINGS = {
    "opening_lb": "Opening",
    "received_lb": "Received",
    "adjusted_lb": "Adjusted",
    "short_lb": "Short",
    "shipped_lb": "Shipped",
    "expired_lb": "Expired",
    "closing_lb": "Left",
}
# The ledger's other columns are left out of a month in which they are all 0.
_ALWAYS_SHOWN = ("received_lb", "shipped_lb", "closing_lb")


def ledger_headings(run: Run) -> dict[str, str]:
    """Return the columns of the run's ledger, each with its heading."""
    headings = _LEDGER_HEADINGS | ({"closing_lb": "Left or in reserve"} if run.reserve_lb else {})
    if has_deliveries(run):
        return headings | {"shipped_lb": "Ordered"}
    return {name: heading for name, heading in headings.items() if name != "adjusted_lb"}


def month_page(
    month: MonthRecord,
    issued: Sequence[Run],
    warehouse: WarehouseMonth | None = None,
    county_need: MonthCounties | None = None,
    crediting: Crediting | None = None,
    gains: Gains | None = None,
) -> Page:
    """Return the month's report.html. `issued` are its rounds in force."""
    table = month.table.assign(is_held_back=held_back_by(month.table) != "")
    stops = slider_stops(month)
    fill_rates = table.fill_rate.dropna()
    linked = table.assign(agency_name=list(map(linkable, table.agency_id, table.agency_name)))
    advice = [
        row | {"agency_name": linkable(row["agency_id"], row["agency_name"])}
        for row in advice_of(month)
        if row["storage"] or not month.run.service_area  # Capacity is then advised by county.
    ]
    return Page(
        "month.html",
        month=month,
        kpis=month.run,
        summary=sentences.summary(month.run, linked, month.flow),
        remarks=sentences.remarks(month.run, linked, month.model.trade_off, month.model.lines),
        changes_since=_changes_since(month.run),
        has_orders=has_orders(month.run),
        has_slips=has_slips(month.run),
        has_deliveries=has_deliveries(month.run),
        round_links={
            run.run_id: f"../{folder_of(run)}/{PICK_LISTS if has_deliveries(run) else SLIPS}"
            for run in issued
        },
        warehouse=warehouse,
        capacities=dict(zip(table.agency_id, table.capacity_lb, strict=True)),
        has_kind_limits=month.model.trade_off.fair_lb is not None,
        advice=advice_rows(advice),
        ledger_columns={
            name: heading
            for name, heading in ledger_headings(month.run).items()
            if name in _ALWAYS_SHOWN or any(row[name] for row in month.ledger)
        },
        counties=[] if month.run.service_area else _counties(table),
        county_need=county_need,
        on_minimums=minimum_sentences(month, crediting),
        gains=as_json(gains, for_page=True) if gains else None,
        meanings=sentences.MEANINGS,
        agencies=list(table.itertuples()),
        bars=list(table.loc[fill_rates.sort_values(kind="stable").index].itertuples()),
        highest=fill_rates.max() if fill_rates.any() else 1,
        curve=_curve_svg(fill_rates) if len(fill_rates) > MOST_BARS else None,
        frontier=_frontier_svg(month, stops) if stops else None,
        stops=[vars(stop) for stop in stops],
    )


def _changes_since(run: Run) -> list[str]:
    """Return a clause for each of the month's inputs that has moved since it was allocated."""
    changes_lb = {
        "supply": run.supply_change_lb,
        "need": run.demand_change_lb,
        "capacity": run.capacity_change_lb,
    }
    return [
        f"the {name} has {'fallen' if pounds < 0 else 'risen'} by {amount(abs(pounds))} lb"
        for name, pounds in changes_lb.items()
        if pounds and abs(pounds) >= LEAST_SHOWN_LB
    ]


def _curve_svg(fill_rates: pd.Series) -> str:
    from foodbank.report.drawing import charts, figure

    return figure.to_svg(charts.fill_rate_curve(fill_rates))


def _frontier_svg(month: MonthRecord, stops: Sequence[SliderStop]) -> str:
    from foodbank.report.drawing import charts, figure

    rings = [(stop.equity, stop.efficiency) for stop in stops]
    return figure.to_svg(charts.frontier_chart(month.frontier, rings))


def _counties(table: pd.DataFrame) -> list[Any]:
    """Return each county's totals, or nothing if they would only repeat the agencies."""
    if (table.county == table.agency_name).all() or table.county.isna().all():
        return []
    groups = table.groupby(table.county.fillna(""))
    totals = groups[["demand_lb", "order_lb", "allocated_lb"]].sum().assign(agencies=groups.size())
    totals["fill_rate"] = totals.allocated_lb / totals.demand_lb.where(totals.demand_lb > 0)
    return list(totals.itertuples())
