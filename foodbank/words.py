"""Numbers as people read them."""

import math
import re


def _missing(value: float | None) -> bool:
    return value is None or math.isnan(value)


def amount(value: float | None) -> str:
    """1,200 or 1,200.5."""
    if value is None or _missing(value):
        return "–"
    return f"{round(value, 2) + 0.0:,.2f}".rstrip("0").removesuffix(".")


def whole(value: float | None) -> str:
    return "–" if value is None or _missing(value) else f"{round(value):,}"


def percent(value: float | None) -> str:
    return "–" if _missing(value) else f"{value:.1%}"


def score(value: float | None) -> str:
    return "–" if _missing(value) else f"{value:.4f}"


def count(number: float, one: str, many: str = "") -> str:
    return f"{whole(number)} {one if number == 1 else many or one + 's'}"


def some(items: list[str], most: int = 5) -> str:
    """The first few of a list, and how many more there are."""
    if len(items) > most:
        return f"{', '.join(items[:most])} and {len(items) - most:,} more"
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def printable(text: str) -> str:
    """Without control characters, which a terminal would obey. Line ends stay."""
    return re.sub("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]", " ", text)


def food(kind: str, program: str | None) -> str:
    """frozen, or frozen (TEFAP)."""
    return f"{kind} ({program})" if program else kind
