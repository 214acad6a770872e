"""What the page of counties, the sheet and the other reports say of counties."""

import csv
import math
import runpy
from datetime import date

import pandas as pd
import pytest
from demos import demo
from support import ROOT, page_text

from foodbank.planning.counties.advice import county_advice
from foodbank.records import CountyMonth
from foodbank.report.counties.artifact import scorecard_artifact
from foodbank.report.counties.findings import findings
from foodbank.report.counties.outlines import WIDTH, outlines_of
from foodbank.report.counties.scorecard import Scorecard, county_scores

MONTHS = [
    CountyMonth(date(2024, month, 1), True, 1.2, None, None, 0.7, 0.9, "") for month in (1, 2)
]


def card_of(pounds, capacity_lb=None, agencies=1, goal=None):
    """Return two months of Ash and Elm, with 100 people each, who get 4,000 lb together."""
    year = pd.DataFrame(
        {
            "fips": None,
            "size": 100.0,
            "counted_lb": [pounds, 4000.0 - pounds],
            "agencies": [agencies, 1],
            "capacity_lb": [capacity_lb, None],
        },
        ["Ash", "Elm"],
    )
    return Scorecard(MONTHS, county_scores(year, 2), [], True, 2, goal)


@pytest.mark.parametrize(
    ("card", "words"),
    [
        (
            card_of(1000, 1000),
            "50% of the area's mean, and is 1,000 lb short. Moving food can mend that:",
        ),
        (card_of(1000), "Moving food can mend that if its agencies can take 1,000 lb a month."),
        (card_of(1000, 800), "can mend 600 lb of that, since its agencies can take only 800 lb a"),
        (card_of(1000, 800), "For the rest it needs 200 lb a month more capacity."),
        (
            card_of(1000, 500),
            "cannot mend that: its agencies are full at 500 lb a month. It needs 500",
        ),
        (card_of(0, 0, 0), "It got nothing, and is 2,000 lb short"),
        (card_of(0, 0, 0), "it has no agency. It needs a first one, for 1,000 lb a month."),
        (card_of(500, 0, 0), "it has no agency now. It needs a new one"),
        (card_of(1700), "No county is clearly behind. The lowest, Ash, got 85%"),
        (card_of(2000), "No county is behind"),
    ],
)
def test_the_page_says_who_is_furthest_behind_by_how_much_and_what_would_mend_it(card, words):
    assert words in findings(card)[1]


def test_a_goal_says_whether_the_area_had_food_enough():
    assert findings(card_of(1000, goal=15))[-1] == (
        "1 of the 2 counties reached the goal of 15 lb per person for 2 months. The other lacks "
        "500 lb, though the area had food enough for all to reach it."
    )
    assert "takes 3,000 lb more than the area had" in findings(card_of(1000, goal=35))[-1]
    assert (
        "| Ash | 1,000 | 10 | 50% | 1,000 | Food |"
        in scorecard_artifact(card_of(1000, 1000)).content
    )


def test_advice_is_the_capacity_at_which_a_county_gets_its_whole_share():
    counties = pd.DataFrame(
        {
            "county": ["Ash", "Elm", "Oak"],
            "agencies": [1, 1, 0],
            "demand_lb": 1000.0,
            "capacity_lb": [100, math.nan, 0],
        }
    )
    advice = county_advice(counties, 600)
    assert [(each.county, each.extra_capacity_lb) for each in advice] == [
        ("Oak", pytest.approx(250)),
        ("Ash", pytest.approx(200)),
    ]
    assert advice[0].equity_gain == pytest.approx(5 / 6 - 4 / 9)


def test_the_map_has_north_at_the_top_and_leaves_out_what_has_no_outline():
    rabun, oconee, towns, capitol_region = "13241", "13219", "13281", "09110"
    picture = outlines_of([rabun, oconee, towns, capitol_region])
    at = picture.counties
    assert set(at) == {rabun, oconee, towns}
    assert 0 < at[rabun].y < at[oconee].y < picture.height and 0 < at[towns].x < at[rabun].x < WIDTH


def test_the_demos_files_are_what_their_script_makes():
    script = runpy.run_path(ROOT / "scripts/make_county_example.py")
    for name, text in script["files"]().items():
        assert (script["EXAMPLE"] / name).read_text() == text


def test_the_demo_shows_each_cure_and_its_reasons_speak_of_the_county():
    bank = demo("counties")
    assert bank.printed["warnings"] == []
    needs = {row["county"]: row["needs"] for row in bank.json("status")["counties"]["rows"]}
    assert [needs[name] for name in ("Jones", "Greene", "Halifax", "Pitt")] == [
        "An agency",
        "Capacity",
        "Food",
        None,
    ]
    month = page_text(bank, "2024-10/report.html")
    assert "Jones needs a first agency" in month and "counties: Greene (" in month

    with (bank.home / "reports/2024-10/allocations.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    first, second = (row for row in rows if row["county"] == "Greene")
    pounds = float(first["allocated_lb"]) + float(second["allocated_lb"])
    part = float(first["allocated_lb"]) / pounds
    assert (
        f"Greene gets {pounds / 3786:.2f}".rstrip("0")
        + f" lb per person in need, and this agency gets {part:.1%} of that. Held at its capacity"
    ) in first["reason"]
    assert "Martin gets" in rows[-1]["reason"] and "Bertie gets" in rows[-1]["reason"]


@pytest.mark.slow
def test_the_page_needs_no_network_and_fits_a_phone(page):
    address = (demo("counties").home / "reports/counties.html").as_uri()
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(address)
    assert page.faults == [] and page.requests_made == [address]
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    assert page.locator(".area-map .county").count() == page.locator("#ranked > div").count() == 14
    page.locator("#fips-37079").click()
    assert page.locator(":target h3").inner_text() == "Greene"
