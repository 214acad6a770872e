"""Why each agency gets no more."""

from collections.abc import Collection, Mapping
from functools import cache, partial
from typing import NamedTuple

import pandas as pd

from foodbank.records import Kpis
from foodbank.words import LEAST_SHOWN_LB, amount, percent, some, whole

PLACES = {"dry": "dry storage", "chilled": "cooler", "frozen": "freezer"}
# A fill rate within this part of another is the same share to a reader: 14.9% against 15.0%.
_SAME_SHARE = 0.01
_NEIGHBOURS_GET_MORE = "so the county's other agencies get the rest of its share"
_WITH_A_RESERVE = (
    "It gets its share of what ships now; {} lb are held in reserve for leaner months."
)


class _Situation(NamedTuple):
    """All that an agency's explanation depends on. Most agencies share theirs with many others."""

    limit: str  # limited_by, or a special case of it, such as "estimated" or "barred"
    storages_met: str  # the storage limits that it has reached, such as "chilled; frozen"
    programs_missed: str  # the programs with food in stock that it does not list
    storages_holding: str  # of those two lists, the limits that leave it with less than others
    programs_holding: str
    storages_lacked: tuple[bool, ...]  # for each of PLACES, whether its limit there is 0
    gets_food: bool


def with_reasons(
    kpis: Kpis, table: pd.DataFrame, has_deliveries: bool = False, reserve_lb: float = 0.0
) -> pd.DataFrame:
    """Return a run's allocations with the columns `to_ship_lb`, `why` and `reason`.

    `why` is for pages where the agency's figures stand beside it. `reason` gives those too.
    With deliveries a round sends nothing itself: it orders, and pick lists pay that out.
    """
    sentences = _sentence_by_limit(kpis, table)
    if reserve_lb:
        shared = ("policy", "supply", "storage", "program")
        sentences |= dict.fromkeys(shared, _WITH_A_RESERVE.format(whole(reserve_lb)))

    @cache
    def explain(situation: _Situation) -> str:
        return _explanation(situation, sentences)

    whys = [explain(situation) for situation in _situations(table)]
    if is_by_county(table):
        whys = [
            f"{county} {why}".strip() for county, why in zip(table.about_county, whys, strict=True)
        ]
    figures = (
        table[name].tolist() for name in ("order_lb", "earlier_lb", "demand_lb", "fill_rate")
    )
    with_figures = partial(_with_figures, "ordered" if has_deliveries else "sent")
    return table.assign(
        to_ship_lb=(table.order_lb - table.earlier_lb).round(6) + 0.0,  # never -0
        why=whys,
        reason=list(map(with_figures, whys, *figures)),
    )


def is_by_county(table: pd.DataFrame) -> bool:
    """Return whether the table is of a run by county, as `with_county_words` has marked it."""
    return "about_county" in table


def _is_made_up_for(table: pd.DataFrame) -> pd.Series:
    """Return which agencies are full in a county that gets its share through their neighbours."""
    if not is_by_county(table):
        return pd.Series(False, table.index)
    common = table.fill_rate[table.limited_by.isin(["policy", "supply", "demand"])].median()
    return (table.limited_by == "capacity") & (table.fill_rate >= common * (1 - _SAME_SHARE))


def held_back_by(table: pd.DataFrame) -> pd.Series:
    """Return what leaves each agency with less than others: capacity, storage, program or ""."""
    held = table.limited_by.where((table.limited_by == "capacity") & ~_is_made_up_for(table), "")
    held = held.mask(_limits_holding(table, "program_limits") != "", "program")
    return held.mask(_limits_holding(table, "storage_limits") != "", "storage")


def _limits_holding(table: pd.DataFrame, column: str) -> pd.Series:
    """Return each agency's storage or program limits that leave it with less than others get.

    The model names every limit without which an agency would get more. That holds for the agency
    with the largest share too, whenever some food is left. A limit is said to hold an agency back
    only if its share is below the usual one of the agencies that do not meet that limit.
    """
    is_limited = table.limited_by.isin(["storage", "program"])
    holding = pd.Series("", table.index)
    if not is_limited.any():
        return holding
    shares_the_food = is_limited | table.limited_by.isin(["policy", "supply"])
    meets = table[column].fillna("").astype(str).str.get_dummies("; ").astype(bool)
    # The limits keep the order in which they are stored: storages from dry to frozen.
    for limit in [*PLACES, *meets.columns.difference(list(PLACES))]:
        if limit not in meets:
            continue
        others = table.fill_rate[shares_the_food & ~meets[limit]]
        usual = table.fill_rate.max() if others.empty else others.median()
        is_held = is_limited & meets[limit] & (table.fill_rate < usual * (1 - _SAME_SHARE))
        holding = holding.mask(is_held, holding + f"; {limit}")
    return holding.str.removeprefix("; ")


