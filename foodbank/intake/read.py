"""One file's bytes in, its validated rows out, or one error that lists all that is wrong."""

from collections.abc import Mapping
from pathlib import Path
from types import MappingProxyType

from foodbank.errors import Problem, refusal
from foodbank.intake import read_report
from foodbank.intake.file_types import FILE_TYPES
from foodbank.intake.findings import Findings, Reading
from foodbank.intake.formats.cells import UnreadableError
from foodbank.intake.inbox import name_in_inbox, read_bytes
from foodbank.intake.infer.file import infer_file
from foodbank.intake.layout import Layout
from foodbank.intake.left_words import left_words
from foodbank.intake.options import Kind, ReadOptions
from foodbank.intake.rows.agency_lists import each_agency_once
from foodbank.intake.rows.counties import each_county_once
from foodbank.intake.rows.oddities import warn_of_oddities
from foodbank.intake.rows.optional_columns import unused_notices
from foodbank.intake.rows.repeated_sheets import require_no_sheet_twice
from foodbank.intake.rows.validated import validated_rows
from foodbank.intake.table import LayoutError
from foodbank.words import quoted

NO_LAYOUTS: Mapping[str, Layout] = MappingProxyType({})


def read_path(
    path: Path, kind: Kind, options: ReadOptions, layouts: Mapping[str, Layout] = NO_LAYOUTS
) -> Reading:
    """Return the reading of a file on disk, as `read_file` gives it."""
    data = read_bytes(path, str(path))
    return read_file(data, name_in_inbox(path, kind), kind, options, str(path), layouts)


def read_file(
    data: bytes,
    name: str,
    kind: Kind,
    options: ReadOptions,
    shown: str = "",
    layouts: Mapping[str, Layout] = NO_LAYOUTS,
) -> Reading:
    """Return a file's validated rows, or raise a DataError that lists its faults.

    `name` may hold the file's month, and chooses its settings. Errors call the file `shown`.
    `layouts` are the stored ones, by key. The file is read by the one for its headers, and a new
    one is guessed only if there is none. The caller stores the layouts of the result.
    """
    shown, file_type, findings = shown or name, FILE_TYPES[kind], Findings()
    try:
        inferred = infer_file(data, file_type, options.for_file(kind, name), layouts, findings)
        rows = validated_rows(inferred.tables, findings)
        require_no_sheet_twice(rows, inferred.tables)
    except UnreadableError as error:
        cure = _map_command(shown, kind) if isinstance(error, LayoutError) else ""
        raise refusal(shown, [Problem(str(error), error.sheet, error.row)], cure) from None
    tables, left_sheets = inferred.tables, inferred.left_sheets
    faults_of_the_list: list[Problem] = []
    if file_type.lists_agencies:
        rows, faults_of_the_list = each_agency_once(rows, tables, findings)
    elif file_type.lists_counties:
        rows, faults_of_the_list = each_county_once(rows, findings)
    can_skip = not (faults_of_the_list or rows.empty)
    if faults_of_the_list or (findings.problems and not (can_skip and options.skip_bad_rows)):
        or_skip = ", or store the other rows with --skip-bad-rows" if can_skip else ""
        problems = list(dict.fromkeys(findings.problems + faults_of_the_list))
        raise refusal(shown, problems, f"Correct it and run again{or_skip}.")
    warn_of_oddities(rows, tables, findings)
    if rows.empty:
        findings.notices.append("The table has no rows.")
    findings.notices += unused_notices(tables)
    sheets = [f'Read sheet "{table.sheet.name}".' for table in tables if table.sheet.name]
    sheets += [f'Did not read sheet "{sheet}": {why}.' for sheet, why in left_sheets.items()]
    words = left_words(tables, rows)
    return Reading(
        rows=rows,
        columns=read_report.headers_read(tables[0]),
        notices=sheets + findings.all_notices(tables[0].size_unit),
        warnings=list(dict.fromkeys(findings.warnings)),
        rejected=list(dict.fromkeys(findings.problems)),
        account=read_report.account_of(tables, left_sheets, rows, words, findings),
        layouts=inferred.layouts,
        left_words=words,
    )


def _map_command(shown: str, kind: Kind) -> str:
    return f"To be asked which column is which, run: foodbank map {quoted(shown)} --kind {kind}"
