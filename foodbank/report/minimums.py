"""What a month's minimums do, and what they cost in equity."""

from dataclasses import replace

import pandas as pd

from foodbank.model.allocation import Solution
from foodbank.model.tradeoff import TradeOff
from foodbank.planning.counties.crediting import Crediting
from foodbank.planning.counties.measuring import county_equity
from foodbank.report.at_once import solved_at_once
from foodbank.report.month_record import MonthRecord
from foodbank.words import count, score, whole


def minimum_sentences(month: MonthRecord, crediting: Crediting | None) -> list[str]:
    """Return a few sentences on the run's minimums, or none if no agency has one.

    `crediting` gives the counties of a month whose need is by county.
    """
    with_minimum = int(month.table.minimum_lb.notna().sum())
    if not with_minimum:
        return []
    opening = f"{count(with_minimum, 'agency has', 'agencies have')} a minimum"
    kept = solved_at_once(month)
    at_once = " With all of the month's food at once," if month.rounds else ""
    if not kept.is_at_minimum.any():
        shares = "Fair shares of the whole month" if month.rounds else "The fair shares"
        return [f"{opening}. {shares} reach every minimum, so the minimums cost no equity."]
    free = Solution.at(TradeOff.of(replace(kept.network, minimum_lb=0.0)), kept.policy)
    added_lb = (kept.new_lb - free.new_lb).clip(min=0).sum()
    said = [
        f"{opening}.{at_once} {count(int(kept.is_at_minimum.sum()), 'gets', 'get')} just that, "
        f"which is {whole(added_lb)} lb more than with no minimums.",
        _cost("equity", kept.measured()["equity"], free.measured()["equity"]),
    ]
    if crediting:
        pounds = crediting.credited({"kept": kept.new_lb, "free": free.new_lb})
        equities = (_between_counties(pounds, way) for way in ("kept", "free"))
        said.append(_cost("equity between counties", *equities))
    return said


def _between_counties(pounds: pd.DataFrame, way: str) -> float:
    return county_equity(pounds[way], pounds.demand_lb) or 0.0


def _cost(measure: str, kept: float, free: float) -> str:
    figures = f"it is {score(kept)}, and would be {score(free)} without them"
    if score(kept) == score(free):
        return f"The minimums cost no {measure}."
    if kept > free:  # A policy that favours small agencies may be less even than the minimums.
        return f"The minimums raise {measure}: {figures}."
    return f"The minimums cost {score(free - kept)} in {measure}: {figures}."
