import json

import pandas as pd
import pytest
from support import ROOT

import foodbank

AGENCIES = pd.DataFrame(
    {"demand_lb": [2000, 1000, 1000], "capacity_lb": [1500, 100, None], "note": list("abc")},
    index=["west", "north", "south"],
)


def test_the_public_names():
    assert set(foodbank.__all__) == {
        *("Allocation", "allocate", "frontier", "__version__"),
        *("DataError", "FoodbankError", "SettingsError", "SolverError"),
    }


def test_allocate_keeps_the_callers_rows_and_leaves_their_frame_alone():
    given = AGENCIES.copy()
    result = foodbank.allocate(given, 1000)
    assert result.table.order_lb.to_dict() == {"west": 600, "north": 100, "south": 300}
    assert result.table.note.tolist() == ["a", "b", "c"]
    assert (result.kpis["policy"], result.kpis["efficiency"]) == ("no-waste", 1)
    assert given.equals(AGENCIES)


def test_each_frontier_point_is_what_allocate_gives_inside_its_interval():
    points = foodbank.frontier(AGENCIES, 1000)
    assert points.setting.tolist() == ["equitable", "no-waste", "efficient"]
    for point in points.itertuples():
        kpis = foodbank.allocate(AGENCIES, 1000, theta=point.theta_from + 1e-3).kpis
        assert (kpis["efficiency"], kpis["equity"]) == pytest.approx(
            (point.efficiency, point.equity)
        )


def test_a_spare_pound_goes_to_the_same_agency_in_any_row_order():
    twins = pd.DataFrame({"agency_id": ["a", "b"], "demand_lb": [10, 10]})
    for rows in (twins, twins[::-1]):
        assert foodbank.allocate(rows, 5).table.order_lb.to_dict() == {0: 3, 1: 2}


@pytest.mark.parametrize(
    ("rows", "supply", "words"),
    [
        (AGENCIES.drop(columns="demand_lb"), 1, "needs a column demand_lb"),
        (AGENCIES.assign(demand_lb=[1, -1, 1]), 1, "Row north: demand_lb is negative"),
        (AGENCIES.assign(capacity_lb=[1, 1, "x"]), 1, "Row south: capacity_lb is not a number"),
        (AGENCIES.assign(agency_id="a"), 1, "not unique"),
        (AGENCIES, -1, "supply must be 0 lb or more"),
    ],
)
def test_bad_data_names_its_row(rows, supply, words):
    with pytest.raises(foodbank.DataError, match=words):
        foodbank.allocate(rows, supply)


def test_two_policies_at_once_are_refused():
    with pytest.raises(foodbank.SettingsError, match="policy and theta"):
        foodbank.allocate(AGENCIES, 1, policy="efficient", theta=1)


CASES = json.loads((ROOT / "tests/cases/kinds.json").read_text())["cases"]
SUPPLY = pd.DataFrame(
    {
        "kind": ["rice", "rice", "meat"],
        "storage": ["dry", "dry", "Frozen"],
        "program": [None, "TEFAP", None],
        "pounds": [100, 200, 300],
    }
)
COLD = pd.DataFrame(
    {"demand_lb": 1000, "frozen_capacity_lb": ["No", "Yes", None], "TEFAP": [False, None, "Yes"]},
    index=[7, 8, 9],
)


def test_every_exact_case_of_one_round_by_kind():
    whole = [case for case in CASES if not any(a["earlier_lb"] for a in case["agencies"])]
    assert len(whole) > 15
    for case in whole:
        result = foodbank.allocate(pd.DataFrame(case["agencies"]), pd.DataFrame(case["stock"]))
        assert result.table.allocated_lb.tolist() == pytest.approx(result.table.fair_lb, abs=1e-6)
        assert result.orders.groupby("agency_id").order_lb.sum().equals(result.table.order_lb)


def test_orders_have_a_row_for_each_agency_and_kind():
    orders = foodbank.allocate(COLD, SUPPLY).orders
    assert orders.agency_id.tolist() == [7, 7, 7, 8, 8, 8, 9, 9, 9]
    assert orders.kind.tolist()[:3] == ["meat", "rice", "rice"]
    assert orders.program.isna().tolist()[:3] == [True, True, False]
    assert orders.order_lb.tolist() == [0, 100, 0, 250, 0, 0, 50, 0, 200]
    assert foodbank.frontier(COLD, SUPPLY).efficiency.tolist() == pytest.approx([0.5, 1])


def test_plain_pounds_are_one_kind_and_pass_over_the_columns_for_kinds():
    orders = foodbank.allocate(COLD.assign(dry_capacity_lb="?"), 600).orders
    assert (orders.kind.tolist(), orders.order_lb.tolist()) == (["food"] * 3, [200] * 3)


def test_an_empty_supply_ships_nothing():
    result = foodbank.allocate(COLD, SUPPLY[:0])
    assert (result.kpis["regime"], len(result.orders)) == ("no-supply", 0)


@pytest.mark.parametrize(
    ("rows", "supply", "words"),
    [
        (COLD, SUPPLY.drop(columns="storage"), "Add storage"),
        (
            COLD,
            SUPPLY.assign(storage="warm"),
            "Supply row 0: storage is not dry, chilled or frozen",
        ),
        (COLD, SUPPLY.assign(pounds=[1, -1, 1]), "Supply row 1: pounds is negative"),
        (COLD, SUPPLY.assign(kind="rice"), 'Kind "rice" is dry and frozen'),
        (COLD, pd.concat([SUPPLY] * 2).assign(program=list("ABCDEF")), "4 programs at most"),
        (COLD.assign(dry_capacity_lb="two"), SUPPLY, "Row 7: dry_capacity_lb is not a number"),
        (COLD.assign(TEFAP="maybe"), SUPPLY, "not Yes or No"),
    ],
)
def test_a_bad_supply_or_limit_names_its_row(rows, supply, words):
    with pytest.raises(foodbank.DataError, match=words):
        foodbank.allocate(rows, supply)
