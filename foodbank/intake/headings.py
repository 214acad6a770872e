"""Headers: how two are compared, how a setting names one, and what their words say."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache

from foodbank.intake import meanings
from foodbank.intake.values.dates import is_date, read_day
from foodbank.intake.values.months import MONTHS, read_month, years_named
from foodbank.intake.values.numbers import is_number
from foodbank.intake.values.storage import USUAL_PROGRAMS
from foodbank.intake.values.units import LB_PER, spaced, units_in, without_units

A_MONTH = "<month>"
LONGEST_HEADER = 200  # characters. A longer cell is a note.
_LONGEST_MONTH_HEADER = 60

_MONTH = meanings.Words(
    r"(?:(?:donation|receipt|reporting|report|calendar|year) )?"
    r"(?:month|period)(?: year| received| name)?"
)
_OTHER_PACKAGES = meanings.Words("pallets?|bins?|totes?|units|items|each|ea|pieces?|pcs|cans?")
_LIMIT_WORDS = {"capacity", "cap", "limit", "max", "maximum", "storage", "space"}
_COUNT_WORDS = {"number", "no", "num", "count", "units", "many"}
_APPLIANCES = {"fridges", "refrigerators", "coolers", "freezers", "chillers"}
_AROUND_A_STORAGE = {
    *_LIMIT_WORDS,
    *_COUNT_WORDS,
    *("lb", "lbs", "pounds", "kg", "kgs", "in", "of", "per", "a", "month", "monthly", "how"),
    *("has", "have", "takes", "accepts", "available", "on", "site", "y", "n", "yes"),
}


@lru_cache(4096)
def squash(header: str) -> str:
    """Return a header without case, accents, spaces or punctuation. "#" becomes "no"."""
    plain = unicodedata.normalize("NFKD", header).casefold().replace("#", "no")
    return "".join(filter(str.isalnum, plain))


@lru_cache(4096)
def timeless(name: str) -> str:
    """Return what next month's export will keep of a header or a sheet's name."""
    if is_month_header(name):
        return A_MONTH
    apart = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name[:LONGEST_HEADER])
    words = re.findall(r"\d+|[^\W\d_]+|#", apart)
    return squash("".join(w for w in words if w.casefold() not in MONTHS and not years_named(w)))


def column_ids(headers: Sequence[str]) -> list[str]:
    """Return an id for each column that holds in any order of columns, such as "county#2"."""
    seen: Counter[str] = Counter()
    ids = []
    for name in map(timeless, headers):
        seen[name] += 1
        ids.append(name if name and seen[name] == 1 else f"{name}#{seen[name]}")
    return ids


def letter_of(position: int) -> str:
    """Return a column's letter as a spreadsheet shows it: A for 0, and AA for 26."""
    before, last = divmod(position, 26)
    return (letter_of(before - 1) if before else "") + chr(ord("A") + last)


def as_setting(headers: Sequence[str], position: int) -> str:
    """Return how a setting names a column: by its header, or by its letter if that is not plain."""
    name = squash(headers[position])
    if name and [squash(header) for header in headers].count(name) == 1:
        return headers[position]
    return f"column {letter_of(position)}"


def positions_named(headers: Sequence[str], names: Iterable[str]) -> list[int]:
    """Return the positions that a setting names, by their headers or as "column D"."""
    squashed = [squash(header) for header in headers]
    found: set[int] = set()
    for name in filter(None, map(squash, names)):
        by_header = [at for at, header in enumerate(squashed) if header == name]
        if not by_header and name.startswith("column"):
            by_header = [at for at in range(len(headers)) if name[6:] == letter_of(at).lower()]
        found.update(by_header)
    return sorted(found)


def month_in(header: str) -> str:
    """Return "Jan 2024" for "Jan 2024 (lbs)", or "" if the header is no month or day."""
    words = header if is_date(header) else without_units(header)
    named = read_month(words) or any(read_day(words).values())
    return words if named and not is_number(words) else ""


def is_month_header(header: str) -> bool:
    """Say whether the header is one month or day, as in a table with a column for each."""
    return len(header) < _LONGEST_MONTH_HEADER and bool(month_in(header))


def is_monthly(header: str) -> bool:
    """Say whether the header stands over a column of months."""
    return _MONTH.fill(header)


def is_money(header: str) -> bool:
    """Say whether the header names money or a percentage."""
    return meanings.MONEY.within(header) or bool(re.search("[$€£%]", header))


def is_weight(header: str) -> bool:
    """Say whether the header names a weight of any sort."""
    weighs = meanings.WEIGHT.within(header) or bool(units_in(header) & {*LB_PER})
    return weighs and not is_money(header) and not meanings.DERIVED.within(header)


def is_line_weight(header: str) -> bool:
    """Say whether the header names the weight of a whole line, as Ext Wt and Total Lbs do."""
    rest = spaced(without_units(header)).split()
    return is_weight(header) and bool(rest) and all(map(meanings.LINE_TOTAL.fill, rest))


def is_count(header: str) -> bool:
    """Say whether the header names a number of packages, as Qty and No. of Boxes do."""
    counts = meanings.COUNT.within(header) and not re.search(r"\w number$|\bper\b", spaced(header))
    return counts and not (is_identifier(header) or is_money(header) or is_weight(header))


def is_identifier(header: str) -> bool:
    """Say whether the header names an id or a code, as Lot No. does and No. Delivered does not."""
    return meanings.IDENTIFIER.within(header) and not re.match("(no|num) ", spaced(header))


def counts_other_packages(header: str) -> bool:
    """Say whether the header counts something larger or smaller than cases, such as pallets."""
    return _OTHER_PACKAGES.within(header)


def _word_set(header: str) -> set[str]:
    apart = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header).replace("#", " number ")
    return set(re.findall(r"[^\W_]+", apart.casefold()))


def storage_word(header: str) -> str:
    """Return "freezer" for "# of Freezers" or "Freezer capacity", or "" if more is said."""
    rest = _word_set(header) - _AROUND_A_STORAGE
    if len(rest) != 1:
        return ""
    word = rest.pop()
    return word.removesuffix("s") if word in _APPLIANCES else word


def counts_appliances(header: str) -> bool:
    """Say whether the header asks how many fridges or freezers there are."""
    words = _word_set(header)
    if "yes" in words:
        words.discard("no")
    return bool(words & (_APPLIANCES | _COUNT_WORDS))


def says_limit(header: str) -> bool:
    """Say whether the header has a word such as capacity or limit."""
    return bool(_word_set(header) & _LIMIT_WORDS)


def names_appliance(header: str) -> bool:
    """Say whether the header is like Freezer, and not like Frozen, which may be food handed out."""
    return any(f"{word}s" in _APPLIANCES or word == "refrigeration" for word in _word_set(header))


def program_named(header: str, programs: Sequence[str]) -> str | None:
    """Return the program that a Yes/No column is named for, if it is named for one."""
    before = "(is|takes|receives|eligible|eligiblefor)?"
    after = "(eligible|approved|agency|site|program(me)?)?(yn|yesno)?"
    for name in filter(squash, (*programs, *USUAL_PROGRAMS)):
        if re.fullmatch(before + squash(name) + after, squash(header)):
            return name
    return None
