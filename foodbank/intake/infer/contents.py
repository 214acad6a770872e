"""Find by their contents the columns whose headers we do not know.

This is tried only when no sheet of a file can be read by its headers. Each rule takes a column only
if no other could be meant.
"""

from collections.abc import Callable
from dataclasses import replace
from pathlib import PurePosixPath

from foodbank.columns import RECEIVER_NAME
from foodbank.intake import headings, meanings
from foodbank.intake.file_types import FileType
from foodbank.intake.infer import forms
from foodbank.intake.infer.age_groups import AGES
from foodbank.intake.infer.forms import Form, Free
from foodbank.intake.infer.header_row import Top
from foodbank.intake.infer.headers import spelling_of
from foodbank.intake.meanings import Words
from foodbank.intake.options import ReadOptions
from foodbank.intake.rows.summaries import is_summary
from foodbank.intake.values.dates import is_date, read_date, read_day
from foodbank.intake.values.months import months_named
from foodbank.intake.values.numbers import is_number, read_number
from foodbank.intake.values.packs import as_case_weight

# A column holds dates or numbers if more than this share of its cells do. Notes and typing errors
# make up the rest, and each of those is still skipped or refused when the rows are read.
_MOST_CELLS = 0.5

_CASES = Words("cases?|cs|ca")
_WEIGHT_OF_A_PACKAGE = meanings.any_of(
    meanings.EACH, meanings.TARE, Words("size|capacity|limit|max")
)
_PART_OF_THE_PEOPLE = meanings.any_of(
    *AGES.values(),
    Words(
        r"new|first|returning|repeat|households?|families|per|ytd|annual|yearly|year|weekly|week|"
        r"daily|day|to date|veterans?|male|female|men|women|homeless|disabled|away|waiting|waitlist"
    ),
)
_OTHER_MEASURE = meanings.any_of(
    meanings.WEIGHT, meanings.MONEY, Words("households?|families|meals|visits|boxes|cases")
)


def complete_by_contents(top: Top, file_type: FileType, options: ReadOptions) -> Top:
    """Return the top with the missing columns that its first rows plainly show."""
    if not top.header_row:
        return top
    form = top.form
    for rule in _RULES[file_type.rows_are]:
        form = rule(top, form, file_type) or form
    lacking = forms.lacking(form, top.headers, file_type, options)
    if lacking == [("pounds",)] and forms.gives_receipts_in_cases(
        form, top.headers, file_type, options
    ):
        lacking = []
    return replace(top, form=form, lacking=lacking)


def dated_by_name(top: Top, file_type: FileType, options: ReadOptions) -> Top:
    """Return the top as one month's rows, if it lacks only a date and its name gives a month."""
    place = f"{top.sheet.name} {PurePosixPath(options.file_name).stem}"
    named = months_named(top.sheet.name, with_day=False) or months_named(place, with_day=False)
    has_dates = any(_holds(top, at, _is_a_day) for at in range(len(top.headers)))
    if top.lacking != [("date",)] or len(named) != 1 or has_dates or not file_type.flow:
        return top
    if not any(year for year, _ in months_named(place)):
        return top
    name = "irregular" if top.form.name == "plain" else top.form.name
    return replace(top, form=replace(top.form, name=name, by_month=True), lacking=[])


def by_county_alone(top: Top, file_type: FileType, options: ReadOptions) -> Top:
    """Return the top of a census that lacks only people as whole, if need goes by county."""
    if options.need_by == "county" and lacks_only_people(top, file_type):
        return replace(top, lacking=[])
    return top


def lacks_only_people(top: Top, file_type: FileType) -> bool:
    """Say whether a sheet lists agencies with their counties, and no people or demand."""
    has_county = file_type.lists_agencies and "county" in top.form.found
    return has_county and top.lacking == [file_type.required[-1]]


def holds_numbers(top: Top, position: int) -> bool:
    """Say whether most of a column's first cells are numbers."""
    return _holds(top, position, is_number)


