"""The month's ledger, and what it offers to a round."""

from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from foodbank.records import Draw, Lot, LotKey
from foodbank.stock.ledger.month_ledger import month_ledger
from foodbank.stock.ledger.offer import make_offer

MARCH, APRIL = date(2024, 3, 1), date(2024, 4, 1)
BREAD = ("bakery", "")


def april(day):
    return APRIL.replace(day=day)


def bread(last_day, pounds):
    return Lot.received(LotKey(*BREAD, april(last_day), APRIL), "dry", pounds)


def offer(lots, through, earlier=(), reserved=(), first_through=7):
    return make_offer(lots, earlier, reserved, {}, april(first_through), april(through))


def offered(found):
    return {draw.last_day.day: draw.offered_lb for draw in found.draws if draw.offered_lb}


@pytest.mark.parametrize(("through", "left", "lost_lb"), [(14, {14: 430}, 0), (15, {}, 430)])
def test_food_is_in_date_through_its_last_day(through, left, lost_lb):
    lots = [bread(14, 500)]
    later = offer(lots, through, earlier=offer(lots, 7).after_shipping({BREAD: 70}))
    assert (offered(later), later.lost_lb) == (left, lost_lb)
    assert [draw.offered_lb for draw in later.whole_month] == [500]


def test_food_past_its_date_is_offered_once_if_no_round_has_seen_it():
    drawn = offer([bread(3, 100)], 7).after_shipping({BREAD: 70})
    with_a_late_receipt = offer([bread(3, 140)], 14, drawn)
    assert (offered(with_a_late_receipt), with_a_late_receipt.lost_lb) == ({3: 40}, 30)


def test_a_return_comes_out_of_the_food_it_followed_and_not_out_of_fresh_food():
    lots = [bread(8, 100), bread(9, -30)]
    first = offer(lots, 7)
    assert offered(first) == {8: 70}
    second = offer([*lots, bread(20, 60)], 14, first.after_shipping({BREAD: 70}))
    assert offered(second) == {20: 60}
    ledger = month_ledger([*lots, bread(20, 60)], second.after_shipping({BREAD: 60}))
    assert sum(lot.shipped_lb for lot in ledger) == sum(lot.received_lb for lot in ledger) == 130
    assert not any(lot.short_lb or lot.expired_lb or lot.closing_lb for lot in ledger)


def test_the_earliest_dates_ship_first():
    drawn = offer([bread(20, 100), bread(10, 100)], 7).after_shipping({BREAD: 130})
    assert {draw.last_day.day: draw.shipped_lb for draw in drawn} == {10: 100, 20: 30}


def test_opening_stock_that_was_stale_by_the_first_round_is_not_lost_by_this_month():
    stale = Lot(*BREAD, april(2), MARCH, "dry", opening_lb=100, closing_lb=100)
    found = offer([stale], 7)
    assert (found.draws[0].expired_lb, found.lost_lb, found.whole_month[0].offered_lb) == (
        100,
        0,
        0,
    )


def test_what_a_later_month_shipped_for_good_is_not_on_offer():
    lot = bread(30, 400)
    found = offer([lot], 7, reserved=[Draw(*lot.key, "dry", shipped_lb=100)])
    assert (offered(found), found.lost_lb) == ({30: 300}, 100)


@pytest.mark.parametrize(("other_lb", "closing_lb", "short_lb"), [(100, 40, 0), (25, 0, 35)])
def test_withdrawn_food_that_shipped_comes_out_of_other_lots_and_then_is_short(
    other_lb, closing_lb, short_lb
):
    drawn = offer([bread(10, 60)], 7).after_shipping({BREAD: 60})
    ledger = month_ledger([bread(20, other_lb)], drawn)
    assert sum(lot.closing_lb for lot in ledger) == closing_lb
    assert sum(lot.short_lb for lot in ledger) == short_lb


receipts = st.dictionaries(st.integers(1, 30), st.integers(-50, 200), max_size=5)


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.lists(st.tuples(receipts, st.integers(0, 300)), min_size=1, max_size=4))
def test_the_ledger_balances_however_receipts_change_between_rounds(weeks):
    drawn = []
    for week, (pounds_by_day, ordered_lb) in enumerate(weeks, start=1):
        lots = [bread(*each) for each in pounds_by_day.items()]
        drawn = offer(lots, 7 * week, drawn).after_shipping({BREAD: ordered_lb})
        ledger = month_ledger(lots, drawn)
        came_lb = sum(lot.received_lb + lot.short_lb for lot in ledger)
        assert came_lb == sum(lot.shipped_lb + lot.expired_lb + lot.closing_lb for lot in ledger)
        assert all(min(lot.closing_lb, lot.expired_lb, lot.short_lb) >= 0 for lot in ledger)
