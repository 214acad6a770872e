"""The month's report and the history, each one file that needs no network."""

from collections.abc import Sequence
from datetime import date
from functools import cache
from typing import Any

import jinja2
import pandas as pd

from foodbank import words
from foodbank.records import Run
from foodbank.report import charts, sentences
from foodbank.report.month_record import MonthRecord, has_orders
from foodbank.report.reasons import PLACES
from foodbank.report.slider import slider_stops

MOST_BARS = 60
MOST_MAPPED_AGENCIES = 100
MOST_MAPPED_MONTHS = 24
LEDGER = {
    "opening_lb": "Opening",
    "received_lb": "Received",
    "short_lb": "Short",
    "shipped_lb": "Shipped",
    "expired_lb": "Expired",
    "closing_lb": "Left",
}
_ALWAYS = ("received_lb", "shipped_lb", "closing_lb")


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("foodbank.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    for name in ("amount", "whole", "percent", "score", "food"):
        environment.filters[name] = getattr(words, name)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment


def render(template: str, **values: Any) -> bytes:
    return _environment().get_template(template).render(**values).encode()


def month_page(month: MonthRecord) -> bytes:
    table, stops = month.table, slider_stops(month)
    rings = [stop.pop("at") for stop in stops]
    rates = table.fill_rate.dropna()
    return render(
        "month.html",
        month=month,
        kpis=month.run,
        summary=month.summary,
        remarks=month.remarks,
        has_orders=has_orders(month.run),
        limited=month.model[0].fair is not None,
        held=("capacity", "storage", "program"),
        places=PLACES,
        ledger_columns={
            name: heading
            for name, heading in LEDGER.items()
            if name in _ALWAYS or any(row[name] for row in month.ledger)
        },
        counties=_counties(table),
        meanings=sentences.MEANINGS,
        agencies=list(table.itertuples()),
        bars=list(table.loc[rates.sort_values(kind="stable").index].itertuples()),
        highest=rates.max() if rates.any() else 1,
        curve=charts.svg(charts.fill_rate_curve(rates)) if len(rates) > MOST_BARS else None,
        frontier=charts.svg(charts.frontier_chart(month.frontier, rings)) if stops else None,
        stops=stops,
    )


def _counties(table: pd.DataFrame) -> list[Any]:
    """None where they would only repeat the agencies."""
    groups = table.groupby(table.county.fillna(""))
    totals = groups[["demand_lb", "order_lb", "allocated_lb"]].sum().assign(agencies=groups.size())
    totals["fill_rate"] = totals.allocated_lb / totals.demand_lb.where(totals.demand_lb > 0)
    repeats = (table.county == table.agency_name).all() or table.county.isna().all()
    return [] if repeats else list(totals.itertuples())


def history_page(months: Sequence[Run], rates: pd.DataFrame, expired: dict[date, float]) -> bytes:
    """`rates` are the allocations of the last months, a row for each month and agency."""
    year = months[-1].year
    rates = rates.astype({"fill_rate": float})
    this_year = _totals(rates[rates.period >= date(year, 1, 1)])
    usual = this_year.allocated_lb.sum() / (this_year.demand_lb.sum() or 1)
    behind = this_year.assign(short_lb=usual * this_year.demand_lb - this_year.allocated_lb)
    everyone = _totals(rates)
    mapped = everyone.head(MOST_MAPPED_AGENCIES)
    grid = rates.pivot(index="agency_id", columns="period", values="fill_rate").loc[mapped.index]
    return render(
        "history.html",
        months=months,
        expired=expired,
        meanings=sentences.MEANINGS,
        trend=charts.svg(charts.kpi_trend(months)),
        supply=charts.svg(charts.supply_against_need(months)),
        year=year,
        usual=usual,
        behind=list(behind[behind.short_lb >= 1].head(10).itertuples()),
        periods=list(grid.columns),
        grid=list(zip(mapped.agency_name, grid.to_numpy().tolist(), strict=True)),
        highest=rates.fill_rate.max() or 1,
        unmapped=len(everyone) - len(mapped),
    )


def _totals(rates: pd.DataFrame) -> pd.DataFrame:
    """Each agency that has a need, the furthest behind first."""
    totals = rates.groupby("agency_id").agg(
        {"agency_name": "last", "demand_lb": "sum", "allocated_lb": "sum"}
    )
    totals = totals[totals.demand_lb > 0]
    totals["fill_rate"] = (totals.allocated_lb / totals.demand_lb).round(9)
    return totals.sort_values("fill_rate", kind="stable")
