"""A row that looks like a slip of the hand gets a warning that names it."""

import pandas as pd
import pytest
from support import KIND_CENSUS, KIND_MARCH

from foodbank.reconcile.identity import normalised
from foodbank.reconcile.row_warnings import misspelt_programs
from foodbank.stock.kinds import STANDARD_KINDS, InventorySettings


def month(number, *pounds):
    rows = (f"2024-{number:02}-{day:02},{lb}\n" for day, lb in enumerate(pounds, 1))
    return "date,pounds\n" + "".join(rows)


def large(bank):
    return bank.column("select message from data_warnings where kind = 'large-receipt'")


def test_a_receipt_far_above_all_others_is_named_until_it_is_corrected(any_bank):
    any_bank.put("donations/march.csv", month(3, 400, 95000, 310, 120, 75))
    (warning,) = any_bank.ingest().warnings
    assert warning.startswith("march.csv, row 3: 95,000 lb is far above all other receipts")
    assert any_bank.supply() == {"2024-03": 95905}
    any_bank.put("donations/march.csv", month(3, 400, 950, 310, 120, 75))
    any_bank.ingest()
    assert large(any_bank) == []


@pytest.mark.parametrize(
    "files",
    [
        [month(3, 400, 40000, 310, 38000, 75)],
        [month(3, 400, 3900, 310, 120, 75)],
        [month(3, 5, 40000)],
        [month(3, 400, 40000, 310, 120, 75), month(4, 300, 38000, 10, 20, 90)],
        [month(3, 400, 40000, 310, 120, 75), "date,pounds\n2024-03-20,21000\n"],
    ],
    ids=["two trucks", "not far", "few rows", "a truck a month", "a truck in another file"],
)
def test_a_truckload_among_others_is_no_slip(bank, files):
    for number, content in enumerate(files):
        bank.put(f"donations/{number}.csv", content)
        assert not bank.ingest().errors
    assert large(bank) == []


def warnings_of(text):
    rows = pd.DataFrame({"program": ["TEFAP", text], "row_number": [2, 3], "sheet": ""})
    return list(misspelt_programs(rows, ["TEFAP", "CSFP", "GNAP"]))


@pytest.mark.parametrize("text", ["TFAP", "tefapp", "TEFPA", "USDA - TEFAB", "CSPF", "EFAP"])
def test_a_program_one_slip_from_a_listed_one_is_named(text):
    (warning,) = warnings_of(text)
    assert warning.startswith("Row 3: the program")


@pytest.mark.parametrize(
    "text", ["Donated", "tefap bonus", "Non-TEFAP", "SNAP", "CACFP", "CFAP", "SFSP", "Retail", None]
)
def test_other_programs_are_no_slips(text):
    assert warnings_of(text) == []


@pytest.mark.parametrize(
    ("category", "storage", "kind"),
    [
        ("MEAT/FISH/POULT", None, "frozen"),
        ("MEAT/FISH/POULT", "dry", "dry"),
        ("FRESH PRODUCE", None, "produce"),
        ("Fresh Fruits/Vegetables", None, "produce"),
        ("Fruit:  Canned and Frozen", None, "dry"),
        ("Fruit:  Canned and Frozen", "frozen", "frozen"),
        ("PROTEIN-NON MEAT", None, "dry"),
        ("SPICE/CONDIMENT", None, "dry"),
        ("BREAD/BAKERY", None, "bakery"),
        ("Dairy: Yogurt, Cheese, Milk, Butter, Sour cream Ice Cream", None, "chilled"),
        ("Household Cleaning Product", None, "other"),
        ("Pet Food/Pet Care", None, "other"),
    ],
)
def test_the_standard_kinds_know_feeding_americas_categories(category, storage, kind):
    assert InventorySettings(STANDARD_KINDS).kind_of(category, storage).name == kind


@pytest.mark.parametrize(
    ("one", "other", "are_same"),
    [
        ("42.0", "0042", True),
        ("St. Mary’s Pantry", "ST MARYS PANTRY", True),
        ("Loaves & Fishes, Inc.", "Loaves and Fishes Inc", True),
        ("Tri-County Kitchen", "Tri County Kitchen", True),
        ("4.2", "42", False),
        ("4.10", "4.1", False),
        ("420", "42.0", False),
        ("1-23", "12-3", False),
        ("A-", "A", False),
    ],
)
def test_an_agency_is_known_however_it_is_punctuated(one, other, are_same):
    assert (normalised(one) == normalised(other)) == are_same


def test_a_misspelt_program_in_either_file_is_a_warning(bank):
    bank.with_kinds().put("donations/march.csv", KIND_MARCH.replace("TEFAP", "TFAP"))
    bank.put("census/agencies.csv", KIND_CENSUS.replace("TEFAP", "TFAP"))
    warnings = " ".join(bank.run().warnings)
    assert 'march.csv: Row 3: the program "TFAP" may be TEFAP' in warnings
    assert 'agencies.csv: Row 4: the program "TFAP" may be TEFAP' in warnings
