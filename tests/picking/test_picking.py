import math
import random
from collections import Counter
from datetime import date, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from foodbank.picking.calendars import Delivery
from foodbank.picking.pick import PickingRules, pick
from foodbank.warehouse_records import Account, StockLot

SUNDAY = date(2024, 3, 3)
STORAGE = {"dry": "dry", "bakery": "dry", "produce": "chilled", "frozen": "frozen"}
SLACK_LB = 0.01


def lot(item, days=300, case_lb=10, kind="dry", program="", stated=False):
    last_day, origin = SUNDAY + timedelta(days), SUNDAY.replace(day=1)
    return StockLot(
        last_day, item, kind, program, case_lb, stated, origin, STORAGE[kind], item, False
    )


def delivery(agency, day=1, need=1000, most=math.inf, programs=(), declined=(), least=0, **stored):
    limits = dict.fromkeys(("dry", "chilled", "frozen"), math.inf) | stored
    return Delivery(
        agency,
        agency,
        SUNDAY + timedelta(day),
        need,
        most,
        limits,
        frozenset(programs),
        frozenset(declined),
        least,
    )


def picked(stock, owed, deliveries, step_lb=1, last_items=None, **others):
    rules = PickingRules(
        last_pick_day=lambda lot: lot.last_day,
        last_delivery_date=SUNDAY + timedelta(7),
        next_last_delivery_date=SUNDAY + timedelta(14),
        shelf_life_days={"bakery": 7, "produce": 10, "frozen": 180, "dry": 365},
        step_lb=step_lb,
        last_items=last_items or {},
        **others,
    )
    accounts = {
        Account(*key) if len(key) == 3 else Account(key, "dry", ""): lb for key, lb in owed.items()
    }
    return pick(stock, accounts, deliveries, rules)


def pounds(lists):
    return {each.agency_id: each.pounds for each in lists}


def items(pick_list):
    return {line.lot.item: line.pounds for line in pick_list.lines}


def test_food_that_keeps_goes_up_to_what_is_owed_in_whole_cases():
    assert pounds(picked({lot("rice"): 1000}, {"A": 119, "Z": 881}, [delivery("A")])) == {"A": 110}


def test_food_that_must_go_is_an_advance_in_proportion_to_need():
    due = [delivery("A", need=100), delivery("B", need=300)]
    lists = picked({lot("rice", days=13): 1000}, {"A": 200, "Z": 800}, due)
    assert pounds(lists) == {"A": 400, "B": 600}


def test_food_that_lasts_through_the_next_rounds_last_day_waits():
    assert pounds(picked({lot("rice", days=14): 1000}, {"A": 200}, [delivery("A")])) == {"A": 200}


def test_an_advance_that_one_has_no_room_for_goes_to_the_others():
    due = [delivery("A", most=100), delivery("B")]
    assert pounds(picked({lot("rice", days=9): 1000}, {}, due)) == {"A": 100, "B": 900}


def test_nobody_walks_for_a_pound_of_fresh_food():
    stock, due = {lot("milk", days=9, case_lb=0): 100}, [delivery("A", need=10), delivery("B")]
    assert pounds(picked(stock, {"A": 1, "B": 99}, due)) == {"B": 100}


def test_a_short_stock_is_shared_by_need_up_to_what_is_owed():
    due = [delivery("A"), delivery("B", 2), delivery("C", 3, need=2000)]
    lists = picked({lot("rice"): 350}, {"A": 5000, "B": 50, "C": 300}, due)
    assert pounds(lists) == {"A": 100, "B": 50, "C": 200}


def test_the_last_case_of_a_short_stock_goes_to_whoever_is_owed_most():
    lists = picked({lot("rice"): 110}, {"A": 80, "B": 90}, [delivery("A"), delivery("B", 2)])
    assert pounds(lists) == {"A": 50, "B": 60}


def test_an_agency_that_is_still_ahead_gets_that_much_less_of_an_advance():
    lists = picked({lot("rice", days=9): 500}, {"A": -100}, [delivery("A"), delivery("B")])
    assert pounds(lists) == {"A": 200, "B": 300}


def test_food_that_cannot_wait_for_the_weeks_end_goes_before_newer_lots_of_other_items():
    stock = {lot("kale", 1): 50, lot("kale", 9): 100, lot("leeks", 2): 50}
    first, last = picked(stock, {"A": 100, "B": 100}, [delivery("A"), delivery("B", 5)])
    assert (items(first), items(last)) == ({"kale": 50, "leeks": 50}, {"kale": 100})


def test_the_shortest_lived_kind_has_first_call_on_a_deliverys_room():
    stock = {lot("rice"): 500, lot("kale", 9, kind="produce"): 80}
    (only,) = picked(stock, {"A": 500, ("A", "produce", ""): 80}, [delivery("A", most=100)])
    assert (items(only), only.full_limits) == ({"kale": 80, "rice": 20}, ("capacity",))


