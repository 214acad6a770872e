"""The rows of the page's advice on capacity and storage."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from foodbank.model.advice import capacity_advice
from foodbank.report.at_once import solved_at_once
from foodbank.report.month_record import MonthRecord
from foodbank.report.reasons import PLACES
from foodbank.store.rows import Record
from foodbank.words import percent, score, whole


@dataclass(frozen=True)
class AdviceRow:
    """One gain, in words, with the agencies of which any one could bring it."""

    agency_names: list[str]
    limit: str
    fill_rate: str
    target_fill_rate: str
    extra_capacity_lb: str
    equity_gain: str
    shipped_gain_lb: str


def advice_of(month: MonthRecord) -> list[Record]:
    """Return the month's rows of the view capacity_advice.

    Where an earlier release stored only upper bounds, the advice is worked out anew.
    """
    if not any(row["is_upper_bound"] for row in month.advice):
        return month.advice
    agencies = month.table.to_dict("records")
    advice = [agencies[each.row] | vars(each) for each in capacity_advice(solved_at_once(month))]
    return [row for row in advice if row["limited_by"] != "left"]


def advice_rows(advice: Sequence[Record]) -> list[AdviceRow]:
    """Return the rows of the view capacity_advice, with each gain from storage given once.

    When frozen food is left, a freezer at any of many agencies would ship those same pounds. A row
    for each would read as if there were ten times as much to gain.
    """
    alike = defaultdict(list)
    for row in advice:
        if row["storage"] is None:
            gain = row["agency_id"]
        elif shipped_lb := round(row["shipped_gain_lb"]):
            gain = shipped_lb
        else:
            gain = score(row["equity_gain"])
        alike[row["storage"], gain].append(row)
    return [_merged(rows) for rows in alike.values()]


def _merged(rows: Sequence[Record]) -> AdviceRow:
    def span(column: str, in_words: Callable[[float | None], str]) -> str:
        values = [row[column] for row in rows]
        low, high = in_words(min(values)), in_words(max(values))
        return low if low == high else f"{low} to {high}"

    return AdviceRow(
        agency_names=[row["agency_name"] for row in rows],
        limit=PLACES.get(rows[0]["storage"], "in all"),
        fill_rate=span("fill_rate", percent),
        target_fill_rate=span("target_fill_rate", percent),
        extra_capacity_lb=span("extra_capacity_lb", whole),
        equity_gain=span("equity_gain", score),
        shipped_gain_lb=span("shipped_gain_lb", whole),
    )
