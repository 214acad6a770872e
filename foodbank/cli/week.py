"""A round's deliveries in words: its days, what is held for whom, and what will expire."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from foodbank import words
from foodbank.pounds import total_lb

_MOST_NAMED = 5
DAYS: Mapping[str, tuple[str, Callable[[Any], str]]] = {
    "day": ("Delivery day", "{:%a %Y-%m-%d}".format),
    "agencies": ("Agencies", words.whole),
    "lines": ("Lines", words.whole),
    "pounds": ("Pounds", words.whole),
}
CHANGES: Mapping[str, tuple[str, Callable[[Any], str]]] = {
    "delivery_date": DAYS["day"],
    "agency_name": ("Agency", str),
    "change": ("List", str),
    "before_lb": ("Was lb", words.whole),
    "after_lb": ("Now lb", words.whole),
    "lb_by_item": ("Items, lb", lambda lb_by_item: _largest_changes(lb_by_item)),
}
_Rows = Sequence[Mapping[str, Any]]


def totals_by_day(week: Mapping[str, Any]) -> list[dict[str, Any]]:
    """Return a row for each day that has a pick list, with the keys of `DAYS`."""
    days = defaultdict(list)
    for pick_list in week["lists"]:
        days[pick_list["delivery_date"]].append(pick_list)
    return [
        {"day": day, "agencies": len(lists)}
        | {name: sum(each[name] for each in lists) for name in ("lines", "pounds")}
        for day, lists in days.items()
    ]


def sentences(week: Mapping[str, Any]) -> list[str]:
    """Return a sentence each on the food that is held, is past its date, and soon will be."""
    said = []
    if not week["lists"]:
        said.append(f"No agency has a pick list through {week['last_delivery_date']}.")
    if held := week["held"]:
        said.append(
            f"Still owed to {words.count(len(held), 'agency', 'agencies')}, for later deliveries: "
            f"{_largest(held, 'agency_name', 'owed_lb')}"
        )
    if advanced_lb := week["advanced_lb"]:
        said.append(net_of_advances(total_lb(row["owed_lb"] for row in held), advanced_lb))
    if past := [row for row in week["expiries"] if row["is_past"]]:
        said.append(f"Past its date, to pull: {_largest(past, 'item_name', 'pounds')}")
    if soon := [row for row in week["expiries"] if not row["is_past"]]:
        said.append(f"On no list, and about to expire: {_largest(soon, 'item_name', 'pounds')}")
    return said


def net_of_advances(owed_lb: float, advanced_lb: float) -> str:
    """Return how all that agencies are owed differs from what the stock has to cover."""
    return (
        f"Of the {words.whole(owed_lb)} lb that agencies are owed, {words.whole(advanced_lb)} lb "
        "went to others as advances, and are paid back out of their next orders. The stock has to "
        f"cover the other {words.whole(owed_lb - advanced_lb)} lb, which `foodbank stock` shows "
        "as owed."
    )


def _largest(rows: _Rows, name: str, pounds: str) -> str:
    """Return the rows' total, and then their names from the largest down."""
    totals: dict[str, float] = defaultdict(float)
    for row in rows:
        totals[row[name]] += row[pounds]
    largest_first = sorted(totals.items(), key=lambda total: -total[1])
    named = [f"{each} ({words.whole(lb)} lb)" for each, lb in largest_first]
    return f"{words.whole(sum(totals.values()))} lb. That is {words.some(named, _MOST_NAMED)}."


def _largest_changes(lb_by_item: Mapping[str, float]) -> str:
    """Return such as "PNUT -60 and RICE +50"."""
    largest_first = sorted(lb_by_item.items(), key=lambda change: -abs(change[1]))
    named = [f"{item} {'+' if lb > 0 else ''}{words.amount(lb)}" for item, lb in largest_first]
    return words.some(named, _MOST_NAMED) or "–"
