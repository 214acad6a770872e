"""Why each agency gets no more."""

from functools import cache

import pandas as pd

from foodbank.records import Kpis
from foodbank.words import amount, percent, some

PLACES = {"dry": "dry storage", "chilled": "cooler", "frozen": "freezer"}


def with_reasons(kpis: Kpis, table: pd.DataFrame) -> pd.DataFrame:
    """Adds `why`, for where the figures stand beside it, and `reason`, which gives them too."""
    sentences = _sentences(kpis, table)

    @cache
    def why(limit: str, storages: str, programs: str, none: tuple[bool, ...], gets: bool) -> str:
        lacks = dict(zip(PLACES, none, strict=True))
        met = [
            f"has no {PLACES[s]}" if lacks[s] else f"has filled its {PLACES[s]}"
            for s in filter(None, storages.split("; "))
        ]
        met += [f"does not take {' or '.join(programs.split('; '))}"] * bool(programs)
        if limit in ("storage", "program"):
            return f"Held back: it {some(met)}."
        if limit == "barred":
            return f"It can take none of the food in stock: it {some(met)}."
        return sentences[limit] + f" It {some(met)}, so its pounds are of other food." * bool(
            met and gets
        )

    limit = table.limited_by.mask(
        (table.limited_by == "capacity") & (table.capacity_source == "estimated"), "estimated"
    ).mask((table.limited_by == "no-capacity") & (table.capacity_lb != 0), "barred")
    none = zip(
        *((table[f"{storage}_capacity_lb"] == 0).tolist() for storage in PLACES), strict=True
    )
    named = (table[name].fillna("").tolist() for name in ("storage_limits", "program_limits"))
    whys = list(map(why, limit.tolist(), *named, none, (table.order_lb > 0).tolist()))
    figures = (table[n].tolist() for n in ("order_lb", "earlier_lb", "demand_lb", "fill_rate"))
    return table.assign(
        to_ship_lb=(table.order_lb - table.earlier_lb).round(6) + 0.0,
        why=whys,
        reason=list(map(_with_figures, whys, *figures)),
    )


def _with_figures(why: str, order_lb: float, earlier_lb: float, need: float, rate: float) -> str:
    share = f", {percent(rate)} of need" if need else ""
    sent = f"; earlier rounds sent {amount(earlier_lb)} lb of it" if earlier_lb else ""
    return f"{amount(order_lb)} lb{share}{sent}. {why}"


def _sentences(kpis: Kpis, table: pd.DataFrame) -> dict[str, str]:
    usual = table.fill_rate[table.limited_by.isin(["policy", "supply"])]
    others = ""
    if len(usual) and usual.max() > 0:
        alike = percent(usual.min()) == percent(kpis.ceiling)
        others = f"; the others get {'' if alike else 'up to '}{percent(kpis.ceiling)}"
    at_ceiling = "At the policy's ceiling: no agency gets a larger share."
    ran_out = "The food ran out; this policy serves smaller agencies first."
    if table.earlier_lb.any():  # Nothing is taken back, so some may be above the ceiling.
        at_ceiling = "It has the share that the month's food allows so far."
    if table.earlier_lb.any() or table[["storage_limits", "program_limits"]].notna().any(axis=None):
        ran_out = "The food that it can take ran out."
    return {
        "demand": "Its whole need is met.",
        "capacity": f"Held at its capacity{others}.",
        "estimated": f"Held at its capacity, estimated from what it has handed out{others}.",
        "policy": at_ceiling,
        "supply": {
            "no-supply": "There is no food this month.",
            "utopian": "Every agency gets this share, and it uses all the food.",
        }.get(kpis.regime, ran_out),
        "no-capacity": "Its capacity is 0 lb.",
        "no-demand": "It reports no need.",
    }
