"""An agency's optional figures, such as its limits for each storage, and its programs.

While a column's setting is off, a fault in it is a blank.
"""

import numpy as np
from numpy.typing import NDArray

from foodbank.columns import ColumnSpec
from foodbank.intake import headings
from foodbank.intake.findings import Findings
from foodbank.intake.formats.cells import Cell, Column, Figures, Mask, text
from foodbank.intake.rows.optional_columns import is_checked, only_one
from foodbank.intake.rows.weights import DECIMALS, mark_of_optional
from foodbank.intake.schemas import UNREADABLE
from foodbank.intake.table import Table
from foodbank.intake.values.numbers import read_number
from foodbank.intake.values.parsed import numbers_in
from foodbank.intake.values.storage import (
    USUAL_PROGRAMS,
    may_mean,
    programs_listed,
    says_nothing,
    yes_or_no,
)
from foodbank.intake.values.units import LB_PER, unit_in
from foodbank.validation import MOST_POUNDS

# No agency has more fridges than this, and none has a monthly limit of so few pounds.
_MOST_APPLIANCES = 12
_UNCLEAR_PROGRAM = (
    "{} does not say plainly whether the agency takes the program. Write its name alone, "
    "or leave it out."
)
_LOOKS_LIKE_A_COUNT = (
    "{} looks like a count of fridges, not pounds. Enter pounds a month, or Yes or No. "
    "If it is pounds, add (lb) to the header."
)


def read_figure(table: Table, spec: ColumnSpec) -> Figures:
    """Return an optional column of pounds or of a count, with UNREADABLE for any other cell."""
    column = only_one(table, spec, table.optional_positions.get(spec.name, []))
    if column is None:
        return np.full(len(table), np.nan)
    figures = _as_pounds(table, column)
    figures[column.map(lambda cell: yes_or_no(text(cell)) is True, bool)] = UNREADABLE
    if not is_checked(table, spec):
        figures[(figures < 0) | (figures > MOST_POUNDS)] = np.nan
    return figures


def read_limit(table: Table, spec: ColumnSpec, rows: Mask, findings: Findings) -> Figures:
    """Return one storage's limit in pounds. A stated limit beats a Yes, a No or a count."""
    places = table.optional_positions.get(spec.name, [])
    mapped = headings.positions_named(table.headers, table.options.columns.get(spec.name, ()))
    stated = [
        at
        for at in places
        if (headings.says_limit(table.headers[at]) or at in mapped)
        and not headings.counts_appliances(table.headers[at])
    ]
    limit = np.full(len(table), np.nan)
    if column := only_one(table, spec, stated):
        limit = _limit_in(table, column, rows, findings, is_stated=True)
    for at in places:
        if at not in stated:
            implied = _limit_in(table, table.columns[at], rows, findings, is_stated=False)
            limit = np.where(np.isnan(limit) | (implied == UNREADABLE), implied, limit)
    if not table.options.by_kind:
        limit[(limit < 0) | (limit > MOST_POUNDS)] = np.nan
    return limit


def _limit_in(
    table: Table, column: Column, rows: Mask, findings: Findings, is_stated: bool
) -> Figures:
    """Return pounds where the column gives them. Of Yes, No or a count, only "none" is a limit."""
    header, unit = column.header, unit_in(column.header)
    pounds = _as_pounds(table, column)
    some_lb = np.isfinite(pounds) & (pounds > 0) & rows
    has_unit = unit or any(number.unit for number in numbers_in(column))
    is_count = headings.counts_appliances(header)
    if (unit and unit not in LB_PER) or not (is_stated or headings.names_appliance(header)):
        if some_lb.any() and not is_count:
            _warn_that_it_is_not_read(table, header, findings)
            return np.full(len(pounds), np.nan)
        is_count = True
    if is_count or (not has_unit and (pounds[some_lb] <= _MOST_APPLIANCES).all()):
        if is_stated:
            _add_faults(table, column, some_lb, _LOOKS_LIKE_A_COUNT, findings)
        pounds[some_lb] = np.nan
    return pounds


def _as_pounds(table: Table, column: Column) -> Figures:
    mark, unit = mark_of_optional(table, column), unit_in(column.header)

    def pounds(cell: Cell) -> float:
        answer, number = yes_or_no(text(cell)), read_number(cell)
        if answer or says_nothing(text(cell)):
            return np.nan
        if answer is False:
            return 0
        value = number.under(mark or ".") * LB_PER.get(number.unit or unit or "", 1)
        is_open = not mark and abs(number.point - number.comma) > 0
        return UNREADABLE if is_open or np.isnan(value) else value

    return column.map(pounds, float).round(DECIMALS)


def _warn_that_it_is_not_read(table: Table, header: str, findings: Findings) -> None:
    if table.options.by_kind:
        findings.warnings.append(
            f'Column "{header}" was not read. If it is a limit in pounds a month, add '
            '"capacity (lb)" to its header.'
        )


def _add_faults(table: Table, column: Column, rows: Mask, message: str, findings: Findings) -> None:
    if table.options.by_kind:
        filled = column.map(lambda cell: not says_nothing(text(cell)), bool)
        for at in np.flatnonzero(rows & filled).tolist():
            findings.problems.append(table.problem(at, column, message))


def read_programs(table: Table, rows: Mask, findings: Findings) -> NDArray[np.object_]:
    """Return each agency's programs as "CSFP; TEFAP", from a list or from a column for each."""
    taken: list[dict[str, str]] = [{} for _ in range(len(table))]
    for at in table.optional_positions.get("programs", []):
        column = table.columns[at]
        if program := headings.program_named(column.header, table.options.programs):
            by_value = _ticked(table, column, program, rows, findings)
        else:
            by_value = _listed(table, column, rows, findings)
        for names, code in zip(taken, column.codes.tolist(), strict=True):
            names.update({name.casefold(): name for name in by_value[code]})
    return np.array(["; ".join(sorted(names.values())) or None for names in taken], object)


def _ticked(
    table: Table, column: Column, program: str, rows: Mask, findings: Findings
) -> list[list[str]]:
    cells = [text(cell) for cell in column.values]
    answers = [{"1": True, "0": False}.get(cell, yes_or_no(cell)) for cell in cells]
    if program in table.options.programs:
        unread = np.array([answer is None for answer in answers], bool)[column.codes]
        message = "{} is not Yes or No. Write one of them."
        _add_faults(table, column, unread & rows, message, findings)
    return [[program] if answer else [] for answer in answers]


def _listed(table: Table, column: Column, rows: Mask, findings: Findings) -> list[list[str]]:
    programs = table.options.programs
    known = (*programs, *USUAL_PROGRAMS)
    lists = [programs_listed(text(cell), known) for cell in column.values]
    unclear = {
        name
        for name in set().union(*lists) - set(known)
        if any(may_mean(name, program) for program in programs)
    }
    unread = np.array([not unclear.isdisjoint(names) for names in lists], bool)[column.codes]
    _add_faults(table, column, unread & rows, _UNCLEAR_PROGRAM, findings)
    return [[name for name in names if name not in unclear] for names in lists]
