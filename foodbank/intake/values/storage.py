"""Words for how food is kept, for Yes and No, and for the programs an agency takes."""

import re
import unicodedata
from collections.abc import Sequence

USUAL_PROGRAMS = ("TEFAP", "CSFP")

_WORDS = {
    "dry": (
        *("dry", "dr", "dy", "ambient", "amb", "shelf", "shelfstable", "stable", "room"),
        *("roomtemp", "nonperishable", "nonperishables"),
    ),
    "chilled": (
        *("chilled", "chill", "chiller", "chl", "ref", "rf", "rfg", "refr", "refg", "refrig"),
        *("refrigerated", "refrigerate", "refrigerator", "refrigeration", "fridge", "cooler"),
        *("clr", "cool", "cooled", "cold", "produce", "fresh"),
    ),
    # FR and F are left out: they may stand for fresh or fridge as well as for frozen.
    "frozen": ("frozen", "freezer", "freeze", "fz", "fzr", "frz", "frzn", "froz", "fzn"),
}
_STORAGE = {word: storage for storage, words in _WORDS.items() for word in words}
_FILLER = {"keep", "storage", "goods", "food", "foods", "temperature", "temp", "walk", "in", "deep"}
_BESIDE_A_PROGRAM = {"and", "usda", "program", "programs", "only"}
_YES = {"yes", "y", "true", "t", "x", "✓", "✔", "☑", "checked", "sí", "si", "oui"}
_NO = {"no", "n", "false", "f", "none", "☐", "unchecked", "non"}
_NOTHING = {"", "-", "--", "–", "—", "n/a", "na", "n.a.", "null", "unknown", "?"}


def storage_named(text: str) -> str | None:
    """Return `dry`, `chilled` or `frozen`, if the text is a word for one of them."""
    words = [word for word in re.findall(r"[^\W_]+", text.casefold()) if word not in _FILLER]
    named = {_STORAGE.get(word) for word in words}
    if named == {"chilled", "frozen"} and "fresh" in words:
        return "frozen"
    return _STORAGE.get("".join(words)) or (named.pop() if len(named) == 1 else None)


def says_nothing(text: str) -> bool:
    """Say whether the text is a blank, or what people type for one."""
    return text.casefold() in _NOTHING


def yes_or_no(text: str) -> bool | None:
    """Return True for a Yes or a tick, False for a No, and None for anything else."""
    word = text.casefold().rstrip(".")
    return word in _YES if word in _YES | _NO else None


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", name).casefold())


def programs_listed(text: str, known: Sequence[str]) -> list[str]:
    """Return the names in a cell such as `TEFAP; CSFP`. Known ones are spelled as in `known`."""
    spelled = {"".join(_words(name)): name for name in reversed(known)}
    names = []
    for name in [text] if "".join(_words(text)) in spelled else re.split(r"\s*[;,]\s*", text):
        # USDA/Government is one name, and TEFAP/CSFP is two.
        parts = [word for word in _words(name) if word in spelled or word not in _BESIDE_A_PROGRAM]
        if whole := spelled.get("".join(_words(name))):
            names.append(whole)
        elif parts and all(part in spelled for part in parts):
            names += [spelled[part] for part in parts]
        elif not says_nothing(name) and yes_or_no(name) is not False:
            names.append(name)
    return names


def may_mean(name: str, program: str) -> bool:
    """Say whether a name holds the program's among other words, which do not plainly deny it."""
    words, wanted = _words(name), " ".join(_words(program))
    return f" {wanted} " in f" {' '.join(words)} " and words[0] not in ("no", "non", "not")
