"""The history's section on shipments, `foodbank agency`, and the two queries on shipments."""

from pathlib import Path
from unittest.mock import ANY

import pytest
from support import CENSUS, HOSTILE_NAMES, MARCH

# March's plan is 100, 300 and 600 lb. February has shipments and no plan.
SHIPPED = """date,agency_id,pounds
2024-02-05,S,120
2024-02-05,W,60
2024-03-05,N,100
2024-03-06,S,700
2024-03-21,W,200
2024-03-22,E,36
2024-04-02,W,240
"""


def filled(bank):
    bank.with_march().put("shipments/sent.csv", SHIPPED)
    bank.run()
    return bank


def test_the_history_sets_real_equity_beside_the_best_and_the_plan(bank):
    bank.with_march().put("shipments/sent.csv", SHIPPED.replace("2024-04-02,W,240\n", ""))
    bank.run()
    bank.cli("report")
    text = (bank.home / "reports/index.html").read_text()
    assert '"agencies/W.html">West</a> was furthest behind, with 10.0% of its need against' in text
    assert "against the network&#39;s 25.0%" in text
    assert "400 lb would have had to move" in text
    # 1 - 1.2 / 2.7 as shipped, and 1 - 0.4 / 2.1 both at best and as planned.
    assert '<td>0.5556</td><td>0.8095</td>\n<td class="wide">0.8095</td>' in text


def test_new_shipments_alone_bring_the_history_up_to_date(bank):
    bank.with_march().run()
    bank.cli("allocate")
    assert "really shipped" not in (bank.home / "reports/index.html").read_text()
    filled(bank).cli("allocate")
    assert "really shipped" in (bank.home / "reports/index.html").read_text()


def test_an_agency_has_its_need_orders_and_shipments_beside_the_networks(any_bank):
    found = filled(any_bank).json("agency", "W", "--from", "2024-02", "--to", "2024-03")
    february, march = found["months"]
    assert march == {
        "period": "2024-03-01",
        "demand_lb": 2000,
        "order_lb": 600,
        "shipped_lb": 200,
        "planned_fill_rate": 0.3,
        "network_planned_fill_rate": 0.25,
        "actual_fill_rate": 0.1,
        "network_actual_fill_rate": 0.25,
        "why": "More food went out: 1,000 lb in all, against 180 (+510 lb). It was sent "
        "400 lb less than its fair share, and in February 30 lb less than it (−370 lb).",
        "change_lb": 140,
        "causes": ANY,
    }
    assert february["order_lb"] is None
    assert february["why"] == "It was sent 30 lb less than its fair share of 90 lb."
    total = found["total"]
    assert (total["demand_lb"], total["order_lb"], total["shipped_lb"]) == (4000, 600, 260)
    assert (total["planned_fill_rate"], total["actual_fill_rate"]) == (0.3, 0.065)
    page = Path(*found["reports"]).read_text()
    assert "400 lb less than its fair share" in page
    assert "South" not in page


def test_an_agencys_kinds_add_up_and_need_no_shipments(bank):
    bank.with_kinds().run()
    found = bank.json("agency", "W")
    ordered = {(row["kind"], row["program"]): row["order_lb"] for row in found["kinds"]}
    assert ordered == {("dry", None): 0, ("dry", "TEFAP"): 200, ("frozen", None): 50}
    assert (found["total"]["order_lb"], found["total"]["shipped_lb"]) == (250, None)
    assert "dry (TEFAP)" in bank.cli("agency", "W").stdout


def test_an_agency_is_found_by_name_and_under_every_spelling_of_its_id(bank):
    bank.put("census/2024-02.csv", "agency_id,agency_name,demand_lb\n0042,North,1000\n")
    bank.put("census/2024-03.csv", "agency_id,agency_name,demand_lb\n42,North,1000\n")
    bank.put(
        "shipments/a.csv",
        "date,agency_id,pounds\n2024-01-05,042,1\n2024-02-05,042,2\n2024-03-05,042,4\n",
    )
    bank.run()
    for wanted in ("0042", "42", "042", "north"):
        assert bank.json("agency", wanted)["total"]["shipped_lb"] == 7


def test_an_agency_off_the_census_has_pounds_and_no_fill_rate(bank):
    (month,) = filled(bank).json("agency", "E")["months"]
    assert (month["shipped_lb"], month["demand_lb"], month["actual_fill_rate"]) == (36, None, None)


def test_a_wrong_call_says_what_to_try(bank):
    assert "No agencies are stored" in bank.cli("agency", "W", status=1).stderr
    assert "Try W (West)." in filled(bank).cli("agency", "Wes", status=1).stderr
    assert "Widen --from" in bank.cli("agency", "W", "--to", "2020-01", status=1).stderr
    assert (
        "Swap" in bank.cli("agency", "W", "--from", "2024-03", "--to", "2024-02", status=2).stderr
    )


def test_an_id_that_looks_like_a_path_stays_in_the_agencies_folder(bank):
    bank.put("census/a.csv", "agency_id,demand_lb\n../index,10\n..\\index,10\n")
    bank.put("donations/a.csv", MARCH)
    bank.run()
    pages = {Path(*bank.json("agency", each)["reports"]) for each in ("../index", "..\\index")}
    assert len(pages) == 2
    assert {page.resolve().parent for page in pages} == {(bank.home / "reports/agencies").resolve()}


def test_the_queries_give_meals_by_quarter_and_orders_against_shipments(any_bank):
    def rows(name):
        return [tuple(row.values()) for row in any_bank.json("query", name)]

    filled(any_bank)
    assert rows("shipped_by_county_and_quarter") == [
        (2024, 1, "Ash", 2, 920, pytest.approx(920 / 1.2)),
        (2024, 1, "Elm", 1, 260, pytest.approx(260 / 1.2)),
        (2024, 1, None, 1, 36, pytest.approx(30)),
        (2024, 2, "Elm", 1, 240, pytest.approx(200)),
    ]
    assert rows("ordered_against_shipped") == [
        ("W", "West", 1, 600, 200, -400, pytest.approx(1 / 3)),
        ("N", "North", 1, 100, 100, 0, 1),
        ("E", "E", 1, 0, 36, 36, None),
        ("S", "South", 1, 300, 700, 400, pytest.approx(7 / 3)),
    ]


@pytest.mark.slow
def test_in_a_browser_names_stay_text_and_three_years_print_on_one_sheet(bank, page):
    name = HOSTILE_NAMES[0]
    bank.with_kinds().put("census/agencies.csv", CENSUS.replace("West", name))
    months = [f"{year}-{month:02}-05" for year in (2022, 2023, 2024) for month in range(1, 13)]
    kinds = ("Rice", "Meat", "Dairy", "Bread", "Fruit")
    for folder, who in (("donations", "donor"), ("shipments", "agency_id")):
        lines = (
            f"{day},{to},{lb},{kind}"
            for day in months
            for kind in kinds
            for to, lb in (("S", 90), ("W", 20))
        )
        bank.put(f"{folder}/march.csv", f"date,{who},pounds,category\n" + "\n".join(lines))
    bank.run()
    bank.cli("report", "--period", "2024-12")
    for path in (bank.home / "reports/index.html", Path(*bank.json("agency", "W")["reports"])):
        page.goto(path.as_uri())
        assert name in page.inner_text("main")
        page.set_viewport_size({"width": 375, "height": 700})
        assert page.evaluate("document.documentElement.scrollWidth") <= 375
    assert page.faults == []
    margin = dict.fromkeys(("top", "bottom", "left", "right"), "0.4in")
    assert b"/Count 1\n" in page.pdf(format="Letter", margin=margin)
