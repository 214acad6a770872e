"""The stock page, and the day sheets' food that is at or past its date."""

import re
import zlib

import pytest
from support import HOSTILE_NAMES, page_text
from warehouses import RICE, TWO_AGENCIES

B_MONTHLY = TWO_AGENCIES.replace("Thursday", "3rd Thursday")
DAY_SHEETS = "deliveries/2024-03-10/day-sheets.html"
CHILLED = '[kinds.chilled]\nstorage = "chilled"\nshelf_life_days = 14\ngrace_days = 3\n'


def test_the_page_says_whose_the_stock_is_and_when_it_expires(house):
    house.open(B_MONTHLY, 'held_items = ["PNUT"]')
    house.save(
        "donations/1", RICE, "2024-03-01,PNUT,Canned,5,12,60", "2024-03-02,KALE,Produce,,,400"
    )
    house.round("03-03")
    house.save("donations/2", "2024-03-04,MILK,Dairy,10,9,90,,2024-03-15")
    house.save("discards/1", "2024-03-04,RICE,,100,Mice")
    house.ingest()
    house.cli("report")
    text = page_text(house, "stock.html")
    assert "At the end of Monday 4 March 2024" in text
    totals = re.findall(r"(?:On hand|On pick lists|Owed|Free) ([\d,]+) lb", text)
    assert totals == ["1,450", "900", "500", "90"]
    kinds = house.json("stock")["kinds"]
    names = ("on_hand_lb", "reserved_lb", "owed_lb", "free_lb")
    assert totals == [f"{sum(kind[name] for kind in kinds):,.0f}" for name in names]
    assert "100 lb of what is owed are not in the stock" in text
    assert "dry 100 short 960 500 60 500 – about 1 Mar 2025" in text
    assert "In 8 to 14 days 490 400 90 Later 960 500 460" in text
    assert "Pounds MILK 15 Mar 2024 90 Who is owed most" in text
    assert "owed 700 lb in all, for later deliveries. Of that, 200 lb went to others" in text
    assert "Birch Kitchen 700 dry 500, produce 200" in text
    assert "PNUT held 5 60 – 60 – – about 1 Mar 2025 RICE 36 900 500 – 400 –" in text
    assert house.round("03-03")["reports"] == []
    assert (
        'href="deliveries/2024-03-03/pick-lists.html"'
        in (house.home / "reports/stock.html").read_text()
    )


def test_without_deliveries_the_page_has_the_kinds_that_are_carried_over(house):
    house.open(TWO_AGENCIES.replace("100000,100000", "100000,310")).configure("by_kind = true")
    house.save("donations/1", RICE)
    house.run()
    house.cli("report")
    assert not (house.home / "reports/stock.html").exists()
    house.configure("by_kind = true\ncarry_over = true")
    house.cli("allocate", "--period", "2024-03", "--policy", "no-waste")
    house.cli("report")
    text = page_text(house, "stock.html")
    assert "On hand 380 lb" in text
    assert "dry 380 about 1 Mar 2025" in text


def printed_pages(page):
    """Return the drawing commands of each page that the browser prints."""
    streams = re.findall(rb"/FlateDecode\n/Length \d+>> stream\n(.*?)\nendstream", page.pdf(), re.S)
    return [each for each in map(zlib.decompress, streams) if b"\nBT\n" in each]


@pytest.fixture
def old_food(house):
    """Tuesday's agency has room for a part of the bread, whose assumed date was 9 March."""
    census = "agency_id,demand_lb,capacity_lb,chilled_capacity_lb,delivery_days\n"
    kinds = f'{CHILLED}[kinds.bakery]\nstorage = "dry"\nshelf_life_days = 7\n'
    house.open(f"{census}A,100000,400,0,Tuesday\n", kinds)
    return house


def test_a_day_sheet_names_a_lot_once_and_notes_old_food_that_is_to_be_picked(old_food):
    old_food.save(
        "donations/1", "2024-03-02,BUNS,bakery,,,250", "2024-03-08,MILK,chilled,,,70,,2024-03-10"
    )
    old_food.round("03-10")
    tuesday, manager = page_text(old_food, DAY_SHEETS).split("For the manager")
    note = "BUNS Past its assumed date. Send it only if it is good. about 9 Mar 2024 by weight 100"
    assert note in tuesday
    assert note in page_text(old_food, DAY_SHEETS.replace("day-sheets", "pick-lists"))
    assert re.search("Past its date .* BUNS about 9 Mar 2024 by weight 150", tuesday)
    assert ("BUNS" in manager, "MILK" in tuesday, "MILK" in manager) == (False, False, True)


@pytest.mark.slow
def test_the_managers_sheet_prints_alone_and_no_heading_is_left_without_its_table(old_food, page):
    milk = (f"2024-03-08,M{n},chilled,,,{n + 1},,2024-03-15" for n in range(12))
    old_food.save("donations/1", "2024-03-02,BUNS,bakery,,,250", *milk)
    old_food.round("03-10")
    page.goto((old_food.home / "reports" / DAY_SHEETS).as_uri())
    page.select_option("#day", label="the manager's sheet")
    assert page.pdf().count(b"/Type /Page\n") == 1
    assert page.locator(".sheet:visible h2").all_text_contents() == ["For the manager: what stays"]
    page.select_option("#day", "2024-03-12")
    # Their colours tell on which page of the PDF the heading and the table's first food are drawn.
    page.add_style_tag(content="h3 { color: #f00 } h3 + p + table .code { color: #00f }")
    pages_of_heading = set()
    for room in range(520, 780, 20):  # The heading is moved down over the foot of the page.
        page.add_style_tag(content=f".sheet header + p {{ margin-bottom: {room}px }}")
        drawn = printed_pages(page)
        (number,) = (at for at, each in enumerate(drawn) if b"1 0 0 rg" in each)
        assert b"0 0 1 rg" in drawn[number]
        pages_of_heading.add(number)
    assert pages_of_heading == {0, 1}


@pytest.mark.slow
def test_the_stock_page_fits_a_phone_finds_an_item_and_keeps_users_text_as_text(house, page):
    name = HOSTILE_NAMES[0]
    house.open(B_MONTHLY.replace("Birch Kitchen", name))
    house.save("donations/1", RICE, f"2024-03-01,{name},Meat,4,10,40")
    house.round("03-03")
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto((house.home / "reports/index.html").as_uri())
    page.click("text=What is on hand?")
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert page.text_content("#owed a") == name
    page.fill("#find", "ALERT")
    shown = page.locator("#items tbody tr:visible > :first-child").all_text_contents()
    assert (shown, page.faults) == (["frozen", name], [])
