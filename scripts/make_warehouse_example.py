"""Write the files that `foodbank demo --warehouse` starts from. Every name and figure is invented.

Shipments and the later count are not among them: the demo writes those from the lists it issues.
"""

import csv
import io
import math
import random
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple

FOLDER = Path(__file__).parents[1] / "foodbank/example/warehouse"
FIRST_DAY, LAST_DAY = date(2023, 10, 1), date(2023, 12, 31)

COUNTIES = ["Alder", "Brindle", "Corrow", "Dunmere", "Elder Fork", "Fallow"]
PLACES = [
    *("Amber Creek", "Bellwether", "Birch Hollow", "Blue Heron", "Bramble Hill", "Canal Street"),
    *("Cedar Gap", "Chalk Bluff", "Clover Bend", "Copper Kettle", "Cricket Lane", "Depot Square"),
    *("Dogwood Flats", "East Ferry", "Elm Crossing", "Fern Valley", "Five Forks", "Flint Ridge"),
    *("Foxglove", "Gristmill", "Harbor Light", "Hazel Run", "Hickory Knob", "High Meadow"),
    *("Indigo Pond", "Iron Bridge", "Juniper Court", "Kiln Road", "Lantern Hill", "Larkspur"),
    *("Little Otter", "Magnolia Row", "Maple Landing", "Millrace", "Mossy Ford", "North Orchard"),
    *("Old Quarry", "Owl Branch", "Pecan Grove", "Pine Needle", "Plum Thicket", "Quail Hollow"),
    *("Railyard", "Red Barn", "Reed Marsh", "Sandy Shoals", "Sawmill Point", "Sorrel Park"),
    *("South Wharf", "Stone Chimney", "Sweetgum", "Tanyard", "Thistle Down", "Three Wells"),
    *("Tin Roof", "Upper Falls", "Walnut Bottom", "West Turnpike", "Willow Spring", "Yarrow Field"),
]
# What an agency is, by its size. The largest come every week, and the smallest once a month.
LARGE_AGENCIES = ["Food Center", "Community Pantry", "Food Pantry"]
SMALL_AGENCIES = ["Church Pantry", "Soup Kitchen", "Senior Center", "Shelter", "School Pantry"]
MEDIAN_PEOPLE, SPREAD_OF_PEOPLE = 350, 0.9
WEEKLY_AGENCIES, FORTNIGHTLY_AGENCIES = 22, 22
WEEKDAYS = ["Tuesday", "Wednesday", "Thursday", "Friday"]
NEED_LB_PER_PERSON = 36  # 1.2 lb a day, for 30 days
THANKSGIVING = "2023-11-23"
# The fifth largest agency closes for new flooring, and two others over the holidays.
CLOSURES = {
    4: "2023-10-23 to 2023-11-05",
    15: "2023-12-22 to 2024-01-02",
    30: "2023-12-18 to 2024-01-02",
}


class Item(NamedTuple):
    """One product. Food with no case weight comes in bins, and ships by the pound."""

    code: str
    name: str
    category: str
    case_lb: float | None
    program: str = "Donated"


class Source(NamedTuple):
    """A donor, what it brings, and how much."""

    donor: str
    items: Sequence[Item]
    receipts_a_week: int
    usual_lb: int  # of one receipt
    days_to_best_before: tuple[int, int] | None = None  # None if the food bears no date


def _items(
    first_code: int, category: str, case_lbs: dict[str, float | None], program: str = "Donated"
) -> list[Item]:
    return [
        Item(f"{category[0]}{code}", name, category, case_lb, program)
        for code, (name, case_lb) in enumerate(case_lbs.items(), first_code)
    ]


