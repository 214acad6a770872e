"""The account of a reading: what was made of each sheet, column and row of a file."""

import pandas as pd

from foodbank.intake import headings
from foodbank.intake.findings import Findings
from foodbank.intake.table import Table
from foodbank.intake.values.units import without_units
from foodbank.reconcile.left_words import shares_of
from foodbank.records import LeftWord
from foodbank.words import amount, count, some

_HELPERS = {"tare": "taken off the pounds", "multiply_by": "multiplies the pounds"}


def headers_read(table: Table) -> dict[str, str]:
    """Return the header of this file that each of our columns was read from."""
    places = {name: [at] for name, at in table.positions.items()}
    if table.parts:
        places[table.file_type.size] = table.parts
    places |= _optional_in_use(table)
    return {name: ", ".join(table.headers[at] for at in its) for name, its in places.items()}


def _optional_in_use(table: Table) -> dict[str, list[int]]:
    specs = table.file_type.by_name
    return {
        name: places
        for name, places in table.optional_positions.items()
        if specs[name].setting == "by_kind" or table.options.is_on(specs[name].setting)
    }


def account_of(
    tables: list[Table],
    left_sheets: dict[str, str],
    rows: pd.DataFrame,
    words: list[LeftWord],
    findings: Findings,
) -> list[str]:
    """Return a sentence for each sheet, each column and each reason for leaving out rows."""
    lines: list[str] = []
    previous: list[str] = []
    for table in tables:
        name, is_alone = table.sheet.name, len(tables) == 1
        its = rows if is_alone else rows[rows.sheet == name]
        sizes = its[table.size_column]
        columns = [
            f"Column {_named(table, at)}: {_use(table, at, findings)}"
            f"{_split(table, at, words) if is_alone else ''}."
            for at in table.columns
        ]
        if name:
            held = f"{count(its.row_number.nunique(), 'row')} with {amount(sizes.sum())}"
            same = ", in the same columns" if columns == previous else ""
            lines.append(f'Sheet "{name}": read, {held} {table.size_unit}{same}.')
        if columns != previous:
            lines += columns
        previous = columns
        reasons = [why for sheet, why in findings.left_out if sheet == name]
        lines += [findings.about_left_out(name, why, table.size_unit) for why in reasons]
    return lines + [f'Sheet "{name}": left, since {why}.' for name, why in left_sheets.items()]


def _named(table: Table, at: int) -> str:
    return f'"{table.headers[at][:80]}"' if table.headers[at] else f"{at + 1}, with no header"


def _use(table: Table, at: int, findings: Findings) -> str:
    units = some(list(dict.fromkeys(findings.units.get((table.sheet.name, at), ()))))
    converted = f", from {units}" if units else ""
    if at in table.parts:
        return _use_of_a_part(table, at) + converted
    if name := next((name for name, place in table.positions.items() if place == at), None):
        return _HELPERS.get(name, f"used as {name}{converted}")
    other_use = _other_use(table, at, findings)
    for name, places in _optional_in_use(table).items():
        setting = table.file_type.by_name[name].setting
        if at in places and table.options.is_on(setting):
            return f"used as {name}"
        if at in places and not other_use:
            return f"kept as {name}, for {setting}"
    return other_use or "left"


def _use_of_a_part(table: Table, at: int) -> str:
    size, header = table.file_type.size, table.headers[at]
    if table.layout.form == "months":
        return f"used as {size} of {headings.month_in(header)}"
    if table.layout.form == "categories":
        return f"used as {size} of {without_units(header)}"
    return f"added into {size}"


def _other_use(table: Table, at: int, findings: Findings) -> str:
    column_id = table.grid.ids[at]
    if column_id == table.layout.unit_column:
        return "used for the unit"
    reason = table.layout.reasons.get(column_id)
    return findings.uses.get((table.sheet.name, at), f"left: {reason}" if reason else "")


def _split(table: Table, at: int, words: list[LeftWord]) -> str:
    """Return how a column that was left divides the rows, if it has only a few words."""
    header = headings.as_setting(table.headers, at)
    shares = shares_of([word for word in words if word.header == header])
    return f". Its rows all count: {some(shares)}" if len(shares) > 1 else ""
