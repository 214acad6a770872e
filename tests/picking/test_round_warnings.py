from dataclasses import replace
from datetime import date, timedelta

import pytest

from foodbank.picking.calendars import Delivery
from foodbank.picking.line_picker import PickingRules
from foodbank.picking.round_warnings import broken_promises, short_dated_food
from foodbank.warehouse_records import Expiry, PickLine, PickList, StockLot

TUESDAY, THURSDAY, SATURDAY = (date(2024, 3, day) for day in (5, 7, 9))
BERRIES = StockLot(
    SATURDAY, "BERRY", "produce", "", 10, True, date(2024, 3, 1), "chilled", "Berries", False
)
CHEESE = BERRIES._replace(item="CHEESE", last_day=date(2024, 9, 1))
DUE = Delivery("B", "Birch", THURSDAY, 500, 500, {"chilled": 100}, frozenset())
RULES = PickingRules(
    lambda lot: lot.last_day, *(TUESDAY + timedelta(n) for n in (7, 14)), {}, 1, {}
)


def listed(lot):
    return PickList("B", "Birch", THURSDAY, (PickLine(lot, 100),))


@pytest.mark.parametrize(
    ("delivery", "pick_list", "food", "is_warned"),
    [
        (DUE, listed(CHEESE), BERRIES, True),
        (DUE, listed(BERRIES), BERRIES, False),
        (DUE, replace(listed(CHEESE), is_confirmed=True), BERRIES, False),
        (DUE, listed(CHEESE), BERRIES._replace(last_day=date(2024, 3, 6)), False),
        (DUE, listed(CHEESE), BERRIES._replace(program="TEFAP"), False),
        (replace(DUE, declined=frozenset({"berry"})), listed(CHEESE), BERRIES, False),
    ],
)
def test_replacing_is_advised_only_if_an_open_list_could_take_the_food(
    delivery, pick_list, food, is_warned
):
    expiries = [Expiry(food, 600, is_past=False)]
    assert len(list(short_dated_food(expiries, {delivery: pick_list}, RULES, TUESDAY))) == is_warned


def test_a_list_below_its_promised_minimum_is_warned_of():
    assert list(broken_promises([replace(DUE, least_lb=100)], [listed(CHEESE)])) == []
    (warning,) = broken_promises([replace(DUE, least_lb=300)], [listed(CHEESE)])
    assert warning.startswith("Birch gets 100 lb on 2024-03-07, and its minimum is 300 lb.")
