"""xlsx, xls and ods, through calamine."""

import io
import re
import struct
import zipfile
from collections.abc import Iterator
from functools import partial

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from foodbank.intake.formats.cells import Row, Sheet, UnreadableError
from foodbank.intake.options import MOST_BYTES, MOST_CELLS, MOST_ROWS

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
# calamine reads #N/A, #REF! and a formula that was never calculated as blank cells.
_NO_RESULT = re.compile(
    rb' t="e"|value-type="error"'
    rb'|<c (?![^>]*t="str")[^>]*><f[ >][^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>'
)
_XLS_ERROR = re.compile(re.escape(struct.pack("<HH", 0x0205, 8)) + rb".{7}\x01", re.DOTALL)
_XLS_FORMULA_ERROR = re.compile(rb"\x06\x00.{8}\x02\x00.\x00\x00\x00\xff\xff", re.DOTALL)


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLE))


def workbook_sheets(data: bytes) -> list[Sheet]:
    try:
        if data.startswith(_ZIP):
            has_errors = _inspect_parts(data)
        else:
            has_errors = bool(_XLS_ERROR.search(data) or _XLS_FORMULA_ERROR.search(data))
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        grids = [
            (about, book.get_sheet_by_name(about.name))
            for about in book.sheets_metadata
            if about.typ == SheetTypeEnum.WorkSheet
        ]
    except (UnreadableError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # A panic in calamine is not an Exception.
        raise UnreadableError(
            "the workbook is damaged or has a password. Save a copy with none, as xlsx or CSV."
        ) from None
    if sum(grid.height for _, grid in grids) > MOST_ROWS + 100:
        raise UnreadableError(f"more than {MOST_ROWS:,} rows. Split the file, by month for one.")
    return [
        Sheet(
            about.name,
            partial(_rows, grid),
            hidden=about.visible != SheetVisibleEnum.Visible,
            has_errors=has_errors,
        )
        for about, grid in grids
    ]


def _rows(grid: CalamineSheet) -> Iterator[Row]:
    if grid.height:
        for row in grid.iter_rows():
            yield [cell if type(cell) in (str, float) else _plain(cell) for cell in row]


def _plain(cell: object) -> str | float:
    return float(cell) if type(cell) is int else str(cell)


def _inspect_parts(data: bytes) -> bool:
    """Refuse a workbook too large to open, and say whether any formula has no result."""
    has_errors = False
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MOST_BYTES:
            raise UnreadableError(
                f"more than {MOST_BYTES // 10**6} MB unpacked. Split it, or save it as CSV."
            )
        for name in archive.namelist():
            if name == "content.xml" or re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
                xml = archive.read(name)
                _require_compact(xml)
                has_errors = has_errors or bool(_NO_RESULT.search(xml))
    return has_errors


def _require_compact(xml: bytes) -> None:
    far_columns = set(re.findall(rb'<c r="([A-Z]{2,3})\d+"[^>/]*>', xml))
    if far_columns:
        last = max(far_columns, key=lambda letters: (len(letters), letters))
        width = sum((letter - 64) * 26**place for place, letter in enumerate(last[::-1]))
        height = max(int(row[1]) for row in re.finditer(rb'<c r="[A-Z]+(\d+)"[^>/]*>', xml))
        if width * height > MOST_CELLS:
            raise UnreadableError(
                f"a sheet reaches column {last.decode()} and row {height:,}. "
                "Delete the cells that lie far outside the table."
            )
