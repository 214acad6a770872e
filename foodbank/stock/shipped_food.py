"""This module says what food a line of a shipment is: its kind and its program."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cache

import pandas as pd

from foodbank.stock.kinds import InventorySettings

PLAIN_KIND = "food"


@dataclass(frozen=True)
class _Received:
    """One way in which an item came in."""

    category: str | None
    storage: str | None
    program: str | None


def with_kinds(
    lines: pd.DataFrame, receipts: pd.DataFrame, inventory: InventorySettings
) -> pd.DataFrame:
    """Return the lines, each with its `kind` and with the listed `program` that it belongs to.

    Both frames have `item`, `category`, `storage` and `program`, and `receipts` are in order of
    date. Without kinds, neither needs any of them.

    An item that has receipts takes the kind and program of the latest one. If it came in under
    several programs, the one that the line names goes first. Any other line goes by its own
    category, storage and program, as a receipt does.
    """
    if not inventory.kinds:
        return lines.assign(kind=PLAIN_KIND, program="")
    received = _by_item(receipts)
    kind_of, program_of = cache(inventory.kind_of), cache(inventory.program_of)

    @cache
    def sort(item: str, category: str, storage: str, program: str) -> tuple[str, str]:
        if item not in received:
            return kind_of(category, storage).name, program_of(program)
        named = [each for each in received[item] if program_of(each.program) == program_of(program)]
        receipt = named[0] if program and named else received[item][0]
        return kind_of(receipt.category, receipt.storage).name, program_of(receipt.program)

    foods = list(map(sort, lines["item"], lines.category, lines.storage, lines.program))
    return lines.assign(kind=[kind for kind, _ in foods], program=[program for _, program in foods])


def _by_item(receipts: pd.DataFrame) -> dict[str, list[_Received]]:
    """Return the ways in which each item came in, the latest first."""
    received: dict[str, list[_Received]] = defaultdict(list)
    for item, *food in receipts[["item", "category", "storage", "program"]].to_numpy():
        received[item].insert(0, _Received(*food))
    return dict(received)
