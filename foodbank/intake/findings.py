"""What reading a file found: its rows, and all that was skipped or wrong."""

import math
from collections import defaultdict
from dataclasses import dataclass, field

import pandas as pd

from foodbank.errors import Problem
from foodbank.intake.formats.cells import Figures, Mask
from foodbank.intake.layout import Layout
from foodbank.intake.table import Table
from foodbank.records import LeftWord
from foodbank.words import amount, count, some

SPLIT_ROW = "the row has more cells than the header. Put quotes around a value such as 1,200."
_MOST_ROWS_NAMED = 8


@dataclass(frozen=True, eq=False)
class Reading:
    """One file's validated rows, and what there is to say about how they were read."""

    rows: pd.DataFrame  # with the sheet and row_number that each came from
    columns: dict[str, str]  # our name, and the file's header
    notices: list[str]
    warnings: list[str]
    rejected: list[Problem]  # only with skip_bad_rows
    account: list[str] = field(default_factory=list)  # each column and sheet, used or left
    layouts: tuple[Layout, ...] = ()  # to be stored: one for each set of headers that was read
    left_words: list[LeftWord] = field(default_factory=list)


@dataclass
class Findings:
    """Gathers the remarks and faults of one file while it is read."""

    notices: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    # By sheet and reason: each row's number, and its pounds or people.
    left_out: dict[tuple[str, str], list[tuple[int, float]]] = field(
        default_factory=lambda: defaultdict(list)
    )
    # By sheet and position: what a column that is none of ours was used for.
    uses: dict[tuple[str, int], str] = field(default_factory=dict)
    # By sheet and position: the units that a column's figures were turned into pounds from.
    units: dict[tuple[str, int], list[str]] = field(default_factory=lambda: defaultdict(list))
    _skipped: set[tuple[str, str]] = field(default_factory=set)

    def skip(self, table: Table, position: int, why: str, size: float = math.nan) -> None:
        """Record a row that is no part of the data, such as a total."""
        self.skip_row(table, table.row_number(position), why, size)

    def skip_row(self, table: Table, row_number: int, why: str, size: float = math.nan) -> None:
        """Record a row that is no part of the data, by the number that a spreadsheet shows."""
        self._skipped.add((table.sheet.name, why))
        self.left_out[table.sheet.name, why].append((row_number, size))

    def leave_out(self, table: Table, rows: Mask, why: str, sizes: Figures) -> None:
        """Record rows that are part of the data but do not count, such as voided receipts."""
        if rows.any():
            left = zip(table.grid.row_numbers[rows].tolist(), sizes[rows].tolist(), strict=True)
            self.left_out[table.sheet.name, why] += left

    def warn(self, table: Table, position: int, message: str) -> None:
        """Record a warning. The message completes a sentence that begins with the row."""
        sheet = f'Sheet "{table.sheet.name}", row' if table.sheet.name else "Row"
        self.warnings.append(f"{sheet} {table.row_number(position)} {message}")

    def warn_of_rows(self, table: Table, positions: list[int], fault: str, cure: str) -> None:
        """Record one warning for rows with the same fault, which is worded for the first."""
        rows = [f"row {table.row_number(at)}" for at in positions]
        self.warn(table, positions[0], f"{fault} {cure.removesuffix('.')}: see {some(rows)}.")

    def all_notices(self, unit: str) -> list[str]:
        """Return the notices, followed by one for each reason for which rows were left out."""
        notices = self.notices.copy()
        for (sheet, why), rows in self.left_out.items():
            if (sheet, why) in self._skipped:
                numbers = some([str(row) for row, _ in rows], _MOST_ROWS_NAMED)
                noun = "rows" if len(rows) > 1 else "row"
                notices.append(f"Skipped {noun} {numbers}{_of(sheet)}: {why}.")
            else:
                notices.append(self.about_left_out(sheet, why, unit))
        return list(dict.fromkeys(notices))

    def about_left_out(self, sheet: str, why: str, unit: str) -> str:
        """Return a sentence that says how many rows one reason left out, and how large they are."""
        rows = self.left_out[sheet, why]
        sizes = [size for _, size in rows if math.isfinite(size)]
        held = f", with {amount(math.fsum(sizes))} {unit}" if sizes else ""
        return f"Left out {count(len(rows), 'row')}{_of(sheet)}{held}: {why}."


def _of(sheet: str) -> str:
    return f' of sheet "{sheet}"' if sheet else ""
