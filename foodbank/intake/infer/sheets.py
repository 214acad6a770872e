"""Which sheets of a file are read, and why each other one is left."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from foodbank.intake import meanings
from foodbank.intake.file_types import FileType
from foodbank.intake.findings import Findings
from foodbank.intake.formats.cells import Sheet, UnreadableError
from foodbank.intake.formats.text_files import text_sheets
from foodbank.intake.formats.workbooks import is_workbook, workbook_sheets
from foodbank.intake.infer import contents
from foodbank.intake.infer.cures import no_table
from foodbank.intake.infer.drafts import Draft, draft_of
from foodbank.intake.infer.header_row import Top, top_of
from foodbank.intake.infer.need_tables import DOWNLOADS, refuse_counties_as_columns
from foodbank.intake.infer.similar_sheets import is_similar, similar_sheet_refusal
from foodbank.intake.layout import Layout
from foodbank.intake.options import ReadOptions, matches
from foodbank.intake.schemas import BY_COUNTY_INSTEAD
from foodbank.intake.values.numbers import is_number
from foodbank.words import some

_MOST_CELLS_OF_NOTES = 50  # A sheet with more words than this is a list, and no page of notes.


@dataclass
class FoundTables:
    """The sheets of a file that hold a table of its type."""

    drafts: list[Draft]
    left: dict[str, str] = field(default_factory=dict)  # a sheet's name, and why
    notes: list[str] = field(default_factory=list)  # the texts of sheets that hold only words
    is_chosen_by_setting: bool = False


def find_tables(
    data: bytes,
    file_type: FileType,
    options: ReadOptions,
    stored: Mapping[str, Layout],
    findings: Findings,
) -> FoundTables:
    """Return a draft of each table that is to be read, or refuse a file that has none."""
    if is_workbook(data):
        return _of_workbook(workbook_sheets(data), file_type, options, stored, findings)
    tops = tops_of(text_sheets(data, options.encoding), file_type, options, stored)
    top = best_separator(tops)
    if top is None:
        raise _no_table(tops, file_type)
    if encoding := top.sheet.guessed_encoding:
        findings.notices.append(
            f"Read as {encoding}. If names look wrong, save the file as CSV UTF-8, or set encoding."
        )
    return FoundTables([draft_of(top, file_type, options, stored)])


def _no_table(tops: list[Top], file_type: FileType) -> UnreadableError:
    """Return the refusal of a file with no table, and any other cure that its type has."""
    if file_type.lists_counties:
        refuse_counties_as_columns(tops)
        return no_table(tops, DOWNLOADS)
    has_counties = any(contents.lacks_only_people(top, file_type) for top in tops)
    return no_table(tops, BY_COUNTY_INSTEAD if has_counties else "")


def tops_of(
    sheets: list[Sheet], file_type: FileType, options: ReadOptions, stored: Mapping[str, Layout]
) -> list[Top]:
    """Return each sheet's top. Contents and names are asked only if no header will do."""
    tops = []
    for sheet in sheets:
        top = _unless_of_another_measure(top_of(sheet, file_type, options, stored), file_type)
        if _settles_the_separator(top):
            return [top]
        tops.append(top)
    for complete in (
        contents.complete_by_contents,
        contents.dated_by_name,
        contents.by_county_alone,
    ):
        if all(top.lacking for top in tops):
            tops = [complete(top, file_type, options) for top in tops]
    return [contents.with_pack_sizes(top, file_type, options) for top in tops]


def _settles_the_separator(top: Top) -> bool:
    """Say whether a text's separator splits a row into the columns of a stored layout."""
    return bool(top.sheet.separator and top.stored and len(top.form.found) > 1)


def _unless_of_another_measure(top: Top, file_type: FileType) -> Top:
    """Agencies by month have the same headers whether the title says people or pounds."""
    is_census_by_month = top.form.name == "months" and file_type.lists_agencies
    if not (is_census_by_month and contents.names_another_measure(top)):
        return top
    found = {name: its for name, its in top.form.found.items() if name != "people"}
    form = replace(top.form, found=found, name="plain", parts=[], by_month=False)
    return replace(top, form=form, lacking=[file_type.required[-1]], stored=None)


def best_separator(tops: list[Top]) -> Top | None:
    """Return the reading of a text file that has all we need and most of our columns."""
    usable = [top for top in tops if not top.lacking]
    return max(
        usable, key=lambda top: (top.form.name == "plain", len(top.form.found)), default=None
    )


def sheets_named(sheets: list[Sheet], options: ReadOptions) -> list[Sheet]:
    """Return the sheets that the setting sheet names."""
    named = [s for s in sheets if any(matches(s.name.strip(), p.strip()) for p in options.sheet)]
    if options.sheet and not named and options.is_own("sheet"):
        names = some([f'"{sheet.name}"' for sheet in sheets], 20)
        raise UnreadableError(
            f"no sheet is called {' or '.join(options.sheet)}, only {names}. "
            "Correct sheet in foodbank.toml."
        )
    return named


