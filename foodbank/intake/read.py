"""One file's bytes in, its validated rows out, or one error that lists all that is wrong."""

import math
from dataclasses import replace
from pathlib import Path

import pandas as pd

from foodbank.errors import Problem, refusal
from foodbank.intake import account, schemas
from foodbank.intake.census import agencies
from foodbank.intake.census_lists import agencies_twice, with_one_id_each
from foodbank.intake.conventions import Conventions
from foodbank.intake.donations import receipts
from foodbank.intake.formats.cells import UnreadableError
from foodbank.intake.inbox import name_in_inbox, read_bytes
from foodbank.intake.kind_columns import unused_notice
from foodbank.intake.layout.findings import Findings, Reading
from foodbank.intake.layout.rivals import settle_columns
from foodbank.intake.layout.sheets import Contents, find_tables
from foodbank.intake.layout.table import Table
from foodbank.intake.options import Kind, ReadOptions
from foodbank.intake.summary_sheets import leave_summaries
from foodbank.validation import MOST_AGENCIES, faults


def read_path(path: Path, kind: Kind, options: ReadOptions) -> Reading:
    data = read_bytes(path, str(path))
    return read_file(data, name_in_inbox(path, kind), kind, options, str(path))


def read_file(data: bytes, name: str, kind: Kind, options: ReadOptions, shown: str = "") -> Reading:
    """`name` may hold the file's month, and chooses its settings. Errors call it `shown`."""
    shown, options, findings = shown or name, options.for_file(kind, name), Findings()
    try:
        contents = find_tables(data, kind, options, findings)
        leave_summaries(
            contents, kind, options, findings, lambda t: _trial(t, contents, kind, options)
        )
        rows = _rows(contents.tables, contents, kind, options, findings)
    except UnreadableError as error:
        raise refusal(shown, [Problem(str(error), error.sheet, error.row)]) from None
    tables, twice = contents.tables, []
    if kind == "census":
        rows = with_one_id_each(rows, tables, options)
        twice = agencies_twice(rows, tables, options, findings)
    if twice or (findings.problems and not (options.skip_bad_rows and len(rows))):
        cure = "Correct it and run again"
        if not twice and len(rows):
            cure += ", or store the other rows with --skip-bad-rows"
        raise refusal(shown, findings.problems + twice, f"{cure}.")
    if kind == "census":
        rows = _each_agency_once(rows, shown, findings)
        for table in tables:
            account.warn_of_census(table, findings)
    else:
        account.warn_of_receipts(rows, tables, findings)
    for table in tables:
        account.warn_of_remarks(table, rows, kind, findings)
    if rows.empty:
        findings.notices.append("The table has no rows.")
    if not options.by_kind:
        findings.notices += unused_notice(tables)
    sheets = [f'Read sheet "{table.sheet.name}".' for table in tables if table.sheet.name]
    sheets += [f'Did not read sheet "{name}": {why}.' for name, why in contents.left.items()]
    return Reading(
        rows,
        _columns(tables[0]),
        sheets + findings.all_notices(account.size_unit(tables[0])),
        list(dict.fromkeys(findings.warnings)),
        findings.problems,
        account.layout_of(contents, kind),
        account.account_of(contents, rows, options, findings),
    )


def _columns(table: Table) -> dict[str, str]:
    columns = {name: table[name].header for name in table.positions}
    if table.parts:
        name = "pounds" if "pounds" in table else "people"
        columns[name] = ", ".join(table.headers[at] for at in table.parts)
    for name, found in table.kind_columns.items():
        columns[name] = ", ".join(each.header for each in found.values())
    return columns


def _rows(
    tables: list[Table], contents: Contents, kind: Kind, options: ReadOptions, findings: Findings
) -> pd.DataFrame:
    for table in tables:
        settle_columns(table, kind, options)
    conventions = Conventions(tables, options, contents.notes)
    frames = [_validated(table, kind, conventions, findings) for table in tables]
    return pd.concat(frames, ignore_index=True)


def _trial(
    tables: list[Table], contents: Contents, kind: Kind, options: ReadOptions
) -> pd.DataFrame | None:
    copies = [replace(t, positions={**t.positions}, uses={}, units={}) for t in tables]
    findings = Findings()
    try:
        rows = _rows(copies, contents, kind, options, findings)
    except UnreadableError:
        return None
    return None if findings.problems and rows.empty else rows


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
            position = table.position(number)
            cell = next(iter(table.kind_columns.get(column, {}).values()), column)
            findings.problems.append(table.problem(position, cell, f"{{}} {message}"))
    rows["sheet"] = pd.Series(table.sheet.name, rows.index, object)
    if not faulty:
        return rows
    sizes = rows.groupby("row_number")["pounds" if kind == "donations" else "people"].sum(
        min_count=1
    )
    findings.left_out[table.sheet.name, "a fault"] += [
        (n, sizes.get(n, math.nan)) for n in sorted(faulty)
    ]
    return rows[~rows.row_number.isin(faulty)]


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
