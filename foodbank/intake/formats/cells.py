"""Sheets, columns and cells. A cell is text, or a number that a workbook stored as one."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

Cell = str | float
Row = Sequence[Any]
Mask = NDArray[np.bool_]
Figures = NDArray[np.float64]

# A workbook's cells that have no value read as these texts, never as blanks.
NEVER_CALCULATED = "#NOT CALCULATED"
_ERROR = re.compile(r"#(N/A|[A-Z/0_]+[!?]|NOT CALCULATED)")

_INVISIBLE = re.compile("[\x00-\x1f\x7f-\x9f\u200b\u2060\ufeff]")


class UnreadableError(Exception):
    """A fault of a whole file or sheet, before it is given the file's name."""

    def __init__(self, message: str, sheet: str = "", row: int = 0) -> None:
        super().__init__(message)
        self.sheet, self.row = sheet, row


@dataclass(frozen=True)
class Sheet:
    """A grid of cells. A text file offers one for each separator it might use."""

    name: str
    rows: Callable[[], Iterator[Row]]
    separator: str = ""
    guessed_encoding: str = ""
    hidden: bool = False
    merged: Sequence[tuple[int, int, int]] = ()  # a column's position, its first and last row
    gaps: Sequence[tuple[int, int]] = ()  # before this one of `rows`, so many blank rows were cut
    counts_from_1904: bool = False
    format_unit: str = ""  # a unit in the number format of cells that cannot be told apart
    # Given the rows to pass over, the width and a way to report progress, it may return the
    # columns all at once. If it returns None, they are gathered from `rows`.
    whole_columns: Callable[..., list[NDArray[np.object_]] | None] = lambda *_: None

    def row_numbers(self, count: int) -> NDArray[np.int64]:
        """Return the first rows' numbers, as a spreadsheet shows them."""
        numbers = np.arange(1, count + 1)
        for row, cut in self.gaps:
            numbers[row - 1 :] += cut
        return numbers


def is_error(cell: Cell) -> bool:
    """Say whether a cell is a spreadsheet's error, such as #N/A or #REF!."""
    return isinstance(cell, str) and bool(_ERROR.fullmatch(cell))


def text(cell: Cell) -> str:
    """Return a cell as a person sees it, without hidden characters or extra spaces."""
    if not isinstance(cell, str):
        return f"{cell:.15g}"
    if cell.isascii() and cell.isprintable() and "  " not in cell and cell[:1] != "=":
        return cell.strip()
    tidy = " ".join(_INVISIBLE.sub(" ", unicodedata.normalize("NFC", cell)).split())
    # ="007" is how exports keep Excel from dropping the zeros.
    return tidy[2:-1] if re.fullmatch(r'="[^"]*"', tidy) else tidy


@dataclass(frozen=True, eq=False)
class Column:
    """One column of cells: row n holds `values[codes[n]]`.

    A value that repeats is held, and so parsed, only once, unless nearly all values differ.
    """

    header: str
    values: list[Cell]
    codes: NDArray[np.integer[Any]]

    def map(self, function: Callable[[Cell], Any], dtype: Any = object) -> NDArray[Any]:
        """Return the function's result for each row. It is called once for each value."""
        return np.array([function(value) for value in self.values], dtype).take(self.codes)

    def blank(self) -> Mask:
        """Return the rows whose cell is blank."""
        return self.map(lambda cell: not text(cell), bool)

    def texts(self) -> NDArray[np.object_]:
        """Return each row's text, or None for a blank or an error."""
        if self._is_tidy:
            cells = np.array(self.values, object)
            cells[cells == ""] = None
            return cells.take(self.codes)
        return self.map(lambda cell: None if is_error(cell) else text(cell) or None)

    def equals(self, cell: Cell) -> Mask:
        """Return the rows that hold exactly this cell."""
        return np.array(np.array(self.values, object) == cell).take(self.codes)

    def at(self, position: int) -> str:
        """Return one row's text."""
        return text(self.values[self.codes[position]])

    def take(self, rows: NDArray[Any]) -> "Column":
        """Return these rows alone, with only the values that they hold."""
        held, codes = np.unique(self.codes[rows], return_inverse=True)
        return Column(self.header, [self.values[code] for code in held.tolist()], codes)

    def holds(self, *parts: str) -> bool:
        """Say whether any cell holds one of these lower-case texts, quickly even for a million."""
        lower = self._joined.lower()
        return any(part in lower for part in parts)

    @cached_property
    def _joined(self) -> str:
        """Return all texts as one, so that a million ids are checked at once."""
        try:
            return "|".join(cast(list[str], self.values))
        except TypeError:  # Some cells are numbers. The line end marks the column as not tidy.
            return "\n" + "|".join([cell for cell in self.values if isinstance(cell, str)])

    @property
    def _is_tidy(self) -> bool:
        """Say whether `text` would leave every cell as it is, and none is an error."""
        joined = f"|{self._joined}|"
        untidy = any(part in joined for part in ("  ", " |", "| ", '="', "|#"))
        return joined.isascii() and joined.isprintable() and not untidy
