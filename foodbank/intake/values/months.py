"""Months written in words or figures: in a census cell, or in the name of a file or sheet."""

import re
from datetime import date

_NAMES = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
MONTHS = {
    spelling: number
    for number, name in enumerate(_NAMES, start=1)
    for spelling in (name, name[:3], "sept" if number == 9 else name)
}
YEARS = range(1970, 2200)

_YEAR, _MONTH = r"(?P<year>(?:19[7-9]|2[01]\d)\d)", r"(?P<month>0?[1-9]|1[0-2])"
_IN_FIGURES = (
    re.compile(
        rf"(?<!\d){_YEAR}(?:[-_./ ]|-?m|(?=\d\d)){_MONTH}(?:[-_./]?(?P<day>[0-3]\d))?(?!\d)"
    ),
    re.compile(rf"(?<!\d)(?<!\d[-_./])(?<![a-z]){_MONTH}[-_./]{_YEAR}(?!\d)"),
)


def full_year(digits: str) -> int:
    """Return the year that two or four digits stand for. Two are from 1970 to 2069."""
    year = int(digits)
    return year if len(digits) > 2 else year + (1900 if year >= 70 else 2000)


def years_named(name: str) -> set[int]:
    """Return each year of four digits that a name holds."""
    return {int(year) for year in re.findall(rf"(?<!\d){_YEAR}(?!\d)", name)}


def months_named(name: str, *, with_day: bool = True) -> set[tuple[int | None, int]]:
    """Return each (year, month) that a name holds. The year is None if it gives none.

    Without `with_day` a full date does not count, since that is the day of an export.
    """
    name = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower()
    years: list[int | None] = [*years_named(name)] or [None]
    if words := {MONTHS[word] for word in re.findall(r"[^\W\d_]+", name) if word in MONTHS}:
        return {(year, month) for month in words for year in years}
    for pattern in _IN_FIGURES:
        if found := list(pattern.finditer(name)):
            return {
                (int(each["year"]), int(each["month"]))
                for each in found
                if with_day or not each.groupdict().get("day")
            }
    return set()


def read_month(words: str) -> tuple[int | None, int] | None:
    """Return (year, month) for a cell such as 2020-10, 10/2020, Oct-20, October or 10."""
    words = words.lower()
    if found := re.fullmatch(r"([a-z]+)\.?(?:[-/,' ]*(\d{4})|[-'’] ?(\d\d))?", words):
        month, year = MONTHS.get(found[1]), found[2] or found[3]
    elif found := re.fullmatch(r"(\d{4})[-/, ]*([a-z]{3,})", words):
        month, year = MONTHS.get(found[2]), found[1]
    elif found := (
        re.fullmatch(rf"{_YEAR}(?:[-_/ ]|-?m|\.?(?=\d\d)){_MONTH}", words)
        or re.fullmatch(rf"{_MONTH}(?:[-_./ ]{_YEAR})?", words)
    ):
        month, year = int(found["month"]), found["year"]
    else:
        return None
    if not month or (year and full_year(year) not in YEARS):
        return None
    return (full_year(year) if year else None), month


def calendar_date(year: int, month: int, day: int) -> date | None:
    """Return the date, or None if there is no such day or its year is out of all reason."""
    try:
        return date(year, month, day) if year in YEARS else None
    except ValueError:
        return None
