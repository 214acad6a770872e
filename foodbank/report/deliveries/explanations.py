"""What a pick list says in words: why the agency gets what it gets, and what it is still owed."""

from collections.abc import Iterable, Sequence

from foodbank.pounds import total_lb
from foodbank.report.deliveries.week import Balance, PickList, Week
from foodbank.report.reasons import PLACES
from foodbank.words import food, percent, some, whole

# Balances are shown in whole pounds, so a smaller one would read as 0 lb.
LEAST_BALANCE_LB = 1.0
# Whole cases leave a few pounds of most kinds. Less than a light case is not named by its kind.
LEAST_NAMED_LB = 10.0


def why_this_much(week: Week, pick_list: PickList) -> str:
    """Return sentences on the agency's share of the month, and on any limit of this delivery."""
    said = []
    share = week.shares.get(pick_list.agency_id)
    if share and share.demand_lb:
        said.append(
            f"Food is shared by need. This agency's share for {week.run.period:%B} so far is "
            f"{whole(share.order_lb)} lb, which is {percent(share.fill_rate)} of its need. "
            f"{share.why}"
        )
    said.append(_what_the_lists_pay(week.balances_by_agency.get(pick_list.agency_id, [])))
    full_limits = pick_list.full_limits.split("; ") if pick_list.full_limits else []
    if "capacity" in full_limits:
        said.append(f"One delivery to it holds at most {whole(pick_list.most_lb)} lb.")
    if places := [place for storage, place in PLACES.items() if storage in full_limits]:
        said.append(f"One delivery can hold no more for its {some(places)}.")
    return " ".join(said)


def _what_the_lists_pay(balances: Sequence[Balance]) -> str:
    """Explain why a list can be far from the month's share: it also pays what was owed before."""
    ordered_lb = total_lb(each.ordered_lb for each in balances)
    earlier_lb = total_lb(each.owed_lb + each.picked_lb - each.ordered_lb for each in balances)
    earlier = ""
    if earlier_lb >= LEAST_BALANCE_LB:
        earlier = f", on top of {whole(earlier_lb)} lb that it was owed from before"
    elif earlier_lb <= -LEAST_BALANCE_LB:
        earlier = f", less {whole(-earlier_lb)} lb that it had in advance"
    return (
        f"This week adds {whole(ordered_lb)} lb to what it is owed{earlier}. Its lists pay that "
        "out in whole cases, as far as the stock allows."
    )


def what_is_owed(week: Week, agency_id: str) -> str:
    """Return sentences on the agency's balances, once all its lists of this round have shipped."""
    balances = week.balances_by_agency.get(agency_id, [])
    owed = _pounds_of_each((each, each.owed_lb) for each in balances)
    said = [f"{owed}, for a later delivery." if owed else "Nothing."]
    if ahead := _pounds_of_each((each, -each.owed_lb) for each in balances):
        said.append(f"It has had {ahead} in advance, which counts against its later shares.")
    if lapsed := _pounds_of_each((each, each.lapsed_lb) for each in balances):
        said.append(f"{lapsed} had waited too long, and went back to be shared out again.")
    return " ".join(said)


def _pounds_of_each(balances: Iterable[tuple[Balance, float]]) -> str:
    """Return such as "120 lb of dry food (TEFAP) and 9 lb in small amounts"."""
    parts, small_lb = [], 0.0
    for balance, pounds in balances:
        if pounds >= LEAST_NAMED_LB:
            parts.append(f"{whole(pounds)} lb of {food(_as_noun(balance.kind), balance.program)}")
        elif pounds >= LEAST_BALANCE_LB:
            small_lb += pounds
    if small_lb:
        parts.append(f"{whole(small_lb)} lb in small amounts")
    return some(parts, most=len(parts))


def _as_noun(kind: str) -> str:
    return f"{kind} food" if kind in PLACES else kind
