"""A round's pages and sheets, for the workspace of conftest.py."""

import csv
import re

import openpyxl
import pytest
from processes import serving
from savers import as_text
from support import HOSTILE_NAMES, page_text

from foodbank.report import artifacts
from foodbank.report.deliveries.week import load_week
from foodbank.store import runs

FOLDER = "deliveries/2024-03-03"
COLUMNS = (
    "date,agency_id,agency_name,item,item_name,category,storage,program,cases,case_lb,pounds,"
    "order_id,best_before"
)


def first_round(bank):
    bank.cli("round", "--through", "2024-03-03")
    return bank.home / "reports" / FOLDER


def files_in(bank):
    """Return the index and the files of months and rounds."""
    reports = bank.home / "reports"
    patterns = ("index.html", "20??-??/**/[!.]*.*", "deliveries/*/[!.]*.*")
    return {
        path.relative_to(reports).as_posix() for each in patterns for path in reports.glob(each)
    }


def test_both_sheets_have_a_row_for_each_line_in_order_of_storage(any_warehouse):
    folder = first_round(any_warehouse)
    text = (folder / "deliveries.csv").read_text("utf-8")
    rows = list(csv.DictReader(text.splitlines()))
    assert text.startswith(f"{COLUMNS}\n")
    assert [(row["item"], row["category"], row["program"], row["best_before"]) for row in rows] == [
        ("B1", "dry", "TEFAP", ""),
        ("R1", "dry", "", ""),
        ("A1", "produce", "", ""),
        ("M1", "frozen", "", "2024-09-30"),
    ]
    listed = any_warehouse.pairs("select item, pounds from delivery_lines")
    assert {row["item"]: float(row["pounds"]) for row in rows} == listed
    assert (rows[0]["cases"], rows[0]["case_lb"], rows[2]["cases"]) == ("5", "20", "")
    header, *cells = openpyxl.load_workbook(folder / "deliveries.xlsx").active.values
    assert (",".join(header), {row[3]: row[10] for row in cells}) == (COLUMNS, listed)


@pytest.mark.parametrize("name", ["deliveries.csv", "deliveries.xlsx"])
def test_a_rounds_sheet_read_back_as_shipments_confirms_its_lists(warehouse, name):
    warehouse.put(f"shipments/{name}", (first_round(warehouse) / name).read_bytes())
    listed = warehouse.pairs("select item, pounds from delivery_lines")
    assert warehouse.json("round", "--through", "2024-03-10")["warnings"] == []
    shipped = "select item, -pounds from stock_movements where movement = 'shipped' and file_name"
    assert warehouse.pairs(f"{shipped} = '{name}'") == listed


def test_a_pick_list_says_what_to_pick_what_is_owed_and_why(warehouse):
    first_round(warehouse)
    text = page_text(warehouse, f"{FOLDER}/pick-lists.html")
    assert "North Tuesday 5 March 2024" in text
    assert "Dry B1 Beans TEFAP about 1 Mar 2025 5 100 R1 Rice" in text
    assert "Chilled A1 Apples about 12 Mar 2024 by weight 60 Frozen M1 Chicken 30 Sep 2024" in text
    assert re.search(r"It has had \d+ lb of produce in advance", text)
    assert re.search(r"share for March so far is 38\d lb, which is 4\d\.\d% of its need", text)
    assert "Picked by Received by Date" in text
    assert "South" not in text


def test_a_list_says_how_much_of_it_was_owed_from_earlier_weeks(warehouse):
    first_round(warehouse)
    owed_lb = sum(warehouse.column("select owed_lb from agency_balances where agency_id = 'S'"))
    warehouse.cli("round", "--through", "2024-03-10")
    south = page_text(warehouse, "deliveries/2024-03-10/pick-lists.html").partition("South")[2]
    assert f"adds 0 lb to what it is owed, on top of {owed_lb:.0f} lb that it was owed" in south


def test_a_list_that_a_limit_cuts_short_says_so_and_what_is_still_owed(warehouse):
    warehouse.put(
        "census/agencies.csv",
        "agency,demand_lb,frozen_capacity_lb,delivery_days\nNorth,9000,120,Tuesday\n",
    )
    warehouse.cli("round", "--through", "2024-03-24")
    owed = warehouse.pairs("select kind, owed_lb from agency_balances")
    text = page_text(warehouse, "deliveries/2024-03-24/pick-lists.html")
    assert "M1 Chicken 30 Sep 2024 3 30" in text
    assert f"{owed['frozen']:.0f} lb of frozen food, for a later delivery." in text
    assert "One delivery can hold no more for its freezer." in text


def test_a_day_sheet_adds_up_its_lists_and_names_what_is_past_its_date(warehouse):
    census = "agency,demand_lb,delivery_days\nNorth,9000,Tuesday\nWest,9000,Tuesday\n"
    warehouse.put("census/agencies.csv", census)
    first_round(warehouse)
    text = page_text(warehouse, f"{FOLDER}/day-sheets.html")
    assert "Tuesday 5 March 2024 For 2 agencies: North and West" in text
    assert "R1 Rice about 1 Mar 2025 40 400 Chilled" in text
    assert re.search("Past its date .* Y1 Yogurt 2 Mar 2024 3 15", text)


