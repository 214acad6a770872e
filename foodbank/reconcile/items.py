"""An item's identity. Whatever compares two item codes does so through `item_key`.

It is worked out here and never in SQL, since what a database takes for the same text depends on
its collation, and SQLite knows the capitals of English only.
"""

from collections.abc import Iterable
from difflib import get_close_matches
from functools import cache

from foodbank.reconcile.identity import normalised_code

# Of an item's code, in characters. PostgreSQL can index this many in any script.
LONGEST_ITEM = 500


@cache
def item_key(item: str) -> str:
    """Return an item's code without what retyping or a spreadsheet may change in it.

    That is its case, its spacing and the zeros around a whole number, so 004512 is 4512. A CSV file
    that foodbank wrote also has an apostrophe before any text that looks like a formula.
    """
    return normalised_code(item.removeprefix("'"))


def nearest_item(item: str, known: Iterable[str], least_likeness: float = 0.6) -> str | None:
    """Return the known text that is most like a mistyped item, or None if none is like it.

    Likeness runs from 0, which takes the nearest however far it is, to 1 for the same text.
    """
    by_text = {each.casefold(): each for each in sorted(known)}
    nearest = get_close_matches(item.casefold(), by_text, n=1, cutoff=least_likeness)
    return by_text[nearest[0]] if nearest else None
