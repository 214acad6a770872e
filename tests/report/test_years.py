"""A year's page and workbook, and `compare` over several months."""

import re

import openpyxl
import pytest
from support import CENSUS, Bank, page_text

from foodbank.errors import SettingsError
from foodbank.settings import Settings

# No-waste gives North 100 lb each month. South and West get a third and two thirds of the rest.
RECEIPTS = """date,pounds
2023-06-10,400
2023-07-10,400
2024-06-10,1000
2024-07-10,1300
2024-08-10,3000
"""


def sheets(bank, name):
    book = openpyxl.load_workbook(bank.home / f"reports/years/{name}.xlsx")
    return {sheet.title: [list(row) for row in sheet.values][1:] for sheet in book}


def years(bank):
    return sorted(path.name for path in bank.home.glob("reports/years/[!.]*"))


@pytest.fixture(scope="module")
def two_summers(tmp_path_factory):
    bank = Bank(tmp_path_factory.mktemp("years"))
    bank.put("census/a.csv", CENSUS)
    bank.put("donations/a.csv", RECEIPTS)
    bank.ingest()
    bank.cli("allocate")
    return bank


def test_a_year_has_its_pounds_meals_equity_counties_and_losses(two_summers):
    book = sheets(two_summers, 2024)
    figures = {name: values for name, *values in book["Year"]}
    assert figures["Months"] == [3, 2]
    assert figures["Donated (lb)"] == [5300, 800]
    assert figures["Meals"] == pytest.approx([4800 / 1.2, 800 / 1.2])
    # Fill rates of 300 / 3,000, 1,600 / 3,000 and 2,900 / 6,000.
    assert figures["Equity as planned"] == pytest.approx([1 - 2 * 2600 / (3 * 6700), 1])
    assert figures["Equity at best"][0] == pytest.approx(1 - 2 * 0.4 / (3 * 1.1))
    assert [row[:4] for row in book["Counties"]] == [["Ash", 2, 6000, 1900], ["Elm", 1, 6000, 2900]]
    assert book["Losses"] == [["Left at a month's end, and not carried over", 500]]
    text = page_text(two_summers, "years/2024.html")
    assert "4,800 lb were ordered for 3 agencies, which is 4,000 meals." in text
    assert "only 2 of these 3 months are stored, so the sums cannot be compared" in text


def test_a_year_shows_each_policy_and_where_capacity_would_have_helped(two_summers):
    book = sheets(two_summers, 2024)
    # August has enough for all, so every policy ships its 2,500 lb.
    assert {row[0]: row[1] for row in book["Policies"]} == {
        "efficient": 4800,
        "no-waste": 4800,
        "equitable": 400 + 400 + 2500,
        "spreadsheet": 850 + 1075 + 2350,
    }
    assert book["Capacity"][0][:7] == pytest.approx(["N", "North", None, 3, 650, 1025, 500])


def test_compare_sums_a_range_of_months(two_summers):
    found = two_summers.json("compare", "--from", "2024-06", "--to", "2024-07", "equitable")
    assert (found["periods"], found["supply_lb"]) == (["2024-06-01", "2024-07-01"], 2300)
    assert [list(row.values()) for row in found["agencies"]] == [
        ["N", "North", 200, 200, 200],
        ["S", "South", 200, 575, 700],
        ["W", "West", 400, 1150, 1400],
    ]
    equitable = found["policies"][0]
    assert (equitable["leftover_lb"], equitable["equity"]) == (1500, 1)
    assert (
        "5 months from 2023-06 to 2024-08" in two_summers.cli("compare", "--to", "2030-01").stdout
    )


def test_compare_says_what_is_wrong_with_its_months(two_summers):
    def refusal(*flags, status=2):
        return two_summers.cli("compare", *flags, status=status).stderr

    assert "Give --period for one month, or --from" in refusal()
    assert "Give --period" in refusal("--period", "2024-06", "--to", "2024-07")
    assert "Swap" in refusal("--from", "2024-07", "--to", "2024-06")
    assert "No month in that range" in refusal("--from", "2025-01", status=1)


