"""Pages and the terminal say what is so, in words that need no manual."""

import csv
import re
import subprocess
import sys

import pytest
from savers import as_text
from support import BY_KIND, page_text


def reasons(bank):
    lines = (bank.home / "reports/2024-03/allocations.csv").read_text("utf-8").splitlines()
    return {row["agency_id"]: row["reason"] for row in csv.DictReader(lines)}


def allocate(bank, census, receipts):
    bank.configure(BY_KIND)
    header = ["agency", "demand_lb", "chilled_capacity_lb", "frozen_capacity_lb", "programs"]
    bank.put("census/agencies.csv", as_text([header, *census]))
    rows = [["2024-03-30", *receipt] for receipt in receipts]
    bank.put("donations/march.csv", as_text([["date", "pounds", "category", "program"], *rows]))
    bank.ingest()
    bank.cli("allocate")


SIXTY_WITH_NO_COOLER = [[f"P{n}", 1000, 0, "", ""] for n in range(60)]


@pytest.mark.parametrize(
    ("others", "dairy_lb"),
    [
        ([["Big", 1000, "", "", ""]], 50),  # The one with a cooler is made up with rice.
        ([["Big", 1000, "", "", ""]], 102),  # It gets a hair more than the rest.
        ([], 500),  # The dairy is left, so each would get more with a cooler.
    ],
)
def test_agencies_at_the_common_share_are_not_told_that_they_lack_a_cooler(bank, others, dairy_lb):
    allocate(bank, SIXTY_WITH_NO_COOLER + others, [[6090, "Rice", ""], [dairy_lb, "Dairy", ""]])
    assert reasons(bank)["P0"].endswith("Its pounds are of food that needs no cooler.")
    assert "has no cooler" not in page_text(bank)
    assert not re.search("Held back|Storage holds back", page_text(bank))
    assert bank.json("query", "storage_bottlenecks") == []


def test_only_the_limit_that_costs_an_agency_food_is_said_to_hold_it_back(bank):
    census = [
        ["NoCooler", 1000, 0, "", ""],
        *([f"Usual{n}", 1000, "", "", ""] for n in range(3)),
        ["Tefap", 1000, "", "", "TEFAP"],
    ]
    allocate(bank, census, [[100, "Rice", ""], [302, "Dairy", ""], [500, "Rice", "TEFAP"]])
    assert reasons(bank)["NoCooler"].endswith("Held back: it does not take TEFAP.")
    assert "Programs hold back 4 agencies" in page_text(bank)


def test_an_agency_that_gets_less_for_want_of_a_cooler_is_told_so(bank):
    census = [*SIXTY_WITH_NO_COOLER, ["Big", 1000, "", "", ""]]
    allocate(bank, census, [[6000, "Rice", ""], [500, "Dairy", ""]])
    assert reasons(bank)["P0"].endswith("Held back: it has no cooler.")
    assert "Storage holds back 60 agencies" in page_text(bank)


def test_an_agency_that_left_during_the_month_is_told_so(bank):
    bank.with_march().cli("round", "--through", "2024-03-10")
    census = bank.home / "inbox/census/agencies.csv"
    census.write_text(census.read_text().replace("S,South,Ash,20,1000,900\n", ""))
    bank.ingest()
    bank.cli("allocate")
    assert "of need" in reasons(bank)["S"]
    assert "It left the census during the month." in reasons(bank)["S"]
    assert not re.search("no need|gives nothing|unshipped", page_text(bank))


def test_one_gain_that_any_of_many_freezers_would_bring_is_advised_once(bank):
    census = [[f"P{n:02}", 1000 + n, "", 10, ""] for n in range(12)]
    allocate(bank, census, [[1200, "Rice", ""], [420, "Meat", ""]])
    assert bank.column("select shipped_gain_lb from capacity_advice") == [300] * 10
    page = (bank.home / "reports/2024-03/report.html").read_text("utf-8")
    (row,) = re.findall("<tr><td>(.*)", page.partition('id="advice"')[2].partition("</table>")[0])
    without_links = re.sub("</?a\\b.*?>", "", row)
    assert re.match(r"Any one of (P\d\d, ){9}P\d\d</td>.*freezer.*<td>300</td></tr>", without_links)


def test_an_approved_month_has_nothing_still_to_ship(bank):
    bank.with_kinds().cli("round", "--through", "2024-03-10")
    bank.cli("allocate")
    assert "300 lb are still to ship" in page_text(bank)
    bank.cli("approve", "2024-03")
    assert "Earlier rounds sent 300 lb of that, and the last round 300 lb." in page_text(bank)
    assert "still to ship" not in page_text(bank).lower()


