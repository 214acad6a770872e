"""Dividing a county's need, through the Python API, which needs no database."""

import json
import math
from datetime import date

import numpy as np
import pandas as pd
import pytest
from support import ROOT

import foodbank
from foodbank.planning.usual_pounds import usual_lb

CASES = [
    case
    for case in json.loads((ROOT / "tests/cases/need.json").read_text())
    if case["need_by"] == "county" and not any(each["minimum_lb"] for each in case["agencies"])
]
SEEDS = range(12)


def need_of(**demand_lb):
    return pd.DataFrame({"county": list(demand_lb), "demand_lb": list(demand_lb.values())})


def allocated(supply_lb, need, column="allocated_lb", **columns):
    result = foodbank.allocate(pd.DataFrame(columns), supply_lb, county_need=need)
    return result.table[column].tolist()


def random_month(seed, agencies=14):
    """Return a month with ties, closed and unlimited agencies, and at times too much food."""
    draw = np.random.default_rng(seed)
    need = need_of(**{f"C{n}": draw.choice([2000, 2000, 5000, 9000]) for n in range(5)})
    table = pd.DataFrame(
        {
            "agency_id": [f"A{number}" for number in range(agencies)],
            "county": draw.choice(need.county, agencies),
            "people": draw.choice([math.nan, 10, 10, 75, 400], agencies),
            "capacity_lb": draw.choice([math.nan, 0, 100, 100, 400, 900, 1500], agencies),
        }
    )
    return table, float(draw.choice([0, 700, 3000, 6000, 40_000])), need


def test_every_case_without_a_minimum_is_exact():
    assert len(CASES) > 30
    for case in CASES:
        agencies = pd.DataFrame(case["agencies"]).drop(columns="minimum_lb")
        need = need_of(**case["county_demand_lb"])
        table = foodbank.allocate(agencies, case["supply_lb"], county_need=need).table
        for column in ("allocated_lb", "demand_lb"):
            found = dict(zip(table.agency_id, table[column], strict=True))
            assert found == pytest.approx(case[column], abs=1e-6)


@pytest.mark.parametrize("seed", SEEDS)
def test_demands_add_up_to_each_countys_in_any_order_of_rows(seed):
    agencies, supply_lb, need = random_month(seed)
    table = foodbank.allocate(agencies, supply_lb, county_need=need).table
    sums = table.groupby("county").demand_lb.sum()
    assert sums.tolist() == pytest.approx(need.set_index("county").demand_lb[sums.index].tolist())

    shuffled = agencies.sample(frac=1, random_state=seed)
    again = foodbank.allocate(shuffled, supply_lb, county_need=need[::-1]).table
    pd.testing.assert_frame_equal(again.sort_index(), table, check_exact=True)


@pytest.mark.parametrize("seed", SEEDS)
def test_one_agency_in_each_county_gives_the_result_of_the_counties_as_agencies(seed):
    agencies, supply_lb, need = random_month(seed, agencies=5)
    agencies["county"] = need.county
    policy = ["no-waste", "equitable", "efficient", 0.3][seed % 4]
    by_county = foodbank.allocate(agencies, supply_lb, policy=policy, county_need=need).table
    plain = foodbank.allocate(agencies.assign(demand_lb=need.demand_lb), supply_lb, policy=policy)
    pd.testing.assert_frame_equal(by_county, plain.table, check_like=True, check_dtype=False)


@pytest.mark.parametrize("seed", SEEDS)
def test_counties_get_what_they_would_as_agencies_at_no_waste_and_at_the_equitable_end(seed):
    agencies, supply_lb, need = random_month(seed)
    policy = ["no-waste", "equitable"][seed % 2]
    room_lb = agencies.capacity_lb.fillna(math.inf).groupby(agencies.county).sum()
    whole = need.assign(capacity_lb=need.county.map(room_lb).fillna(0).replace(math.inf, math.nan))
    expected = foodbank.allocate(whole, supply_lb, policy=policy).table.allocated_lb
    found = foodbank.allocate(agencies, supply_lb, policy=policy, county_need=need).counties
    assert found.allocated_lb.tolist() == pytest.approx(expected.tolist())


def test_what_one_agency_cannot_take_stays_in_its_county():
    pounds = allocated(
        400,
        need_of(Ash=1000, Elm=1000),
        county=["Ash", "Ash", "Elm"],
        people=[90, 10, 5],
        capacity_lb=[50, None, None],
    )
    assert pounds == pytest.approx([50, 150, 200])


