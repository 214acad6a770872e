"""The months of cases/need.json that have no minimum, each as a year of one workspace."""

import json
from datetime import date

import pytest
from support import ROOT

CASES = [
    case
    for case in json.loads((ROOT / "tests/cases/need.json").read_text())
    if case["need_by"] == "county" and not any(each["minimum_lb"] for each in case["agencies"])
]
YEARS = dict(enumerate(CASES[::12], start=2010))


def test_every_case_is_exact(any_bank):
    need = ["year,county,demand_lb"]
    census = ["period,agency_id,county,people,capacity_lb"]
    donations = ["date,pounds"]
    for year, case in YEARS.items():
        need += [f"{year},{county},{lb}" for county, lb in case["county_demand_lb"].items()]
        for agency in case["agencies"]:
            cells = [agency[name] for name in ("agency_id", "county", "people", "capacity_lb")]
            census.append(f"{year}-03," + ",".join("" if x is None else str(x) for x in cells))
        donations.append(f"{year}-03-04,{case['supply_lb']}")
    any_bank.configure('need_by = "county"')
    for folder, lines in {"need": need, "census": census, "donations": donations}.items():
        any_bank.put(f"{folder}/all.csv", "\n".join(lines))
    any_bank.run()

    rows = any_bank.rows("select * from current_allocations")
    assert YEARS
    for year, case in YEARS.items():
        month = [row for row in rows if row["period"] == date(year, 3, 1)]
        for column in ("allocated_lb", "demand_lb"):
            found = {row["agency_id"]: row[column] for row in month}
            assert found == pytest.approx(case[column], abs=1e-6), (year, column)
