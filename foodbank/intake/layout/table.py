"""The rows under a header, held a column at a time."""

import re
from array import array
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import count, islice, zip_longest

import numpy as np
from numpy.typing import NDArray

from foodbank.errors import Problem
from foodbank.intake.formats.cells import (
    NEVER_CALCULATED,
    Cell,
    Column,
    Mask,
    Row,
    Sheet,
    UnreadableError,
    is_error,
    text,
)
from foodbank.intake.layout.forms import Form
from foodbank.intake.layout.headers import WEIGHTS, squash
from foodbank.intake.layout.kind_headers import kind_places
from foodbank.intake.options import MOST_CELLS, Kind, ReadOptions

_CHUNK_ROWS = 500  # Small enough to be freed before the garbage collector looks at them twice.
_MANY_VALUES = 20_000
_PROGRESS_ROWS = 250_000
_FIGURES = (*WEIGHTS, "people", "multiply_by", "tare")
_DAYS_TO_1904 = 1462
_UNCALCULATED = (
    "the formula was never calculated. Open the workbook in Excel, or recalculate it with "
    "Ctrl+Shift+F9 in LibreOffice, and save it again."
)


@dataclass(eq=False)
class Table:
    """Position 0 is the row just below the header. What the rows show may change `positions`."""

    sheet: Sheet
    header_row: int
    headers: list[str]
    titles: list[list[str]]
    form: Form
    positions: dict[str, int]
    parts: list[int]  # columns that add up to the pounds or the people
    columns: dict[int, Column]  # all that hold anything
    row_numbers: NDArray[np.int64]
    split_rows: list[int]  # rows with more cells than the header
    kind_columns: dict[str, dict[int, Column]]
    units: dict[int, list[str]] = field(default_factory=dict)  # those that became pounds
    uses: dict[int, str] = field(
        default_factory=dict
    )  # for the account, where there is more to say

    def __getitem__(self, name: str) -> Column:
        return self.columns[self.positions[name]]

    def __contains__(self, name: str) -> bool:
        return name in self.positions

    def __len__(self) -> int:
        return len(self.row_numbers)

    def get(self, name: str) -> Column | None:
        return self[name] if name in self.positions else None

    def others(self) -> dict[int, Column]:
        """The columns that are none of ours."""
        ours = {*self.positions.values(), *self.parts}.union(*self.kind_columns.values())
        return {at: column for at, column in self.columns.items() if at not in ours}

    def figures(self) -> dict[int, Column]:
        places = [*self.parts, *(self.positions[name] for name in _FIGURES if name in self)]
        return {at: self.columns[at] for at in places}

    def labels(self) -> dict[int, Column]:
        """The columns that may say what a row is."""
        ours = {self.positions.get(name) for name in ("date", "day", "year")} | {*self.figures()}
        return {at: column for at, column in self.columns.items() if at not in ours}

    def texts(self, name: str) -> NDArray[np.object_]:
        return self[name].texts() if name in self else np.full(len(self), None)

    def row_number(self, position: int) -> int:
        return int(self.row_numbers[position])

    def position(self, row_number: int) -> int:
        return int(np.searchsorted(self.row_numbers, row_number))

    def problem(self, position: int, name: str | Column, message: str) -> Problem:
        """A fault in one cell. `{}` in the message stands for the cell."""
        column = name if isinstance(name, Column) else self.get(name)
        header, value = (column.header, column.at(position)) if column else ("", "")
        if is_error(value):
            message = (
                _UNCALCULATED if value == NEVER_CALCULATED else "{} is an error. Enter a value."
            )
        shown = f'"{value[:80]}"' if value else "a blank cell"
        row = self.row_number(position)
        return Problem(message.replace("{}", shown), self.sheet.name, row, header, value)

    def refusal(self, message: str, position: int | None = None) -> UnreadableError:
        row = self.header_row if position is None else self.row_number(position)
        return UnreadableError(message, self.sheet.name, row)

    def filled(self, rows: Mask, columns: Iterable[Column] | None = None) -> Mask:
        """Those of the rows that hold anything."""
        blank = np.flatnonzero(rows)
        for column in self.columns.values() if columns is None else columns:
            blank = blank[column.take(blank).blank()]
        filled = rows.copy()
        filled[blank] = False
        return filled

    def repeats_header(self, position: int) -> bool:
        return all(
            squash(self[name].at(position)) == squash(self[name].header) for name in self.positions
        )

    def dated(self, column: Column) -> Column:
        """With Excel's bare day numbers counted from 1900, whatever the workbook counts from."""
        if not self.sheet.counts_from_1904:
            return column
        values = [
            cell + _DAYS_TO_1904 if isinstance(cell, float) and 10_000 < cell < 99_999 else cell
            for cell in column.values
        ]
        return Column(column.header, values, column.codes)


