"""Measuring and allocating by county, from the inbox to the views."""

import csv
import io
import json
import shutil
from datetime import date

import pytest
from support import ROOT, page_text

BY_COUNTY = 'need_by = "county"\n'
NEED = "county,demand_lb\nAsh,3100\nElm,6200\n"
CENSUS = "agency_id,county,people,capacity_lb\nA,Ash,10,\nB,Ash,10,310\nE,Elm,10,\n"
# The bundled counts: Banks has 2,400 people in poverty, Hart 3,984 and Towns 1,446.
SHIPMENTS = """date,agency_id,county,pounds
2024-01-10,A,BANKS,4800
2024-01-10,B,Hart County,3984
2024-02-10,A,BANKS,2400
2024-02-11,M,Banks 75%; Hart 25%,1600
2024-02-12,X,Bnaks,50
"""


def put_month(bank, census=CENSUS, need=NEED, settings=BY_COUNTY):
    bank.configure(settings)
    bank.put("need/need.csv", need)
    bank.put("census/agencies.csv", census)
    bank.put("donations/march.csv", "date,pounds\n2024-03-04,1500\n2024-03-20,1500\n")
    return bank


def test_cases_are_exact_on_both_databases(any_bank):
    """Each is a year of one workspace. test_division.py has all of them, with no database."""
    cases = json.loads((ROOT / "tests/cases/need.json").read_text())
    cases = [each for each in cases if not any(a["minimum_lb"] for a in each["agencies"])]
    years = dict(enumerate([each for each in cases if each["need_by"] == "county"][::20], 2020))
    need, donations = ["year,county,demand_lb"], ["date,pounds"]
    census = ["period,agency_id,county,people,capacity_lb"]
    for year, case in years.items():
        need += [f"{year},{county},{lb}" for county, lb in case["county_demand_lb"].items()]
        for agency in case["agencies"]:
            cells = [agency[name] for name in ("agency_id", "county", "people", "capacity_lb")]
            census.append(f"{year}-03," + ",".join("" if x is None else str(x) for x in cells))
        donations.append(f"{year}-03-04,{case['supply_lb']}")
    any_bank.configure(BY_COUNTY)
    for folder, lines in {"need": need, "census": census, "donations": donations}.items():
        any_bank.put(f"{folder}/all.csv", "\n".join(lines))
    any_bank.run()

    assert len(years) > 1
    for year, case in years.items():
        for column in ("allocated_lb", "demand_lb"):
            query = f"select agency_id, {column} from current_allocations where year = {year}"
            assert any_bank.pairs(query) == pytest.approx(case[column], abs=1e-6)


def test_shipments_and_a_state_are_enough_to_measure_and_to_draft_a_census(any_bank):
    any_bank.configure('state = "Georgia"\ncounties = ["Banks", "Hart", "Towns"]')
    any_bank.put("shipments/out.csv", SHIPMENTS)
    (warning,) = any_bank.run().warnings
    assert 'out.csv, row 6: "Bnaks" is not a county of GA' in warning
    assert "50 lb in 1 month count as outside" in warning and 'nearest is "Banks"' in warning

    query = "select county, fips, people, demand_lb, agencies, allocated_lb, shipped_lb"
    february = any_bank.rows(f"{query} from county_months where period = '2024-02-01' order by 1")
    assert [tuple(row.values()) for row in february] == [
        ("Banks", "13011", 2400, pytest.approx(2400 * 1.2 * 29), 2, None, 3600),
        ("Hart", "13147", 3984, pytest.approx(3984 * 1.2 * 29), 1, None, 400),
        ("Towns", "13281", 1446, pytest.approx(1446 * 1.2 * 29), 0, None, 0),
    ]
    query = "select months, shipped_lb, lb_per_person, meals_per_person, against_network"
    (year,) = any_bank.rows(f"{query} from county_years where county = 'Banks' and months = 2")
    assert [*year.values()] == pytest.approx([2, 8400, 3.5, 3.5 / 1.2, 3.5 / (12784 / 7830)])
    # Pounds per person of 2, 1 and 0 have a Gini of 4/9. The best is equal shares for two.
    (january,) = any_bank.rows("select * from actual_kpis where month_number = 1")
    assert (january["county_equity"], january["best_county_equity"]) == pytest.approx(
        (5 / 9, 2 / 3)
    )

    draft = any_bank.cli("query", "census_from_shipments", "--csv").stdout
    counties = {row["agency_id"]: row["county"] for row in csv.DictReader(io.StringIO(draft))}
    assert counties == {"A": "BANKS", "B": "Hart County", "M": "Banks 75%; Hart 25%", "X": "Bnaks"}


