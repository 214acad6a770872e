"""An allocation in plain words."""

from dataclasses import dataclass

import pandas as pd

from foodbank.model.network import Network
from foodbank.model.tradeoff import TradeOff
from foodbank.planning.usual_supply import FEWEST_MONTHS
from foodbank.records import Kpis, Run
from foodbank.report.reasons import held_back_by, is_by_county
from foodbank.stock.journal.history import has_deliveries
from foodbank.words import LEAST_SHOWN_LB, amount, count, food, percent, some, whole

MEANINGS = {
    "efficiency": "The share of the month's food that ships.",
    "equity": "How alike fill rates are. 1 means all agencies get the same share of their need.",
    "utiloquity": (
        "How evenly volunteers are loaded. 1 means all use the same share of their capacity."
    ),
}
# What can leave an agency with less than the others, and how a sentence on each starts.
_HOLDING_LIMITS = {
    "capacity": "Capacity holds back",
    "storage": "Storage holds back",
    "program": "Programs hold back",
}
_WHY_NO_TRADE_OFF = {
    "utopian": "Every agency can handle an equal share of its need, so all policies agree.",
    "abundant": "There is enough for all that the agencies can take, so all policies agree.",
}


@dataclass(frozen=True)
class FoodFlow:
    """Where a run's food came from and where it went. The first four sum to the last three."""

    donated_lb: float
    from_stock_lb: float
    withdrawn_lb: float  # shipped, and since returned or withdrawn from the receipts
    adjusted_lb: float  # for losses, counts and food that was not collected; may be negative
    ordered_lb: float
    expired_lb: float
    left_lb: float


def summary(run: Run, table: pd.DataFrame, flow: FoodFlow) -> list[str]:
    """Return a few sentences on where the food goes, the usual share, and who is held back."""
    if not (run.available_lb or flow.donated_lb or flow.from_stock_lb):
        return ["The month's donations sum to 0 lb, so there is nothing to ship."]
    said = _where_the_food_goes(run, table, flow) + _earlier_rounds(run, table)
    said += why_a_reserve(run.reserve_lb, run.spread_months, run.usual_supply_lb)
    said += _usual_share(table) + _who_is_held_back(table)
    is_uneven_by_promise = run.regime == "utopian" and (table.limited_by == "minimum").any()
    if run.regime in _WHY_NO_TRADE_OFF and not is_uneven_by_promise:
        said.append(_WHY_NO_TRADE_OFF[run.regime])
    return said


def about_the_reserve(reserve_lb: float, spread_months: int, usual_lb: float | None) -> list[str]:
    """Return a notice on what is in reserve and why, or on why there can be no reserve yet."""
    held = f"{whole(reserve_lb)} lb are held in reserve. " if reserve_lb else ""
    return [held + why for why in why_a_reserve(reserve_lb, spread_months, usual_lb)]


def why_a_reserve(reserve_lb: float, spread_months: int, usual_lb: float | None) -> list[str]:
    """Return a sentence on why there is a reserve, or on why there can be none yet."""
    if spread_months > 1 and usual_lb is None:
        return [
            f"Nothing is held in reserve: the usual supply takes {FEWEST_MONTHS} earlier months of "
            "donations to know, or the setting usual_supply_lb."
        ]
    if not reserve_lb:
        return []
    return [
        f"The reserve is for leaner months: food beyond the usual {whole(usual_lb)} lb a month is "
        f"spread over {spread_months} months."
    ]


def reserve_notices(latest: Run | None) -> list[str]:
    """Return a notice on what the latest run or round holds in reserve, and why."""
    if latest is None:
        return []
    said = about_the_reserve(latest.reserve_lb, latest.spread_months, latest.usual_supply_lb)
    when = f"Round through {latest.through_date}" if latest.is_round else f"{latest.period:%Y-%m}"
    return [f"{when}: {sentence}" for sentence in said]


def _where_the_food_goes(run: Run, table: pd.DataFrame, flow: FoodFlow) -> list[str]:
    def clause(pounds: float, wording: str) -> str:
        return wording.format(amount(pounds)) if pounds >= LEAST_SHOWN_LB else ""

    served = count(int((table.order_lb > 0).sum()), "agency", "agencies")
    if flow.donated_lb < 0:
        had = (
            f"{amount(flow.from_stock_lb)} lb in stock, less {amount(-flow.donated_lb)} lb returned"
        )
    else:
        stock = clause(flow.from_stock_lb, " and {} lb more in stock")
        had = f"{amount(flow.donated_lb)} lb donated{stock}"
    stays_or_expires = clause(flow.expired_lb, ", {} lb expired")
    reserve_lb = min(run.reserve_lb, flow.left_lb)  # Receipts may have been withdrawn since.
    stays_or_expires += clause(reserve_lb, ", {} lb go to the reserve")
    left = clause(flow.left_lb - reserve_lb, "{} lb are") or "nothing is"
    goes, stays = "ship to", "left"
    if has_deliveries(run):  # Food that is owed stays in the warehouse too.
        goes, stays = "are ordered for", "left to share out"
    said = [
        f"Of {had}, {amount(flow.ordered_lb)} lb {goes} {served}{stays_or_expires}, "
        f"and {left} {stays}.",
        clause(flow.withdrawn_lb, "{} lb were returned or withdrawn after they had shipped."),
        clause(flow.adjusted_lb, "Counts and food that was not collected added {} lb to share."),
        clause(-flow.adjusted_lb, "Losses and counts took {} lb from the food to share."),
    ]
    return [sentence for sentence in said if sentence]


