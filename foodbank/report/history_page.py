"""The history page, index.html: one file that needs no network.

Links to the latest slips stand at its top, and change with every round. The sections below them
show the `History`, which changes far less often and takes far longer to draw. So they are kept in a
file of their own, and drawn again only when the history differs.

To add a section, give `History` a field for it, fill that in `load_history`, and include a template
for it in history_sections.html.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import pandas as pd
import sqlalchemy as sa

from foodbank.periods import add_months
from foodbank.records import ActualMonth, Run
from foodbank.report import sentences
from foodbank.report.deliveries.files import DAY_SHEETS, PICK_LISTS
from foodbank.report.month_record import RunOverview
from foodbank.report.order_sheets import SLIPS
from foodbank.report.rendering import linkable
from foodbank.report.run_kinds import folder_of, has_slips
from foodbank.report.shipments_section import shipments_section
from foodbank.report.site import Page
from foodbank.stock.journal.history import has_deliveries
from foodbank.store import agency_months
from foodbank.store.rows import records

FILE = "index.html"
SECTIONS_FILE = ".history-sections"
# The map of fill rates stays small enough to read, and to load on a phone.
MOST_MAPPED_AGENCIES = 100
MOST_MAPPED_MONTHS = 24
MOST_NAMED_AS_BEHIND = 10


@dataclass(frozen=True)
class History:
    """All that the sections depend on. Every run loads it, so it holds no agency's rows."""

    months: list[Run]
    left_lb: dict[date, float]  # by month
    expired_lb: dict[date, float]  # by month; empty if no food has ever expired
    shipments: list[ActualMonth]

    @property
    def is_empty(self) -> bool:
        """Whether there is nothing to show."""
        return not (self.months or self.shipments)


@dataclass(frozen=True)
class Link:
    """A link at the top of the page, to something to pick from."""

    address: str
    title: str
    about: str


def slip_links(in_force: Sequence[Run]) -> list[Link]:
    """Return links to the latest slips or pick lists, from the runs in force, oldest first.

    Without deliveries, a month's first round also closes the month before, with a second set of
    slips.
    """
    with_slips = [run for run in in_force if run.is_round or has_slips(run)]
    if not with_slips:
        return []
    *earlier, latest = with_slips
    links = (
        _delivery_links(latest)
        if has_deliveries(latest)
        else [_slip_link(latest, "Latest pick slips")]
    )
    if latest.is_round and earlier and not earlier[-1].is_round:
        closed = earlier[-1]
        if closed.round_number > 1 and not closed.is_approved:
            links.append(_slip_link(closed, f"Pick slips that close {closed.period:%B}"))
    return links


def _delivery_links(run: Run) -> list[Link]:
    folder = folder_of(run)
    return [
        Link(
            f"{folder}/{PICK_LISTS}",
            "Latest pick lists",
            f"one for each agency and day, from the round through {run.through_date}.",
        ),
        Link(
            f"{folder}/{DAY_SHEETS}",
            "Day sheets",
            "each day's totals by item, what is past its date, and what is held for whom.",
        ),
    ]


def _slip_link(run: Run, title: str) -> Link:
    occasion = f"{run.period:%B %Y}"
    if run.is_round:
        occasion += f", round {run.round_number}"
    elif run.round_number > 1:
        occasion += ", last round"
    return Link(f"{folder_of(run)}/{SLIPS}", title, f"{occasion}, food through {run.through_date}.")


def load_history(months: Sequence[RunOverview], shipments: list[ActualMonth]) -> History:
    """Return the history of these months' current runs, and of what really shipped."""
    expired_lb = {month.run.period: month.ledger_lb("expired_lb") for month in months}
    return History(
        months=[month.run for month in months],
        left_lb={month.run.period: month.left_lb for month in months},
        expired_lb=expired_lb if any(expired_lb.values()) else {},
        shipments=shipments,
    )


def history_page(links: Sequence[Link], sections: bytes) -> Page:
    """Return index.html, from its links and the HTML of `history_sections`."""
    return Page("history.html", links=links, sections=sections.decode())


