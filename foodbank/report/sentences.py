"""An allocation in plain words."""

import pandas as pd

from foodbank.records import Kpis
from foodbank.words import amount, count, percent, some, whole

MEANINGS = {
    "efficiency": "The share of the month's food that ships.",
    "equity": "How alike fill rates are. 1 means all agencies get the same share of their need.",
    "utiloquity": (
        "How evenly volunteers are loaded. 1 means all use the same share of their capacity."
    ),
}
_REGIMES = {
    "utopian": "Every agency can handle an equal share of its need, so all policies agree.",
    "abundant": "There is enough for all that the agencies can take, so all policies agree.",
}


def _who(agencies: pd.DataFrame) -> str:
    need = f"{whole(agencies.demand_lb.sum())} lb of need"
    size = (
        need if agencies.people.isna().any() else count(agencies.people.sum(), "person", "people")
    )
    names = agencies.sort_values("demand_lb", ascending=False).agency_name.tolist()
    return f"{count(len(agencies), 'agency', 'agencies')} with {size}: {some(names, 4)}"


def remarks(kpis: Kpis, table: pd.DataFrame) -> list[str]:
    """What nobody should miss: people who get nothing, and food that could have shipped."""
    said = []
    closed = table.limited_by == "no-capacity"
    nothing = (table.order_lb == 0) & (table.demand_lb > 0) & ~closed & (kpis.supply_lb > 0)
    for cause, who in (
        ("This policy gives nothing to", nothing & (table.allocated_lb == 0)),
        ("Rounding leaves nothing for", nothing & (table.allocated_lb > 0)),
        ("A capacity of 0 lb leaves nothing for", closed),
    ):
        if who.any():
            said.append(f"{cause} {_who(table[who])}.")
    usable_lb = table[["demand_lb", "capacity_lb"]].min(axis=1).sum()
    if (unshipped := min(kpis.supply_lb, usable_lb) - kpis.allocated_lb) >= 0.005:
        said.append(
            f"This policy leaves {amount(unshipped)} lb unshipped that agencies could take. "
            "The no-waste policy ships it."
        )
    return said


def summary(kpis: Kpis, table: pd.DataFrame) -> list[str]:
    if not kpis.supply_lb:
        return ["The month's donations sum to 0 lb, so there is nothing to ship."]
    served = count(int((table.order_lb > 0).sum()), "agency", "agencies")
    left = kpis.supply_lb - kpis.order_lb
    said = [
        f"Of {amount(kpis.supply_lb)} lb donated, {amount(kpis.order_lb)} lb ship to "
        f"{served}, and {f'{amount(left)} lb are' if left >= 0.005 else 'nothing is'} left."
    ]
    taking_part = table[~table.limited_by.isin(["no-demand", "no-capacity"])]
    if len(taking_part):
        usual, lowest = taking_part.fill_rate.median(), taking_part.fill_rate.min()
        spread = (
            f", and the lowest gets {percent(lowest)}" if percent(lowest) != percent(usual) else ""
        )
        said.append(f"The usual agency gets {percent(usual)} of its need{spread}.")
    held = table[table.limited_by == "capacity"].sort_values("fill_rate", kind="stable")
    names = [f"{row.agency_name} ({percent(row.fill_rate)})" for row in held.itertuples()]
    who = f"{count(len(held), 'agency', 'agencies')}: {some(names, 3)}" if names else "no agency"
    said.append(f"Capacity holds back {who}.")
    return said + ([_REGIMES[kpis.regime]] if kpis.regime in _REGIMES else [])


def reasons(kpis: Kpis, table: pd.DataFrame) -> list[str]:
    """For each agency, what it gets and why no more."""
    usual = table.fill_rate[table.limited_by.isin(["policy", "supply"])]
    others = ""
    if len(usual) and usual.max() > 0:
        alike = percent(usual.min()) == percent(kpis.ceiling)
        others = f"; the others get {'' if alike else 'up to '}{percent(kpis.ceiling)}"
    why = {
        "demand": "Its whole need is met.",
        "capacity": f"Held at its capacity{others}.",
        "estimated": f"Held at its capacity, estimated from what it has handed out{others}.",
        "policy": "At the policy's ceiling: no agency gets a larger share.",
        "supply": {
            "no-supply": "There is no food this month.",
            "utopian": "Every agency gets this share, and it uses all the food.",
        }.get(kpis.regime, "The food ran out; this policy serves smaller agencies first."),
        "no-capacity": "Its capacity is 0 lb.",
        "no-demand": "It reports no need.",
    }
    said = []
    for row in table.itertuples():
        share = f", {percent(row.fill_rate)} of need" if row.demand_lb else ""
        estimated = row.limited_by == "capacity" and row.capacity_source == "estimated"
        said.append(
            f"{amount(row.order_lb)} lb{share}. {why['estimated' if estimated else row.limited_by]}"
        )
    return said
