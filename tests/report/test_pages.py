"""The pages in a real browser."""

import tomllib

import pytest
from savers import as_text
from support import EXAMPLE_CENSUS, HOSTILE_NAMES

pytestmark = pytest.mark.slow


def visit(page, bank, name):
    page.goto((bank.home / "reports" / name).as_uri())


def column(page, number):
    return page.locator(f"#agencies tbody tr:visible td:nth-child({number})").all_inner_texts()


def names(page):
    return page.locator("#agencies tbody tr:visible td > span:first-child").all_inner_texts()


def assert_quiet_and_fit_for_a_phone(page):
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert page.faults == []
    assert [url for url in page.requests_made if not url.startswith(("file:", "data:"))] == []


def test_the_slider_shows_what_plan_gives_at_its_setting(example, page):
    example.cli("report", "--period", "2020-10")
    visit(page, example, "2020-10/report.html")
    stored, slider = column(page, 5), page.locator("#slider")
    assert page.inner_text("#setting") == 'policy = "no-waste"'
    slider.press("Home")
    seen = set()
    for _ in range(int(slider.get_attribute("max")) + 1):
        ((setting, value),) = tomllib.loads(page.inner_text("#setting")).items()
        month = (EXAMPLE_CENSUS, "--supply", 2_838_584, "--period", "2020-10")
        plan = example.json("plan", *month, f"--{setting}", value)
        assert column(page, 5) == [f"{row['order_lb']:,.0f}" for row in plan["allocations"]]
        assert column(page, 6) == [f"{row['fill_rate']:.1%}" for row in plan["allocations"]]
        for kpi, form in (("efficiency", ".1%"), ("equity", ".4f"), ("utiloquity", ".4f")):
            assert page.inner_text(f"#{kpi}") == format(plan["kpis"][kpi], form)
        seen.add(value)
        slider.press("ArrowRight")
    assert len(seen) == 34
    page.click("#back")
    assert column(page, 5) == stored
    assert_quiet_and_fit_for_a_phone(page)


def test_the_table_sorts_by_number_and_can_be_searched(example, page):
    example.cli("report", "--period", "2020-10")
    visit(page, example, "2020-10/report.html")
    page.click("#agencies th:nth-child(5)")
    pounds = [int(lb.replace(",", "")) for lb in column(page, 5)]
    assert pounds == sorted(pounds)
    page.fill("#search", "wake")
    assert names(page) == ["Wake County"]


def test_users_text_stays_text_in_the_pages(bank, page):
    rows = [[name, name, 1000, 100 * n] for n, name in enumerate(HOSTILE_NAMES, start=1)]
    bank.with_march().put("census/agencies.csv", "agency,people\n</script><b>gone,1\n")
    bank.put("census/<i>2024-03.csv", as_text([["agency", "county", "demand", "capacity"], *rows]))
    bank.put("donations/march.csv", "date,pounds\n2024-03-01,800\n")
    bank.run()
    bank.cli("approve", "2024-03", "--by", "<u>director")
    for name in ("index.html", "2024-03/report.html"):
        visit(page, bank, name)
        assert all(hostile in page.inner_text("main") for hostile in HOSTILE_NAMES)
        assert page.locator("img, u").count() == 0
    assert sorted(names(page)) == sorted(HOSTILE_NAMES)
    for text in ("</script><b>gone", "<i>2024-03.csv", "<u>director"):
        assert text in page.inner_text("main")
    assert_quiet_and_fit_for_a_phone(page)


@pytest.mark.parametrize(
    ("supply", "words"),
    [
        (0, "nothing to ship"),
        (200, "Every agency can handle an equal share"),
        (9000, "There is enough for all"),
    ],
)
def test_a_month_with_no_trade_off_says_so(bank, page, supply, words):
    bank.with_march().put("donations/march.csv", f"date,pounds\n2024-03-01,{supply}\n")
    bank.run()
    bank.cli("report")
    visit(page, bank, "index.html")
    assert_quiet_and_fit_for_a_phone(page)
    page.click("text=March 2024")
    assert words in page.inner_text(".lead")
    assert page.locator("#slider").count() == 0
    assert_quiet_and_fit_for_a_phone(page)


def test_the_page_of_2000_agencies_stays_under_3_mb(bank, page):
    rows = [
        [f"Community Pantry No. {n}", 3000 + n * 7, 9000 + n * 7919 % 99_000] for n in range(2000)
    ]
    bank.put("census/a.csv", as_text([["agency", "people", "capacity"], *rows]))
    bank.put("donations/a.csv", "date,pounds\n2024-03-01,90000000\n")
    bank.run()
    bank.cli("report")
    assert (bank.home / "reports/2024-03/report.html").stat().st_size < 3_000_000
    visit(page, bank, "2024-03/report.html")
    assert 30 < int(page.get_attribute("#slider", "max")) < 40
    page.press("#slider", "End")
    assert set(column(page, 6)) == {f"{min(row[2] / row[1] / 37.2 for row in rows):.1%}"}
    assert_quiet_and_fit_for_a_phone(page)


def test_a_month_of_rounds_shows_its_rounds_its_kinds_and_what_is_still_to_ship(bank, page):
    bank.with_kinds().cli("round", "--through", "2024-03-10")
    bank.cli("allocate")
    visit(page, bank, "2024-03/report.html")
    assert "Earlier rounds sent 300 lb of that, and 300 lb are still to ship" in page.inner_text(
        ".lead"
    )
    assert page.locator("#rounds td:nth-child(3)").all_inner_texts() == ["300", "300"]
    assert page.locator("#ledger tbody td:first-child").all_inner_texts() == [
        "dry",
        "dry (TEFAP)",
        "frozen",
    ]
    assert page.locator("#counties td:nth-child(4)").all_inner_texts() == ["325", "275"]
    assert column(page, 9) == ["0", "225", "75"]
    assert_quiet_and_fit_for_a_phone(page)


def test_each_agency_prints_on_a_slip_of_its_own_with_its_name_as_text(bank, page):
    rows = [[name, 1000, 0 if at else ""] for at, name in enumerate(HOSTILE_NAMES)]
    bank.with_kinds().put(
        "census/agencies.csv", as_text([["agency", "demand_lb", "frozen_capacity_lb"], *rows])
    )
    bank.ingest()
    bank.cli("allocate")
    visit(page, bank, "2024-03/pick-slips.html")
    assert page.locator(".slip h2").all_inner_texts() == sorted(HOSTILE_NAMES)
    assert page.inner_text("main").count("has no freezer") == 3
    assert page.pdf().count(b"/Type /Page\n") == len(HOSTILE_NAMES)
    assert_quiet_and_fit_for_a_phone(page)
