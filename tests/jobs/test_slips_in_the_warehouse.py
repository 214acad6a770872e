"""Slips in a week's files do no harm in silence: dates, items, returns and partial exports."""

from datetime import date
from unittest import mock

import pytest
from support import page_text
from warehouses import NOBODY_COMES, RICE, TWO_AGENCIES, Warehouse

from foodbank.settings import Settings

FOUR_AGENCIES = f"""{TWO_AGENCIES}C,Cedar Hall,100000,100000,,Wednesday,
D,Dock Mission,100000,100000,,Friday,
"""
FIRST_WEEK = [f"2024-03-0{day},{who},RICE,,250" for day, who in zip("5678", "ACBD", strict=True)]


@pytest.fixture
def issued(house):
    """Four agencies have a list for 250 lb of rice each, from Tuesday 5 March to Friday."""
    house.open(FOUR_AGENCIES).save("donations/rice", RICE)
    house.round("03-03")
    return house


def confirmed_days(house):
    days = house.column("select delivery_date from pick_lists where is_confirmed")
    return sorted(day.day for day in days)


def test_a_row_dated_ahead_confirms_no_list_even_once_its_day_has_passed(any_bank):
    house = Warehouse(any_bank.home, any_bank.url).open(FOUR_AGENCIES)
    house.save("donations/1", RICE, "2024-03-09,OATS,Rice,48,25,1200")
    house.round("03-03")
    house.save("shipments/1", *FIRST_WEEK[:3], FIRST_WEEK[3].replace("03-08", "03-15"))
    outcome = house.round("03-10")
    assert confirmed_days(house) == [5, 6, 7]
    first = outcome["warnings"][0]
    assert first.startswith("1.csv, row 5: this shipment is dated 2024-03-15, after the round's")
    assert house.warnings("dated-ahead") == [first]
    assert len(house.json("query", "item_recipients", "--item", "OATS")) == 4
    house.save("shipments/1", "2024-03-05,A,RICE,,0", *FIRST_WEEK[:3], "2024-03-15,D,RICE,,250")
    house.round("03-17")
    assert (house.lists("03-17"), house.on_hand()) == ({}, {})


def test_the_weeks_export_confirms_the_lists_though_its_file_once_had_a_row_ahead(issued):
    issued.save("donations/2", "2024-03-09,OATS,Rice,16,25,400")
    issued.save("shipments/year", *FIRST_WEEK, "2024-03-15,D,OATS,,25")
    issued.round("03-10")
    second_week = ("2024-03-12,A,OATS,,100", "2024-03-15,D,OATS,,25")
    issued.save("shipments/year", *FIRST_WEEK, *second_week)
    issued.round("03-17")
    assert confirmed_days(issued) == [5, 6, 7, 8, 12, 13, 14, 15]


def test_a_row_dated_ahead_and_its_own_line_of_a_list_count_once(house):
    house.open(FOUR_AGENCIES).save("donations/rice", RICE)
    house.save("shipments/1", "2024-03-05,A,RICE,,200")
    house.round("03-03")
    house.round("03-10")
    assert (house.moved()["shipped"], house.lists("03-10")) == (-950, {"03-12 A": 50})


def test_a_row_beyond_every_round_leaves_the_rest_of_the_week_open(issued):
    issued.save("shipments/1", FIRST_WEEK[0], "2024-04-05,C,RICE,,25")
    issued.cli("ingest")
    assert confirmed_days(issued) == [5]


def test_a_row_dated_after_today_confirms_no_list(issued):
    issued.save("shipments/1", "2024-03-08,A,RICE,,50")
    with mock.patch.object(Settings, "today", return_value=date(2024, 3, 4)):
        issued.cli("ingest")
    issued.round("03-10")
    assert (confirmed_days(issued), issued.lists("03-10")) == ([], {})


def test_a_whole_export_that_came_before_its_round_still_confirms_the_lists(house):
    house.open(FOUR_AGENCIES).save("donations/rice", RICE)
    house.save("shipments/1", *FIRST_WEEK[1:])
    assert "this shipment and 2 more rows are dated" in house.round("03-03")["warnings"][0]
    house.round("03-10")
    assert house.lists("03-10") == {"03-12 A": 250}