def test_the_fiscal_year_starts_where_the_setting_says_and_other_years_go(bank):
    bank.put("census/a.csv", CENSUS)
    bank.put("donations/a.csv", "date,pounds\n2023-07-10,400\n2024-07-10,500\n")
    bank.configure('fiscal_year_start = "July"\n')
    bank.ingest()
    bank.cli("allocate")
    assert years(bank) == ["2023-2024.html", "2023-2024.xlsx", "2024-2025.html", "2024-2025.xlsx"]
    assert "It is 25.0% more than a year before." in page_text(bank, "years/2024-2025.html")
    bank.configure("")
    bank.cli("allocate")
    assert years(bank) == ["2023.html", "2023.xlsx", "2024.html", "2024.xlsx"]


@pytest.mark.parametrize("month", ["0", "13", '"Juli"', "true", "7.5"])
def test_a_fiscal_year_must_start_in_a_month(tmp_path, month):
    (tmp_path / "foodbank.toml").write_text(f"fiscal_year_start = {month}")
    with pytest.raises(SettingsError, match=r'fiscal_year_start.*such as 7 or "July"'):
        Settings.load(tmp_path / "foodbank.toml")


def test_a_year_needs_only_shipments(bank):
    bank.put("shipments/a.csv", "date,agency_id,pounds\n2024-03-05,S,700\n2024-03-06,W,500\n")
    bank.ingest()
    bank.cli("allocate")
    assert "1,200 lb went to 2 agencies, which is 1,000 meals." in page_text(
        bank, "years/2024.html"
    )
    bank.put("census/a.csv", CENSUS)
    bank.ingest()
    bank.cli("allocate")
    book = sheets(bank, 2024)
    figures = dict(book["Year"])
    assert figures["Equity as planned"] is None
    assert figures["Equity as shipped"] == pytest.approx(1 - 1.4 / (3 * 0.95))
    assert {row[0]: row[1] for row in book["Policies"]}["equitable"] == 400
    assert book["Capacity"][0][:5] == ["N", "North", None, 1, 200]


def test_a_year_says_which_of_its_months_a_figure_is_of(bank):
    bank.put("shipments/a.csv", "date,agency_id,pounds\n2024-02-05,S,200\n")
    bank.put("census/2024-03.csv", CENSUS)
    bank.put("donations/a.csv", "date,pounds\n2024-03-01,1000\n")
    bank.ingest()
    bank.cli("allocate")
    text = page_text(bank, "years/2024.html")
    assert "1,200 lb went to 3 agencies" in text
    assert "In the 1 month with a census, the food met 25.0% of" in text
    assert "could have reached 0.8095" in text


def test_with_county_need_a_year_has_pounds_per_person_also_for_a_county_with_none(bank):
    bank.put("need/a.csv", "county,people\nAsh,10\nElm,40\nOak,5\n")
    bank.configure('counties = ["Ash", "Elm", "Oak"]\n')
    bank.with_march().ingest()
    bank.cli("allocate")
    rates = [(row[0], row[-1]) for row in sheets(bank, 2024)["Counties"]]
    assert rates == [("Oak", 0), ("Elm", 15), ("Ash", 40)]
    assert "Equity between counties" in page_text(bank, "years/2024.html")


def test_months_with_no_food_no_need_or_only_returns_still_have_their_pages(bank):
    bank.put("census/2023-01.csv", CENSUS)
    bank.put("census/2024-02.csv", "agency_id,demand_lb,capacity_lb\nN,0,\nS,100,0\n")
    bank.put("census/2024-03.csv", "agency_id,demand_lb\nN,100\nE,100\n")
    receipts = "2023-01-01,0\n2024-01-01,0\n2024-02-01,50\n2024-03-01,50\n"
    bank.put("donations/a.csv", f"date,pounds\n{receipts}")
    sent = "2024-02-05,N,30\n2024-02-06,X,30\n2024-03-05,N,9\n2024-04-05,X,-20\n2024-05-05,X,5\n"
    bank.put("shipments/a.csv", f"date,agency_id,pounds\n{sent}")
    bank.ingest()
    bank.cli("allocate")
    assert "0 lb were ordered for 0 agencies" in page_text(bank, "years/2023.html")
    assert "54 lb went to 2 agencies" in page_text(bank, "years/2024.html")
    for path in bank.home.glob("reports/[ay]*/*.html"):
        text = page_text(bank, path.relative_to(bank.home / "reports"))
        assert not re.search(r"\b(nan|inf|None)\b", text), text