def read_table(
    sheet: Sheet, top: list[list[str]], form: Form, kind: Kind, options: ReadOptions
) -> Table:
    """`top` is the rows down to the header."""
    names = top[-1]
    columns, split_rows = _collect(sheet, len(top), names, options)
    numbers = sheet.row_numbers(len(top) + len(columns[0].codes))
    positions = {name: places[0] for name, places in form.found.items()}
    by_kind = kind_places(names, {*positions.values(), *form.parts}, kind, options)
    table = Table(
        sheet,
        int(numbers[len(top) - 1]),
        names,
        top[:-1],
        form,
        positions,
        list(form.parts),
        {at: column for at, column in columns.items() if column.header or any(column.values)},
        numbers[len(top) :],
        split_rows,
        {},
    )
    _fill_merged(table)
    for name, places in by_kind.items():
        found = {at: table.columns[at] for at in places}
        if name == "best_before":
            found = {at: table.dated(column) for at, column in found.items()}
        table.kind_columns[name] = found
    return table


def _fill_merged(table: Table) -> None:
    """A merged date or name belongs to each of its rows. A merged figure counts once."""
    if not table.sheet.merged:
        return
    figures = {*table.figures(), *table.form.found.get("pounds", ())}
    figures.update(*(places for name, places in table.form.found.items() if name in _FIGURES))
    counted = table.filled(np.ones(len(table), bool), table.figures().values())
    for at, first, last in table.sheet.merged:
        if at in table.columns and at not in figures and first > table.header_row:
            start, end = table.position(first), table.position(last + 1)
            codes = table.columns[at].codes
            if start < end and table.row_number(start) == first:
                codes[start:end][counted[start:end]] = codes[start]


class _Cells:
    """Gathers one column."""

    def __init__(self) -> None:
        self._known: dict[Cell, int] = defaultdict(count().__next__)
        self._codes = array("i")
        self._rest: list[Cell] = []

    def add(self, cells: Sequence[Cell]) -> None:
        if len(self._known) > max(_MANY_VALUES, 0.9 * len(self._codes)):
            self._rest += cells  # Looking up ids that never repeat costs more than it saves.
        else:
            self._codes.fromlist(list(map(self._known.__getitem__, cells)))

    def column(self, header: str) -> Column:
        rest = np.arange(len(self._rest), dtype=np.intc) + len(self._known)
        codes = np.append(np.frombuffer(self._codes, np.intc), rest)
        return Column(header, [*self._known, *self._rest], codes)


def _collect(
    sheet: Sheet, skip: int, names: list[str], options: ReadOptions
) -> tuple[dict[int, Column], list[int]]:
    gathered = [_Cells() for _ in names]
    split_rows: list[int] = []
    rows, done = islice(sheet.rows(), skip, None), 0
    while chunk := list(islice(rows, _CHUNK_ROWS)):
        across = list(zip_longest(*chunk, fillvalue=""))
        for at, cells in enumerate(gathered):
            cells.add(across[at] if at < len(across) else [""] * len(chunk))
        if len(across) > len(names) and sheet.separator:
            split_rows += [done + at for at in _split_rows(chunk, len(names))]
        done += len(chunk)
        if done * len(names) > MOST_CELLS:
            raise UnreadableError(f"more than {MOST_CELLS:,} cells. Split the file.", sheet.name)
        if done % _PROGRESS_ROWS == 0:
            options.progress(f"{done:,} rows read")
    return {at: gathered[at].column(name) for at, name in enumerate(names)}, split_rows


def _split_rows(chunk: list[Row], width: int) -> list[int]:
    """Rows in which a separator inside a value, as in 1,200, has pushed cells along."""
    usual = max(width, min(len(row) for row in chunk if row))
    return [
        at
        for at, row in enumerate(chunk)
        if any(map(text, row[width:]))
        or (len(row) > usual and re.search(r"(^|\0)\d{1,3}\0\d+(\.\d+)?\0", "\0".join(row)))
    ]
