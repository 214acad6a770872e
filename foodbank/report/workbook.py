"""A workbook whose tables may be large.

XlsxWriter makes the file, with its formats, headings and print settings. It is slow over many
cells, so a table's rows are turned to XML here, a column at a time, and put into that file.
"""

import io
import math
import re
from collections.abc import Iterator, Mapping
from datetime import date, datetime, time, timedelta
from html import escape
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

import pandas as pd
import xlsxwriter

from foodbank.errors import DataError

MOST_ROWS = 1_048_575  # under the heading
_MOST_CHARACTERS = 32_767
_ROWS_AT_ONCE = 10_000
_DAY_ZERO = datetime(1899, 12, 30)
_ROW = "\0"  # stands for a row's number, and cannot be in escaped text
# What XML cannot hold is written _xHHHH_, so text of that very shape needs its "_" escaped.
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_BLANK_CELL = re.compile(r'<c r="([A-Z]+)\d+"( s="\d+")?/>')


class Workbook:
    """Small sheets of any other shape go straight into `book`, which is XlsxWriter's."""

    def __init__(self) -> None:
        self._frame = io.BytesIO()
        self._tables: dict[str, pd.DataFrame] = {}
        self.book = xlsxwriter.Workbook(self._frame, {"in_memory": True})
        self.heading = self.book.add_format(
            {"bold": True, "font_color": "white", "bg_color": "#1d6b4f"}
        )

    def add_table(
        self, name: str, table: pd.DataFrame, columns: Mapping[str, tuple[int, str]], frozen: int
    ) -> None:
        """`columns` gives each one's width and number format. The first `frozen` stay in view."""
        if len(table) > MOST_ROWS:
            raise DataError(
                f"{len(table):,} rows do not fit in a sheet. Export fewer months at a time."
            )
        sheet = self.book.add_worksheet(name)
        for at, (heading, (width, form)) in enumerate(columns.items()):
            sheet.write_string(0, at, heading, self.heading)
            style = self.book.add_format({"num_format": form})
            sheet.set_column(at, at, width, style)
            if len(table):  # A blank last row sets the sheet's size, and shows each style's number.
                sheet.write_blank(len(table), at, None, style)
        sheet.freeze_panes(1, frozen)
        sheet.autofilter(0, 0, len(table), len(columns) - 1)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(0)
        if len(table):
            self._tables[f"xl/worksheets/sheet{sheet.index + 1}.xml"] = table[list(columns)]

    def content(self) -> bytes:
        """Ends the workbook."""
        self.book.close()
        written = io.BytesIO()
        with (
            ZipFile(self._frame) as frame,
            ZipFile(written, "w", ZIP_DEFLATED, compresslevel=2) as whole,
        ):
            for name in frame.namelist():
                xml = frame.read(name).decode()
                with whole.open(name, "w") as part:
                    for text in _filled(xml, self._tables[name]) if name in self._tables else [xml]:
                        part.write(text.encode())
        return written.getvalue()


def _filled(sheet: str, table: pd.DataFrame) -> Iterator[str]:
    """The sheet's XML, with the table in place of its blank last row."""
    start, end = sheet.rindex("<row "), sheet.rindex("</sheetData>")
    openings = [f'<c r="{at}{_ROW}"{style}' for at, style in _BLANK_CELL.findall(sheet, start, end)]
    yield sheet[:start]
    for first in range(0, len(table), _ROWS_AT_ONCE):
        part = table.iloc[first : first + _ROWS_AT_ONCE]
        columns = (_cells(*pair) for pair in zip(openings, (part[n] for n in part), strict=True))
        yield "".join(
            f'<row r="{_ROW}">{"".join(cells)}</row>'.replace(_ROW, str(number))
            for number, cells in enumerate(zip(*columns, strict=True), start=first + 2)
        )
    yield sheet[end:]


def _cells(opening: str, column: pd.Series) -> list[str]:
    cells = {value: f"{opening}{_value(value)}</c>" for value in {*column.dropna().tolist()}}
    return [cells.get(value, "") for value in column.tolist()]


def _value(value: Any) -> str:
    """The rest of a cell's opening tag, and what it holds. Text is never a formula or a link."""
    if isinstance(value, str):
        text = _UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", value[:_MOST_CHARACTERS])
        space = "" if text == text.strip() else ' xml:space="preserve"'
        return f' t="inlineStr"><is><t{space}>{escape(text, quote=False)}</t></is>'
    if isinstance(value, bool):
        return f' t="b"><v>{value:d}</v>'
    if isinstance(value, date):
        moment = value if isinstance(value, datetime) else datetime.combine(value, time())
        value = (moment.replace(tzinfo=None) - _DAY_ZERO) / timedelta(days=1)
    return f"><v>{value:.16G}</v>" if math.isfinite(value) else _value(str(value))
