"""The page of counties, counties.html: one file that needs no network and no script."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import partial
from typing import Any, NamedTuple

import pandas as pd
import sqlalchemy as sa

from foodbank import us_counties
from foodbank.periods import add_months
from foodbank.planning.counties.measuring import MONTHS_OPEN
from foodbank.planning.counties.warnings import TOPICS
from foodbank.records import CountyMonth
from foodbank.report.counties import findings, outlines
from foodbank.report.counties.scorecard import (
    NEED_UNIT_LB,
    STANDINGS,
    CountyScore,
    Scorecard,
    load_scorecard,
)
from foodbank.report.site import COUNTIES, Files, Page, Section
from foodbank.store import counties
from foodbank.store.rows import records

TREND_MONTHS = 24
# Every county is in the chart. More than this many with a card each would be slow on a phone.
MOST_CARDS = 300
# The map's labels, in the units of its picture.
_LETTER_WIDTH, _LEAST_LABELLED_WIDTH = 4.6, 15


class MapLabel(NamedTuple):
    """What fits on a county in the map."""

    name: str
    figure: str


@dataclass(frozen=True)
class Trend:
    """The pounds per person of each county, and of the area, in each of the latest months."""

    periods: list[date]
    of_county: dict[str, list[float | None]]  # None for a month with no figures
    of_area: list[float | None]

    def highest(self, county: str) -> float:
        """Return the top of a county's chart, which also has the area's line."""
        return max(value or 0 for value in [*self.of_county[county], *self.of_area])


def counties_section(months: list[CountyMonth], goal_lb_per_person: float | None) -> Section:
    """Return the site's section of counties, which has a page once any county has had pounds."""
    has_pounds = any(month.shipped_equity or month.allocated_equity for month in months)

    def build(connection: sa.Connection) -> Files:
        return {COUNTIES.address: _page(connection, months, goal_lb_per_person)}

    return Section(COUNTIES, (months, goal_lb_per_person) if has_pounds else None, build)


def _page(connection: sa.Connection, months: list[CountyMonth], goal: float | None) -> Page:
    rows = records(connection, "select kind, message from data_warnings")
    warnings = sorted(row["message"] for row in rows if row["kind"] in TOPICS)
    card = load_scorecard(connection, goal)
    if card is None:
        return Page("counties.html", card=None, warnings=warnings)
    shown = card.counties[:MOST_CARDS]
    picture = outlines.outlines_of([county.fips for county in card.counties if county.fips])
    rate = partial(findings.rate, mean=card.mean)
    so_far = [month for month in months if month.period <= card.months[-1].period]
    return Page(
        "counties.html",
        card=card,
        warnings=warnings,
        span=findings.span(card),
        findings=findings.findings(card),
        cures=findings.CURES,
        cure_of=findings.cure_of,
        rate=rate,
        standings=STANDINGS,
        longest=max(card.counties[-1].rate, card.goal or 0),
        picture=picture,
        picture_width=outlines.WIDTH,
        labels=_labels(card, picture) if picture else {},
        shown=shown,
        trend=_load_trend(connection, card),
        agencies=_load_agencies(connection, card, shown),
        open_since=add_months(card.months[-1].period, 1 - MONTHS_OPEN),
        outside=_load_outside(connection, card),
        equity_chart=_equity_chart(so_far),
        poverty_year=us_counties.POVERTY_YEAR,
    )


def _labels(card: Scorecard, picture: outlines.Outlines) -> dict[str, MapLabel]:
    """Return each county's label by FIPS code: its figure, and its name if there is room."""
    labels = {}
    for county in card.counties:
        outline = picture.counties.get(county.fips or "")
        if county.fips and outline and outline.width >= _LEAST_LABELLED_WIDTH:
            has_room = outline.width >= max(len(county.name), 6) * _LETTER_WIDTH
            figure = findings.rate(county.rate, card.mean)
            labels[county.fips] = MapLabel(county.name if has_room else "", figure)
    return labels


def _load_trend(connection: sa.Connection, card: Scorecard) -> Trend:
    last = card.months[-1].period
    periods = [add_months(last, -back) for back in reversed(range(TREND_MONTHS))]
    totals = counties.totals(connection, periods)
    periods = [period for period in periods if period >= totals.period.min()]
    totals["pounds"] = totals.shipped_lb.fillna(totals.allocated_lb).clip(lower=0)
    sizes = totals.people if card.is_by_people else totals.demand_lb / NEED_UNIT_LB
    totals = totals.assign(size=sizes)[sizes > 0]
    rates = totals.assign(rate=totals.pounds / totals["size"])
    rates = rates.pivot(index="county", columns="period", values="rate").reindex(columns=periods)
    area = totals.groupby("period")[["pounds", "size"]].sum().reindex(periods)

    def listed(values: pd.Series) -> list[float | None]:
        return [None if pd.isna(value) else value for value in values.tolist()]

    shown = rates.reindex([county.name for county in card.counties[:MOST_CARDS]])
    of_area = area.pounds / area["size"]
    return Trend(
        periods,
        {name: listed(row) for name, row in shown.iterrows()},
        listed(of_area),
    )


def _load_agencies(
    connection: sa.Connection, card: Scorecard, shown: Sequence[CountyScore]
) -> dict[str, list[Any]]:
    """Return each shown county's agencies over the scorecard's months, the largest first."""
    names = [county.name for county in shown]
    periods = [month.period for month in card.months]
    rows = counties.agency_totals(connection, periods, names)
    rows["pounds"] = rows.shipped_lb.fillna(rows.allocated_lb)
    totals = rows.groupby(["county", "same_as"], as_index=False).agg(
        agency_id=("agency_id", "last"),
        agency_name=("agency_name", "last"),
        pounds=("pounds", "sum"),
        last_period=("period", "last"),
    )
    found: dict[str, list[Any]] = {name: [] for name in names}
    for agency in totals.sort_values("pounds", ascending=False, kind="stable").itertuples():
        found[agency.county].append(agency)
    return found


def _load_outside(connection: sa.Connection, card: Scorecard) -> list[tuple[str, float]]:
    """Return the pounds for no county of the area, by what stood as their county, most first."""
    rows = counties.outside(connection)
    rows = rows[rows.period.isin([month.period for month in card.months])]
    is_shipped = rows.shipped_lb.notna()
    pounds = rows.shipped_lb.where(is_shipped, rows.allocated_lb).groupby(rows.written).sum()
    return list(pounds[pounds != 0].sort_values(ascending=False, kind="stable").items())


def _equity_chart(months: Sequence[CountyMonth]) -> str | None:
    """Return county equity by month as SVG. One month makes no line."""
    if len(months) < 2:
        return None
    from foodbank.report.drawing import charts, figure

    lines = {
        "Shipped": [month.shipped_equity for month in months],
        "Best possible": [month.best_shipped_equity for month in months],
        "Allocated": [month.allocated_equity for month in months],
    }
    drawn = {label: values for label, values in lines.items() if any(values)}
    return figure.to_svg(charts.scores_by_month([month.period for month in months], drawn))