@pytest.mark.parametrize(("limit", "expected"), [(15, {"A": 40}), (0, {})])
def test_a_single_case_may_pass_a_limit_that_is_not_0(limit, expected):
    stock, owed = {lot("ham", case_lb=40, kind="frozen"): 400}, {("A", "frozen", ""): 400}
    assert pounds(picked(stock, owed, [delivery("A", frozen=limit)])) == expected


def test_the_earliest_dates_go_to_the_earliest_days():
    stock = {lot("milk", days, stated=True): 100 for days in (20, 30, 40)}
    lists = picked(stock, {"A": 100, "B": 100}, [delivery("B", 1), delivery("A", 5)])
    assert [(x.agency_id, (x.lines[0].lot.last_day - SUNDAY).days) for x in lists] == [
        ("B", 20),
        ("A", 30),
    ]


def test_food_that_would_be_past_its_date_by_a_later_day_goes_to_an_earlier_one():
    lists = picked({lot("milk", 3): 200}, {"A": 100, "B": 100}, [delivery("A"), delivery("B", 4)])
    assert pounds(lists) == {"A": 200}


def test_an_agency_gets_about_three_items_and_others_than_last_time():
    stock = {lot(f"item {n}", days=100 + n): 1000 for n in range(8)}
    (first,) = picked(stock, {"A": 300}, [delivery("A")])
    assert items(first) == {"item 0": 100, "item 1": 100, "item 2": 100}
    (second,) = picked(stock, {"A": 300}, [delivery("A")], last_items={"A": set(items(first))})
    assert items(second) == {"item 3": 100, "item 4": 100, "item 5": 100}


def test_an_agency_that_comes_twice_gets_what_it_is_owed_over_both_days():
    lists = picked({lot("rice"): 1000}, {"A": 110}, [delivery("A", 1), delivery("A", 4)])
    assert [each.pounds for each in lists] == [50, 60]


def test_loose_food_goes_in_steps_of_the_rounding():
    lists = picked({lot("rice", case_lb=0): 1000}, {"A": 119}, [delivery("A")], step_lb=25)
    assert pounds(lists) == {"A": 100}


def test_an_agency_gets_other_food_of_the_kind_than_what_it_declines():
    stock = {lot("pork"): 500, lot("chicken"): 500}
    due = [delivery("A", 1), delivery("B", 4, declined=["pork"])]
    first, second = picked(stock, {"A": 500, "B": 500}, due)
    assert (items(first), items(second)) == ({"pork": 500}, {"chicken": 500})


@pytest.mark.parametrize(("days", "others_lb"), [(300, 100), (5, 200)])
def test_an_agency_that_declines_all_there_is_stays_owed(days, others_lb):
    due = [delivery("A"), delivery("B", declined=["pork"])]
    assert pounds(picked({lot("pork", days): 200}, {"A": 100, "B": 100}, due)) == {"A": others_lb}


@pytest.mark.parametrize(
    ("short_takers", "others_room", "expected"),
    [("", 999, (400, 0)), ("H", 999, (200, 200)), ("H", 50, (350, 50))],
)
def test_an_agency_that_keeps_taking_less_gets_extra_fresh_food_only_if_others_are_full(
    short_takers, others_room, expected
):
    due = [delivery("H"), delivery("A", most=others_room)]
    found = pounds(picked({lot("kale", 9): 400}, {"H": 400}, due, short_takers=short_takers))
    assert (found["H"], found.get("A", 0)) == expected


GRANT = lot("grant", case_lb=25)
PARTS_OF_CASES = {"A": 24, "B": 22, "C": 20, "D": 18, "E": 16}


@pytest.mark.parametrize(
    ("stock_lb", "owed", "standing", "takers"),
    [
        (100, PARTS_OF_CASES, [], ""),
        (100, PARTS_OF_CASES, [GRANT], "ABCD"),
        (500, PARTS_OF_CASES, [GRANT], "ABCD"),
        (100, {"A": 14, "B": 16, "C": 20, "comes later": 50}, [GRANT], "BC"),
        (100, {"comes later": 100}, [GRANT], ""),
    ],
)
def test_standing_cases_that_are_owed_in_parts_go_to_those_owed_most(
    stock_lb, owed, standing, takers
):
    lists = picked({GRANT: stock_lb}, owed, list(map(delivery, "ABCDE")), standing=standing)
    assert pounds(lists) == dict.fromkeys(takers, 25)


