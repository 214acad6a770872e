"""The form of a table, as far as its header and the titles above it show it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from foodbank.intake import headings, layout, meanings
from foodbank.intake.file_types import FileType
from foodbank.intake.headings import is_count, is_line_weight, is_money, is_weight, squash
from foodbank.intake.infer import headers
from foodbank.intake.infer.age_groups import age_groups
from foodbank.intake.infer.optional_headers import optional_positions
from foodbank.intake.options import ReadOptions
from foodbank.intake.values.dates import is_date
from foodbank.intake.values.numbers import is_number
from foodbank.intake.values.units import OTHER, spaced, unit_in, without_units

_YEAR = meanings.Words(r"(?:calendar |fiscal )?(?:year|yr)|fy")
_DAY = meanings.Words("day(?: of month)?")

Found = dict[str, list[int]]  # the positions that could be each of our columns
Free = dict[int, str]  # the headers that are none of ours yet, by position


@dataclass(frozen=True)
class Form:
    """What one row would mean if it were the header. It may lack columns that we need."""

    found: Found
    name: layout.Form = "plain"
    parts: list[int] = field(default_factory=list)
    by_month: bool = False


def form_of(top: list[list[str]], file_type: FileType, options: ReadOptions) -> Form:
    """Return the form that the last of these rows gives. Those above it are titles."""
    names = top[-1]
    found = headers.candidates(names, file_type, options)
    summed = _summed(names, found, file_type, options)
    is_whole = not summed and not lacking(Form(found), names, file_type, options, by_cases=False)
    if is_whole or sum(map(bool, names)) < 2:
        return Form(found)
    free = free_headers(names, found)
    if file_type.is_dated:
        return _form_of_weights(top, found, free, summed, file_type, options)
    may_be_by_age = file_type.lists_agencies and not {"people", "demand_lb"} & {*found}
    parts = summed or (age_groups(free) if may_be_by_age else [])
    return Form(found | {"people": parts[:1]}, "sum", parts) if parts else Form(found)


def free_headers(names: Sequence[str], found: Found) -> Free:
    """Return the headers that none of our columns could be."""
    taken = {at for positions in found.values() for at in positions}
    return {
        at: header
        for at, header in enumerate(names)
        if at not in taken and 0 < len(header) < headings.LONGEST_HEADER
    }


def lacking(
    form: Form,
    names: Sequence[str],
    file_type: FileType,
    options: ReadOptions,
    by_cases: bool = True,
) -> list[tuple[str, ...]]:
    """Return each group of required columns that the form has no answer for."""
    present = set(form.found)
    if form.by_month:
        present.add("date")
    if form.name == "categories":
        present.add("category")
    if file_type.always_reads_cases and sum(map(bool, names)) > 1:
        optional = optional_positions(names, form.found, file_type, options)
        present.update(optional)
        if by_cases and _cases_will_do(names, optional, options):
            present.add("pounds")
    return headers.missing(present, file_type)


def gives_receipts_in_cases(
    form: Form, names: Sequence[str], file_type: FileType, options: ReadOptions
) -> bool:
    """Say whether receipts with no weight at all give cases of items, which `deliveries` reads."""
    if not (file_type.is_supply and options.deliveries):
        return False
    return _cases_will_do(names, optional_positions(names, form.found, file_type, options), options)


def _cases_will_do(names: Sequence[str], optional: Found, options: ReadOptions) -> bool:
    """Say whether cases can stand for a missing weight. A bare Quantity may be in any unit."""
    if "cases" not in optional or not {"item", "case_lb"} & {*optional}:
        return False
    at = optional["cases"][0]
    is_mapped = at in headings.positions_named(names, options.columns.get("cases", ()))
    has_weight = any(is_weight(name) and not meanings.EACH.within(name) for name in names)
    return is_mapped or (not has_weight and ("case_lb" in optional or "case" in squash(names[at])))


def year_column(names: Sequence[str]) -> int | None:
    """Return the position of a Year column, if there is one."""
    return next((at for at, header in enumerate(names) if _YEAR.fill(header)), None)


def _summed(names: list[str], found: Found, file_type: FileType, options: ReadOptions) -> list[int]:
    """Return the columns of [sum_columns]. One alone counts only if there is no whole to go by."""
    parts = headings.positions_named(names, options.sum_columns.get(file_type.size, ()))
    fewest = 2 if file_type.size in found else 1
    return parts if len(parts) >= fewest else []


def _form_of_weights(
    top: list[list[str]],
    found: Found,
    free: Free,
    summed: list[int],
    file_type: FileType,
    options: ReadOptions,
) -> Form:
    names, by_month = top[-1], False
    if "date" not in found:
        dates, by_month = _date_columns(free, file_type)
        found = found | dates
    if "date" not in found and file_type.flow and (months := month_columns(names, file_type)):
        return Form(
            found | _first(free, _YEAR, "year") | {"pounds": months[:1]}, "months", months, True
        )
    if summed:
        is_one_weight = any(headers.names_a_weight(names[at], file_type) for at in summed)
        name: layout.Form = "sum" if is_one_weight or "category" in found else "categories"
        return Form(found | {"pounds": summed[:1]}, name, summed, by_month)
    if "pounds" not in found:
        found = found | _weight_columns(names, free, found, file_type, options)
    if "pounds" not in found:
        titles = " ".join(" ".join(row) for row in top[:-1])
        if parts := category_columns(free, bool(options.unit or meanings.WEIGHT.within(titles))):
            return Form(found | {"pounds": parts[:1]}, "categories", parts, by_month)
    return Form(found, "irregular", by_month=by_month)


def _first(free: Free, words: meanings.Words, name: str) -> Found:
    positions = [at for at, header in free.items() if words.fill(header)]
    return {name: positions[:1]} if positions else {}


def _date_columns(free: Free, file_type: FileType) -> tuple[Found, bool]:
    """Return the columns that give the date, and whether they give only a month."""
    event = file_type.words.event.pattern
    of_the_event = meanings.Words(
        rf"(?:date|day) (?:of )?(?:the )?(?:{event})|(?:{event}) (?:date|day|on|at)(?: time)?"
    )
    if dates := [at for at, header in free.items() if of_the_event.fill(header)]:
        return {"date": dates}, False
    day = _first(free, _DAY, "day")
    months = [at for at, header in free.items() if headings.is_monthly(header)]
    if months and (day or file_type.flow):  # What is on hand is so on one day, not in a month.
        return {"date": months, **day}, not day
    return ({"date": day["day"]} if day else {}), False


def _weight_columns(
    names: list[str], free: Free, found: Found, file_type: FileType, options: ReadOptions
) -> Found:
    """Return a weight in another unit, a line's weight, or a case weight with its count."""
    if weights := [at for at, header in free.items() if headers.names_a_weight(header, file_type)]:
        return {"pounds": weights}
    each = [at for at, header in free.items() if meanings.EACH.within(header) and is_weight(header)]
    rest = {at: header for at, header in free.items() if at not in each}
    if each and (lines := [at for at, header in rest.items() if is_line_weight(header)]):
        return {"pounds": lines}
    if "multiply_by" in found:
        return {"pounds": each} if each else {}
    optional = optional_positions(names, found, file_type, options)
    if file_type.always_reads_cases and {"cases", "case_lb"} <= {*optional}:
        return {}  # Each row multiplies them, and a row without a case weight is no fault.
    if named := headings.positions_named(names, options.columns.get("cases", ())):
        return {"pounds": each, "multiply_by": named} if each else {}
    return _case_weight_and_count(each, rest, free)