def test_a_county_stays_in_the_area_for_twelve_months_and_goes_with_the_setting(bank):
    bank.configure('state = "GA"')
    rows = ["2023-01-10,A,Banks,10", "2023-12-10,B,Hart,10", "2024-01-10,B,Hart,10"]
    bank.put("shipments/out.csv", "\n".join(["date,agency_id,county,pounds", *rows]))
    bank.run()
    in_area = bank.pairs("select period, count(*) from county_months group by period")
    assert in_area == {date(2023, 1, 1): 1, date(2023, 12, 1): 2, date(2024, 1, 1): 1}
    bank.configure("")
    bank.run()
    assert bank.rows("select * from county_months") == []


def test_a_census_without_people_is_divided_by_usual_pounds_in_its_shipments_counties(bank):
    census = "agency_id,county,people\nA,,1\nB,Ash,3\nE,Elm,\nF,Elm,\nNew,Elm,\n"
    put_month(bank, census)
    rows = ["2024-02-05,A,Ash,1", "2024-02-05,E,Ash,100", "2024-02-05,F,,300"]
    bank.put("shipments/out.csv", "\n".join(["date,agency_id,county,pounds", *rows]))
    outcome = bank.run()
    assert bank.orders() == {"A": 250, "B": 750, "E": 333, "F": 1000, "New": 667}
    assert any("counts as their median: New." in notice for notice in outcome.notices)
    assert outcome.months[0]["county_equity"] == pytest.approx(1)
    # February has no donations, so its need is divided on the pounds that shipped.
    assert bank.column("select demand_lb from actual_kpis") == [pytest.approx(9300)]


def test_a_new_need_makes_a_month_due_unless_it_is_approved(bank):
    put_month(bank).run()
    assert bank.orders() == {"A": 690, "B": 310, "E": 2000}
    assert not bank.run().months
    bank.put("need/need.csv", NEED.replace("6200", "3100"))
    bank.run()
    assert bank.orders() == {"A": 1190, "B": 310, "E": 1500}
    bank.cli("approve", "2024-03")
    bank.put("need/need.csv", NEED)
    bank.run()
    assert bank.column("select demand_change_lb from monthly_kpis") == [pytest.approx(3100)]
    assert bank.orders()["E"] == 1500


def test_a_round_divides_the_pounds_so_far_and_one_that_left_keeps_its_part(bank):
    put_month(bank)
    bank.cli("round", "--through", "2024-03-10")
    assert bank.pairs("select agency_id, order_lb from round_orders") == {
        "A": 400,
        "B": 100,
        "E": 1000,
    }
    bank.put("census/agencies.csv", CENSUS.replace("B,Ash,10,310\n", ""))
    bank.run()
    demands = bank.pairs("select agency_id, demand_lb from current_allocations")
    assert demands == pytest.approx({"A": 2900, "B": 200, "E": 6200})
    assert sum(bank.orders().values()) == 3000


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (
            {"census": CENSUS.replace("E,Elm", "E,Elk")},
            'agencies.csv, row 4: "Elk" is not a county',
        ),
        ({"census": CENSUS.replace("E,Elm", "E,")}, "row 4: E has no county"),
        ({"census": CENSUS.replace("E,Elm", "E,Elm 60%; Ash 30%")}, "row 4: The shares in"),
        ({"settings": BY_COUNTY + 'counties = ["Ash"]'}, 'row 4: "Elm" is outside the service'),
        ({"settings": 'counties = ["Ash", "Oak"]'}, '"Oak" is not a county in inbox/need/need.csv'),
    ],
)
def test_an_agency_or_an_area_with_no_need_is_an_error_with_its_row(bank, change, words):
    put_month(bank, **change).ingest()
    assert words in bank.cli("allocate", status=1).stderr


