"""The warehouse's part of a round: from its books and the new orders to what is issued."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from datetime import date, timedelta

import pandas as pd

from foodbank.picking.calendars import Span, deliveries_due
from foodbank.picking.declines import Catalogue
from foodbank.picking.line_picker import PickingRules
from foodbank.picking.pick import pick
from foodbank.picking.round_warnings import broken_promises, short_dated_food, stops_to_remove
from foodbank.planning.terms import Terms
from foodbank.reconcile.items import item_key
from foodbank.stock.journal import balances
from foodbank.stock.journal.books import StockBooks
from foodbank.stock.journal.shelf_life import as_seen
from foodbank.warehouse_records import (
    Account,
    Expiry,
    PickList,
    RoundBalance,
    RoundDeliveries,
    StockLot,
)


@dataclass(frozen=True, eq=False)
class DeliveryInputs:
    """All that a round's pick lists are made from, but for its own orders."""

    books: StockBooks
    terms: Terms
    span: Span
    round_days: int
    lapsing_lb: dict[Account, float]
    agencies_by_month: dict[date, pd.DataFrame]  # with monthly demands, limits and calendars
    catalogue: Catalogue  # of the items on hand, if any agency declines some
    standing: Collection[StockLot]  # the lots that came in four weeks ago or more
    short_takers: Collection[str]  # the agencies that keep leaving much of their lists
    last_items: Mapping[str, Collection[str]]  # on each agency's last list
    already_pulled: Collection[StockLot]  # lots that earlier rounds listed as past their date


def deliveries_of(inputs: DeliveryInputs, orders: pd.DataFrame) -> RoundDeliveries:
    """Add a round's orders to the balances, and pay those out on the days that it serves."""
    books, last_delivery_date = inputs.books, inputs.span.last_day
    accounts = map(Account, orders.agency_id, orders.kind, orders.program)
    ordered_lb = balances.summed(zip(accounts, orders.to_ship_lb, strict=True))
    still_owed_lb = balances.difference(books.owed_lb, inputs.lapsing_lb)
    owed_lb = balances.summed([*still_owed_lb.items(), *ordered_lb.items()])

    served = {(each.agency_id, each.day): each for each in books.update.open_lists}
    due = deliveries_due(inputs.agencies_by_month, inputs.span, inputs.catalogue.declined_by)
    shelf_life = books.update.journal.shelf_life
    rules = PickingRules(
        last_pick_day=lambda lot: shelf_life.last_pick_day(lot, last_delivery_date),
        last_delivery_date=last_delivery_date,
        next_last_delivery_date=last_delivery_date + timedelta(inputs.round_days),
        shelf_life_days={kind.name: kind.shelf_life_days for kind in inputs.terms.inventory.kinds},
        step_lb=inputs.terms.round_to_lb,
        last_items={who: set(map(item_key, items)) for who, items in inputs.last_items.items()},
        standing=inputs.standing,
        short_takers=inputs.short_takers,
    )
    unserved = [each for each in due if (each.agency_id, each.day) not in served]
    # An agency that is not on the census has no next orders, from which to pay an advance back.
    known = {*books.agency_names, *(each.agency_id for each in due)}
    claims_lb = {x: lb for x, lb in owed_lb.items() if lb > 0 or x.agency_id in known}
    lists = pick(books.pickable_lb, claims_lb, unserved, rules)
    expiries = _expiries(inputs, lists, rules)

    with_a_list = {x: served[x.agency_id, x.day] for x in due if (x.agency_id, x.day) in served}
    picked_lb = balances.listed_lb(lists)
    figures = (ordered_lb, inputs.lapsing_lb, picked_lb, balances.difference(owed_lb, picked_lb))
    return RoundDeliveries(
        last_delivery_date=last_delivery_date,
        lists=lists,
        balances=[
            RoundBalance(account, *(pounds.get(account, 0.0) for pounds in figures))
            for account in sorted(set[Account]().union(*figures))
        ],
        expiries=expiries,
        seen={as_seen(lot) for lot in books.on_hand_lb if not lot.is_date_stated},
        warnings=[
            *short_dated_food(expiries, with_a_list, rules, inputs.span.through),
            *broken_promises(unserved, lists),
            *stops_to_remove(inputs.agencies_by_month),
        ],
    )


def _expiries(inputs: DeliveryInputs, lists: list[PickList], rules: PickingRules) -> list[Expiry]:
    """Return the food that is newly past its date, and then that on no list which soon will be."""
    expired_lb = inputs.books.update.journal.expired.as_dict()
    left_lb = balances.unreserved_lb(inputs.books.pickable_lb, lists)
    past = [
        Expiry(lot, pounds, is_past=True)
        for lot, pounds in sorted(expired_lb.items())
        if lot not in inputs.already_pulled
    ]
    soon = [
        Expiry(lot, pounds, is_past=False)
        for lot, pounds in sorted(left_lb.items())
        if rules.last_pick_day(lot) < rules.next_last_delivery_date
    ]
    return past + soon
