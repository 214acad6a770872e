"""How a round builds on the month's earlier ones."""

import pytest
from months_in_memory import BY_KIND, April, census
from support import CENSUS


def test_even_rounds_add_up_to_the_monthly_allocation():
    april = April(CENSUS)
    assert april.receive(199.9).round(6) == {"N": 20, "S": 60, "W": 119}
    for day in (13, 20, 27):
        april.receive(1000 / 30 * 7).round(day)
    april.receive(100.1).round()
    assert april.column("order_lb") == pytest.approx({"N": 100, "S": 300, "W": 600}, abs=1)
    closing = april.drafts[-1]
    assert closing.inputs.round_number == 5
    assert closing.hindsight.equity == pytest.approx(1 - 0.4 / 2.1)


def test_demands_and_limits_count_for_the_days_so_far():
    agencies = "agency_id,demand_lb,capacity_lb,frozen_capacity_lb\nA,300,,\nB,900,60,\nC,900,,30\n"
    april = April(agencies, inventory=BY_KIND).receive(1000, "frozen")
    assert april.round(10) == {"A": 100, "B": 20, "C": 10}
    assert april.column("limited_by") == {"A": "demand", "B": "capacity", "C": "storage"}


def test_the_one_behind_catches_up_first():
    april = April("agency_id,demand_lb,frozen_capacity_lb\nA,3000,0\nB,3000,\n", inventory=BY_KIND)
    assert april.receive(200, "frozen").round(7) == {"B": 200}
    assert april.receive(100, "dry").round(14) == {"A": 100}
    assert april.receive(300, "dry").round(21) == {"A": 200, "B": 100}


def test_nothing_is_taken_back_from_an_agency_that_shrinks_or_leaves():
    april = April("agency_id,demand_lb\nA,3000\nB,3000\nC,3000\n")
    april.receive(300).round(7)
    april.agencies = census("agency_id,demand_lb\nA,3000\nB,50\n")
    assert april.receive(90).round() == {"A": 90}
    assert april.column("order_lb") == {"A": 190, "B": 100, "C": 100}
    assert april.column("limited_by")["C"] == "left"


def test_food_that_expired_between_rounds_counts_against_the_month():
    april = April("agency_id,demand_lb,capacity_lb\nA,9000,300\n", inventory=BY_KIND)
    assert april.receive(400, "bakery").round(7) == {"A": 70}
    assert april.round() == {}
    assert april.drafts[-1].kpis.efficiency == pytest.approx(70 / 400)
    assert april.drafts[-1].hindsight.allocated_lb == 300
