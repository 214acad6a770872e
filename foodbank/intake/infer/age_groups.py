"""Columns of a census that count everyone once, by age."""

import re
from itertools import pairwise

from foodbank.intake.meanings import Words
from foodbank.intake.values.units import spaced

AGES = {
    "infant": Words("infants?|babies|toddlers?"),
    "child": Words("child|children|kids|minors"),
    "teen": Words("teens|teenagers|youths?"),
    "adult": Words("(?<!older )adults?"),
    "senior": Words("seniors?|elderly|elders|older adults|pensioners"),
    "unknown": Words("age (?:unknown|not given)|unknown age"),
}
_AROUND_AN_AGE = Words(
    "(?:(?:ages?|aged|years?|yrs|old|under|over|and|or|to|up|older|plus|served|total|number|no|of|"
    "people|individuals|clients|persons|count) ?)*"
)
# Ranges cover everyone if they start by the first of these ages and reach the second.
_YOUNGEST, _OLDEST = 1, 99


def age_groups(free: dict[int, str]) -> list[int]:
    """Return the columns, if their names or their ranges of years cover every age once."""
    named: dict[int, str] = {}
    ranges: dict[int, tuple[int, int]] = {}
    for at, header in free.items():
        age, years = _age_named(header), _age_range(header.casefold())
        if age is not None and (age or years):
            named[at] = age
            ranges |= {at: years} if years else {}
    if ranges and all(at in ranges or age == "unknown" for at, age in named.items()):
        return list(named) if _cover_every_age(sorted(ranges.values())) else []
    ages = list(named.values())
    has_young_and_old = "adult" in ages and not {"child", "teen"}.isdisjoint(ages)
    return list(named) if has_young_and_old and len(set(ages)) == len(ages) and all(ages) else []


def _age_named(header: str) -> str | None:
    """Return the age that a header names, "" for none, or None if it speaks of something else."""
    ages = [age for age, words in AGES.items() if words.within(header)]
    rest = re.sub("|".join(rf"\b(?:{AGES[age].pattern})\b" for age in ages), "", spaced(header))
    if len(ages) > 1 or "%" in header or not _AROUND_AN_AGE.fill(rest):
        return None
    return ages[0] if ages else ""


def _cover_every_age(spans: list[tuple[int, int]]) -> bool:
    join_up = all(0 <= older[0] - younger[1] <= 1 for younger, older in pairwise(spans))
    return join_up and spans[0][0] <= _YOUNGEST and spans[-1][1] >= _OLDEST


def _age_range(header: str) -> tuple[int, int] | None:
    figures = [int(figure) for figure in re.findall("[0-9]+", header) if len(figure) < 4]
    if len(figures) == 1 and re.search(r"under|<", header):
        return 0, figures[0] if "and" in header else figures[0] - 1  # "17 and under", "under 18"
    if len(figures) == 1 and re.search(r"\+|over|older|up|plus|>", header):
        return figures[0], max(figures[0], _OLDEST)
    return (figures[0], figures[1]) if len(figures) == 2 and figures[0] < figures[1] else None