def history_sections(connection: sa.Connection, history: History) -> Page:
    """Return all that stands below the links."""
    values: dict[str, Any] = {"shipments": None}
    if history.shipments:
        values["shipments"] = shipments_section(
            _with_links(connection, history.shipments), history.months
        )
    if history.months:
        values |= _month_values(history, _load_fill_rates(connection, history))
    return Page("history_sections.html", months=history.months, **values)


def _with_links(connection: sa.Connection, months: Sequence[ActualMonth]) -> list[ActualMonth]:
    """Return the months, each with the name of the agency furthest behind made linkable."""
    ids = agency_months.furthest_behind_ids(connection)
    return [
        replace(month, furthest_behind=linkable(ids[month.period], month.furthest_behind))
        if month.furthest_behind
        else month
        for month in months
    ]


def _load_fill_rates(connection: sa.Connection, history: History) -> pd.DataFrame:
    """Return the allocations of the latest months, with a row for each month and agency."""
    query = """
        select period, agency_id, agency_name, demand_lb, allocated_lb, fill_rate
        from current_allocations where period >= :first order by period"""
    first = add_months(history.months[-1].period, 1 - MOST_MAPPED_MONTHS)
    return pd.DataFrame(records(connection, query, first=first)).astype({"fill_rate": float})


def _month_values(history: History, fill_rates: pd.DataFrame) -> dict[str, Any]:
    """Return what history_months.html shows."""
    year = history.months[-1].year
    this_year = _agency_totals(fill_rates[fill_rates.period >= date(year, 1, 1)])
    usual = this_year.allocated_lb.sum() / (this_year.demand_lb.sum() or 1)
    behind = this_year.assign(short_lb=usual * this_year.demand_lb - this_year.allocated_lb)
    everyone = _agency_totals(fill_rates)
    mapped = everyone.head(MOST_MAPPED_AGENCIES)
    grid = fill_rates.pivot(index="agency_id", columns="period", values="fill_rate")
    grid = grid.loc[mapped.index]
    return {
        "left": history.left_lb,
        "expired": history.expired_lb,
        "meanings": sentences.MEANINGS,
        "charts": _charts(history.months),
        "year": year,
        "usual": usual,
        "behind": list(behind[behind.short_lb >= 1].head(MOST_NAMED_AS_BEHIND).itertuples()),
        "periods": list(grid.columns),
        "grid": list(zip(mapped.index, mapped.agency_name, grid.to_numpy().tolist(), strict=True)),
        "highest": fill_rates.fill_rate.max() or 1,
        "unmapped": len(everyone) - len(mapped),
    }


def _charts(months: Sequence[Run]) -> dict[str, str]:
    """Return the charts as SVG, by title. One month makes no line, and so has no charts."""
    if len(months) < 2:
        return {}
    from foodbank.report.drawing import charts, figure

    periods = [month.period for month in months]
    scores = {
        "Efficiency": [month.efficiency for month in months],
        "Equity": [month.equity for month in months],
        "Utiloquity": [month.utiloquity for month in months],
    }
    pounds = {
        "Supply": [month.supply_lb for month in months],
        "Need": [month.demand_lb for month in months],
    }
    return {
        "Efficiency, equity and utiloquity": figure.to_svg(charts.scores_by_month(periods, scores)),
        "Supply against need": figure.to_svg(charts.pounds_by_month(periods, pounds)),
    }


def _agency_totals(fill_rates: pd.DataFrame) -> pd.DataFrame:
    """Return the sums of each agency that has a need, with the lowest fill rate first."""
    totals = fill_rates.groupby("agency_id").agg(
        {"agency_name": "last", "demand_lb": "sum", "allocated_lb": "sum"}
    )
    totals = totals[totals.demand_lb > 0]
    # Rounded, so that agencies at the same share stay in order of id.
    totals["fill_rate"] = (totals.allocated_lb / totals.demand_lb).round(9)
    return totals.sort_values("fill_rate", kind="stable")
