"""A file's columns with sample values, for a person who is to say which is which."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from foodbank.errors import DataError, Problem, refusal
from foodbank.intake import headings
from foodbank.intake.file_types import FILE_TYPES, FileType
from foodbank.intake.findings import Findings
from foodbank.intake.formats.cells import Column, UnreadableError, text
from foodbank.intake.formats.text_files import text_sheets
from foodbank.intake.formats.workbooks import is_workbook, workbook_sheets
from foodbank.intake.infer import cures, sheets
from foodbank.intake.infer.drafts import draft_of
from foodbank.intake.infer.file import infer_file
from foodbank.intake.infer.header_row import Top
from foodbank.intake.infer.row_rules import FEW_VALUES
from foodbank.intake.layout import Layout
from foodbank.intake.options import Kind, ReadOptions
from foodbank.intake.read import NO_LAYOUTS, read_file
from foodbank.intake.table import Table
from foodbank.intake.values.dates import is_date
from foodbank.intake.values.numbers import is_number

_SAMPLES = 3


@dataclass(frozen=True)
class PreviewColumn:
    """One column of a file."""

    letter: str
    header: str
    setting: str  # how foodbank.toml names it: by its header, or as "column D"
    samples: tuple[str, ...]
    values: dict[str, int]  # the rows of each value, if a few words split the rows
    used_as: str | None  # which of our columns it is taken for
    may_be_figure: bool  # whether it holds numbers that are no ids, coordinates or money


@dataclass(frozen=True)
class Preview:
    """The table of a file, whether or not the file can be read."""

    sheet: str
    header_row: int
    columns: tuple[PreviewColumn, ...]
    refusal: str | None  # why it cannot be read under the present settings


def preview_file(
    data: bytes,
    name: str,
    kind: Kind,
    options: ReadOptions,
    layouts: Mapping[str, Layout] = NO_LAYOUTS,
) -> Preview:
    """Return the file's columns. It raises a DataError only if the file has no header at all."""
    file_type, own = FILE_TYPES[kind], options.for_file(kind, name)
    try:
        top = _likeliest_top(data, file_type, own, layouts)
        draft = draft_of(top, file_type, own, layouts)
    except UnreadableError as error:
        raise refusal(name, [Problem(str(error), error.sheet, error.row)]) from None
    table, undecided, refused = draft.table, set(draft.undecided), None
    with suppress(UnreadableError):
        tables = infer_file(data, file_type, own, layouts, Findings()).tables
        table = next((each for each in tables if each.sheet.name == top.sheet.name), table)
        undecided = set()
    try:
        read_file(data, name, kind, options, layouts=layouts)
    except DataError as error:
        refused = str(error)
    uses = {at: ours for at, ours in _uses(table).items() if ours not in undecided}
    columns = tuple(
        _preview(top, at, column, uses.get(at))
        for at, column in table.grid.columns.items()
        if column.header or any(column.values)
    )
    return Preview(top.sheet.name, table.grid.header_row, columns, refused)


def _likeliest_top(
    data: bytes, file_type: FileType, options: ReadOptions, layouts: Mapping[str, Layout]
) -> Top:
    if is_workbook(data):
        every = workbook_sheets(data)
        wanted = sheets.sheets_named(every, options) or [s for s in every if not s.hidden]
    else:
        wanted = text_sheets(data, options.encoding)
    tops = sheets.tops_of(wanted, file_type, options, layouts)
    with_a_header = [top for top in tops if top.header_row]
    if not with_a_header:
        raise cures.no_table(tops)
    return sheets.best_separator(tops) or cures.nearest_miss(with_a_header)


def _uses(table: Table) -> dict[int, str]:
    uses = {at: name for name, places in table.optional_positions.items() for at in places}
    uses |= {at: name for name, at in table.positions.items()}
    return uses | dict.fromkeys(table.parts, table.file_type.size)


def _preview(top: Top, at: int, column: Column, used_as: str | None) -> PreviewColumn:
    cells = top.cells(at)
    return PreviewColumn(
        letter=headings.letter_of(at),
        header=column.header,
        setting=headings.as_setting(top.headers, at),
        samples=tuple(dict.fromkeys(cells))[:_SAMPLES],
        values=_splitting_values(column),
        used_as=used_as,
        may_be_figure=cures.may_be_amounts(column.header, cells),
    )


def _splitting_values(column: Column) -> dict[str, int]:
    if len(column.values) > 2 * FEW_VALUES:  # Some differ only in their spaces.
        return {}
    rows: dict[str, int] = {}
    for cell, number in zip(column.values, np.bincount(column.codes).tolist(), strict=False):
        rows[text(cell)] = rows.get(text(cell), 0) + number
    has_words = any(value and not (is_number(value) or is_date(value)) for value in rows)
    is_words = has_words and not any(map(is_date, rows))
    return rows if is_words and 1 < len(rows) <= FEW_VALUES else {}