def _case_weight_and_count(each: list[int], rest: Free, free: Free) -> Found:
    counts = [at for at, header in rest.items() if is_count(header)]
    if len(each) != 1 or not counts:
        return {}
    # Of Cases and Pallets, Lbs per Case is multiplied by the first.
    alike = [at for at in counts if _stems(free[at]) & _stems(free[each[0]])]
    of_cases = [at for at in counts if not headings.counts_other_packages(free[at])]
    return {"pounds": each, "multiply_by": alike or of_cases or counts}


def _stems(header: str) -> set[str]:
    return {re.sub("e?s$|e$", "", word) for word in spaced(header).split()}


def category_columns(free: Free, unit_is_known: bool) -> list[int]:
    """Return the columns of a table with a weight for each category, as in Produce (lbs)."""
    weighed = [at for at, header in free.items() if is_weight(header)]
    food = [at for at, header in free.items() if names_a_category(header)]
    parts = weighed or (food if unit_is_known else [])
    names = [without_units(free[at]) for at in parts]
    no_category = meanings.any_of(meanings.NO_CATEGORY, meanings.OUTGOING, meanings.STOCK)
    is_all_food = set(food) <= set(parts) and len(set(map(squash, names))) == len(names)
    if is_all_food and not any(map(no_category.within, names)):
        return parts if any(map(meanings.FOOD.within, names)) else []
    return []


def names_a_category(header: str) -> bool:
    """Say whether a header is the name of a kind of goods, and not of money or a count of it."""
    goods = meanings.any_of(meanings.FOOD, meanings.NON_FOOD)
    is_other_figure = (
        is_money(header) or unit_in(header) == OTHER or meanings.DERIVED.within(header)
    )
    return (goods.within(header) or spaced(header) in ("other", "misc")) and not is_other_figure


def month_columns(names: list[str], file_type: FileType) -> list[int]:
    """Return the columns of a table that has one for each month, after a column of labels."""
    months = [at for at, header in enumerate(names) if headings.is_month_header(header)]
    if any(map(is_number, names)) or not months or not any(names[: months[0]]):
        return []
    if any(is_date(names[at]) for at in months):
        # Days must stand side by side. A title's From and To have words between them.
        return months if months[-1] - months[0] == len(months) - 1 > 0 else []
    return months if len(months) > 1 or headers.column_for(names[0], file_type) else []
