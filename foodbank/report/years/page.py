"""A year's page, to hand to a board."""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from foodbank.periods import add_months
from foodbank.report.reasons import PLACES
from foodbank.report.site import Page
from foodbank.report.years.ways import SPREADSHEET, Way
from foodbank.report.years.year import YearRecord
from foodbank.words import count, percent, score, whole

# The page has room for this many counties. The workbook has them all.
MOST_COUNTIES = 60
_WAY_MEANINGS = {
    "efficient": "Ships all it can, to the smallest agencies first.",
    "no-waste": "Ships all it can, in shares as equal as the limits allow.",
    "equitable": "Gives all the same share, unless there is enough for all.",
    SPREADSHEET: "Shares by need, and leaves what an agency cannot take.",
}
# The fields of `Totals` that people see, each with its words and how it is written.
MEASURES: dict[str, tuple[str, Callable[[float | None], str]]] = {
    "donated_lb": ("Donated (lb)", whole),
    "ordered_lb": ("Ordered for agencies (lb)", whole),
    "shipped_lb": ("Shipped (lb)", whole),
    "meals": ("Meals", whole),
    "agencies_served": ("Agencies served", whole),
    "lost_lb": ("Lost (lb)", whole),
    "fill_rate": ("Share of the need met", percent),
    "planned_equity": ("Equity as planned", score),
    "shipped_equity": ("Equity as shipped", score),
    "best_equity": ("Equity at best", score),
    "county_equity": ("Equity between counties", score),
}


class MeasureRow(NamedTuple):
    """One figure of the year, beside that of the year before, in words."""

    name: str
    now: str
    before: str
    change: str


def year_page(record: YearRecord) -> Page:
    """Return the year's page."""
    year = record.year
    return Page(
        "year.html",
        record=record,
        year=year,
        totals=record.totals,
        summary=list(_summary(record)),
        measures=list(_measure_rows(record)),
        charts=_charts(record),
        counties=list(record.counties.head(MOST_COUNTIES).itertuples()),
        way_meanings=_way_meanings(record.ways),
        own_policies={month.run.policy for month in year.months if month.run},
        has_reserve=any(month.run and month.run.reserve_lb for month in year.months),
        places=PLACES,
    )


def _way_meanings(ways: Sequence[Way]) -> dict[str, str]:
    """With storage limits or programs, the efficient end is the no-waste point."""
    pounds = {way.name: way.pounds.round().tolist() for way in ways}
    if pounds.get("efficient") == pounds.get("no-waste"):
        return _WAY_MEANINGS | {"efficient": "Here it gives the same pounds as no-waste."}
    return _WAY_MEANINGS


def _summary(record: YearRecord) -> Iterator[str]:
    months, now, before = record.year.months, record.totals, record.totals_before
    when = f"From {months[0].period:%B %Y} to {months[-1].period:%B %Y}"
    if len(months) == 1:
        when = f"In {months[0].period:%B %Y}"
    only_ordered = sum(month.actual is None for month in months)
    went = "were ordered for" if only_ordered == len(months) else "went to"
    agencies = count(now.agencies_served, "agency", "agencies")
    yield f"{when}, {whole(now.out_lb)} lb {went} {agencies}, which is {whole(now.meals)} meals."
    if 0 < only_ordered < len(months):
        yield f"That counts the orders of {count(only_ordered, 'month')} with no shipments."
    if before and before.out_lb > 0 and record.year.has_whole_year_before:
        growth = now.out_lb / before.out_lb - 1
        change = f"{percent(abs(growth))} {'less' if growth < 0 else 'more'} than"
        yield f"It is {change if round(growth, 3) else 'as much as'} a year before."
    if now.fill_rate is not None:
        met = f"met {percent(now.fill_rate)} of the agencies' need."
        if record.months_played < len(months):
            yield f"In the {count(record.months_played, 'month')} with a census, the food {met}"
        else:
            yield f"The food {met}"


def _measure_rows(record: YearRecord) -> Iterator[MeasureRow]:
    year = record.year
    # Sums can be compared only if the same months have orders, and the same have shipments.
    now_has, before_has = (
        [(bool(month.run), bool(month.actual)) for month in months]
        for months in (year.months, year.months_before)
    )
    for field, (name, written) in MEASURES.items():
        now, before = getattr(record.totals, field), getattr(record.totals_before, field, None)
        if now is None and before is None:
            continue
        change = "–"
        if now is not None and before is not None:
            if written is score:
                change = f"{now - before:+.4f}"
            elif written is percent:
                change = f"{100 * (now - before):+.1f} points"
            elif before > 0 and (
                now_has == before_has or (field == "meals" and year.has_whole_year_before)
            ):
                change = f"{now / before - 1:+.1%}"
        yield MeasureRow(name, written(now), written(before), change.replace("-", "−"))


def _charts(record: YearRecord) -> dict[str, str]:
    """Return the charts as SVG, by title. One month makes no line, and so has no charts."""
    year = record.year
    if len(year.months) < 2:
        return {}
    from foodbank.report.drawing import charts, figure

    periods = [month.period for month in year.months]
    pounds: dict[str, list[float | None]] = {year.title: [month.out_lb for month in year.months]}
    if year.months_before:
        before_lb = {add_months(month.period, 12): month.out_lb for month in year.months_before}
        pounds["A year before"] = [before_lb.get(period) for period in periods]
    drawn = {"Pounds": figure.to_svg(charts.pounds_by_month(periods, pounds))}
    equities = {
        "Shipped": [month.actual.equity if month.actual else None for month in year.months],
        "At best": [month.actual.best_equity if month.actual else None for month in year.months],
        "Planned": [month.run.equity if month.run else None for month in year.months],
        # The chart has room for three lines, so this one stands in for any that is missing.
        "Counties": [record.county_equities.get(period) for period in periods],
    }
    if known := {name: line for name, line in equities.items() if any(line)}:
        drawn["Equity"] = figure.to_svg(
            charts.scores_by_month(periods, dict(islice(known.items(), 3)))
        )
    return drawn