CANNED = _items(
    101,
    "Canned Goods",
    {
        "Black beans, 24 cans": 24,
        "Sweet corn, 24 cans": 23,
        "Diced tomatoes, 12 cans": 12,
        "Chicken soup, 24 cans": 17,
        "Tuna in water, 48 cans": 15,
        "Sliced peaches, 12 cans": 12,
    },
)
DRY = _items(
    201,
    "Dry Goods",
    {
        "Long grain rice, 12 bags": 24,
        "Spaghetti, 20 boxes": 20,
        "Rolled oats, 12 tubs": 14,
        "Corn flakes, 14 boxes": 11,
        "Macaroni and cheese, 24 boxes": 11,
        "Crackers, 12 boxes": 10,
    },
)
COMMODITIES = _items(
    301,
    "Dry Goods",
    {
        "Peanut butter, 12 jars": 12,
        "Pinto beans, 12 bags": 24,
        "Green beans, 24 cans": 23,
        "Applesauce, 24 cans": 23,
        "Shelf-stable milk, 12 quarts": 26,
    },
    "TEFAP",
)
FROZEN_COMMODITIES = _items(
    401, "Frozen", {"Whole chickens": 40, "Ground beef, 40 packs": 40, "Blueberries": 24}, "TEFAP"
)
FROZEN = _items(
    501,
    "Frozen",
    {"Chicken thighs": 20, "Fish fillets": 10, "Mixed vegetables": 24, "Turkey sausage": 12},
)
PRODUCE = _items(
    601,
    "Produce",
    {
        "Apples, 12 bags": 36,
        "Carrots, 24 bags": 48,
        "Romaine lettuce": 25,
        "Oranges, 8 bags": 32,
        "Sweet potatoes, loose": None,
        "Cabbage, loose": None,
        "Winter squash, loose": None,
    },
)
DAIRY = _items(
    701,
    "Dairy",
    {"Milk, 4 gallons": 35, "Eggs, 15 dozen": 23, "Yogurt, 12 cups": 4.5, "Cheddar, 12 blocks": 6},
)
BAKERY = _items(801, "Bakery", {"Sandwich bread, 12 loaves": 15, "Assorted bread, loose": None})

SOURCES = [
    Source("Example Wholesale Depot", CANNED, 5, 2000),
    Source("Example Grocery Chain", DRY, 5, 1700),
    Source("Example Commodity Program", COMMODITIES, 4, 3000),
    Source("Example Commodity Program", FROZEN_COMMODITIES, 2, 2000),
    Source("Example Cold Storage", FROZEN, 3, 1600),
    Source("Example Growers Co-op", PRODUCE, 7, 2200),
    Source("Example Creamery", DAIRY, 4, 1000, days_to_best_before=(14, 28)),
    Source("Example Bakehouse", BAKERY, 4, 700),
]
# More is given as the holidays near.
MONTH_FACTORS = {10: 0.9, 11: 1.15, 12: 1.05}
# This pallet comes on a Friday and is thrown out the next morning, before any list has it.
SPOILED_ITEM, SPOILED_CASES, SPOILED_ON = FROZEN[1], 120, date(2023, 11, 11)
_FOOD_COLUMNS = ["item", "item_name", "category", "program", "cases", "case_lb", "pounds"]


def _csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([header, *rows])
    return text.getvalue()


def _food(item: Item, about_lb: float) -> list[object]:
    """Return the cells of `_FOOD_COLUMNS` for about that weight, in whole cases or tens of lb."""
    cases = round(about_lb / item.case_lb) if item.case_lb else None
    pounds = cases * item.case_lb if cases and item.case_lb else round(about_lb, -1)
    return [item.code, item.name, item.category, item.program, cases, item.case_lb, f"{pounds:g}"]


def _delivery_days(rank: int, weekday: str, draw: random.Random) -> str:
    if rank < WEEKLY_AGENCIES:
        return weekday
    if rank < WEEKLY_AGENCIES + FORTNIGHTLY_AGENCIES:
        return f"{draw.choice(['1st and 3rd', '2nd and 4th'])} {weekday}"
    return f"{draw.choice(['1st', '2nd', '3rd', 'last'])} {weekday}"


