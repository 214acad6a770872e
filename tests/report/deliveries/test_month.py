"""The warehouse's part of a month's report, and its SQL reports."""

import csv
import re
import shutil
import subprocess
from datetime import date, timedelta

import pytest
from support import ROOT, page_text

from foodbank.picking.short_takers import short_takers

SHIPMENTS = "date,agency_id,item,pounds\n2024-03-05,N,B1,40\n2024-03-05,N,R1,50\n"
DISCARDS = "date,item,pounds,reason\n2024-03-06,B1,20,Dented\n2024-03-07,R1,30,dented\n"
# 100 lb of beans came, 40 lb shipped and 20 lb were discarded, so this count misses one case.
COUNTS = "date,item,pounds\n2024-03-08,B1,20\n"


def eventful_march(bank):
    """North takes part of its first list, and then closes. Nobody else takes TEFAP."""
    bank.cli("round", "--through", "2024-03-03")
    for folder, text in (("shipments", SHIPMENTS), ("discards", DISCARDS), ("counts", COUNTS)):
        bank.put(f"{folder}/march.csv", text)
    bank.put(
        "census/agencies.csv",
        "agency_id,agency_name,demand_lb,programs,delivery_days,closed\n"
        "N,North,9000,TEFAP,Tuesday,2024-03-06 to 2024-12-31\nS,South,9000,,3rd Friday,\n",
    )
    bank.put("donations/april.csv", "date,item,pounds,category\n2024-04-02,R1,90,Rice\n")
    bank.cli("round", "--through", "2024-04-14")
    return bank


def test_the_report_shows_picked_against_shipped_losses_and_the_adjustment(any_warehouse):
    text = page_text(eventful_march(any_warehouse), "2024-03/report.html")
    assert "dry (TEFAP) 100 40 -60 " in text
    assert "Passed its date 75 Discarded: dented 50 Missing at a count 20 All 145" in text
    query = "select sum(adjusted_lb) from stock_ledger where period = '2024-03-01'"
    (adjusted_lb,) = any_warehouse.column(query)
    assert adjusted_lb
    assert re.search(rf"Received Adjusted .* All 775 {adjusted_lb:,.0f} ", text)


def test_a_late_discard_reaches_the_report_of_a_month_that_is_approved(warehouse):
    eventful_march(warehouse).cli("approve", "2024-03")
    warehouse.put("discards/late.csv", "date,item,pounds,reason\n2024-03-20,M1,10,Thawed\n")
    warehouse.cli("round", "--through", "2024-04-21")
    assert "Discarded: thawed 10" in page_text(warehouse, "2024-03/report.html")
    written = warehouse.json("round", "--through", "2024-04-28")["reports"]
    assert [path for path in written if "2024-03" in path] == []


def test_the_report_names_an_agency_that_keeps_taking_less(warehouse):
    rice = "".join(f"2024-03-{day:02},R1,Rice,10,800\n" for day in (1, 8, 15, 22))
    warehouse.put("donations/march.csv", f"date,item,category,case_lb,pounds\n{rice}")
    for week in range(4):
        through = date(2024, 3, 3) + timedelta(weeks=week)
        warehouse.cli("round", "--through", through)
        shipment = f"date,agency_id,item,pounds\n{through + timedelta(2)},N,R1,70\n"
        warehouse.put(f"shipments/{through}.csv", shipment)
    warehouse.ingest()
    warehouse.cli("allocate")
    # 70 lb a week is 304 lb a month.
    assert re.search(r"North 4 of 4 \S+ 280 – 300 ", page_text(warehouse, "2024-03/report.html"))


@pytest.mark.parametrize(
    ("taken_lb", "days_late", "suggested"),
    [
        ([50, 50, 50, 50], 0, [110]),  # 50 lb a fortnight
        ([50, 50, 50, 50], 1, [110]),
        ([50, 0, 50, 50], 0, [110]),  # A missed pickup does not lower it.
        ([0, 0, 0], 0, [None]),
        ([100, 100, 100, 100], 1, []),
        ([100, 0, 100, 50], 0, []),  # Accidents are no habit.
        ([50, 50], 0, []),
    ],
)
def test_who_keeps_taking_less_and_what_capacity_that_suggests(taken_lb, days_late, suggested):
    days = [date(2024, 1, 2) + timedelta(14 * n) for n in range(len(taken_lb))]
    who = {"agency_id": "N", "agency_name": "North"}
    lists = [who | {"delivery_date": day, "pounds": 100} for day in days]
    shipments = [
        who | {"date": day + timedelta(days_late), "pounds": pounds}
        for day, pounds in zip(days, taken_lb, strict=True)
    ]
    assert [each.suggested_capacity_lb for each in short_takers(lists, shipments)] == suggested


