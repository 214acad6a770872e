"""The history page's section on what really shipped, beside the best possible and the plan."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from foodbank.records import ActualMonth, Run
from foodbank.report import artifacts
from foodbank.words import count, percent, score, whole


@dataclass(frozen=True)
class ShipmentsSection:
    """What templates/shipments.html shows."""

    months: Sequence[ActualMonth]
    planned_equity: dict[date, float | None]  # for those of the months that were allocated
    sentences: list[str]
    chart: str | None  # as SVG; one month makes no line


def shipments_section(months: Sequence[ActualMonth], runs: Sequence[Run]) -> ShipmentsSection:
    """Return the section for these months of shipments and these current runs."""
    periods = {month.period for month in months}
    planned_equity = {run.period: run.equity for run in runs if run.period in periods}
    return ShipmentsSection(months, planned_equity, summary(months), _chart(months, planned_equity))


def markdown(months: Sequence[ActualMonth], runs: Sequence[Run]) -> str:
    """Return the section as Markdown for Prefect's UI, with no chart."""
    planned_equity = {run.period: run.equity for run in runs}
    lines = [
        artifacts.bullets(summary(months)),
        "",
        "| Month | Shipped (lb) | Equity | Best possible | As planned | Furthest behind |",
        "| --- | ---: | ---: | ---: | ---: | --- |",
    ]
    for month in reversed(months):
        scores = (month.equity, month.best_equity, planned_equity.get(month.period))
        cells = [f"{month.period:%Y-%m}", whole(month.shipped_lb), *map(score, scores)]
        cells.append(artifacts.escape_markdown(month.furthest_behind or "–"))
        lines.append(f"| {' | '.join(cells)} |")
    return "\n".join(lines)


def summary(months: Sequence[ActualMonth]) -> list[str]:
    """Return sentences on the latest month that can be judged, and on all such months together.

    A month that is not over would seem unfair to whoever has not come yet, so it is judged only
    if there is no other.
    """
    measured = [month for month in months if month.equity is not None]
    if not measured:
        unknown = "No shipment went to an agency on a census, so their equity is not known."
        return _county_sentences(months) or [unknown]
    judged = [month for month in measured if month.is_finished] or measured
    sentences = [_equity_sentence(judged[-1]), _behind_sentence(judged[-1])]
    if len(judged) > 1:
        equity = sum(month.equity or 0 for month in judged) / len(judged)
        best_equity = sum(month.best_equity or 0 for month in judged) / len(judged)
        sentences.append(
            f"Over {count(len(judged), 'month')} from {judged[0].period:%B %Y}, equity averaged "
            f"{score(equity)} and could have averaged {score(best_equity)}."
        )
    return sentences + _county_sentences(months)


def _county_sentences(months: Sequence[ActualMonth]) -> list[str]:
    measured = [month for month in months if month.county_equity is not None]
    if not measured:
        return []
    month = ([month for month in measured if month.is_finished] or measured)[-1]
    return [
        f"Between counties, equity in {month.period:%B %Y}{'' if month.is_finished else ' so far'} "
        f"was {score(month.county_equity)}, and the same pounds could have reached "
        f"{score(month.best_county_equity)}."
    ]


def _equity_sentence(month: ActualMonth) -> str:
    so_far = "" if month.is_finished else " so far"
    return (
        f"In {month.period:%B %Y}{so_far}, {whole(month.shipped_lb)} lb shipped at an equity of "
        f"{score(month.equity)}. Within each agency's capacity, the same pounds could have "
        f"reached {score(month.best_equity)}."
    )


def _behind_sentence(month: ActualMonth) -> str:
    if month.furthest_behind is None:
        return "No agency got less than its fair share."
    network = (month.shipped_lb - month.unlisted_lb) / month.demand_lb
    return (
        f"{month.furthest_behind} was furthest behind, with "
        f"{percent(month.furthest_behind_fill_rate)} of its need against the network's "
        f"{percent(network)}, and {whole(month.to_move_lb)} lb would have had to move to the "
        "agencies that got less than their fair share."
    )


def _chart(months: Sequence[ActualMonth], planned_equity: dict[date, float | None]) -> str | None:
    if sum(month.equity is not None for month in months) < 2:
        return None
    from foodbank.report.drawing import charts, figure

    periods = [month.period for month in months]
    lines = {
        "Shipped": [month.equity for month in months],
        "Best possible": [month.best_equity for month in months],
    }
    if planned_equity:
        lines["Planned"] = [planned_equity.get(period) for period in periods]
    return figure.to_svg(charts.scores_by_month(periods, lines))
