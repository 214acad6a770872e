"""Units of weight, in a header, a cell or a note."""

import re
from functools import lru_cache

_LB_PER_KG = 1 / 0.45359237
LB_PER = {
    "lb": 1.0,
    "oz": 1 / 16,
    "kg": _LB_PER_KG,
    "g": _LB_PER_KG / 1000,
    "tonne": _LB_PER_KG * 1000,
    "short ton": 2000.0,
}
METRIC = ("kg", "tonne")  # in which 1,200 may well mean 1.2
TON = "ton"  # 2,000 lb to some and 1,000 kg to others
OTHER = "other"

_WEIGHTS = {
    "tonne": "metric ?ton(?:ne)?s?|tonnes?|mt|t",
    "short ton": "(?:short|us) ?tons?",
    TON: "tons?",
    "kg": "kilogram(?:me)?s?|kilos?|kgs?",
    "lb": "pounds?|lbs?",
    "oz": "ounces?|ozs?",
    "g": "gram(?:me)?s?|gms?|g",
}
UNIT_WORD = "|".join(_WEIGHTS.values())
PACKAGES = (
    "cases?|cs|pallets?|box(?:es)?|bags?|crates?|cartons?|totes?|bins?|trays?|sacks?|packs?|"
    "packages?|cans?|pieces?|pcs|each|ea"
)
_NO_WEIGHT = (
    f"{PACKAGES}|cwt|stones?|gal|gallons?|lit(?:er|re)s?|bushels?|dozen|meals?|servings?|"
    "dollars?|usd|thousands?|millions?|cu ft"
)
_ANY = re.compile(rf"\b(?:{'|'.join(f'({n})' for n in (*_WEIGHTS.values(), _NO_WEIGHT))})\b")
_NAMES = (*_WEIGHTS, OTHER)


@lru_cache(4096)
def spaced(words: str) -> str:
    """Return lower-case words with one space between: NetWt_KG is `net wt kg`."""
    apart = re.sub(r"(?<=[a-z])(?=[A-Z])|[\W_\d]+", " ", re.sub("['’]", "", words[:500]))
    return " ".join(apart.casefold().split())


def units_in(words: str) -> set[str]:
    """Return each unit that the words name: a key of LB_PER, TON, or OTHER for no weight."""
    plain = spaced(words)
    found = {
        _NAMES[(each.lastindex or 0) - 1]
        for each in _ANY.finditer(plain)
        # One letter is a unit only at the end: Weight (g), and not G Street.
        if each[0] not in ("g", "t", "mt") or each.end() == len(plain)
    }
    if re.search(r"[$€£]|(?<![\d,.])'?000'?s?\b", words):
        found.add(OTHER)
    return found or {
        u for u in ("kg", "lb") if re.search(f"({_WEIGHTS[u]})$", plain.replace(" ", ""))
    }


def unit_in(words: str) -> str | None:
    """Return the one unit that the words name, OTHER if they name several, or None."""
    found = units_in(words)
    return OTHER if len(found) > 1 else next(iter(found), None)


def unit_alone(words: str) -> str | None:
    """Return the unit, if the words are nothing else."""
    plain = spaced(words).removeprefix("in ")
    return unit_in(plain) if _ANY.fullmatch(plain) and not re.search(r"\d", words) else None


def without_units(words: str) -> str:
    """Return "Produce" for "Produce (lbs)" or "Pounds of Produce"."""
    named = rf"(?<![^\W_])(?:in[ _])?(?:{UNIT_WORD}|weight|wt)(?![^\W_])\.?(?:[ _]of\b)?"
    bare = re.sub(named, "", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", words), flags=re.IGNORECASE)
    return " ".join(re.sub(r"[(\[]\s*[)\]]|_", " ", bare).split()).strip(" -–:,/")