def in_the_shell(bank, name):
    shell = ["sqlite3", "-csv", "-header", bank.home / "foodbank.db"]
    if bank.url:
        shell = ["psql", "--csv", "-X", bank.url]
    if not shutil.which(shell[0]):
        pytest.skip(f"{shell[0]} is not installed")
    query = (ROOT / f"sql/reports/{name}.sql").read_text()
    return list(csv.DictReader(subprocess.check_output(shell, input=query, text=True).splitlines()))


def test_a_programs_inventory_balances_by_month_in_cases_and_pounds(any_warehouse):
    rows = eventful_march(any_warehouse).json("query", "program_inventory", "--program", "tefap")
    # Opening, received, shipped, discarded, expired, counted and closing: cases, and then pounds.
    march = [0, 5, 2, 1, 0, -1, 1, 0, 100, 40, 20, 0, -20, 20]
    april = [1, 0, 0, 0, 0, 0, 1, 20, 0, 0, 0, 0, 0, 20]
    assert [list(row.values()) for row in rows] == [
        ["2024-03-01", "TEFAP", "B1", "Beans", *march],
        ["2024-04-01", "TEFAP", "B1", "Beans", *april],
    ]
    assert any_warehouse.json("query", "program_inventory", "--period", "2024-04") == rows[1:]
    shown = in_the_shell(any_warehouse, "program_inventory")
    assert [list(map(float, list(row.values())[4:])) for row in shown] == [march, april]


def test_a_recall_finds_who_has_an_item_and_which_lists_can_still_be_stopped(any_warehouse):
    def recipients():
        rows = any_warehouse.json("query", "item_recipients", "--item", "r1")
        return [(row["agency_name"], row["date"], row["pounds"], row["source"]) for row in rows]

    eventful_march(any_warehouse)
    query = "select pounds from delivery_lines where agency_id = 'S' and item = 'R1'"
    listed_lb = sum(any_warehouse.column(query))
    north = ("North", "2024-03-05", 50, "shipments")
    assert recipients() == [north, ("South", "2024-04-19", listed_lb, "open pick list")]
    any_warehouse.cli("round", "--through", "2024-04-21")
    any_warehouse.put("shipments/today.csv", "date,agency_id,item,pounds\n2024-04-23,S,R1,10\n")
    any_warehouse.ingest()
    assert recipients() == [
        north,
        ("South", "2024-04-19", listed_lb, "pick list, not read back"),
        ("South", "2024-04-23", 10, "shipments"),
    ]
    shown = in_the_shell(any_warehouse, "item_recipients")
    assert [float(row["pounds"]) for row in shown if row["item"] == "R1"] == [50, listed_lb, 10]


def test_a_recall_needs_only_shipments(warehouse):
    warehouse.configure("")
    warehouse.put("shipments/march.csv", SHIPMENTS)
    warehouse.ingest()
    (row,) = warehouse.json("query", "item_recipients", "--item", "B1")
    assert (row["agency_name"], row["pounds"]) == ("North", 40)


def test_a_mistyped_item_is_refused_and_does_not_read_as_received_by_nobody(warehouse):
    warehouse.cli("round", "--through", "2024-03-03")
    refused = warehouse.cli("query", "item_recipients", "--item", "M11", status=1).stderr
    assert 'an item "M11". The nearest is "M1".' in refused
    warehouse.cli("query", "item_recipients", "--item", "' or 1=1 --", status=1)
    assert warehouse.json("query", "item_recipients", "--item", "Y1") == []
    assert "no column item" in warehouse.cli("query", "kpi_trend", "--item", "Y1", status=2).stderr