def test_a_month_gains_a_county_that_is_listed_later_and_never_loses_one(bank):
    in_ash = CENSUS.replace("E,Elm,10,\n", "")
    put_month(bank, in_ash, settings=BY_COUNTY + 'counties = ["Ash"]').run()
    bank.configure(BY_COUNTY + 'counties = ["Elm"]')
    assert not bank.run().months
    bank.put("census/agencies.csv", CENSUS)
    bank.run()
    assert bank.orders() == {"A": 690, "B": 310, "E": 2000}


def test_a_county_whose_need_is_0_gets_nothing_and_a_warning(bank):
    outcome = put_month(bank, need=NEED.replace("3100", "0")).run()
    assert bank.orders() == {"A": 0, "B": 0, "E": 3000}
    assert any("gives a need of 0 for Ash" in warning for warning in outcome.warnings)


def test_a_month_by_agency_stays_so_and_is_told_of_a_census_that_lost_its_people(bank):
    put_month(bank, settings="").run()
    assert bank.orders() == {"A": 372, "B": 310, "E": 372}
    assert bank.column("select county_equity from monthly_kpis")[0] < 0.8
    bank.configure(BY_COUNTY)
    assert not bank.run().months
    bank.put("census/agencies.csv", "agency_id,county\nA,Ash\nB,Ash\nE,Elm\n")
    bank.ingest()
    assert "agencies.csv, row 2 gives A no people" in bank.cli("allocate", status=1).stderr
    bank.cli("allocate", "--period", "2024-03", "--policy", "no-waste")
    assert bank.orders() == {"A": 500, "B": 500, "E": 2000}
    assert bank.column("select need_by from run_history order by run_id") == ["agency", "county"]


def test_named_areas_of_any_country_have_a_page_with_no_map(bank):
    put_month(bank, need=NEED + "<b>Oak</b>,100\n").ingest()
    printed = bank.cli("allocate").stdout
    assert "need.csv also has <b>Oak</b>, which no agency or shipment names" in printed
    said = page_text(bank, "counties.html")
    assert "3,000 lb were allocated to 2 counties: 32 lb per 100 lb of need" in said
    assert "No county is behind" in said and "<b>Oak</b>" in said
    assert (
        "area-map" not in (bank.home / "reports/counties.html").read_text().partition("<main>")[2]
    )

    compared = bank.json("compare", "--period", "2024-03", "no-waste")
    assert [row["no-waste"] for row in compared["counties"]] == pytest.approx([1000, 2000])
    planned = bank.json(
        "plan", bank.home / "inbox/census/agencies.csv", "--period", "2024-03", "--supply", "3000"
    )
    assert [row["order_lb"] for row in planned["allocations"]] == [690, 310, 2000]


def test_raw_exports_and_a_download_of_need_give_their_known_figures(bank, public):
    bank.configure('state = "GA"')
    shutil.copytree(public / "georgia/exports", bank.home / "inbox/shipments")
    bank.run()
    march = "select county, shipped_lb from county_months where period = '2024-03-01'"
    assert bank.pairs(march) == {"Banks": 36_113, "Towns": 6_126}
    year = "select county, shipped_lb from county_years where period = '2024-06-01'"
    assert bank.pairs(year) == {"Banks": 365_978.5, "Towns": 147_895}

    bank.put("need/saipe.xls", (public / "need/est19all.xls").read_bytes())
    bank.run()
    assert set(bank.column("select people from county_months where county = 'Banks'")) == {2454}
