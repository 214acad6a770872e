"""What reading a file found: its rows, and all that was skipped or wrong."""

from collections import defaultdict
from dataclasses import dataclass, field

import pandas as pd

from foodbank.errors import Problem
from foodbank.intake.layout.locate import Table
from foodbank.words import some

SPLIT_ROW = "the row has more cells than the header. Put quotes around a value such as 1,200."
NO_RESULT = "the cell is blank, or a formula with no result such as #N/A. Enter a number."


@dataclass(frozen=True, eq=False)
class Reading:
    rows: pd.DataFrame  # with the sheet and row_number that each came from
    columns: dict[str, str]  # our name, and the file's header
    notices: list[str]
    warnings: list[str]
    rejected: list[Problem]  # only with skip_bad_rows
    layout: str = ""  # the same for files whose sheets and headers are alike
    account: list[str] = field(default_factory=list)  # each column and sheet, used or left


@dataclass
class Findings:
    notices: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    _skipped: dict[tuple[str, str], list[int]] = field(default_factory=lambda: defaultdict(list))

    def skip(self, table: Table, position: int, why: str) -> None:
        self._skipped[table.sheet.name, why].append(table.row_number(position))

    def warn(self, table: Table, position: int, message: str) -> None:
        sheet = f'Sheet "{table.sheet.name}", row' if table.sheet.name else "Row"
        self.warnings.append(f"{sheet} {table.row_number(position)} {message}")

    def all_notices(self) -> list[str]:
        notices = self.notices.copy()
        for (sheet, why), rows in self._skipped.items():
            where = f' of sheet "{sheet}"' if sheet else ""
            numbers = some([str(row) for row in rows], 8)
            notices.append(f"Skipped row{'s' * (len(rows) > 1)} {numbers}{where}: {why}.")
        return notices
