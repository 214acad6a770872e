"""Minimums from the census and from keep_share, in a month and in its rounds."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
from months_in_memory import BY_KIND, April, census

from foodbank.planning.counties.crediting import Crediting
from foodbank.planning.gains import gains_against_usual
from foodbank.planning.minimum_warnings import minimum_warnings

DELIVERIES = replace(BY_KIND, carry_over=True, deliveries=True)
SCHOOL = "agency_id,demand_lb,minimum_lb\nSchool,1500,600\nTown,28500,\n"
USUAL = "agency_id,demand_lb,usual_lb,minimum_lb\nA,9000,3000,\nB,27000,1000,\nNew,9000,,\n"


def warnings(april):
    return minimum_warnings(april.drafts[-1].solved.table)


def test_the_sheet_says_when_an_agencys_pounds_are_its_minimum():
    april = April(SCHOOL).receive(3000)
    assert april.round() == {"School": 600, "Town": 2400}
    assert april.column("limited_by") == {"School": "minimum", "Town": "supply"}
    assert april.column("why") == {
        "School": "This is its minimum, which is more than its share would be.",
        "Town": "It gets the share that the food allows once the minimums are served.",
    }
    assert warnings(april) == []


def test_keep_share_holds_an_agency_at_that_part_of_its_usual_share():
    april = April(USUAL, keep_share=0.8).receive(2000)
    assert april.round() == {"A": 1200, "B": 600, "New": 200}
    assert "keep_share" in april.column("why")["A"]


def test_the_larger_of_the_two_minimums_counts():
    april = April(USUAL.replace("3000,", "3000,1500").replace("1000,", "1000,50"), keep_share=0.8)
    assert april.receive(2000).round() == {"A": 1500, "B": 400, "New": 100}


def test_a_minimum_counts_for_the_days_so_far_and_a_lean_week_is_made_up():
    april = April(SCHOOL)
    assert april.receive(1000).round(10) == {"School": 200, "Town": 800}
    assert april.receive(50).round(20) == {"School": 50}
    assert "cut to 62.5% and lack 150 lb: School" in warnings(april)[0]
    assert "cut" in april.column("why")["School"]
    assert april.receive(1000).round() == {"School": 350, "Town": 650}


def test_an_agency_that_leaves_is_owed_no_more_of_its_minimum():
    april = April(SCHOOL)
    april.receive(100).round(10)
    april.agencies = census("agency_id,demand_lb\nTown,28500\n")
    assert april.receive(1000).round() == {"Town": 1000}
    assert warnings(april) == []


@pytest.mark.parametrize("row", ["400,,", "900,400,", "900,,400"])
def test_a_minimum_beyond_the_need_or_the_limits_is_cut_with_a_warning(row):
    header = "agency_id,minimum_lb,chilled_capacity_lb,frozen_capacity_lb"
    agencies = f"{header},demand_lb,capacity_lb,dry_capacity_lb\nA,500,0,0,{row}\nB,,,,9000,,\n"
    april = April(agencies, inventory=BY_KIND).receive(1000, "dry")
    assert april.round() == {"A": 400, "B": 600}
    (warning,) = warnings(april)
    assert "A from 500 to 400 lb" in warning


def test_a_minimum_that_whole_pallets_cannot_reach_gets_a_warning():
    april = April("agency_id,demand_lb,minimum_lb\nA,560,550\nB,9000,\n", round_to_lb=100.0)
    assert april.receive(1000).round() == {"A": 500, "B": 500}
    assert "Rounding leaves 1 agency 50 lb under the minimum" in warnings(april)[0]


@pytest.mark.parametrize(
    ("days", "closed", "due_lb"),
    [
        ("2024-04-17", "", [0, 8000, 8000, 8000]),
        ("1st and 4th Friday", "", [4000, 4000, 8000, 8000]),
        ("1st and 4th Friday", "2024-04-05", [0, 0, 8000, 8000]),
        ("2024-03-13", "", [0, 0, 0, 0]),
        ("", "", [8000 * day / 30 for day in (7, 14, 21, 30)]),
    ],
)
def test_with_deliveries_a_minimum_falls_due_with_the_days_that_a_round_lists(days, closed, due_lb):
    header = "agency_id,demand_lb,capacity_lb,minimum_lb,delivery_days,closed"
    april = April(f"{header}\nStop,8000,8000,8000,{days},{closed}\nT,9e6,,,,", inventory=DELIVERIES)
    for day, pounds in zip((7, 14, 21, 30), due_lb, strict=True):
        april.receive(10_000, "dry").round(day, served_through=date(2024, 4, min(day + 7, 30)))
        assert np.nan_to_num(april.column("minimum_lb")["Stop"]) == pytest.approx(pounds)
        assert pounds - 1 < april.column("order_lb")["Stop"] < pounds + 40
        assert warnings(april) == []
    assert (april.column("limited_by")["Stop"] == "minimum") == (due_lb[-1] > 0)


def test_no_minimum_is_missed_in_any_round_that_has_the_food():
    for seed in range(6):
        random = np.random.default_rng(seed)
        agencies = pd.DataFrame(
            {
                "agency_id": list("ABCDEF"),
                "demand_lb": random.integers(3000, 30_000, 6),
                "capacity_lb": random.choice([np.nan, 900, 5000], 6),
                "frozen_capacity_lb": random.choice([np.nan, 0, 300], 6),
                "minimum_lb": random.choice([np.nan, 333, 800], 6),
                "usual_lb": random.integers(1, 2000, 6),
            }
        )
        policy = ["no-waste", "equitable", "efficient"][seed % 3]
        april = April(agencies.to_csv(index=False), policy, inventory=BY_KIND, keep_share=0.3)
        for day in (10, 20, 30):
            april.receive(2400, "dry").receive(random.integers(900), "frozen").round(day)
            table = april.drafts[-1].solved.table
            kept_lb = (
                0.3 * april.drafts[-1].kpis.available_lb * table.usual_lb / sum(table.usual_lb)
            )
            wanted_lb = np.fmax(agencies.minimum_lb * day / 30, kept_lb)
            most_lb = np.fmin(agencies.capacity_lb, agencies.demand_lb) * day / 30
            assert (table.order_lb >= np.minimum(wanted_lb, np.floor(most_lb)) - 1e-6).all()
            assert (table.order_lb <= most_lb + 1e-6).all()


def test_gains_are_counted_from_each_agencys_usual_share_of_this_months_food():
    month = April(USUAL).receive(2000).inputs()
    gains = gains_against_usual(month, month, Crediting(pd.DataFrame(), pd.DataFrame()))
    assert gains.agencies.usual_share_lb.tolist() == [1500, 500, 0]
    assert [way.keep_share for way in gains.ways] == [0, 0.5, 0.75, 0.9]
    assert [way.least_kept for way in gains.ways] == pytest.approx([400 / 1500, 0.5, 0.75, 0.9])
    now = gains.ways[0]
    assert (now.is_current, now.agencies_gaining, now.agencies_losing) == (True, 2, 1)
    assert now.lost_lb == pytest.approx(1100)
    assert gains.agencies[gains.ways[2].name].tolist() == pytest.approx([1125, 656.25, 218.75])
