"""Each run keeps a page for every agency, which says why its pounds changed."""

import re
from pathlib import Path, PureWindowsPath

import pytest
from support import CENSUS, MARCH, Bank, page_text

from foodbank.report.agencies import directory
from foodbank.report.agencies.addresses import file_name, file_names

DEVICES = ["CON", "con", "Prn", "AUX", "nul", "COM1", "lpt9", "COM¹", "CON.txt", "NUL ", "CONIN$"]


def run(bank, *flags):
    bank.ingest()
    written = bank.json("allocate", *flags)["reports"]
    return {Path(path).relative_to(bank.home / "reports").as_posix() for path in written}


def pages(bank):
    return {path.name for path in bank.home.glob("reports/agencies/*.html")}


@pytest.fixture(scope="module")
def falling(tmp_path_factory):
    """South gets 300 lb in March, and less in each month after it, for another cause."""
    bank = Bank(tmp_path_factory.mktemp("falling")).with_march()
    bank.configure('name = "Ash & Elm <Food> Bank"\n')
    later = (f"2024-{month:02}-01,700" for month in range(4, 8))
    bank.put("donations/later.csv", "\n".join(["date,pounds", *later]))
    smaller = CENSUS.replace("20,1000,900", "10,500,900")
    bank.put("census/2024-05.csv", smaller)
    bank.put("census/2024-06.csv", smaller.replace("500,900", "500,100"))
    bank.run()
    run(bank, "--period", "2024-07", "--policy", "equitable")
    return bank


def test_each_falling_month_names_its_own_cause(falling):
    months = falling.json("agency", "S")["months"]
    assert [month["change_lb"] for month in months] == [None, -100, -80, -20, -50]
    assert [month["why"] for month in months[1:]] == [
        "Less food came: 700 lb in all, against 1,000 (−100 lb).",
        "Its need fell from 20 to 10 people (−80 lb).",
        "Its capacity fell from 900 to 100 lb (−20 lb). "
        "Held at its capacity; the others get 25.0%.",
        "The policy changed from no-waste to equitable (−50 lb).",
    ]


def test_the_page_opens_with_the_latest_change_is_dated_and_names_no_other_agency(falling):
    text = page_text(falling, "agencies/W.html")
    assert text.startswith("West · Ash & Elm <Food> Bank")
    assert "July 2024: 200 lb ordered That is 300 lb less than in June. The cause: The pol" in text
    assert "Other agencies' needs or capacities changed (+80 lb)." in text
    assert re.search(r"Last changed on \d+ \w+ \d{4}", text)
    assert "North" not in text
    assert "South" not in text


def test_the_reason_knows_of_minimums_of_county_need_and_of_the_reserve(bank):
    def first_causes(agency_id):
        months = bank.json("agency", agency_id)["months"][1:]
        return [month["causes"][0]["words"] for month in months]

    census = "agency_id,county,demand_lb,minimum_lb\nS,Ash,9000,{}\nW,Elm,9000,\n"
    for month, minimum_lb in (("03", ""), ("04", 700), ("05", "")):
        bank.put(f"census/2024-{month}.csv", census.format(minimum_lb))
    bank.put("need/a.csv", "county,people\nAsh,100\nElm,300\n")
    by_county, held = (
        'need_by = "county"\n',
        "by_kind = true\ncarry_over = true\nspread_months = 3\n",
    )
    months = {3: "", 4: "", 5: "", 6: by_county, 7: by_county + held}
    for month, settings in months.items():
        bank.configure(settings)
        pounds = 4000 if month == 7 else 1000
        bank.put(
            f"donations/{month}.csv", f"date,pounds,category\n2024-0{month}-01,{pounds},Rice\n"
        )
        bank.run()
    assert first_causes("S")[:3] == [
        "It now has a minimum of 700 lb",
        "It no longer has its minimum of 700 lb",
        "Food is now shared by each county's need",
    ]
    assert first_causes("W")[0] == "The minimums that other agencies are promised changed"
    july = bank.json("agency", "W")["months"][-1]["causes"]
    assert [(each["cause"], each["pounds"]) for each in july] == [
        ("food", 2250),
        ("reserve", -1500),
    ]


