"""Need files over time: corrections, conflicts and `forget`."""

import pandas as pd
import pytest

from foodbank.reconcile.need import disagreeing_counties

CURRENT = "select year, people from need_history where status = 'current'"


def test_a_need_file_is_corrected_kept_for_its_year_and_forgotten(any_bank):
    any_bank.put("need/poverty.csv", "county,year,people\nBanks,2022,100\n")
    any_bank.ingest()
    any_bank.put("need/poverty.csv", "county,year,people\nBanks,2022,110\n")
    any_bank.ingest()
    assert any_bank.pairs(CURRENT) == {2022: 110}

    any_bank.put("need/poverty.csv", "county,year,people\nBanks,2023,120\n")
    assert "forget need/poverty.csv --period 2022-01" in " ".join(any_bank.ingest().notices)
    assert any_bank.pairs(CURRENT) == {2022: 110, 2023: 120}

    any_bank.put("need/ours.csv", "county,year,people\nBanks County,2023,125\n")
    (error,) = any_bank.ingest().errors
    assert "ours.csv, row 2, and poverty.csv, row 2, give Banks County different needs" in error

    said = any_bank.cli("forget", "need/poverty.csv", "--period", "2023-01")
    assert "the need of 2023" in said.stdout + said.stderr
    assert not any_bank.ingest().errors
    assert any_bank.pairs(CURRENT) == {2022: 110, 2023: 125}


def test_map_and_check_take_a_need_file(bank):
    path = bank.put("need/wards.csv", "Ward,Poor\nNorth,100\nSouth,50\n")
    bank.cli("map", path, "--kind", "need", "--column", "county=Ward", "--column", "people=Poor")
    assert bank.json("check", path, "--kind", "need")["months"] == [
        {"year": "any", "counties": 2, "people": 150, "demand_lb": None}
    ]


def test_a_county_that_is_added_to_stored_shipments_replaces_them(bank):
    bank.put("shipments/march.csv", "date,agency,pounds\n2024-03-04,Hill,5\n")
    bank.ingest()
    bank.put("shipments/march.csv", "date,agency,pounds,county\n2024-03-04,Hill,5,Banks\n")
    bank.ingest()
    assert bank.column("select county from shipment_history where status = 'current'") == ["Banks"]


@pytest.mark.parametrize(
    ("second", "differs"),
    [
        (("13011", None, "GA", 2023, 9), True),
        ((None, "BANKS", None, 2023, 9), True),
        ((None, "Banks", "GA", None, 9), True),
        ((None, "Banks", "GA", 2023, 5), False),
        ((None, "Banks", "GA", 2022, 9), False),
        ((None, "Banks", "NC", 2023, 9), False),
        (("13999", "Banks County", "GA", 2023, 9), False),
    ],
)
def test_rows_differ_only_on_one_county_and_year(second, differs):
    both = [("13011", "Banks County", "GA", 2023, 5), second]
    for rows in (both, both[::-1]):
        frame = pd.DataFrame(rows, columns=["fips", "county", "state", "year", "people"])
        assert any(disagreeing_counties(frame.assign(demand_lb=None), "GA")) == differs
