"""Rounds that write pick lists, each of which ships as written."""

import pytest
from support import assert_same_views
from warehouses import DELIVERIES, RICE, TWO_AGENCIES, Warehouse

from foodbank.stock.journal import books

B_MONTHLY = TWO_AGENCIES.replace("Thursday", "3rd Thursday")


@pytest.fixture
def any_house(any_bank):
    return Warehouse(any_bank.home, any_bank.url)


def test_food_waits_in_stock_for_an_agency_that_comes_later(any_house):
    any_house.open(B_MONTHLY).save("donations/rice", RICE)
    week = any_house.round("03-03")["rounds"][0]["deliveries"]
    assert any_house.lists("03-03") == {"03-05 A": 500}
    assert week["held"] == [{"agency_id": "B", "agency_name": "Birch Kitchen", "owed_lb": 500}]
    (stock,) = any_house.rows("select * from stock_on_hand")
    assert (stock["cases"], stock["on_hand_lb"], stock["reserved_lb"]) == (40, 1000, 500)
    any_house.round("03-10")
    assert (any_house.ordered("03-10"), any_house.lists("03-10")) == (0, {})
    any_house.round("03-17")
    assert (any_house.lists("03-17"), any_house.owed()) == ({"03-21 B": 500}, {})
    assert any_house.ledger(3) == {"received": 1000, "shipped": 1000}


def test_a_part_of_a_case_stays_owed_until_it_makes_a_whole_one(house):
    house.open().save("donations/1", "2024-03-01,RICE,Rice,3,20,60")
    house.round("03-03")
    assert (house.lists("03-03"), house.owed()) == (
        {"03-05 A": 20, "03-07 B": 20},
        {"A": 10, "B": 10},
    )
    house.save("donations/2", "2024-03-08,RICE,Rice,1,20,20")
    house.round("03-10")
    assert (house.lists("03-10"), house.owed()) == ({"03-12 A": 20, "03-14 B": 20}, {})


def test_fresh_food_goes_as_an_advance_that_the_next_food_pays_back(house):
    house.open(B_MONTHLY).save("donations/1", "2024-03-02,KALE,Produce,,,400")
    house.round("03-03")
    assert (house.lists("03-03"), house.owed()) == ({"03-05 A": 400}, {"A": -200, "B": 200})
    house.save("donations/2", "2024-03-16,KALE,Produce,,,400")
    house.round("03-17")
    assert (house.lists("03-17"), house.owed()) == ({"03-21 B": 400}, {})


def test_program_food_goes_only_to_agencies_that_list_it(house):
    house.open().save("donations/rice", f"{RICE},TEFAP")
    house.round("03-03")
    assert house.lists("03-03") == {"03-07 B": 1000}


def test_receipts_with_no_items_go_by_category_and_by_the_pound(house):
    house.open(settings="round_to_lb = 5")
    house.put("donations/a.csv", "date,pounds,category\n2024-03-01,203,Rice\n2024-03-02,90,Meat\n")
    house.round("03-03")
    lines = house.rows("select * from delivery_lines where agency_id = 'A'")
    assert {(line["item"], line["cases"], line["pounds"]) for line in lines} == {
        ("Rice", None, 100),
        ("Meat", None, 45),
    }


def test_an_agency_with_no_days_comes_the_day_after_each_round(house):
    house.open("agency_id,demand_lb,capacity_lb\nA,100000,2000\n").save("donations/rice", RICE)
    house.round("03-20")
    assert house.lists("03-20") == {"03-21 A": 500}
    house.round("03-21")
    assert house.lists("03-21") == {"03-22 A": 500}


def test_rounds_that_overlap_serve_each_day_once(house):
    house.open().save("donations/1", RICE)
    house.round("03-03")
    house.save("donations/2", "2024-03-05,RICE,Rice,4,25,100")
    house.round("03-05")
    assert (house.lists("03-05"), house.owed()) == ({"03-12 A": 50}, {"B": 50})


def test_a_skipped_week_loses_nothing_that_keeps(house):
    house.open(B_MONTHLY.replace("3rd", "2nd and 4th")).save("donations/rice", RICE)
    house.round("03-03")
    house.round("03-24")
    assert house.lists("03-24") == {"03-28 B": 500}