def test_the_first_allocation_is_set_against_the_shipments_of_a_month_with_no_census(bank):
    bank.put("shipments/a.csv", "date,agency_id,pounds\n2024-02-05,S,1200\n2024-02-06,W,800\n")
    bank.put("census/2024-03.csv", CENSUS)
    bank.put("donations/march.csv", MARCH)
    bank.run()
    assert bank.json("agency", "S")["months"][-1]["why"] == (
        "Less food went out: 1,000 lb in all, against 2,000 (−600 lb). Food is now shared by need, "
        "and its share of all the food fell from 60.0% to 30.0% (−300 lb)."
    )


def test_a_page_follows_its_month_and_only_pages_that_change_are_written(bank):
    assert {f"agencies/{each}.html" for each in "NSW"} < run(bank.with_march())
    assert run(bank) == set()
    # The month is allocated again, and only South's page has anything new to say.
    bank.put("census/agencies.csv", CENSUS.replace("South,Ash", "South,Oak"))
    assert {path for path in run(bank) if "agencies/" in path} == {"agencies/S.html"}
    bank.put("donations/march.csv", MARCH.replace("600", "300"))
    run(bank)
    assert "March 2024: 400 lb ordered" in page_text(bank, "agencies/W.html")


def test_an_agency_that_no_month_lists_any_more_loses_its_page(bank):
    run(bank.with_march())
    (bank.home / "reports/agencies/notes.html").write_text("Someone's own")
    bank.put("census/agencies.csv", CENSUS.replace("N,North,Ash,10,1000,100\n", ""))
    run(bank)
    assert pages(bank) == {"S.html", "W.html", "notes.html"}


def test_with_too_many_agencies_a_page_is_asked_for_and_goes_once_it_is_stale(bank, monkeypatch):
    monkeypatch.setattr(directory, "MOST_PAGES", 3)
    run(bank.with_march())
    bank.put("census/agencies.csv", CENSUS + "E,East,Elm,5,500,500\n")
    run(bank)
    assert pages(bank) == set()
    assert "agencies/" not in (bank.home / "reports/2024-03/report.html").read_text()
    assert "run foodbank agency ID" in page_text(bank, "agencies.html")
    bank.cli("agency", "W")
    run(bank)
    assert pages(bank) == {"W.html"}
    bank.put("donations/march.csv", MARCH.replace("600", "300"))
    run(bank)
    assert pages(bank) == set()


def test_a_page_of_chosen_months_is_put_back_by_the_next_run(falling):
    falling.cli("agency", "N", "--to", "2024-04")
    assert "July" not in page_text(falling, "agencies/N.html")
    assert run(falling) == {"agencies/N.html"}
    assert "July" in page_text(falling, "agencies/N.html")


def test_no_agency_gets_a_file_name_that_windows_reserves(bank):
    bank.put("census/a.csv", "agency_id,demand_lb\nCON,10\nlpt1,10\n")
    bank.put("donations/a.csv", MARCH)
    bank.run()
    for agency_id in ("CON", "lpt1"):
        (path,) = bank.json("agency", agency_id)["reports"]
        assert not PureWindowsPath(Path(path).name).is_reserved()


def test_file_names_suit_windows_and_an_ordinary_id_keeps_its_own():
    names = file_names([*DEVICES, "ab", "AB", "CONE", "COM10", "0042"])
    assert [each for each in DEVICES if PureWindowsPath(file_name(each)).is_reserved()] == []
    assert len({name.lower() for name in names.values()}) == len(names)
    assert [names[each] for each in ("CONE", "COM10", "0042")] == [
        "CONE.html",
        "COM10.html",
        "0042.html",
    ]


def test_a_month_that_is_reopened_still_says_that_its_supply_has_changed(bank):
    bank.with_march().run()
    bank.cli("approve", "2024-03")
    bank.put("donations/late.csv", "date,pounds\n2024-03-30,250\n")
    run(bank)
    assert "the supply has risen by 250 lb. The month is approved" in page_text(bank)
    bank.cli("reopen", "2024-03")
    assert "the supply has risen by 250 lb. The next run allocates" in page_text(bank)
    run(bank)
    assert "Since this allocation" not in page_text(bank)