def _earlier_rounds(run: Run, table: pd.DataFrame) -> list[str]:
    earlier_lb, last_lb = table.earlier_lb.sum(), table.to_ship_lb.sum()
    if has_deliveries(run):
        return ["Pick lists pay the orders out, on each agency's delivery days."]
    if not earlier_lb:
        return []
    if not last_lb:
        return ["Earlier rounds sent all of that."]
    # A month is approved once its sheets have gone out, so nothing of it waits to be shipped.
    if run.is_approved:
        last = f"the last round {amount(last_lb)} lb"
    else:
        last = f"{amount(last_lb)} lb are still to ship"
    return [f"Earlier rounds sent {amount(earlier_lb)} lb of that, and {last}."]


def _usual_share(table: pd.DataFrame) -> list[str]:
    fill_rates = table.fill_rate[~table.limited_by.isin(["no-demand", "no-capacity"])]
    if fill_rates.empty:
        return []
    usual, lowest = percent(fill_rates.median()), percent(fill_rates.min())
    spread = f", and the lowest gets {lowest}" if lowest != usual else ""
    need = "its part of its county's need" if is_by_county(table) else "its need"
    return [f"The usual agency gets {usual} of {need}{spread}."]


def _who_is_held_back(table: pd.DataFrame) -> list[str]:
    said, held_by = [], held_back_by(table)
    for limit, opening in _HOLDING_LIMITS.items():
        held, nouns = (
            table.loc[held_by == limit, ["agency_name", "fill_rate"]],
            ("agency", "agencies"),
        )
        if limit == "capacity" and is_by_county(table):
            held = held.fill_rate.groupby(table.main_county).min().reset_index()
            nouns = ("county", "counties")
        lowest_first = held.sort_values("fill_rate", kind="stable").itertuples(index=False)
        names = [f"{name} ({percent(fill_rate)})" for name, fill_rate in lowest_first]
        if names:
            said.append(f"{opening} {count(len(names), *nouns)}: {some(names, 3)}.")
        elif limit == "capacity":
            said.append(f"{opening} no {nouns[0]}.")
    is_full = table.limited_by.isin(["storage", "program"])
    if is_full.any() and not table.limited_by.isin(["policy", "supply"]).any():
        said.append("Every agency has all that its limits allow of the food in stock.")
    return said


def remarks(kpis: Kpis, table: pd.DataFrame, trade_off: TradeOff, lines: pd.DataFrame) -> list[str]:
    """Return what nobody should miss: people who get nothing, and food that could have shipped.

    `lines` has a row for each kind and program of the model's stock.
    """
    network = trade_off.network
    said = _who_gets_nothing(table, has_food=network.supply_lb > 0)
    # Rounding alone is worth no remark. But the figures count it, as the pounds that are left do.
    most_lb = trade_off.most_lb + network.given_lb.sum()
    if most_lb - kpis.allocated_lb >= LEAST_SHOWN_LB:
        unshipped_lb = most_lb - kpis.order_lb
        said.append(
            f"This policy leaves {amount(unshipped_lb)} lb unshipped that agencies could take. "
            "The no-waste policy ships it."
        )
    if unwanted := _food_that_nobody_can_take(network, lines):
        said.append(f"No agency has the storage or the program for {some(unwanted)}.")
    estimated = (table.limited_by == "capacity") & (table.capacity_source == "estimated")
    if estimated.any() and network.supply_lb - kpis.allocated_lb >= LEAST_SHOWN_LB:
        left_lb = network.supply_lb - kpis.order_lb
        said.append(
            f"{amount(left_lb)} lb are left while an estimated capacity holds back "
            f"{_describe(table[estimated])}. The setting capacity_headroom raises estimates."
        )
    return said


def _who_gets_nothing(table: pd.DataFrame, has_food: bool) -> list[str]:
    unable = table.limited_by == "no-capacity"
    closed = unable & (table.capacity_lb == 0)
    passed_over = (table.order_lb == 0) & (table.demand_lb > 0) & ~unable & has_food
    passed_over &= table.limited_by != "left"
    nothing_for = "This policy gives nothing to"
    if (table.limited_by == "minimum").any():
        nothing_for = "Once the minimums are served, nothing is left for"
    causes = {
        nothing_for: passed_over & (table.allocated_lb == 0),
        "Rounding leaves nothing for": passed_over & (table.allocated_lb > 0),
        "A capacity of 0 lb leaves nothing for": closed,
        "Storage limits or programs leave nothing for": unable & ~closed,
    }
    return [f"{cause} {_describe(table[who])}." for cause, who in causes.items() if who.any()]


def _food_that_nobody_can_take(network: Network, lines: pd.DataFrame) -> list[str]:
    stock = network.stock
    unwanted = lines.assign(pounds=stock.by_line(stock.pounds))[~network.is_wanted]
    return [
        f"{amount(line.pounds)} lb of {food(line.kind, line.program)}"
        for line in unwanted.itertuples()
        if line.pounds
    ]


def _describe(agencies: pd.DataFrame) -> str:
    """Return such as "2 agencies with 300 people: North and South", the largest named first."""
    if agencies.people.isna().any():
        size = f"{whole(agencies.demand_lb.sum())} lb of need"
    else:
        size = count(agencies.people.sum(), "person", "people")
    names = agencies.sort_values("demand_lb", ascending=False).agency_name.tolist()
    return f"{count(len(agencies), 'agency', 'agencies')} with {size}: {some(names, 4)}"