def census() -> str:
    """Return the agencies as CSV: a few large ones, and many small."""
    draw = random.Random(60)
    sizes = [draw.lognormvariate(math.log(MEDIAN_PEOPLE), SPREAD_OF_PEOPLE) for _ in PLACES]
    rows = []
    for rank, (size, place) in enumerate(
        zip(sorted(sizes, reverse=True), draw.sample(PLACES, len(PLACES)), strict=True)
    ):
        is_large, weekday = rank < WEEKLY_AGENCIES, WEEKDAYS[rank % len(WEEKDAYS)]
        people = round(size)
        capacity_lb = people * NEED_LB_PER_PERSON * draw.lognormvariate(math.log(0.42), 0.35)
        chilled_lb = capacity_lb * draw.lognormvariate(math.log(0.4), 0.3)
        frozen_lb = capacity_lb * draw.lognormvariate(math.log(0.18), 0.4)
        has_freezer = is_large or draw.random() < 0.75
        takes_tefap = draw.random() < (0.9 if is_large else 0.6)
        closed = [CLOSURES.get(rank), THANKSGIVING if weekday == "Thursday" else None]
        rows.append(
            [
                f"A{101 + PLACES.index(place)}",
                f"{place} {draw.choice(LARGE_AGENCIES if is_large else SMALL_AGENCIES)}",
                draw.choice(COUNTIES),
                people,
                *(round(lb / 50) * 50 for lb in (capacity_lb, chilled_lb)),
                round(frozen_lb / 50) * 50 if has_freezer else 0,
                "TEFAP" if takes_tefap else "",
                _delivery_days(rank, weekday, draw),
                "; ".join(filter(None, closed)),
            ]
        )
    header = ["agency_id", "agency_name", "county", "people", "capacity_lb", "chilled_capacity_lb"]
    header += ["frozen_capacity_lb", "programs", "delivery_days", "closed"]
    return _csv(header, sorted(rows, key=lambda row: str(row[0])))


def _receipts() -> Iterator[tuple[date, str, list[object], date | None]]:
    """Yield each receipt's day, donor, food and best-before date. Food comes on working days."""
    draw = random.Random(2023)
    for week in range((LAST_DAY - FIRST_DAY).days // 7):
        for source in SOURCES:
            for _ in range(source.receipts_a_week):
                day = FIRST_DAY + timedelta(weeks=week, days=draw.randint(1, 5))
                about_lb = source.usual_lb * MONTH_FACTORS[day.month] * draw.uniform(0.4, 1.6)
                best_before = None
                if source.days_to_best_before:
                    best_before = day + timedelta(draw.randint(*source.days_to_best_before))
                yield day, source.donor, _food(draw.choice(source.items), about_lb), best_before
    yield SPOILED_ON - timedelta(1), "Example Cold Storage", _spoiled_pallet(), None


def _spoiled_pallet() -> list[object]:
    return _food(SPOILED_ITEM, SPOILED_CASES * (SPOILED_ITEM.case_lb or 0))


def donations(month: int) -> str:
    """Return a month's receipts as CSV."""
    receipts = sorted(
        (each for each in _receipts() if each[0].month == month), key=lambda each: each[0]
    )
    rows = [
        [day, f"R{month}-{number:03}", donor, *food, best_before]
        for number, (day, donor, food, best_before) in enumerate(receipts, 1)
    ]
    return _csv(["date", "receipt_id", "donor", *_FOOD_COLUMNS, "best_before"], rows)


def opening_count() -> str:
    """Return as CSV what is on the racks on the first day: about a week's food."""
    draw = random.Random(1)
    rows = []
    for source in SOURCES:
        usual_lb = source.usual_lb * source.receipts_a_week / len(source.items)
        for item in source.items:
            rows.append([FIRST_DAY, *_food(item, usual_lb * draw.uniform(0.4, 1.4))])
    return _csv(["date", *_FOOD_COLUMNS], rows)


def files() -> dict[str, str]:
    """Return the text of each file, by its path in the workspace."""
    discard = [SPOILED_ON, *_spoiled_pallet(), "Arrived thawed"]
    return {
        "inbox/census/agencies.csv": census(),
        **{f"inbox/donations/2023-{month}.csv": donations(month) for month in MONTH_FACTORS},
        f"inbox/counts/{FIRST_DAY}.csv": opening_count(),
        f"inbox/discards/{SPOILED_ON}.csv": _csv(["date", *_FOOD_COLUMNS, "reason"], [discard]),
    }


if __name__ == "__main__":
    for name, text in files().items():
        (FOLDER / name).parent.mkdir(parents=True, exist_ok=True)
        (FOLDER / name).write_text(text, newline="\n")