def test_one_shipment_entered_alone_gets_a_warning_before_all_else(issued):
    issued.save("shipments/extra", "2024-03-08,D,RICE,,50")
    (warning,) = issued.json("ingest")["warnings"]
    assert warning.startswith("extra.csv, row 2: nothing is shown for 3 of the 4 pick lists")
    assert "750 lb for Ash Pantry, Birch Kitchen and Cedar Hall" in warning
    assert "whole export" in warning
    assert issued.round("03-10")["urgent"] == issued.warnings("not-collected") == [warning]
    issued.save("shipments/week", *FIRST_WEEK[:2])
    issued.cli("ingest")
    assert issued.warnings("not-collected") == []


def test_a_mistyped_item_in_shipments_gets_the_nearest_one_each_time(house):
    house.open().save("donations/1", RICE, "2024-03-01,PNUT,Canned,10,12,120")
    house.round("03-03")
    for through, day in (("03-10", "03-05"), ("03-17", "03-12")):
        house.save(f"shipments/{day}", f"2024-{day},A,PNTU,,60")
        said = " ".join(house.round(through)["warnings"])
        assert f'{day}.csv, 2024-{day}: no receipt has "PNTU" (row 2' in said
        assert 'the nearest known item is "PNUT"' in said
        assert "missing receipts" not in said


def test_an_item_keeps_its_first_spelling_in_the_stock(house):
    house.open(NOBODY_COMES).save("donations/1", "2024-03-01,Peanut butter,Canned,10,12,120")
    house.round("03-03")
    house.save("donations/2", "2024-03-08,PEANUT  BUTTER,Canned,5,12,60")
    house.round("03-10")
    assert house.on_hand() == {"Peanut butter": 180}


def test_a_return_of_more_than_the_agency_got_is_warned_of(issued):
    issued.round("03-10")
    issued.save("shipments/1", *FIRST_WEEK)
    issued.cli("ingest")
    returns = ("2024-03-12,A,RICE,,-275", "2024-03-12,B,RICE,,-250")
    issued.save("shipments/2", *returns, *[f"2024-03-13,C,RICE,,{lb}" for lb in range(100, 106)])
    issued.round("03-17")
    (warning,) = issued.warnings("return-too-large")
    assert warning.startswith("2.csv, 2024-03-12: more came back than had lately been sent")
    assert "sent: A returned 275 lb of RICE and had got 250 lb (row 2). " in warning


def test_goods_that_are_not_food_never_expire(house):
    house.open().save("donations/1", "2024-03-01,D4,Diapers,10,20,200")
    house.round("03-03")
    house.save("shipments/1", "2024-03-05,A,D4,,0", "2024-03-07,B,D4,,100")
    week = house.round("03-17")["rounds"][0]["deliveries"]
    assert (week["expiries"], house.lists("03-17")) == ([], {"03-19 A": 100})
    assert "does not expire" in page_text(house, "deliveries/2024-03-17/pick-lists.html")
    assert house.warnings("unknown-category") == []


def test_the_round_and_the_stock_say_how_their_figures_differ(house):
    house.open(TWO_AGENCIES.replace("Thursday", "3rd Thursday"))
    house.save("donations/1", RICE, "2024-03-02,KALE,Produce,,,400")
    of_round = house.cli("round", "--through", "2024-03-03").stdout
    assert "The equity of the month's orders so far is 1.0000" in of_round
    for said in (of_round, house.cli("stock").stdout):
        assert "Of the 700 lb that agencies are owed, 200 lb went to others as advances" in said
        assert "the other 500 lb" in said


def test_a_round_repeats_a_warning_only_once_it_has_changed(house):
    house.open().save("donations/1", RICE, "2024-03-01,TOFU,Soy,,,40")
    (warning,) = house.round("03-03")["warnings"]
    assert "no kind lists Soy (40 lb)" in warning
    house.cli("round", "--cancel")
    assert house.round("03-03")["warnings"] == [warning]
    outcome = house.round("03-10")
    assert outcome["warnings"] == []
    assert "1 warning that an earlier round gave" in " ".join(outcome["notices"])
    house.save("donations/2", "2024-03-12,TOFU,Soy,,,10")
    assert "Soy (50 lb)" in house.round("03-17")["warnings"][0]
