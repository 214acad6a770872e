"""Why each agency gets no more."""

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

import pandas as pd

from foodbank.records import Kpis
from foodbank.words import amount, percent, some

PLACES = {"dry": "dry storage", "chilled": "cooler", "frozen": "freezer"}


class _Situation(NamedTuple):
    """All that an agency's explanation depends on. Most agencies share theirs with many others."""

    limit: str  # limited_by, or one of its two special cases: "estimated" and "barred"
    storages_met: str  # the storage limits that it has reached, such as "chilled; frozen"
    programs_missed: str  # the programs with food in stock that it does not list
    storages_lacked: tuple[bool, ...]  # for each of PLACES, whether its limit there is 0
    gets_food: bool


def with_reasons(kpis: Kpis, table: pd.DataFrame) -> pd.DataFrame:
    """Return a run's allocations with the columns `to_ship_lb`, `why` and `reason`.

    `why` is for pages where the agency's figures stand beside it. `reason` gives those too.
    """
    sentences = _sentence_by_limit(kpis, table)

    @cache
    def explain(situation: _Situation) -> str:
        return _explanation(situation, sentences)

    whys = [explain(situation) for situation in _situations(table)]
    figures = (
        table[name].tolist() for name in ("order_lb", "earlier_lb", "demand_lb", "fill_rate")
    )
    return table.assign(
        to_ship_lb=(table.order_lb - table.earlier_lb).round(6) + 0.0,  # never -0
        why=whys,
        reason=list(map(_with_figures, whys, *figures)),
    )


def _situations(table: pd.DataFrame) -> list[_Situation]:
    is_estimated = (table.limited_by == "capacity") & (table.capacity_source == "estimated")
    # It has capacity, but not for any of the food in stock.
    is_barred = (table.limited_by == "no-capacity") & (table.capacity_lb != 0)
    lacks = ((table[f"{storage}_capacity_lb"] == 0).tolist() for storage in PLACES)
    return list(
        map(
            _Situation,
            table.limited_by.mask(is_estimated, "estimated").mask(is_barred, "barred").tolist(),
            table.storage_limits.fillna("").tolist(),
            table.program_limits.fillna("").tolist(),
            zip(*lacks, strict=True),
            (table.order_lb > 0).tolist(),
        )
    )


def _explanation(situation: _Situation, sentences: Mapping[str, str]) -> str:
    limits = _limits_in_words(situation)
    if situation.limit in ("storage", "program"):
        return f"Held back: it {limits}."
    if situation.limit == "barred":
        return f"It can take none of the food in stock: it {limits}."
    if limits and situation.gets_food:
        return f"{sentences[situation.limit]} It {limits}, so its pounds are of other food."
    return sentences[situation.limit]


def _limits_in_words(situation: _Situation) -> str:
    """Return such as "has no freezer and does not take TEFAP", or "" if it met no such limit."""
    lacks = dict(zip(PLACES, situation.storages_lacked, strict=True))
    limits = [
        f"has no {PLACES[storage]}" if lacks[storage] else f"has filled its {PLACES[storage]}"
        for storage in situation.storages_met.split("; ")
        if storage
    ]
    if situation.programs_missed:
        limits.append(f"does not take {situation.programs_missed.replace('; ', ' or ')}")
    return some(limits)


def _with_figures(
    why: str, order_lb: float, earlier_lb: float, demand_lb: float, fill_rate: float
) -> str:
    share = f", {percent(fill_rate)} of need" if demand_lb else ""
    sent = f"; earlier rounds sent {amount(earlier_lb)} lb of it" if earlier_lb else ""
    return f"{amount(order_lb)} lb{share}{sent}. {why}"


def _sentence_by_limit(kpis: Kpis, table: pd.DataFrame) -> dict[str, str]:
    """Return this run's sentence for each limit other than storage and programs."""
    others = _what_the_others_get(kpis, table)
    at_ceiling = "At the policy's ceiling: no agency gets a larger share."
    if table.earlier_lb.any():  # Nothing is taken back, so some may be above the ceiling.
        at_ceiling = "It has the share that the month's food allows so far."
    return {
        "demand": "Its whole need is met.",
        "capacity": f"Held at its capacity{others}.",
        "estimated": f"Held at its capacity, estimated from what it has handed out{others}.",
        "policy": at_ceiling,
        "supply": _why_the_food_ends(kpis, table),
        "no-capacity": "Its capacity is 0 lb.",
        "no-demand": "It reports no need.",
    }


def _what_the_others_get(kpis: Kpis, table: pd.DataFrame) -> str:
    """Return a clause on the agencies that no limit of their own holds back, if any get food."""
    fill_rates = table.fill_rate[table.limited_by.isin(["policy", "supply"])]
    if not (fill_rates > 0).any():
        return ""
    if percent(fill_rates.min()) == percent(kpis.ceiling):
        return f"; the others get {percent(kpis.ceiling)}"
    return f"; the others get up to {percent(kpis.ceiling)}"


def _why_the_food_ends(kpis: Kpis, table: pd.DataFrame) -> str:
    if kpis.regime == "no-supply":
        return "There is no food this month."
    if kpis.regime == "utopian":
        return "Every agency gets this share, and it uses all the food."
    if table.earlier_lb.any() or table[["storage_limits", "program_limits"]].notna().any(axis=None):
        return "The food that it can take ran out."
    return "The food ran out; this policy serves smaller agencies first."
