"""The headers of storage, programs and dates in store.

They are matched after the table is found, among the columns it leaves, so that they change
nothing else about how a file is read.
"""

import re
from collections.abc import Collection, Sequence

from foodbank.intake.layout.headers import squash
from foodbank.intake.options import Kind, ReadOptions
from foodbank.intake.values.storage import STORAGES, USUAL_PROGRAMS, storage_named

LIMITS = tuple(f"{storage}_capacity_lb" for storage in STORAGES)
KIND_COLUMNS: dict[Kind, tuple[str, ...]] = {
    "donations": ("storage", "program", "best_before"),
    "census": (*LIMITS, "programs"),
}

_PROGRAM = "program(me)?"
_PATTERNS = {
    "storage": "(unc|food|item|product)?storage(requirements?|type|class|zone|conditions?)?(code)?"
    "|temp(erature)?(zone|class)",
    "program": f"(food|usda|funding)?{_PROGRAM}(name|code)?|fbcproductcategory(code)?",
    "best_before": "(best(before|by|ifusedby)(end)?|(use|sell)by|exp|expir(y|es|ation))(date|on)?"
    "|dateofexpir(y|ation)|bbd",
    "programs": f"(food|usda|eligible|approved)?{_PROGRAM}s?(eligibility|enrolled|list)?",
}
_SAYS_LIMIT = {"capacity", "cap", "limit", "max", "maximum", "storage", "space"}
_SAYS_COUNT = {"number", "no", "num", "count", "units", "many"}
_IN_A_LIMIT = {
    *_SAYS_LIMIT,
    *_SAYS_COUNT,
    *("lb", "lbs", "pounds", "kg", "kgs", "in", "of", "per", "a", "month", "monthly", "how"),
    *("has", "have", "takes", "accepts", "available", "on", "site", "y", "n", "yes"),
}
_APPLIANCES = {"fridges", "refrigerators", "coolers", "freezers", "chillers"}


def kind_places(
    names: Sequence[str], taken: Collection[int], kind: Kind, options: ReadOptions
) -> dict[str, list[int]]:
    """The positions that could be each column. A header named in the settings beats the rest."""
    wanted = {squash(h): n for n in KIND_COLUMNS[kind] for h in options.columns.get(n, ())}
    named: dict[str, list[int]] = {}
    recognised: dict[str, list[int]] = {}
    for at, header in enumerate(names):
        if name := wanted.get(squash(header)):
            named.setdefault(name, []).append(at)
        elif at not in taken and (name := _column_for(header[:200], kind)):
            recognised.setdefault(name, []).append(at)
    places = recognised | named
    for at, header in enumerate(names):
        if kind == "census" and at not in taken and program_named(header, options):
            places.setdefault("programs", []).append(at)
    return places


def _column_for(header: str, kind: Kind) -> str | None:
    key = re.sub(r"(ddmm|mmdd)y{2,4}$|y{4}mmdd$", "", squash(header))
    for name in KIND_COLUMNS[kind]:
        if name in _PATTERNS and re.fullmatch(_PATTERNS[name], key):
            return name
    rest = [w.removesuffix("s") if w in _APPLIANCES else w for w in _words(header) - _IN_A_LIMIT]
    if kind == "census" and len(rest) == 1 and (storage := storage_named(rest[0])):
        return f"{storage}_capacity_lb"
    return None


def _words(header: str) -> set[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header).replace("#", " number ")
    return set(re.findall(r"[^\W_]+", spaced.casefold()))


def counts_appliances(header: str) -> bool:
    words = _words(header)
    return bool(words & (_APPLIANCES | _SAYS_COUNT) - ({"no"} if "yes" in words else set()))


def says_limit(header: str) -> bool:
    return bool(_words(header) & _SAYS_LIMIT)


def names_appliance(header: str) -> bool:
    """Freezer, and not Frozen, which may head the pounds that were handed out."""
    return any(f"{word}s" in _APPLIANCES or word == "refrigeration" for word in _words(header))


def program_named(header: str, options: ReadOptions) -> str | None:
    """The program that a Yes/No column is named for."""
    for name in filter(squash, (*options.programs, *USUAL_PROGRAMS)):
        around = "(is|takes|receives|eligible|eligiblefor)?{}"
        after = f"(eligible|approved|agency|site|{_PROGRAM})?(yn|yesno)?"
        if re.fullmatch(around.format(squash(name)) + after, squash(header)):
            return name
    return None
