import pandas as pd
import pytest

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
