"""Minimums and keep_share, from the inbox to the sheets, the page and the pick lists."""

import csv
import json
from datetime import date

import pandas as pd
import pytest
from support import ROOT, page_text
from warehouses import Warehouse

import foodbank

CASES = json.loads((ROOT / "tests/cases/need.json").read_text())
SCHOOL = "agency,demand_lb,capacity_lb,minimum_lb\nSchool,1000,,500\nTown,9000,,\n"
# Ash has a quarter of the need, and has had three quarters of the food.
COUNTIES = {
    "need/need.csv": "county,demand_lb\nAsh,10000\nElm,30000\n",
    "census/a.csv": "agency,county,people\nA,Ash,100\nE,Elm,100\n",
    "shipments/a.csv": "date,agency,pounds\n2024-02-05,A,3000\n2024-02-06,E,1000\n",
    "donations/a.csv": "date,pounds\n2024-03-04,2000\n",
}


def with_files(bank, files):
    for name, text in files.items():
        bank.put(name, text)
    return bank


def with_school(bank, census=SCHOOL, supply_lb=2000):
    donations = f"date,pounds\n2024-03-04,{supply_lb}\n"
    return with_files(bank, {"census/a.csv": census, "donations/a.csv": donations})


def test_every_case_with_a_minimum_is_exact():
    cases = [case for case in CASES if any(each["minimum_lb"] for each in case["agencies"])]
    assert {case["need_by"] for case in cases} == {"agency", "county"}
    for case in cases:
        need = case.get("county_demand_lb")
        need = need and pd.DataFrame(need.items(), columns=["county", "demand_lb"])
        agencies = pd.DataFrame(case["agencies"])
        table = foodbank.allocate(agencies, case["supply_lb"], county_need=need).table
        found = dict(zip(table.agency_id, table.allocated_lb, strict=True))
        assert found == pytest.approx(case["allocated_lb"], abs=1e-6)


def test_the_api_warns_of_a_cut_minimum_and_refuses_a_wrong_one():
    agencies = pd.DataFrame({"demand_lb": [300, 9000], "minimum_lb": [500, None]})
    assert "0 from 500 to 300 lb" in foodbank.allocate(agencies, 1000).warnings[0]
    for wrong, words in ((-1, "is negative"), ("lots", "is not a number")):
        with pytest.raises(foodbank.DataError, match=f"Row 0: minimum_lb {words}"):
            foodbank.allocate(agencies.assign(minimum_lb=[wrong, None]), 1000)


def test_the_views_the_sheet_and_the_page_say_what_a_minimum_does(any_bank):
    with_school(any_bank).run()
    assert any_bank.orders() == {"School": 500, "Town": 1500}
    reasons = any_bank.pairs("select minimum_lb, limited_by from current_allocations")
    assert reasons == {500: "minimum", None: "supply"}
    any_bank.cli("report")
    with (any_bank.home / "reports/2024-03/allocations.csv").open() as rows:
        school, _ = csv.DictReader(rows)
    assert (school["minimum_lb"], "This is its minimum" in school["reason"]) == ("500", True)
    # Fill rates of 1/2 and 1/6 have a Gini of 1/4.
    assert "cost 0.2500 in equity: it is 0.7500, and would be 1.0000" in page_text(any_bank)
    assert not any_bank.run().months


@pytest.mark.parametrize("cell", ["-5", "lots"])
def test_a_minimum_that_is_negative_or_unreadable_is_refused_with_its_row(bank, cell):
    said = with_school(bank, SCHOOL.replace("500", cell)).cli("ingest", status=1).stderr
    assert 'a.csv, row 2, column "minimum_lb"' in said


def test_a_cut_minimum_is_a_stored_warning_until_it_is_mended(bank):
    said = with_school(bank, SCHOOL.replace("1000,,", "1000,400,"), supply_lb=300).run().warnings
    stored = bank.column("select message from data_warnings where kind = 'minimum'")
    assert set(stored) <= set(said)
    assert "School from 500 to 400 lb (inbox/census/a.csv, row 2)" in " ".join(stored)
    assert "cut to 75.0% and lack 100 lb: School" in " ".join(stored)
    with_school(bank).run()
    assert bank.column("select message from data_warnings where kind = 'minimum'") == []


def test_keep_share_must_be_a_share_and_says_when_it_has_no_history(bank):
    with_school(bank).configure("keep_share = 75")
    assert "from 0 to 1, not 75" in bank.cli("ingest", status=2).stderr
    bank.configure("keep_share = 0.75")
    assert "keep_share has nothing to go by" in " ".join(bank.run().warnings)


def test_looking_shows_who_would_lose_and_switching_gives_what_was_shown(bank):
    with_files(bank, COUNTIES).run()
    before = bank.views()
    gains = bank.json("compare", "--period", "2024-03")["against_usual"]
    bank.cli("report")
    assert bank.views() == before

    ways = {way["name"]: way for way in gains["ways"]}
    assert [name for name, way in ways.items() if way["is_current"]] == ["agency/keep_share=0"]
    assert gains["usual_county_equity"] == pytest.approx(0.6)
    assert ways["county/keep_share=0"]["county_equity"] == pytest.approx(1)
    for rows in (gains["counties"], gains["agencies"]):
        assert (rows[0]["county"], rows[0]["usual_lb"]) == ("Ash", 3000)
        changes = list(rows[0]["change_lb"].values())
        assert changes == pytest.approx([-500, -1000, -750, -375, -150])
    assert "Ash 3,000 1,500 −500 −1,000 −750 −375 −150" in page_text(bank)
    assert (
        "The hardest hit is A, which keeps 33.3%"
        in bank.cli("compare", "--period", "2024-03").stdout
    )

    bank.configure('need_by = "county"\nkeep_share = 0.75')
    assert not bank.run().months
    bank.cli("allocate", "--period", "2024-03", "--policy", "no-waste")
    assert bank.orders() == {"A": 1125, "E": 875}
    assert "in equity between counties" in page_text(bank)
    assert bank.column("select keep_share from run_history where is_current") == [0.75]


@pytest.mark.parametrize(
    ("days", "day"),
    [("2024-03-20", "03-20"), ("2nd Friday", "03-08"), ("1st Tuesday", "04-02")],
)
def test_a_months_only_delivery_is_a_list_of_the_minimum_to_within_a_case(tmp_path, days, day):
    census = (
        "agency_id,demand_lb,minimum_lb,delivery_days\n"
        f"Stop,9000,8000,{days}\nA,400000,,Tuesday\nB,400000,,last Thursday\n"
    )
    house = Warehouse(tmp_path).open(census)
    foods = ("RICE,Rice,200,33", "HAM,Meat,100,37", "KALE,Produce,60,29", "MILK,Dairy,50,35")
    listed_on = date.fromisoformat(f"2024-{day}")
    sundays = [each for each in range(3, 32, 7) if date(2024, 3, each) < listed_on][-2:]
    for each in sundays:
        house.save(f"donations/{each}", *(f"2024-03-{each:02},{food}" for food in foods))
        house.round(f"03-{each:02}")
    assert 8000 <= house.lists(f"03-{sundays[-1]:02}")[f"{day} Stop"] < 8000 + 37
