"""A sheet that lacks one of our columns, but is like those that are read, must not just be left."""

from foodbank.intake import meanings
from foodbank.intake.file_types import FileType
from foodbank.intake.headings import squash
from foodbank.intake.infer.cures import amount_columns, how_to_map
from foodbank.intake.infer.header_row import Top
from foodbank.intake.options import ReadOptions
from foodbank.intake.table import LayoutError
from foodbank.intake.values.dates import is_date
from foodbank.intake.values.months import months_named
from foodbank.intake.values.numbers import is_number

_HOUSEHOLDS = meanings.Words("households?|families")


def is_similar(top: Top, read: list[Top], file_type: FileType) -> bool:
    """Say whether the sheet holds rows like those that are read."""
    rows = top.body
    if file_type.is_dated:
        rows = [row for row in rows if any(map(is_date, row)) and any(map(is_number, row))]
        if not rows:
            return False
    if not top.header_row:
        at = read[0].form.found.get(file_type.size, [0])[0]
        return sum(is_number(row[at]) for row in rows if at < len(row)) > 1
    amounts = [at for at in amount_columns(top) if not _HOUSEHOLDS.within(top.headers[at])]
    return _has_our_kind_of_rows(top, amounts, file_type) or any(
        _differs_in_one_header(top, other, amounts, file_type) for other in read
    )


def _has_our_kind_of_rows(top: Top, amounts: list[int], file_type: FileType) -> bool:
    found = top.form.found
    if file_type.lists_agencies:
        return len(top.lacking) == 1 and bool(amounts and months_named(top.sheet.name))
    if file_type.named_by in top.lacking:
        return False
    has_a_giver_or_taker = file_type.named_by or "donor" in found
    return "pounds" in found or bool("date" in found and has_a_giver_or_taker and amounts)


def _differs_in_one_header(top: Top, other: Top, amounts: list[int], file_type: FileType) -> bool:
    theirs = {squash(header) for header in other.headers if header}
    new = [at for at, header in enumerate(top.headers) if header and squash(header) not in theirs]
    known = {at for positions in top.form.found.values() for at in positions}
    if len(new) != 1 or sum(map(bool, top.headers)) != len(theirs) or new[0] in known:
        return False
    return file_type.size in top.form.found or new[0] in amounts


def similar_sheet_refusal(top: Top, read: list[Top], options: ReadOptions) -> LayoutError:
    """Return the refusal that says how to read the sheet, and how to leave it out."""
    lacks = "has no header. Add one."
    if top.header_row:
        names = " or ".join(top.lacking[0])
        lacks = f"has no column for {names}. Rename the header, or {how_to_map(top)}"
    return LayoutError(
        f'the sheet is like "{read[0].sheet.name}", but {lacks} To leave the sheet out: '
        f"{options.cure('sheet', [each.sheet.name for each in read])}.",
        top.sheet.name,
        top.header_row,
    )
