"""The one rule that gives a row its kind and its program."""

from datetime import date

import pandas as pd
import pytest

from foodbank.stock.journal.shelf_life import ShelfLife
from foodbank.stock.kinds import STANDARD_KINDS, InventorySettings
from foodbank.stock.ledger.lots import sorted_into_lots
from foodbank.stock.sorting import sorter_for
from foodbank.warehouse_records import StockRow

INVENTORY = InventorySettings(STANDARD_KINDS, ("TEFAP", "CSFP"))
SORTER = sorter_for(INVENTORY)
DONATED_RICE = SORTER.coming_in("Rice", None, "Donated")
TEFAP_RICE = SORTER.coming_in("Rice", None, "TEFAP")


@pytest.mark.parametrize(
    ("words", "kind", "program"),
    [
        ((None, None, None), "dry", "TEFAP"),
        (("", "", ""), "dry", "TEFAP"),
        (("Soap", None, "Donated"), "dry", ""),
        (("Other", None, None), "other", "TEFAP"),
        (("Meat", None, "CSFP"), "frozen", "CSFP"),
    ],
)
def test_a_known_item_supplies_only_what_a_row_leaves_unsaid(words, kind, program):
    food = SORTER.coming_in(*words, known=TEFAP_RICE)
    assert (food.kind.name, food.program) == (kind, program)


@pytest.mark.parametrize(
    ("program", "food"),
    [
        (None, DONATED_RICE),  # Only a row that names TEFAP is put down to it.
        ("Donated", DONATED_RICE),
        ("TEFAP", TEFAP_RICE),
        ("CSFP", DONATED_RICE),
    ],
)
def test_food_goes_out_as_its_item_came_in_whatever_category_the_row_has(program, food):
    assert SORTER.going_out("Meat", None, program, [TEFAP_RICE, DONATED_RICE]) == food


def test_an_item_that_never_came_in_goes_out_by_its_own_words():
    assert SORTER.going_out("Rice", None, "tefap", received=[]) == TEFAP_RICE


@pytest.mark.parametrize(
    ("category", "storage", "program", "best_before", "lot"),
    [
        ("Bread", None, None, None, ("bakery", "", date(2024, 3, 8))),
        ("Meat", "dry", "USDA TEFAP", None, ("dry", "TEFAP", date(2025, 3, 1))),
        ("Soap", "frozen", "Non-TEFAP", date(2024, 5, 5), ("frozen", "", date(2024, 5, 5))),
        (None, None, None, None, ("other", "", date(2024, 3, 1))),
    ],
)
def test_the_ledger_and_the_journal_sort_and_date_a_receipt_alike(
    category, storage, program, best_before, lot
):
    day, words = date(2024, 3, 1), {"category": category, "storage": storage, "program": program}
    receipts = pd.DataFrame([{**words, "date": day, "best_before": best_before}], dtype=object)
    row = StockRow(day, 1, best_before=best_before, **{k: v or "" for k, v in words.items()})
    in_journal = ShelfLife(lambda _: INVENTORY, first_seen={}).new_lot(row)
    assert sorted_into_lots(receipts, day, INVENTORY).lot[0][:3] == lot
    assert (in_journal.kind, in_journal.program, in_journal.last_day) == lot