def names_another_measure(top: Top) -> bool:
    """Say whether a census's title speaks of pounds, households or the like, and not of people."""
    return _OTHER_MEASURE.within(top.title) and not meanings.PEOPLE.within(top.title)


def _holds(top: Top, position: int, test: Callable[[str], bool]) -> bool:
    cells = [cell for cell in top.cells(position) if not is_summary(cell)]
    return sum(map(test, cells)) > _MOST_CELLS * len(cells)


def _is_a_day(cell: str) -> bool:
    return not is_number(cell) and any(read_day(cell).values())


def _with(form: Form, **found: list[int]) -> Form:
    name = "irregular" if form.name == "plain" else form.name
    return replace(form, found=form.found | found, name=name)


def _free(top: Top, form: Form) -> Free:
    free = forms.free_headers(top.headers, form.found)
    return {at: header for at, header in free.items() if at not in form.parts}


def _the_column_of_dates(top: Top, form: Form, file_type: FileType) -> Form | None:
    if "date" in form.found or form.name == "months":
        return None

    def holds_dates(at: int, header: str) -> bool:
        # Figures such as 45356 or 20240304 are dates only under a header that says so.
        if meanings.WHEN.within(header):
            return _holds(top, at, lambda cell: _is_a_day(cell) or any(read_date(cell).values()))
        return _holds(top, at, lambda cell: is_date(cell) and not is_number(cell))

    dates = {
        at: header
        for at, header in _free(top, form).items()
        if holds_dates(at, header) and not meanings.NO_DAY_OF_THE_ROW.within(header)
    }
    of_the_event = [at for at, header in dates.items() if file_type.words.event.within(header)]
    not_typed_in = [at for at, header in dates.items() if not meanings.TYPED_IN.within(header)]
    best = of_the_event or not_typed_in or list(dates)
    return _with(form, date=best) if best else None


def _the_column_named_as_a_weight(top: Top, form: Form, file_type: FileType) -> Form | None:
    if "pounds" in form.found:
        return None
    numbers = {at: header for at, header in _free(top, form).items() if holds_numbers(top, at)}
    weights = [
        at
        for at, header in numbers.items()
        if headings.is_weight(header)
        and not (_WEIGHT_OF_A_PACKAGE.within(header) or meanings.NOT_THE_ROWS_OWN.within(header))
    ]
    if len(weights) != 1 or any(map(forms.names_a_category, numbers.values())):
        return None
    header, words = numbers[weights[0]], file_type.words
    is_of_other_food = words.foreign.within(header) or meanings.STOCK.within(header)
    if is_of_other_food and not words.own.within(header):
        return None
    return _with(form, pounds=weights)


def _pack_sizes_and_cases(top: Top, form: Form, file_type: FileType) -> Form | None:
    if "pounds" in form.found:
        return None
    free = _free(top, form)
    packs = [at for at, header in free.items() if _holds_pack_sizes(top, at, header)]
    packs = [at for at in packs if meanings.PACK.within(free[at])] or packs
    rest = {at: header for at, header in free.items() if at not in packs}
    counts = [at for at, header in rest.items() if _counts_cases(top, at, header, file_type)]
    cases = form.found.get("multiply_by") or [at for at in counts if _CASES.within(rest[at])]
    if not cases and not _names_other_units(top, rest):
        cases = counts
    if len(packs) != 1 or not cases or any(map(headings.is_weight, rest.values())):
        return None
    return replace(form, found=form.found | {"pounds": packs, "multiply_by": cases}, name="packs")


def with_pack_sizes(top: Top, file_type: FileType, options: ReadOptions) -> Top:
    """Return the top with a pack size for the weight of a case, if its cases need one."""
    if top.stored or top.lacking:
        return top
    found = top.form.found
    if "multiply_by" in found and "pounds" in found:  # The header said that it weighs one case.
        has_packs = _holds(top, found["pounds"][0], lambda cell: bool(as_case_weight(cell)))
        return replace(top, form=replace(top.form, name="packs")) if has_packs else top
    form = _pack_sizes_and_cases(top, top.form, file_type)
    if not (file_type.always_reads_cases and form):
        return top
    if named := headings.positions_named(top.headers, options.columns.get("cases", ())):
        form = replace(form, found=form.found | {"multiply_by": named})
    (packs,) = form.found["pounds"]
    # An item's name may give a pack size for some items only. Receipts then give the weights.
    is_whole = meanings.PACK.within(top.headers[packs]) or all(
        map(as_case_weight, top.cells(packs))
    )
    return replace(top, form=form) if is_whole else top


