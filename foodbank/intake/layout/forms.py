"""The form of a table, as far as its header shows it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from foodbank.intake.layout import headers, meanings
from foodbank.intake.layout.headers import squash
from foodbank.intake.options import Kind, ReadOptions
from foodbank.intake.values.dates import is_date, read_day
from foodbank.intake.values.months import read_month
from foodbank.intake.values.numbers import is_number
from foodbank.intake.values.units import LB_PER, spaced, unit_in, units_in, without_units

_MONTH = meanings.Words(
    r"(?:(?:donation|receipt|reporting|report|calendar|year) )?"
    r"(?:month|period)(?: year| received| name)?"
)
_YEAR = meanings.Words(r"(?:calendar |fiscal )?(?:year|yr)|fy")
_ARRIVAL_DATE = meanings.Words(
    rf"(?:date|day) (?:of )?(?:the )?(?:{meanings.ARRIVAL.pattern})|"
    rf"(?:{meanings.ARRIVAL.pattern}) (?:date|day|on|at)(?: time)?"
)
_AGES = {
    "infant": meanings.Words("infants?|babies|toddlers?"),
    "child": meanings.Words("child|children|kids|minors"),
    "teen": meanings.Words("teens|teenagers|youths?"),
    "adult": meanings.Words("(?<!older )adults?"),
    "senior": meanings.Words("seniors?|elderly|elders|older adults|pensioners"),
    "unknown": meanings.Words("age (?:unknown|not given)|unknown age"),
}
_AROUND_AN_AGE = meanings.Words(
    "(?:(?:ages?|aged|years?|yrs|old|under|over|and|or|to|up|older|plus|served|total|number|no|of|"
    "people|individuals|clients|persons|count) ?)*"
)


@dataclass(frozen=True)
class Form:
    """`name` is plain, sum, categories, months, or other for any further form."""

    found: dict[str, list[int]]  # the positions that could be each of our columns
    name: str = "plain"
    parts: list[int] = field(default_factory=list)
    by_month: bool = False


def form_of(top: list[list[str]], kind: Kind, options: ReadOptions) -> Form:
    """Of the last of these rows. It may lack columns that we need."""
    names = top[-1]
    found = headers.candidates(names, kind, options.columns)
    summed = _summed(names, found, kind, options)
    if (not summed and not headers.missing(found, kind)) or sum(map(bool, names)) < 2:
        return Form(found)
    taken = {at for places in found.values() for at in places}
    free = {at: h for at, h in enumerate(names) if at not in taken and 0 < len(h) < 200}
    if kind == "census":
        needed = ("people", "demand_lb") in headers.missing(found, kind)
        parts = summed or (_age_groups(free) if needed else [])
        return Form(found | {"people": parts[:1]}, "sum", parts) if parts else Form(found)
    by_month = "date" not in found and _find_date(found, free)
    if "date" not in found and (months := _month_columns(names)):
        found = {name: places for name, places in found.items() if name != "pounds"}
        return Form(
            found | _first(free, _YEAR, "year") | {"pounds": months[:1]}, "months", months, True
        )
    if summed:
        whole = "category" in found or any(headers.names_a_weight(names[at]) for at in summed)
        return Form(
            found | {"pounds": summed[:1]}, "sum" if whole else "categories", summed, by_month
        )
    if "pounds" not in found and not _find_weight(found, free):
        said = " ".join(" ".join(row) for row in top[:-1])
        if parts := category_columns(free, bool(options.unit or meanings.WEIGHT.within(said))):
            return Form(found | {"pounds": parts[:1]}, "categories", parts, by_month)
    return Form(found, "other", by_month=by_month)


def lacking(form: Form, kind: Kind) -> list[tuple[str, ...]]:
    return [] if form.name == "months" else headers.missing(form.found, kind)


def is_monthly(header: str) -> bool:
    return _MONTH.fill(header)


def year_column(names: Sequence[str]) -> int | None:
    return next((at for at, header in enumerate(names) if _YEAR.fill(header)), None)


def _first(free: dict[int, str], words: meanings.Words, name: str) -> dict[str, list[int]]:
    return {name: [at]} if (at := next((a for a in free if words.fill(free[a])), -1)) >= 0 else {}


def _summed(
    names: list[str], found: dict[str, list[int]], kind: Kind, options: ReadOptions
) -> list[int]:
    """The setting binds a file that has two of its columns, or one and no whole to go by."""
    name = "pounds" if kind == "donations" else "people"
    wanted = {squash(header) for header in options.sum_columns.get(name, ())}
    parts = [at for at, header in enumerate(names) if header and squash(header) in wanted]
    return parts if len(parts) > (name in found) else []


def _find_date(found: dict[str, list[int]], free: dict[int, str]) -> bool:
    """Adds the date to what is found, and says whether it is only a month."""
    day = _first(free, meanings.Words("day(?: of month)?"), "day")
    if arrivals := [at for at, header in free.items() if _ARRIVAL_DATE.fill(header)]:
        found["date"] = arrivals
    elif months := [at for at, header in free.items() if is_monthly(header)]:
        found |= {"date": months, **day}
        return not day
    elif day:
        found["date"] = day["day"]
    return False


def _find_weight(found: dict[str, list[int]], free: dict[int, str]) -> bool:
    weights = [at for at, header in free.items() if headers.names_a_weight(header)]
    each = [at for at, h in free.items() if meanings.EACH.within(h) and is_weight(h)]
    counts = [at for at, header in free.items() if at not in each and is_count(header)]
    lines = [at for at, h in free.items() if at not in each and is_line_weight(h)]
    if weights or (lines and each):
        found["pounds"] = weights or lines
    elif len(each) == 1 and counts:
        # Of Cases and Pallets, Lbs per Case is multiplied by the first.
        alike = [at for at in counts if set(_stems(free[at])) & set(_stems(free[each[0]]))]
        found |= {"pounds": each, "multiply_by": alike or counts}
    return "pounds" in found


def _stems(header: str) -> list[str]:
    return [re.sub("e?s$|e$", "", word) for word in spaced(header).split()]


def is_money(header: str) -> bool:
    return meanings.MONEY.within(header) or bool(re.search("[$€£%]", header))


def is_weight(header: str) -> bool:
    """By its header, a column of weights of some sort."""
    weighs = meanings.WEIGHT.within(header) or bool(units_in(header) & {*LB_PER})
    return weighs and not is_money(header) and not meanings.DERIVED.within(header)


def is_line_weight(header: str) -> bool:
    rest = without_units(header)
    return is_weight(header) and all(map(meanings.LINE_TOTAL.fill, spaced(rest).split() or [""]))


def is_count(header: str) -> bool:
    counts = meanings.COUNT.within(header) and not re.search(r"\w number$|\bper\b", spaced(header))
    named = meanings.IDENTIFIER.within(header) and not re.match("(no|num) ", spaced(header))
    return counts and not (named or is_money(header) or is_weight(header))


def category_columns(free: dict[int, str], unit_is_known: bool) -> list[int]:
    """A weight column for each category, as in Produce (lbs) and Dairy (lbs)."""
    weighed = [at for at, header in free.items() if is_weight(header)]
    food = [
        at
        for at, header in free.items()
        if (
            meanings.FOOD.within(header)
            or meanings.NON_FOOD.within(header)
            or spaced(header) in ("other", "misc")
        )
        and not (is_money(header) or unit_in(header) == "other" or meanings.DERIVED.within(header))
    ]
    parts = weighed or (food if unit_is_known else [])
    names = [without_units(free[at]) for at in parts]
    unlike = any(
        meanings.NO_CATEGORY.within(name)
        or meanings.OUTGOING.within(name)
        or meanings.STOCK.within(name)
        for name in names
    )
    whole = set(food) <= set(parts) and len(set(map(squash, names))) == len(names)
    return parts if whole and not unlike and any(map(meanings.FOOD.within, names)) else []


def month_in(header: str) -> str:
    """Jan 2024, of Jan 2024 (lbs). Blank if the header is no month or day."""
    words = header if is_date(header) else without_units(header)
    named = read_month(words) or any(read_day(words).values())
    return words if named and not is_number(words) else ""


def _month_columns(names: list[str]) -> list[int]:
    months = [at for at, header in enumerate(names) if len(header) < 60 and month_in(header)]
    if any(map(is_number, names)) or not months or not any(names[: months[0]]):
        return []
    if any(is_date(names[at]) for at in months):  # Not a title's From and To.
        return months if months[-1] - months[0] == len(months) - 1 > 0 else []
    return months if len(months) > 1 or headers.column_for(names[0], "donations") else []


def _age_groups(free: dict[int, str]) -> list[int]:
    """Columns that count everyone once: by the names of ages, or by ranges that join up."""
    named: dict[int, str] = {}
    ranges: dict[int, tuple[int, int]] = {}
    for at, header in free.items():
        ages = [age for age, words in _AGES.items() if words.within(header)]
        rest = re.sub(
            "|".join(rf"\b(?:{_AGES[age].pattern})\b" for age in ages), "", spaced(header)
        )
        if len(ages) < 2 and _AROUND_AN_AGE.fill(rest) and "%" not in header:
            if years := _age_range(header.casefold()):
                ranges[at] = years
            if ages or years:
                named[at] = ages[0] if ages else ""
    if ranges and all(at in ranges or age == "unknown" for at, age in named.items()):
        spans = sorted(ranges.values())
        joined = all(0 <= b[0] - a[1] <= 1 for a, b in pairwise(spans))
        return list(named) if joined and spans[0][0] <= 1 and spans[-1][1] >= 99 else []
    ages = list(named.values())
    whole = "adult" in ages and not {"child", "teen"}.isdisjoint(ages)
    return list(named) if whole and len(set(ages)) == len(ages) and all(ages) else []


def _age_range(header: str) -> tuple[int, int] | None:
    figures = [int(figure) for figure in re.findall("[0-9]+", header) if len(figure) < 4]
    if len(figures) == 1 and re.search(r"under|<", header):
        return 0, figures[0] - ("and" not in header)
    if len(figures) == 1 and re.search(r"\+|over|older|up|plus|>", header):
        return figures[0], 200
    return (figures[0], figures[1]) if len(figures) == 2 and figures[0] < figures[1] else None
