"""Which kind of food a receipt is, under which program, and how long it is in date."""

import json
import re
import unicodedata
from dataclasses import asdict, dataclass, replace
from functools import cache

from foodbank.stock.categories import feeding_america_categories

MOST_KINDS = 20
PLAIN_KIND = "food"  # the one kind that there is without `by_kind`


@dataclass(frozen=True)
class FoodKind:
    """A kind of food: where it is kept, for how long, and the categories that belong to it."""

    name: str
    storage: str
    shelf_life_days: int
    categories: tuple[str, ...] = ()
    grace_days: int = 0  # for which it may still be picked after a stated date


# The shelf lives are assumed. Any [kinds] table in the settings replaces all of these.
STANDARD_KINDS = (
    FoodKind(
        "dry",
        "dry",
        365,
        (
            "Dry Goods",
            "Dry Grocery",
            "Grocery",
            "Groceries",
            "Non-perishable",
            "Shelf-stable",
            "Canned",
            "Canned Goods",
            "Cereal",
            "Grains",
            "Pasta",
            "Rice",
            "Beverages",
            "Juice",
            "Snacks",
            "Condiments",
            *feeding_america_categories("dry"),
        ),
    ),
    FoodKind(
        "bakery",
        "dry",
        7,
        (
            "Bread",
            "Bread and Bakery",
            "Baked Goods",
            "Pastry",
            "Pastries",
            *feeding_america_categories("bakery"),
        ),
    ),
    FoodKind(
        "produce",
        "chilled",
        10,
        (
            "Fresh Produce",
            "Fruit",
            "Vegetables",
            "Fruits and Vegetables",
            "Fruit and Vegetables",
            *feeding_america_categories("produce"),
        ),
    ),
    FoodKind(
        "chilled",
        "chilled",
        14,
        (
            "Refrigerated",
            "Dairy",
            "Eggs",
            "Milk",
            "Dairy and Eggs",
            "Deli",
            "Prepared",
            "Prepared Foods",
            *feeding_america_categories("chilled"),
        ),
    ),
    FoodKind(
        "frozen",
        "frozen",
        180,
        (
            "Frozen Foods",
            "Meat",
            "Protein",
            "Meat and Protein",
            "Meat/Fish/Poultry",
            "Poultry",
            "Fish",
            "Seafood",
            *feeding_america_categories("frozen"),
        ),
    ),
)
# For food that no kind takes. What is stated to be cold must never ship as dry.
OTHER = {
    "dry": FoodKind("other", "dry", 0),
    "chilled": FoodKind("other-chilled", "chilled", 0),
    "frozen": FoodKind("other-frozen", "frozen", 0),
}


def squashed(category: str) -> str:
    """Return a category as it is compared, so that Meat/Protein is Meats and Proteins."""
    words = re.findall(r"[^\W_]+", category.casefold())
    return "".join(word.removesuffix("s") for word in words if word != "and")


@dataclass(frozen=True)
class InventorySettings:
    """How a month's food is told apart and kept. With no kinds it is all plain pounds."""

    kinds: tuple[FoodKind, ...] = ()
    programs: tuple[str, ...] = ()
    carry_over: bool = False
    deliveries: bool = False

    def as_json(self) -> str | None:
        """Return the settings as a run stores them, which is None for plain pounds."""
        stored = asdict(self)
        if not self.deliveries:  # A month without them stores nothing about them.
            del stored["deliveries"]
            for kind in stored["kinds"]:
                del kind["grace_days"]
        return json.dumps(stored, ensure_ascii=False) if self.kinds else None

    @staticmethod
    @cache
    def from_json(text: str | None) -> "InventorySettings":
        """Return the settings that `as_json` wrote."""
        if not text:
            return InventorySettings()
        stored = json.loads(text)
        kinds = tuple(
            FoodKind(**kind | {"categories": tuple(kind["categories"])}) for kind in stored["kinds"]
        )
        switches = stored["carry_over"], stored.get("deliveries", False)
        return InventorySettings(kinds, tuple(stored["programs"]), *switches)

    def without_deliveries(self) -> "InventorySettings":
        """Return the same kinds and programs, for a month whose orders ship from slips."""
        kinds = tuple(replace(kind, grace_days=0) for kind in self.kinds)
        return replace(self, kinds=kinds, deliveries=False)

    def with_programs_of(self, today: "InventorySettings") -> "InventorySettings":
        """Return a running month's settings with the programs that have been listed since.

        A restriction cannot wait for the next month. One that was lifted holds until then.
        """
        own = set(map(str.casefold, self.programs))
        added = tuple(program for program in today.programs if program.casefold() not in own)
        if not (self.kinds and added):
            return self
        is_todays_list = {*self.programs, *added} == set(today.programs)
        return replace(self, programs=today.programs if is_todays_list else self.programs + added)

    def kind_of(self, category: str | None, storage: str | None) -> FoodKind:
        """Return a receipt's kind. If it states a storage, only kinds kept there can match.

        The kind that lists the category comes first, then the one named as the category, then
        the one named as the storage. What is left is `other`.
        """
        possible = [kind for kind in self.kinds if storage in (None, kind.storage)]
        matches = []
        if wanted := squashed(category or ""):
            matches += [kind for kind in possible if wanted in map(squashed, kind.categories)]
            matches += [kind for kind in possible if wanted == squashed(kind.name)]
        matches += [kind for kind in possible if kind.name.casefold() == storage]
        return matches[0] if matches else OTHER[storage or "dry"]

    def program_of(self, text: str | None) -> str:
        """Return the listed program that the text names, or an empty string if it names none."""
        named = [program for program in self.programs if names_program(text, program)]
        return max(named, key=len, default="")


def names_program(text: str | None, program: str) -> bool:
    """Return whether the text has the program as a whole word, with no "non" or "not" before it."""
    word = rf"(?<!\w)(?<!no[nt][- ]){re.escape(_folded(program))}(?!\w)"
    return bool(text and re.search(word, _folded(text)))


def _folded(text: str) -> str:
    """Return the text without its case, its letters' width, or the dots of an abbreviation."""
    return re.sub(r"(?<=\b\w)\.(?=\w\b)", "", unicodedata.normalize("NFKC", text).casefold())