def test_a_weight_is_the_censuss_or_else_the_usual_pounds_or_else_the_neighbours_median():
    pounds = allocated(
        1800,
        need_of(Ash=1000, Elm=1000, Oak=1000),
        county=["Ash"] * 3 + ["Elm"] * 3 + ["Oak"] * 2,
        people=[10, 30, None, None, None, None, None, None],
        usual_lb=[9, 1, 500, 50, 10, None, None, None],
    )
    assert pounds == pytest.approx([100, 300, 200, 1000 / 3, 200 / 3, 200, 300, 300])


def test_an_agency_in_two_counties_takes_part_in_each_with_its_share():
    columns = {"county": ["Ash", "Ash 75%; Elm 25%", "Elm"], "people": [30, 40, 30]}
    need = need_of(Ash=1000, Elm=2000)
    assert allocated(300, need, "demand_lb", **columns) == pytest.approx([500, 1000, 1500])
    capped = allocated(300, need, "demand_lb", **columns, capacity_lb=[None, 40, None])
    assert capped == pytest.approx([700, 300 + 100, 1900])


def test_with_kinds_an_agency_takes_no_more_than_its_storage_limits_together():
    supply = pd.DataFrame({"kind": ["rice"], "storage": ["dry"], "pounds": [400]})
    pounds = allocated(
        supply,
        need_of(Ash=1000, Elm=1000),
        county=["Ash", "Ash", "Elm"],
        dry_capacity_lb=[20, None, None],
        chilled_capacity_lb=[0, None, None],
        frozen_capacity_lb=[0, None, None],
    )
    assert pounds == pytest.approx([20, 180, 200])


def test_a_closed_agency_is_limited_by_its_capacity_and_one_with_no_people_by_its_need():
    columns = {"county": ["Ash"] * 3, "people": [10, 0, 10], "capacity_lb": [0, None, None]}
    limits = allocated(100, need_of(Ash=1000), "limited_by", **columns)
    assert limits == ["no-capacity", "no-demand", "supply"]


def test_a_county_with_no_agency_counts_as_0_lb():
    agencies = pd.DataFrame({"county": ["Ash", "Elm"]})
    result = foodbank.allocate(agencies, 100, county_need=need_of(Ash=500, Elm=500, Oak=500))
    assert result.counties.fill_rate.tolist() == pytest.approx([0.1, 0.1, 0])
    assert (result.kpis["equity"], result.kpis["county_equity"]) == (1, pytest.approx(2 / 3))


@pytest.mark.parametrize(
    ("agencies", "need", "words"),
    [
        ({"county": ["Ash", "Elk"]}, need_of(Ash=1, Elm=1), 'Row 1: "Elk" .* nearest is "Elm"'),
        ({"county": [None]}, need_of(Ash=1), "Row 0: .* has no county"),
        ({"people": [1]}, need_of(Ash=1), "needs a column county"),
        ({"county": ["Ash"], "people": [-1]}, need_of(Ash=1), "Row 0: people is negative"),
        ({"county": ["Ash"]}, need_of(Ash=-1), "county_need row 0: demand_lb is negative"),
        ({"county": ["Ash"]}, need_of(Ash=1, ASH=2), "county_need row 1: ASH is there twice"),
        ({"county": ["Ash"]}, need_of(Ash=1).drop(columns="demand_lb"), "and demand_lb"),
    ],
)
def test_a_table_that_cannot_be_used_is_refused_with_its_row(agencies, need, words):
    with pytest.raises(foodbank.DataError, match=words):
        foodbank.allocate(pd.DataFrame(agencies), 10, county_need=need)


def test_usual_pounds_are_the_mean_from_an_agencys_first_month_with_food():
    def months(column, rows):
        rows = [(date(2024, month, 1), who, who, pounds) for month, who, pounds in rows]
        return pd.DataFrame(rows, columns=["period", "agency_id", "agency_name", column])

    ids = ["old", "new", "told", "none"]
    agencies = pd.DataFrame({"agency_id": ids, "agency_name": ids, "distributed_lb": math.nan})
    shipped = [(1, "old", 90), (3, "old", 60), (1, "new", 0), (2, "new", 10), (3, "new", 30)]
    shipped += [(2, "told", 10), (3, "told", 10), (3, "none", 0)]
    found = usual_lb(
        agencies, months("shipped_lb", shipped), months("distributed_lb", [(3, "told", 70)])
    )
    assert found.tolist() == pytest.approx([50, 20, 40, math.nan], nan_ok=True)