def _holds_pack_sizes(top: Top, position: int, header: str) -> bool:
    """Say whether a column's cells are like 24/2 LB or, under a header such as Pack, like 25 lb."""

    def is_pack_size(cell: str) -> bool:
        is_one_weight = meanings.PACK.within(header) and read_number(cell).unit in ("lb", "kg")
        return is_one_weight or bool(as_case_weight(cell))

    return _holds(top, position, is_pack_size)


def _counts_cases(top: Top, position: int, header: str, file_type: FileType) -> bool:
    return (
        (headings.is_count(header) or file_type.words.event.fill(header))
        and not (headings.counts_other_packages(header) or meanings.PACK.within(header))
        and holds_numbers(top, position)
    )


def _names_other_units(top: Top, free: Free) -> bool:
    """Say whether a column of units says that some row's quantity is no number of cases."""
    units = (at for at, header in free.items() if meanings.UNIT_HEADER.within(header))
    return any(not _CASES.fill(cell) for at in units for cell in top.cells(at))


def _the_column_named_as_people(top: Top, form: Form, file_type: FileType) -> Form | None:
    if {"people", "demand_lb"} & {*form.found}:
        return None
    people = [
        at
        for at, header in _free(top, form).items()
        if names_all_people(header) and holds_numbers(top, at)
    ]
    return _with(form, people=people) if people else None


def _the_column_named_as_a_receiver(top: Top, form: Form, file_type: FileType) -> Form | None:
    """A census may call its agencies what a file of shipments does, such as Partner."""
    if {"agency_id", "agency_name"} & {*form.found}:
        return None
    names = [at for at, h in _free(top, form).items() if spelling_of(h) in RECEIVER_NAME.ranked]
    return _with(form, agency_name=names) if len(names) == 1 else None


def names_all_people(header: str) -> bool:
    """Say whether a header counts an agency's people in a month, and not only some of them."""
    return meanings.PEOPLE.within(header) and not names_other_than_all_people(header)


def names_other_than_all_people(header: str) -> bool:
    """Say whether a header speaks of some of the people, or of households, pounds or the like."""
    is_other = (
        _PART_OF_THE_PEOPLE.within(header)
        or _OTHER_MEASURE.within(header)
        or meanings.DERIVED.within(header)
        or meanings.Words("id|code|ref|ages?|aged|under|over").within(header)
    )
    has_ages = any(map(str.isdigit, headings.timeless(header)))
    return is_other or has_ages or "%" in header


def _a_column_of_people_for_each_month(top: Top, form: Form, file_type: FileType) -> Form | None:
    if {"people", "demand_lb", "period"} & {*form.found} or not meanings.PEOPLE.within(top.title):
        return None
    months = forms.month_columns(top.headers, file_type)
    if not months or _OTHER_MEASURE.within(top.title):
        return None
    return Form(form.found | {"people": months[:1]}, "months", months, by_month=True)


def _a_row_for_each_measure(top: Top, form: Form, file_type: FileType) -> Form | None:
    """The Economic Research Service's CSV files have the columns Attribute and Value."""
    free = {headings.squash(header): at for at, header in _free(top, form).items()}
    if "people" in form.found or not {"attribute", "value"} <= {*free}:
        return None
    return _with(form, measure=[free["attribute"]], people=[free["value"]])


_RULES = {
    "weights": (_the_column_of_dates, _the_column_named_as_a_weight, _pack_sizes_and_cases),
    "agencies": (
        _the_column_named_as_a_receiver,
        _the_column_named_as_people,
        _a_column_of_people_for_each_month,
    ),
    "counties": (_a_row_for_each_measure,),
}
