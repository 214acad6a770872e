"""The demos' reports as one site: every link holds, and people's questions have answers."""

import re
import shutil
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from demos import DEMOS, demo
from support import Bank

pytestmark = pytest.mark.slow
WIDTHS = {"desktop": 1280, "phone": 390}
HEIGHT = 800
on_both_screens = pytest.mark.parametrize("width", WIDTHS.values(), ids=WIDTHS)


class Links(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.path, self.addresses, self.menu, self.ids, self.is_in_menu = path, [], [], set(), False
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        self.ids.add(attributes.get("id"))
        self.is_in_menu |= tag == "nav" and attributes.get("aria-label") == "Site"
        if tag == "a":
            address = urlsplit(attributes["href"])
            assert not address.netloc, self.path
            file = (self.path.parent / unquote(address.path or self.path.name)).resolve()
            self.addresses.append((file, unquote(address.fragment)))
            if self.is_in_menu:
                self.menu.append(file)

    def handle_endtag(self, tag):
        self.is_in_menu &= tag != "nav"


@pytest.mark.parametrize("name", DEMOS)
def test_every_page_has_the_same_menu_no_broken_link_and_a_way_from_the_index(name):
    reports = (demo(name).home / "reports").resolve()
    pages = {path: Links(path) for path in reports.rglob("*.html")}
    index = reports / "index.html"
    assert len(pages[index].menu) >= 3
    for path, links in pages.items():
        assert links.menu == pages[index].menu, path
        assert "\x01" not in path.read_text("utf-8"), path  # the mark of a name still to be linked
        for file, fragment in links.addresses:
            assert file.is_file(), (path, file)
            assert not fragment or fragment in pages[file].ids, (path, file, fragment)
    reached = {index}
    while (
        more := {file for path in reached & set(pages) for file, _ in pages[path].addresses}
        - reached
    ):
        reached |= more
    assert set(pages) <= reached


@pytest.mark.parametrize("name", DEMOS)
def test_a_run_with_nothing_new_rewrites_no_page(name, tmp_path):
    bank = Bank(shutil.copytree(demo(name).home, tmp_path / name))

    def files():
        return {path: path.stat().st_mtime_ns for path in bank.home.glob("reports/**/[!.]*.*")}

    before = files()
    bank.cli("ingest")
    assert bank.json("allocate")["reports"] == []
    assert files() == before


def ask(page, name, width, question):
    """Open a demo's index, and follow the link that asks the question."""
    page.set_viewport_size({"width": width, "height": HEIGHT})
    page.goto((demo(name).home / "reports/index.html").as_uri())
    assert_fits(page)
    page.get_by_role("link", name=question).click()
    assert_fits(page)


def assert_fits(page):
    page.wait_for_load_state()
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), page.url
    assert page.faults == []
    assert [url for url in page.requests_made if not url.startswith(("file:", "data:"))] == []


def assert_within_the_width(locator, width):
    box = locator.bounding_box()
    assert box["x"] >= 0
    assert box["x"] + box["width"] <= width


def sheets_of_paper(page):
    margin = dict.fromkeys(("top", "bottom", "left", "right"), "0.4in")
    return page.pdf(format="Letter", margin=margin).count(b"/Type /Page\n")


@on_both_screens
def test_an_agency_finds_why_it_got_less(page, width):
    ask(page, "monthly", width, "Why did we get less?")
    page.get_by_role("searchbox").fill("brunsw")
    page.locator("main a:visible").click()
    assert_fits(page)
    assert page.inner_text("h1") == "Brunswick County"
    cause = page.locator(".causes tr").first
    assert_within_the_width(cause, width)
    assert cause.bounding_box()["y"] < HEIGHT  # on the first screen
    july = page.locator("#months tr", has_text="Jul 2020").locator(".why")
    assert july.inner_text().startswith("Less food came: 2,604,200 lb in all, against 3,151,700")
    assert_within_the_width(july, width)
    assert sheets_of_paper(page) == 1


@on_both_screens
def test_a_pick_list_leads_to_its_agency_and_a_missed_one_is_named_there(page, width):
    ask(page, "warehouse", width, "Latest pick lists")
    name = page.locator(".sheet h2").first.inner_text()
    page.get_by_role("link", name=name).first.click()
    assert page.inner_text("h1") == name
    page.get_by_role("link", name="Agencies").click()
    page.get_by_role("link", name="Fern Valley Food Pantry").click()
    assert_fits(page)
    assert re.search(r"took only .* stayed owed to it", page.inner_text(".holds"))


@on_both_screens
def test_a_manager_finds_what_is_on_hand(page, width):
    ask(page, "warehouse", width, "What is on hand?")
    (on_hand_lb,) = demo("warehouse").column("select sum(on_hand_lb) from stock_on_hand")
    assert f"{on_hand_lb:,.0f}" in page.inner_text("#totals")
    page.get_by_role("link", name="Home").click()
    page.get_by_role("link", name="Day sheets").click()
    assert_fits(page)
    assert "Pull from the racks" in page.inner_text("main")


@on_both_screens
def test_a_board_member_finds_the_year(page, width):
    ask(page, "monthly", width, "How was our year?")
    page.get_by_role("link", name="2020").click()
    assert_fits(page)
    (ordered_lb,) = demo("monthly").column("select sum(order_lb) from monthly_kpis")
    assert f"{ordered_lb:,.0f} lb were ordered for 34 agencies" in page.inner_text(".lead")
    assert page.locator("#policies tbody tr").count() == 4
    assert sheets_of_paper(page) == 3
    with page.expect_download() as workbook:
        page.get_by_role("link", name="Workbook").click()
    assert Path(workbook.value.path()).read_bytes().startswith(b"PK")
    page.locator("#capacity a").first.click()
    assert "Held at its capacity" in page.inner_text(".holds")


@on_both_screens
def test_the_counties_and_the_plan_are_one_link_from_the_index(page, width):
    ask(page, "counties", width, "Is each county served fairly?")
    assert "per person" in page.inner_text("main")
    ask(page, "monthly", width, "What can we expect next month?")
    assert "January 2021" in page.inner_text("h1")


@pytest.mark.parametrize("name", DEMOS)
def test_one_page_of_every_kind_fits_a_phone(page, name):
    reports = demo(name).home / "reports"
    by_kind = {
        "agency" if path.parent.name == "agencies" else path.name: path
        for path in sorted(reports.rglob("*.html"))
    }
    page.set_viewport_size({"width": WIDTHS["phone"], "height": HEIGHT})
    for path in by_kind.values():
        page.goto(path.as_uri())
        assert_fits(page)


def test_the_county_table_follows_the_slider_and_says_so(bank, page):
    bank.with_march().run()
    bank.cli("report")
    page.goto((bank.home / "reports/2024-03/report.html").as_uri())

    def counties():
        rows = page.locator("#counties tbody tr").all()
        return [row.locator("td").all_inner_texts()[-2:] for row in rows]

    label = page.locator("details:has(#counties) .alert")
    assert (counties(), label.is_visible()) == ([["400", "20.0%"], ["600", "30.0%"]], False)
    page.press("#slider", "End")
    assert (counties(), label.is_visible()) == ([["200", "10.0%"], ["200", "10.0%"]], True)
    page.click("#back")
    assert counties() == [["400", "20.0%"], ["600", "30.0%"]]