def _of_workbook(
    sheets: list[Sheet],
    file_type: FileType,
    options: ReadOptions,
    stored: Mapping[str, Layout],
    findings: Findings,
) -> FoundTables:
    named = sheets_named(sheets, options)
    wanted = named or [sheet for sheet in sheets if not sheet.hidden]
    tops = tops_of(wanted, file_type, options, stored)
    read = [top for top in tops if not top.lacking]
    if not read:
        raise _no_table(tops, file_type)
    found = FoundTables([], is_chosen_by_setting=bool(named))
    if not named:
        read = _without_other_types(read, file_type, options, found)
        if file_type.is_dated and all(_is_named_as_foreign(top, file_type) for top in read):
            findings.warnings.append(
                f'Sheet "{read[0].sheet.name}" may not hold {file_type.holds}.'
            )
    _leave_sheets_without_a_table(tops, read, file_type, options, found)
    if not named:
        _warn_of_hidden_tables(sheets, read, file_type, options, stored, findings)
    why = "the setting sheet does not name it" if named else "it is hidden"
    found.left |= {sheet.name: why for sheet in sheets if sheet not in wanted}
    found.drafts = [draft_of(top, file_type, options, stored) for top in read]
    return found


def _warn_of_hidden_tables(
    sheets: list[Sheet],
    read: list[Top],
    file_type: FileType,
    options: ReadOptions,
    stored: Mapping[str, Layout],
    findings: Findings,
) -> None:
    names = [top.sheet.name for top in read]
    for sheet in (sheet for sheet in sheets if sheet.hidden):
        top = top_of(sheet, file_type, options, stored)
        has_rows = any(is_number(cell) for row in top.body for cell in row)
        if has_rows and not (top.lacking or _is_named_as_foreign(top, file_type)):
            findings.warnings.append(
                f'Sheet "{sheet.name}" is hidden and was not read, though it may list '
                f"{file_type.holds}. To read it too, in foodbank.toml: "
                f"{options.cure('sheet', [*names, sheet.name])}. To leave it out: "
                f"{options.cure('sheet', names)}."
            )


def _leave_sheets_without_a_table(
    tops: list[Top], read: list[Top], file_type: FileType, options: ReadOptions, found: FoundTables
) -> None:
    for top in (top for top in tops if top.lacking):
        may_be_ours = found.is_chosen_by_setting or not _is_named_as_foreign(top, file_type)
        if may_be_ours and is_similar(top, read, file_type):
            raise similar_sheet_refusal(top, read, options)
        found.left[top.sheet.name] = f"it has no {file_type.name} table"
        cells = [cell for row in top.rows for cell in row if cell]
        if len(cells) < _MOST_CELLS_OF_NOTES and not any(map(is_number, cells)):
            found.notes += cells


def _is_named_as_foreign(top: Top, file_type: FileType) -> bool:
    """Say whether a sheet's name points to rows of another type, such as Shipped or Closed."""
    words = file_type.words
    return words.foreign.within(top.sheet.name) and not words.own.within(top.sheet.name)


def _goes_to_agencies(top: Top) -> bool:
    return "donor" not in top.form.found and any(map(meanings.RECEIVER.fill, top.headers))


def _deliveries_beside_pickups(tops: list[Top]) -> list[Top]:
    """Return the sheets of deliveries that name no donors, if another sheet lists pickups."""
    if not any(meanings.PICKUP.within(top.sheet.name) for top in tops):
        return []
    deliveries = [top for top in tops if meanings.DELIVERY.within(top.sheet.name)]
    return [top for top in deliveries if "donor" not in top.form.found]


def _without_other_types(
    usable: list[Top], file_type: FileType, options: ReadOptions, found: FoundTables
) -> list[Top]:
    """Leave a sheet when both its name and its columns point elsewhere, and ask when one does."""
    by_name = [top for top in usable if _is_named_as_foreign(top, file_type)]
    by_columns: list[Top] = []
    if file_type.is_supply:
        by_name += _deliveries_beside_pickups(usable)
        by_columns = list(filter(_goes_to_agencies, usable))
    doubted = by_name + (by_columns if len(by_columns) < len(usable) else [])
    if not (read := [top for top in usable if top not in doubted]):
        return usable
    for top in doubted:
        if top.body and not (top in by_name and top in by_columns):
            raise UnreadableError(
                f"this sheet may not list {file_type.holds}. Name the sheets to read in "
                f"foodbank.toml: {options.cure('sheet', [each.sheet.name for each in read])}.",
                top.sheet.name,
            )
        found.left[top.sheet.name] = f"it does not list {file_type.holds}"
    return read
