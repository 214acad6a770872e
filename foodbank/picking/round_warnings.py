"""What a round must say of its picking: food that open lists could save, and mobile stops."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date

import pandas as pd

from foodbank.picking.calendars import Delivery, stops_that_are_over
from foodbank.picking.changes import replace_command
from foodbank.picking.line_picker import PickingRules
from foodbank.pounds import total_lb
from foodbank.reconcile.items import item_key
from foodbank.stock.journal.floor import DUST_LB, whole_units
from foodbank.warehouse_records import Expiry, PickList, StockLot
from foodbank.words import amount, count, some


def short_dated_food(
    expiries: Iterable[Expiry],
    open_lists: Mapping[Delivery, PickList],
    rules: PickingRules,
    through: date,
) -> Iterator[str]:
    """Yield a warning if food will expire on no list, though open lists could take it."""
    saved, takers = [], set()
    for food in expiries:
        if food.is_past or not whole_units(food.pounds, food.lot.case_lb or rules.step_lb):
            continue
        if its_takers := {x for x in open_lists if _could_take(x, open_lists[x], food.lot, rules)}:
            saved.append(food)
            takers |= its_takers
    if saved:
        names = some(sorted({food.lot.item_name for food in saved}))
        yield (
            f"{amount(total_lb(food.pounds for food in saved))} lb of {names} will pass their date "
            f"on no list, and {count(len(takers), 'open pick list')} could take some. To write "
            f"those anew, run {replace_command(through)}."
        )


def _could_take(delivery: Delivery, listed: PickList, lot: StockLot, rules: PickingRules) -> bool:
    """Return whether a list could hold some of a lot, if its food that keeps made way."""
    fresh = [x for x in listed.lines if rules.last_pick_day(x.lot) < rules.next_last_delivery_date]
    stored_alike = [line for line in fresh if line.lot.storage == lot.storage]
    room_lb = min(
        delivery.most_lb - total_lb(line.pounds for line in fresh),
        delivery.most_lb_by_storage[lot.storage] - total_lb(line.pounds for line in stored_alike),
    )
    return (
        not listed.is_confirmed
        and delivery.day <= rules.last_pick_day(lot)
        and delivery.takes(lot.program)
        and item_key(lot.item) not in delivery.declined
        and delivery.need_lb > 0
        and room_lb >= (lot.case_lb or rules.step_lb)
    )


def broken_promises(deliveries: Iterable[Delivery], lists: Iterable[PickList]) -> Iterator[str]:
    """Yield a warning for each mobile stop whose list is less than its minimum."""
    listed_lb = {(each.agency_id, each.day): each.pounds for each in lists}
    for stop in deliveries:
        if (pounds := listed_lb.get((stop.agency_id, stop.day), 0.0)) < stop.least_lb - DUST_LB:
            yield (
                f"{stop.agency_name} gets {amount(pounds)} lb on {stop.day}, and its minimum is "
                f"{amount(stop.least_lb)} lb. No more of the stock is food that it takes and has "
                "room for."
            )


def stops_to_remove(agencies_by_month: Mapping[date, pd.DataFrame]) -> Iterator[str]:
    """Yield a warning if food is ordered for agencies whose single dates were in earlier months."""
    period = min(agencies_by_month)
    if names := stops_that_are_over(agencies_by_month[period], period):
        yield (
            f"Food of {period:%Y-%m} is set aside for {some(names)}, whose delivery dates are all "
            "over. In the census, give a new date or take out the row."
        )
