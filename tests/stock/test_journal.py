"""How the journal books shipments, discards and counts."""

from collections import Counter
from datetime import date

import pytest

from foodbank.stock.journal.movements import Opening
from foodbank.stock.journal.replay import Events, replay
from foodbank.stock.journal.shelf_life import ShelfLife, as_seen
from foodbank.stock.kinds import STANDARD_KINDS, InventorySettings
from foodbank.warehouse_records import PickLine, PickList, StockRow

INVENTORY = InventorySettings(STANDARD_KINDS, carry_over=True, deliveries=True)


def march(day):
    return date(2024, 3, day)


def row(day, item, category, pounds, **more):
    return StockRow(march(day), pounds, item, category=category, file_name="1.csv", **more)


RICE = row(1, "RICE", "Rice", 1000, case_lb=25)
OATS = row(2, "OATS", "Cereal", 200, case_lb=10)
HAM = row(1, "HAM", "Meat", 200, case_lb=10)


def lot_of(receipt):
    return ShelfLife(lambda _: INVENTORY, {}).new_lot(receipt)


def booked(through, receipts=(RICE, OATS), **events):
    """Return the journal. The first receipt was seen by a round that served through 10 March."""
    shelf_life = ShelfLife(lambda _: INVENTORY, {as_seen(lot_of(receipts[0])): march(10)})
    return replay(Opening(), Events(march(1), march(through), receipts, **events), shelf_life)


def totals(pairs):
    pounds = Counter()
    for name, lb in pairs:
        pounds[name] += lb
    return dict(pounds)


def on_hand(journal):
    return totals((lot.item, lb) for lot, lb in journal.floor.as_dict().items())


def moved(journal):
    return totals((each.movement, each.pounds) for each in journal.movements)


@pytest.mark.parametrize(
    ("category", "pounds", "shipped"),
    [("Rice", 300, {"RICE": 250, "OATS": 50}), ("", 350, {"RICE": 250, "OATS": 50, "HAM": 50})],
)
def test_a_shipment_with_no_item_is_spread_over_its_kind_or_its_list(category, pounds, shipped):
    food = (RICE, OATS, HAM)
    lines = tuple(PickLine(lot_of(receipt), receipt.pounds) for receipt in food)
    journal = booked(
        10,
        food,
        lists=[PickList("A", "Ash", march(5), lines, is_confirmed=True)],
        shipments=[row(5, "", category, pounds, agency_id="A")],
    )
    left = [each for each in journal.movements if each.movement == "shipped"]
    assert totals((each.lot.item, -each.pounds) for each in left) == shipped


@pytest.mark.parametrize(("item", "category"), [("LETTUCE", ""), ("", "Produce")])
def test_dumped_old_lettuce_explains_its_expiry_and_leaves_the_apples_alone(item, category):
    receipts = [row(1, "LETTUCE", "Produce", 1000), row(13, "APPLES", "Produce", 700)]
    journal = booked(17, receipts, discards=[row(14, item, category, 1000)])
    assert on_hand(journal) == {"APPLES": 700}
    assert moved(journal) == {"received": 1700, "expired": 0, "discarded": -1000}


def test_a_count_is_taken_at_the_end_of_its_day():
    lists = [
        PickList(agency, agency, march(day), (PickLine(lot_of(RICE), 500),))
        for agency, day in (("A", 5), ("B", 7))
    ]
    journal = booked(10, [RICE], lists=lists, counts=[row(5, "RICE", "", 500)])
    assert moved(journal) == {"received": 1000, "shipped": -1000}


def test_a_count_of_a_kind_is_spread_over_the_items_that_no_row_names():
    counts = [row(8, "", "dry", 600), row(15, "OATS", "", 100), row(15, "", "dry", 0)]
    assert on_hand(booked(10, counts=counts)) == {"RICE": 500, "OATS": 100}
    assert on_hand(booked(17, counts=counts)) == {"OATS": 100}


def test_a_count_with_dates_sets_each_date():
    dated = {march(9): 100, date(2024, 9, 1): 900}
    journal = booked(
        10, [RICE], counts=[row(8, "RICE", "", dated[x], best_before=x) for x in dated]
    )
    assert {lot.last_day: lb for lot, lb in journal.floor.as_dict().items()} == {
        date(2024, 9, 1): 900
    }
    assert moved(journal)["expired"] == -100
