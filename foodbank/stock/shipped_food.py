"""This module says what food a line of a shipment is: its kind and its program."""

from collections import defaultdict
from functools import cache

import pandas as pd

from foodbank.reconcile.items import item_key
from foodbank.stock.kinds import PLAIN_KIND, InventorySettings
from foodbank.stock.sorting import Food, sorter_for


def with_kinds(
    lines: pd.DataFrame, receipts: pd.DataFrame, inventory: InventorySettings
) -> pd.DataFrame:
    """Return the lines, each with its `kind` and with the listed `program` that it belongs to.

    Both frames have `item`, `category`, `storage` and `program`, and `receipts` are in order of
    date. Without kinds, neither needs any of them.

    An item that has receipts takes the kind and program of the latest one. If it came in under
    several programs, the one that the line names goes first, and a line that names none is taken
    for ordinary food. Any other line goes by its own category, storage and program, as a receipt
    does.
    """
    if not inventory.kinds:
        return lines.assign(kind=PLAIN_KIND, program="")
    sorter = sorter_for(inventory)
    received: dict[str, list[Food]] = defaultdict(list)  # by item, the latest first
    for item, *words in receipts[["item", "category", "storage", "program"]].to_numpy()[::-1]:
        received[item_key(item)].append(sorter.coming_in(*words))

    @cache
    def sort(item: str, category: str, storage: str, program: str) -> Food:
        foods = received[item_key(item)] if item else []
        return sorter.going_out(category, storage, program, foods)

    foods = list(map(sort, lines["item"], lines.category, lines.storage, lines.program))
    kinds, programs = [food.kind.name for food in foods], [food.program for food in foods]
    return lines.assign(kind=kinds, program=programs)
