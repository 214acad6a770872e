"""Which items an agency never takes, by the census's `declines`.

An entry is an item's code, or whole words of its name or category. Only those words are known of
an item, and not its ingredients.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from functools import cache

from foodbank.reconcile.items import item_key
from foodbank.warehouse_records import ItemWords

# Plurals that are more than an s, each with the ending that its singular has.
_PLURALS = (("ies", "y"), ("oes", "o"), ("ches", "ch"), ("shes", "sh"), ("xes", "x"))


def entries(declines: str) -> list[str]:
    """Return the entries of a cell, which semicolons, commas or line ends keep apart."""
    return [entry.strip() for entry in re.split(r"[;,\n]", declines) if entry.strip()]


class Catalogue:
    """The items in stock, each with every name and category that it came in under."""

    def __init__(self, items: Iterable[ItemWords]) -> None:
        self._words: dict[str, set[frozenset[str]]] = defaultdict(set)
        for item in items:
            self._words[item_key(item.item)].add(_words(item.item_name) | _words(item.category))
        self.matching = cache(self._matching)

    def declined_by(self, declines: str) -> frozenset[str]:
        """Return the keys of the items that any entry of a cell matches."""
        return frozenset(key for entry in entries(declines) for key in self.matching(entry))

    def _matching(self, entry: str) -> frozenset[str]:
        """Return the keys of the items that have this code, or all of these words in any order."""
        code, wanted = item_key(entry), _words(re.sub(r"(?i)^no\s+", "", entry))
        return frozenset(
            key
            for key, descriptions in self._words.items()
            if key == code or (wanted and any(wanted <= words for words in descriptions))
        )


@cache
def _words(text: str) -> frozenset[str]:
    """Return a text's words without their case, accents or plural endings."""
    letters = unicodedata.normalize("NFKD", text).casefold()
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return frozenset(map(_singular, re.findall(r"[^\W_]+", plain)))


def _singular(word: str) -> str:
    """Return one form for a word and its plural. It need not be a word: cookie gives cooky."""
    for plural, singular in _PLURALS:
        if word.endswith((plural, plural.removesuffix("s"))):
            return word.removesuffix("s").removesuffix(plural[:-1]) + singular
    return word.removesuffix("s")