def test_a_week_across_a_months_end_has_one_set_of_lists(any_house):
    any_house.open().save("donations/1", RICE)
    any_house.round("03-27")
    any_house.save("donations/2", "2024-03-30,OATS,Rice,8,25,200", "2024-04-02,OATS,Rice,4,25,100")
    outcome = any_house.round("04-03")
    assert "2024-03 was closed. Its last 200 lb are owed" in " ".join(outcome["notices"])
    assert any_house.lists("04-03") == {"04-04 B": 150, "04-09 A": 150}
    assert not list(any_house.home.glob("reports/**/pick-slips.html"))
    assert any_house.ledger(3) == {"received": 1200, "shipped": 1200}
    assert any_house.ledger(4) == {"received": 100, "shipped": 100}


@pytest.mark.parametrize("through", ["03-31", "03-29"])
def test_the_weeks_round_still_writes_lists_when_the_monthly_run_came_first(house, through):
    house.open().save("donations/1", RICE)
    house.cli("ingest")
    house.cli("allocate")
    house.cli("approve", "2024-03", "--by", "director")
    assert "no pick lists were written" in house.round(through, status=1)["errors"][0]
    house.cli("reopen", "2024-03")
    house.round(through)
    assert (house.lists(through), house.owed()) == ({"04-02 A": 500, "04-04 B": 500}, {})
    assert (house.orders(), house.ledger(3)["shipped"]) == ({"A": 500, "B": 500}, 1000)


def test_an_agency_back_from_a_closure_gets_one_deliverys_worth_of_its_cooler(house):
    census = "agency_id,demand_lb,frozen_capacity_lb,delivery_days,closed\n"
    house.open(f"{census}A,100000,400,Tuesday,2024-03-01 to 2024-03-22\n")
    house.save("donations/ham", "2024-03-01,HAM,Meat,100,10,1000")
    for day in ("03-03", "03-10", "03-17", "03-24"):
        house.round(day)
    (only,) = house.rows("select * from pick_lists")
    assert (str(only["delivery_date"]), only["pounds"], only["full_limits"]) == (
        "2024-03-26",
        100,
        "frozen",
    )


def test_what_is_owed_for_too_long_lapses_but_for_less_than_a_case(house):
    census = TWO_AGENCIES.replace("Thursday,", "Thursday,2024-03-01 to 2024-12-31")
    house.open(census, "hold_days = 10").save("donations/rice", "2024-03-01,RICE,Rice,41,20,820")
    house.round("03-03")
    house.round("03-13")
    assert house.owed() == {"A": 10, "B": 410}
    house.round("03-14")
    assert house.pairs("select agency_id, sum(lapsed_lb) from round_balances group by 1") == {
        "A": 0,
        "B": 400,
    }
    assert house.ordered("03-14") == 400
    assert house.ledger(3) == {"received": 820, "adjusted": 400, "shipped": 1220}


GRACE = '[kinds.chilled]\nstorage = "chilled"\nshelf_life_days = 14\ngrace_days = 2\n'


@pytest.mark.parametrize(
    ("settings", "lists"), [("", {"03-05 A": 200}), (GRACE, {"03-05 A": 100, "03-07 B": 100})]
)
def test_food_is_never_picked_for_a_day_after_its_stated_date_and_grace(house, settings, lists):
    house.open(settings=settings).save(
        "donations/milk",
        "2024-03-01,MILK,chilled,20,10,200,,2024-03-05",
        "2024-03-01,CREAM,chilled,7,10,70,,2024-03-01",
    )
    week = house.round("03-03")["rounds"][0]["deliveries"]
    assert house.lists("03-03") == lists
    assert [(row["item"], row["pounds"], row["is_past"]) for row in week["expiries"]] == [
        ("CREAM", 70, True)
    ]
    assert house.ledger(3) == {"received": 270, "shipped": 200, "expired": 70}
    assert house.round("03-10")["rounds"][0]["deliveries"]["expiries"] == []


def test_food_past_an_assumed_date_goes_in_the_first_round_that_sees_it_and_no_later(house):
    census = "agency_id,demand_lb,capacity_lb,delivery_days\nA,100000,400,Tuesday\n"
    house.open(census).save("donations/1", "2024-03-01,RICE,Rice,,,1")
    house.round("03-10")
    house.save("donations/late", "2024-03-02,BUNS,Bread,,,250")
    week = house.round("03-17")["rounds"][0]["deliveries"]
    assert house.lists("03-17") == {"03-19 A": 100}
    assert [(row["pounds"], row["is_past"]) for row in week["expiries"]] == [(150, False)]
    house.round("03-24")
    assert (house.lists("03-24"), house.moved()["expired"]) == ({}, -150)
    assert house.column("select sum(expired_lb) from expired_stock") == [150]


