"""One file's bytes in, its validated rows out, or one error that lists all that is wrong."""

import re
from pathlib import Path

import pandas as pd

from foodbank.errors import Problem, refusal
from foodbank.intake import schemas
from foodbank.intake.census import agencies
from foodbank.intake.conventions import Conventions
from foodbank.intake.donations import receipts
from foodbank.intake.formats.cells import UnreadableError
from foodbank.intake.inbox import read_bytes
from foodbank.intake.kind_columns import unused_notice
from foodbank.intake.layout.findings import Findings, Reading
from foodbank.intake.layout.headers import squash
from foodbank.intake.layout.locate import Table, find_tables
from foodbank.intake.options import Kind, ReadOptions
from foodbank.validation import MOST_AGENCIES, disagreeing_agencies, faults

_LOOKS_LIKE = {"capacity_lb": "capacit", "demand_lb": "demand", "period": "date$|month$|period$"}


def read_path(path: Path, kind: Kind, options: ReadOptions) -> Reading:
    return read_file(read_bytes(path, str(path)), path.name, kind, options, str(path))


def read_file(data: bytes, name: str, kind: Kind, options: ReadOptions, shown: str = "") -> Reading:
    """`name` may hold the file's month. Errors call the file `shown`, if that is given."""
    shown = shown or name
    findings = Findings()
    try:
        tables, findings.notices = find_tables(data, kind, options)
        conventions = Conventions(name, tables, options)
        rows = pd.concat(
            [_validated(table, kind, conventions, findings) for table in tables], ignore_index=True
        )
    except UnreadableError as error:
        raise refusal(shown, [Problem(str(error), error.sheet, error.row)]) from None
    twice = _agencies_twice(rows, options.by_kind) if kind == "census" else []
    if twice or (findings.problems and not (options.skip_bad_rows and len(rows))):
        cure = "Correct it and run again"
        if not twice and len(rows):
            cure += ", or store the other rows with --skip-bad-rows"
        raise refusal(shown, findings.problems + twice, f"{cure}.")
    if kind == "census":
        rows = _each_agency_once(rows, shown, findings)
    if rows.empty:
        findings.notices.append("The table has no rows.")
    columns = {column: tables[0][column].header for column in tables[0].positions}
    for column, found in tables[0].kind_columns.items():
        columns[column] = ", ".join(each.header for each in found.values())
    if not options.by_kind:
        findings.notices += unused_notice(tables)
    return Reading(rows, columns, findings.all_notices(), findings.warnings, findings.problems)


def _validated(
    table: Table, kind: Kind, conventions: Conventions, findings: Findings
) -> pd.DataFrame:
    read, schema = (agencies, schemas.CENSUS) if kind == "census" else (receipts, schemas.DONATIONS)
    rows = read(table, conventions, findings)
    faulty = {problem.row for problem in findings.problems if problem.sheet == table.sheet.name}
    unreadable = faulty.copy()
    for label, column, message in faults(schema, rows):
        number = int(rows.row_number[label])
        if column or number not in unreadable:
            column = column or ("people" if "people" in table else "demand_lb")
            faulty.add(number)
            position = number - table.row_number(0)
            cell = next(iter(table.kind_columns.get(column, {}).values()), column)
            findings.problems.append(table.problem(position, cell, f"{{}} {message}"))
    if kind == "census":
        _notice_lookalikes(table, findings)
    rows["sheet"] = pd.Series(table.sheet.name, rows.index, object)
    return rows[~rows.row_number.isin(faulty)] if faulty else rows


def _notice_lookalikes(table: Table, findings: Findings) -> None:
    used = set(table.positions.values()).union(*table.kind_columns.values())
    for at, header in enumerate(table.headers):
        for name, pattern in _LOOKS_LIKE.items():
            unused = at not in used and name not in table
            if unused and re.search(pattern, squash(header)):
                findings.warnings.append(
                    f'Column "{header}" was not read. If it is {name}, map it under [columns].'
                )


def _agencies_twice(rows: pd.DataFrame, by_kind: bool) -> list[Problem]:
    return [
        Problem(
            f'agency "{second.agency_id}" is also in row {first.row_number}, for the same month, '
            "with other values. Keep one row.",
            second.sheet,
            second.row_number,
        )
        for first, second in disagreeing_agencies(rows, by_kind)
    ]


def _each_agency_once(rows: pd.DataFrame, shown: str, findings: Findings) -> pd.DataFrame:
    once = rows.drop_duplicates(["period", "agency_id"])
    if len(once) < len(rows):
        findings.notices.append(
            f"Repeated agency rows that agree count once: {len(rows) - len(once):,}."
        )
    if once.period.isna().any():
        findings.notices.append("No month and year in its columns or name: a standing census.")
    if len(once) and once.period.value_counts(dropna=False).max() > MOST_AGENCIES:
        raise refusal(shown, [Problem(f"more than {MOST_AGENCIES:,} agencies in one month.")])
    return once
