"""Numbers and lists as people read them."""

import math
import re
import shlex
from datetime import date

# Pounds are shown with at most two decimals, so anything less than this would read as 0 lb.
LEAST_SHOWN_LB = 0.005
# Control characters but the line end, and the marks that turn the direction of text around.
_UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
# Whether a month has a trade-off between equity and efficiency, by its stored `regime`.
_TRADE_OFFS = {
    "constrained": "yes",
    "utopian": "none: equal shares fit",
    "abundant": "none: enough for all",
    "no-supply": "none: no food",
}


def amount(value: float | None) -> str:
    """Return a number with up to two decimals, such as 1,200 or 1,200.5, or a dash for none."""
    if value is None or math.isnan(value):
        return "–"
    return f"{round(value, 2) + 0.0:,.2f}".rstrip("0").removesuffix(".")


def whole(value: float | None) -> str:
    """Return a number rounded to a whole one, such as 1,200, or a dash for none."""
    return "–" if value is None or math.isnan(value) else f"{round(value):,}"


def signed(value: float) -> str:
    """Return a change rounded to a whole number, such as +1,200, −5 or 0."""
    return f"{round(value):+,}".replace("-", "−") if round(value) else "0"


def percent(value: float | None) -> str:
    """Return a fraction as a percentage, such as 12.5%, or a dash for none."""
    return "–" if value is None or math.isnan(value) else f"{value:.1%}"


def score(value: float | None) -> str:
    """Return a measure such as equity with four decimals, or a dash for none."""
    return "–" if value is None or math.isnan(value) else f"{value:.4f}"


def count(number: float, one: str, many: str = "") -> str:
    """Return such as "1 file" or "2 files". `many` is the plural, if adding an s will not do."""
    return f"{whole(number)} {one if number == 1 else many or one + 's'}"


def some(items: list[str], most: int = 5) -> str:
    """Return such as "A, B and C", or the first `most` items and how many more there are."""
    if len(items) > most:
        return f"{', '.join(items[:most])} and {len(items) - most:,} more"
    if len(items) < 2:
        return "".join(items)
    return f"{', '.join(items[:-1])} and {items[-1]}"


def printable(text: str) -> str:
    """Return the text with a space for each control character, which a terminal would obey."""
    return _UNPRINTABLE.sub(" ", text)


def food(kind: str, program: str | None) -> str:
    """Return the name of a kind of food with its program, such as "frozen (TEFAP)"."""
    return f"{kind} ({program})" if program else kind


def trade_off(regime: str) -> str:
    """Return in plain words whether a month of this regime has a trade-off, and if not, why."""
    return _TRADE_OFFS[regime]


def long_day(day: date) -> str:
    """Return such as "Tuesday 9 January 2024"."""
    return f"{day:%A} {day.day} {day:%B %Y}"


def short_day(day: date) -> str:
    """Return such as "9 Jan 2024", which reads the same on both sides of the Atlantic."""
    return f"{day.day} {day:%b %Y}"


def quoted(argument: str) -> str:
    """Return an argument as a shell takes it, if possible in double quotes, for Windows."""
    if re.fullmatch(r"[\w./-]+", argument):
        return argument
    return shlex.quote(argument) if re.search(r'["$`!\\]', argument) else f'"{argument}"'