def test_a_cancelled_round_takes_its_lists_with_it(any_house):
    any_house.open(B_MONTHLY).save("donations/1", RICE, "2024-03-09,BUNS,Bread,,,60")
    any_house.round("03-03")
    before = any_house.views()
    any_house.round("03-17")
    lists = any_house.lists("03-17")
    any_house.cli("round", "--cancel")
    kept = ("delivery_lines", "agency_balances", "stock_movements", "stock_on_hand", "stock_ledger")
    after = any_house.views()
    assert_same_views(*({name: views[name] for name in kept} for views in (after, before)))
    any_house.round("03-17")
    assert any_house.lists("03-17") == lists != {}
    for _ in range(2):
        any_house.cli("round", "--cancel")
    assert (any_house.moved(), any_house.on_hand(), any_house.owed()) == ({}, {}, {})


def test_a_dry_run_shows_the_lists_and_stores_none(house):
    house.open().save("donations/rice", RICE)
    week = house.round("03-03", "--dry-run")["rounds"][0]["deliveries"]
    assert [each["pounds"] for each in week["lists"]] == [500, 500]
    assert (house.lists("03-03"), house.moved()) == ({}, {})


def test_a_late_receipt_of_a_closed_month_goes_out_once_and_changes_no_list(house):
    house.open().save("donations/1", RICE)
    house.round("03-31")
    house.round("04-07")
    issued = house.rows("select * from delivery_lines")
    house.save("donations/late", "2024-03-20,OATS,Rice,8,25,200")
    house.round("04-14")
    house.cli("allocate")
    assert house.rows("select * from delivery_lines where through_date < '2024-04-14'") == issued
    assert (house.lists("04-14"), house.owed()) == ({"04-16 A": 100, "04-18 B": 100}, {})
    assert house.ledger(3) == {"received": 1200, "shipped": 1000, "closing": 200}
    assert house.ledger(4) == {"opening": 200, "shipped": 200}


def test_a_receipt_relabelled_after_it_shipped_is_not_ordered_again(house):
    house.open().save("donations/rice", RICE)
    house.round("03-03")
    house.save("donations/rice", f"{RICE},TEFAP")
    house.round("03-10")
    assert (house.ordered("03-10"), house.on_hand(), house.owed()) == (0, {}, {})
    assert set(house.column("select program from stock_movements")) == {"TEFAP"}
    assert "500 lb of RICE (TEFAP) sent to A" in house.warnings("relabelled")[0]


def test_a_balance_follows_an_agency_whose_id_is_retyped(house):
    house.open(B_MONTHLY.replace("\nB,", "\n007,")).save("donations/rice", RICE)
    house.round("03-31")
    house.put("census/agencies.csv", B_MONTHLY.replace("\nB,", "\n7,"))
    house.round("04-14")
    assert (house.lists("04-14"), house.owed()) == ({"04-18 7": 500}, {})


def test_an_agency_that_left_the_census_gets_no_list(house):
    house.open(B_MONTHLY).save("donations/rice", RICE)
    house.round("03-03")
    house.put("census/agencies.csv", B_MONTHLY.rpartition("B,")[0])
    house.round("03-17")
    assert (house.lists("03-17"), house.owed()) == ({}, {"B": 500})


SMALL = TWO_AGENCIES.replace("100000,100000", "100000,310")


def test_switching_on_after_a_month_opens_with_its_stock_item_by_item(any_house):
    any_house.open(SMALL).configure("by_kind = true\ncarry_over = true")
    any_house.save("donations/rice", RICE)
    any_house.cli("ingest")
    any_house.cli("allocate")
    march = any_house.rows("select * from current_orders")
    any_house.configure(DELIVERIES)
    any_house.round("04-14")
    assert (any_house.moved(), any_house.on_hand()) == ({"counted": 380}, {"RICE": 380})
    assert any_house.lists("04-14") == {"04-16 A": 50, "04-18 B": 75}
    any_house.cli("allocate", "--period", "2024-03", "--policy", "no-waste")
    assert any_house.column("select order_lb from current_orders") == [
        row["order_lb"] for row in march
    ]
    assert any_house.owed() == {"A": 94, "B": 69}
    assert any_house.ledger(4) == {"opening": 380, "shipped": 288, "closing": 92}


