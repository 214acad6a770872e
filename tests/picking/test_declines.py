import pytest

from foodbank.picking.declines import Catalogue
from foodbank.warehouse_records import ItemWords

CATALOGUE = Catalogue(
    [
        ItemWords("004512", "PORK LOIN, BNLS", "Meat"),
        ItemWords("HAM", "Smoked ham", "Pork"),
        ItemWords("HAM", "Ham", ""),
        ItemWords("PIE", "Porkpie", "Bakery"),
        ItemWords("ON", "Onion, yellow", "Produce"),
        ItemWords("TOM", "Tomatoes", "Produce"),
        ItemWords("JAL", "JALAPEÑOS", "Produce"),
        ItemWords("BER", "Strawberries", "Produce"),
        ItemWords("PNUT", "Butter, peanut", "Dry Goods"),
        ItemWords("BUT", "Butter cookies", "Dry Goods"),
    ]
)


@pytest.mark.parametrize(
    ("declines", "keys"),
    [
        ("", ""),
        ("pork", "4512 ham"),
        ("No pork", "4512 ham"),
        ("4512", "4512"),
        ("pnut", "pnut"),
        ("onions; tomato", "on tom"),
        ("jalapeno, strawberry\ncookie", "jal ber but"),
        ("peanut butter", "pnut"),
        ("por", ""),
        ("-; ;", ""),
    ],
)
def test_an_entry_is_a_code_or_whole_words_of_a_name_or_a_category(declines, keys):
    assert CATALOGUE.declined_by(declines) == set(keys.split())
