"""The year of months that are written without one."""

import re
from collections.abc import Sequence
from itertools import pairwise

from foodbank.intake.values.months import full_year, months_named, years_named

_SPAN = re.compile(r"(?<!\d)(?:20|fy ?)(\d\d) ?(?:[-–_/]|to) ?(?:20)?(\d\d)(?![-_/.]?\d)", re.I)
_FISCAL = re.compile(
    r"(?<![a-z])(?:s?fy(?![a-z])|fiscal(?: year)?|financial year)[ _'-]?((?:20)?\d\d(?!\d))?", re.I
)
_JUNE = 6
_NEAR_MONTHS = 2  # A file named January 2024 may hold rows of December, which is then in 2023.


def names_a_year(words: str) -> bool:
    """Say whether the words hold a calendar year or speak of a fiscal one."""
    return bool(years_named(words) or _FISCAL.search(words))


def spans_years(words: str) -> bool:
    """Say whether the words name a year that may pass New Year, as 2023-24 and FY24 do."""
    return bool(_first_of_two(words) or _FISCAL.search(words))


def years_of(months: Sequence[int], words: str) -> dict[int, int]:
    """Return each month's year by a name such as 2024 or 2023-24, or nothing if that is open.

    `months` are distinct, and in the order in which the file first gives them.
    """
    if first := _first_of_two(words):
        return _over_two_years(months, first)
    years = years_named(_FISCAL.sub("", words))
    if (fiscal := _FISCAL.search(words)) and not (years and months_named(words)):
        last = full_year(fiscal[1]) if fiscal[1] else max(years, default=0)
        return _in_a_fiscal_year(months, last) if last else {}
    return _in_a_calendar_year(months, years.pop(), words) if len(years) == 1 else {}


def _in_a_fiscal_year(months: Sequence[int], last: int) -> dict[int, int]:
    """FY2024 ends in 2024, so January to June fall in 2024. Later months may fall in either."""
    if max(months) <= _JUNE:
        return dict.fromkeys(months, last)
    return _over_two_years(months, last - 1) if passes_new_year(months) else {}


def _in_a_calendar_year(months: Sequence[int], year: int, words: str) -> dict[int, int]:
    if len(named := months_named(words)) == 1:
        ((_, anchor),) = named
        if all(_months_apart(month, anchor) <= _NEAR_MONTHS for month in months):
            return {month: year + round((anchor - month) / 12) for month in months}
        if max(months) > anchor and not months_named(words, with_day=False):
            return {}  # The name holds the day of an export, which lies before these months.
    return {} if passes_new_year(months) else dict.fromkeys(months, year)


def _months_apart(one: int, other: int) -> int:
    return min((one - other) % 12, (other - one) % 12)


def passes_new_year(months: Sequence[int]) -> bool:
    """Say whether the months are in order only if the year changes, as in October, March."""
    steps = [(later - month) % 12 for month, later in pairwise(months)]
    return bool(steps) and months[-1] < months[0] and sum(steps) < 12 and max(steps) <= 6


def _first_of_two(words: str) -> int | None:
    for first, second in _SPAN.findall(words):
        if int(second) == int(first) + 1 > 12:  # 2011-12 is a December.
            return 2000 + int(first)
    return None


def _over_two_years(months: Sequence[int], first: int) -> dict[int, int]:
    """Return the months' years if every start from April to October that fits them agrees."""
    possible = [{month: first + (month < start) for month in months} for start in range(4, 11)]
    if any(each != possible[0] for each in possible):
        for newest_first in (False, True):
            in_order = [
                each
                for each in possible
                if list(months) == sorted(months, key=lambda m: (each[m], m), reverse=newest_first)
            ]
            if in_order:
                possible = in_order
                break
    return possible[0] if all(each == possible[0] for each in possible) else {}