def test_switching_on_between_rounds_counts_earlier_orders_as_delivered(house):
    house.open().configure("by_kind = true")
    house.save("donations/1", RICE)
    house.round("03-03")
    house.configure(DELIVERIES)
    house.save("donations/2", "2024-03-08,OATS,Rice,8,25,200")
    house.save("shipments/slips", "2024-03-05,A,RICE,,500", "2024-03-07,B,RICE,,500")
    house.round("03-10")
    assert (house.lists("03-10"), house.owed()) == ({"03-12 A": 100, "03-14 B": 100}, {})
    assert (house.on_hand(), house.ledger(3)) == (
        {"OATS": 200},
        {"received": 1200, "shipped": 1200},
    )


def test_a_month_of_plain_pounds_ends_before_pick_lists_begin(house):
    house.open().configure("")
    house.save("donations/1", RICE, "2024-04-02,OATS,Rice,8,25,200")
    house.round("03-03")
    house.configure(DELIVERIES)
    assert "pick lists begin with the next month" in " ".join(house.round("03-10")["notices"])
    house.round("04-07")
    assert house.lists("04-07") == {"04-09 A": 100, "04-11 B": 100}


def test_an_old_months_file_puts_nothing_on_the_floor(house):
    house.open().save("donations/1", RICE)
    house.round("03-03")
    house.save("donations/old", "2023-11-01,OATS,Rice,8,25,200")
    house.round("03-10")
    assert (house.on_hand(), house.owed()) == ({}, {})


def test_too_many_items_are_refused_before_anything_is_issued(house, monkeypatch):
    monkeypatch.setattr(books, "MOST_ITEMS", 2)
    house.open().save("donations/1", *(RICE.replace("RICE", item) for item in ("X", "Y", "Z")))
    assert "3 items in stock, and a round can take 2" in house.round("03-03", status=1)["errors"][0]
    assert house.rows("select * from round_history") == []


def test_round_and_status_show_the_week(house):
    house.open(B_MONTHLY).save("donations/1", RICE, "2024-03-01,OLD,Rice,1,9,9,,2024-02-01")
    for said in (house.cli("round", "--through", "2024-03-03"), house.cli("status")):
        text = " ".join(said.stdout.split())
        assert "Tue 2024-03-05 1 1 500" in text
        assert "500 lb. That is Birch Kitchen (500 lb)" in text
        assert "Past its date, to pull: 9 lb. That is OLD (9 lb)" in text
    assert house.json("status")["stock"][0]["on_hand_lb"] == 1000


def test_switching_off_and_on_again_sends_no_pound_twice(house):
    house.open().save(
        "donations/1", RICE, "2024-04-02,OATS,Rice,8,25,200", "2024-05-02,PEAS,Rice,4,25,100"
    )
    house.round("03-03")
    house.configure("by_kind = true\ncarry_over = true")
    assert house.round("04-07")["rounds"][0]["deliveries"] is None
    assert (house.ordered("04-07"), house.lists("04-07")) == (200, {})
    house.configure(DELIVERIES)
    house.round("05-05")
    assert (house.lists("05-05"), house.owed()) == ({"05-07 A": 50, "05-09 B": 50}, {})
    assert (house.on_hand(), house.ledger(5)) == ({"PEAS": 100}, {"received": 100, "shipped": 100})


def test_a_warehouse_moves_to_postgresql_whole_and_goes_on(house, postgres_url):
    house.open(B_MONTHLY).save("donations/1", RICE, "2024-03-01,OLD,Rice,3,9.5,28.5,,2024-02-01")
    house.round("03-03")
    house.round("04-07")
    policies = house.json("compare", "--period", "2024-03")["policies"]
    assert policies[0]["allocated_lb"] == 1028.5
    before = house.views()
    house.cli("move-database", postgres_url)
    moved = Warehouse(house.home, postgres_url)
    assert_same_views(moved.views(), before)
    moved.round("04-14")
    assert moved.lists("04-14") == {"04-18 B": 500}
