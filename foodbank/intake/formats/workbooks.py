"""Read xlsx, xlsb, xls and ods workbooks through calamine."""

import io
import re
import zipfile
from collections.abc import Iterator
from functools import partial

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from foodbank.intake.formats import ods, xls, xlsb, xlsx
from foodbank.intake.formats.cells import Row, Sheet, UnreadableError
from foodbank.intake.formats.unseen import Unseen
from foodbank.intake.options import HEADER_WITHIN_ROWS, MOST_BYTES, MOST_ROWS

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    """Say whether the bytes begin as a workbook does, whatever the file is called."""
    return data.startswith((_ZIP, _OLE))


def workbook_sheets(data: bytes) -> list[Sheet]:
    """Return every worksheet of a workbook, hidden or not."""
    try:
        data, unseen = _prepared(data) if data.startswith(_ZIP) else (data, xls.inspect(data))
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
    if sum(grid.height for _, grid in grids) > MOST_ROWS + HEADER_WITHIN_ROWS:
        raise UnreadableError(f"more than {MOST_ROWS:,} rows. Split the file, by month for one.")
    return [
        Sheet(
            about.name,
            partial(_rows, grid, unseen.errors.get(number, {})),
            hidden=about.visible != SheetVisibleEnum.Visible,
            merged=unseen.merged.get(about.name) or _merged(grid),
            gaps=unseen.gaps.get(about.name, ()),
            counts_from_1904=unseen.counts_from_1904,
            format_unit=unseen.format_unit,
        )
        for number, (about, grid) in enumerate(grids)
    ]


def _merged(grid: CalamineSheet) -> list[tuple[int, int, int]]:
    ranges = grid.merged_cell_ranges or ()
    return [(at, top + 1, bottom + 1) for (top, at), (bottom, _) in ranges if bottom > top]


def _rows(grid: CalamineSheet, errors: dict[int, list[int]]) -> Iterator[Row]:
    margin: list[str | float] = [""] * (grid.start or (0, 0))[1]
    rows = grid.iter_rows() if grid.height else iter(())
    for number in range(max((grid.end or (-1, 0))[0], *errors, -1) + 1):
        row = margin + [c if type(c) in (str, float) else _as_cell(c) for c in next(rows, ())]
        for at in errors.get(number, ()):
            row += [""] * (at + 1 - len(row))
            row[at] = "#N/A" if row[at] == "" else row[at]
        yield row


def _as_cell(cell: object) -> str | float:
    return float(cell) if type(cell) is int else str(cell)


def _prepared(data: bytes) -> tuple[bytes, Unseen]:
    """Return the workbook with those parts rewritten that calamine would misread."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MOST_BYTES:
            raise UnreadableError(
                f"more than {MOST_BYTES // 10**6} MB unpacked. Split it, or save it as CSV."
            )
        names = archive.namelist()
        if "content.xml" in names:
            unseen = ods.inspect(archive)
        elif "xl/workbook.bin" in names:
            unseen = xlsb.inspect(archive)
        else:
            unseen = xlsx.inspect(archive)
        if not unseen.rewritten:
            return data, unseen
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w") as copy:
            for name in dict.fromkeys(names):
                if not re.search("/media/|^Pictures/", name):
                    copy.writestr(name, unseen.rewritten.pop(name, b"") or archive.read(name))
    return packed.getvalue(), unseen
