"""What each agency is owed: its orders, less what it was sent, less what has lapsed.

A balance may be negative, after an advance or a shipment that no list asked for. Calendars, whole
cases and missed pickups all settle through the balances, and need no rule of their own.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from statistics import median_low

from foodbank.stock.journal.floor import Floor, in_turn, rounded_lb, whole_units
from foodbank.stock.journal.shipping import lots_for
from foodbank.warehouse_records import Account, FoodLine, Movement, PickList, StockLot

Pounds = Mapping[Account, float]


def difference(start: Pounds, *less: Pounds) -> dict[Account, float]:
    """Return the first pounds less all the others, leaving out the accounts that come to 0."""
    left = defaultdict(float, start)
    for pounds in less:
        for account, lb in pounds.items():
            left[account] -= lb
    return {account: lb for account, exact in left.items() if (lb := rounded_lb(exact))}


def summed(pounds: Iterable[tuple[Account, float]]) -> dict[Account, float]:
    """Return the total of each account."""
    totals: dict[Account, float] = defaultdict(float)
    for account, lb in pounds:
        totals[account] += lb
    return difference(totals)


def sent_lb(movements: Iterable[Movement]) -> dict[Account, float]:
    """Return what these movements paid on each balance. A return pays a negative amount."""
    return summed(
        (Account(moved.agency_id, *moved.paid), -moved.pounds)
        for moved in movements
        if moved.agency_id and moved.paid
    )


def listed_lb(lists: Iterable[PickList]) -> dict[Account, float]:
    """Return what these lists pay on each balance."""
    return summed(
        (Account(each.agency_id, line.lot.kind, line.lot.program), line.pounds)
        for each in lists
        for line in each.lines
    )


def unreserved_lb(
    on_hand_lb: Mapping[StockLot, float], open_lists: Iterable[PickList]
) -> dict[StockLot, float]:
    """Return what is left of each lot once the lists whose day is still to come have shipped."""
    floor = Floor(on_hand_lb)
    for pick_list in sorted(open_lists, key=lambda each: (each.day, each.agency_id)):
        for line in pick_list.lines:
            for lot, pounds in in_turn(floor.contents(lots_for(floor, line.lot)), line.pounds):
                floor.add(lot, -pounds)
    return floor.as_dict()


def lapsing_lb(
    owed_lb: Pounds,
    recent_orders_lb: Pounds,
    stock: Collection[StockLot],
    listed_agencies: Collection[str],
    step_lb: float,
) -> dict[Account, float]:
    """Return the pounds that have been owed for too long, and are to be shared out again.

    Deliveries pay the oldest orders first, so whatever is owed beyond the recent orders is old.
    It lapses in whole cases of the usual weight, so that a small agency can save up for one. With
    none of that food in stock there is nothing to share, and the question waits.
    """
    case_weights = defaultdict(list)
    for lot in stock:
        case_weights[lot.line].append(lot.case_lb or step_lb)
    usual_case_lb = {line: median_low(weights) for line, weights in case_weights.items()}
    lapsing = {}
    for account, old_lb in difference(owed_lb, recent_orders_lb).items():
        case_lb = usual_case_lb.get(FoodLine(account.kind, account.program))
        if account.agency_id not in listed_agencies:  # It will never save up for a case.
            lapsing[account] = max(old_lb, 0.0)
        elif case_lb:
            lapsing[account] = whole_units(old_lb, case_lb) * case_lb
    return difference(lapsing)


def net_owed_lb(owed_lb: Pounds, listed_agencies: Collection[str]) -> dict[FoodLine, float]:
    """Return how much of each kind and program the stock has to cover.

    An advance is set against what others are owed, since its agency pays it back out of its next
    orders. One that is not on the census has no next orders.
    """
    owed: dict[FoodLine, float] = defaultdict(float)
    for account, pounds in sorted(owed_lb.items()):
        if pounds > 0 or account.agency_id in listed_agencies:
            owed[FoodLine(account.kind, account.program)] += pounds
    return {line: rounded_lb(max(pounds, 0.0)) for line, pounds in owed.items()}


def advanced_lb(owed_lb: Pounds, listed_agencies: Collection[str]) -> dict[FoodLine, float]:
    """Return by how much `net_owed_lb` is less than all that agencies are owed, for each line."""
    in_all = net_owed_lb({account: lb for account, lb in owed_lb.items() if lb > 0}, ())
    net = net_owed_lb(owed_lb, listed_agencies)
    return {line: rounded_lb(pounds - net[line]) for line, pounds in in_all.items()}


def free_lb(
    stock_lb: Mapping[StockLot, float], owed_lb: Pounds, listed_agencies: Collection[str]
) -> dict[FoodLine, float]:
    """Return the pounds of each kind and program that are in stock and not yet owed.

    After a loss more can be owed than is in stock. Then nothing is free, and the next food of that
    kind bears the loss.
    """
    in_stock: dict[FoodLine, float] = defaultdict(float)
    for lot, pounds in stock_lb.items():
        in_stock[lot.line] += pounds
    owed = net_owed_lb(owed_lb, listed_agencies)
    return {
        line: rounded_lb(max(pounds - owed.get(line, 0.0), 0.0))
        for line, pounds in sorted(in_stock.items())
    }
