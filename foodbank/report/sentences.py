"""An allocation in plain words."""

import pandas as pd

from foodbank.model.tradeoff import TradeOff
from foodbank.records import Kpis
from foodbank.words import amount, count, food, percent, some, whole

MEANINGS = {
    "efficiency": "The share of the month's food that ships.",
    "equity": "How alike fill rates are. 1 means all agencies get the same share of their need.",
    "utiloquity": (
        "How evenly volunteers are loaded. 1 means all use the same share of their capacity."
    ),
}
_LIMITS = {"capacity": "Capacity holds", "storage": "Storage holds", "program": "Programs hold"}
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


def remarks(kpis: Kpis, table: pd.DataFrame, trade_off: TradeOff, lines: pd.DataFrame) -> list[str]:
    """What nobody should miss: people who get nothing, and food that could have shipped."""
    said, network = [], trade_off.network
    unable = table.limited_by == "no-capacity"
    closed = unable & (table.capacity_lb == 0)
    nothing = (table.order_lb == 0) & (table.demand_lb > 0) & ~unable & (network.supply_lb > 0)
    for cause, who in (
        ("This policy gives nothing to", nothing & (table.allocated_lb == 0)),
        ("Rounding leaves nothing for", nothing & (table.allocated_lb > 0)),
        ("A capacity of 0 lb leaves nothing for", closed),
        ("Storage limits or programs leave nothing for", unable & ~closed),
    ):
        if who.any():
            said.append(f"{cause} {_who(table[who])}.")
    if (unshipped := trade_off.most_lb + network.given_lb.sum() - kpis.allocated_lb) >= 0.005:
        said.append(
            f"This policy leaves {amount(unshipped)} lb unshipped that agencies could take. "
            "The no-waste policy ships it."
        )
    stock = network.stock
    wanted = network.takes[:, stock.program] & (network.storage_lb[:, stock.storage] > 0)
    stuck = lines.assign(lb=stock.by_line(stock.pounds))[~wanted.any(axis=0)]
    if names := [
        f"{amount(x.lb)} lb of {food(x.kind, x.program)}" for x in stuck.itertuples() if x.lb
    ]:
        said.append(f"No agency has the storage or the program for {some(names)}.")
    estimated = (table.limited_by == "capacity") & (table.capacity_source == "estimated")
    left_lb = network.supply_lb - kpis.allocated_lb
    if estimated.any() and left_lb >= 0.005:
        said.append(
            f"{amount(left_lb)} lb are left while an estimated capacity holds back "
            f"{_who(table[estimated])}. The setting capacity_headroom raises estimates."
        )
    return said


def summary(kpis: Kpis, table: pd.DataFrame, expired_lb: float) -> list[str]:
    if not kpis.available_lb:
        return ["The month's donations sum to 0 lb, so there is nothing to ship."]
    served = count(int((table.order_lb > 0).sum()), "agency", "agencies")
    left, more = kpis.available_lb - kpis.order_lb - expired_lb, kpis.available_lb - kpis.supply_lb
    stock = f" and {amount(more)} lb more in stock" * (more >= 0.005)
    expired = f", {amount(expired_lb)} lb expired" * (expired_lb >= 0.005)
    rest = f"{amount(left)} lb are" if left >= 0.005 else "nothing is"
    said = [
        f"Of {amount(kpis.supply_lb)} lb donated{stock}, {amount(kpis.order_lb)} lb ship to "
        f"{served}{expired}, and {rest} left."
    ]
    if earlier_lb := table.earlier_lb.sum():
        said.append(
            f"Earlier rounds sent {amount(earlier_lb)} lb of that, and "
            f"{amount(kpis.order_lb - earlier_lb)} lb are still to ship."
        )
    taking_part = table[~table.limited_by.isin(["no-demand", "no-capacity"])]
    if len(taking_part):
        usual, lowest = taking_part.fill_rate.median(), taking_part.fill_rate.min()
        spread = (
            f", and the lowest gets {percent(lowest)}" if percent(lowest) != percent(usual) else ""
        )
        said.append(f"The usual agency gets {percent(usual)} of its need{spread}.")
    by_fill_rate = table[["agency_name", "fill_rate", "limited_by"]].sort_values(
        "fill_rate", kind="stable"
    )
    for limit, title in _LIMITS.items():
        held = by_fill_rate[by_fill_rate.limited_by == limit]
        names = list(map("{} ({})".format, held.agency_name, map(percent, held.fill_rate)))
        who = (
            f"{count(len(held), 'agency', 'agencies')}: {some(names, 3)}" if names else "no agency"
        )
        said += [f"{title} back {who}."] * (bool(names) or limit == "capacity")
    return said + ([_REGIMES[kpis.regime]] if kpis.regime in _REGIMES else [])
