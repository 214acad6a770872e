"""Workbooks of tables, written with XlsxWriter."""

import io
import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import pandas as pd
import xlsxwriter
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from foodbank.errors import DataError

# Excel's own limits: the rows under a heading, and the characters in a cell.
MOST_ROWS = 1_048_575
_MOST_CHARACTERS = 32_767

TEXT, DAY, RATE = "@", "yyyy-mm-dd", "0.0%"
WHOLE_POUNDS, EXACT_POUNDS = "#,##0", "#,##0.00"


class Column(NamedTuple):
    """How a column looks: its width in characters, and Excel's number format for its cells."""

    width: int
    number_format: str


class Workbook:
    """A workbook in memory. Sheets that are not tables go straight into `book`, XlsxWriter's."""

    def __init__(self) -> None:
        self._file = io.BytesIO()
        self.book = xlsxwriter.Workbook(self._file, {"in_memory": True, "remove_timezone": True})
        self.heading = self.book.add_format(
            {"bold": True, "font_color": "white", "bg_color": "#1d6b4f"}
        )

    def add_table(
        self, name: str, table: pd.DataFrame, columns: Mapping[str, Column], frozen: int
    ) -> None:
        """Add a sheet with these columns of the table. The first `frozen` of them stay in view."""
        if len(table) > MOST_ROWS:
            raise DataError(
                f"{len(table):,} rows do not fit in a sheet. Export fewer months at a time."
            )
        sheet = self.book.add_worksheet(name)
        for at, (heading, (width, number_format)) in enumerate(columns.items()):
            style = self.book.add_format({"num_format": number_format})
            sheet.set_column(at, at, width, style)
            write_cell(sheet, 0, at, heading, self.heading)
            filled = table[heading].reset_index(drop=True).dropna()
            for row, value in zip(filled.index.tolist(), filled.tolist(), strict=True):
                write_cell(sheet, row + 1, at, value, style)
        sheet.freeze_panes(1, frozen)
        sheet.autofilter(0, 0, len(table), len(columns) - 1)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(0)

    def finish(self) -> bytes:
        """Close the workbook, and return it as an .xlsx file."""
        self.book.close()
        return self._file.getvalue()


def write_cell(sheet: Worksheet, row: int, column: int, value: Any, style: Format) -> None:
    """Write one value. Text stays text, never a formula or a link; None and NaN stay blank."""
    if isinstance(value, str):
        _write_text(sheet, row, column, value[:_MOST_CHARACTERS], style)
    elif isinstance(value, float):
        if math.isfinite(value):
            sheet.write_number(row, column, value, style)
        elif math.isinf(value):  # Excel has no such number.
            sheet.write_string(row, column, str(value), style)
    elif value is not None:
        sheet.write(row, column, value, style)


def _write_text(sheet: Worksheet, row: int, column: int, text: str, style: Format) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this for its own markup of rich text, and write it unescaped.
        # Given as the parts of a rich text, of which it wants three, it is escaped as any other.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
    else:
        sheet.write_string(row, column, text, style)
