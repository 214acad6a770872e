"""A cell is text, or a number that a workbook stored as one."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Cell = str | float
Row = Sequence[Any]
Mask = NDArray[np.bool_]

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
    has_errors: bool = False  # some cells that read as blank are formulas with no result


def text(cell: Cell) -> str:
    if not isinstance(cell, str):
        return f"{cell:.15g}"
    if cell.isascii() and cell.isprintable() and "  " not in cell and cell[:1] != "=":
        return cell.strip()
    tidy = " ".join(_INVISIBLE.sub(" ", unicodedata.normalize("NFC", cell)).split())
    # ="007" is how exports keep Excel from dropping the zeros.
    return tidy[2:-1] if re.fullmatch(r'="[^"]*"', tidy) else tidy


def _all_tidy(cells: list[Any]) -> bool:
    """Whether `text` would leave every cell as it is."""
    try:
        joined = f" {' '.join([cell for cell in cells if cell != ''])} "
    except TypeError:
        return False
    plain = joined.isascii() and joined.isprintable()
    return plain and "  " not in joined and '="' not in joined


@dataclass(frozen=True, eq=False)
class Column:
    """Each distinct value is held, and so parsed, once."""

    header: str
    values: list[Cell]
    codes: NDArray[np.intp]

    def map(self, function: Callable[[Cell], Any], dtype: Any = object) -> NDArray[Any]:
        return np.array([function(value) for value in self.values], dtype)[self.codes]

    def blank(self) -> Mask:
        return self.map(lambda cell: not text(cell), bool)

    def texts(self) -> NDArray[np.object_]:
        if _all_tidy(self.values):  # A million ids are checked at once, not one by one.
            return np.array([cell or None for cell in self.values], object)[self.codes]
        return self.map(lambda cell: text(cell) or None)

    def at(self, position: int) -> str:
        return text(self.values[self.codes[position]])