def test_left_means_the_same_pounds_wherever_it_stands(bank):
    """Of the 500 lb that are not allocated, 400 lb of dairy expire and 100 lb of rice are left."""
    bank.configure("by_kind = true\ncarry_over = true\n")
    bank.put("census/a.csv", "agency,demand_lb,chilled_capacity_lb\nNorth,200,0\n")
    bank.put("donations/a.csv", "date,pounds,category\n2024-03-01,300,Rice\n2024-03-01,400,Dairy\n")
    bank.cli("round", "--through", "2024-03-03")
    bank.cli("allocate")
    assert "400 lb expired, and 100 lb are left." in page_text(bank)
    assert "All 700 200 400 100" in page_text(bank)
    status = bank.cli("status").stdout
    assert re.search(r"Left lb(?s:.*)2024-03 .* 700 +100 ", status)
    assert "2024-03 no-waste 700 100 400 " in page_text(bank, "index.html")


def test_rounding_leaves_one_figure_for_what_is_left(bank):
    """The policy allocates 3 x 333 lb of 2,000, and orders in steps of 50 lb come to 950."""
    bank.configure('policy = "equitable"\nround_to_lb = 50\n')
    bank.put("census/a.csv", "agency,demand_lb,capacity_lb\nA,1000,333\nB,1000,\nC,1000,\n")
    bank.put("donations/a.csv", "date,pounds\n2024-03-01,2000\n")
    bank.ingest()
    assert re.search(r"2024-03 .* 2,000 +1,050 ", bank.cli("allocate").stdout)
    text = page_text(bank)
    assert "and 1,050 lb are left." in text
    assert "This policy leaves 1,050 lb unshipped" in text
    assert "2,000 1,050 " in page_text(bank, "index.html")
    page = (bank.home / "reports/2024-03/report.html").read_text("utf-8")
    assert re.search(r'"chosen":true.*?"leftover":"(.*?)"', page)[1] == "1,050 lb"


def test_food_withdrawn_after_it_shipped_is_not_in_stock(bank):
    bank.with_kinds().cli("round", "--through", "2024-03-20")
    path = bank.home / "inbox/donations/march.csv"
    path.write_text(path.read_text().replace(",300,", ",100,"))
    bank.ingest()
    said = bank.cli("allocate").stdout + page_text(bank)
    assert bank.column("select sum(short_lb) from stock_ledger") == [200]
    assert "Of 400 lb donated, 600 lb ship to 3 agencies, and nothing is left." in said
    assert "200 lb were returned or withdrawn after they had shipped." in said
    assert not re.search("lb more in stock|With stock", said)


def test_the_history_links_to_this_weeks_slips_from_the_first_round_on(bank):
    def links():
        page = (bank.home / "reports/index.html").read_text("utf-8")
        found = re.findall(r'href="([^"]*pick-slips.html)"', page)
        assert all((bank.home / "reports" / address).is_file() for address in found)
        return [address.removesuffix("/pick-slips.html") for address in found]

    bank.with_kinds().cli("round", "--through", "2024-03-10")
    assert links() == ["2024-03/round-1"]
    assert "No month has been closed yet" in page_text(bank, "index.html")
    bank.cli("round", "--cancel")
    assert not (bank.home / "reports/index.html").exists()
    bank.cli("round", "--through", "2024-03-10")
    bank.put("donations/april.csv", "date,pounds,category\n2024-04-02,90,Rice\n")
    bank.cli("round", "--through", "2024-04-07")
    assert links() == ["2024-04/round-1", "2024-03"]
    bank.cli("round", "--through", "2024-04-14")
    assert links() == ["2024-04/round-2"]


def test_a_round_within_a_month_does_not_draw_the_history_again(bank):
    days = ("2024-02-02", "2024-03-02", "2024-04-02")
    bank.with_march().put("donations/march.csv", as_text([["date", "lb"], *([d, 9] for d in days)]))
    bank.ingest()
    for month in ("2024-02", "2024-03"):
        bank.cli("allocate", "--period", month)
    bank.cli("round", "--through", "2024-04-07")
    command = ["-X", "importtime", "-m", "foodbank", "round", "--through", "2024-04-14"]
    done = subprocess.run([sys.executable, *command], cwd=bank.home, capture_output=True, text=True)
    page = (bank.home / "reports/index.html").read_text("utf-8")
    assert ("round-2/pick-slips.html" in page, page.count("<svg")) == (True, 2)
    assert "matplotlib" not in done.stderr


@pytest.mark.parametrize(
    ("supply", "words"),
    [(0, "no food"), (200, "equal shares fit"), (1000, " yes "), (9000, "enough for all")],
)
def test_a_trade_off_is_named_in_plain_words(bank, supply, words):
    bank.with_march().put("donations/march.csv", f"date,pounds\n2024-03-01,{supply}\n")
    bank.ingest()
    printed = bank.cli("allocate").stdout
    assert words in printed
    assert "utiloquity how alike their workloads are" in printed
    shown = printed + page_text(bank) + page_text(bank, "index.html")
    assert not re.search("regime|utopian|abundant|constrained|no-supply|frontier", shown, re.I)
