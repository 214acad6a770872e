"""Which kind of food a receipt is, under which program, and how long it is in date."""

import json
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from datetime import date, timedelta
from functools import cache

import pandas as pd

from foodbank.pounds import total_lb
from foodbank.records import DataWarning, Lot, LotKey
from foodbank.words import amount, some

MOST_KINDS = 20
DOUBTS = ("unknown-category", "unlisted-program")
_RESTRICTED = ("TEFAP", "CSFP", "USDA")


@dataclass(frozen=True)
class FoodKind:
    name: str
    storage: str
    shelf_life_days: int
    categories: tuple[str, ...] = ()


def _standard(name: str, storage: str, days: int, categories: str) -> FoodKind:
    return FoodKind(name, storage, days, tuple(categories.split(", ")))


STANDARD_KINDS = (
    _standard(
        "dry",
        "dry",
        365,
        "Dry Goods, Dry Grocery, Grocery, Groceries, Non-perishable, Shelf-stable, Canned, "
        "Canned Goods, Cereal, Grains, Pasta, Rice, Beverages, Juice, Snacks, Condiments",
    ),
    _standard("bakery", "dry", 7, "Bread, Bread and Bakery, Baked Goods, Pastry, Pastries"),
    _standard(
        "produce",
        "chilled",
        10,
        "Fresh Produce, Fruit, Vegetables, Fruits and Vegetables, Fruit and Vegetables",
    ),
    _standard(
        "chilled",
        "chilled",
        14,
        "Refrigerated, Dairy, Eggs, Milk, Dairy and Eggs, Deli, Prepared, Prepared Foods",
    ),
    _standard(
        "frozen",
        "frozen",
        180,
        "Frozen Foods, Meat, Protein, Meat and Protein, Meat/Fish/Poultry, Poultry, Fish, Seafood",
    ),
)
# For food that no kind takes. What is stated to be cold must never ship as dry.
OTHER = {
    "dry": FoodKind("other", "dry", 0),
    "chilled": FoodKind("other-chilled", "chilled", 0),
    "frozen": FoodKind("other-frozen", "frozen", 0),
}


def squashed(category: str) -> str:
    """Alike for Meat/Protein, meat & protein and Meats and Proteins."""
    words = re.findall(r"[^\W_]+", category.casefold())
    return "".join(word.removesuffix("s") for word in words if word != "and")


@dataclass(frozen=True)
class InventorySettings:
    """How a month's food is told apart and kept. With no kinds it is all plain pounds."""

    kinds: tuple[FoodKind, ...] = ()
    programs: tuple[str, ...] = ()
    carry_over: bool = False

    def as_json(self) -> str | None:
        return json.dumps(asdict(self), ensure_ascii=False) if self.kinds else None

    @staticmethod
    @cache
    def from_json(text: str | None) -> "InventorySettings":
        if not text:
            return InventorySettings()
        given = json.loads(text)
        kinds = (FoodKind(**k | {"categories": tuple(k["categories"])}) for k in given["kinds"])
        return InventorySettings(tuple(kinds), tuple(given["programs"]), given["carry_over"])

    def kind_of(self, category: str | None, storage: str | None) -> FoodKind:
        fitting = [kind for kind in self.kinds if storage in (None, kind.storage)]
        wanted = squashed(category or "")
        found = [k for k in fitting if wanted and wanted in map(squashed, k.categories)]
        found += [k for k in fitting if wanted and wanted == squashed(k.name)]
        found += [k for k in fitting if k.name.casefold() == storage]
        return found[0] if found else OTHER[storage or "dry"]

    def program_of(self, text: str | None) -> str:
        """The listed program that the text names, or an empty string."""
        named = [program for program in self.programs if _names(text, program)]
        return max(named, key=len, default="")


def _names(text: str | None, program: str) -> bool:
    word = rf"(?<!\w)(?<!no[nt][- ]){re.escape(_plain(program))}(?!\w)"
    return bool(text and re.search(word, _plain(text)))


def _plain(text: str) -> str:
    """Without its case, its letters' width, or the dots of an abbreviation."""
    return re.sub(r"(?<=\b\w)\.(?=\w\b)", "", unicodedata.normalize("NFKC", text).casefold())


def plain_lot(period: date, pounds: float) -> Lot:
    return Lot.received(LotKey("food", "", date.max, period), "", pounds)


def sorted_into_lots(
    receipts: pd.DataFrame, period: date, stocking: InventorySettings
) -> pd.DataFrame:
    """The receipts, each with its `lot` and the `kept` that says in which storage."""
    kind_of, program_of = cache(stocking.kind_of), cache(stocking.program_of)
    kinds = list(map(kind_of, receipts.category, receipts.storage))
    lots = [
        LotKey(
            kind.name, program_of(program), stated or day + timedelta(kind.shelf_life_days), period
        )
        for kind, program, stated, day in zip(
            kinds, receipts.program, receipts.best_before, receipts.date, strict=True
        )
    ]
    return receipts.assign(
        lot=pd.Series(lots, receipts.index, object), kept=[kind.storage for kind in kinds]
    )


def lots_of(receipts: pd.DataFrame) -> list[Lot]:
    """From receipts that are sorted into lots."""
    pounds = defaultdict(list)
    for key, storage, lb in zip(receipts.lot, receipts.kept, receipts.pounds, strict=True):
        pounds[key, storage].append(lb)
    return [Lot.received(*lot, total_lb(lbs)) for lot, lbs in sorted(pounds.items())]


def sorting_warnings(
    receipts: pd.DataFrame, period: date, stocking: InventorySettings
) -> Iterator[DataWarning]:
    """From receipts that are sorted into lots."""

    def listed(rows: pd.DataFrame, column: str) -> str:
        pounds = rows.groupby(rows[column].fillna("")).pounds.agg(total_lb)
        largest = pounds.sort_values(ascending=False, kind="stable").items()
        return some([f"{name or 'no category'} ({amount(lb)} lb)" for name, lb in largest], 10)

    others = {kind.name for kind in OTHER.values()} - {kind.name for kind in stocking.kinds}
    if len(unknown := receipts.loc[[key.kind in others for key in receipts.lot]]):
        message = (
            f"no kind lists {listed(unknown, 'category')}. That food ships as other, and is not "
            "kept for a later round. List its categories under [kinds] in foodbank.toml."
        )
        yield DataWarning(period, "unknown-category", f"{period:%Y-%m}: {message}")
    texts = [
        text
        for text in receipts.program.dropna().unique()
        if any(_names(text, name) for name in _RESTRICTED) and not stocking.program_of(text)
    ]
    if texts:
        message = (
            f"food of {listed(receipts[receipts.program.isin(texts)], 'program')} may go to any "
            "agency. To restrict it, list it under programs in foodbank.toml."
        )
        yield DataWarning(period, "unlisted-program", f"{period:%Y-%m}: {message}")