def test_the_sheets_and_the_artifacts_say_what_is_held_for_whom(warehouse):
    first_round(warehouse)
    owed_lb = sum(warehouse.column("select owed_lb from agency_balances where agency_id = 'S'"))
    text = page_text(warehouse, f"{FOLDER}/day-sheets.html")
    assert re.search(rf"Agency .*dry frozen produce In all South( \d+)+ {owed_lb:.0f} ", text)
    with warehouse.workspace.database.read() as connection:
        week = load_week(connection, runs.issued(connection)[-1])
    deliveries, held, expiring = artifacts.of_deliveries(week)
    assert deliveries.key == "deliveries-2024-03-03"
    assert [(row["date"], row["agency_name"], row["lines"]) for row in deliveries.content] == [
        ("2024-03-05", "North", 4)
    ]
    assert (held.content[0]["agency_name"], held.content[0]["owed_lb"]) == ("South", round(owed_lb))
    assert [(row["item"], row["state"]) for row in expiring.content] == [("Y1", "past its date")]


def test_a_week_in_which_nobody_is_due_still_has_its_sheets(warehouse):
    warehouse.put("census/agencies.csv", "agency,demand_lb,delivery_days\nSouth,9000,3rd Friday\n")
    folder = first_round(warehouse)
    assert (folder / "deliveries.csv").read_text("utf-8") == f"{COLUMNS}\n"
    assert "nothing to pick" in page_text(warehouse, f"{FOLDER}/pick-lists.html")
    assert "Y1 Yogurt" in page_text(warehouse, f"{FOLDER}/day-sheets.html")


def test_a_week_across_a_months_end_has_one_set_of_lists_and_every_link_leads_somewhere(warehouse):
    first_round(warehouse)
    warehouse.put("donations/april.csv", "date,item,pounds,category\n2024-04-02,R1,90,Rice\n")
    warehouse.cli("round", "--through", "2024-04-07")
    of_round = ("pick-lists.html", "day-sheets.html", "deliveries.csv", "deliveries.xlsx")
    assert files_in(warehouse) == {
        "index.html",
        *(f"2024-03/{name}" for name in ("report.html", "allocations.csv", "allocations.xlsx")),
        *(f"deliveries/{day}/{name}" for day in ("2024-03-03", "2024-04-07") for name in of_round),
    }
    for page in (warehouse.home / "reports").rglob("*.html"):
        for address in re.findall(r'<a href="([^"#]+)', page.read_text("utf-8")):
            assert (page.parent / address).is_file(), (page, address)
    index = (warehouse.home / "reports/index.html").read_text("utf-8")
    assert '<a href="deliveries/2024-04-07/pick-lists.html"><b>Latest pick lists' in index
    assert "to ship" not in page_text(warehouse, "2024-03/report.html")


def test_a_cancelled_round_loses_its_lists(warehouse):
    first_round(warehouse)
    before = files_in(warehouse)
    warehouse.cli("round", "--through", "2024-03-10")
    warehouse.cli("round", "--cancel")
    assert files_in(warehouse) == before
    assert not (warehouse.home / "reports/deliveries/2024-03-10").exists()
    assert FOLDER in (warehouse.home / "reports/index.html").read_text("utf-8")


def test_an_issued_list_is_the_same_when_it_is_written_again_after_corrections(warehouse):
    folder = first_round(warehouse)
    names = ("pick-lists.html", "day-sheets.html", "deliveries.csv")

    def below_the_menu():
        return [(folder / name).read_bytes().rpartition(b"</nav>")[2] for name in names]

    issued = below_the_menu()
    warehouse.put("shipments/week.csv", "date,agency_id,item,pounds\n2024-03-05,N,R1,20\n")
    warehouse.put("discards/week.csv", "date,item,pounds\n2024-03-02,M1,150\n")
    warehouse.cli("round", "--through", "2024-03-10")
    warehouse.cli("report")
    assert below_the_menu() == issued


@pytest.mark.slow
def test_each_list_prints_on_a_page_of_its_own_with_users_text_as_text(warehouse, page):
    days = ["Monday", "Tuesday", "Tuesday", "Friday"]
    census = [[name, 9000, day] for name, day in zip(HOSTILE_NAMES, days, strict=True)]
    warehouse.put("census/agencies.csv", as_text([["agency", "demand", "delivery_days"], *census]))
    receipts = [["2024-03-01", name, name, "Rice", 400] for name in HOSTILE_NAMES]
    header = ["date", "item", "item_name", "category", "pounds"]
    warehouse.put("donations/march.csv", as_text([header, *receipts]))
    folder = first_round(warehouse)
    for name, sheets, on_tuesday in (("pick-lists.html", 4, 2), ("day-sheets.html", 4, 1)):
        page.goto((folder / name).as_uri())
        assert all(hostile in page.text_content("main") for hostile in HOSTILE_NAMES)
        assert page.locator("img").count() == 0
        for paper in ("A4", "Letter"):
            assert page.pdf(format=paper).count(b"/Type /Page\n") == sheets
        page.select_option("#day", "2024-03-05")
        assert page.pdf().count(b"/Type /Page\n") == on_tuesday
        page.set_viewport_size({"width": 360, "height": 700})
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert page.faults == []
    assert [url for url in page.requests_made if not url.startswith(("file:", "data:"))] == []


@pytest.mark.slow
def test_the_rounds_flow_shows_its_deliveries_in_prefect(warehouse):
    warehouse.configure('deliveries = true\nround_schedule = "0 6 1 1 *"\n')
    with serving(warehouse) as service:
        started = service.api.start_run("round", parameters={"through": "2024-03-03"}).json()
        run = service.api.ended(started)
        shown = {each["key"]: each["data"] for each in service.api.find("artifacts", run)}
    assert run["state_type"] == "COMPLETED"
    assert "North" in shown["deliveries-2024-03-03"]
    assert "South" in shown["held-2024-03-03"]
    assert "Yogurt" in shown["expiring-2024-03-03"]
    assert "are ordered for 2 agencies" in shown["kpi-summary"]