def _situations(table: pd.DataFrame) -> list[_Situation]:
    is_estimated = (table.limited_by == "capacity") & (table.capacity_source == "estimated")
    # It has capacity, but not for any of the food in stock.
    is_barred = (table.limited_by == "no-capacity") & (table.capacity_lb != 0)
    limits = table.limited_by.mask(is_estimated, "estimated").mask(is_barred, "barred")
    is_full = _is_made_up_for(table)
    limits = limits.mask(is_full, "full").mask(is_full & is_estimated, "full by estimate")
    if (is_at_minimum := table.limited_by == "minimum").any():
        is_stated = table.stated_minimum_lb >= table.minimum_lb
        limits = limits.mask(is_at_minimum & ~is_stated, "kept share")
        is_cut = table.minimum_lb - table.allocated_lb >= LEAST_SHOWN_LB
        limits = limits.mask(is_at_minimum & is_cut, "cut minimum")
    lacks = ((table[f"{storage}_capacity_lb"] == 0).tolist() for storage in PLACES)
    return list(
        map(
            _Situation,
            limits.tolist(),
            table.storage_limits.fillna("").tolist(),
            table.program_limits.fillna("").tolist(),
            _limits_holding(table, "storage_limits").tolist(),
            _limits_holding(table, "program_limits").tolist(),
            zip(*lacks, strict=True),
            (table.order_lb > 0).tolist(),
        )
    )


def _explanation(situation: _Situation, sentences: Mapping[str, str]) -> str:
    lacked = {
        storage for storage, lacks in zip(PLACES, situation.storages_lacked, strict=True) if lacks
    }
    if holding := _as_obstacles(situation.storages_holding, situation.programs_holding, lacked):
        return f"Held back: it {holding}."
    if situation.limit == "barred":
        barring = _as_obstacles(situation.storages_met, situation.programs_missed, lacked)
        return f"It can take none of the food in stock: it {barring}."
    suitable = _as_food(situation.storages_met, situation.programs_missed, lacked)
    if suitable and situation.gets_food:
        return f"{sentences[situation.limit]} Its pounds are of food that {suitable}."
    return sentences[situation.limit]


def _as_obstacles(storages: str, programs: str, lacked: Collection[str]) -> str:
    """Return such as "has no freezer and does not take TEFAP", or "" for no limits."""
    clauses = [
        f"has no {PLACES[storage]}" if storage in lacked else f"has filled its {PLACES[storage]}"
        for storage in filter(None, storages.split("; "))
    ]
    if programs:
        clauses.append(f"does not take {programs.replace('; ', ' or ')}")
    return some(clauses)


def _as_food(storages: str, programs: str, lacked: Collection[str]) -> str:
    """Return such as "needs no freezer and is not TEFAP", or "" for no limits."""
    clauses = [
        f"needs no {PLACES[storage]}" if storage in lacked else f"fits its {PLACES[storage]}"
        for storage in filter(None, storages.split("; "))
    ]
    if programs:
        clauses.append(f"is not {programs.replace('; ', ' or ')}")
    return some(clauses)


def _with_figures(
    verb: str, why: str, order_lb: float, earlier_lb: float, demand_lb: float, fill_rate: float
) -> str:
    share = f", {percent(fill_rate)} of need" if demand_lb else ""
    sent = f"; earlier rounds {verb} {amount(earlier_lb)} lb of it" if earlier_lb else ""
    return f"{amount(order_lb)} lb{share}{sent}. {why}"


def _sentence_by_limit(kpis: Kpis, table: pd.DataFrame) -> dict[str, str]:
    """Return this run's sentence for each value of limited_by."""
    others = _what_the_others_get(kpis, table)
    who = "county" if is_by_county(table) else "agency"
    if is_by_county(table) and others:
        others = f", which leaves its county behind{others}"
    at_ceiling = f"At the policy's ceiling: no {who} gets a larger share."
    if (table.limited_by == "minimum").any():
        at_ceiling = "At the policy's ceiling: only a minimum gives an agency a larger share."
    if table.earlier_lb.any():  # Nothing is taken back, so some may be above the ceiling.
        at_ceiling = "It has the share that the month's food allows so far."
    return {
        "demand": "Its whole need is met.",
        "capacity": f"Held at its capacity{others}.",
        "estimated": f"Held at its capacity, estimated from what it has handed out{others}.",
        "full": f"That is its capacity, {_NEIGHBOURS_GET_MORE}.",
        "full by estimate": f"That is its estimated capacity, {_NEIGHBOURS_GET_MORE}.",
        "policy": at_ceiling,
        "minimum": "This is its minimum, which is more than its share would be.",
        "kept share": "This is its minimum: the part of its usual share that keep_share protects.",
        "cut minimum": "This is its minimum, cut because the food cannot cover all the minimums.",
        # These two are for an agency that its limit leaves with no less than others get.
        "storage": "It gets the common share.",
        "program": "It gets the common share.",
        "supply": _why_the_food_ends(kpis, table),
        "no-capacity": "Its capacity is 0 lb.",
        "no-demand": "It reports no need.",
        "left": (
            "It left the census during the month. Its need counts through the last round that "
            "listed it."
        ),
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
    if (table.limited_by == "minimum").any():
        return "It gets the share that the food allows once the minimums are served."
    if kpis.regime == "utopian":
        who = "county with an agency" if is_by_county(table) else "agency"
        return f"Every {who} gets this share, and it uses all the food."
    if table.earlier_lb.any() or table[["storage_limits", "program_limits"]].notna().any(axis=None):
        return "The food that it can take ran out."
    return "The food ran out; this policy serves smaller agencies first."
