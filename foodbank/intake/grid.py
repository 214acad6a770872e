"""The cells under a header, held a column at a time."""

import re
from array import array
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count, islice, zip_longest

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from foodbank.intake.formats.cells import Cell, Column, Row, Sheet, UnreadableError, text
from foodbank.intake.headings import column_ids
from foodbank.intake.options import MOST_CELLS, PROGRESS_ROWS

_CHUNK_ROWS = 500  # Rows are turned into columns this many at a time, to keep memory low.
# Past this many distinct values, in this share of its rows, a column is taken for one of ids.
_MANY_VALUES = 20_000
_NEARLY_ALL = 0.9


@dataclass(frozen=True, eq=False)
class Grid:
    """One sheet's cells, with no meaning yet. Position 0 is the row just below the header."""

    sheet: Sheet
    header_row: int
    headers: list[str]
    titles: list[list[str]]  # the rows above the header
    columns: dict[int, Column]
    row_numbers: NDArray[np.int64]
    split_rows: list[int]  # rows with more cells than the header
    label_rows: int = 0  # the rows of labels between the header and position 0

    @cached_property
    def ids(self) -> list[str]:
        """Return the id by which a layout names each column."""
        return column_ids(self.headers)


def read_grid(
    sheet: Sheet, top: list[list[str]], progress: Callable[[str], None], label_rows: int = 0
) -> Grid:
    """Return the cells below `top`, the sheet's rows down to its header, and below its labels."""
    headers, above = top[-1], len(top) + label_rows
    split_rows: list[int] = []
    if whole := sheet.whole_columns(above, len(headers), progress):
        columns = list(map(_coded, headers, whole))
    else:
        columns, split_rows = _gather(sheet, above, headers, progress)
    numbers = sheet.row_numbers(above + len(columns[0].codes))
    return Grid(
        sheet=sheet,
        header_row=int(numbers[len(top) - 1]),
        headers=headers,
        titles=top[:-1],
        columns=dict(enumerate(columns)),
        row_numbers=numbers[above:],
        split_rows=split_rows,
        label_rows=label_rows,
    )


def _coded(header: str, cells: NDArray[np.object_]) -> Column:
    codes, values = pd.factorize(cells)
    return Column(header, values.tolist(), codes.astype(np.intc))


def _gather(
    sheet: Sheet, top_rows: int, headers: list[str], progress: Callable[[str], None]
) -> tuple[list[Column], list[int]]:
    """Return the columns, read row by row, and the positions of the rows that are too long."""
    gathered = [_ColumnBuilder() for _ in headers]
    split_rows: list[int] = []
    rows, done = islice(sheet.rows(), top_rows, None), 0
    while chunk := list(islice(rows, _CHUNK_ROWS)):
        across = list(zip_longest(*chunk, fillvalue=""))
        for at, builder in enumerate(gathered):
            builder.add(across[at] if at < len(across) else [""] * len(chunk))
        if len(across) > len(headers) and sheet.separator:
            split_rows += [done + at for at in _split_rows(chunk, len(headers))]
        done += len(chunk)
        if done * len(headers) > MOST_CELLS:
            raise UnreadableError(f"more than {MOST_CELLS:,} cells. Split the file.", sheet.name)
        if done % PROGRESS_ROWS == 0:
            progress(f"{done:,} rows read")
    return list(map(_ColumnBuilder.column, gathered, headers)), split_rows


class _ColumnBuilder:
    """Gathers one column, and gives each distinct value a code."""

    def __init__(self) -> None:
        self._known: dict[Cell, int] = defaultdict(count().__next__)
        self._codes = array("i")
        self._rest: list[Cell] = []

    def add(self, cells: Sequence[Cell]) -> None:
        """Add the next cells of the column."""
        if len(self._known) > max(_MANY_VALUES, _NEARLY_ALL * len(self._codes)):
            self._rest += cells  # Looking up ids that never repeat costs more than it saves.
        else:
            self._codes.fromlist(list(map(self._known.__getitem__, cells)))

    def column(self, header: str) -> Column:
        """Return the column of all cells that were added."""
        rest = np.arange(len(self._rest), dtype=np.intc) + len(self._known)
        codes = np.append(np.frombuffer(self._codes, np.intc), rest)
        return Column(header, [*self._known, *self._rest], codes)


def _split_rows(chunk: list[Row], width: int) -> list[int]:
    """Return the rows in which a separator inside a value, as in 1,200, has pushed cells along."""
    usual = max(width, min(len(row) for row in chunk if row))
    return [
        at
        for at, row in enumerate(chunk)
        if any(map(text, row[width:]))
        or (len(row) > usual and re.search(r"(^|\0)\d{1,3}\0\d+(\.\d+)?\0", "\0".join(row)))
    ]