def test_a_mobile_stop_gets_its_minimum_first_and_from_every_kind():
    stock = {lot("rice"): 600, lot("ham", case_lb=40, kind="frozen"): 400}
    owed = {"A": 550, "stop": 50, ("A", "frozen", ""): 400}
    regular, stop = picked(stock, owed, [delivery("A"), delivery("stop", 3, least=505)])
    assert (items(stop), items(regular)) == ({"rice": 350, "ham": 160}, {"rice": 250, "ham": 240})


def test_a_mobile_stop_that_is_owed_its_minimum_gets_no_advance():
    due = [delivery("stop", least=100)]
    assert pounds(picked({lot("rice"): 900}, {"stop": 300}, due)) == {"stop": 300}


LOTS = st.builds(
    lot,
    item=st.sampled_from("abcdefg"),
    days=st.sampled_from([1, 3, 7, 10, 14, 40, 300]),
    case_lb=st.sampled_from([0, 4.5, 25, 100 / 3, 600]),
    kind=st.sampled_from(list(STORAGE)),
    program=st.sampled_from(["", "TEFAP"]),
    stated=st.booleans(),
)
STOCKS = st.dictionaries(
    LOTS, st.integers(1, 30_000).map(lambda n: n / 10), min_size=3, max_size=14
)
LIMITS = st.sampled_from([math.inf, math.inf, 0, 20, 300])
DUE = st.lists(
    st.builds(
        delivery,
        agency=st.sampled_from("ABCD"),
        day=st.integers(1, 7),
        need=st.sampled_from([50, 400, 3000]),
        most=LIMITS,
        programs=st.sampled_from([(), ("tefap",)]),
        declined=st.sampled_from(["", "", "a", "abcd"]),
        least=st.sampled_from([0, 0, 0, 200]),
        chilled=LIMITS,
        frozen=LIMITS,
    ),
    min_size=1,
    max_size=6,
    unique_by=lambda each: (each.agency_id, each.day),
)
ACCOUNTS = st.tuples(*map(st.sampled_from, ("ABCD", list(STORAGE), ["", "TEFAP"])))
OWED = st.dictionaries(ACCOUNTS, st.integers(-300, 2500), min_size=8, max_size=24)


@given(STOCKS, OWED, DUE, st.booleans())
def test_no_list_breaks_a_rule(stock, owed, due, has_stood):
    lists = picked(stock, owed, due, standing=stock if has_stood else ())
    of_day = {(x.agency_id, x.day): x for x in due}
    taken, paid = Counter(), Counter()
    for each in lists:
        limits = of_day.pop((each.agency_id, each.day))
        for line in each.lines:
            units = line.pounds / (line.lot.case_lb or 1)
            assert units == pytest.approx(round(units)) != 0
            assert line.lot.last_day >= each.day
            assert line.lot.item not in limits.declined
            assert not line.lot.program or limits.programs
            taken[line.lot.item, line.lot.line, line.lot.case_lb] += line.pounds
            paid[each.agency_id, *line.lot.line] += line.pounds
        for storage, most_lb in {None: limits.most_lb, **limits.most_lb_by_storage}.items():
            lines = [line for line in each.lines if storage in (None, line.lot.storage)]
            is_single_case = most_lb > 0 and [line.cases for line in lines] == [1]
            assert sum(line.pounds for line in lines) <= most_lb + SLACK_LB or is_single_case
    for each, lb in stock.items():
        taken[each.item, each.line, each.case_lb] -= lb
    assert max(taken.values()) <= SLACK_LB
    must_go = {each.line for each in stock if each.last_day < SUNDAY + timedelta(14)}
    stops = {each.agency_id for each in due if each.least_lb}
    for (agency, *line), lb in paid.items():
        if tuple(line) not in must_go and agency not in stops:
            case_lb = max(each.case_lb for each in stock if list(each.line) == line)
            assert lb <= owed[agency, *line] + has_stood * case_lb + SLACK_LB


@given(STOCKS, OWED, DUE)
def test_all_that_must_go_does_go_if_anyone_has_room(stock, owed, due):
    roomy = delivery("R", day=1, programs=["tefap"])
    must_go = {each: lb for each, lb in stock.items() if each.last_day < SUNDAY + timedelta(14)}
    units_lb = {each: each.case_lb or 1 for each in must_go}
    whole_lb = sum((lb + 0.005) // units_lb[each] * units_lb[each] for each, lb in must_go.items())
    lists = picked(must_go, owed, [*due, roomy])
    assert sum(each.pounds for each in lists) == pytest.approx(whole_lb)


@given(STOCKS, OWED, DUE)
def test_the_order_of_the_stock_and_the_balances_changes_nothing(stock, owed, due):
    def shuffled(pounds):
        return dict(random.Random(0).sample(list(pounds.items()), len(pounds)))

    assert picked(shuffled(stock), shuffled(owed), due) == picked(stock, owed, due)
